"""Between a source table (Annex 5) and a plan."""

import math
from collections import Counter
from itertools import count
from typing import Any

from django.utils.translation import gettext, gettext_noop

from calculations.messages import InputError, Problem, message
from calculations.records import parse
from portal.plans.content import PlanContent
from portal.plans.content.layout import EmissionSource
from portal.plans.content.releases import FIRST_FUGITIVE_NUMBER, Releases, Workings
from portal.plans.draft import Draft
from portal.plans.import_placing import placed_in
from portal.plans.inventory import T_PER_G_S_HOUR, emitted_by_source
from portal.plans.siting import site_source
from portal.tables.sources import SourceTable, template_rows
from portal.tables.writing import Value

HOURS_IN_A_YEAR = 8784


def with_sources(
    plan: PlanContent, table: SourceTable, file_name: str, replace: bool
) -> PlanContent:
    """Each source comes with one release source that gives off what the table says it emits."""
    # A table has no column for it, and the stack is as unbuilt as it was.
    today_m = {(each.number, each.height_m): each.height_today_m for each in plan.layout.sources}
    if replace:
        emptied = {"layout": plan.layout.model_copy(update={"sources": ()})}
        plan = plan.model_copy(update=emptied | {"releases": Releases(), "workings": Workings()})
    refuse_clashes(plan, table)
    plan, sources = placed_in(plan, table)
    data = plan.model_dump(mode="json")
    taken = {release.number for release in plan.releases.sources}
    basis = gettext("Imported from {file}").format(file=" ".join(file_name.split())[:200])
    free = {
        is_fugitive: (
            n for n in count(FIRST_FUGITIVE_NUMBER if is_fugitive else 1) if n not in taken
        )
        for is_fugitive in (False, True)
    }
    for given in sources:
        source = _emission_source(given, table)
        source["height_today_m"] = today_m.get((source["number"], source["height_m"]))
        data["layout"]["sources"].append(source)
        name = (source["name"] or given["id"])[:200]
        for emissions in _with_each_code_once(given["emissions"]):
            number = next(free[EmissionSource.model_construct(**source).is_fugitive])
            taken.add(number)
            data["releases"]["sources"].append(
                {"number": number, "name": name, "source": given["id"]}
                | _working_time(plan, emissions)
            )
            data["releases"]["rates"] += [
                {"release": number, "basis": basis, "fine": each.get("settling") == 1}
                | {key: each.get(key) for key in ("code", "g_s", "t_year")}
                for each in emissions
            ]
    return parse(PlanContent, data)


def clashes(plan: PlanContent, table: SourceTable) -> list[str]:
    """The numbers of the table's sources that the plan already has."""
    present = {source.number for source in plan.layout.sources}
    return [each["id"] for each in table.sources if each["id"] in present]


def _with_each_code_once(emissions: list[dict[str, Any]]) -> list[list[dict[str, Any]]]:
    """Fume and coarse dust of one code need a release source each."""
    groups: list[list[dict[str, Any]]] = [[]]
    seen: Counter[str] = Counter()
    for each in emissions:
        if seen[each["code"]] == len(groups):
            groups.append([])
        groups[seen[each["code"]]].append(each)
        seen[each["code"]] += 1
    return groups


def refuse_clashes(plan: PlanContent, table: SourceTable) -> None:
    text = gettext_noop("The plan already has source {id}. Renumber it, or choose to replace.")
    if numbers := clashes(plan, table):
        raise InputError(Problem("", message(text, id=number)) for number in numbers[:20])


def _emission_source(given: dict[str, Any], table: SourceTable) -> dict[str, Any]:
    number = given["id"]
    source = {name: value for name, value in given.items() if name not in ("id", "emissions")}
    source.setdefault("flow_m3s", table.stated_flows_m3s.get(number))
    return source | {"number": number, "name": table.names.get(number, "")}


def _working_time(plan: PlanContent, emissions: list[dict[str, Any]]) -> dict[str, float | None]:
    """The hours that the table's own figures imply, and else the enterprise's."""
    days, hours_day = plan.enterprise.working_days, plan.enterprise.working_hours
    implied = [
        each["t_year"] / each["g_s"] / T_PER_G_S_HOUR
        for each in emissions
        if each["g_s"] > 1e-30 and each.get("t_year")
    ]
    hours_year = days * hours_day if days and hours_day else None
    if implied:
        hours_year = min(max(1, math.ceil(round(max(implied), 3))), HOURS_IN_A_YEAR)
    if hours_day and hours_year and hours_year > 366 * hours_day:
        hours_day = None
    return {"hours_day": hours_day, "hours_year": hours_year}


def source_rows(draft: Draft) -> list[list[Value]]:
    """The plan's sources and what they emit, as the import template."""
    emitted, sources = emitted_by_source(draft.inventory.streams), draft.content.layout.sources
    return template_rows(
        [site_source(source, emitted.get(source.number, [])) for source in sources],
        {source.number: source.name for source in sources},
        {source.number: source.flow_m3s for source in sources if source.flow_m3s},
    )
