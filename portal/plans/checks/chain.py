"""Breaks in the chain from release source through devices to emission source."""

import re
from collections.abc import Iterator

from calculations.messages import Problem
from calculations.messages import gettext_noop as _
from portal.plans.checks.finding import Severity, at, check
from portal.plans.content.releases import CalculatedRate, Rate
from portal.plans.derived import Derived


def _rates(draft: Derived) -> Iterator[tuple[str, Rate | CalculatedRate]]:
    for row, typed in enumerate(draft.content.releases.rates):
        yield f"releases.rates[{row}]", typed
    for row, calculated in enumerate(draft.content.workings.rates):
        yield f"workings.rates[{row}]", calculated


@check("unknown-emission-source", Severity.STOP)
def unknown_emission_source(draft: Derived) -> Iterator[Problem]:
    numbers = {source.number for source in draft.content.layout.sources}
    for row, release in enumerate(draft.content.releases.sources):
        if release.source not in numbers:
            yield at(
                f"releases.sources[{row}].source",
                _("Release source {number} leads to {source}, which is not an emission source."),
                number=release.number,
                source=release.source,
            )


@check("unknown-release-source", Severity.STOP)
def unknown_release_source(draft: Derived) -> Iterator[Problem]:
    numbers = {release.number for release in draft.content.releases.sources}
    for place, rate in _rates(draft):
        if rate.release not in numbers:
            yield at(
                f"{place}.release", _("There is no release source {number}."), number=rate.release
            )


@check("unknown-substance", Severity.STOP)
def unknown_substance(draft: Derived) -> Iterator[Problem]:
    for place, rate in _rates(draft):
        if rate.code not in draft.catalogue.substances:
            yield at(
                f"{place}.code",
                _("{code} is not in the catalogue. Correct it, or ask the ministry to add it."),
                code=rate.code,
            )


@check("rate-given-twice", Severity.STOP)
def rate_given_twice(draft: Derived) -> Iterator[Problem]:
    seen = set()
    for place, rate in _rates(draft):
        if (rate.release, rate.code) in seen:
            yield at(
                place,
                _("Release source {number} has two rates for {code}. Keep one."),
                number=rate.release,
                code=rate.code,
            )
        seen.add((rate.release, rate.code))


@check("method-fails", Severity.STOP)
def method_fails(draft: Derived) -> Iterator[Problem]:
    yield from draft.inventory.problems


@check("nothing-released", Severity.STOP)
def nothing_released(draft: Derived) -> Iterator[Problem]:
    if draft.content.releases.sources and not any(_rates(draft)):
        yield at("releases.rates", _("Give at least one released amount."))


@check("device-without-rate", Severity.ERROR)
def device_without_rate(draft: Derived) -> Iterator[Problem]:
    released = {(rate.release, rate.code) for _place, rate in _rates(draft)}
    for row, device in enumerate(draft.content.releases.devices):
        if (device.release, device.code) not in released:
            yield at(
                f"releases.devices[{row}].code",
                _("{device} traps {code}, which release source {number} does not give off."),
                device=device.name,
                code=device.code,
                number=device.release,
            )


@check("idle-source", Severity.WARNING)
def idle_source(draft: Derived) -> Iterator[Problem]:
    fed = {stream.release.source for stream in draft.inventory.streams}
    for row, source in enumerate(draft.content.layout.sources):
        if fed and source.number not in fed:
            yield at(
                f"layout.sources[{row}].number",
                _("Source {id} emits nothing, so it will have no limit."),
                id=source.number,
            )


@check("source-numbering", Severity.WARNING)
def source_numbering(draft: Derived) -> Iterator[Problem]:
    for row, source in enumerate(draft.content.layout.sources):
        if not re.fullmatch(r"[eგ]-[0-9]+", source.number):
            yield at(
                f"layout.sources[{row}].number",
                _("Source {id}: Annex 4 numbers emission sources e-1, e-2 and so on."),
                id=source.number,
            )


@check("release-numbering", Severity.ERROR)
def release_numbering(draft: Derived) -> Iterator[Problem]:
    sources = {source.number: source for source in draft.content.layout.sources}
    for row, release in enumerate(draft.content.releases.sources):
        source = sources.get(release.source)
        if source is not None and release.is_organised and source.is_fugitive:
            yield at(
                f"releases.sources[{row}].number",
                _("Release source {number} leads to fugitive source {id}: number it from 500."),
                number=release.number,
                id=source.number,
            )
