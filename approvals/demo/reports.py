"""Three fictional years of annual reports, made through the real actions."""

import random
from datetime import datetime

from django.utils import timezone

from approvals.reports import actions
from approvals.reports.activity import Planned
from approvals.reports.content import Entries, Typed
from approvals.reports.deadlines import last_ended_year
from approvals.reports.kind import REPORTS
from approvals.reports.oversight import known_to_have_worked
from approvals.reports.permitted import Permitted
from approvals.reports.tasks import remind_of_annual_reports
from portal.accounts.models import User
from portal.core import clock
from portal.plans.models import Facility

# What happened to last year's report where it was not simply approved.
_LAST_YEAR = {
    "Kutaisi heating plant": "",
    "Senaki stone works": "",
    "Ozurgeti food plant": "submit return",
    "Batumi paint shop": "submit",
    "Kaspi stone works": "submit",
    "Rustavi stone works": "submit approve submit approve",
}
_BUSIER_THAN_PLANNED = "Gardabani heating plant"
_WITH_NO_PLAN = "Chiatura stone works"
_REASON = "The hours of the smokehouse do not agree with its log. Check them and submit again."


def add_reports(cast: dict[str, User]) -> None:
    chance, last = random.Random(413), last_ended_year()
    for year in range(last - 2, last + 1):
        worked = Facility.objects.filter(known_to_have_worked(year))
        for facility in (worked | Facility.objects.filter(name=_WITH_NO_PLAN)).order_by("pk"):
            story = _LAST_YEAR.get(facility.name) if year == last else None
            _tell(cast, facility, year, "submit approve" if story is None else story, chance)
    with clock.set_to(_on(last + 1, 2, 1)):
        remind_of_annual_reports()


def _on(year: int, month: int, day: int) -> datetime:
    return min(timezone.now(), datetime(year, month, day, 12, tzinfo=clock.TBILISI))


def _tell(
    cast: dict[str, User], facility: Facility, year: int, story: str, chance: random.Random
) -> None:
    owner = User.objects.get(memberships__organisation=facility.operator_id)
    is_busier = facility.name == _BUSIER_THAN_PLANNED and year == last_ended_year()
    authority = cast.get(facility.municipality.republic, cast["ministry"])
    for place, action in enumerate(story.split()):
        with clock.set_to(_on(year + 1, 2 + place, chance.randint(1, 14))):
            if action == "submit":
                report = actions.start(owner, facility, year)
                load = 1.15 if is_busier else chance.uniform(0.6, 0.95)
                actions.amend_entries(owner, report, _entries(facility, year, load))
            actor = owner if action == "submit" else authority
            report = REPORTS.carry_out(actor, report, action, reason=_REASON * (action == "return"))


def _entries(facility: Facility, year: int, load: float) -> Entries:
    planned = Planned(Permitted(facility.pk, year)).entries
    if not planned.hours:
        basis = "Estimated from the output (fictional record)"
        return Entries(amounts=(Typed(code="2908", t_year=round(9 * load, 2), basis=basis),))
    tables = planned.model_dump()
    for row in (*tables["hours"], *tables["fuels"], *tables["output"]):
        for name in row.keys() & {"hours", "material_t", "amount"}:
            factor = min(load, 0.98) if name == "hours" else load
            row[name] = row[name] and float(f"{row[name] * factor:.3g}")
    return Entries.model_validate(tables)
