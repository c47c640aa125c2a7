"""What the portal points out to a reviewer. None of it decides anything."""

from collections.abc import Iterator
from dataclasses import dataclass

from django.utils.translation import gettext as _

from approvals.workflow.checks import ALREADY_PERMITTED
from approvals.workflow.models import Submission
from approvals.workflow.reservations import reservations_of
from portal.core.clock import today
from portal.core.figures import share
from portal.core.translating import translated
from portal.plans.coordinates import distance_km
from portal.plans.differences import Difference, differences
from portal.plans.draft import Draft
from portal.plans.ground_wording import ground_statements

CLOSE_TO_LIMIT = 0.9
NEIGHBOUR_KM = 3


@dataclass(frozen=True)
class Remark:
    text: str
    is_concern: bool = True


def remarks_on(submission: Submission) -> list[Remark]:
    finders = (_reservations, _calculation, _closeness, _catalogue, _background, _ground, _checks)
    return [remark for find in (*finders, _paper_neighbours) for remark in find(submission)]


def _reservations(submission: Submission) -> Iterator[Remark]:
    """Doubts are left to the calculation's own notices."""
    doubts = {doubt.name for doubt in submission.filing.result.doubts}
    return (Remark(each.fact) for each in reservations_of(submission) if each.kind not in doubts)


def _ground(submission: Submission) -> Iterator[Remark]:
    used = submission.filing.snapshot.ground
    is_plain = used is not None and used.map is not None and not used.excluded
    return (Remark(text, not is_plain) for text in ground_statements(used))


def _closeness(submission: Submission) -> Iterator[Remark]:
    result, catalogue = submission.filing.result, submission.filing.snapshot.catalogue
    for verdict in result.verdicts:
        if verdict.share is not None and verdict.share >= CLOSE_TO_LIMIT * result.limit:
            yield Remark(
                _("{name} is close to its limit: {share} against {limit}.").format(
                    name=catalogue.name_of(verdict.code),
                    share=share(verdict.share, result.limit),
                    limit=share(result.limit),
                )
            )
    if not result.complies_with_full_background:
        yield Remark(_("Under the whole background, this plant would exceed a limit."))


def _catalogue(submission: Submission) -> Iterator[Remark]:
    if codes := submission.filing.snapshot.catalogue.unconfirmed:
        text = _("These catalogue values were not confirmed against the official order: {codes}.")
        yield Remark(text.format(codes=", ".join(codes)))


def _background(submission: Submission) -> Iterator[Remark]:
    snapshot, verdicts = submission.filing.snapshot, submission.filing.result.verdicts
    given = snapshot.plan.background
    typed = {figure.code for figure in given.figures}
    by_table = [each.code for each in verdicts if each.background_from == "population"]
    without = [each.code for each in verdicts if each.background_from == "none"]
    held = (snapshot.catalogue.backgrounds.keys() & snapshot.catalogue.substances.keys()) - typed
    for codes, text, is_concern in (
        (typed, _("The operator typed the background of {codes} from the letter {letter}."), True),
        (held, _("The background of {codes} is the agency's figure on file."), False),
        (by_table, _("The background of {codes} is from the table, for {people} people."), True),
        (without, _("No background is counted for {codes}."), False),
    ):
        if codes:
            values = {"letter": given.letter, "people": given.population}
            yield Remark(text.format(codes=", ".join(sorted(codes)), **values), is_concern)


def _calculation(submission: Submission) -> Iterator[Remark]:
    for notice in submission.filing.result.notices:
        yield Remark(translated(notice))


def _checks(submission: Submission) -> Iterator[Remark]:
    """Today's checks. Those that the calculation tried have been given, with their shares."""
    tried = [doubt.cause for doubt in submission.filing.result.doubts]
    for finding in Draft(submission.facility, submission.filing.snapshot.plan).findings:
        is_itself = finding.name == ALREADY_PERMITTED and not submission.held_by
        if finding.cause not in tried and not is_itself:
            yield Remark(finding.text)


@dataclass(frozen=True)
class Neighbour:
    submission: Submission
    km: float
    shared_codes: list[str]


def neighbours_of(submission: Submission) -> list[Neighbour]:
    """Other facilities' plans in force nearby, nearest first."""
    here, degrees = (submission.longitude, submission.latitude), NEIGHBOUR_KM / 80
    nearby = (
        Submission.objects.in_force(today())
        .filter(
            longitude__range=(here[0] - degrees, here[0] + degrees),
            latitude__range=(here[1] - degrees, here[1] + degrees),
        )
        .exclude(facility=submission.facility_id)
        .exclude(paper__is_located=False)
        .prefetch_related("limits")
    )
    own = {limit.code for limit in submission.limits.all()}
    found = (
        Neighbour(
            other,
            distance_km(here, (other.longitude, other.latitude)),
            [limit.code for limit in other.limits.all() if limit.code in own],
        )
        for other in nearby
    )
    return sorted((each for each in found if each.km <= NEIGHBOUR_KM), key=lambda each: each.km)


def _paper_neighbours(submission: Submission) -> Iterator[Remark]:
    sharing = (each.submission for each in neighbours_of(submission) if each.shared_codes)
    if plants := [str(each) for each in sharing if each.is_on_paper]:
        text = _(
            "The paper permits of these plants nearby give no stacks, so they were not "
            "calculated with this plan: {plants}."
        )
        yield Remark(text.format(plants=", ".join(plants)))


def changes_since_previous(submission: Submission) -> Iterator[Difference]:
    if submission.previous is not None:
        yield from differences(
            submission.previous.filing.snapshot.plan, submission.filing.snapshot.plan
        )
