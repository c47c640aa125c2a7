"""Article 4 as one table. A new action is a row here, and its effect in `effects.py`."""

from dataclasses import dataclass

from django.utils.translation import gettext_lazy as _
from django.utils.translation import gettext_noop
from django_stubs_ext import StrOrPromise

from approvals.workflow import asks, effects, guards
from approvals.workflow.correcting import correct
from approvals.workflow.freezing import freeze
from approvals.workflow.models import Event, State, Submission
from approvals.workflow.parties import agency, ministry, new_holder, operator
from portal.filings.table import Action, Transition


@dataclass(frozen=True, kw_only=True)
class PlanAction(Action[Submission]):
    letter: StrOrPromise = ""  # the title of the signed letter that it yields
    is_public: bool = False  # the register's history shows it, without reasons or people
    is_proposable: bool = False  # a reviewer may prepare it for a signatory


REGION, MINISTRY, APPROVED = State.WITH_REGION, State.WITH_MINISTRY, State.APPROVED

_SINCE_APPROVAL = tuple(
    Transition(state, state, (ministry, agency))
    for state in (APPROVED, State.ANNULLED, State.EXPIRED, State.SUPERSEDED)
)


def _approval_headline(event: Event) -> str:
    if event.submission.stage == MINISTRY:
        return gettext_noop(
            "{plan} is approved by the republic's agency and is now with the ministry"
        )
    return gettext_noop("{plan} is approved")


