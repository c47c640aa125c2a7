"""The pages of those who file a report, and of those who decide on it."""

from typing import Any

from django import forms
from django.core.exceptions import NON_FIELD_ERRORS
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from approvals.monitoring.lookups import known_facility
from approvals.reports import actions, oversight
from approvals.reports.content import YEARLY_UNITS, Entries
from approvals.reports.deadlines import EARLIEST_YEAR, filing_deadline, last_ended_year
from approvals.reports.drawing_up import account_of
from approvals.reports.judging import Judgement
from approvals.reports.kind import REPORTS, SUBMIT_GUARDS
from approvals.reports.models import STANDING, UNDER_REVIEW, Report, State
from approvals.reports.rendering import named, named_findings
from portal.accounts.access import require_regulator
from portal.catalogue.naming import SubstanceNames
from portal.core.clock import today
from portal.core.translating import translated
from portal.filings.pages import filing_context
from portal.plans import access
from portal.plans.actions import version_of
from portal.plans.reading import readable
from portal.tables.writing import write_workbook
from portal.web.commas import warn_of_commas
from portal.web.forms import posted, refusals_shown_on, render_form
from portal.web.pages import XLSX, SignedInRequest, download, page_of
from portal.web.record_fields import label_of, row_type
from portal.web.table_upload import form_with_uploads, uploads_for

_MOST_ON_DASHBOARD = 5


class YearForm(forms.Form):
    year = forms.IntegerField(
        label=_("Year"), min_value=EARLIEST_YEAR, max_value=9000, initial=last_ended_year
    )


def _visible(request: SignedInRequest, pk: int) -> Report:
    return get_object_or_404(actions.reports_of(request.user), pk=pk)


def facility_page(request: SignedInRequest, pk: int) -> HttpResponse:
    user, facility = request.user, known_facility(request.user, pk)
    form, year = YearForm(posted(request)), last_ended_year()
    if form.is_bound:
        actions.require_preparer(user, facility)
    if form.is_valid():
        with refusals_shown_on(form):
            return redirect("report-edit", actions.start(user, facility, **form.cleaned_data).pk)
    reports = actions.reports_of(user).filter(facility=facility)
    context = {
        "facility": facility,
        "reports": reports.defer("account_json", "entries_json"),
        "may_prepare": access.may_prepare(user, facility),
        "year": year,
        "file_by": filing_deadline(year),
        "is_owed": not reports.filter(year=year, state__in=STANDING).exists(),
        "is_late": today() > filing_deadline(year),
    }
    return render_form(request, "reports/facility.html", form, **context)


def report_page(request: SignedInRequest, pk: int) -> HttpResponse:
    user, report = request.user, _visible(request, pk)
    account, may_prepare = account_of(report), access.may_prepare(user, report.facility)
    page = page_of(request, account.amounts)
    obstacles = (guard(report) for guard in SUBMIT_GUARDS if report.is_draft)
    versions = actions.reports_of(user) & report.versions
    context = {
        "report": report,
        "account": account,
        "totals": named(account.totals),
        "findings": named_findings(account),
        "page": page,
        "amounts": named(list(page)),
        "record": readable(account.entries.model_copy(update={"amounts": ()})),
        "may_prepare": may_prepare,
        "may_correct": may_prepare and report.state in (State.APPROVED, State.RETURNED),
        "obstacle": next(filter(None, obstacles), None),
        "verdict": report.present_verdict or account.verdict,
        "is_outdated": report.is_outdated,
        "versions": versions.exclude(pk=pk).defer("account_json", "entries_json"),
    }
    return render(request, "reports/report.html", context | filing_context(user, REPORTS, report))


