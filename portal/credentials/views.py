from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.db.models import Case, When
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from portal.accounts.access import organisations_of, signs_for_ministry
from portal.accounts.models import Organisation, Role, User
from portal.core.clock import today
from portal.credentials import access, applying, forms, keeping, rules
from portal.credentials.kinds import APPLICATIONS
from portal.credentials.lookups import credential_numbered, visible_application
from portal.credentials.models import Application, Credential, Designation, Kind, Purpose, Step
from portal.credentials.papers import paper_file
from portal.filings.pages import filing_context
from portal.web.action_pages import action_page
from portal.web.forms import posted, render_form
from portal.web.pages import SignedInRequest, page_of

# What each later application asks for, and what its page says first.
_ASKED: dict[str, tuple[tuple[str, ...], Any]] = {
    Purpose.RENEW: (
        ("statement", "excuse_ended_on"),
        gettext_lazy("Apply in the last six months, with the certificate of a new test."),
    ),
    Purpose.REISSUE: (
        ("statement",),
        gettext_lazy("Say how the credential was lost or damaged. Its number and term stay."),
    ),
    Purpose.AMEND: (
        ("name", "statement"),
        gettext_lazy("Attach a document that shows the new name. The number and term stay."),
    ),
}


@login_not_required
def register(request: HttpRequest) -> HttpResponse:
    form = forms.LookUpForm(request.GET if "number" in request.GET else None)
    context: dict[str, Any] = {
        "keeper": access.register_keeper(),
        "designation": Designation.objects.current().first(),
    }
    if form.is_valid():
        context["day"] = day = form.cleaned_data["on"] or today()
        if found := Credential.objects.numbered(form.cleaned_data["number"]):
            context |= {"found": found, "status": found.status_on(day)}
    if isinstance(user := request.user, User):
        pending_first = Case(When(state=Application.State.PENDING, then=0), default=1)
        context |= {
            "page": page_of(request, access.credentials_of(user).prefetch_related("applications")),
            "applications": access.applications_of(user).order_by(pending_first, "-pk")[:10],
            "laboratories": access.laboratories_to_apply_for(user),
            "may_designate": signs_for_ministry(user),
        }
    return render_form(request, "credentials/register.html", form, **context)


@login_not_required
def credential(request: HttpRequest, number: str) -> HttpResponse:
    found = credential_numbered(number)
    context: dict[str, Any] = {"credential": found, "status": found.status}
    if isinstance(user := request.user, User):
        context |= {
            "applications": access.applications_of(user).filter(credential=found),
            "is_holder": access.acts_for_holder(user, found),
            "may_cancel": signs_for_ministry(user),
        }
    return render(request, "credentials/credential.html", context)


def apply(request: SignedInRequest, laboratory_pk: int | None = None) -> HttpResponse:
    user, laboratory = request.user, None
    asked, kind = ("name", "born_on", "penalty_ends_on"), Kind.JUDGE
    intro = _("Attach proof of identity and age, and the certificates of any tests already passed.")
    if laboratory_pk is not None:
        own = organisations_of(user).filter(kind=Organisation.Kind.LABORATORY)
        laboratory = get_object_or_404(own, pk=laboratory_pk)
        applying.require_holder(user, Application(laboratory=laboratory))
        kind = Kind.LABORATORY
        intro = _("Attach the laboratory's registration, and the evidence of its competence.")
    form = forms.ApplicationForm(
        tuple(name for name in asked if not (laboratory and name == "born_on")),
        posted(request),
        request.FILES or None,
        initial={"name": str(laboratory or user)},
    )
    return action_page(
        request,
        form,
        lambda: applying.apply_for_issue(user, laboratory=laboratory, **form.cleaned_data),
        title=kind.label,
        intro=intro,
        button=_("Send the application"),
    )


def apply_about(request: SignedInRequest, number: str, purpose: str) -> HttpResponse:
    found = credential_numbered(number)
    applying.require_holder(request.user, found)
    asked, intro = _ASKED[purpose]
    form = forms.ApplicationForm(
        asked, posted(request), request.FILES or None, initial={"name": found.name}
    )
    return action_page(
        request,
        form,
        lambda: applying.apply_about(request.user, found, purpose, **form.cleaned_data),
        title=Purpose(purpose).label,
        intro=intro,
        button=_("Send the application"),
        back=found,
    )


def designate(request: SignedInRequest) -> HttpResponse:
    keeping.require_ministry(request.user)
    current = Designation.objects.current().values("organisation", "last_day").first()
    form = forms.DesignationForm(posted(request), initial=dict(current or {}))

    def act() -> str:
        chosen = form.cleaned_data
        keeping.designate(request.user, form.consent, chosen["organisation"], chosen["last_day"])
        return "credentials"

    intro = _("The keeper decides applications in the ministry's place. Only the ministry cancels.")
    return action_page(request, form, act, title=_("Designate a keeper"), intro=intro)


def applications(request: SignedInRequest) -> HttpResponse:
    page = page_of(request, access.applications_of(request.user))
    return render(request, "credentials/applications.html", {"page": page})


def application(request: SignedInRequest, pk: int) -> HttpResponse:
    user, found = request.user, visible_application(request.user, pk)
    context = {
        "application": found,
        "steps": rules.steps_of(found),
        "lacking": rules.steps_lacking(found),
        "entries": found.entries.select_related("recorded_by"),
        "is_holder": access.acts_for_holder(user, found),
        "may_record": access.keeper_seat(user, found, Role.REVIEW, Role.SIGN),
        **filing_context(user, APPLICATIONS, found),
    }
    return render(request, "credentials/application.html", context)


def attach(request: SignedInRequest, pk: int) -> HttpResponse:
    found = visible_application(request.user, pk)
    applying.require_holder(request.user, found)
    form = forms.DocumentsForm(posted(request), request.FILES or None)

    def act() -> Application:
        applying.attach(request.user, found, **form.cleaned_data)
        return found

    return action_page(request, form, act, title=_("Add documents"), back=found)


def record(request: SignedInRequest, pk: int, step: str) -> HttpResponse:
    found = visible_application(request.user, pk)
    if step not in rules.steps_of(found):
        raise Http404
    keeping.require_keeper(request.user, found, Role.REVIEW, Role.SIGN)
    form = forms.EntryForm(step, posted(request), initial={"day": today()})
    return action_page(
        request,
        form,
        lambda: keeping.record(request.user, found, step=step, **form.cleaned_data).application,
        title=Step(step).label,
        button=_("Save"),
        back=found,
    )


def paper(request: SignedInRequest, pk: int, paper_pk: int) -> HttpResponse:
    return paper_file(get_object_or_404(visible_application(request.user, pk).papers, pk=paper_pk))
