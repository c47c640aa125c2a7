"""The kernel's tables, prepared once for a site from the readable formulas."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from calculations.dispersion import plume
from calculations.dispersion.kernel.lanes import LANES
from calculations.dispersion.kernel.layout import SECTOR, SPREAD, Array, Tables, aligned
from calculations.dispersion.outlet import LOWEST_WIND_MS, Outlet
from calculations.dispersion.site import Source

_FINE_TAIL = (1, 0, 3.58, -35.2, 120)  # 6.39
_COARSE_TAIL = (0, 1, 0.1, 2.47, -17.8)  # 6.40
# For s2's own change with speed, s1's curvature off the axis, and plumes more than 45° off.
_SURVEY_MARGIN = 1.025
_LOG_K = np.arange(-4.0, 3.0, 0.02)  # ln(u/um); outside this the plume's shape hardly changes


@dataclass(frozen=True)
class Emitter:
    """All that a source emits with one F. Its plumes differ only by a factor."""

    source: Source
    outlet: Outlet
    settling: float


def build_tables(emitters: Sequence[Emitter], top_speed_ms: float) -> Tables:
    """Tables for emitters that are listed with the points first."""
    level_step = math.log(top_speed_ms / LOWEST_WIND_MS) / (LANES - 1)
    speeds = LOWEST_WIND_MS * np.exp(level_step * np.arange(LANES))
    traits = np.array([_traits(emitter) for emitter in emitters])
    k = traits[:, :1] * speeds
    fine = np.array([[emitter.settling <= plume.FINE_UP_TO] for emitter in emitters])
    starts = np.log(k[:, :-1])
    bulges = np.where(
        fine,
        np.interp(starts, _LOG_K, _bulges(level_step, settling=1)),
        np.interp(starts, _LOG_K, _bulges(level_step, settling=3)),
    )
    bulges = np.pad(bulges, ((0, 0), (1, 1)), mode="edge")
    raised = _SURVEY_MARGIN * np.maximum(bulges[:, :-1], bulges[:, 1:])
    off_axis = SECTOR * np.arange(SPREAD + 1)[:, None]
    s2 = plume.crosswind_factor(np.cos(off_axis), np.sin(off_axis), speeds)
    # Sharing a plume between two bins can lower its peak, and so can reading it at a bin's middle.
    s2 *= 1 / plume.crosswind_factor(1, SECTOR / 2, speeds) ** 2
    return Tables(
        shapes=np.array([_shape(emitter.source) for emitter in emitters]),
        points=sum(emitter.source.kind == "point" for emitter in emitters),
        traits=_single(traits),
        rung_heights=_single(plume.speed_factor(k) * raised),
        rung_scales=_single(traits[:, 1:2] / plume.distance_factor(k)),
        rung_speeds=_single(speeds),
        level_step=level_step,
        top_speed=float(top_speed_ms),
        profiles=_single(np.stack([s2, s2 * np.log(np.cos(off_axis))], axis=1)),
    )


def only(tables: Tables, used: Array) -> Tables:
    """The tables of the emitters that a mask marks."""
    return tables._replace(
        shapes=tables.shapes[used],
        points=int(used[: tables.points].sum()),
        traits=_single(tables.traits[used]),
        rung_heights=_single(tables.rung_heights[used]),
        rung_scales=_single(tables.rung_scales[used]),
    )


@lru_cache(maxsize=16)
def _bulges(level_step: float, settling: float) -> Array:
    """How far a plume can stand above its chord, at any distance, in a band from each `_LOG_K`."""
    along = np.linspace(0, 1, 13)[:, None]
    k = np.exp(_LOG_K[:, None, None] + level_step * along)
    p = plume.distance_factor(k)
    # Distances over Xm: a spread, and those that put a corner of s1 at each speed of the band.
    spread = np.broadcast_to([0.01, 0.3, 0.6, 2, 4, 6, 12, 20, 40, 100, 1e4], (len(k), 1, 11))
    corners = p.transpose(0, 2, 1)
    distances = np.concatenate([spread, corners, 7.9999 * corners, 8.0001 * corners], axis=2)
    heights = plume.speed_factor(k) * plume.axis_factor(distances / p, settling, plume.LOW_BELOW_M)
    chords = heights[:, :1] * (1 - along) + heights[:, -1:] * along
    bulges = np.pad((heights / chords).max(axis=(1, 2)), 1, mode="edge")
    return np.maximum.reduce([bulges[:-2], bulges[1:-1], bulges[2:]])


def _traits(emitter: Emitter) -> tuple[float, ...]:
    outlet = emitter.outlet
    rise = 0.125 * (min(outlet.height_m, plume.LOW_BELOW_M) - 2)  # 6.41
    tail = _FINE_TAIL if emitter.settling <= plume.FINE_UP_TO else _COARSE_TAIL
    return (1 / outlet.um, 1 / outlet.xm(emitter.settling), 1 - rise, rise, *tail)


def _shape(source: Source) -> tuple[float, ...]:
    (x2, y2), length_m = source.end, source.length_m
    along = ((x2 - source.x) / length_m, (y2 - source.y) / length_m) if length_m else (0.0, 0.0)
    return (float(source.x), float(source.y), *along, length_m, source.width_m or 0.0)


def _single(values: Array) -> Array:
    copy = aligned(*values.shape)
    copy[...] = values
    return copy
