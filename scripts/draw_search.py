"""Draws docs/pictures/search.png from the kernel's own figures: `python scripts/draw_search.py`."""

import json
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from calculations.dispersion.kernel.entry import find_worst
from calculations.dispersion.kernel.lanes import LANES
from calculations.dispersion.kernel.layout import DIRECTIONS, new_workspace
from calculations.dispersion.kernel.survey import LIKELY
from calculations.dispersion.search import PLACE_TOLERANCE, Search
from calculations.dispersion.site import read_site

PICTURE = Path(__file__).parents[1] / "docs/pictures/search.png"
# x, y, height, speed, temperature and rate of each stack. The point is at the origin.
STACKS = ((-420, -130, 35, 9, 140, 13), (-310, -230, 22, 7, 60, 2.4), (-90, -330, 12, 4, 30, 0.5))
TOP_SPEED_MS = 8
MARK: dict[str, Any] = {"marker": "*", "s": 170, "c": "white", "edgecolors": "black", "zorder": 5}


def example() -> Search:
    keys = ("x", "y", "height_m", "speed_ms", "temperature_c")
    sources = [
        dict(zip(keys, stack, strict=False))
        | {"id": str(number), "kind": "point", "diameter_m": 1}
        | {"emissions": [{"code": "0330", "g_s": stack[-1]}]}
        for number, stack in enumerate(STACKS, 1)
    ]
    site = {
        "format": "tlve-site/1",
        "name": "Three stacks",
        "status": "operating",
        "climate": {"air_temperature_c": 25, "wind_5pct_ms": TOP_SPEED_MS},
        "substances": [{"code": "0330", "name": "Sulphur dioxide", "tlvc_single": 0.5}],
        "sources": sources,
    }
    return Search(read_site(json.dumps(site)))


def draw_survey(axes: Any, search: Search, **colours: Any) -> None:
    work, scale = new_workspace(64, LANES * DIRECTIONS), search.cm.max()
    strengths, emits = (search.cm / scale).astype(np.float32)[None], np.ones(len(STACKS), int)
    found = np.zeros((1, 1, 3))
    find_worst(search._tables, work, np.zeros((1, 2)), found, strengths, emits, PLACE_TOLERANCE)
    wedges = work.wedge[: len(STACKS)].astype(int)
    sectors = np.arange(2 * wedges.min() - 1, 2 * wedges.max() + 5)  # as `arc_of_sources`
    ceilings = scale * work.ceilings[0, : len(sectors) - 1, : LANES - 1].T
    edges, rungs = 180 + (sectors - 0.5) * 360 / DIRECTIONS, search._tables.rung_speeds
    axes.pcolormesh(edges, rungs, ceilings, edgecolors="white", linewidth=0.2, **colours)
    in_play = np.ma.masked_less_equal(ceilings, LIKELY * ceilings.max())
    axes.pcolor(edges, rungs, in_play, facecolor="none", edgecolors="black", linewidth=1)
    axes.set(title="Survey: a ceiling for each cell", ylabel="Wind speed, m/s")


def draw_site(axes: Any, wind_from_deg: float) -> None:
    for number, (x, y, height, *_) in enumerate(STACKS, 1):
        axes.scatter(x, y, c="#12343b")
        axes.annotate(f"{number}: {height} m high", (x, y), (7, -12), textcoords="offset points")
    upwind = 260 * np.array([np.sin(np.radians(wind_from_deg)), np.cos(np.radians(wind_from_deg))])
    axes.annotate("", (0, 0), tuple(upwind), arrowprops={"arrowstyle": "->", "shrinkB": 6})
    axes.annotate("worst wind", tuple(upwind / 2), (-62, 6), textcoords="offset points")
    axes.scatter(0, 0, marker="s", c="#b3261e")
    axes.annotate("point", (0, 0), (7, 3), textcoords="offset points")
    axes.set(title="Three stacks and a point", xlabel="x, m", ylabel="y, m", aspect="equal")
    axes.set(xlim=(-470, 130), ylim=(-440, 130))


def main() -> None:
    search = example()
    worst = search.worst(np.zeros((1, 2)), [search.cm], PLACE_TOLERANCE)
    wind = worst.wind_from_deg.item(), worst.wind_ms.item()
    directions, speeds = np.meshgrid(
        np.linspace(185, 265, 321), np.geomspace(0.5, TOP_SPEED_MS, 200)
    )
    points = np.zeros((directions.size, 2))
    sums = search.plumes(points, directions.ravel(), speeds.ravel(), search.cm).sum(axis=1)
    colours: dict[str, Any] = {"cmap": "YlOrRd", "vmin": 0, "vmax": 1.15 * sums.max()}

    figure = Figure(figsize=(12, 3.9), layout="constrained")
    site, survey, truth = figure.subplots(1, 3)
    draw_site(site, wind[0])
    draw_survey(survey, search, **colours)
    mesh = truth.pcolormesh(directions, speeds, sums.reshape(speeds.shape), **colours)
    truth.set(title="The sum of plumes under every wind")
    for axes in (survey, truth):
        axes.scatter(*wind, **MARK)
        axes.set(xlabel="Wind from, degrees", xlim=(185, 265), yscale="log", ylim=(0.5, 8))
        axes.set_yticks([0.5, 1, 2, 4, 8], labels=["0.5", "1", "2", "4", "8"])
        axes.minorticks_off()
    figure.colorbar(mesh, label="mg/m³")
    figure.savefig(PICTURE, dpi=110, metadata={"Software": None})


if __name__ == "__main__":
    main()
