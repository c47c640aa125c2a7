"""Annexes 4 to 7: from release, through trapping, to emission."""

from collections.abc import Sequence

from django.utils.formats import date_format
from django.utils.translation import gettext as _

from portal.core.figures import EMPTY, figure
from portal.documents.plan.annex import Annex
from portal.documents.plan.dossier import Dossier, grouped
from portal.documents.plan.tables import Block, Cell, Row, Table, amount, key, text, tonnes
from portal.plans.content.layout import EmissionSource
from portal.plans.content.releases import Device
from portal.plans.inventory import Emitted, overflowing_releases
from portal.plans.siting import outlet_area_m2


def release_sources(dossier: Dossier) -> Annex:
    emission, release, substance = _("Emission source"), _("Release source"), _("Harmful substance")
    columns = [
        text(25, _("Name of the enterprise, workshop or unit"), shared=True),
        key(13, emission, _("Number") + "*", shared=True),
        text(29, emission, _("Name"), shared=True),
        key(18, emission, _("Quantity"), shared=True),
        key(14, release, _("Number") + "**", shared=True),
        text(29, release, _("Name"), shared=True),
        key(18, release, _("Quantity"), shared=True),
        amount(17, release, _("Working time per 24 hours, h"), shared=True),
        amount(17, release, _("Working time per year, h"), shared=True),
        text(58, substance, _("Name")),
        key(11, substance, _("Code")),
        tonnes(21, _("Amount released from the release source, t/year")),
    ]
    sources = {source.number: source for source in dossier.layout.sources}
    streams = grouped(dossier.snapshot.streams, lambda stream: stream.release.number)
    blocks = []
    for each in sorted(dossier.snapshot.plan.releases.sources, key=lambda each: each.number):
        source = sources.get(each.source)
        outlet = (each.source, source.name if source else None, source.count if source else None)
        own = (
            each.number,
            with_modes(each.name, each.mode_names),
            each.count,
            each.hours_day,
            each.hours_year,
        )
        released: list[Row] = [
            (dossier.name_of(s.code), s.code, s.released_t) for s in streams.get(each.number, [])
        ]
        rows = [(each.workshop, *outlet, *own, *row) for row in released or [(None,) * 3]]
        blocks.append(Block(rows))
    notes = [
        "* " + _("Emission sources are numbered e-1, e-2, e-3 and so on."),
        "** "
        + _("Organised release sources are numbered from 1 to 499, and fugitive ones from 500."),
    ]
    if beyond := sorted(overflowing_releases(dossier.snapshot.plan)):
        note = _(
            "The plan has more than 499 organised ones, so these are organised too: {numbers}."
        )
        notes.append(note.format(numbers=_as_ranges(beyond)))
    if dossier.by_mode:
        notes.append(_("Operating modes are in brackets. A source with none runs in every mode."))
    title = _("Description of the sources of release of harmful substances")
    return Annex(4, title, Table(columns, blocks, numbered=True), notes, landscape=True)


def _as_ranges(numbers: list[int]) -> str:
    runs = grouped(enumerate(numbers), lambda pair: pair[1] - pair[0]).values()
    return ", ".join(f"{r[0][1]}–{r[-1][1]}" if len(r) > 1 else str(r[0][1]) for r in runs)


def with_modes(name: str, modes: Sequence[str]) -> str:
    return f"{name} ({', '.join(modes)})" if modes else name


def _rates_by_mode(emitted: Emitted) -> list[Row]:
    """Rows with no mode in common do not add up in g/s. They do in t/year."""
    parts = grouped(emitted.fractions, lambda each: each.modes)
    if not any(parts):
        return [(emitted.code, emitted.g_s, emitted.t_year)]
    return [
        (with_modes(emitted.code, modes), sum(e.g_s for e in rows), sum(e.t_year for e in rows))
        for modes, rows in parts.items()
    ]


def emission_sources(dossier: Dossier) -> Annex:
    shape, gas = _("Properties of the emission source, m"), _("Gas and air mixture at the exit")
    emitted, place = _("Amount emitted"), _("Coordinates in the facility's system, m")
    point, line = _("Point source"), _("Line or area source")
    ends = (
        (_("One end"), "X₁"),
        (_("One end"), "Y₁"),
        (_("Other end"), "X₂"),
        (_("Other end"), "Y₂"),
    )
    columns = [
        key(21, _("Number of the emission source"), shared=True),
        amount(16, shape, _("Height"), shared=True),
        amount(20, shape, _("Diameter or cross-section"), shared=True),
        amount(17, gas, _("Speed, m/s"), shared=True),
        amount(19, gas, _("Volume, m³/s"), shared=True),
        amount(23, gas, _("Temperature, °C"), shared=True),
        key(20, _("Substance code")),
        amount(21, emitted, _("g/s")),
        tonnes(21, emitted, _("t/year")),
        *(amount(15, place, point, axis, shared=True, digits=9) for axis in "XY"),
        *(amount(15, place, line, *heads, shared=True, digits=9) for heads in ends),
    ]
    blocks = []
    for source in dossier.layout.sources:
        rates = [row for e in dossier.emitted.get(source.number, []) for row in _rates_by_mode(e)]
        before, after = (source.number, source.height_m, *_outlet(source)), _coordinates(source)
        blocks.append(Block([(*before, *rate, *after) for rate in rates or [(None,) * 3]]))
    notes = [
        _("A dash in columns 3 to 6 marks a fugitive source, or gas at air temperature."),
        _("For an area, column 3 gives its width around the line from one end to the other."),
        _("The form's “t/sec.” in column 9 is read as t/year."),
    ]
    title = _("Description of the sources of emission of harmful substances")
    return Annex(5, title, Table(columns, blocks, numbered=True), notes, landscape=True)


