"""Who is told of each event, and in what words."""

from django.urls import reverse
from django.utils.translation import gettext_noop as _

from approvals.workflow.models import Action, Event, State
from calculations.messages import Message, message
from portal.accounts.people import members_of, regulators_in
from portal.notices.actions import notify
from portal.plans.people import filers_of

_HEADLINES: dict[str, str] = {
    Action.SUBMIT: _("{plan} has been submitted"),
    Action.APPROVE: _("{plan} is approved"),
    Action.RETURN: _("{plan} has been returned for correction"),
    Action.REJECT: _("{plan} has been rejected"),
    Action.WITHDRAW: _("{plan} has been withdrawn"),
    Action.SEEK_ANNULMENT: _("{plan}: the operator applies for annulment"),
    Action.ANNUL: _("{plan} has been annulled"),
    Action.REPORT_CHANGE: _("{plan} is annulled by a change at the facility"),
    Action.OFFER_TRANSFER: _("{plan}: the operator gives notice of a transfer"),
    Action.CANCEL_TRANSFER: _("{plan}: the transfer has been called off"),
    Action.ACCEPT_TRANSFER: _("{plan} has a new holder"),
    Action.SUPERSEDE: _("{plan} is superseded by a new plan"),
}


def announce(event: Event) -> None:
    submission = event.submission
    template = _HEADLINES[event.action]
    if event.action == Action.APPROVE and submission.stage == State.WITH_MINISTRY:
        template = _("{plan} is approved by the republic's agency and is now with the ministry")
    headline, body = message(template, plan=str(submission)), _particulars(event)
    key, path = f"event:{event.sequence}", submission.get_absolute_url()

    # The first notice under a key is the one that stays, so the receipt goes first.
    notify([event.user], key, headline, path, [*body, *_receipt(event)])
    route = [submission.republic] if submission.stage == State.WITH_REGION else submission.route
    people = {*filers_of(submission.facility), *regulators_in(*route)}
    notify(people, key, headline, path, body)
    if other_party := event.details.get("other_party"):
        notify(members_of(other_party), key, headline, reverse("home"), body)


def _particulars(event: Event) -> list[Message]:
    submission, lines = event.submission, []
    if event.action == Action.APPROVE and submission.valid_from:
        first, last = str(submission.valid_from), str(submission.valid_until)
        lines.append(message(_("It is in force from {first} to {last}."), first=first, last=last))
    if event.effective_on:
        lines.append(message(_("It is out of force from {day}."), day=str(submission.ends_on)))
    if event.reason:
        lines.append(message(_("Reason: {reason}"), reason=event.reason))
    return lines


def _receipt(event: Event) -> list[Message]:
    text = _("This is your receipt. Your action is entry {number} of the record, with hash {hash}.")
    lines = [message(text, number=event.sequence, hash=event.hash)]
    if signed := event.details.get("document_sha256") or event.details.get("snapshot_sha256"):
        lines.append(message(_("What you signed has the SHA-256 {hash}."), hash=signed))
    return lines
