"""The changes that can be tried on a result, and the plan that they make."""

from typing import Annotated

from calculations.messages import gettext_noop as _
from calculations.messages import refusal
from calculations.records import Record, about, parse
from portal.plans.content import PlanContent
from portal.plans.content.fields import MAX_RATES, MAX_SOURCES, Code, Name
from portal.plans.content.layout import EmissionSource
from portal.plans.content.releases import CalculatedRate, Device, Rate, ReleaseNumber
from portal.plans.derived import Derived
from portal.runs.forms import FARTHEST_M

_Metres = Annotated[float | None, about("", ge=-FARTHEST_M, le=FARTHEST_M)]


class SourceChange(Record):
    """`x` and `y` are in local metres. The far end of a line or an area moves with them."""

    id: Name
    x: _Metres = None
    y: _Metres = None
    height_m: Annotated[float | None, about(_("Height"), ge=0, le=1000)] = None
    off: bool = False


class RateChange(Record):
    release: ReleaseNumber
    code: Code
    g_s: Annotated[float, about(_("Released"), ge=0, le=1e7)]


class DeviceChange(Record):
    row: Annotated[int, about(_("Device"), ge=0, lt=MAX_RATES)]
    actual_pct: Annotated[float, about(_("Actual efficiency"), ge=0, lt=100)]


class Changes(Record):
    sources: Annotated[tuple[SourceChange, ...], about("", max_length=MAX_SOURCES)] = ()
    rates: Annotated[tuple[RateChange, ...], about("", max_length=MAX_RATES)] = ()
    devices: Annotated[tuple[DeviceChange, ...], about("", max_length=MAX_RATES)] = ()


class AdjustableRate(RateChange):
    label: str


class AdjustableDevice(DeviceChange):
    label: str


class AdjustableSource(SourceChange):
    name: str
    rates: tuple[AdjustableRate, ...]
    devices: tuple[AdjustableDevice, ...]


class Adjustable(Record):
    """Each figure that can be changed, as it stands."""

    sources: tuple[AdjustableSource, ...]


def adjustable_in(plan: Derived) -> Adjustable:
    rows: dict[tuple[int, str], list[int]] = {}
    for row, device in enumerate(devices := plan.content.releases.devices):
        rows.setdefault((device.release, device.code), []).append(row)
    sources = []
    for source in plan.local_layout.sources:
        rates, fitted = [], []
        for stream in plan.streams_at.get(source.number, ()):
            release, code = stream.release.number, stream.code
            label = f"{stream.release.name}: {plan.catalogue.name_of(code)}"
            rates.append(
                AdjustableRate(release=release, code=code, g_s=stream.released_g_s, label=label)
            )
            fitted += [
                AdjustableDevice(
                    row=row,
                    actual_pct=devices[row].actual_pct,
                    label=f"{devices[row].name}: {plan.catalogue.name_of(code)}",
                )
                for row in rows.get((release, code), ())
            ]
        stated = source.model_dump(include={"name", "x", "y", "height_m"})
        sources.append(
            AdjustableSource(id=source.number, rates=tuple(rates), devices=tuple(fitted), **stated)
        )
    return Adjustable(sources=tuple(sources))


def with_changes(plan: Derived, changes: Changes) -> PlanContent:
    content = plan.content
    stated, calculated = _rates(plan, changes)
    sections = {
        "layout": {"sources": _sources(plan, changes)},
        "releases": {"rates": stated, "devices": _devices(plan, changes)},
        "workings": {"rates": calculated},
    }
    return content.model_copy(
        update={name: getattr(content, name).model_copy(update=sections[name]) for name in sections}
    )


def _sources(plan: Derived, changes: Changes) -> tuple[EmissionSource, ...]:
    sources = dict(plan.sources)
    local = {source.number: source for source in plan.local_layout.sources}
    for index, change in enumerate(changes.sources):
        if change.id not in sources:
            raise refusal(f"sources[{index}].id", _("The site has no source {id}."), id=change.id)
        values: dict[str, float | None] = {**_moved(plan, local[change.id], change)}
        if change.height_m is not None:
            values |= _raised(plan, sources[change.id], change.height_m)
        sources[change.id] = sources[change.id].model_copy(update=values)
    return tuple(sources.values())


def _raised(plan: Derived, source: EmissionSource, height_m: float) -> dict[str, float | None]:
    """A stack that stands keeps today's height beside the new one, until it is rebuilt."""
    today_m = source.height_m if source.height_today_m is None else source.height_today_m
    is_unbuilt = height_m > today_m and plan.content.enterprise.status != "construction"
    return {"height_m": height_m, "height_today_m": today_m if is_unbuilt else None}


def _moved(plan: Derived, source: EmissionSource, change: SourceChange) -> dict[str, float]:
    """The source's new coordinates, in the system that the plan gives them in."""
    east = 0 if change.x is None else change.x - source.x
    north = 0 if change.y is None else change.y - source.y
    values: dict[str, float] = {}
    for names, x, y in ((("x", "y"), source.x, source.y), (("x2", "y2"), source.x2, source.y2)):
        if (east or north) and x is not None and y is not None:
            point, system = (x + east, y + north), plan.content.layout.system
            if plan.frame and system != "local":
                point = plan.frame.to_world(*point, system)
            places = 8 if system == "geographic" else 3  # a millimetre
            values |= {name: round(each, places) for name, each in zip(names, point, strict=True)}
    return values


def _rates(plan: Derived, changes: Changes) -> tuple[tuple[Rate, ...], tuple[CalculatedRate, ...]]:
    """The stated rates and the calculated ones. A changed rate is stated, and has no basis yet."""
    streams = {(each.release.number, each.code): each for each in plan.inventory.streams}
    wanted = {}
    for index, change in enumerate(changes.rates):
        if (change.release, change.code) not in streams:
            raise refusal(f"rates[{index}]", _("The plan has no such row."))
        wanted[change.release, change.code] = change.g_s
    off = {change.id for change in changes.sources if change.off}
    wanted |= {key: 0.0 for key, stream in streams.items() if stream.release.source in off}

    stated = {(rate.release, rate.code): rate for rate in plan.content.releases.rates}
    calculated = {(rate.release, rate.code): rate for rate in plan.content.workings.rates}
    for key, g_s in wanted.items():
        if g_s == (stream := streams[key]).released_g_s:
            continue
        before = stated.get(key) or calculated.pop(key)
        follows_hours = isinstance(before, Rate) and before.t_year is None
        t_year = None
        if stream.released_g_s and not follows_hours:
            t_year = stream.released_t * g_s / stream.released_g_s
        kept = before.model_dump(include=set(Rate.model_fields))
        stated[key] = parse(Rate, kept | {"g_s": g_s, "t_year": t_year, "basis": ""})
    return tuple(stated.values()), tuple(calculated.values())


def _devices(plan: Derived, changes: Changes) -> tuple[Device, ...]:
    """A device that is to trap more than it does is only planned, and so needs a promised day."""
    devices = list(plan.content.releases.devices)
    for index, change in enumerate(changes.devices):
        if change.row >= len(devices):
            raise refusal(f"devices[{index}].row", _("The plan has no such row."))
        if change.actual_pct != (device := devices[change.row]).actual_pct:
            planned = device.planned or change.actual_pct > device.actual_pct
            devices[change.row] = device.model_copy(
                update={"actual_pct": change.actual_pct, "planned": planned, "outlet_g_m3": None}
            )
    return tuple(devices)
