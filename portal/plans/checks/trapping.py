"""Devices whose figures disagree with each other, with the rates, or with what such devices do."""

import re
from collections.abc import Iterator

from calculations.messages import Problem, message
from calculations.messages import gettext_noop as _
from portal.core.clock import anniversary, today
from portal.plans.checks.cautions import emitting, replacing
from portal.plans.checks.finding import Severity, at, check, doubted
from portal.plans.content.releases import Device
from portal.plans.derived import Derived
from portal.plans.inventory import FROM_STACK_TEST, Stream, through
from portal.plans.limits import as_it_runs
from portal.plans.siting import flow_m3s

PROMISED_DEVICES = "promised-devices"
DISAGREEMENT = 1.5  # a factor, beyond what sampling and leaks explain
SMALLEST_BRANCH = 0.05  # of a shared stack's flow
# The project's own estimates of the most that is usual, in per cent.
BEST_OF_ANY, BEST_CYCLONE, BEST_IN_THE_OPEN, BEST_UNSUPPORTED = 99.95, 95, 90, 95
BEST_PROMISED_FOR_GAS = 95

_CYCLONE = re.compile("cyclon|settling chamber|циклон|пылеосадит|ციკლონ", re.IGNORECASE)
_FOR_DUST = re.compile(
    f"{_CYCLONE.pattern}|bag ?(filter|house)|fabric|electrostatic|рукав|электрофильтр|"
    "სახელო|ელექტროფილტრ",
    re.IGNORECASE,
)
_MORE_THAN_DRY = re.compile(
    "wet|spray|scrub|sorb|lime|catal|carbon|мокр|скруб|сорб|извест|орош|სველ|სკრუბ|სორბ",
    re.IGNORECASE,
)
_NOT_YET = re.compile(
    "planned|proposed|future|to be (installed|built|fitted)|планир|проектируем|будущ|დაგეგმ|"
    "სამომავლო",
    re.IGNORECASE,
)
# Held against a name's words, in lower case and one space apart. None says what a device is.
_SAYS_NOTHING = re.compile(
    r"\b(t ?b ?[dca]|n a|x+|х+|placeholder|un(known|decided)|to|do|todo|be|not?|none|yet|later|new"
    r"|future|planned|abatement|devices?|measures?|model|type|equipment|an?|the|of|decided|chosen"
    r"|determined|selected|confirmed|defined|specified|advised|agreed|named|known|installed"
    r"|нет?|будет|подлежит|позже|тип|модель|არა?|არის|ახალი|მოგვიანებით"
    r"|(нов[аоы]|планируем|устройств|мероприят|оборудован|уточн|неизвестн|(не)?определ|выб[ро]"
    r"|известн|დაგეგმილ|შემცირებ|ღონისძიებ|მოწყობილობ|მოდელ|დასაზუსტებ|დაზუსტდ|შესარჩევ|შეირჩევ"
    r"|გასარკვევ|განსასაზღვრ|განისაზღვრ|განსაზღვრულ|დასადგენ|უცნობ|შერჩეულ|არჩეულ|ცნობილ)\w*)\b"
    r"|\b(for|для) .*"  # what it is for does not say what it is
)
_MODEL = re.compile(r"[^\W\d_](\s*-\s*)?\d\d")  # Ц-800 has but one letter


def _devices(draft: Derived) -> Iterator[tuple[str, Stream, int, Device]]:
    for stream in draft.inventory.streams:
        for index, pair in enumerate(zip(draft.device_places(stream), stream.devices, strict=True)):
            yield pair[0], stream, index, pair[1]


def _at_efficiency(place: str, stream: Stream, index: int, pct: float, text: str) -> Problem:
    devices, device = list(stream.devices), stream.devices[index]
    devices[index] = device.model_copy(update={"actual_pct": pct})
    return doubted(
        f"{place}.actual_pct",
        text,
        replacing((stream, through(stream, devices))),
        device=device.name,
        code=stream.code,
        stated=device.actual_pct,
        expected=pct,
    )


