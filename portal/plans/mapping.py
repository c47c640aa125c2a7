"""What a browser's site map needs beside its own layers. `static/js/site-map.js` reads it."""

from typing import Any

from django.conf import settings
from django.urls import reverse

from portal.plans.content import PlanContent
from portal.plans.coordinates import Frame


def map_setup(plan: PlanContent, facility_id: int) -> dict[str, Any]:
    frame = Frame.of(plan)
    return frame_setup(frame) | {"drawing": _placed_drawing(plan, frame, facility_id)}


def frame_setup(frame: Frame | None) -> dict[str, Any]:
    systems = ("local", "utm37", "utm38", "geographic")
    return {
        "tiles": tile_setup() if frame else None,
        "systems": {s: frame.linearised(s) for s in systems}
        if frame
        else {"local": [1, 0, 0, 1, 0, 0]},
    }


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
