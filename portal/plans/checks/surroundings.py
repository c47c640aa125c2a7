"""The wind rose, the background and the limits that the plan is judged by."""

from collections.abc import Iterator

from calculations.dispersion import plausibility
from calculations.dispersion.doubt import Caution
from calculations.dispersion.pollutants import TABLE_ENDS_AT_POPULATION, background_by_population
from calculations.messages import Problem
from calculations.messages import gettext_noop as _
from portal.plans.checks.finding import Doubtful, Severity, at, check, doubted
from portal.plans.content.surroundings import WIND_ROSE_POINTS
from portal.plans.derived import Derived

SMALLEST_TOWN = 10_000  # in the table of Art. 5.8


@check("unlikely-climate", Severity.WARNING)
def unlikely_climate(draft: Derived) -> Iterator[Problem]:
    climate = draft.content.climate
    for each in plausibility.about_climate(climate.hottest_c, climate.wind_5pct_ms):
        caution = Caution(climate={each.field: each.cautious}) if each.cautious else None
        field = "hottest_c" if each.field == "air_temperature_c" else each.field
        yield Doubtful(f"climate.{field}", each.cause, caution)


@check("wind-rose-sum", Severity.ERROR)
def wind_rose_sum(draft: Derived) -> Iterator[Problem]:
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
def months_swapped(draft: Derived) -> Iterator[Problem]:
    hottest, coldest = draft.content.climate.hottest_c, draft.content.climate.coldest_c
    if hottest is not None and coldest is not None and hottest <= coldest:
        yield at(
            "climate.hottest_c",
            _("The hottest month must be warmer than the coldest, which is {coldest:g} °C."),
            coldest=coldest,
        )


def _left_to_the_table(draft: Derived) -> str:
    given = {figure.code for figure in draft.content.background.figures}
    given |= draft.catalogue.backgrounds.keys()
    left = (each for code, each in sorted(draft.catalogue.substances.items()) if code not in given)
    return ", ".join(
        e.code for e in left if background_by_population(e.code, 0, e.name) is not None
    )


@check("no-background", Severity.STOP)
def no_background(draft: Derived) -> Iterator[Problem]:
    if draft.content.background.population is None and (codes := _left_to_the_table(draft)):
        yield at(
            "background.population",
            _("Give the population, or the agency's background for {codes}."),
            codes=codes,
        )


@check("city-needs-agency-background", Severity.ERROR)
def city_needs_agency_background(draft: Derived) -> Iterator[Problem]:
    population = draft.content.background.population or 0
    if population > TABLE_ENDS_AT_POPULATION and (codes := _left_to_the_table(draft)):
        yield at(
            "background.figures",
            _("Art. 5.8 ends at 250,000 people. Give the agency's figures for {codes}."),
            codes=codes,
        )


@check("no-letter", Severity.ERROR)
def no_letter(draft: Derived) -> Iterator[Problem]:
    if draft.content.background.figures and not draft.content.background.letter:
        yield at("background.letter", _("Name the letter that these figures come from."))


@check("background-below-agency", Severity.WARNING)
def background_below_agency(draft: Derived) -> Iterator[Problem]:
    for row, figure in enumerate(draft.content.background.figures):
        known = draft.catalogue.backgrounds.get(figure.code)
        if known and figure.mg_m3 < known.mg_m3:
            yield doubted(
                f"background.figures[{row}].mg_m3",
                _("{code}: the ministry holds a higher figure for this place, {known:g} mg/m³."),
                Caution(backgrounds={figure.code: known.mg_m3}),
                code=figure.code,
                known=known.mg_m3,
            )


@check("low-background", Severity.WARNING)
def low_background(draft: Derived) -> Iterator[Problem]:
    given = draft.content.background
    # With no population to go by, a figure is held to the smallest town that has a background.
    population = SMALLEST_TOWN if given.population is None else given.population
    for row, figure in enumerate(given.figures):
        if figure.code in draft.catalogue.backgrounds:
            continue
        for each in plausibility.about_background(figure.code, figure.mg_m3, population):
            caution = Caution(backgrounds={figure.code: each.cautious or 0})
            yield Doubtful(f"background.figures[{row}].mg_m3", each.cause, caution)


@check("no-limit", Severity.WARNING)
def no_limit(draft: Derived) -> Iterator[Problem]:
    for code, entry in draft.catalogue.substances.items():
        if entry.tlvc_single is None and entry.tlvc_daily is None:
            yield at(
                "releases.rates",
                _("{code} has no TLVC in the catalogue, so it is listed but not judged."),
                code=code,
            )
