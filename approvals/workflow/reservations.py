"""What an approver is told before signing, and what the approval's event then records."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from approvals.workflow.asks import MAX_TEXT
from approvals.workflow.meanwhile import endings_meanwhile
from approvals.workflow.models import UNDER_REVIEW, State, Submission
from approvals.workflow.rounds import Round, is_sent_again_unchanged
from calculations.dispersion.doubt import ALL_DOUBTS
from calculations.messages import refusal
from portal.catalogue.extract import extract_for
from portal.core.digests import digest_of
from portal.core.figures import figure, share
from portal.plans.checks.heights import UNBUILT_STACK
from portal.plans.checks.trapping import PROMISED_DEVICES
from portal.runs.statements import (
    deciding_doubts,
    far_place_statements,
    ground_statements,
    temporary_statements,
)
from portal.web.forms import prose_field

ACCEPT_TEMPORARY = "accept_temporary_rates"
UNCHANGED, OPEN_COMMENTS = "unchanged", "open-comments"
JOINT_EXCESS, FAR_PLACE = "joint-excess", "far-place"


class Needs(Enum):
    NOTHING = auto()
    ACKNOWLEDGEMENT = auto()  # on a page; the API only records that it stood
    REASON = auto()  # likewise, but in the approver's own words
    ACCEPTANCE = auto()  # in the API too


@dataclass(frozen=True)
class Reservation:
    kind: str
    code: str
    fact: str
    needs: Needs = Needs.NOTHING
    figures: tuple[float | None, ...] = ()

    @property
    def text(self) -> str:
        """As the approver says it."""
        opening = {
            Needs.ACKNOWLEDGEMENT: _("I approve in the knowledge of this:"),
            Needs.ACCEPTANCE: _(
                "I accept that the facility emits above its limits until the promised days."
            ),
        }
        return f"{opening.get(self.needs, '')} {self.fact}".strip()

    @property
    def field(self) -> str:
        """Its box on the form. A tick given to other figures does not count for these."""
        if self.needs is Needs.ACCEPTANCE:
            return ACCEPT_TEMPORARY
        if self.needs is Needs.REASON:
            return "reason"
        return f"acknowledge_{digest_of([self.kind, self.code, self.figures])[:10]}"


# Filled by higher apps. Each is told whether it may take time to be sure.
FROM_ABOVE: list[Callable[[Submission, bool], Iterable[Reservation]]] = []


def reservations_of(submission: Submission, *, wait: bool = False) -> list[Reservation]:
    finders = (_temporary_rates, _without_tlvc, tightened, _meanwhile, _unheard, _in_the_result)
    found = [each for find in finders for each in find(submission)]
    if submission.stage in (*UNDER_REVIEW, State.APPROVED):
        found += [each for find in FROM_ABOVE for each in find(submission, wait)]
    return found


def ask_about(form: forms.Form, submission: Submission) -> None:
    """Put a box for each reservation that needs one at the head of an approval's form."""
    for name in (ACCEPT_TEMPORARY, "reason"):
        form.fields.pop(name, None)
    asked = [e for e in reservations_of(submission, wait=True) if e.needs is not Needs.NOTHING]
    for each in asked:
        form.fields[each.field] = forms.BooleanField(label=each.text)
    if facts := [each.fact for each in asked if each.needs is Needs.REASON]:
        form.fields["reason"] = prose_field(_("Why you approve it nevertheless"), MAX_TEXT)
        form.fields["reason"].help_text = " ".join(facts)
    form.order_fields(list(dict.fromkeys(each.field for each in asked)))


def recorded(submission: Submission, given: Mapping[str, Any]) -> list[dict[str, Any]]:
    """For the event, each in the words that the approver was shown."""
    found = reservations_of(submission)
    if any(each.needs is Needs.ACCEPTANCE and not given.get(each.field) for each in found):
        cause = gettext_noop(
            "This plan has temporary rates above its limits. Accept them to approve it."
        )
        raise refusal(ACCEPT_TEMPORARY, cause)
    return [
        {
            "kind": each.kind,
            "code": each.code,
            "text": each.text,
            "acknowledged": bool(given.get(each.field)),
        }
        for each in found
    ]


def _temporary_rates(submission: Submission) -> Iterator[Reservation]:
    snapshot, result = submission.filing.snapshot, submission.filing.result
    if rates := snapshot.names.in_rates(snapshot.granted.temporary):
        text = " ".join(temporary_statements(rates, result, snapshot.catalogue))
        yield Reservation("temporary-rates", "", text, Needs.ACCEPTANCE)
    elif any(device.is_promised for device in snapshot.plan.releases.devices):  # release 1.0
        text = _("The limits count on a device that is only planned, with no day set.")
        yield Reservation(PROMISED_DEVICES, "", text, Needs.ACKNOWLEDGEMENT)


