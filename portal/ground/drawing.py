"""The base map as plain shapes, which the pages and the PDF both draw."""

from typing import Any

import numpy as np
import shapely

from portal.core.translating import in_language
from portal.ground.lookups import Found, current, features_in, names_in
from portal.ground.models import Dataset
from portal.ground.tags import SETTLEMENTS
from portal.ground.tiling import Box

# In the order of drawing: a fill for areas, and a colour and a width in points for lines.
AREA_FILLS = {"land": "#f1ede6", "green": "#dfeed8", "water": "#c9e0ee", "building": "#c4bcb3"}
LINE_STROKES = {
    "water": ("#a6cbe2", 1.2),
    "path": ("#d9d2c7", 0.5),
    "street": ("#cfcfcf", 1.0),
    "rail": ("#8c8c8c", 0.7),
    "road": ("#e3c48e", 1.8),
}
DETAIL_UP_TO_DEG, ROADS_UP_TO_DEG = 0.09, 0.22  # of a view's width; beyond them only names
_MOST_LABELS = 40


def base_map(box: Box) -> dict[str, Any] | None:
    """Rings, lines and labels in longitude and latitude. None with no map loaded."""
    if (dataset := current(Dataset.Kind.MAP)) is None:
        return None
    span = max(box[2] - box[0], box[3] - box[1])
    found = Found([], np.array([], object))
    if span <= ROADS_UP_TO_DEG:
        found = features_in(dataset.pk, box)
    if span > DETAIL_UP_TO_DEG:
        found = found.where(
            [each.layer in ("road", "rail", "water", "land") for each in found.features]
        )
    layers = np.array([each.layer for each in found.features], object)
    # Twice, since a part cut at a tile's edge may be a collection of collections.
    parts, owners = shapely.get_parts(
        shapely.simplify(found.shapes, span / 4000), return_index=True
    )
    parts, again = shapely.get_parts(parts, return_index=True)
    layers, dimensions = layers[owners][again], shapely.get_dimensions(parts)
    areas = shapely.orient_polygons(parts)
    return {
        "credit": ", ".join(map(str, filter(None, (dataset.credit, dataset.dated)))),
        "areas": [
            {
                "fill": fill,
                "rings": _paths(shapely.get_rings(areas[(layers == layer) & (dimensions == 2)])),
            }
            for layer, fill in AREA_FILLS.items()
        ],
        "lines": [
            {
                "colour": colour,
                "width": width,
                "paths": _paths(parts[(layers == layer) & (dimensions == 1)]),
            }
            for layer, (colour, width) in LINE_STROKES.items()
        ],
        "labels": _labels(dataset, box, found, span),
    }


def _paths(lines: np.ndarray) -> list[list[list[float]]]:
    points, owners = shapely.get_coordinates(lines, return_index=True)
    starts = np.flatnonzero(np.diff(owners)) + 1
    return [path.tolist() for path in np.split(points.round(6), starts) if len(path)]


def _labels(dataset: Dataset, box: Box, found: Found, span: float) -> list[dict[str, Any]]:
    """The most telling first. Whoever draws them leaves out those that would overlap."""
    kinds = list(SETTLEMENTS)[: 2 if span > 1 else None]
    towns = sorted(
        names_in(dataset.pk, box).filter(kind__in=kinds), key=lambda name: kinds.index(name.kind)
    )
    labels = {str(name): (name.longitude, name.latitude, True) for name in towns[:_MOST_LABELS]}
    rank = {"road": 0, "water": 0, "green": 1, "street": 2}
    named = found.where([bool(each.name) and each.layer in rank for each in found.features])
    seen = shapely.clip_by_rect(named.shapes, *box)
    for i in sorted(
        range(len(seen)), key=lambda i: (rank[named.features[i].layer], -seen[i].length)
    ):
        if len(labels) < 2 * _MOST_LABELS and not seen[i].is_empty:
            each, is_line = named.features[i], shapely.get_dimensions(seen[i]) == 1
            point = seen[i].interpolate(0.5, normalized=True) if is_line else seen[i].centroid
            labels.setdefault(in_language(each.name, each.name_ka), (point.x, point.y, False))
    return [
        {"text": text, "at": [round(x, 6), round(y, 6)], "is_town": is_town}
        for text, (x, y, is_town) in labels.items()
    ]
