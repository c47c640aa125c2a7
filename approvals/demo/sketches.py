"""Simple drawings of a fictional site, in place of a surveyor's."""

import io

from PIL import Image, ImageDraw, ImageFont

from portal.plans.content.layout import Layout
from portal.plans.content.narrative import Anchor, Drawings
from portal.plans.models import Facility
from portal.plans.pictures import store_picture

WIDTH, HEIGHT = 1200, 840
INK = "#26343b"


def drawings_for(facility: Facility, layout: Layout) -> Drawings:
    reach_m = 1.25 * max(max(abs(c.x) * HEIGHT / WIDTH, abs(c.y)) for c in layout.boundary)
    east_m = reach_m * WIDTH / HEIGHT
    return Drawings(
        site_plan=store_picture(facility, "site-plan.png", _sketch(layout, reach_m), ""),
        situational_map=store_picture(facility, "situation.png", _sketch(layout, 620), ""),
        anchors=(
            Anchor(column_px=0, row_px=0, x=round(-east_m, 2), y=round(reach_m, 2)),
            Anchor(column_px=WIDTH, row_px=HEIGHT, x=round(east_m, 2), y=round(-reach_m, 2)),
        ),
    )


def _sketch(layout: Layout, reach_m: float) -> bytes:
    scale, is_close = HEIGHT / 2 / reach_m, reach_m < 400
    image = Image.new("RGB", (WIDTH, HEIGHT), "#f4f6ef")
    pen, font = ImageDraw.Draw(image), ImageFont.load_default(18)

    def at(x: float, y: float) -> tuple[float, float]:
        return WIDTH / 2 + x * scale, HEIGHT / 2 - y * scale

    road_y = min(corner.y for corner in layout.boundary) - 10
    pen.line([at(-2000, road_y), at(2000, road_y)], "#d3d0c6", max(5, round(8 * scale)))
    pen.polygon([at(corner.x, corner.y) for corner in layout.boundary], "#ffffff", INK, 2)
    for source in layout.sources if is_close else ():
        x, y = at(source.x, source.y)
        if source.x2 is not None and source.y2 is not None:
            width = round((source.width_m or 1.5) * scale)
            pen.line([(x, y), at(source.x2, source.y2)], "#cfd8dc", width)
        pen.ellipse([x - 5, y - 5, x + 5, y + 5], INK)
        pen.text((x + 9, y - 22), source.number, INK, font)
    for place in layout.receptors:
        x, y = at(place.x, place.y)
        pen.rectangle([x - 14, y - 9, x + 14, y + 9], "#e3c9a5", INK)
        pen.text((x, y + 14), place.name, INK, font, anchor="ma")
    bar_m = 20 if is_close else 200
    pen.line([(30, HEIGHT - 30), (30 + bar_m * scale, HEIGHT - 30)], INK, 4)
    pen.text((30, HEIGHT - 58), f"{bar_m} m", INK, font)
    pen.text((30, 24), "Fictional site. North is up.", INK, font)
    content = io.BytesIO()
    image.save(content, "png")
    return content.getvalue()
