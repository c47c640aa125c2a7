"""An exhaustive float64 search for the worst wind, which shares no code with the product.

It reads a site as plain JSON data, restates the formulas, and splits lines and areas evenly.
"""

import math

import numba
import numpy as np


def maximum(source, emission, climate):
    """Cm, Xm and um."""
    h, w = max(source["height_m"], 2), source.get("speed_ms", 0)
    d = source.get("diameter_m", 0)
    if "flow_m3s" in source:
        length = math.hypot(source["x2"] - source["x"], source["y2"] - source["y"])
        d = 2 * length * source["flow_m3s"] / (length * length * w + source["flow_m3s"])
    air = climate["air_temperature_c"]
    dt, settling = source.get("temperature_c", air) - air, emission.get("settling", 1)
    k, flow, v = 200 * emission["g_s"] * settling, math.pi * d * d * w / 4, 1.3 * w * d / h
    f = 1000 * w * w * d / (h * h * dt) if dt >= 0.5 else 100
    fe = 800 * v**3
    if f < 100:
        v = 0.65 * (flow * dt / h) ** (1 / 3)
    n = 1 if v >= 2 else 0.532 * v * v - 2.13 * v + 3.13
    if f >= 100:
        cm = k * 0.9 / h ** (7 / 3) if v < 0.5 else k * n * d / (8 * flow) / h ** (4 / 3)
        reach, um = (5.7, 0.5) if v < 0.5 else (11.4 * v, v) if v <= 2 else (16 * v**0.5, 2.2 * v)
    else:
        m = 1 / (0.67 + 0.1 * min(f, fe) ** 0.5 + 0.34 * min(f, fe) ** (1 / 3))
        if v < 0.5:
            cm, reach, um = k * 2.86 * m / h ** (7 / 3), 2.48 * (1 + 0.28 * fe ** (1 / 3)), 0.5
        else:
            cm = k * m * n / (h * h * (flow * dt) ** (1 / 3))
            reach = (4.95 * v if v <= 2 else 7 * v**0.5) * (1 + 0.28 * f ** (1 / 3))
            um = v if v <= 2 else v * (1 + 0.12 * f**0.5)
    return cm, (5 - settling) / 4 * reach * h, um


def plumes_at(site, factors, x, y, fineness=50):
    """Rows of east, north, Cm, Xm, um, F and H. Cells are 1/`fineness` of the source's distance."""
    rows = []
    for source in site["sources"]:
        for emission in source["emissions"]:
            if emission["code"] in factors:
                cm, xm, um = maximum(source, emission, site["climate"])
                cells = complex(x, y) - _cells(source, complex(x, y), fineness)
                cm *= factors[emission["code"]] / len(cells)
                rest = cm, xm, um, emission.get("settling", 1), max(source["height_m"], 2)
                rows.append(np.column_stack(np.broadcast_arrays(cells.real, cells.imag, *rest)))
    return np.concatenate(rows)


def distance_to(source, point):
    start = complex(source["x"], source["y"])
    if source["kind"] == "point":
        return abs(point - start)
    axis = complex(source["x2"], source["y2"]) - start
    local = (point - start) * abs(axis) / axis
    along = max(-local.real, local.real - abs(axis), 0)
    return math.hypot(along, max(abs(local.imag) - source.get("width_m", 0) / 2, 0))


def _cells(source, point, fineness):
    start = complex(source["x"], source["y"])
    if source["kind"] == "point":
        return np.array([start])
    axis, width = complex(source["x2"], source["y2"]) - start, source.get("width_m", 0)
    cell = max(distance_to(source, point), 10) / fineness
    counts = [max(math.ceil(side / cell), 6 if side else 1) for side in (abs(axis), width)]
    along, across = ((np.arange(count) + 0.5) / count for count in counts)
    return (start + axis * (along[:, None] + 1j * (across - 0.5) * width / abs(axis))).ravel()


@numba.njit(nogil=True, fastmath={"contract", "nnan"}, error_model="numpy", cache=True)
def sums(plumes, from_deg, speeds):
    """The sum of the plumes for each pair of a direction and a speed."""
    sines, cosines = -np.sin(np.radians(from_deg)), -np.cos(np.radians(from_deg))
    totals = np.zeros(len(speeds))
    for row in plumes:
        east, north, cm, xm, um, settling, h = row
        low = min(h, 10.0)
        for i in range(len(speeds)):
            u = speeds[i]
            downwind = east * sines[i] + north * cosines[i]
            x, y = max(downwind, 1e-9), east * cosines[i] - north * sines[i]
            k = u / um
            r = 0.67 * k + 1.67 * k**2 - 1.34 * k**3 if k <= 1 else 3 * k / (2 * k**2 - k + 2)
            p = 3.0 if k <= 0.25 else 8.43 * (1 - k) ** 5 + 1 if k <= 1 else 0.32 * k + 0.68
            t = x / (p * xm)
            near = 0.125 * (10 - low) + 0.125 * (low - 2) * (3 * t**4 - 8 * t**3 + 6 * t**2)
            tail = (
                (3.58 * t**2 - 35.2 * t + 120) if settling <= 1.5 else 0.1 * t**2 + 2.47 * t - 17.8
            )
            above = 1.13 if t <= 8 else t if settling <= 1.5 else 1.0
            s1 = near if t <= 1 else above / (0.13 * t**2 + 1 if t <= 8 else tail)
            ty = min(u, 5.0) * (y / x) ** 2
            s2 = 1 / (1 + 5 * ty + 12.8 * ty**2 + 17 * ty**3 + 45.1 * ty**4) ** 2
            totals[i] += r * cm * s1 * s2 if downwind > 0 else 0.0
    return totals


def worst(plumes, top_speed, rounds=5, kept=400):
    """The highest sum: 1° × 64 speeds and every um/4, then ever finer nets round the best."""
    quarters = np.unique(plumes[:, 4] / 4 * (1 + 1e-9))
    ladder = np.geomspace(0.5, top_speed, 64)
    ladder = np.unique([*ladder, *quarters[(quarters > 0.5) & (quarters < top_speed)][:40]])
    directions, speeds = (grid.ravel() for grid in np.meshgrid(np.arange(360.0), ladder))
    turn, step, slack = 1.0, math.log(top_speed / 0.5) / 63, 0.06
    totals = sums(plumes, directions, speeds)
    turns, steps = (grid.ravel() for grid in np.meshgrid([-1, 0, 1], [-1, 0, 1]))
    for _ in range(rounds):
        close = np.flatnonzero(totals >= totals.max() * (1 - slack))
        close = close[np.argsort(-totals[close])[:kept]]
        turn, step, slack = turn / 3, step / 3, slack / 2
        directions = (directions[close, None] + turn * turns).ravel()
        speeds = (speeds[close, None] * np.exp(step * steps)).ravel().clip(0.5, top_speed)
        totals = sums(plumes, directions, speeds)
    return totals.max()
