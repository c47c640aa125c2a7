"""Trying changes on a run's plan while the user waits. Nothing is saved until `keep`.

A trial builds its site as a run does, so keeping it gives the verdict that it showed.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.db import transaction
from django.utils.translation import gettext
from rest_framework.throttling import UserRateThrottle

from calculations.dispersion.geometry import boundary_of, outline, zone_around
from calculations.dispersion.maps import Isoline
from calculations.dispersion.pollutants import pollutants_of
from calculations.dispersion.result import Ring
from calculations.dispersion.site import Site
from calculations.dispersion.workload import work_at_places
from calculations.records import Record, parse
from portal.accounts.models import User
from portal.core.figures import figure, share
from portal.core.refusals import TooManyTries, WrongState
from portal.plans.actions import replace_content, require_preparer, version_of
from portal.plans.draft import Draft
from portal.runs.actions import calculate, current_run, plan_of, require_done
from portal.runs.changes import Adjustable, Changes, adjustable_in, with_changes
from portal.runs.models import Run
from portal.web.api import SignedInCall
from portal.web.pages import SignedInRequest

# In the units of `workload`, of which one core does some three million a second.
MOST_WORK_AT_PLACES = 5_000_000
_COARSE_MAP_WORK = 100_000
_FINE_MAP_WORK = 2_000_000

# One trial runs in a process and one may wait, so its other threads stay free for pages.
_running, _admitted = threading.Lock(), threading.Semaphore(2)


class TrialThrottle(UserRateThrottle):
    scope, rate = "what-if", "240/min"


class Question(Changes):
    code: str | None = None  # of the substance or group to map, if any


class DecidingShare(Record):
    code: str
    share: float
    complies: bool
    x: float
    y: float


class FieldMap(Record):
    isolines: tuple[Isoline, ...]


class Answer(FieldMap):
    """`shares` has the worst first. The isolines are coarse."""

    complies: bool | None
    statement: str
    shares: tuple[DecidingShare, ...]
    boundary: Ring
    line: Ring
    corners: dict[str, Ring]


def adjustable(run: Run) -> Adjustable:
    return adjustable_in(_draft_of(run))


def verdict(request: SignedInRequest | SignedInCall, run: Run, data: Any) -> Answer:
    from calculations.dispersion.glance import deciding_shares, isolines_within

    with _trial(request, run, data) as (draft, code):
        site = draft.site
        shares = [parse(DecidingShare, each) for each in deciding_shares(site)]
        isolines = isolines_within(site, code, _COARSE_MAP_WORK) if code else []
    shares.sort(key=lambda each: (each.complies, -each.share))
    boundary = boundary_of(site)
    return Answer(
        complies=shares[0].complies if shares else None,
        statement=_statement(draft, shares),
        shares=tuple(shares),
        isolines=tuple(isolines),
        boundary=outline(boundary),
        line=outline(zone_around(boundary)),
        corners={source.id: tuple(source.corners) for source in site.sources},
    )


def field_map(request: SignedInRequest | SignedInCall, run: Run, data: Any) -> FieldMap:
    from calculations.dispersion.glance import isolines_within

    with _trial(request, run, data) as (draft, code):
        isolines = isolines_within(draft.site, code, _FINE_MAP_WORK) if code else []
    return FieldMap(isolines=tuple(isolines))


@transaction.atomic
def keep(user: User, run: Run, data: Any) -> Run:
    """Make the changes in the working copy, and calculate it again."""
    plan = plan_of(run)
    require_preparer(user, plan)
    changes, draft = parse(Changes, data), Draft.of(plan)
    # Rows can change places and leave the site as it was, and a change names a device by its row.
    if current_run(draft) != require_done(run) or draft.content.releases != run.content.releases:
        raise WrongState(gettext("The plan has changed since this run. Calculate it again."))
    content = with_changes(draft, changes)
    return calculate(user, replace_content(user, plan, content, version_of(draft.content)))


def _draft_of(run: Run) -> Draft:
    return Draft(plan_of(require_done(run)).facility, run.content)


@contextmanager
def _trial(
    request: SignedInRequest | SignedInCall, run: Run, data: Any
) -> Iterator[tuple[Draft, str | None]]:
    require_preparer(request.user, plan_of(run))
    question = parse(Question, data)
    is_allowed = TrialThrottle().allow_request(request, None)  # type: ignore[arg-type]
    if not (is_allowed and _admitted.acquire(blocking=False)):
        raise TooManyTries(gettext("Too many trials at once. Try again in a moment."))
    try:
        with _running:
            before = _draft_of(run)
            _require_small(run.site)
            draft = Draft(before.facility, with_changes(before, question))
            _require_small(draft.site)  # a source moved far away can lengthen the line
            # Switching a source off may take the mapped substance or group with it.
            code = question.code
            is_gone = code and not _judges(draft.site, code) and _judges(run.site, code)
            yield draft, None if is_gone else code
    finally:
        _admitted.release()


def _judges(site: Site, code: str) -> bool:
    return any(each.code == code for each in pollutants_of(site))


def _require_small(site: Site) -> None:
    if work_at_places(site) > MOST_WORK_AT_PLACES:
        raise WrongState(
            gettext("This plan is too large to try changes live. Edit it, and calculate again.")
        )


def _statement(draft: Draft, shares: list[DecidingShare]) -> str:
    if not shares:
        return gettext("No substance has a TLVC, so nothing could be judged.")
    worst, limit = shares[0], draft.site.limit
    if worst.complies:
        text = gettext("It would comply: {share} of TLVC, against a limit of {limit} ({name}).")
    else:
        text = gettext("It would exceed: {share} of TLVC, against a limit of {limit} ({name}).")
    name = draft.catalogue.name_of(worst.code)
    return text.format(share=share(worst.share, limit), limit=figure(limit), name=name)
