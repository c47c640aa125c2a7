import re
from typing import Any

from django import template
from django.conf import settings
from django.urls import reverse
from django.utils.html import escape
from django.utils.safestring import SafeString, mark_safe

from portal import access
from portal.accounts.models import User
from portal.documents.plan.tables import tonnes_in_words
from portal.documents.previews import current_preview
from portal.plans.draft import Draft

register = template.Library()
register.filter("tonnes", tonnes_in_words)

_UNIT = re.compile(r"\b\w{1,4}/\w{1,5}\b")


@register.filter
def units_unbroken(heading: str) -> SafeString:
    """A line may otherwise break after the stroke of g/s."""
    return mark_safe(_UNIT.sub(r'<span class="unit">\g<0></span>', escape(heading)))


@register.simple_tag
def preview_of(draft: Draft, user: User, for_signing: bool) -> dict[str, Any]:
    """What the preview's panel shows."""
    route, plan_id = "plan-signing-copy" if for_signing else "plan-preview", draft.facility.plan.pk
    takes_own = bool(settings.SIGNING_TRUST_ROOTS) and not for_signing
    return {
        "job": current_preview(draft, for_signing=bool(for_signing)),
        "url": reverse(route, args=[plan_id]),
        "file_url": reverse(f"{route}-file", args=[plan_id]),
        "may_sign_own": takes_own and access.operator_signatory(user, draft.facility),
    }
