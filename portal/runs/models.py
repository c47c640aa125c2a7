from django.db import models
from django.urls import reverse
from django.utils.functional import cached_property

from calculations.dispersion.result import Result
from calculations.dispersion.site import Site
from portal.jobs import Job
from portal.plans.models import Plan


class Run(Job):
    """One calculation of one site. The key changes with the site and with the engine."""

    task_name = "portal.runs.tasks.calculate_run"

    plan = models.ForeignKey(Plan, models.CASCADE, "runs")
    key = models.CharField(max_length=64)
    site_json = models.TextField()
    result_json = models.TextField(blank=True)
    progress = models.FloatField(default=0)
    complies = models.BooleanField(null=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["plan", "key"], name="one_run_a_site")]

    def get_absolute_url(self) -> str:
        return reverse("run", args=[self.pk])

    @cached_property
    def site(self) -> Site:
        return Site.model_validate_json(self.site_json)

    @cached_property
    def result(self) -> Result:
        return Result.model_validate_json(self.result_json)
