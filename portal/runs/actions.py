"""What people do with runs. `portal.runs.working` is the workers' side."""

from collections.abc import Collection, Mapping
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext, gettext_noop

from calculations.dispersion.result import ENGINE_VERSION
from calculations.dispersion.site import Site
from calculations.messages import message, refusal
from portal.accounts.models import User
from portal.core.digests import digest_of
from portal.core.jobs import nudges_withheld
from portal.core.refusals import TooManyTries, WrongState
from portal.plans import access
from portal.plans.actions import replace_content, require_preparer, version_of
from portal.plans.draft import Draft
from portal.plans.models import Plan
from portal.runs import working
from portal.runs.changes import Changes, SourceChange, with_changes
from portal.runs.cuts import Cuts, with_devices
from portal.runs.models import CANCELLED, HEAVY_FIELDS, CutSearch, Run

KEPT_RUNS = 20  # for each plan; a submission keeps its own copy of the result
MOST_UNFINISHED = 3


def runs_of(user: User) -> QuerySet[Run]:
    return Run.objects.filter(plan__in=access.plans_of(user)).defer(*HEAVY_FIELDS)


def plan_of(run: Run) -> Plan:
    assert run.plan is not None
    return run.plan


def key_of(site: Site) -> str:
    return digest_of([ENGINE_VERSION, site.model_dump(mode="json")])


def current_run(draft: Draft) -> Run | None:
    """The run of the plan as it stands, in whatever state. Every other run is stale."""
    if not draft.can_be_calculated:
        return None
    runs = Run.objects.filter(plan__facility=draft.facility, key=key_of(draft.site))
    return runs.defer(*HEAVY_FIELDS).first()


def is_current(run: Run) -> bool:
    return current_run(Draft.of(plan_of(run))) == run


@transaction.atomic
def start_run(site: Site, **fields: Any) -> Run:
    run = Run.objects.create(key=key_of(site), site_json=site.model_dump_json(), **fields)
    working.begin(run)
    return run


@transaction.atomic
def calculate(user: User, plan: Plan) -> Run:
    """Queue a run, unless this very site has one. A failed run is tried again."""
    require_preparer(user, plan)
    plan = Plan.objects.select_for_update().get(pk=plan.pk)
    draft = Draft.of(plan)
    site, run = draft.site, current_run(draft)
    fields = {"content_json": plan.content.model_dump_json(), "created_at": timezone.now()}
    will_start = run is None or run.state == Run.State.FAILED
    if will_start and plan.runs.filter(state__in=Run.UNFINISHED).count() >= MOST_UNFINISHED:
        raise TooManyTries(gettext("Earlier runs of this plan are still going. Cancel one."))
    if run is None:
        run = start_run(site, plan=plan, **fields)
        surplus = plan.runs.order_by("-created_at").values_list("pk", flat=True)[KEPT_RUNS:]
        Run.objects.filter(pk__in=list(surplus)).only("pk").delete()
        return run
    Run.objects.filter(pk=run.pk).update(**fields)
    if run.state == Run.State.FAILED:
        working.begin(run)
    return run


def calculate_now(user: User, plan: Plan) -> Run:
    """Calculate in this process and transaction, for data that is loaded in bulk."""
    from calculations.dispersion import engine

    with nudges_withheld():
        run = calculate(user, plan)
    if not run.is_done:
        outcome = working.fields_of(engine.calculate(run.site))
        Run.objects.filter(pk=run.pk).update(state=Run.State.DONE, **outcome)
        run.tiles.all().delete()
    return Run.objects.get(pk=run.pk)


def cancel(user: User, run: Run) -> None:
    require_preparer(user, plan_of(run))
    cause = message(CANCELLED, name=str(user))
    if not working.abandon(run.pk, [cause]):
        raise WrongState(gettext("The run has already ended."))


def require_done(run: Run) -> Run:
    if not run.is_done:
        raise WrongState(gettext("The run has no result yet."))
    return run


@transaction.atomic
def search_cuts(
    user: User,
    run: Run,
    fixed: Collection[str] = (),
    weights: Mapping[str, float] | None = None,
    margin_pct: float = 0,
) -> CutSearch:
    """Sources in `fixed` keep their rates, and a weight is the cost of cutting 1 g/s there."""
    require_preparer(user, plan_of(run))
    known, weights = {source.id for source in run.site.sources}, dict(weights or {})
    for place, names in (("fixed", fixed), ("weights", weights)):
        if unknown := sorted(set(names) - known):
            raise refusal(place, gettext_noop("The site has no source {id}."), id=unknown[0])
    require_done(run).searches.all().delete()
    search = CutSearch.objects.create(
        run=run, fixed=sorted(fixed), weights=weights, margin_pct=margin_pct
    )
    search.nudge()
    return search


@transaction.atomic
def apply_cuts(user: User, search: CutSearch, way: str = "cheapest") -> Run:
    """Put one way's devices or heights into the working copy, and calculate it again."""
    plan = plan_of(search.run)
    require_preparer(user, plan)
    found = search.way(way) if search.is_done else None
    if not (found and found.feasible and (found.cuts if isinstance(found, Cuts) else found.raises)):
        raise WrongState(gettext("These cuts do not bring the plan within its limits."))
    draft = Draft.of(plan)
    if current_run(draft) != search.run:
        raise WrongState(gettext("The plan has changed since this run. Calculate it again."))
    if isinstance(found, Cuts):
        content = with_devices(draft, found.cuts)
    else:
        taller = tuple(SourceChange(id=each.id, height_m=each.needed_m) for each in found.raises)
        content = with_changes(draft, Changes(sources=taller))
    return calculate(user, replace_content(user, plan, content, version_of(draft.content)))
