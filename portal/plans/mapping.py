"""What a browser's site map needs beside its own layers. `static/js/site-map.js` reads it."""

from typing import Any

import shapely
from django.conf import settings
from django.urls import reverse

from portal.core.translating import in_language
from portal.plans.content import PlanContent
from portal.plans.coordinates import Frame
from portal.plans.ground import Surroundings


def map_setup(plan: PlanContent, facility_id: int) -> dict[str, Any]:
    frame = Frame.of(plan)
    return frame_setup(frame) | {"drawing": _placed_drawing(plan, frame, facility_id)}


def frame_setup(frame: Frame | None) -> dict[str, Any]:
    systems = ("local", "utm37", "utm38", "geographic")
    return {
        "tiles": tile_setup() if frame else None,
        "is_placed": frame is not None,
        "systems": {s: frame.linearised(s) for s in systems}
        if frame
        else {"local": [1, 0, 0, 1, 0, 0]},
    }


def picker_setup(frame: Frame | None) -> dict[str, Any]:
    """For `parts/place_picker.html`."""
    return {"tiles": tile_setup(), "at": frame.to_world(0, 0) if frame else None}


def mapped_places(surroundings: Surroundings) -> list[dict[str, Any]]:
    """The map's sensitive places near a site, for the editor to offer for leaving out."""
    if (places := surroundings.places) is None:
        return []
    widened = shapely.buffer(places.shapes, 1, quad_segs=1)
    outlines = [max(shapely.get_parts(each), key=shapely.area) for each in widened]
    return [
        {
            "id": each.id,
            "name": in_language(each.name, each.name_ka),
            "outline": shapely.get_coordinates(outline.simplify(1).exterior).round().tolist(),
        }
        for each, outline in sorted(
            zip(places.features, outlines, strict=True), key=lambda pair: -pair[1].area
        )
    ]


def tile_setup() -> dict[str, str] | None:
    if not settings.MAP_TILES_URL:
        return None
    return {"url": settings.MAP_TILES_URL, "credit": settings.MAP_TILES_CREDIT}


def _placed_drawing(
    plan: PlanContent, frame: Frame | None, facility_id: int
) -> dict[str, Any] | None:
    """Two known points fix the drawing's scale, turn and shift."""
    drawing, anchors = plan.drawings.site_plan, plan.drawings.anchors
    if drawing is None or len(anchors) != 2:
        return None
    # As complex numbers the fit is one division. Pixel rows count downward.
    pixels = [complex(each.column_px, -each.row_px) for each in anchors]
    metres = [complex(*(frame.to_local(a.x, a.y) if frame else (a.x, a.y))) for a in anchors]
    if abs(pixels[1] - pixels[0]) < 1 or not 0 < abs(metres[1] - metres[0]) < 1e5:
        return None
    factor = (metres[1] - metres[0]) / (pixels[1] - pixels[0])
    corners = [
        metres[0] + factor * (pixel - pixels[0])
        for pixel in (0, drawing.width_px, -1j * drawing.height_px)
    ]
    return {
        "url": reverse("drawing", args=[facility_id, drawing.sha256]),
        "corners": [[each.real, each.imag] for each in corners],  # top left, top right, bottom left
    }
