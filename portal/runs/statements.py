"""What the verdict alone would hide, in the same words on every page and in the PDF."""

from collections.abc import Iterable

from django.utils.formats import date_format
from django.utils.translation import gettext as _

from calculations.dispersion.notices import about_doubt
from calculations.dispersion.result import DoubtResult, Result
from portal.catalogue.extract import Extract
from portal.core.figures import EMPTY, figure, share
from portal.core.translating import translated
from portal.plans.checks.trapping import PROMISED_DEVICES
from portal.plans.limits import TemporaryRate
from portal.plans.naming import PlanNames


def deciding_doubts(result: Result, names: PlanNames) -> list[tuple[DoubtResult, str]]:
    """Those with whose cautious value a limit is exceeded. Promised devices are stated apart."""
    return [
        (doubt, translated(names.in_message(about_doubt(doubt))))
        for doubt in result.doubts
        if doubt.complies is False and doubt.name != PROMISED_DEVICES
    ]


def excess_statements(result: Result, catalogue: Extract) -> list[str]:
    return [*far_place_statements(result, catalogue), *ground_statements(result, catalogue)]


def far_place_statements(result: Result, catalogue: Extract) -> list[str]:
    text = _(
        "At “{place}”, {metres} m from the boundary, {substance} reaches {share} of its TLVC, "
        "against a limit of {limit}."
    )
    return [
        text.format(
            place=each.id,
            metres=round(each.distance_m),
            substance=PlanNames(catalogue).substance(each.code),
            share=share(each.share, result.limit),
            limit=figure(result.limit),
        )
        for each in result.far_places_over
    ]


def ground_statements(result: Result, catalogue: Extract) -> list[str]:
    text = _(
        "{substance} is over its limit outside the site's boundary, on {area} m² and up to "
        "{metres} m from it. There it reaches {share} of its TLVC, against a limit of {limit}."
    )
    return [
        text.format(
            substance=f"{each.code} {catalogue.name_of(each.code)}",
            area=figure(float(f"{each.area_m2:.3g}")),
            metres=round(each.reach_m),
            share=share(each.share, result.limit),
            limit=figure(result.limit),
        )
        for each in sorted(result.excess, key=lambda each: -each.share)
    ]


def temporary_statements(
    rates: Iterable[TemporaryRate], result: Result | None, catalogue: Extract
) -> list[str]:
    text = _(
        "Until {day}, when {devices} must work, source {source} emits {g_s} g/s of {substance}. "
        "That rate is temporary, and exceeds its limit."
    )
    statements = [
        text.format(
            day=date_format(each.until) if each.until else EMPTY,
            devices=", ".join(each.devices),
            source=each.source,
            g_s=figure(each.g_s),
            substance=f"{each.code} {catalogue.name_of(each.code)}",
        )
        for each in rates
    ]
    for trial in result.doubts if result and statements else ():
        if trial.name == PROMISED_DEVICES and trial.code and trial.limit:
            text = _(
                "Without the promised devices the highest share of TLVC is {share}, against a "
                "limit of {limit}: {substance}."
            )
            statements.append(
                text.format(
                    share=share(trial.share, trial.limit),
                    limit=figure(trial.limit),
                    substance=catalogue.name_of(trial.code),
                )
            )
    return statements
