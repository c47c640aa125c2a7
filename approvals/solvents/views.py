from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _

from approvals.solvents import actions
from approvals.solvents.content import SolventRecords, Terms
from approvals.solvents.kind import SOLVENT_REPORTS, TITLE
from approvals.solvents.models import Schedule
from portal.accounts.consent import Consent
from portal.plans import access
from portal.plans.reading import readable
from portal.web.action_pages import action_page
from portal.web.commas import warn_of_commas
from portal.web.forms import ConsentForm, posted, refusals_shown_on, render_form
from portal.web.pages import SignedInRequest, download
from portal.web.record_forms import RecordForm
from portal.web.table_upload import form_with_uploads, uploads_for


def facility_page(request: SignedInRequest, pk: int) -> HttpResponse:
    user, facility = request.user, actions.known_facility(request.user, pk)
    schedule = Schedule.objects.filter(facility=facility).first()
    if request.method == "POST":
        actions.require_scheduler(user, facility)
    if "end" in request.POST:
        actions.end_schedule(user, facility)
        return redirect("solvents", pk)
    form = RecordForm(Terms, posted(request), stored=dict(schedule.terms) if schedule else None)
    if form.is_valid():
        with refusals_shown_on(form):
            actions.set_schedule(user, facility, form.record)
            warn_of_commas(request, form)
            return redirect("solvents", pk)
    context = {
        "facility": facility,
        "schedule": schedule,
        "record": schedule and readable(schedule.terms),
        "reports": facility.solvent_reports.defer("records_json")[:100],
        "may_schedule": actions.may_schedule(user, facility),
        "may_file": access.operator_signatory(user, facility),
    }
    return render_form(request, "solvents/facility.html", form, **context)


def new_report(request: SignedInRequest, pk: int) -> HttpResponse:
    user, facility = request.user, actions.known_facility(request.user, pk)
    actions.require_filer(user, facility)
    stored = {"first_day": request.GET.get("first_day")}
    form = form_with_uploads(request, SolventRecords, uploads_for(SolventRecords), stored=stored)
    form.fields.update(ConsentForm().fields)

    def file() -> object:
        consent = Consent(form.cleaned_data["password"])
        return actions.file_report(user, facility, form.record, consent)

    return action_page(request, form, file, title=TITLE, button=_("Sign and submit"))


def records(request: SignedInRequest, pk: int) -> HttpResponse:
    report = get_object_or_404(SOLVENT_REPORTS.visible_to(request.user), pk=pk)
    return download(report.records_json, f"VOC-{report.pk:05}.json", "application/json")
