from typing import Any

from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from approvals.analysis.reassessing import differing, is_reassessing
from approvals.dashboard.lists import FacilityFilter, ImpactForm, impacts
from approvals.dashboard.overview import Overview, overseen_facilities, overview_for
from approvals.dashboard.upkeep import upkeep
from approvals.monitoring.lookups import recent_alarms
from approvals.workflow.filters import EXPIRING, selection
from approvals.workflow.models import UNDER_REVIEW, State, Submission
from portal.accounts.access import is_regulator, require_regulator
from portal.catalogue.models import Municipality, Region, Substance
from portal.plans import access
from portal.plans.mapping import tile_setup
from portal.tables.writing import Value, write_csv
from portal.web.forms import render_form
from portal.web.pages import SignedInRequest, download, page_of

TOP_SUBSTANCES = 8


def dashboard(request: SignedInRequest) -> HttpResponse:
    if request.user.is_superuser and not is_regulator(request.user):
        return upkeep(request)
    overview = overview_for(request.user)
    substances = Substance.objects.in_bulk(overview.tonnes)
    if "export" in request.GET:
        return download(write_csv(_tonnes_table(overview, substances)), "tonnes.csv", "text/csv")
    plans = Submission.objects.filter(access.overseen(request.user, "facility__"))
    in_state = {state: sum(row[state] for row in overview.states.values()) for state in State}
    totals = {code: sum(by_region.values()) for code, by_region in overview.tonnes.items()}
    regions = [Region(region) for region in overview.states]
    context = {
        "overview": overview,
        "alarms": recent_alarms(request.user),
        "queues": [
            (state, in_state[state], plans.filter(stage=state).order_by("stage_since").first())
            for state in UNDER_REVIEW
        ],
        "expiring": plans.filter(selection(EXPIRING)).order_by("valid_until")[:6],
        "states": list(in_state.items()),
        "regions": regions,
        "states_by_region": [
            (region, [(state, overview.states[region][state]) for state in State])
            for region in regions
        ],
        "top_substances": [
            (
                substances.get(code, code),
                code,
                total,
                f"{100 * total / (max(totals.values()) or 1):.1f}",
            )
            for code, total in list(totals.items())[:TOP_SUBSTANCES]
        ],
        "tonnes": [
            (substances.get(code, code), code, [(each, by_region.get(each)) for each in regions])
            for code, by_region in overview.tonnes.items()
        ],
        "map": _map(overview),
        "differing": page_of(request, differing(request.user)),
        "is_reassessing": is_reassessing(),
    }
    return render(request, "dashboard/dashboard.html", context)


def _tonnes_table(overview: Overview, substances: dict[str, Substance]) -> list[list[Value]]:
    header: list[Value] = [_("Code"), _("Substance"), _("Region"), _("t/year")]
    return [header] + [
        [code, getattr(substances.get(code), "local_name", ""), str(Region(region).label), tonnes]
        for code, by_region in overview.tonnes.items()
        for region, tonnes in by_region.items()
    ]


def _map(overview: Overview) -> dict[str, Any]:
    return {
        "tiles": tile_setup(),
        "marks": [mark.model_dump() for mark in overview.marks],
        "towns": [
            {"name": str(each), "at": [each.latitude, each.longitude], "key": each.name}
            for each in Municipality.objects.all()
        ],
    }


def facilities(request: SignedInRequest) -> HttpResponse:
    require_regulator(request.user)
    rows = overseen_facilities(request.user).select_related("operator", "municipality")
    found = FacilityFilter(request.GET, rows.order_by("name", "pk"))
    if "export" in request.GET:
        header = [_("Facility"), _("Operator"), _("Municipality"), _("May emit")]
        table = [
            [
                each.name,
                str(each.operator),
                str(each.municipality),
                _("Yes") if each.covered else _("No"),
            ]
            for each in found.qs.iterator()
        ]
        return download(write_csv([header, *table]), "facilities.csv", "text/csv")
    return render_form(
        request, "dashboard/facilities.html", found.form, page=page_of(request, found.qs)
    )


def catalogue_impact(request: SignedInRequest) -> HttpResponse:
    require_regulator(request.user)
    form = ImpactForm(request.GET or None)
    page = page_of(request, impacts(request.user, **form.cleaned_data)) if form.is_valid() else None
    return render_form(request, "dashboard/impact.html", form, page=page)
