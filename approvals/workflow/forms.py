from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from approvals.workflow.asks import MAX_TEXT
from approvals.workflow.feedback import Feedback
from approvals.workflow.kind import PLANS
from approvals.workflow.models import Submission
from approvals.workflow.reviewing import proposable, reviewers_in
from approvals.workflow.rounds import COMMENT_SECTIONS
from portal.accounts.models import User
from portal.core.translating import translated
from portal.plans.draft import Draft
from portal.plans.limits import limits_from
from portal.runs.actions import current_run
from portal.runs.statements import excess_statements, temporary_statements
from portal.web.forms import ConsentForm, prose_field


class SubmitForm(ConsentForm):
    seen_sha256 = forms.CharField(widget=forms.HiddenInput)
    responsible = forms.BooleanField(
        label=_(
            "I have read the document. The operator is responsible for the correctness "
            "of its input data (Art. 4.13)."
        )
    )
    field_order = ["responsible"]

    def state_what_is_signed(self, draft: Draft) -> None:
        """The statement names what the verdict alone would hide."""
        run = current_run(draft)
        if run is None or not run.is_done:
            return
        temporary = draft.names.in_rates(limits_from(draft.inventory.streams).temporary)
        known = [
            *excess_statements(run.result, draft.catalogue),
            *temporary_statements(temporary, run.result, draft.catalogue),
            *Feedback(draft).warnings,
        ]
        if known:
            field = self.fields["responsible"]
            field.label = " ".join([str(field.label), gettext("I also know this:"), *known])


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
        choices = [(action, PLANS[action].button) for action in proposable(submission)]
        self.fields["action"].choices = choices  # type: ignore[attr-defined]


class AnswerForm(forms.Form):
    text = prose_field(_("Text"), MAX_TEXT)


class CommentForm(AnswerForm):
    section = forms.ChoiceField(
        label=_("Section"),
        choices=lambda: [(name, translated(title)) for name, title in COMMENT_SECTIONS.items()],
    )
    field_order = ["section"]
