"""What the portal can fill in for a plan. Nothing here is stored until a person saves it."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from portal.accounts.models import User
from portal.catalogue.models import LocalClimate
from portal.plans import access, hooks
from portal.plans.content import PlanContent
from portal.plans.content.enterprise import Enterprise
from portal.plans.content.surroundings import WIND_ROSE_POINTS
from portal.plans.coordinates import Frame
from portal.plans.models import Plan

CLIMATE_REACH_KM = 15
SETTLEMENT_REACH_KM = 3  # the population sets the background, so it must be of the same town
_WEATHER = ("hottest_c", "coldest_c", "wind_5pct_ms", *WIND_ROSE_POINTS)
_DEFAULT_SYSTEM = Enterprise().position_system
_HEAD = ("head_name", "head_phone", "head_email")


class Known(NamedTuple):
    values: dict[str, Any]
    origin: str  # a sentence that says where they come from, and what to check


def known_for(user: User, plan: Plan, section: str) -> Iterator[Known]:
    """For a group of fields only while all of it is empty, so that two origins never mix."""
    stored = getattr(plan.content, section)

    def lacks(*names: str) -> bool:
        return all(getattr(stored, name) in (None, "") for name in names)

    if section == "enterprise":
        if lacks(*_HEAD):
            yield _head(user, plan)
        if lacks("position_x", "position_y") and stored.position_system == _DEFAULT_SYSTEM:
            town = plan.facility.municipality
            zone = Frame.around((town.longitude, town.latitude)).zone
            yield Known({"position_system": zone}, "")
    elif section == "climate" and lacks(*_WEATHER):
        yield from _climate(plan, with_description=lacks("description"))
    elif section == "background" and lacks("population"):
        yield from _population(plan)


def _given(values: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value not in (None, "")}


def _head(user: User, plan: Plan) -> Known:
    operator = plan.facility.operator
    others = access.plans_of(user).filter(facility__operator=operator).exclude(pk=plan.pk)
    same_head = others.filter(data__enterprise__head_name=operator.head).order_by("-updated_at")
    values = {"head_name": operator.head}
    if other := same_head.first():
        values = other.content.enterprise.model_dump(include=set(_HEAD))
    elif user.get_full_name() == operator.head:
        values["head_email"] = user.email
    return Known(_given(values), _("The head's details are suggested from your organisation."))


def _climate(plan: Plan, with_description: bool) -> Iterator[Known]:
    town = plan.facility.municipality
    names = [*_WEATHER, *["description"] * with_description]
    row = LocalClimate.objects.filter(municipality=town).values("source", *names).first()
    if row and _given({name: row[name] for name in _WEATHER}):
        origin = _(
            "The climate is suggested from the ministry's table for {municipality} ({source}). "
            "Check that it holds for your site."
        )
        yield Known(
            _given({name: row[name] for name in names}), origin.format(municipality=town, **row)
        )
    elif near := _nearest(plan, CLIMATE_REACH_KM):
        origin = _(
            "The climate is suggested from the approved plan of {plan}, {km:.1f} km away. "
            "Check that it holds for your site."
        )
        values = near[2].climate.model_dump(include=set(_WEATHER))
        yield Known(_given(values), origin.format(plan=near[0], km=near[1]))


def _population(plan: Plan) -> Iterator[Known]:
    town = plan.facility.municipality
    row = LocalClimate.objects.filter(municipality=town).exclude(population=None).first()
    if row:
        origin = _(
            "The population is suggested from the ministry's table for the seat of "
            "{municipality}. Correct it if the plant is in another settlement."
        )
        yield Known({"population": row.population}, origin.format(municipality=town))
    elif near := _nearest(plan, SETTLEMENT_REACH_KM):
        origin = _(
            "The population is suggested from the approved plan of {plan}, {km:.1f} km away. "
            "Correct it if the plant is in another settlement."
        )
        values = _given({"population": near[2].background.population})
        yield Known(values, origin.format(plan=near[0], km=near[1]))


def _nearest(plan: Plan, reach_km: float) -> tuple[str, float, PlanContent] | None:
    longitude, latitude = plan.facility.longitude, plan.facility.latitude
    if longitude is None or latitude is None:
        return None
    return hooks.nearest_approved(longitude, latitude, reach_km)
