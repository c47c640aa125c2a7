"""Reading the loaded map."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from django.db.models import Case, F, QuerySet, When
from numpy.typing import NDArray

from portal.catalogue.models import Municipality
from portal.ground.models import Dataset, Name, Tile
from portal.ground.tags import SETTLEMENTS
from portal.ground.tiling import MAP_TILING, WHOLE_UP_TO_DEG, Box, Feature, Plane, unpacked

KM_A_DEGREE = 111.2


def current(kind: str) -> Dataset | None:
    return Dataset.objects.filter(kind=kind, is_current=True).first()


def tiles_of(dataset_id: int, keys: Sequence[int]) -> dict[int, bytes]:
    rows = Tile.objects.filter(dataset=dataset_id, key__in=keys).values_list("key", "content")
    return {key: bytes(content) for key, content in rows}


@dataclass(frozen=True)
class Found:
    features: list[Feature]
    shapes: NDArray[np.object_]

    def where(self, is_wanted: Sequence[bool] | NDArray[np.bool_]) -> "Found":
        chosen = np.flatnonzero(is_wanted)
        return Found([self.features[i] for i in chosen], self.shapes[chosen])


def features_in(dataset_id: int, box: Box) -> Found:
    """In longitude and latitude. A large feature may come as several parts with one id."""
    west, south, east, north = box
    margin = WHOLE_UP_TO_DEG / 2
    cells = MAP_TILING.cells_in((west - margin, south - margin, east + margin, north + margin))
    tiles = tiles_of(dataset_id, [MAP_TILING.key(*cell) for cell in cells])
    features = [each for key in sorted(tiles) for each in unpacked(tiles[key])]
    shapes = shapely.from_wkb(np.array([bytes.fromhex(each.wkb) for each in features], object))
    left, bottom, right, top = shapely.bounds(shapes).reshape(-1, 4).T
    return Found(features, shapes).where(
        (left <= east) & (right >= west) & (bottom <= north) & (top >= south)
    )


def features_around(dataset_id: int, plane: Plane, shape: shapely.Geometry) -> Found:
    """Those in the shape's bounding box, in the plane's metres like the shape."""
    found = features_in(dataset_id, plane.box_of(shape))
    return Found(found.features, shapely.transform(found.shapes, plane.to_metres))


@dataclass(frozen=True)
class NearPlace:
    id: str
    kind: str
    name: str | None
    distance_m: float


def places_near(longitude: float, latitude: float, radius_m: float) -> list[NearPlace]:
    """The sensitive places within a radius, nearest first."""
    if (dataset := current(Dataset.Kind.MAP)) is None:
        return []
    centre = shapely.Point(0, 0)
    found = features_around(
        dataset.pk, Plane.around(longitude, latitude), centre.buffer(max(radius_m, 1))
    )
    distances_m = shapely.distance(centre, found.shapes)
    places: dict[str, NearPlace] = {}
    for i in np.argsort(distances_m, kind="stable"):
        each = found.features[i]
        if each.kind and distances_m[i] <= radius_m:
            place = NearPlace(each.id, each.kind, each.name or None, round(distances_m[i], 1))
            places.setdefault(each.id, place)
    return list(places.values())


def names_in(dataset_id: int, box: Box) -> QuerySet[Name]:
    west, south, east, north = box
    return Name.objects.filter(
        dataset=dataset_id, latitude__range=(south, north), longitude__range=(west, east)
    )


def settlement_at(dataset_id: int, longitude: float, latitude: float) -> Name | None:
    """The settlement whose mark is nearest for its size, if any is near enough."""
    reach = max(SETTLEMENTS.values()) / KM_A_DEGREE
    across = math.cos(math.radians(latitude))
    box = (
        longitude - reach / across,
        latitude - reach,
        longitude + reach / across,
        latitude + reach,
    )

    def remoteness(name: Name) -> float:
        degrees = math.hypot((name.longitude - longitude) * across, name.latitude - latitude)
        return degrees * KM_A_DEGREE / SETTLEMENTS[name.kind]

    nearest = min(
        names_in(dataset_id, box).filter(kind__in=SETTLEMENTS), key=remoteness, default=None
    )
    return nearest if nearest and remoteness(nearest) <= 1 else None


@dataclass(frozen=True)
class FoundName:
    name: str
    near: str
    longitude: float
    latitude: float


def find_by_name(text: str, most: int = 10) -> list[FoundName]:
    """By any spelling. Settlements come first, the largest foremost, and municipal seats last."""
    if not (words := "".join(filter(str.isprintable, text)).casefold().split()[:5]):
        return []
    names = Name.objects.filter(dataset__is_current=True)
    for word in words:
        names = names.filter(folded__contains=word)
    is_other = Case(When(kind__in=SETTLEMENTS, then=0), default=1)
    found = []
    for name in names.order_by(is_other, F("population").desc(nulls_last=True), "name")[:most]:
        town = settlement_at(name.dataset_id, name.longitude, name.latitude)
        near = str(town) if town and town != name else ""
        found.append(FoundName(str(name), near, name.longitude, name.latitude))
    known = {each.name for each in found}
    for seat in Municipality.objects.all():
        spelt = f"{seat.name} {seat.name_ka}".casefold()
        if str(seat) not in known and all(word in spelt for word in words):
            found.append(FoundName(str(seat), "", seat.longitude, seat.latitude))
    return found[:most]
