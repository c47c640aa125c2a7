"""The cumulative map: all the plans in force in an area, run together."""

import math
from collections import Counter
from dataclasses import dataclass
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext_noop

from approvals.analysis.merging import Member, merged_site, origin_of
from approvals.analysis.models import CumulativeMap
from approvals.workflow.models import Submission, SubmissionQuerySet
from calculations.dispersion.result import ReceptorResult, WorstCase
from calculations.messages import refusal
from portal.accounts.access import is_regulator, require_regulator
from portal.accounts.models import User
from portal.catalogue.extract import extract_for
from portal.catalogue.models import Municipality, Substance
from portal.core.clock import today
from portal.plans import access
from portal.plans.coordinates import Frame, Point, distance_km
from portal.plans.mapping import frame_setup
from portal.runs.actions import require_done, start_run
from portal.runs.models import Run
from portal.runs.reading import Calculated

MOST_RADIUS_KM = 30
MOST_PLANS = 100
KEPT_MAPS = 20  # for each person
MOST_HOTSPOTS = 20
_SAME = 1 + 1e-9  # rates that were added in another order


def overseen_submissions(user: User) -> SubmissionQuerySet:
    return Submission.objects.filter(access.overseen(user, "facility__"))


def maps_of(user: User) -> QuerySet[CumulativeMap]:
    maps = CumulativeMap.objects.filter(author=user).order_by("-pk")
    return maps if is_regulator(user) else maps.none()


@transaction.atomic
def draw_map(
    user: User,
    substance: Substance,
    radius_km: float,
    municipality: Municipality | None = None,
    under_review: Submission | None = None,
) -> CumulativeMap:
    """Around a municipality's seat, or else around the plan under review.

    That plan stands in for its own facility's plan in force.
    """
    require_regulator(user)
    around = municipality or under_review
    if around is None:
        raise refusal("municipality", gettext_noop("Choose a municipality or a plan under review."))
    centre = (around.longitude, around.latitude)
    found = _in_force_around(user, centre, radius_km)
    if under_review is not None:
        if not overseen_submissions(user).under_review().filter(pk=under_review.pk).exists():
            raise refusal("under_review", gettext_noop("Choose a plan that is under review."))
        found = [each for each in found if each.facility_id != under_review.facility_id]
        found.append(under_review)
    emitting = Submission.objects.filter(pk__in=[s.pk for s in found], limits__code=substance.code)
    submissions = list(emitting.filed().order_by("pk")[: MOST_PLANS + 1])
    if not submissions:
        raise refusal("substance", gettext_noop("No plan in this area emits this substance."))
    if len(submissions) > MOST_PLANS:
        cause = gettext_noop("Over {most} plans lie in this area. Use a smaller radius.")
        raise refusal("radius_km", cause, most=MOST_PLANS)

    members = [Member(submission, Frame.around(centre)) for submission in submissions]
    entry = extract_for([substance.code]).substances[substance.code]
    drawn = CumulativeMap.objects.create(
        author=user,
        run=start_run(merged_site(around.name, members, entry)),
        code=substance.code,
        place=str(municipality) if municipality else around.name,
        longitude=centre[0],
        latitude=centre[1],
        radius_km=radius_km,
        day=today(),
    )
    drawn.submissions.set(submissions)
    surplus = list(maps_of(user).values_list("run", flat=True)[KEPT_MAPS:])
    Run.objects.filter(pk__in=surplus).only("pk").delete()
    return drawn


def left_out(drawn: CumulativeMap) -> list[Submission]:
    """Paper permits for the substance in the map's area. They give no stacks to calculate."""
    around = _in_force_around(drawn.author, (drawn.longitude, drawn.latitude), drawn.radius_km)
    papers = Submission.objects.on_paper().filter(pk__in=[each.pk for each in around])
    return list(papers.filter(limits__code=drawn.code).order_by("name", "pk"))


def _in_force_around(user: User, centre: Point, radius_km: float) -> list[Submission]:
    degrees = radius_km / 111 / math.cos(math.radians(centre[1] + 1))
    nearby = overseen_submissions(user).filter(
        longitude__range=(centre[0] - degrees, centre[0] + degrees),
        latitude__range=(centre[1] - degrees, centre[1] + degrees),
    )
    return [
        each
        for each in nearby.in_force(today())
        if distance_km(centre, (each.longitude, each.latitude)) <= radius_km
    ]


@dataclass(frozen=True)
class Hotspot:
    submission: Submission  # whose sensitive place or 500 m line this is
    place: str  # empty on the line
    case: WorstCase
    exceeds: bool
    parts: list[tuple[Submission, float]]


@dataclass(frozen=True)
class Together(Calculated):
    members: list[Member]

    @classmethod
    def of_map(cls, drawn: CumulativeMap) -> "Together":
        run, frame = require_done(drawn.run), Frame.around((drawn.longitude, drawn.latitude))
        return cls(
            name=drawn.place,
            site=run.site,
            result=run.result,
            catalogue=extract_for([drawn.code]),
            frame=frame,
            map_setup=frame_setup(frame),
            url=drawn.get_absolute_url(),
            members=[Member(each, frame) for each in drawn.submissions.order_by("pk")],
        )

    @property
    def may_be_too_low(self) -> bool:
        """Whether it was drawn with a laxer TLVC, a taller stack or a lower rate than today's."""
        [substance], drawn = self.site.substances, {each.id: each for each in self.site.sources}
        present = self.catalogue.entry(substance.code)
        if present and (present.tlvc or math.inf) < (substance.tlvc or math.inf):
            return True
        return any(
            (was := drawn.get(now["id"])) is None
            or now["height_m"] < was.height_m
            or sum(e["g_s"] for e in now["emissions"]) > _SAME * sum(e.g_s for e in was.emissions)
            for member in self.members
            for now in member.sources(substance.code, self.site.climate.air_temperature_c)
        )

    def hotspots(self) -> list[Hotspot]:
        """The sensitive places, and the worst point of each plan's 500 m line, highest first."""
        by_number = {member.submission.number: member.submission for member in self.members}
        worst: dict[tuple[str, str], ReceptorResult] = {}
        for row in self.receptors(self.worst.code):
            worst.setdefault(origin_of(row.id), row)
        hotspots = []
        for (number, place), row in list(worst.items())[:MOST_HOTSPOTS]:
            parts: Counter[str] = Counter()
            for source in self.explain(row.code, row.x, row.y).main_sources:
                parts[origin_of(source.id)[0]] += source.part  # type: ignore[assignment]
            exceeds = (row.share or 0) > self.result.limit
            whose = [
                (by_number[n], float(part)) for n, part in parts.most_common() if part >= 0.005
            ]
            hotspots.append(Hotspot(by_number[number], place, row, exceeds, whose))
        return hotspots

    def map_data(self, code: str) -> dict[str, Any]:
        outlines = [
            {
                "name": member.submission.name,
                "boundary": [member.moved(*xy) for xy in member.submission.filing.result.boundary],
                "line": [member.moved(*xy) for xy in member.submission.filing.result.line[::4]],
            }
            for member in self.members
        ]
        places = [
            {"id": name, "x": each.x, "y": each.y}
            for each in self.site.receptors
            if (name := origin_of(each.id)[1])
        ]
        data = super().map_data(code)
        zones = [each | {"id": origin_of(each["id"])[1]} for each in data["zones"]]
        return data | {"outlines": outlines, "receptors": places, "zones": zones}
