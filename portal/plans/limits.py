"""The limits that a plan asks for (Annexes 9 and 10), as a snapshot keeps them."""

from calendar import isleap
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from itertools import pairwise

from calculations.records import Record
from portal.core.clock import DAY
from portal.plans.inventory import Stream, balances, emitted_by_source, peak_g_s, through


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


class TemporaryTotal(TotalLimit):
    """What the whole facility emits before a day by which a device is promised."""

    until: date


class YearLimit(TotalLimit):
    """For the days of a calendar year that lie in the term: the highest g/s, and the tonnes."""

    year: int


def temporary_totals_on(day: date, steps: Sequence[TemporaryTotal]) -> dict[str, TemporaryTotal]:
    """For each substance, the earliest step that has not ended."""
    return {each.code: each for each in reversed(steps) if day < each.until}


class PlanLimits(Record):
    totals: tuple[TotalLimit, ...]
    by_source: tuple[SourceLimit, ...]
    temporary: tuple[TemporaryRate, ...] = ()
    temporary_totals: tuple[TemporaryTotal, ...] = ()  # earliest first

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

    def by_source_on(self, day: date) -> dict[tuple[str, str], float]:
        """The g/s that each source may emit of each substance on the day."""
        return {(e.source, e.code): e.g_s for e in (*self.by_source, *self.temporary_on(day))}

    def totals_on(self, day: date) -> list[TotalLimit]:
        steps = temporary_totals_on(day, self.temporary_totals)
        return [steps.get(each.code, each) for each in self.totals]

    def periods(self, first: date, last: date) -> list[tuple[date, date]]:
        """The stretches, each with its first and last day, within which no limit steps down."""
        steps = {e.until for e in self.temporary if e.until and first < e.until <= last}
        return [(start, end - DAY) for start, end in pairwise(sorted({first, last + DAY, *steps}))]

    def by_year(self, first: date, last: date) -> list[YearLimit]:
        """Each step's yearly amount counts for its share of the year's days."""
        found: dict[tuple[str, int], tuple[float, float]] = {}
        for year in range(first.year, last.year + 1):
            days = 365 + isleap(year)
            within = max(first, date(year, 1, 1)), min(last, date(year, 12, 31))
            for start, end in self.periods(*within):
                for each in self.totals_on(start):
                    g_s, tonnes = found.get((each.code, year), (0, 0))
                    tonnes += each.t_year * ((end - start).days + 1) / days
                    found[each.code, year] = max(g_s, each.g_s), tonnes
        return [
            YearLimit(code=code, year=year, g_s=g_s, t_year=tonnes)
            for (code, year), (g_s, tonnes) in sorted(found.items())
        ]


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
        temporary_totals=tuple(_temporary_totals(streams)),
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
                g_s=peak_g_s(running),
                t_year=sum(part.emitted_t for part in running),
                until=None if day == date.max else day,
                devices=tuple(dict.fromkeys(due)),
            )


def _temporary_totals(streams: Sequence[Stream]) -> Iterator[TemporaryTotal]:
    promised = {(d.promised_by, s.code) for s in streams for d in s.devices if d.promised_by}
    for day, code in sorted(promised):
        [total] = balances(as_it_runs(each, day) for each in streams if each.code == code)
        yield TemporaryTotal(code=code, g_s=total.emitted_g_s, t_year=total.emitted, until=day)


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
