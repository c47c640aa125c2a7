from django.db import transaction

from calculations.dispersion.result import ENGINE_VERSION
from calculations.dispersion.site import Site
from portal.accounts.models import User
from portal.digests import digest_of
from portal.jobs import nudges_withheld
from portal.plans.actions import require_preparer
from portal.plans.draft import Draft
from portal.plans.models import Plan
from portal.runs.models import Run


def key_of(site: Site) -> str:
    return digest_of([ENGINE_VERSION, site.model_dump(mode="json")])


def current_run(draft: Draft) -> Run | None:
    """The run of the plan as it stands, in whatever state. Every other run is stale."""
    if not draft.can_be_calculated:
        return None
    runs = Run.objects.filter(plan__facility=draft.facility, key=key_of(draft.site))
    return runs.defer("site_json", "result_json").first()


def calculate(user: User, plan: Plan) -> Run:
    """Queue a run, unless this very site has one. A failed run is tried again."""
    require_preparer(user, plan)
    site = Draft.of(plan).site
    with transaction.atomic():
        run, is_new = Run.objects.get_or_create(
            plan=plan, key=key_of(site), defaults={"site_json": site.model_dump_json()}
        )
        if is_new:
            run.nudge()
        elif run.state == Run.State.FAILED:
            run.start_again()
    return run


def calculate_now(user: User, plan: Plan) -> Run:
    """Calculate in this process and transaction, for data that is loaded in bulk."""
    from calculations.dispersion import engine

    with nudges_withheld():
        run = calculate(user, plan)
    if not run.is_done:
        result = engine.calculate(run.site)
        run.result_json, run.complies = result.model_dump_json(), result.complies
        run.state, run.progress = Run.State.DONE, 1
        run.save()
    return run
