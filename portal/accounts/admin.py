from typing import Any

from allauth.account.models import EmailAddress
from allauth.mfa.models import Authenticator
from django.contrib import admin
from django.contrib.auth.admin import UserAdmin
from django.contrib.auth.models import Group
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _
from unfold.admin import ModelAdmin, TabularInline
from unfold.forms import AdminPasswordChangeForm, UserChangeForm, UserCreationForm

from portal.accounts.models import Membership, Organisation, Role, User
from portal.web.admin_pages import HistoryAdmin

# Rights come from seats, not groups. allauth's own pages would show second-factor secrets.
admin.site.unregister([Group, EmailAddress, Authenticator])


class Addresses(TabularInline):
    model = EmailAddress
    extra = 0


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
            self.log_change(request, person, "Removed the second factor and all tokens.")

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
