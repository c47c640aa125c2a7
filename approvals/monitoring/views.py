from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from approvals.monitoring import actions, commissions, forms, lookups, tables
from approvals.monitoring.basis import use_as_basis
from approvals.monitoring.content import StackTestContent
from approvals.monitoring.judging import Judgement
from approvals.monitoring.kind import STACK_TESTS
from approvals.monitoring.models import StackTest
from approvals.monitoring.plot import Plot
from approvals.monitoring.series import series_of
from approvals.monitoring.spreadsheet import empty_workbook
from portal.accounts.access import seat_in
from portal.accounts.models import Role
from portal.documents.prepared import paper_for_page
from portal.filings.pages import filing_context
from portal.plans import access
from portal.plans.actions import require_preparer, version_of
from portal.plans.models import Facility
from portal.web.action_pages import action_page
from portal.web.commas import warn_of_commas
from portal.web.forms import posted, refusals_shown_on, render_form
from portal.web.pages import XLSX, SignedInRequest, download, page_of


def stack_tests(request: SignedInRequest) -> HttpResponse:
    found = lookups.StackTestFilter(request.GET, lookups.stack_tests_of(request.user).for_lists())
    open_to = access.laboratory_commissions(request.user).select_related("facility", "given_by")
    return render_form(
        request,
        "monitoring/stack_tests.html",
        found.form,
        page=page_of(request, found.qs.defer("content_json")),
        commissions=open_to.order_by("facility__name", "pk"),
    )


def start(request: SignedInRequest, commission_pk: int) -> HttpResponse:
    given = get_object_or_404(access.laboratory_commissions(request.user), pk=commission_pk)
    actions.require_preparer(request.user, given.organisation_id)
    # A laboratory takes the same instruments from one stack to the next.
    latest = StackTest.objects.filter(laboratory=given.organisation_id).order_by("pk").last()
    stored = latest.content.model_dump(include={"instruments"}) if latest else {}
    return _protocol_page(
        request, given.facility, stored, lambda content: actions.start(request.user, given, content)
    )


def revise(request: SignedInRequest, pk: int) -> HttpResponse:
    test = lookups.visible_test(request.user, pk)
    actions.require_preparer(request.user, test.laboratory_id)
    version = request.POST.get("version", "") if request.POST else version_of(test.content)
    return _protocol_page(
        request,
        test.facility,
        test.content.model_dump(),
        lambda content: actions.revise(request.user, test, content, version),
        test=test,
        version=version,
    )


def _protocol_page(
    request: SignedInRequest,
    facility: Facility,
    stored: dict[str, Any],
    save: Callable[[StackTestContent], StackTest],
    **context: Any,
) -> HttpResponse:
    form = forms.protocol_form(request, facility, stored)
    if form.is_valid():
        with refusals_shown_on(form):
            test = save(form.record)
            warn_of_commas(request, form)
            return redirect(test)
    return render_form(request, "monitoring/edit.html", form, facility=facility, **context)


def readings_template(request: SignedInRequest) -> HttpResponse:
    return download(empty_workbook(), "readings.xlsx", XLSX)


def stack_test(request: SignedInRequest, pk: int) -> HttpResponse:
    """Also where a draft is signed, so that the signatory has all of it in view."""
    user, test = request.user, lookups.visible_test(request.user, pk)
    form = forms.SignForm(posted(request), initial={"version": version_of(test.content)})
    if form.is_bound:
        STACK_TESTS.require_party(user, test, "sign")
    if form.is_valid():
        with refusals_shown_on(form):
            version = form.cleaned_data["version"]
            return redirect(STACK_TESTS.decide(user, test, "sign", form.consent, version=version))
    judgement = Judgement(test)
    compared = list(test.comparisons.all()) if test.signed_at else judgement.comparisons
    return render_form(
        request,
        "monitoring/stack_test.html",
        form,
        test=test,
        judgement=judgement,
        findings=[f for f in judgement.findings if not test.signed_at or f.severity == "warning"],
        submission=test.submission if test.signed_at else judgement.submission,
        comparisons=[(judgement.catalogue.name_of(each.code), each) for each in compared],
        results=tables.results_table(test),
        notes=tables.results_notes(test),
        record=tables.as_measured(test.content),
        may_edit=seat_in(user, test.laboratory_id, Role.PREPARE, Role.SIGN),
        may_sign=seat_in(user, test.laboratory_id, Role.SIGN),
        may_use=access.may_prepare(user, test.facility),
        knows_facility=Facility.objects.filter(access.known_to(user), pk=test.facility_id).exists(),
        **filing_context(user, STACK_TESTS, test),
    )


@require_POST
def discard(request: SignedInRequest, pk: int) -> HttpResponse:
    actions.discard(request.user, lookups.visible_test(request.user, pk))
    return redirect("stack-tests")


def protocol(request: SignedInRequest, pk: int, kind: str) -> HttpResponse:
    return paper_for_page(request, *lookups.protocol_of(request.user, pk, kind))


def as_basis(request: SignedInRequest, pk: int) -> HttpResponse:
    test = lookups.visible_test(request.user, pk)
    require_preparer(request.user, test.facility.plan)
    form = forms.BasisForm(test, posted(request))

    def act() -> str:
        use_as_basis(request.user, test, **form.cleaned_data)
        messages.success(request, _("Saved."))
        return reverse("plan-workings", args=[test.facility.plan.pk])

    intro = _("This replaces the rate in the working copy. The plan in force does not change.")
    return action_page(request, form, act, title=_("Use as a rate"), intro=intro, back=test)


def facility_page(request: SignedInRequest, pk: int) -> HttpResponse:
    user, facility = request.user, lookups.known_facility(request.user, pk)
    form = forms.ControlForm(posted(request))
    if form.is_bound:
        commissions.require_controller(user, facility)
    if form.is_valid():
        commissions.commission_control(user, facility, **form.cleaned_data)
        return redirect("monitoring", pk)
    return render_form(
        request,
        "monitoring/facility.html",
        form,
        facility=facility,
        plots=[Plot(series) for series in series_of(facility)],
        page=page_of(request, lookups.stack_tests_of(user).filter(facility=facility).for_lists()),
        commissions=commissions.laboratories_at(facility),
        controller=commissions.controller(user, facility),
        may_commission=access.may_commission(user, facility),
        plan=access.plans_of(user).filter(facility=facility).defer("data").first(),
    )


@require_POST
def end_control(request: SignedInRequest, pk: int, commission_pk: int) -> HttpResponse:
    current = commissions.laboratories_at(lookups.known_facility(request.user, pk))
    commissions.end_control(request.user, get_object_or_404(current, pk=commission_pk))
    return redirect("monitoring", pk)
