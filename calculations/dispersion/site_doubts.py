"""The doubts that a site raises by itself, with no plan behind it."""

import math
from collections import Counter
from collections.abc import Iterator

import shapely

from calculations.dispersion import plausibility
from calculations.dispersion.doubt import AddedRate, Caution, Doubt
from calculations.dispersion.geometry import shape_of
from calculations.dispersion.pollutants import emitted_codes
from calculations.dispersion.site import Group, Site
from calculations.dispersion.substance_list import SUMMATION_GROUPS, is_dust
from calculations.messages import gettext_noop as _
from calculations.messages import message

T_A_YEAR_PER_G_S = 8784 * 3600 / 1e6
FAR_FENCE_M = 300
STRETCHED_BY_M = 50
TRACE = 0.01  # of the site's emission of a substance


def doubts_in(site: Site) -> list[Doubt]:
    finders = (_climate, _background, _outlets, _rates, _groups, about_boundary, about_relief)
    return [doubt for find in finders for doubt in find(site)]


def _climate(site: Site) -> Iterator[Doubt]:
    climate, lawful = site.climate, plausibility.LAWFUL_STRATIFICATION
    for each in plausibility.about_climate(climate.air_temperature_c, climate.wind_5pct_ms):
        caution = Caution(climate={each.field: each.cautious}) if each.cautious else None
        place = f"climate.{each.field}"
        yield Doubt(name="unlikely-climate", place=place, cause=each.cause, caution=caution)
    if climate.stratification < lawful:
        text = _(
            "The stratification coefficient is {value:g}, and Art. 6.1 gives Georgia {lawful}."
        )
        yield Doubt(
            name="unlikely-climate",
            place="climate.stratification",
            cause=message(text, value=climate.stratification, lawful=lawful),
            caution=Caution(climate={"stratification": lawful}),
        )


def about_relief(site: Site) -> Iterator[Doubt]:
    """Georgia's text lets η multiply Cm alone. OND-86 also brings the maximum nearer."""
    if (relief := site.climate.relief) > 1 and site.climate.xm_factor == 1:
        factor = 1.1 / math.sqrt(relief + 0.2)
        text = _(
            "With η = {relief:g}, OND-86 also shortens Xm to {factor:.2f} of its length. "
            "Art. 6.1 does not."
        )
        yield Doubt(
            name="relief-distance",
            place="climate.relief",
            cause=message(text, relief=relief, factor=min(factor, 1)),
            caution=Caution(climate={"xm_factor": min(factor, 1)}),
        )


def _background(site: Site) -> Iterator[Doubt]:
    for each in plausibility.about_population(site.population):
        caution = Caution(site={"population": each.cautious})
        yield Doubt(name="likely-wrong-unit", place="population", cause=each.cause, caution=caution)
    for i, substance in enumerate(site.substances):
        if (given := substance.background) is None:
            continue
        for each in plausibility.about_background(substance.code, given, site.population):
            yield Doubt(
                name="low-background",
                place=f"substances[{i}].background",
                cause=each.cause,
                caution=Caution(backgrounds={substance.code: each.cautious or 0}),
            )


def _outlets(site: Site) -> Iterator[Doubt]:
    for i, source in enumerate(site.sources):
        for each in plausibility.about_outlet(vars(source)):
            yield Doubt(
                name="likely-wrong-unit",
                place=f"sources[{i}].{each.field}",
                cause=each.cause,
                caution=Caution(sources={source.id: {each.field: each.cautious or 0}}),
            )


def _rates(site: Site) -> Iterator[Doubt]:
    dusts = {each.code for each in site.substances if is_dust(each.code, each.name)}
    for i, source in enumerate(site.sources):
        for j, each in enumerate(source.emissions):
            place, least_g_s = f"sources[{i}].emissions[{j}]", (each.t_year or 0) / T_A_YEAR_PER_G_S
            if each.code in dusts and each.settling == 1 and each.g_s:
                text = _(
                    "Source {id}: dust {code} is left at F = 1, as a gas or fume. Art. 6.1 gives "
                    "dust a settling coefficient from 2 to 3."
                )
                moved = tuple(
                    AddedRate(source=source.id, code=each.code, g_s=g_s, settling=settling)
                    for g_s, settling in ((-each.g_s, 1), (each.g_s, 3))
                )
                yield Doubt(
                    name="fine-dust",
                    place=f"{place}.settling",
                    cause=message(text, id=source.id, code=each.code),
                    caution=Caution(rates=moved),
                )
            if least_g_s > 1.05 * each.g_s:
                text = _(
                    "Source {id}, {code}: {t_year:.4g} t/year takes at least {least:.4g} g/s, "
                    "but the rate is {g_s:.4g}."
                )
                figures = {"t_year": each.t_year or 0, "least": least_g_s, "g_s": each.g_s}
                more = AddedRate(
                    source=source.id,
                    code=each.code,
                    g_s=least_g_s - each.g_s,
                    settling=each.settling,
                )
                yield Doubt(
                    name="yearly-amount-too-high",
                    place=f"{place}.t_year",
                    cause=message(text, id=source.id, code=each.code, **figures),
                    caution=Caution(rates=(more,)),
                )


def _groups(site: Site) -> Iterator[Doubt]:
    emitted = emitted_codes(site)
    covered = [set(group.members) for group in site.groups]
    for code, members in SUMMATION_GROUPS.items():
        present = tuple(member for member in members if member in emitted)
        if len(present) < 2 or any(group.issuperset(present) for group in covered):
            continue
        covered.append(set(present))
        text = _("The file leaves out summation group {code}, and the site emits its {members}.")
        yield Doubt(
            name="group-left-out",
            place="groups",
            cause=message(text, code=code, members=" + ".join(present)),
            caution=Caution(groups=(Group(code=code, members=present),)),
        )


def about_boundary(site: Site) -> Iterator[Doubt]:
    """A wide boundary moves the 500 m line away, and takes the ground near the sources in."""
    totals: Counter[str] = Counter()
    for source in site.sources:
        for each in source.emissions:
            totals[each.code] += each.g_s  # type: ignore[assignment]
    least = TRACE / len(site.sources)
    main = {
        source.id: shape_of(source)
        for source in site.sources
        if any(each.g_s > least * totals[each.code] for each in source.emissions)
    }
    if not main:
        return
    core = shapely.GeometryCollection(list(main.values())).convex_hull
    if site.boundary:
        metres = shapely.Polygon(site.boundary).exterior.distance(core)
        text = _("The boundary lies at least {metres:.0f} m from the sources on every side.")
        is_wide = metres > FAR_FENCE_M
    else:
        metres = max(core.distance(shape_of(source)) for source in site.sources)
        text = _(
            "No boundary is given, and sources that emit next to nothing move its stand-in "
            "{metres:.0f} m out. Give the boundary."
        )
        is_wide = metres > STRETCHED_BY_M
    if is_wide:
        traces = dict.fromkeys(source.id for source in site.sources if source.id not in main)
        yield Doubt(
            name="wide-boundary",
            place="boundary",
            cause=message(text, metres=float(metres)),
            caution=Caution(site={"boundary": None}, sources=traces),
        )
