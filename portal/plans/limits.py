"""The limits that a plan asks for (Annexes 9 and 10), as a snapshot keeps them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date

from calculations.records import Record
from portal.plans.inventory import Stream, balances, emitted_by_source, through


class TotalLimit(Record):
    code: str
    g_s: float
    t_year: float


class SourceLimit(TotalLimit):
    source: str


class TemporaryRate(SourceLimit):
    """What a source emits, above its limit, until promised devices work."""

    until: date | None  # the day by which they are promised; None only in a draft
    devices: tuple[str, ...]


class PlanLimits(Record):
    totals: tuple[TotalLimit, ...]
    by_source: tuple[SourceLimit, ...]
    temporary: tuple[TemporaryRate, ...] = ()

    @property
    def temporary_until(self) -> date | None:
        return max((step.until for step in self.temporary if step.until), default=None)

    def temporary_on(self, day: date) -> list[TemporaryRate]:
        """For each source and substance, the step that holds on the day."""
        steps: dict[tuple[str, str], TemporaryRate] = {}
        for step in self.temporary:
            if step.until is None or day < step.until:
                steps.setdefault((step.source, step.code), step)
        return list(steps.values())


def limits_from(streams: Sequence[Stream]) -> PlanLimits:
    return PlanLimits(
        totals=tuple(
            TotalLimit(code=each.code, g_s=each.emitted_g_s, t_year=each.emitted)
            for each in balances(streams)
        ),
        by_source=tuple(
            SourceLimit(source=each.source, code=each.code, g_s=each.g_s, t_year=each.t_year)
            for rows in emitted_by_source(streams).values()
            for each in rows
        ),
        temporary=tuple(_temporary_rates(streams)),
    )


def as_it_runs(stream: Stream, before: date = date.min) -> Stream:
    """With the devices that exist, and those promised for a day before the given one."""
    working = [
        device
        for device in stream.devices
        if not device.is_promised or (device.promised_by or date.max) < before
    ]
    return through(stream, working)


def _temporary_rates(streams: Sequence[Stream]) -> Iterator[TemporaryRate]:
    """One step for each day by which a device is promised, earliest first."""
    grouped = defaultdict(list)
    for stream in streams:
        grouped[stream.release.source, stream.code].append(stream)
    for (source, code), parts in sorted(grouped.items()):
        promised = [device for part in parts for device in part.devices if device.is_promised]
        for day in sorted({device.promised_by or date.max for device in promised}):
            running = [as_it_runs(part, day) for part in parts]
            due = (each.name for each in promised if (each.promised_by or date.max) == day)
            yield TemporaryRate(
                source=source,
                code=code,
                g_s=sum(part.emitted_g_s for part in running),
                t_year=sum(part.emitted_t for part in running),
                until=None if day == date.max else day,
                devices=tuple(dict.fromkeys(due)),
            )


def limits_under_first_rules(streams: Sequence[Stream]) -> PlanLimits:
    """For a snapshot of release 1.0, which kept no limits of its own. Never change this."""
    totals: dict[str, list[float]] = defaultdict(lambda: [0.0, 0.0])
    by_source: dict[tuple[str, str], list[float]] = defaultdict(lambda: [0.0, 0.0])
    for stream in streams:
        for sums in (totals[stream.code], by_source[stream.release.source, stream.code]):
            sums[0] += stream.emitted_g_s
            sums[1] += stream.emitted_t
    return PlanLimits(
        totals=tuple(
            TotalLimit(code=code, g_s=g_s, t_year=t_year)
            for code, (g_s, t_year) in sorted(totals.items())
        ),
        by_source=tuple(
            SourceLimit(source=source, code=code, g_s=g_s, t_year=t_year)
            for (source, code), (g_s, t_year) in sorted(by_source.items())
        ),
    )