def _outlet(source: EmissionSource) -> Row:
    """Size, speed, flow and temperature. Of speed and flow, one follows from the other (6.2)."""
    size: Cell = source.diameter_m or None
    if source.outlet_length_m and source.outlet_width_m:
        size = f"{figure(source.outlet_length_m)} × {figure(source.outlet_width_m)}"
    if source.width_m:
        size = (
            f"{figure(source.width_m)} (⌀ {figure(source.diameter_m)})"
            if size and source.diameter_m
            else source.width_m
        )
    speed_ms, flow_m3s, area_m2 = source.speed_ms, source.flow_m3s, outlet_area_m2(source)
    if area_m2 and speed_ms is None and flow_m3s:
        speed_ms = flow_m3s / area_m2
    if area_m2 and flow_m3s is None and speed_ms:
        flow_m3s = speed_ms * area_m2
    return size, speed_ms, flow_m3s, source.temperature_c


def _coordinates(source: EmissionSource) -> Row:
    given = (source.x, source.y, source.x2, source.y2)
    x, y, x2, y2 = (None if value is None else round(value, 1) for value in given)
    return (x, y, "", "", "", "") if source.kind == "point" else ("", "", x, y, x2, y2)


def _named(device: Device) -> str:
    if not device.is_promised:
        return device.name
    day = date_format(device.promised_by) if device.promised_by else EMPTY
    return _("{device} (not yet working; promised by {day})").format(device=device.name, day=day)


def trapping_devices(dossier: Dossier) -> Annex:
    substance, device = _("Harmful substance"), _("Gas and dust trapping device")
    concentration, quality = _("Concentration, g/m³"), _("Degree of cleaning") + ", %"
    columns = [
        key(25, substance, _("Number of the release source"), shared=True),
        key(25, substance, _("Number of the emission source"), shared=True),
        key(18, substance, _("Code"), shared=True),
        text(75, device, _("Name")),
        key(24, device, _("Quantity")),
        amount(26, concentration, _("Before cleaning")),
        amount(26, concentration, _("After cleaning")),
        amount(25, quality, _("By design"), digits=6),
        amount(25, quality, _("Actual"), digits=6),
    ]
    blocks = [
        Block(
            [
                (
                    *(
                        stream.release.number,
                        stream.release.source,
                        stream.code,
                        _named(d),
                        d.count,
                    ),
                    *(d.inlet_g_m3, d.outlet_g_m3, d.design_pct, d.actual_pct),
                )
                for d in stream.devices
            ]
        )
        for stream in dossier.snapshot.streams
        if stream.devices
    ]
    note = _("The enterprise has no trapping devices.")
    if blocks:
        note = _("Devices of one source and substance work in series, in the order shown.")
    title = _("Description of the gas and dust trapping devices")
    return Annex(6, title, Table(columns, blocks, numbered=True), [note], landscape=True)


def balance(dossier: Dossier) -> Annex:
    substance, including = _("Harmful substance"), _("Of which")
    untreated, trapped = (
        _("Emitted without cleaning"),
        _("Trapped from the amount sent to cleaning"),
    )
    columns = [
        key(13, substance, _("Code")),
        text(60, substance, _("Name")),
        tonnes(26, _("Released from the release sources (col. 4 + col. 6)")),
        tonnes(23, including, untreated, _("Total")),
        tonnes(26, including, untreated, _("From organised sources")),
        tonnes(26, including, _("Sent to cleaning devices")),
        tonnes(22, trapped, _("Total")),
        tonnes(26, trapped, _("Of which utilised")),
        tonnes(24, _("Total emitted (col. 3 − col. 7)")),
        amount(24, _("Per cent trapped (col. 7 / col. 3) × 100")),
    ]
    yearly = [
        (
            b.released,
            b.untreated,
            b.untreated_organised,
            b.treated,
            b.trapped,
            b.utilised,
            b.emitted,
        )
        for b in dossier.balances
    ]
    rows = [
        (each.code, dossier.name_of(each.code), *figures, each.trapped_pct)
        for each, figures in zip(dossier.balances, yearly, strict=True)
    ]
    trapped_pct = 100 * dossier.trapped_t / dossier.released_t if dossier.released_t else 0
    total = ("", _("Total"), *map(sum, zip(*yearly, strict=True)), trapped_pct)
    table = Table(columns, [Block(rows, total=total)] if rows else [], numbered=True)
    notes = [
        _("The form's misprinted sums for columns 3 and 9 are corrected."),
        _("Totals are added before rounding."),
    ]
    title = _("Emission of harmful substances, their cleaning and utilisation, t/year")
    return Annex(7, title, table, notes, landscape=True)
