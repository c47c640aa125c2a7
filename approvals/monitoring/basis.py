"""A signed test as the basis of a rate in the facility's next plan."""

import math

from django.db import transaction
from django.utils import translation
from django.utils.translation import gettext, gettext_noop

from approvals.monitoring.models import StackTest
from calculations.messages import refusal
from portal.accounts.models import User
from portal.core.refusals import WrongState
from portal.plans import actions
from portal.plans.content import PlanContent
from portal.plans.content.releases import CalculatedRate, Rate, ReleaseSource, Workings
from portal.plans.inventory import FROM_STACK_TEST, work_out
from portal.plans.models import Plan


def releases_behind(test: StackTest, content: PlanContent) -> list[ReleaseSource]:
    return [each for each in content.releases.sources if each.source == test.source]


@transaction.atomic
def use_as_basis(user: User, test: StackTest, code: str, release: int) -> CalculatedRate:
    """Replace the working copy's rate of one substance at one release source."""
    plan = Plan.objects.get(facility=test.facility_id)
    actions.require_preparer(user, plan)
    content, key = plan.content, (release, code)
    rate = _rate_from(test, content, code, release)
    if not StackTest.objects.standing().filter(pk=test.pk).exists():
        raise WrongState(gettext("This test is not signed, or has been withdrawn."))
    work_out(rate, ())
    typed = tuple(each for each in content.releases.rates if (each.release, each.code) != key)
    others = (each for each in content.workings.rates if (each.release, each.code) != key)
    changed = {
        "releases": content.releases.model_copy(update={"rates": typed}),
        "workings": Workings.model_construct(rates=(*others, rate)),
    }
    versions = {name: actions.version_of(getattr(content, name)) for name in changed}
    actions.save_sections(user, plan, changed, versions)
    return rate


def _rate_from(test: StackTest, content: PlanContent, code: str, number: int) -> CalculatedRate:
    total = next((each for each in test.results.totals if each.code == code), None)
    if total is None or len(code) > 10:
        raise refusal("code", gettext_noop("{code} has no readings."), code=code)
    behind = {each.number: each for each in releases_behind(test, content)}
    if number not in behind:
        cause = gettext_noop("Choose a release source that leads to {source}.")
        raise refusal("release", cause, source=test.source)
    if not (hours_year := behind[number].hours_year):
        raise refusal("release", gettext_noop("First give this source's working time in a year."))
    rates: list[Rate | CalculatedRate] = [*content.releases.rates, *content.workings.rates]
    present = {each.release: each for each in rates if each.code == code and each.release in behind}
    if sharing := present.keys() - {number}:
        cause = gettext_noop("Release source {number} sends this substance up the same stack.")
        raise refusal("release", cause, number=min(sharing))
    devices = (d for d in content.releases.devices if (d.release, d.code) == (number, code))
    passing = math.prod(1 - device.actual_pct / 100 for device in devices)
    with translation.override(content.narrative.language):
        cited = gettext("Stack test {number} of {day}, {laboratory}").format(
            number=test.number, day=test.measured_on, laboratory=test.laboratory
        )
    return CalculatedRate(
        release=number,
        code=code,
        method=FROM_STACK_TEST,
        inputs={
            "measured_g_s": float(f"{total.g_s:.6g}"),
            "efficiency_during_test_pct": round(100 * (1 - passing), 9),
            "load_pct": test.content.load_pct,
            "hours_year": hours_year,
        },
        basis=cited,
        fine=number in present and present[number].fine,
    )
