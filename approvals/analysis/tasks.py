from approvals.analysis.models import Reassessment
from approvals.analysis.reassessing import queue_reassessments, reassess
from portal.celery import app, every


@app.task
def reassess_plan(job_id: int) -> None:
    with Reassessment.leased(job_id) as job:
        if job is not None:
            reassess(job)


@every(15)
def reassess_live_plans() -> None:
    Reassessment.nudge_lapsed()
    queue_reassessments()
