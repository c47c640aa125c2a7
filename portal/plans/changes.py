"""The differences between two plans that Art. 4.11 counts as a change."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from django.db import models
from django.utils.translation import gettext_lazy, gettext_noop

from calculations.messages import Message, message
from portal.core.translating import translated
from portal.plans.content import PlanContent
from portal.plans.content.enterprise import FUEL_KINDS


class Trigger(models.TextChoices):
    CAPACITY = "capacity", gettext_lazy("The capacity changes")
    PROFILE = "profile", gettext_lazy("The profile changes")
    FUEL_AMOUNT = "fuel_amount", gettext_lazy("More fuel is burnt")
    FUEL_TYPE = "fuel_type", gettext_lazy("Another fuel is burnt")
    NEW_SOURCE = "new_source", gettext_lazy("There is a new release or emission source")
    TRAPPING_DEVICE = "trapping_device", gettext_lazy("A trapping device is new or altered")


@dataclass(frozen=True)
class Change:
    trigger: Trigger
    what: Message

    @property
    def text(self) -> str:
        return translated(self.what)


# Units that differ by a fixed factor, so that restating a capacity is no change.
_SAME_MEASURE = {"thousand_m3_year": ("m3_year", 1000)}


def annulling_changes(approved: PlanContent, working: PlanContent) -> list[Change]:
    """What would annul the approved plan, once the working copy is carried out."""
    comparisons = (_capacity, _profile, _fuels, _sources, _devices)
    return [change for compare in comparisons for change in compare(approved, working)]


def _folded(text: str) -> str:
    return " ".join(text.casefold().split())


def _capacity(old: PlanContent, new: PlanContent) -> Iterator[Change]:
    def figures(plan: PlanContent) -> Counter[tuple[str, str]]:
        found: Counter[tuple[str, str]] = Counter()
        for each in plan.enterprise.capacities:
            unit, factor = _SAME_MEASURE.get(each.unit, (each.unit, 1))
            found[unit, f"{each.amount * factor:.9g}"] += 1
        return found

    if figures(old) != figures(new):
        yield Change(Trigger.CAPACITY, message(gettext_noop("The installed capacity differs.")))


def _profile(old: PlanContent, new: PlanContent) -> Iterator[Change]:
    if _folded(old.enterprise.activity) != _folded(new.enterprise.activity):
        text = gettext_noop("The activity becomes “{name}”.")
        yield Change(Trigger.PROFILE, message(text, name=new.enterprise.activity))
    known = {_folded(product.name) for product in old.enterprise.products}
    for product in new.enterprise.products:
        if _folded(product.name) not in known:
            text = gettext_noop("{name} is a new product.")
            yield Change(Trigger.PROFILE, message(text, name=product.name))


def _fuels(old: PlanContent, new: PlanContent) -> Iterator[Change]:
    def tonnes(plan: PlanContent) -> dict[str, tuple[Message | str, float]]:
        found: dict[str, tuple[Message | str, float]] = {}
        for fuel in plan.enterprise.fuels:
            is_other = fuel.kind == "other"
            key = f"other {_folded(fuel.name)}" if is_other else fuel.kind
            name = fuel.name if is_other else Message(FUEL_KINDS[fuel.kind])
            found[key] = (name, found.get(key, ("", 0))[1] + fuel.t_year)
        return {key: each for key, each in found.items() if each[1] > 0}

    before = tonnes(old)
    for key, (name, amount) in tonnes(new).items():
        if key not in before:
            text = gettext_noop("{name} is a new fuel.")
            yield Change(Trigger.FUEL_TYPE, message(text, name=name))
        elif amount > (was := before[key][1]) and not math.isclose(amount, was):
            text = gettext_noop("{name} rises from {old:.8g} to {new:.8g} t/year.")
            yield Change(Trigger.FUEL_AMOUNT, message(text, name=name, old=was, new=amount))


def _sources(old: PlanContent, new: PlanContent) -> Iterator[Change]:
    stacks = {source.number: source.count for source in old.layout.sources}
    for source in new.layout.sources:
        if source.count > stacks.get(source.number, 0):
            text = gettext_noop("Emission source {number} is new, or has more stacks.")
            yield Change(Trigger.NEW_SOURCE, message(text, number=source.number))
    pieces = {release.number: release.count for release in old.releases.sources}
    for release in new.releases.sources:
        if release.count > pieces.get(release.number, 0):
            text = gettext_noop("Release source {number} is new, or has more pieces.")
            yield Change(Trigger.NEW_SOURCE, message(text, number=release.number))


def _devices(old: PlanContent, new: PlanContent) -> Iterator[Change]:
    def specifications(plan: PlanContent) -> dict[int, Counter[tuple[object, ...]]]:
        found: dict[int, Counter[tuple[object, ...]]] = {}
        for each in plan.releases.devices:
            specified = (
                each.code,
                _folded(each.name),
                each.count,
                each.design_pct,
                each.actual_pct,
            )
            found.setdefault(each.release, Counter())[specified] += 1
        return found

    before, after = specifications(old), specifications(new)
    # A release source that closes takes its devices with it, and that is no trigger.
    for release in new.releases.sources:
        if before.get(release.number) != after.get(release.number):
            text = gettext_noop("The devices of release source {number} differ.")
            yield Change(Trigger.TRAPPING_DEVICE, message(text, number=release.number))
