import math

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.functional import cached_property
from django.utils.translation import gettext_noop

from calculations.dispersion.raises import Raises
from calculations.dispersion.result import Result, stored_result
from calculations.dispersion.site import Site, stored_site
from portal.celery import BULK, QUICK
from portal.core.jobs import Job
from portal.plans.content import PlanContent, stored_plan
from portal.plans.models import Plan
from portal.runs.cuts import Cuts

HEAVY_FIELDS = ("site_json", "content_json", "result_json")
_TILES_THAT_SET_THE_PACE = 12
CANCELLED = gettext_noop("{name} cancelled this run.")


class Run(Job):
    """One calculation of one site. The key changes with the site and with the engine."""

    task_name = "portal.runs.tasks.calculate_run"

    # An authority's runs belong to no working copy.
    plan = models.ForeignKey(Plan, models.CASCADE, "runs", null=True)
    key = models.CharField(max_length=64)
    site_json = models.TextField()
    content_json = models.TextField(blank=True)  # the plan as it was, for comparing and for maps
    result_json = models.TextField(blank=True)
    is_large = models.BooleanField(default=False)
    progress = models.FloatField(default=0)
    complies = models.BooleanField(null=True)
    has_reservations = models.BooleanField(default=False)  # the result's, which lists do not read
    highest_share = models.FloatField(null=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["plan", "key"], name="one_run_a_site")]

    def get_absolute_url(self) -> str:
        return reverse("run", args=[self.pk])

    def queue(self) -> str:
        return BULK if self.is_large else QUICK

    @property
    def stage(self) -> Job.State:
        """A run whose own turn comes after its tiles is running from when the first tile is."""
        has_begun = self.state == self.State.QUEUED and self.progress > 0
        return self.State.RUNNING if has_begun else self.State(self.state)

    @property
    def is_cancelled(self) -> bool:
        """Its stored state is `failed`, as programs written for release 1.0 expect."""
        causes = self.failure if self.state == self.State.FAILED else ()
        return any(cause["template"] == CANCELLED for cause in causes or ())

    @property
    def seconds_left(self) -> float | None:
        """For a run in tiles, at the pace of its latest ones. None until two are done.

        The pace is taken up to now, so the figure grows while the workers are held up.
        """
        if not (self.is_large and self.is_unfinished):
            return None
        done = self.tiles.filter(state=self.State.DONE).order_by("-touched_at")
        ends = list(done.values_list("touched_at", flat=True)[:_TILES_THAT_SET_THE_PACE])
        if len(ends) < 2:
            return None
        seconds_a_tile = (timezone.now() - ends[-1]).total_seconds() / (len(ends) - 1)
        # Joining the tiles counts as one more.
        return seconds_a_tile * (self.tiles.filter(state__in=self.UNFINISHED).count() + 1)

    @property
    def minutes_left(self) -> int | None:
        return None if (seconds := self.seconds_left) is None else max(1, math.ceil(seconds / 60))

    @cached_property
    def site(self) -> Site:
        return stored_site(self.site_json)

    @cached_property
    def content(self) -> PlanContent:
        return stored_plan(self.content_json)

    @cached_property
    def result(self) -> Result:
        return stored_result(self.result_json)


class RunTile(Job):
    """A part of a large run's grid. It is removed once the run has ended."""

    task_name = "portal.runs.tasks.calculate_tile"

    run = models.ForeignKey(Run, models.CASCADE, "tiles")
    index = models.PositiveIntegerField()
    count = models.PositiveIntegerField()
    side = models.PositiveSmallIntegerField(default=1)
    array = models.BinaryField(default=bytes)  # in NumPy's .npy format

    class Meta:
        constraints = [models.UniqueConstraint(fields=["run", "index"], name="one_tile_an_index")]

    def queue(self) -> str:
        return BULK


class CutSearch(Job):
    """A search for the ways to bring a run within its limits: cuts, or taller stacks."""

    task_name = "portal.runs.tasks.search_cuts"

    run = models.ForeignKey(Run, models.CASCADE, "searches")
    fixed = models.JSONField(default=list)
    weights = models.JSONField(default=dict)
    margin_pct = models.FloatField(default=0)
    cuts_json = models.TextField(blank=True)  # the cheapest
    even_json = models.TextField(blank=True, default="")
    raises_json = models.TextField(blank=True, default="")

    def queue(self) -> str:
        return self.run.queue()

    @cached_property
    def cuts(self) -> Cuts:
        return Cuts.model_validate_json(self.cuts_json)

    @cached_property
    def even(self) -> Cuts | None:
        """None for a search that release 1.0 made, as are its `raises`."""
        return Cuts.model_validate_json(self.even_json) if self.even_json else None

    @cached_property
    def raises(self) -> Raises | None:
        return Raises.model_validate_json(self.raises_json) if self.raises_json else None

    def way(self, name: str) -> Cuts | Raises | None:
        return {"cheapest": self.cuts, "even": self.even, "taller": self.raises}.get(name)
