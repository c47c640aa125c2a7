from datetime import timedelta
from typing import Any

from django import template

from approvals.monitoring.finding import stack_tests_of
from approvals.workflow.term import today
from portal.accounts.models import User

register = template.Library()


@register.simple_tag
def recent_alarms(user: User) -> dict[str, Any]:
    """For the dashboard: the tests signed in the last twelve months, and those that alarm."""
    since = today() - timedelta(days=365)
    recent = stack_tests_of(user).standing().filter(signed_at__date__gte=since)
    alarming = recent.alarming()
    return {
        "tests": recent.count(),
        "count": alarming.count(),
        "latest": alarming.for_lists().order_by("-signed_at")[:6],
    }
