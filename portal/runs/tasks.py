from portal.celery import app, every
from portal.runs.models import Run


@app.task
def calculate_run(run_id: int) -> None:
    # Imported here, so that only a process that calculates loads the compiler.
    from calculations.dispersion.engine import calculate

    with Run.leased(run_id) as run:
        if run is not None:
            result = calculate(run.site, lambda done: run.write(progress=done) and None)
            run.finish(result_json=result.model_dump_json(), complies=result.complies, progress=1)


@every(10)
def resume_runs() -> None:
    Run.nudge_lapsed()