def edit(request: SignedInRequest, pk: int) -> HttpResponse:
    report = actions.require_draft(request.user, _visible(request, pk))
    judgement = Judgement(report.facility_id, report.year, report.entries)
    tables = _to_fill(judgement)
    if "export" in request.GET:
        return _as_workbook(report, tables, request.GET["export"] or "hours")
    suggestions = {
        "code": SubstanceNames(),
        "source": {source: "" for source, _code in judgement.permitted.by_source},
    }
    # With no filed plan there is no release source that could have hours.
    without = () if tables["hours"] or report.entries.hours else ("hours",)
    uploads = [each for each in uploads_for(Entries) if each.name[:-5] not in without]
    form = form_with_uploads(
        request, Entries, uploads, stored=tables, suggestions=suggestions, without=without
    )
    if form.is_valid():
        with refusals_shown_on(form):
            seen = request.POST.get("version", "")
            actions.replace_entries(request.user, report, form.record, seen)
            warn_of_commas(request, form)
            return redirect(report)
    # Only a person who has been told of a colleague's save may save over it.
    is_told = not form.is_bound or form.has_error(NON_FIELD_ERRORS, "409")
    version = version_of(report.entries) if is_told else request.POST.get("version", "")
    context = {"report": report, "version": version}
    return render_form(request, "reports/edit.html", form, **context)


def _to_fill(judgement: Judgement) -> dict[str, Any]:
    """The entries, with an empty row for each figure that has to be typed."""
    tables, typed = judgement.entries.model_dump(), {row.key for row in judgement.entries.amounts}
    missing = (e for e in judgement.account.amounts if e.t_year is None and e.key not in typed)
    tables["amounts"] += tuple({"source": each.source, "code": each.code} for each in missing)
    return tables


def _as_workbook(report: Report, tables: dict[str, Any], name: str) -> HttpResponse:
    if name not in tables or not (row := row_type(field := Entries.model_fields[name])):
        raise Http404
    header = [label_of(column) for column in row.model_fields.values()]
    units = {unit: translated(label) for unit, label in YEARLY_UNITS.items()}
    worded = (each | {"unit": units.get(each.get("unit"))} for each in tables[name])
    rows = ([each.get(column) for column in row.model_fields] for each in worded)
    content = write_workbook({label_of(field): [header, *rows]})
    return download(content, f"{report.number}-{name}.xlsx", XLSX)


@require_POST
def discard(request: SignedInRequest, pk: int) -> HttpResponse:
    report = _visible(request, pk)
    actions.discard(request.user, report)
    return redirect("facility-reports", report.facility_id)


class OverviewForm(YearForm):
    show = forms.ChoiceField(
        label=_("List"),
        choices=[
            ("owing", _("Have not reported")),
            ("exceeding", _("Emitted more than was permitted")),
            ("outdated", _("Need a correction")),
            ("waiting", _("Await a decision")),
            ("approved", _("Approved")),
        ],
    )


def overview(request: SignedInRequest) -> HttpResponse:
    """The dashboard fetches its panel from here, so that counting does not hold it up."""
    require_regulator(user := request.user)
    defaults: dict[str, Any] = {"year": last_ended_year(), "show": "owing"}
    form = OverviewForm(defaults | request.GET.dict())
    chosen = form.cleaned_data if form.is_valid() else defaults
    year = chosen["year"]
    reports = Report.objects.filter(access.overseen(user), year=year).select_related("municipality")
    reports = reports.defer("account_json", "entries_json").order_by("pk")
    lists = {
        "owing": oversight.owing(user, year),
        "exceeding": oversight.exceeding(reports),
        "outdated": oversight.outdated(reports),
        "waiting": reports.filter(state__in=UNDER_REVIEW),
        "approved": reports.filter(state=State.APPROVED),
    }
    context = {"standing": oversight.standing_for(user, year), "show": chosen["show"]}
    if "brief" in request.GET:
        first = {name: lists[name][:_MOST_ON_DASHBOARD] for name in ("owing", "exceeding")}
        return render(request, "reports/brief.html", context | first)
    page = page_of(request, lists[chosen["show"]])
    return render_form(request, "reports/overview.html", form, page=page, **context)
