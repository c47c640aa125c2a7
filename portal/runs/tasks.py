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
    from calculations.dispersion.raising import find_raises

    with CutSearch.leased(search_id) as search:
        if search is not None:
            draft = Draft(plan_of(search.run).facility, search.run.content)
            choices = (search.fixed, search.weights, search.margin_pct)
            search.finish(
                cuts_json=find_cuts(draft, *choices).model_dump_json(),
                even_json=find_cuts(draft, *choices, evenly=True).model_dump_json(),
                raises_json=find_raises(
                    draft.site, search.fixed, search.margin_pct
                ).model_dump_json(),
            )


@every(SWEEP_SECONDS)
def resume_runs() -> None:
    for job in (RunTile, Run, CutSearch):
        job.nudge_lapsed()
