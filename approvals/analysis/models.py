from django.db import models
from django.urls import reverse

from approvals.workflow.models import Submission
from portal.accounts.models import User
from portal.celery import BULK
from portal.core.jobs import Job
from portal.runs.models import Run


class Recalculation(models.Model):
    """The latest time that an authority worked a submission out again."""

    submission = models.OneToOneField(Submission, models.CASCADE, related_name="recalculation")
    run = models.OneToOneField(Run, models.CASCADE, related_name="+")

    def __str__(self) -> str:
        return str(self.submission)


class Reassessment(Job):
    """A live plan's verdict under the engine, rules and catalogue that `basis` stands for."""

    task_name = "approvals.analysis.tasks.reassess_plan"

    submission = models.OneToOneField(Submission, models.CASCADE, related_name="reassessment")
    basis = models.CharField(max_length=64)
    complies = models.BooleanField(null=True, db_index=True)
    code = models.CharField(max_length=10, blank=True)
    share = models.FloatField(null=True)
    limit = models.FloatField(default=1)

    def queue(self) -> str:
        return BULK


class JointRun(Job):
    """A submission or a draft's run, calculated together with other plans."""

    task_name = "approvals.analysis.tasks.calculate_together"

    submission = models.ForeignKey(Submission, models.CASCADE, "joint_runs", null=True)
    run = models.ForeignKey(Run, models.CASCADE, "joint_runs", null=True)
    key = models.CharField(max_length=64)
    others = models.JSONField(default=list)
    # Where the plan stood when this was ordered. A draft can move and keep its run.
    frame = models.JSONField(null=True)
    rows = models.JSONField(default=list)
    # The neighbours at whose places a row exceeds.
    burdens = models.ManyToManyField(Submission, "burdened_by")

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["submission", "key"], name="one_joint_run_a_submission"
            ),
            models.UniqueConstraint(fields=["run", "key"], name="one_joint_run_a_run"),
        ]


class CumulativeMap(models.Model):
    """One substance from several plans at once. Its run counts metres from this centre."""

    author = models.ForeignKey(User, models.CASCADE, "cumulative_maps")
    run = models.OneToOneField(Run, models.CASCADE, related_name="+")
    code = models.CharField(max_length=10)
    place = models.CharField(max_length=200)
    longitude = models.FloatField()
    latitude = models.FloatField()
    radius_km = models.FloatField()
    day = models.DateField()
    submissions = models.ManyToManyField(Submission, "+")

    def __str__(self) -> str:
        return f"{self.place}: {self.code}"

    def get_absolute_url(self) -> str:
        return reverse("cumulative-map", args=[self.pk])
