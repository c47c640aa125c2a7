"""What was checked against real ground, in the same words on every page and in the PDF."""

from typing import Any

from django.utils.translation import gettext as _

from portal.core.figures import figure
from portal.core.translating import translated
from portal.ground import lookups
from portal.ground.models import Dataset
from portal.ground.terrain import Terrain
from portal.plans.content.layout import RECEPTOR_KINDS
from portal.plans.derived import Derived
from portal.plans.ground import GroundUsed

_CHART_WIDTH, _CHART_HEIGHT = 600, 120


def ground_statements(used: GroundUsed | None) -> list[str]:
    used = used or GroundUsed()
    return [_about_the_map(used), *(each.text for each in used.excluded), _about_the_heights(used)]


def _about_the_map(used: GroundUsed) -> str:
    if used.map is None:
        return _(
            "The surroundings are unchecked: no map of this area is loaded. "
            "Only the places that the operator lists are judged."
        )
    if not used.judged:
        return _("The map ({origin}) shows no sensitive place to judge within 500 m.").format(
            origin=used.map
        )
    return _(
        "These places of the map ({origin}) lie within 500 m and are judged. {counts}. "
        "Buildings of unknown use, taken for dwellings: {assumed}."
    ).format(
        origin=used.map,
        counts="; ".join(
            f"{translated(RECEPTOR_KINDS[kind])}: {n}" for kind, n in used.judged.items()
        ),
        assumed=used.assumed,
    )


def _about_the_heights(used: GroundUsed) -> str:
    if (terrain := used.terrain) is None:
        return _("The terrain is unchecked: no heights of this area are loaded.")
    text = _(
        "Within {radius} km the ground falls by up to {drop} m in a kilometre ({origin})."
    ).format(
        radius=figure(terrain.radius_m / 1000, 2),
        drop=round(terrain.drop_m_per_km),
        origin=used.heights,
    )
    if terrain.covered < 0.95:
        part = _("The heights cover only {part} per cent of that circle.")
        text += " " + part.format(part=round(100 * terrain.covered))
    return text


def terrain_chart(terrain: Terrain | None) -> dict[str, Any] | None:
    """For `plans/terrain.html`: the section along the steepest kilometre, unless on a plain."""
    if terrain is None or terrain.is_plain or len(terrain.profile) < 2:
        return None
    along, heights = zip(*terrain.profile, strict=True)
    low, high = min(heights), max(heights)

    def x(metres: float) -> int:
        return round(_CHART_WIDTH * (metres - along[0]) / (along[-1] - along[0]))

    points = (
        f"{x(m)},{round(_CHART_HEIGHT * (high - h) / (high - low or 1))}"
        for m, h in terrain.profile
    )
    return {
        "points": " ".join(points),
        "low": round(low),
        "high": round(high),
        "top_x": x(0),
        "width": x(min(1000, along[-1])) - x(0),
        "top": [round(each) for each in terrain.top],
        "foot": [round(each) for each in terrain.foot],
    }


def ground_context(used: GroundUsed | None) -> dict[str, Any]:
    """For `plans/ground.html`."""
    return {
        "statements": ground_statements(used),
        "chart": terrain_chart(used.terrain if used else None),
    }


def suggestions_from_the_map(draft: Derived) -> list[str]:
    """For the background's section."""
    if draft.frame is None or (dataset := lookups.current(Dataset.Kind.MAP)) is None:
        return []
    found = []
    if town := lookups.settlement_at(dataset.pk, *draft.frame.to_world(0, 0)):
        text = _("The map suggests the settlement: {town}.")
        if town.population:
            text = _("The map suggests the settlement: {town}, with {people} people.")
        found.append(text.format(town=town, people=town.population))
    if draft.whereabouts and (area := draft.whereabouts.protected_area):
        found.append(_("The map puts the facility in a protected area: {area}.").format(area=area))
    return found