def _without_tlvc(submission: Submission) -> Iterator[Reservation]:
    catalogue = submission.filing.snapshot.catalogue
    for verdict in submission.filing.result.verdicts:
        if not verdict.judged:
            text = _("{substance} has no TLVC in this plan, and was not judged.")
            name = f"{verdict.code} {catalogue.name_of(verdict.code)}"
            yield Reservation(
                "no-tlvc", verdict.code, text.format(substance=name), Needs.ACKNOWLEDGEMENT
            )


def tightened(submission: Submission) -> Iterator[Reservation]:
    """C + C'f does not depend on the TLVC, so a substance's share scales exactly."""
    filed, result = submission.filing.snapshot.catalogue, submission.filing.result
    present = extract_for(filed.substances)
    verdicts = {verdict.code: verdict for verdict in result.verdicts}
    for code, entry in present.substances.items():
        verdict = verdicts.get(code)
        if verdict is None or entry.tlvc is None or entry.tlvc >= (verdict.tlvc or float("inf")):
            continue
        if verdict.share is not None and verdict.tlvc:
            now = verdict.share * verdict.tlvc / entry.tlvc
        else:
            now = (verdict.concentration + verdict.background) / entry.tlvc
        text = _(
            "The TLVC of {substance} has been tightened from {old} to {new} mg/m³ "
            "since this plan was filed. Its share would now be {share}, against a limit of {limit}."
        ).format(
            substance=f"{code} {entry.local_name}",
            old=figure(verdict.tlvc),
            new=figure(entry.tlvc),
            share=share(now, result.limit),
            limit=figure(result.limit),
        )
        yield Reservation("tlvc-tightened", code, text, Needs.ACKNOWLEDGEMENT, (entry.tlvc,))
    for code, group in present.groups.items():
        was = filed.groups.get(code)
        added = (set(group.members) - set(was.members if was else ())) & filed.substances.keys()
        if was is None or added or group.limit < was.limit:
            text = _(
                "Summation group {group} has been added or tightened since this plan "
                "was filed, and the plan was not judged by it."
            ).format(group=f"{code} ({present.name_of(code)})")
            yield Reservation("group-tightened", code, text, Needs.ACKNOWLEDGEMENT, (group.limit,))


def _meanwhile(submission: Submission) -> Iterator[Reservation]:
    for event, text in endings_meanwhile(submission):
        yield Reservation(event.records, "", text, Needs.ACKNOWLEDGEMENT, (event.sequence,))


def _unheard(submission: Submission) -> Iterator[Reservation]:
    is_being_approved = submission.stage == State.APPROVED and submission.valid_from is None
    if submission.stage not in UNDER_REVIEW and not is_being_approved:
        return
    if is_sent_again_unchanged(submission):
        text = _("The operator has sent the same plan again, and has answered no comment since.")
        yield Reservation(UNCHANGED, "", text, Needs.ACKNOWLEDGEMENT)
    if keys := tuple(each.comment.pk for each in Round(submission).open):
        text = _("Comments that have no answer: {count}.").format(count=len(keys))
        yield Reservation(OPEN_COMMENTS, "", text, Needs.ACKNOWLEDGEMENT, keys)


def _in_the_result(submission: Submission) -> Iterator[Reservation]:
    result, catalogue = submission.filing.result, submission.filing.snapshot.catalogue
    highest_first = sorted(result.excess, key=lambda each: -each.share)
    for excess, text in zip(highest_first, ground_statements(result, catalogue), strict=True):
        yield Reservation("excess", excess.code, text)
    far = zip(result.far_places_over, far_place_statements(result, catalogue), strict=True)
    for place, text in far:
        yield Reservation(FAR_PLACE, place.code, text, Needs.ACKNOWLEDGEMENT)
    # These are no doubtful figures, but an excess for as long as a stack is not raised.
    of_today = {UNBUILT_STACK}
    if {UNBUILT_STACK, PROMISED_DEVICES} <= {doubt.name for doubt in result.doubts}:
        of_today.add(ALL_DOUBTS)
    for doubt, text in deciding_doubts(result, submission.filing.snapshot.names):
        needs = Needs.REASON if doubt.name in of_today else Needs.NOTHING
        yield Reservation(doubt.name, doubt.code or "", text, needs)