ARTICLE_4 = (
    PlanAction(
        "submit",
        (
            Transition(None, REGION, (operator,), when=lambda plan: bool(plan.republic)),
            Transition(None, MINISTRY, (operator,), when=lambda plan: not plan.republic),
        ),
        article="4.7",
        effect=freeze,
        done=_("Signed and submitted"),
        headline=gettext_noop("{plan} has been submitted"),
    ),
    PlanAction(
        "approve",
        (Transition(REGION, MINISTRY, (agency,)), Transition(MINISTRY, APPROVED, (ministry,))),
        article="4.8",
        effect=effects.approve,
        asks=asks.APPROVAL,
        countersigns=lambda plan: plan.signed_plan,
        button=_("Approve"),
        is_expected=True,
        statement=_("I approve this plan for my authority. My signature is added to the document."),
        done=_("Approved"),
        headline=_approval_headline,
        is_public=True,
        is_proposable=True,
    ),
    PlanAction(
        "return",
        (
            Transition(REGION, State.RETURNED, (agency,)),
            Transition(MINISTRY, State.RETURNED, (ministry,)),
        ),
        article="4.8",
        asks=asks.REASONS,
        button=_("Return for correction"),
        statement=_("The operator gets a signed letter with these reasons, and may submit again."),
        done=_("Returned for correction"),
        headline=gettext_noop("{plan} has been returned for correction"),
        letter=_("Decision to return the plan for correction"),
        is_proposable=True,
    ),
    PlanAction(
        "reject",
        (
            Transition(REGION, State.REJECTED, (agency,)),
            Transition(MINISTRY, State.REJECTED, (ministry,)),
        ),
        article="4.8",
        asks=asks.REASONS,
        button=_("Reject"),
        statement=_("The operator gets a signed letter with these reasons."),
        done=_("Rejected"),
        headline=gettext_noop("{plan} has been rejected"),
        letter=_("Decision to reject the plan"),
        is_proposable=True,
    ),
    PlanAction(
        "withdraw",
        (
            Transition(REGION, State.WITHDRAWN, (operator,)),
            Transition(MINISTRY, State.WITHDRAWN, (operator,)),
        ),
        article="4.7",
        asks=asks.REASONS,
        button=_("Withdraw"),
        statement=_("The review ends. A new submission starts the route again."),
        done=_("Withdrawn"),
        headline=gettext_noop("{plan} has been withdrawn"),
    ),
    PlanAction(
        "seek-annulment",
        (Transition(APPROVED, APPROVED, (operator,)),),
        article="4.9",
        effect=effects.seek_annulment,
        guards=(guards.annulment_is_not_sought,),
        asks=asks.REASONS,
        button=_("Apply for annulment"),
        statement=_("The plan stays in force until an authority annuls it (Art. 4.9)."),
        done=_("Annulment applied for"),
        headline=gettext_noop("{plan}: the operator applies for annulment"),
    ),
    PlanAction(
        "withdraw-annulment",
        (Transition(APPROVED, APPROVED, (operator,)),),
        article="4.9",
        effect=effects.end_application,
        guards=(guards.annulment_is_sought,),
        asks=asks.REASONS,
        button=_("Withdraw the application for annulment"),
        statement=_("The plan stays in force."),
        done=_("Application for annulment withdrawn"),
        headline=gettext_noop("{plan}: the application for annulment has been withdrawn"),
    ),
    PlanAction(
        "refuse-annulment",
        (Transition(APPROVED, APPROVED, (ministry, agency)),),
        article="4.9",
        effect=effects.end_application,
        guards=(guards.annulment_is_sought,),
        asks=asks.REASONS,
        button=_("Refuse the application for annulment"),
        statement=_("The application for annulment is refused, and the plan stays in force."),
        done=_("Application for annulment refused"),
        headline=gettext_noop("{plan}: the application for annulment has been refused"),
        letter=_("Decision to refuse the annulment"),
    ),
    PlanAction(
        "annul",
        (Transition(APPROVED, State.ANNULLED, (ministry, agency)),),
        article="4.9",
        effect=effects.annul,
        asks=asks.ANNULMENT,
        button=_("Annul"),
        statement=_(
            "The plan is out of force from today, and the facility may not emit (Art. 4.9)."
        ),
        done=_("Annulled"),
        headline=gettext_noop("{plan} has been annulled"),
        letter=_("Decision to annul the plan"),
        is_public=True,
        is_proposable=True,
    ),
    PlanAction(
        "report-change",
        (Transition(APPROVED, State.ANNULLED, (operator, ministry, agency)),),
        article="4.11",
        effect=effects.report_change,
        asks=asks.CHANGE,
        button=_("Report a change"),
        statement=_(
            "By Art. 4.11 the plan is annulled from the day of the change. "
            "Only an authority can correct this entry."
        ),
        done=_("Annulled by a change"),
        headline=gettext_noop("{plan} is annulled by a change at the facility"),
        is_public=True,
    ),
    PlanAction(
        "offer-transfer",
        (Transition(APPROVED, APPROVED, (operator,)),),
        article="4.10",
        effect=effects.offer_transfer,
        guards=(guards.no_transfer_waits,),
        asks=asks.TRANSFER,
        button=_("Give notice of a transfer"),
        statement=_(
            "When the new holder accepts, the facility and its plan pass to them (Art. 4.10)."
        ),
        done=_("Notice of transfer given"),
        headline=gettext_noop("{plan}: the operator gives notice of a transfer"),
    ),
    PlanAction(
        "cancel-transfer",
        (Transition(APPROVED, APPROVED, (operator, new_holder)),),
        article="4.10",
        effect=effects.cancel_transfer,
        guards=(guards.a_transfer_waits,),
        button=_("Call off the transfer"),
        statement=_("The plan stays with its holder."),
        done=_("Transfer called off"),
        headline=gettext_noop("{plan}: the transfer has been called off"),
    ),
    PlanAction(
        "accept-transfer",
        (Transition(APPROVED, APPROVED, (new_holder,)),),
        article="4.10",
        effect=effects.accept_transfer,
        guards=(guards.no_other_plan_is_under_review, guards.the_transfers_day_has_come),
        button=_("Accept the transfer"),
        statement=_(
            "Your organisation takes over the facility and its plan, for the rest of the term."
        ),
        done=_("Transferred"),
        headline=gettext_noop("{plan} has a new holder"),
        is_public=True,
    ),
    # Follows from the approval of another plan of the facility, unless that is a renewal.
    PlanAction(
        "supersede",
        (Transition(APPROVED, State.SUPERSEDED, (ministry,)),),
        article="4.12",
        effect=effects.supersede,
        done=_("Superseded by a new plan"),
        headline=gettext_noop("{plan} is superseded by a new plan"),
        is_public=True,
    ),
    PlanAction(
        "correct",
        _SINCE_APPROVAL,
        effect=correct,
        guards=(guards.has_an_entry_to_correct,),
        asks=asks.CORRECTION,
        button=_("Correct an entry"),
        statement=_("The register is corrected. Its history keeps the mistaken entry beside this."),
        done=_("Entry corrected"),
        headline=gettext_noop("{plan}: an entry in the register has been corrected"),
        letter=_("Decision to correct the register"),
        is_public=True,
    ),
    # The last three are taken from `approvals.paper`.
    PlanAction(
        "record",
        (Transition(None, APPROVED, (ministry, agency)),),
        done=_("Recorded from paper"),
        is_public=True,
    ),
    PlanAction(
        "attach-scan",
        _SINCE_APPROVAL,
        effect=effects.attach_scan,
        guards=(guards.is_on_paper,),
        done=_("Scan attached"),
    ),
    PlanAction(
        "confirm-claim",
        _SINCE_APPROVAL,
        effect=effects.confirm_claim,
        done=_("Claimed by its operator"),
        is_public=True,
    ),
)
