from django import template

from approvals.workflow.outlook import Outlook
from portal.plans.models import Plan

register = template.Library()


@register.simple_tag
def outlook_of(plan: Plan) -> Outlook:
    """Lets the plan's page, whose view may not import `approvals`, show its submissions."""
    return Outlook(plan)