@check("efficiency-above-design", Severity.WARNING)
def efficiency_above_design(draft: Derived) -> Iterator[Problem]:
    text = _(
        "{device}, {code}: the actual efficiency of {stated:g} per cent is above the design's "
        "{expected:g}. A device seldom does better than it was built to."
    )
    for place, stream, index, device in _devices(draft):
        if device.design_pct is not None and device.actual_pct > device.design_pct:
            yield _at_efficiency(place, stream, index, device.design_pct, text)


@check("unlikely-efficiency", Severity.WARNING)
def unlikely_efficiency(draft: Derived) -> Iterator[Problem]:
    for place, stream, index, _device in _devices(draft):
        if found := _likely_efficiency(draft, stream, index):
            yield _at_efficiency(place, stream, index, *found)


def _likely_efficiency(draft: Derived, stream: Stream, index: int) -> tuple[float, str] | None:
    device, source = stream.devices[index], draft.sources.get(stream.release.source)
    substance = draft.catalogue.substances.get(stream.code)
    is_dry = not _MORE_THAN_DRY.search(device.name)
    too_high = _(
        "{device}, {code}: {stated:g} per cent is more than such a device traps. "
        "Expect at most {expected:g}."
    )
    rules = (
        (
            substance and not substance.particulate and is_dry and _FOR_DUST.search(device.name),
            0,
            _(
                "{device} is a device for dust, and {code} is a gas. "
                "It traps none, not {stated:g} per cent."
            ),
        ),
        (
            not device.is_promised and _NOT_YET.search(device.name),
            0,
            _(
                "{device}, {code}: its name says that it does not exist yet. "
                "If so, mark it as planned."
            ),
        ),
        (
            device.inlet_g_m3 is None and device in stream.devices[:index],
            0,
            _(
                "{device}, {code}: this row repeats an earlier one, so the gas passes both. "
                "Devices side by side are one row with several pieces."
            ),
        ),
        (source and source.is_fugitive, BEST_IN_THE_OPEN, too_high),
        (
            substance and not substance.particulate and device.is_promised,
            BEST_PROMISED_FOR_GAS,
            _(
                "{device}, {code}: {stated:g} per cent is much to promise for a gas. "
                "Until it is measured, expect at most {expected:g}."
            ),
        ),
        (is_dry and _CYCLONE.search(device.name), BEST_CYCLONE, too_high),
        (
            device.design_pct is None and device.outlet_g_m3 is None,
            BEST_UNSUPPORTED,
            _(
                "{device}, {code}: no design efficiency or concentration bears out {stated:g} "
                "per cent. Without them, expect at most {expected:g}."
            ),
        ),
        (True, BEST_OF_ANY, too_high),
    )
    return next(
        ((pct, text) for holds, pct, text in rules if holds and device.actual_pct > pct), None
    )


@check("concentration-mismatch", Severity.WARNING)
def concentration_mismatch(draft: Derived) -> Iterator[Problem]:
    """Annex 6's concentration times Annex 5's flow is the rate. A higher rate errs safely."""
    for number, streams in draft.streams_at.items():
        source = draft.sources.get(number)
        if source is None or not (flow := flow_m3s(source)):
            continue
        # A laboratory may state a concentration for gas at 0 °C, which takes less room.
        normal = flow * 273.15 / (273.15 + max(source.temperature_c or 0, 0))
        is_shared = len({stream.release.number for stream in streams}) > 1
        for stream in streams:
            for place, g_m3, g_s in _concentrations(draft, stream):
                least_g_s = g_m3 * normal * (SMALLEST_BRANCH if is_shared else 1)
                if least_g_s <= DISAGREEMENT * g_s:
                    continue
                expected = g_m3 * flow
                passing = stream.emitted_g_s / g_s if g_s else 1
                yield doubted(
                    place,
                    _(
                        "Release source {number}, {code}: {g_m3:g} g/m³ in {flow:.3g} m³/s is "
                        "{expected:.4g} g/s, but the rate gives {g_s:.4g} g/s there."
                    ),
                    emitting(stream, expected * passing),
                    number=stream.release.number,
                    code=stream.code,
                    g_m3=g_m3,
                    flow=flow,
                    expected=expected,
                    g_s=g_s,
                )
                break


