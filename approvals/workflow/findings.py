"""What the portal points out to a reviewer. None of it decides anything."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from urllib.parse import urlencode

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from approvals.workflow.checks import ALREADY_PERMITTED
from approvals.workflow.models import Submission
from approvals.workflow.reservations import FAR_PLACE, OPEN_COMMENTS, UNCHANGED, reservations_of
from calculations.dispersion.notices import about_doubt
from portal.catalogue.extract import extract_for
from portal.core.clock import today
from portal.core.figures import share
from portal.core.translating import translated
from portal.plans.checks.trapping import PROMISED_DEVICES
from portal.plans.content import SECTIONS
from portal.plans.coordinates import distance_km
from portal.plans.differences import Difference, differences
from portal.plans.draft import Draft
from portal.plans.ground import GroundUsed
from portal.plans.ground_wording import ground_statements
from portal.plans.naming import PlanNames

CLOSE_TO_LIMIT = 0.9
NEIGHBOUR_KM = 3
# Checks that can move no figure of the verdict. Any other is never folded away.
MATTERS_OF_FORM = {"source-numbering", "release-numbering", "unknown-exclusion"}
_ADVISORY_SECTION = "odour"


class Weight(models.TextChoices):
    """What a finding could do to the verdict, heaviest first."""

    VERDICT = "verdict", gettext_lazy("Could mean that a limit is exceeded")
    FIGURES = "figures", gettext_lazy("Could change the figures")
    FORM = "form", gettext_lazy("Matters of form, and notes")


@dataclass(frozen=True)
class Remark:
    text: str
    is_concern: bool = True
    weight: Weight = Weight.FIGURES
    url: str = ""  # of the data that it is about
    of_limit: float = 0  # the share that it names, over the limit


def _remark(text: str, weight: Weight, url: str, of_limit: float = 0) -> Remark:
    return Remark(text, weight is not Weight.FORM, weight, url, of_limit)


def remarks_on(submission: Submission) -> list[Remark]:
    """The heaviest first, and among equals the one that names the highest share."""
    finders = (_reservations, _doubts, _notices, _closeness, _ground, _checks, _background)
    found = [
        each for find in (*finders, _catalogue, _paper_neighbours) for each in find(submission)
    ]
    return sorted(found, key=lambda each: (list(Weight).index(each.weight), -each.of_limit))


def ranked_remarks(submission: Submission) -> list[tuple[Weight, list[Remark]]]:
    remarks = remarks_on(submission)
    return [(weight, [each for each in remarks if each.weight is weight]) for weight in Weight]


def _in_the_plan(submission: Submission, place: str) -> str:
    """The row of the copy of record for a place such as `layout.sources[3].height_m`."""
    row = re.match(r"(\w+)\.(\w+)\[(\d+)]", place)
    anchor = "-".join(row.groups()) if row else re.split(r"\W", place)[0]
    if anchor.partition("-")[0] not in SECTIONS:
        anchor = "layout"  # a fault of the site as a whole
    return f"{reverse('submission-content', args=[submission.pk])}#{anchor}"


def _in_the_result(submission: Submission, code: object = None) -> str:
    is_shown = any(each.code == code for each in submission.filing.result.verdicts)
    query = f"?{urlencode({'code': code})}#field" if is_shown else ""
    return reverse("filed", args=[submission.pk]) + query


def _reservations(submission: Submission) -> Iterator[Remark]:
    """Doubts are left to `_doubts` and far places to `_notices`, which have them all."""
    doubts = {doubt.name for doubt in submission.filing.result.doubts}
    page = submission.get_absolute_url()
    plans = f"{reverse('submissions')}?facility={submission.facility_id}"
    urls = {
        UNCHANGED: f"{page}#differences",
        OPEN_COMMENTS: f"{page}#comments",
        **dict.fromkeys(("temporary-rates", PROMISED_DEVICES), f"{page}#devices"),
        **dict.fromkeys(("joint-unknown", "joint-excess", "excess-today"), f"{page}#together"),
        **dict.fromkeys(("annul", "report-change"), plans),
    }
    for each in reservations_of(submission):
        if each.kind not in (*doubts, FAR_PLACE):
            weight = Weight.FIGURES if each.kind in (UNCHANGED, OPEN_COMMENTS) else Weight.VERDICT
            url = urls.get(each.kind) or _in_the_result(submission, each.code)
            yield _remark(each.fact, weight, url, math.inf)


def _doubts(submission: Submission) -> Iterator[Remark]:
    names = submission.filing.snapshot.names
    for doubt in submission.filing.result.doubts:
        yield _remark(
            translated(names.in_message(about_doubt(doubt))),
            Weight.VERDICT if doubt.complies is False else Weight.FIGURES,
            _in_the_plan(submission, doubt.place),
            (doubt.share or 0) / (doubt.limit or 1),
        )


def _notices(submission: Submission) -> Iterator[Remark]:
    result, names = submission.filing.result, submission.filing.snapshot.names
    causes = [doubt.cause for doubt in result.doubts]
    unjudged = [{"code": each.code} for each in result.verdicts if not each.judged]
    for notice in result.notices:
        values = notice.values
        if values.get("cause", notice) in causes or values in unjudged:
            continue  # a doubt or a reservation has said it
        named = values.get("share")
        of_limit = named / result.limit if isinstance(named, int | float) else 0
        url = _in_the_result(submission, values.get("code"))
        if "modes" in values:
            url = _in_the_plan(submission, "releases")
        weight = Weight.VERDICT if of_limit > 1 else Weight.FIGURES
        yield _remark(translated(names.in_message(notice)), weight, url, of_limit)


def _ground(submission: Submission) -> Iterator[Remark]:
    used = submission.filing.snapshot.ground or GroundUsed()
    the_map, *left_out, heights = ground_statements(used)
    url = f"{_in_the_result(submission)}#ground"
    is_plain = used.terrain is not None and used.terrain.is_plain and used.terrain.covered >= 0.95
    yield _remark(the_map, Weight.FORM if used.map else Weight.FIGURES, url)
    yield _remark(heights, Weight.FORM if is_plain else Weight.FIGURES, url)
    for text in left_out:  # the air there was not judged
        yield _remark(text, Weight.VERDICT, _in_the_plan(submission, "layout.exclusions[0]"))


def _closeness(submission: Submission) -> Iterator[Remark]:
    result, catalogue = submission.filing.result, submission.filing.snapshot.catalogue
    for verdict in result.verdicts:
        if verdict.share is not None and verdict.share >= CLOSE_TO_LIMIT * result.limit:
            text = _("{name} is close to its limit: {share} against {limit}.").format(
                name=catalogue.name_of(verdict.code),
                share=share(verdict.share, result.limit),
                limit=share(result.limit),
            )
            url = _in_the_result(submission, verdict.code)
            yield _remark(text, Weight.FIGURES, url, verdict.share / result.limit)
    if not result.complies_with_full_background:
        text = _("Under the whole background, this plant would exceed a limit.")
        yield _remark(text, Weight.VERDICT, _in_the_plan(submission, "enterprise"))


def _catalogue(submission: Submission) -> Iterator[Remark]:
    if codes := submission.filing.snapshot.catalogue.unconfirmed:
        text = _("These catalogue values were not confirmed against the official order: {codes}.")
        text = text.format(codes=submission.filing.snapshot.names.substances(codes))
        yield _remark(text, Weight.FIGURES, _in_the_result(submission))


def _background(submission: Submission) -> Iterator[Remark]:
    snapshot, verdicts = submission.filing.snapshot, submission.filing.result.verdicts
    given, names = snapshot.plan.background, submission.filing.snapshot.names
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
            yield _remark(
                text.format(codes=names.substances(codes), **values),
                Weight.FIGURES if is_concern else Weight.FORM,
                _in_the_plan(submission, "background"),
            )


def _checks(submission: Submission) -> Iterator[Remark]:
    """Today's checks. Those that the calculation tried have been given, with their shares."""
    tried = [doubt.cause for doubt in submission.filing.result.doubts]
    names = submission.filing.snapshot.names
    for finding in Draft(submission.facility, submission.filing.snapshot.plan).findings:
        is_itself = finding.name == ALREADY_PERMITTED and not submission.held_by
        if finding.cause in tried or is_itself:
            continue
        weight = Weight.VERDICT if finding.is_error else Weight.FIGURES
        if finding.name in MATTERS_OF_FORM or finding.section == _ADVISORY_SECTION:
            weight = Weight.FORM
        text = translated(names.in_message(finding.cause))
        yield _remark(text, weight, _in_the_plan(submission, finding.place))


@dataclass(frozen=True)
class Neighbour:
    submission: Submission
    km: float
    shared_codes: list[str]
    shared_names: str = ""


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
    names = PlanNames(extract_for(own))
    found = (
        Neighbour(
            other,
            distance_km(here, (other.longitude, other.latitude)),
            shared,
            names.substances(shared),
        )
        for other in nearby
        for shared in [[limit.code for limit in other.limits.all() if limit.code in own]]
    )
    return sorted((each for each in found if each.km <= NEIGHBOUR_KM), key=lambda each: each.km)


def _paper_neighbours(submission: Submission) -> Iterator[Remark]:
    sharing = (each.submission for each in neighbours_of(submission) if each.shared_codes)
    if plants := [str(each) for each in sharing if each.is_on_paper]:
        text = _(
            "The paper permits of these plants nearby give no stacks, so they were not "
            "calculated with this plan: {plants}."
        )
        url = f"{submission.get_absolute_url()}#neighbours"
        yield _remark(text.format(plants=", ".join(plants)), Weight.FIGURES, url)


def changes_since_previous(submission: Submission) -> Iterator[Difference]:
    if submission.previous is not None:
        yield from differences(
            submission.previous.filing.snapshot.plan, submission.filing.snapshot.plan
        )
