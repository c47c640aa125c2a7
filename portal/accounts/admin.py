from typing import Any

from allauth.account.models import EmailAddress
from allauth.mfa.models import Authenticator
from allauth.usersessions.models import UserSession
from django.contrib import admin
from django.contrib.admin.utils import unquote
from django.contrib.auth.admin import UserAdmin
from django.contrib.auth.models import Group
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.decorators import method_decorator
from django.utils.translation import gettext_lazy as _
from django.views.decorators.debug import sensitive_post_parameters
from unfold.admin import ModelAdmin, TabularInline
from unfold.forms import AdminPasswordChangeForm, UserChangeForm, UserCreationForm

from portal.accounts.models import AccountReset, Membership, Organisation, Role, User
from portal.accounts.resets import record_reset
from portal.web.admin_pages import HistoryAdmin

# Rights come from seats, not groups. allauth's own pages would show second-factor secrets
# and the keys of sessions.
admin.site.unregister([Group, EmailAddress, Authenticator, UserSession])


class Addresses(TabularInline):
    model = EmailAddress
    extra = 0


def _note_reset(request: HttpRequest, person: User, kind: AccountReset.Kind, address: str) -> None:
    if isinstance(request.user, User) and request.user != person:
        record_reset(person, request.user, kind, address)


@admin.register(User)
class PersonAdmin(UserAdmin[User], ModelAdmin):
    form = UserChangeForm
    add_form = UserCreationForm
    change_password_form = AdminPasswordChangeForm
    fieldsets = [
        (
            None,
            {"fields": ["username", "password", "first_name", "last_name", "email", "language"]},
        ),
        (_("Rights"), {"fields": ["is_active", "is_superuser"]}),
    ]
    list_display = ["username", "first_name", "last_name", "email", "is_active"]
    list_filter = ["is_active", "is_superuser"]
    inlines = [Addresses]
    actions = ["remove_second_factor"]

    @admin.action(description=_("Remove the second factor and all tokens"), permissions=["change"])
    def remove_second_factor(self, request: HttpRequest, people: QuerySet[User]) -> None:
        for person in people:
            Authenticator.objects.filter(user=person).delete()
            person.tokens.all().delete()
            _note_reset(request, person, AccountReset.Kind.FACTOR, person.email)
            self.log_change(request, person, "Removed the second factor and all tokens.")

    @method_decorator(sensitive_post_parameters())
    @transaction.atomic
    def user_change_password(self, request: HttpRequest, id: str, form_url: str = "") -> Any:
        before = self.get_object(request, unquote(id))
        response = super().user_change_password(request, id, form_url)
        if before and not User.objects.filter(pk=before.pk, password=before.password).exists():
            _note_reset(request, before, AccountReset.Kind.PASSWORD, before.email)
        return response

    def save_related(self, request: HttpRequest, form: Any, formsets: Any, change: bool) -> None:
        """Whoever reads a person's mail can reset their password."""
        super().save_related(request, form, formsets, change)
        if change and ("email" in form.changed_data or any(x.has_changed() for x in formsets)):
            _note_reset(request, form.instance, AccountReset.Kind.ADDRESS, form.initial["email"])

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False  # events name their people for good: deactivate instead


@admin.register(Organisation)
class OrganisationAdmin(HistoryAdmin):
    list_display = ["name", "kind", "code", "territory", "confirmed_at"]
    list_filter = ["kind"]
    search_fields = ["name", "name_ka", "code"]
    view_on_site = False  # that page is for its members

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        return ["kind", "territory"] if obj else []

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        is_unconfirmed = obj is not None and obj.confirmed_at is None
        return is_unconfirmed and super().has_delete_permission(request, obj)


@admin.register(Membership)
class MembershipAdmin(HistoryAdmin):
    list_display = ["user", "organisation", "post", *Role.values]
    list_select_related = ["user", "organisation"]
    search_fields = ["user__username", "user__last_name", "organisation__name"]
    raw_id_fields = ["user", "organisation"]  # the autocomplete has no name for screen readers
