"""What OpenStreetMap's tags mean: how a thing is drawn, and whether Art. 10 protects it."""

import re
from collections.abc import Mapping

Tags = Mapping[str, str]

STOREY_M = 3
# How far a settlement of each kind may be taken to reach from its mark, in km.
SETTLEMENTS = {"city": 12, "town": 4, "village": 2, "hamlet": 1}

_SENSITIVE = {
    "child_care": "amenity=kindergarten amenity=childcare building=kindergarten",
    "school": "amenity=school building=school",
    "university": "amenity=university amenity=college building=university building=college",
    "health": """amenity=hospital amenity=clinic amenity=doctors amenity=nursing_home
        amenity=social_facility healthcare=hospital healthcare=clinic healthcare=centre
        healthcare=rehabilitation leisure=resort building=hospital""",
    "sport": """leisure=sports_centre leisure=sports_hall leisure=stadium leisure=pitch
        leisure=fitness_centre building=stadium building=sports_hall building=sports_centre""",
    "park": "leisure=park leisure=playground landuse=recreation_ground",
    "catering": """amenity=restaurant amenity=cafe amenity=fast_food amenity=food_court
        amenity=canteen amenity=bar amenity=pub""",
    "airport": "aeroway=aerodrome aeroway=airstrip aeroway=terminal",
    "railway": "railway=station railway=halt building=train_station",
    "settlement": """landuse=residential building=house building=residential building=apartments
        building=detached building=semidetached_house building=terrace building=dormitory
        building=bungalow building=farm building=cabin""",
}
_KINDS = {pair: kind for kind, pairs in _SENSITIVE.items() for pair in pairs.split()}
_SENSITIVE_KEYS = ("amenity", "healthcare", "leisure", "aeroway", "railway", "building", "landuse")
_NOT_LIVED_IN = frozenset(
    """industrial warehouse factory manufacture garage garages carport parking shed roof hangar
    barn cowshed stable sty farm_auxiliary greenhouse silo storage_tank service transformer_tower
    water_tower commercial retail supermarket kiosk office church chapel cathedral mosque synagogue
    temple government civic public fire_station toilets bunker bridge ruins
    transportation""".split()  # noqa: SIM905
)
_MAIN_ROADS = re.compile("(motorway|trunk|primary|secondary|tertiary)(_link)?")
_STREETS = {"residential", "unclassified", "living_street", "service", "pedestrian"}
_GREEN = {"park", "garden", "pitch", "playground", "forest", "wood", "grass", "recreation_ground"}

KEYS = (*_SENSITIVE_KEYS, "highway", "waterway", "natural", "place", "boundary")


def is_building(tags: Tags) -> bool:
    return tags.get("building", "no") != "no"


def sensitive_kind(tags: Tags) -> tuple[str, bool]:
    """The kind of sensitive place, or none, and whether a dwelling is only assumed."""
    for key in _SENSITIVE_KEYS:
        if key in tags and (kind := _KINDS.get(f"{key}={tags[key]}")):
            return kind, False
    is_plant = tags.get("building") == "yes" and ("man_made" in tags or "power" in tags)
    if is_building(tags) and tags["building"] not in _NOT_LIVED_IN and not is_plant:
        return "settlement", True
    return "", False


def area_layer(tags: Tags) -> str:
    if is_building(tags):
        return "building"
    if tags.get("natural") == "water" or tags.get("landuse") in ("reservoir", "basin"):
        return "water"
    if _GREEN & {tags.get("leisure"), tags.get("landuse"), tags.get("natural")}:
        return "green"
    return "land" if tags.get("landuse") == "residential" else ""


def line_layer(tags: Tags) -> str:
    if road := tags.get("highway"):
        if _MAIN_ROADS.fullmatch(road):
            return "road"
        return "street" if road in _STREETS else "path" if road == "track" else ""
    if tags.get("railway") in ("rail", "narrow_gauge"):
        return "rail"
    is_water = tags.get("waterway") in ("river", "stream", "canal")
    return "water" if is_water or tags.get("natural") == "coastline" else ""


def is_protected(tags: Tags) -> bool:
    is_reserve = tags.get("leisure") == "nature_reserve"
    return is_reserve or tags.get("boundary") in ("national_park", "protected_area")


def names(tags: Tags) -> tuple[str, str]:
    """In Latin letters if the data has that, and in Georgian."""
    usual = tags.get("name", "")
    latin, georgian = tags.get("name:en") or usual, tags.get("name:ka") or usual
    return _plain(latin or georgian), _plain(georgian or latin)


def spellings(tags: Tags) -> str:
    found = (tags.get(key, "") for key in ("name", "name:en", "name:ka", "name:ru"))
    return " | ".join(dict.fromkeys(_plain(each).casefold() for each in found if each))[:600]


def _plain(text: str) -> str:
    return "".join(filter(str.isprintable, text))[:200]


def number(text: str | None) -> float | None:
    """Mappers write `12`, `12,5` and `12 m`. Anything else is taken as unknown."""
    found = re.fullmatch(r"\s*(\d{1,9}(?:[.,]\d+)?)\s*m?\s*", text or "")
    return float(found[1].replace(",", ".")) if found else None


def population(tags: Tags) -> int | None:
    digits = re.sub(r"[\s,.]", "", tags.get("population", ""))
    return int(digits) if digits.isascii() and digits.isdigit() and len(digits) < 9 else None


def height_m(tags: Tags) -> float | None:
    storeys = number(tags.get("building:levels"))
    return number(tags.get("height")) or (storeys and STOREY_M * storeys) or None
