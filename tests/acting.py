"""Short ways for a test to act as a person."""

from django.test import Client
from django.utils.module_loading import import_string
from rest_framework.test import APIClient

from approvals.workflow import filing
from approvals.workflow.kind import PLANS
from calculations.records import parse
from portal.accounts.consent import Consent
from portal.accounts.models import User
from portal.accounts.tokens import issue_token
from portal.documents.models import Document
from portal.plans import actions
from portal.plans.content import PlanContent
from portal.plans.models import Plan
from portal.runs.actions import calculate_now

PASSWORD = "demo"


def api(user=None):
    client = APIClient()
    if user is not None:
        client.credentials(HTTP_AUTHORIZATION=f"Token {issue_token(user, 'test')}")
    return client


def pages(user=None, language="en"):
    client = Client(headers={"Accept-Language": language})
    if user is not None:
        client.force_login(user)
    return client


def fresh(record):
    return type(record).objects.get(pk=record.pk)


def owner_of(facility):
    return User.objects.filter(
        memberships__organisation__facilities=facility, memberships__signs=True
    ).first()


def edit(plan, change):
    """Save the plan after `change` has altered its content as plain data."""
    plan = fresh(plan)
    data = plan.content.model_dump(mode="json")
    change(data)
    version = actions.version_of(plan.content)
    return actions.replace_content(owner_of(plan.facility), plan, parse(PlanContent, data), version)


def work_off(*kinds):
    """Do the queued jobs of these models here, in turn, as a worker would."""
    for kind in kinds:
        for pk in kind.objects.filter(state=kind.State.QUEUED).values_list("pk", flat=True):
            import_string(kind.task_name)(pk)


def submit(plan):
    plan = Plan.objects.get(pk=plan.pk)
    owner = owner_of(plan.facility)
    calculate_now(owner, plan)
    return filing.submit(owner, plan, Consent(PASSWORD))


def skip_rendering():
    """For tests of the workflow alone. The documents' own tests render and sign for real."""
    Document.objects.update(state=Document.State.DONE)


def decide(user, submission, action, reason="A reason.", **particulars):
    particulars["reason"] = reason * (action != "approve")
    return PLANS.carry_out(fresh(user), fresh(submission), action, **particulars)


def approve(cast, submission):
    """Take a submission along the rest of its route."""
    submission = fresh(submission)
    while submission.held_by:
        signatory = getattr(cast, submission.held_by, cast.ministry)
        submission = decide(signatory, submission, "approve")
    return submission
