from allauth.account.decorators import reauthentication_required
from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views import i18n
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from portal.accounts import access, actions, forms
from portal.accounts.models import Organisation, Role, User
from portal.accounts.tokens import issue_token
from portal.web.forms import posted, refusals_shown_on, render_form
from portal.web.pages import SignedInRequest, page_of


@login_not_required
@require_POST
def set_language(request: HttpRequest) -> HttpResponse:
    """Also remembers the choice, as the language of the person's mail."""
    chosen = request.POST.get("language", "")
    if request.user.is_authenticated and chosen in dict(settings.LANGUAGES):
        User.objects.filter(pk=request.user.pk).update(language=chosen)
    return i18n.set_language(request)


@never_cache
@reauthentication_required(allow_get=True, enabled=lambda _: settings.SECOND_FACTOR_REQUIRED)
def account(request: SignedInRequest) -> HttpResponse:
    form, secret = forms.TokenForm(posted(request)), ""
    if form.is_valid():
        secret, form = issue_token(request.user, form.cleaned_data["name"]), forms.TokenForm()
    invitations = actions.invitations_to(request.user)
    return render_form(
        request, "accounts/account.html", form, secret=secret, invitations=invitations
    )


@require_POST
def revoke_token(request: SignedInRequest, pk: int) -> HttpResponse:
    get_object_or_404(request.user.tokens, pk=pk).delete()
    return redirect("account")


def register_organisation(request: SignedInRequest) -> HttpResponse:
    form = forms.RegistrationForm(posted(request), initial={"kind": Organisation.Kind.OPERATOR})
    if form.is_valid():
        with refusals_shown_on(form):
            actions.register_organisation(request.user, **form.cleaned_data)
            return redirect("home")
    title = _("Register an organisation")
    return render_form(request, "forms/page.html", form, title=title, button=title)


def _own(request: SignedInRequest, pk: int) -> Organisation:
    return get_object_or_404(access.organisations_of(request.user), pk=pk)


def _administered(request: SignedInRequest, pk: int) -> Organisation:
    organisation = _own(request, pk)
    actions.require_administrator(request.user, organisation)
    return organisation


def organisation_page(request: SignedInRequest, pk: int) -> HttpResponse:
    organisation = _own(request, pk)
    context = {
        "organisation": organisation,
        "members": organisation.memberships.select_related("user").order_by("pk"),
        "may_administer": access.seat_in(request.user, pk, Role.ADMINISTER),
    }
    return render(request, "accounts/organisation.html", context)


def amend_organisation(request: SignedInRequest, pk: int) -> HttpResponse:
    organisation = _administered(request, pk)
    form = forms.OrganisationForm(posted(request), instance=_own(request, pk))
    if form.is_valid():
        with refusals_shown_on(form):
            actions.amend_organisation(request.user, organisation, **form.cleaned_data)
            return redirect(organisation)
    context = {"title": _("Edit the particulars"), "button": _("Save"), "back": organisation}
    return render_form(request, "forms/page.html", form, **context)


def invite(request: SignedInRequest, pk: int) -> HttpResponse:
    organisation = _administered(request, pk)
    form = forms.InvitationForm(posted(request), initial={"prepares": True})
    if form.is_valid():
        with refusals_shown_on(form):
            actions.invite(request.user, organisation, **form.cleaned_data)
            messages.success(request, _("The invitation has been sent."))
            return redirect(organisation)
    context = {"title": _("Invite a colleague"), "button": _("Send"), "back": organisation}
    return render_form(request, "forms/page.html", form, **context)


@require_POST
def revoke_invitation(request: SignedInRequest, pk: int, invitation_pk: int) -> HttpResponse:
    organisation = _own(request, pk)
    invitation = get_object_or_404(organisation.invitations, pk=invitation_pk)
    actions.revoke_invitation(request.user, invitation)
    return redirect(organisation)


@require_POST
def accept_invitation(request: SignedInRequest, pk: int) -> HttpResponse:
    invitation = get_object_or_404(actions.invitations_to(request.user), pk=pk)
    actions.accept_invitation(request.user, invitation)
    return redirect("home")


def member(request: SignedInRequest, pk: int, member_pk: int) -> HttpResponse:
    organisation = _administered(request, pk)
    seat = get_object_or_404(organisation.memberships, pk=member_pk)
    form = forms.SeatForm(posted(request), instance=seat)
    if form.is_valid():
        with refusals_shown_on(form):
            if "remove" in request.POST:
                actions.remove_member(request.user, seat)
            else:
                actions.change_seat(request.user, seat, **form.cleaned_data)
            return redirect("account" if seat.user == request.user else organisation)
    context = {"title": seat.user, "button": _("Save"), "back": organisation}
    return render_form(request, "accounts/member.html", form, **context)


def waiting_organisations(request: SignedInRequest) -> HttpResponse:
    actions.require_confirmer(request.user)
    waiting = actions.unconfirmed_organisations().prefetch_related("memberships__user")
    return render(request, "accounts/waiting.html", {"page": page_of(request, waiting)})


@require_POST
def confirm_organisation(request: SignedInRequest, pk: int) -> HttpResponse:
    actions.require_confirmer(request.user)
    organisation = get_object_or_404(Organisation, pk=pk)
    actions.confirm_organisation(request.user, organisation)
    messages.success(request, _("{name} has been confirmed").format(name=organisation))
    return redirect("organisations-waiting")
