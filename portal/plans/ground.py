"""What the loaded ground data says of a plan's surroundings."""

from dataclasses import dataclass, field
from datetime import date
from functools import lru_cache
from typing import Any

import numpy as np
import shapely
from django.utils.translation import gettext as _

from calculations.dispersion.geometry import LINE_DISTANCE_M
from calculations.records import Record
from portal.core.translating import translated
from portal.ground import lookups
from portal.ground.models import Dataset
from portal.ground.terrain import LEAST_RADIUS_M, RADIUS_IN_HEIGHTS, Terrain, terrain_around
from portal.ground.tiling import Plane
from portal.plans.content.layout import RECEPTOR_KINDS, Layout
from portal.plans.coordinates import Frame
from portal.plans.siting import fence_of

FARTHEST_DWELLING_M = 2000  # for Annexes 1 and 8, where none lies within 500 m
_KEPT_APART = 300
_WIDEST_SITE_M = 10_000
_MOST_RADIUS_M = 50_000


class Origin(Record):
    credit: str
    dated: date | None
    loaded_on: date

    @classmethod
    def of(cls, dataset: Dataset) -> "Origin":
        return cls(credit=dataset.credit, dated=dataset.dated, loaded_on=dataset.loaded_at.date())

    def __str__(self) -> str:
        return f"{self.credit}, {self.dated or self.loaded_on:%d.%m.%Y}"


class Excluded(Record):
    id: str
    kind: str
    name: str
    distance_m: float
    reason: str

    @property
    def text(self) -> str:
        return _(
            "The operator leaves out {place} ({kind}), {metres:.0f} m from the boundary: {reason}"
        ).format(
            place=f"{self.name} {self.id}".strip(),
            kind=translated(RECEPTOR_KINDS[self.kind]),
            metres=self.distance_m,
            reason=self.reason,
        )


class GroundUsed(Record):
    """What a snapshot keeps. The places' outlines are the zones of its site."""

    map: Origin | None = None  # None where no map is loaded, or it has nothing in this area
    heights: Origin | None = None
    judged: dict[str, int] = {}  # how many places of each kind lie within 500 m
    assumed: int = 0  # how many of them are buildings of unknown use
    nearest_dwelling_m: float | None = None
    excluded: tuple[Excluded, ...] = ()
    terrain: Terrain | None = None


@dataclass(frozen=True)
class Surroundings:
    used: GroundUsed = field(default_factory=GroundUsed)
    places: lookups.Found | None = None  # in local metres, excluded ones too
    parts: dict[str, list[Any]] = field(default_factory=dict)  # by kind, the outlines to judge
    buildings: lookups.Found | None = None


def is_map_loaded() -> bool:
    return Dataset.objects.filter(kind=Dataset.Kind.MAP, is_current=True).exists()


def surroundings_of(frame: Frame | None, layout: Layout) -> Surroundings:
    """`layout` is in local metres."""
    datasets = {each.kind: each for each in Dataset.objects.filter(is_current=True)}
    fence = fence_of(layout) if frame and datasets else None
    if frame is None or fence is None or not np.abs(fence.bounds).max() < 3 * _WIDEST_SITE_M:
        return Surroundings()
    found = Surroundings()
    if dataset := datasets.get(Dataset.Kind.MAP):
        reasons = tuple((each.place, each.reason) for each in layout.exclusions)
        found = _on_the_map(dataset, dataset.loaded_at, frame.plane, fence, reasons)
    if dataset := datasets.get(Dataset.Kind.HEIGHTS):
        tallest_m = max((source.height_m for source in layout.sources), default=0)
        radius_m = max(LEAST_RADIUS_M, RADIUS_IN_HEIGHTS * tallest_m)
        radius_m = min(round(radius_m + shapely.minimum_bounding_radius(fence)), _MOST_RADIUS_M)
        centre = tuple(shapely.get_coordinates(fence.envelope.centroid)[0].round().tolist())
        if terrain := _terrain(dataset, dataset.loaded_at, frame.plane, radius_m, centre):
            used = found.used.model_copy(update={"heights": Origin.of(dataset), "terrain": terrain})
            found = Surroundings(used, found.places, found.parts, found.buildings)
    return found


# Every page of a plan asks again. `loaded_at` tells apart datasets that were given one id.
@lru_cache(maxsize=64)
def _terrain(
    dataset: Dataset, loaded_at: object, plane: Plane, radius_m: float, centre: Any
) -> Terrain | None:
    return terrain_around(dataset.pk, plane, radius_m, centre)


