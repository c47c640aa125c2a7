"""Seeded sites as plain `tlve-site/1` data, and the points at which a search is most at risk."""

import numpy as np

from tests.benchmarks.dispersion_reference import maximum

POINT_KINDS = ("single", "few", "tall", "low", "mixed", "dust", "twins", "ring", "dense", "far")
EXTENDED_KINDS = ("lines", "areas")


def stack(rng, style):
    """An outlet, without its place and emissions."""
    if style == "fugitive":
        return {"height_m": rng.uniform(0, 8)}
    heights, diameters, speeds = {
        "tall": ((40, 250), (1.5, 9), (6, 30)),
        "low": ((2, 12), (0.1, 1.2), (1, 25)),
        "middling": ((10, 60), (0.3, 3), (2, 22)),
    }[style]
    return {
        "height_m": rng.uniform(*heights),
        "diameter_m": rng.uniform(*diameters),
        "speed_ms": rng.uniform(*speeds),
        "temperature_c": float(rng.choice([20, 25, rng.uniform(26, 60), rng.uniform(60, 300)])),
    }


def site_of(sources, top_speed=7.0, codes=("a",), **more):
    return {
        "format": "tlve-site/1",
        "name": "Trial",
        "status": "operating",
        "climate": {"air_temperature_c": 25, "wind_5pct_ms": top_speed},
        "substances": [
            {"code": code, "name": code, "tlvc_single": 0.5, "background": 0} for code in codes
        ],
        "sources": [
            {"id": f"e-{i + 1}", "kind": "point", **each} for i, each in enumerate(sources)
        ],
        **more,
    }


def seeded_site(kind, seed):
    rng = np.random.default_rng([seed, *kind.encode()])
    everything = ("tall", "middling", "low", "fugitive")
    least, most, styles = {
        "single": (1, 1, everything),
        "few": (2, 4, everything),
        "tall": (2, 8, ("tall",)),
        "low": (2, 20, ("low", "fugitive")),
        "twins": (2, 12, everything),
        "ring": (6, 24, ("middling", "low")),
        "dense": (40, 80, everything),
        "lines": (1, 3, ("middling", "low", "fugitive")),
        "areas": (1, 2, ("low", "fugitive")),
    }.get(kind, (3, 20, everything))
    count = rng.integers(least, most + 1)
    radius = rng.choice([1500, 5000] if kind == "far" else [15, 100, 400])
    top_speed = float(
        rng.choice([0.5, 2, 5, 7, 9, 13, 25], p=[0.03, 0.07, 0.1, 0.3, 0.2, 0.2, 0.1])
    )
    climate = {"air_temperature_c": 25}
    common = stack(rng, rng.choice(styles))
    sources = []
    for i in range(count):
        source = dict(common) if kind in ("twins", "ring") else stack(rng, rng.choice(styles))
        place = complex(*rng.uniform(-radius, radius, 2))
        if kind == "ring":
            place = radius * np.exp(2j * np.pi * i / count)
        source |= {"kind": "point", "x": place.real, "y": place.imag}
        if kind in EXTENDED_KINDS:
            length = rng.uniform(10, 400 if kind == "lines" else 120)
            end = place + length * np.exp(2j * np.pi * rng.random())
            source |= {"kind": kind[:-1], "x2": end.real, "y2": end.imag}
            if kind == "areas":
                source["width_m"] = rng.uniform(5, 60)
            elif "diameter_m" in source and rng.random() < 0.5:
                source["flow_m3s"] = source.pop("diameter_m") * length
        settling = float(rng.choice([2, 2.5, 3] if kind == "dust" else [1, 1, 1, 2, 3]))
        # Rates that let each source matter somewhere, so that peaks compete.
        emission = {"code": "a", "g_s": 1, "settling": settling}
        cm, xm, _ = maximum(source, emission, climate)
        emission["g_s"] = rng.uniform(0.03, 0.1) / cm * (1 + (radius * rng.random() / xm / 3) ** 2)
        sources.append({**source, "emissions": [emission]})
    return site_of(sources, top_speed)


def risky_points(site, count, seed):
    """Points inside the site, near it, far off, and where a source's t = 8 or um/4 matters."""
    rng = np.random.default_rng(seed)
    places = np.array([complex(source["x"], source["y"]) for source in site["sources"]])
    size = max(abs(places - places.mean()).max(), 50)
    points = []
    for i in range(count):
        chosen = rng.integers(len(places))
        source = site["sources"][chosen]
        xm = maximum(source, source["emissions"][0], site["climate"])[1]
        centre, distance = [
            (places.mean(), size * rng.random()),
            (places[chosen], 10 ** rng.uniform(-0.5, 2.3)),
            (places[chosen], xm * rng.uniform(0.3, 7)),
            (places[chosen], xm * rng.uniform(7.8, 13)),
            (places[chosen], xm * rng.uniform(13, 30)),
            (places.mean(), 10 ** rng.uniform(2.7, 4.5)),
        ][i % 6]
        points.append(centre + min(distance, 60_000) * np.exp(2j * np.pi * rng.random()))
    return np.column_stack([np.real(points), np.imag(points)])


def works(stacks, side_nodes, substances=1, seed=1):
    """A 1 km works in a 4 km grid. Each substance has its own random rate at each stack."""
    rng = np.random.default_rng(seed)
    codes = [f"s{i}" for i in range(substances)]
    styles = rng.choice(["tall", "middling", "low"], stacks, p=[0.1, 0.6, 0.3])
    sources = [
        {**stack(rng, style), "x": rng.uniform(-500, 500), "y": rng.uniform(-500, 500)}
        for style in styles
    ]
    for source in sources:
        source["emissions"] = []
    for code in codes:
        for source in sources:
            g_s = rng.uniform(0.1, 1) * (source["height_m"] / 30) ** 2
            source["emissions"].append({"code": code, "g_s": g_s})
    step = 4000 / (side_nodes - 1)
    grid = {"x_min": -2000, "x_max": 2000, "y_min": -2000, "y_max": 2000, "step_m": step}
    return site_of(sources, codes=codes, grid=grid)
