from portal.celery import app, every
from portal.core.jobs import SWEEP_SECONDS
from portal.plans.draft import Draft
from portal.runs import working
from portal.runs.actions import plan_of
from portal.runs.cuts import find_cuts
from portal.runs.models import CutSearch, Run, RunTile


@app.task
def calculate_run(run_id: int) -> None:
    working.work_on_run(run_id)


@app.task
def calculate_tile(tile_id: int) -> None:
    working.work_on_tile(tile_id)


@app.task
def search_cuts(search_id: int) -> None:
    with CutSearch.leased(search_id) as search:
        if search is not None:
            draft = Draft(plan_of(search.run).facility, search.run.content)
            cuts = find_cuts(draft, search.fixed, search.weights)
            search.finish(cuts_json=cuts.model_dump_json())


@every(SWEEP_SECONDS)
def resume_runs() -> None:
    for job in (RunTile, Run, CutSearch):
        job.nudge_lapsed()
