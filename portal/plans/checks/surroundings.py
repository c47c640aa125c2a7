"""The wind rose, the background and the limits that the plan is judged by."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from calculations.dispersion.pollutants import TABLE_ENDS_AT_POPULATION, background_by_population
from calculations.messages import Problem
from calculations.messages import gettext_noop as _
from portal.plans.checks.finding import Severity, at, check
from portal.plans.content.surroundings import WIND_ROSE_POINTS

if TYPE_CHECKING:
    from portal.plans.draft import Draft


@check("wind-rose-sum", Severity.ERROR)
def wind_rose_sum(draft: Draft) -> Iterator[Problem]:
    climate = draft.content.climate
    total = sum(climate.wind_rose)
    # Eight figures rounded to whole per cents may miss 100 by a little.
    if all(getattr(climate, point) is not None for point in WIND_ROSE_POINTS) and (
        abs(total - 100) > 2
    ):
        yield at(
            "climate.north",
            _("The eight winds add up to {total:g} per cent, not 100. Leave calms out."),
            total=total,
        )


@check("months-swapped", Severity.ERROR)
def months_swapped(draft: Draft) -> Iterator[Problem]:
    hottest, coldest = draft.content.climate.hottest_c, draft.content.climate.coldest_c
    if hottest is not None and coldest is not None and hottest <= coldest:
        yield at(
            "climate.hottest_c",
            _("The hottest month must be warmer than the coldest, which is {coldest:g} °C."),
            coldest=coldest,
        )


def _left_to_the_table(draft: Draft) -> str:
    given = {figure.code for figure in draft.content.background.figures}
    given |= draft.catalogue.backgrounds.keys()
    left = sorted(draft.catalogue.substances.keys() - given)
    return ", ".join(code for code in left if background_by_population(code, 0) is not None)


@check("no-background", Severity.STOP)
def no_background(draft: Draft) -> Iterator[Problem]:
    if draft.content.background.population is None and (codes := _left_to_the_table(draft)):
        yield at(
            "background.population",
            _("Give the population, or the agency's background for {codes}."),
            codes=codes,
        )


@check("city-needs-agency-background", Severity.ERROR)
def city_needs_agency_background(draft: Draft) -> Iterator[Problem]:
    population = draft.content.background.population or 0
    if population > TABLE_ENDS_AT_POPULATION and (codes := _left_to_the_table(draft)):
        yield at(
            "background.figures",
            _("Art. 5.8 ends at 250,000 people. Give the agency's figures for {codes}."),
            codes=codes,
        )


@check("no-letter", Severity.ERROR)
def no_letter(draft: Draft) -> Iterator[Problem]:
    if draft.content.background.figures and not draft.content.background.letter:
        yield at("background.letter", _("Name the letter that these figures come from."))


@check("background-below-agency", Severity.WARNING)
def background_below_agency(draft: Draft) -> Iterator[Problem]:
    for row, figure in enumerate(draft.content.background.figures):
        known = draft.catalogue.backgrounds.get(figure.code)
        if known and figure.mg_m3 < known.mg_m3:
            yield at(
                f"background.figures[{row}].mg_m3",
                _("{code}: the ministry holds a higher figure for this place, {known:g} mg/m³."),
                code=figure.code,
                known=known.mg_m3,
            )


@check("no-limit", Severity.WARNING)
def no_limit(draft: Draft) -> Iterator[Problem]:
    for code, entry in draft.catalogue.substances.items():
        if entry.tlvc_single is None and entry.tlvc_daily is None:
            yield at(
                "releases.rates",
                _("{code} has no TLVC in the catalogue, so it is listed but not judged."),
                code=code,
            )
