"""The tables of part (g), the dispersion report."""

from collections.abc import Iterable

from django.utils.translation import gettext as _

from calculations.dispersion.result import Result, WorstCase
from calculations.dispersion.site import Site
from portal.core.figures import EMPTY, figure
from portal.core.translating import translated
from portal.documents.plan.dossier import Dossier, grouped
from portal.documents.plan.tables import Block, Column, Row, Share, Table, amount, key, text, tonnes
from portal.plans.content.enterprise import STATUSES
from portal.plans.content.layout import RECEPTOR_KINDS

_MAIN_SOURCES = 3


def report_tables(dossier: Dossier, site: Site, result: Result) -> dict[str, Table]:
    tables = {
        "inputs": _inputs(site, result),
        "background": _background(dossier, result),
        "maxima": _maxima(site, result),
        "receptors": _receptors(dossier, result),
        "line": _line(dossier, result),
        "verdicts": _verdicts(dossier, result),
    }
    if site.status == "construction" and not site.full_background:
        tables["full_background"] = _with_full_background(dossier, result)
    return tables


def _inputs(site: Site, result: Result) -> Table:
    climate = site.climate
    rows: list[Row] = [
        (_("Version of the calculation engine"), result.engine_version),
        (_("State of the facility"), translated(STATUSES[site.status])),
        (_("Stratification coefficient A"), climate.stratification),
        (_("Relief coefficient η"), climate.relief),
        (_("Air temperature, °C"), climate.air_temperature_c),
        (_("Wind speeds searched, m/s"), f"{figure(0.5)} – {figure(climate.wind_5pct_ms)}"),
        (_("Population of the settlement"), site.population),
        (_("Highest share of TLVC that complies"), result.limit),
    ]
    if grid := site.grid:
        nodes = f"{grid.columns} × {grid.rows}; {figure(grid.step_m)}"
        rows.append((_("Nodes of the grid, and its step in metres"), nodes))
    return Table([text(3), amount(2, digits=10)], [Block(rows)])


def _background(dossier: Dossier, result: Result) -> Table:
    snapshot = dossier.snapshot
    letters = {code: each.letter for code, each in snapshot.catalogue.backgrounds.items()}
    letters |= {f.code: snapshot.plan.background.letter for f in snapshot.plan.background.figures}
    origins = {
        "given": _("National Environmental Agency"),
        "population": _("Table of Art. 5.8"),
        "none": _("No figure is set"),
    }
    rows = [
        (
            dossier.label_of(each.code),
            each.tlvc,
            each.background,
            ", ".join(filter(None, (origins[each.background_from], letters.get(each.code)))),
        )
        for each in result.verdicts
        if not each.is_group
    ]
    columns = [
        text(42, _("Harmful substance")),
        amount(14, _("TLVC, mg/m³")),
        amount(16, _("Background Cf, mg/m³")),
        text(28, _("Origin of the background")),
    ]
    return Table(columns, [Block(rows)])


def _maxima(site: Site, result: Result) -> Table:
    tlvcs = {verdict.code: verdict.tlvc for verdict in result.verdicts}
    columns = [
        key(14, _("Emission source"), shared=True),
        key(14, _("Substance code")),
        amount(14, "M, " + _("g/s")),
        amount(7, "F"),
        amount(15, "Cm, " + _("mg/m³")),
        amount(13, "Cm / " + _("TLVC"), digits=3),
        amount(11, "Xm, " + _("m")),
        amount(11, "um, " + _("m/s"), shared=True, digits=3),
        amount(17, _("Zone of exposure") + ", " + _("m"), digits=2),
    ]
    emissions = (each for source in site.sources for each in source.emissions)
    rows = [
        (
            *(each.id, each.code, rate.g_s, rate.settling, each.cm),
            each.cm / tlvc if (tlvc := tlvcs.get(each.code)) else None,
            *(each.xm, each.um, each.exposure_m),
        )
        for each, rate in zip(result.sources, emissions, strict=True)
    ]
    return Table(columns, [Block(alike) for alike in grouped(rows, lambda row: row[0]).values()])


def _worst_case_columns() -> list[Column]:
    wind = _("Worst wind")
    return [
        key(11, _("Code")),
        amount(19, "C, " + _("mg/m³")),
        amount(17, "C′f, " + _("mg/m³")),
        amount(17, _("Share of TLVC")),
        amount(12, wind, _("from") + ", °"),
        amount(11, wind, _("m/s"), digits=2),
        text(57, _("Main sources")),
    ]


def main_sources(row: WorstCase) -> str:
    parts = (
        f"{s.id}\xa0({s.part:.0%})" for s in row.main_sources[:_MAIN_SOURCES] if s.part >= 0.01
    )
    return ", ".join(parts) or EMPTY


def _worst_case(row: WorstCase, limit: float) -> Row:
    wind = (round(row.wind_from_deg) % 360, row.wind_ms) if row.concentration else (None, None)
    main = f"{row.mode}: {main_sources(row)}" if row.mode else main_sources(row)
    return (row.code, row.concentration, row.background, Share(row.share, limit), *wind, main)


def _receptors(dossier: Dossier, result: Result) -> Table:
    rows_at = grouped(result.receptors, lambda row: row.id)
    blocks = []
    for number, (name, kind) in enumerate(dossier.place_kinds.items(), start=1):
        if rows := rows_at.get(name):
            heading = _("{number}. {name} ({kind}), {metres:.0f} m from the boundary").format(
                number=number,
                name=name,
                kind=translated(RECEPTOR_KINDS[kind]),
                metres=rows[0].distance_m,
            )
            if not rows[0].decides:
                heading += ". " + _("It lies beyond 500 m, and does not decide.")
            blocks.append(Block([_worst_case(row, result.limit) for row in rows], heading))
    return Table(_worst_case_columns(), blocks)


def _line(dossier: Dossier, result: Result) -> Table:
    *figures, sources = _worst_case_columns()
    place = [amount(11, _("Point") + ", " + _("m"), axis) for axis in "XY"]
    rows = []
    for each in result.limit_line:
        *cells, main = _worst_case(each, result.limit)
        rows.append((*cells, round(each.x), round(each.y), main))
    return Table([*figures, *place, text(45, *sources.heads)], [Block(rows)])


def _verdicts(dossier: Dossier, result: Result) -> Table:
    """Each substance and group at its worst deciding place, beside its yearly amount."""
    yearly = {balance.code: balance.emitted for balance in dossier.balances}
    words = {True: _("Complies"), False: _("Exceeds"), None: _("Not judged")}
    columns = [
        text(58, _("Harmful substance or summation group")),
        tonnes(22, _("Emitted") + ", " + _("t/year")),
        amount(20, _("Highest share of TLVC")),
        text(42, _("Where")),
        text(30, _("Conclusion")),
    ]
    rows: Iterable[Row] = (
        (
            dossier.label_of(each.code),
            yearly.get(each.code),
            Share(each.share, result.limit),
            each.place.id or _("The 500 m line"),
            words[each.complies],
        )
        for each in result.verdicts
    )
    return Table(columns, [Block(list(rows))])


def _with_full_background(dossier: Dossier, result: Result) -> Table:
    shares = _("Highest share of TLVC")
    columns = [
        text(2, _("Harmful substance or summation group")),
        amount(1, shares, _("With a fifth of the background")),
        amount(1, shares, _("With the whole background")),
    ]
    rows = [
        (
            dossier.label_of(each.code),
            Share(each.share, result.limit),
            Share(each.share_with_full_background, result.limit),
        )
        for each in result.verdicts
    ]
    return Table(columns, [Block(rows)])
