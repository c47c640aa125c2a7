from approvals.analysis import neighbours
from approvals.analysis.models import JointRun, Reassessment
from approvals.analysis.reassessing import queue_reassessments, reassess
from portal.celery import app, every
from portal.core.jobs import SWEEP_SECONDS


@app.task
def reassess_plan(job_id: int) -> None:
    with Reassessment.leased(job_id) as job:
        if job is not None:
            reassess(job)


@app.task
def calculate_together(job_id: int) -> None:
    neighbours.work_on(job_id)


@every(SWEEP_SECONDS)
def resume_joint_runs() -> None:
    JointRun.nudge_lapsed()


@every(15)
def reassess_live_plans() -> None:
    Reassessment.nudge_lapsed()
    queue_reassessments()
