from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from approvals.workflow.decisions import NEEDS, Decision, possible_holders
from approvals.workflow.models import Action, Submission
from approvals.workflow.reviewing import COMMENT_SECTIONS, proposable, reviewers_in
from portal.accounts.models import User
from portal.core.translating import translated
from portal.plans.changes import Trigger
from portal.web.forms import ConsentForm, DateInput, prose_field

MAX_TEXT = 10_000

# Each action as a button, and what the person confirms by signing.
WORDING = {
    Action.APPROVE: (
        _("Approve"),
        _("I approve this plan for my authority. My signature is added to the document."),
    ),
    Action.RETURN: (
        _("Return for correction"),
        _("The operator gets a signed letter with these reasons, and may submit again."),
    ),
    Action.REJECT: (_("Reject"), _("The operator gets a signed letter with these reasons.")),
    Action.WITHDRAW: (
        _("Withdraw"),
        _("The review ends. A new submission starts the route again."),
    ),
    Action.SEEK_ANNULMENT: (
        _("Apply for annulment"),
        _("The plan stays in force until an authority annuls it (Art. 4.9)."),
    ),
    Action.ANNUL: (
        _("Annul"),
        _("The plan is out of force from today, and the facility may not emit (Art. 4.9)."),
    ),
    Action.REPORT_CHANGE: (
        _("Report a change"),
        _("By Art. 4.11 the plan is annulled from the day of the change. This cannot be undone."),
    ),
    Action.OFFER_TRANSFER: (
        _("Give notice of a transfer"),
        _("When the new holder accepts, the facility and its plan pass to them (Art. 4.10)."),
    ),
    Action.CANCEL_TRANSFER: (_("Call off the transfer"), _("The plan stays with its holder.")),
    Action.ACCEPT_TRANSFER: (
        _("Accept the transfer"),
        _("Your organisation takes over the facility and its plan, for the rest of the term."),
    ),
}


class SubmitForm(ConsentForm):
    seen_sha256 = forms.CharField(widget=forms.HiddenInput)
    responsible = forms.BooleanField(
        label=_(
            "I have read the document. The operator is responsible for the correctness "
            "of its input data (Art. 4.13)."
        )
    )
    field_order = ["responsible"]


class DecisionForm(ConsentForm):
    """Keeps only the fields that its action needs."""

    version = forms.IntegerField(widget=forms.HiddenInput)
    change = forms.ChoiceField(label=_("What changes"), choices=Trigger, widget=forms.RadioSelect)
    effective_on = forms.DateField(label=_("First day of the change"), widget=DateInput)
    new_holder = forms.ModelChoiceField(
        possible_holders(),
        label=_("Identification code of the new holder"),
        to_field_name="code",
        widget=forms.TextInput,
        error_messages={"invalid_choice": _("No confirmed operator has this code.")},
    )
    reason = prose_field(_("Reasons"), MAX_TEXT)
    field_order = ["change", "effective_on", "new_holder", "reason"]

    def __init__(self, action: Action, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.action = action
        for name in set(self.field_order) - set(NEEDS[action]):
            del self.fields[name]

    @property
    def decision(self) -> Decision:
        return Decision(
            self.action, **{name: self.cleaned_data[name] for name in NEEDS[self.action]}
        )


class AssignForm(forms.Form):
    assignee = forms.ModelChoiceField(
        User.objects.none(), label=_("Assignee"), required=False, empty_label=_("Nobody")
    )

    def __init__(self, territory: str, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["assignee"].queryset = reviewers_in(territory)  # type: ignore[attr-defined]


class ProposalForm(forms.Form):
    action = forms.ChoiceField(label=_("Decision"), widget=forms.RadioSelect)
    reason = prose_field(_("Reasons"), MAX_TEXT, required=False)

    def __init__(self, submission: Submission, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        choices = [(action, WORDING[action][0]) for action in proposable(submission)]
        self.fields["action"].choices = choices  # type: ignore[attr-defined]


class AnswerForm(forms.Form):
    text = prose_field(_("Text"), MAX_TEXT)


class CommentForm(AnswerForm):
    section = forms.ChoiceField(
        label=_("Section"),
        choices=lambda: [(name, translated(title)) for name, title in COMMENT_SECTIONS.items()],
    )
    field_order = ["section"]