def _concentrations(draft: Derived, stream: Stream) -> Iterator[tuple[str, float, float]]:
    """Each stated concentration with the rate at that point of the duct, the last first."""
    for index, place in reversed(list(enumerate(draft.device_places(stream)))):
        for field, passed in (("outlet_g_m3", index + 1), ("inlet_g_m3", index)):
            if g_m3 := getattr(stream.devices[index], field):
                yield f"{place}.{field}", g_m3, through(stream, stream.devices[:passed]).emitted_g_s


@check("trapped-twice", Severity.WARNING)
def trapped_twice(draft: Derived) -> Iterator[Problem]:
    for stream in draft.inventory.streams:
        if stream.outcome is None or stream.outcome.method != FROM_STACK_TEST:
            continue
        measured, running = stream.outcome.inputs["measured_g_s"], as_it_runs(stream)
        if 0 < running.emitted_g_s < 0.95 * measured:
            yield doubted(
                draft.rate_place(stream),
                _(
                    "Release source {number}, {code}: the stack gave {measured:.4g} g/s with its "
                    "devices working, but the plan comes to {g_s:.4g}. Are they counted twice?"
                ),
                emitting(stream, stream.emitted_g_s * measured / running.emitted_g_s),
                number=stream.release.number,
                code=stream.code,
                measured=measured,
                g_s=running.emitted_g_s,
            )


def _at_device(row: int, field: str, device: Device, text: str, **values: float) -> Problem:
    """A cut adds many devices of one name, which only their source and substance tell apart."""
    return at(
        f"releases.devices[{row}].{field}",
        _("Release source {number}, {code}: {cause}"),
        number=device.release,
        code=device.code,
        cause=message(text, device=device.name, **values),
    )


def _is_unnamed(device: Device) -> bool:
    """Wider than `Device.is_placeholder`, on which the limits of signed plans depend."""
    words = " ".join(re.findall(r"[^\W\d_]+", device.name)).casefold()
    return not (_MODEL.search(device.name) or re.search(r"\w\w", _SAYS_NOTHING.sub("", words)))


@check("promise-date", Severity.ERROR)
def promise_date(draft: Derived) -> Iterator[Problem]:
    for row, device in enumerate(draft.content.releases.devices):
        if not device.is_promised:
            continue
        if device.promised_by is None:
            text = _("{device} is only planned. Give the day by which it will work.")
        elif device.promised_by <= today():
            text = _(
                "{device}: that day has come. If it works, clear the day and the mark. "
                "If not, give a later day."
            )
        elif device.promised_by >= anniversary(today(), 5):
            text = _("{device} must be promised for a day within the plan's five years.")
        else:
            continue
        yield _at_device(row, "promised_by", device, text)


@check("placeholder-device", Severity.ERROR)
def placeholder_device(draft: Derived) -> Iterator[Problem]:
    """A promise is a condition of the permit, so it must be of something that can be built."""
    for row, device in enumerate(draft.content.releases.devices):
        if device.is_promised and _is_unnamed(device):
            text = _("“{device}” only holds a place. Name the real device or measure.")
            yield _at_device(row, "name", device, text)
        if device.is_promised and device.actual_pct > BEST_OF_ANY:
            text = _("{device}: no device can be promised to trap more than {most:g} per cent.")
            yield _at_device(row, "actual_pct", device, text, most=BEST_OF_ANY)


@check("efficiency-out-of-date", Severity.WARNING)
def efficiency_out_of_date(draft: Derived) -> Iterator[Problem]:
    """The road plants' method takes an efficiency from measurements at most a year old."""
    for row, device in enumerate(draft.content.releases.devices):
        day = device.measured_on
        if day and not anniversary(today(), -1) <= day <= today():
            text = _("{device}: its efficiency should have been measured within the last year.")
            yield _at_device(row, "measured_on", device, text)


@check(PROMISED_DEVICES, Severity.WARNING)
def promised_devices(draft: Derived) -> Iterator[Problem]:
    waiting = [s for s in draft.inventory.streams if any(d.is_promised for d in s.devices)]
    if waiting:
        yield doubted(
            "releases.devices",
            _("The limits count on devices that do not work yet."),
            replacing(*((stream, as_it_runs(stream)) for stream in waiting)),
        )
