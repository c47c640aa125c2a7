"""A plan held against the ground that it stands on."""

from collections.abc import Iterator

import numpy as np
import shapely
from django.utils import translation

from calculations.dispersion.doubt import Caution
from calculations.dispersion.outlet import Outlet
from calculations.dispersion.pollutants import background_by_population
from calculations.dispersion.site import Climate, Source
from calculations.messages import InputError, Message, Problem
from calculations.messages import gettext_noop as _
from calculations.records import parse
from portal.catalogue.models import REPUBLICS, Region
from portal.ground import lookups
from portal.ground.models import Dataset
from portal.ground.tags import STOREY_M
from portal.ground.terrain import PLAIN_UP_TO_M_PER_KM
from portal.plans.checks.finding import Severity, at, check, doubted
from portal.plans.derived import Derived
from portal.plans.siting import site_source

DISTURBING_HEIGHT = 0.4  # of the stack's (OND-86)
_POSITION = "enterprise.position_x"


def _region(slug: str) -> Message:
    with translation.override(None):
        return Message(str(Region(slug).label))


@check("wrong-municipality", Severity.ERROR)
def wrong_municipality(draft: Derived) -> Iterator[Problem]:
    """The municipality decides who approves (Art. 4.8), so the position must bear it out."""
    where, stated = draft.whereabouts, draft.facility.municipality
    if where is None:
        return
    if where.municipality:
        found: Message | str | None = (
            str(where.municipality) if where.municipality != stated else None
        )
    else:
        is_sure = where.is_by_borders or not where.near_republic
        found = (
            _region(where.region)
            if where.region and is_sure and where.region != stated.region
            else None
        )
    if found:
        text = _(
            "The position lies in {found}, but the facility is filed under {stated}. "
            "Correct the position, or the facility's municipality."
        )
        yield at(_POSITION, text, found=found, stated=str(stated))
    elif where.is_outside(stated):
        text = _(
            "The position lies outside the border of {stated}. "
            "Correct the position, or the facility's municipality."
        )
        yield at(_POSITION, text, stated=str(stated))


@check("uncertain-route", Severity.WARNING)
def uncertain_route(draft: Derived) -> Iterator[Problem]:
    where, stated = draft.whereabouts, draft.facility.municipality
    if where is None or where.is_by_borders:
        return
    if where.near_republic:
        text = _(
            "The position lies near the border of {region}, and no exact border is loaded. "
            "Check which side it is on, since that decides who approves."
        )
        yield at(_POSITION, text, region=_region(where.near_republic))
    elif stated.region in REPUBLICS and where.region is None:
        text = _("The facility is filed under {stated}, but its position lies outside {region}.")
        yield at(_POSITION, text, stated=str(stated), region=_region(stated.region))


@check("steep-ground", Severity.WARNING)
def steep_ground(draft: Derived) -> Iterator[Problem]:
    terrain = draft.surroundings.used.terrain
    if terrain and not terrain.is_plain and draft.content.climate.relief == 1:
        yield doubted(
            "climate.relief",
            _(
                "The ground falls by {drop:.0f} m in a kilometre, and Art. 6.1 allows η = 1 only "
                "up to {most} m. Work η out from maps. The shares rise in proportion to it."
            ),
            None,
            drop=terrain.drop_m_per_km,
            most=PLAIN_UP_TO_M_PER_KM,
        )


@check("building-near-stack", Severity.WARNING)
def building_near_stack(draft: Derived) -> Iterator[Problem]:
    buildings, air_c = draft.surroundings.buildings, draft.content.climate.hottest_c
    if not buildings or not buildings.features or air_c is None:
        return
    tree = shapely.STRtree(buildings.shapes)
    heights_m = np.array([each.height_m or STOREY_M for each in buildings.features])
    climate = Climate.model_construct(air_temperature_c=air_c, wind_5pct_ms=1)
    for row, source in enumerate(draft.local_layout.sources):
        if source.kind != "point" or source.is_fugitive or source.number not in draft.streams_at:
            continue
        try:
            outlet = Outlet.of(parse(Source, site_source(source, ())), climate)
        except InputError:  # the site's own check names the fault
            continue
        xm = outlet.xm(min(stream.settling for stream in draft.streams_at[source.number]))
        near = tree.query(stack := shapely.Point(source.x, source.y), "dwithin", distance=xm)
        if len(near) and heights_m[near].max() >= DISTURBING_HEIGHT * source.height_m:
            tallest = near[heights_m[near].argmax()]
            yield at(
                f"layout.sources[{row}].height_m",
                _(
                    "Source {id}: building {building}, {height:g} m high and {metres:.0f} m away, "
                    "may draw its plume down. The method does not correct for that."
                ),
                id=source.number,
                building=buildings.features[tallest].id,
                height=float(heights_m[tallest]),
                metres=float(stack.distance(buildings.shapes[tallest])),
            )


@check("unknown-exclusion", Severity.WARNING)
def unknown_exclusion(draft: Derived) -> Iterator[Problem]:
    known = {each.id for each in draft.surroundings.used.excluded}
    for row, exclusion in enumerate(draft.content.layout.exclusions):
        if exclusion.place not in known:
            text = _("The map has no sensitive place {id} near this site, so nothing is left out.")
            yield at(f"layout.exclusions[{row}].place", text, id=exclusion.place)


@check("population-on-the-map", Severity.WARNING)
def population_on_the_map(draft: Derived) -> Iterator[Problem]:
    stated, dataset = draft.content.background.population, lookups.current(Dataset.Kind.MAP)
    if stated is None or dataset is None or draft.frame is None:
        return
    town = lookups.settlement_at(dataset.pk, *draft.frame.to_world(0, 0))
    if town is None or (town.population or 0) <= stated:
        return
    if (
        len({background_by_population("2902", people or 0) for people in (stated, town.population)})
        > 1
    ):
        yield doubted(
            "background.population",
            _("The map puts the facility at {town}, with {people} people and not {stated}."),
            Caution(site={"population": town.population}),
            town=town.name,
            people=town.population or 0,
            stated=stated,
        )
