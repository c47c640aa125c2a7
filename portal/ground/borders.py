"""Whose ground a position is on: by the loaded borders, or else by a coarse outline."""

import json
import re
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path

import shapely
from django.utils import translation

from portal.catalogue.models import Municipality, Region
from portal.ground.models import Area
from portal.ground.tiling import Plane

COARSE_TO_M = 3000  # how far the coarse outline may lie from the true border
_REGION_LEVELS = (3, 4)
_FILLERS = re.compile(
    r"\b(municipality|district|city|town|of|the|autonomous|republic|region|"
    r"მუნიციპალიტეტი|რაიონი|ქალაქი?|ავტონომიური|რესპუბლიკა|მხარე)\b|[^\w]"
)
_SPELLINGS = {"adjara": "ajara", "achara": "ajara", "ajaria": "ajara", "sukhumi": "sokhumi"}


@dataclass(frozen=True)
class Whereabouts:
    municipality: Municipality | None  # None where no loaded border names one of the catalogue
    region: str | None
    is_by_borders: bool
    near_republic: str  # one whose coarse edge is too near to tell the side
    protected_area: Area | None
    unknown_name: str = ""  # of a municipal border that the catalogue lacks

    def is_outside(self, municipality: Municipality) -> bool:
        """Whether its border is loaded, though no loaded municipality holds the position."""
        if self.municipality is not None:
            return self.municipality != municipality
        borders = Area.objects.filter(dataset__is_current=True, level__lte=6).defer("shape")
        return any(_is_called(each, municipality.name, municipality.name_ka) for each in borders)


def whereabouts(longitude: float, latitude: float) -> Whereabouts:
    boxes = Area.objects.filter(
        dataset__is_current=True,
        west__lte=longitude,
        east__gte=longitude,
        south__lte=latitude,
        north__gte=latitude,
    )
    areas = [
        area
        for area in boxes.defer("shape").select_related("dataset").order_by("-level", "pk")
        if shapely.intersects_xy(_shape_of(area.pk, area.dataset.loaded_at), longitude, latitude)
    ]
    protected = next((area for area in areas if area.level is None), None)
    borders = [area for area in areas if area.level is not None]
    towns = list(Municipality.objects.all()) if borders else []
    # Tbilisi has a region's level. A village that shares a municipality's name is below level 6.
    for area in sorted(borders, key=lambda area: (area.level or 0) > 6):
        for town in towns:
            if _is_called(area, town.name, town.name_ka):
                return Whereabouts(town, town.region, True, "", protected)
    unknown = next((area.name for area in borders if area.level in (5, 6)), "")
    for area in (each for each in borders if each.level in _REGION_LEVELS):
        for region in Region:
            with translation.override("ka"):
                georgian = str(region.label)
            with translation.override("en"):
                if _is_called(area, str(region.label), georgian):
                    return Whereabouts(None, region.value, True, "", protected, unknown)
    inside, near = _by_the_outline(longitude, latitude)
    return Whereabouts(None, inside, False, near, protected, unknown)


@lru_cache(maxsize=32)
def _shape_of(area_id: int, loaded_at: object) -> shapely.Geometry:
    """`loaded_at` tells apart areas that were given one id, as after a restore."""
    return shapely.from_wkb(bytes(Area.objects.values_list("shape", flat=True).get(pk=area_id)))


def _is_called(area: Area, *names: str) -> bool:
    return bool({_stem(area.name), _stem(area.name_ka)} & {_stem(name) for name in names} - {""})


def _stem(name: str) -> str:
    """Georgian puts the name in the genitive: ქობულეთის მუნიციპალიტეტი."""
    bare = _FILLERS.sub("", name.casefold())
    return _SPELLINGS.get(bare) or re.sub("(ის|[აეიოუ]ს?)$", "", bare)


@cache
def _republics() -> dict[str, tuple[shapely.Polygon, shapely.LineString]]:
    outlines = json.loads((Path(__file__).parent / "data/republics.json").read_text())["republics"]
    return {
        name: (shapely.Polygon(each["area"]), shapely.LineString(each["border"]))
        for name, each in outlines.items()
    }


def _by_the_outline(longitude: float, latitude: float) -> tuple[str | None, str]:
    """The republic that the position lies in, and the one whose border it lies near."""
    plane, inside, near = Plane.around(longitude, latitude), None, ""
    for name, (area, border) in _republics().items():
        if shapely.intersects_xy(area, longitude, latitude):
            inside = name
        if border.distance(shapely.Point(longitude, latitude)) < 0.1:
            in_metres = shapely.transform(border, plane.to_metres)
            near = name if in_metres.distance(shapely.Point(0, 0)) <= COARSE_TO_M else near
    return inside, near