@lru_cache(maxsize=8)
def _on_the_map(
    dataset: Dataset,
    loaded_at: object,
    plane: Plane,
    fence: shapely.Geometry,
    exclusions: tuple[tuple[str, str], ...],
) -> Surroundings:
    reasons, near = dict(exclusions), fence.buffer(LINE_DISTANCE_M, quad_segs=32)
    for reach in (near, fence.buffer(FARTHEST_DWELLING_M)):
        everything = lookups.features_around(dataset.pk, plane, reach)
        places = _sensitive(everything, fence)
        is_kept = np.array([each.id not in reasons for each in places.features], bool)
        is_home = is_kept & np.array([each.kind == "settlement" for each in places.features], bool)
        distances_m = shapely.distance(fence, places.shapes)
        if (distances_m[is_home] <= LINE_DISTANCE_M).any():
            break
    if not everything.features:
        return Surroundings()
    is_near = distances_m <= LINE_DISTANCE_M
    judged = places.where(is_kept & is_near)
    kinds = np.array([each.kind for each in judged.features], object)
    parts = {
        kind: _outlines(_in_blocks(judged.shapes[kinds == kind], fence), near)
        for kind in RECEPTOR_KINDS
        if kind in kinds
    }
    nearest = min(np.flatnonzero(is_home), key=lambda i: distances_m[i], default=None)
    if nearest is not None and "settlement" not in parts:
        parts["settlement"] = _outlines(
            places.shapes[[nearest]], fence.buffer(distances_m[nearest] + 50)
        )
    excluded = {
        each.id: Excluded(
            id=each.id,
            kind=each.kind,
            name=each.name,
            distance_m=round(distances_m[i], 1),
            reason=reasons[each.id],
        )
        for i in sorted(np.flatnonzero(~is_kept), key=lambda i: -distances_m[i])
        for each in [places.features[i]]
    }
    used = GroundUsed(
        map=Origin.of(dataset),
        judged={
            kind: len({e.id for e in judged.features if e.kind == kind})
            for kind in parts
            if kind in kinds
        },
        assumed=len({each.id for each in judged.features if each.is_assumed}),
        nearest_dwelling_m=None if nearest is None else round(distances_m[nearest], 1),
        excluded=tuple(reversed(excluded.values())),
    )
    buildings = everything.where([each.layer == "building" for each in everything.features])
    return Surroundings(used, places.where(is_near | ~is_kept), parts, buildings)


def _sensitive(found: lookups.Found, fence: shapely.Geometry) -> lookups.Found:
    """A building of unknown use inside the fence is the plant's own. A known house is not."""
    places = found.where([bool(each.kind) for each in found.features])
    shapes = places.shapes.copy()
    if fence.area:
        is_land = np.array([each.layer == "land" for each in places.features], bool)
        shapes[is_land] = shapely.difference(shapely.make_valid(shapes[is_land]), fence)
    is_assumed = np.array([each.is_assumed for each in places.features], bool)
    is_own = is_assumed & shapely.intersects(fence, shapely.centroid(shapes))
    is_own |= is_assumed & shapely.intersects(fence, shapes) & (fence.area == 0)
    return lookups.Found(places.features, shapes).where(~is_own & ~shapely.is_empty(shapes))


def _in_blocks(shapes: np.ndarray, fence: shapely.Geometry) -> np.ndarray:
    """In a town, all but the nearest houses are joined into blocks, which are quicker to judge.

    A block is the hull of its houses, so it can only raise a share, and it is at most a quarter
    as wide as it is far.
    """
    if len(shapes) <= 2 * _KEPT_APART:
        return shapes
    boxes = shapely.bounds(shapes)
    centres, widths_m = (boxes[:, :2] + boxes[:, 2:]) / 2, (boxes[:, 2:] - boxes[:, :2]).max(axis=1)
    distances_m = shapely.distance(fence, shapely.points(centres))
    sizes_m = 2 ** np.floor(np.log2(np.maximum(distances_m, 1) / 4))
    joins = (widths_m < sizes_m) & (distances_m > np.sort(distances_m)[_KEPT_APART])
    cells = np.column_stack([sizes_m, centres // sizes_m[:, None]])[joins]
    blocks = np.unique(cells, axis=0, return_inverse=True)[1].ravel()
    order = np.argsort(blocks, kind="stable")
    joined = shapely.geometrycollections(shapes[joins][order], indices=blocks[order])
    return np.concatenate([shapes[~joins], shapely.convex_hull(joined)])


def _outlines(shapes: np.ndarray, within: shapely.Geometry) -> list[Any]:
    """Plain rings, as a site's zone takes them. A point becomes a square metre."""
    shapes = shapes.copy()
    is_thin = shapely.area(shapes) < 1
    shapes[is_thin] = shapely.buffer(shapes[is_thin], 0.5, cap_style="square")
    is_land = shapely.area(shapes) > 10_000
    shapes[is_land] = shapely.intersection(shapely.make_valid(shapes[is_land]), within.buffer(1))
    polygons = shapely.get_parts(shapely.get_parts(shapely.simplify(shapes, 0.3)))
    polygons = polygons[(shapely.get_type_id(polygons) == 3) & ~shapely.is_empty(polygons)]
    # A courtyard may be filled in, but not the hole in which the plant itself stands.
    is_holed = (shapely.get_num_interior_rings(polygons) > 0) & (shapely.area(polygons) > 10_000)
    triangles = shapely.get_parts(shapely.constrained_delaunay_triangles(polygons[is_holed]))
    rings = shapely.get_exterior_ring(np.concatenate([polygons[~is_holed], triangles]))
    points, owners = shapely.get_coordinates(rings, return_index=True)
    starts = np.flatnonzero(np.diff(owners)) + 1
    return [
        tuple(map(tuple, ring[:-1].tolist()))
        for ring in np.split(points.round(1), starts)
        if len(ring)
    ]
