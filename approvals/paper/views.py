from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from approvals.paper import claims, forms, recording, scans
from approvals.paper.spreadsheet import COLUMNS
from approvals.workflow.kind import PLANS
from portal.accounts.access import require_regulator
from portal.accounts.consent import Consent
from portal.filings.pages import filing_context
from portal.tables import write_csv
from portal.web.action_pages import action_page
from portal.web.forms import posted, refusals_shown_on, render_form
from portal.web.pages import SignedInRequest, download, page_of


def _report(request: SignedInRequest, recorded: recording.Recorded) -> None:
    text = _("New facilities: {plants}. Permits recorded: {permits}. Already on record: {known}.")
    counts = {"plants": recorded.plants, "permits": len(recorded.permits)}
    messages.success(request, text.format(**counts, known=recorded.already_there))
    for warning in recorded.warnings:
        messages.warning(request, warning)


def paper_permits(request: SignedInRequest) -> HttpResponse:
    require_regulator(request.user)
    if "template" in request.GET:
        return download(write_csv([COLUMNS]), "paper-permits.csv", "text/csv")
    if request.method == "POST":
        recording.require_recorder(request.user)
    form = forms.TableForm(posted(request), request.FILES or None)
    if form.is_valid():
        with refusals_shown_on(form):
            file = form.cleaned_data["file"]
            _report(request, recording.record_table(request.user, file, form.consent))
            return redirect("paper-permits")
    return render_form(request, "paper/permits.html", form, columns=COLUMNS)


def new_permit(request: SignedInRequest) -> HttpResponse:
    recording.require_recorder(request.user)
    form = forms.entry_form(request)

    def record() -> object:
        consent, scan = Consent(form.cleaned_data["password"]), form.cleaned_data["scan"]
        recorded = recording.record_one(request.user, form.record, consent, scan)
        _report(request, recorded)
        return recorded.permits[0] if recorded.permits else reverse("paper-permits")

    return action_page(request, form, record, title=_("Enter a plant or a paper permit"))


def scan(request: SignedInRequest, pk: int) -> HttpResponse:
    return scans.scan_file(scans.visible_permit(request.user, pk))


def attach_scan(request: SignedInRequest, pk: int) -> HttpResponse:
    permit = scans.visible_permit(request.user, pk)
    PLANS.require_party(request.user, permit, "attach-scan")
    form = forms.ScanForm(posted(request), request.FILES or None)

    def attach() -> object:
        recording.attach_scan(request.user, permit, form.cleaned_data["scan"], form.consent)
        return permit

    return action_page(request, form, attach, title=_("Attach a scan"), back=permit)


def claim_list(request: SignedInRequest) -> HttpResponse:
    user, form = request.user, forms.SearchForm(request.GET)
    may_claim = claims.claimants_of(user).exists()
    text = form.cleaned_data["q"] if form.is_valid() else ""
    context = {
        "form": form,
        "may_claim": may_claim,
        "page": page_of(request, claims.unclaimed_matching(user, text) if may_claim else []),
        "claims": claims.CLAIMS.visible_to(user)[:50],
    }
    return render(request, "paper/claims.html", context)


def new_claim(request: SignedInRequest) -> HttpResponse:
    claims.require_claimant(request.user)
    chosen = forms.ClaimForm(request.user, request.GET)
    chosen.is_valid()
    if (facility := chosen.cleaned_data.get("facility")) is None and request.method != "POST":
        return redirect("claims")
    form = forms.ClaimForm(request.user, posted(request), initial={"facility": facility})

    def submit() -> object:
        given = {name: value for name, value in form.cleaned_data.items() if name != "password"}
        return claims.claim_facility(request.user, consent=form.consent, **given)

    intro = facility and f"{facility}, {facility.municipality} · {facility.operator}"
    return action_page(request, form, submit, title=_("Claim the facility"), intro=intro)


def claim_page(request: SignedInRequest, pk: int) -> HttpResponse:
    claim = get_object_or_404(claims.CLAIMS.visible_to(request.user), pk=pk)
    return render(request, "paper/claim.html", filing_context(request.user, claims.CLAIMS, claim))
