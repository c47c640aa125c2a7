"""Annexes 8 to 10: the dispersion's key results, and the limits that the plan sets."""

from django.utils.formats import date_format
from django.utils.translation import gettext as _

from portal.core.figures import figure, share
from portal.documents.plan.annex import Annex, unconfirmed_note
from portal.documents.plan.annex_inventory import with_modes
from portal.documents.plan.dossier import Dossier, grouped
from portal.documents.plan.tables import Block, Column, Row, Share, Table, amount, key, text, tonnes
from portal.plans.inventory import balances, peak_g_s
from portal.runs.statements import excess_statements


def dispersion(dossier: Dossier) -> Annex:
    shares = _("Share of TLVC, background included")
    columns = [
        text(2, _("Name of the harmful substance")),
        amount(1, shares, _("At the border of the nearest populated area")),
        amount(1, shares, _("At the border of the 500 m radius")),
        amount(1, shares, _("At the worst sensitive place")),
        text(1.3, _("The worst sensitive place")),
    ]
    result, blocks, by_mode = dossier.result, [], []
    notes = [_("The plan has not been calculated as it now stands.")]
    if result:
        settled = {code: row.share for code, row in dossier.at_nearest_settlement.items()}
        worst = dossier.at_worst_place
        on_line = {row.code: row.share for row in result.limit_line}
        for is_group, verdicts in grouped(result.verdicts, lambda each: each.is_group).items():
            rows = [
                (
                    dossier.label_of(each.code),
                    Share(settled.get(each.code), result.limit),
                    Share(on_line.get(each.code), result.limit),
                    Share(getattr(worst.get(each.code), "share", None), result.limit),
                    getattr(worst.get(each.code), "id", None),
                )
                for each in verdicts
            ]
            blocks.append(Block(rows, _("Summation groups") if is_group else ""))
        for mode, found in grouped(result.by_mode, lambda each: each.mode).items():
            shares_in_mode = (
                f"{each.code}: {share(each.share, result.limit)}"
                for each in found
                if each.share is not None
            )
            note = _("Highest shares in the mode “{mode}”: {shares}.")
            by_mode.append(note.format(mode=mode, shares="; ".join(shares_in_mode)))
        notes = [
            _("The share must not exceed {limit}.").format(limit=figure(result.limit)),
            _settlement_note(dossier),
            _("The last two columns are added, since the nearest place is not always the worst."),
            *by_mode,
            *excess_statements(result, dossier.snapshot.catalogue),
            *unconfirmed_note(dossier.catalogue),
        ]
    title = _("Key results of the calculation of dispersion of harmful substances")
    return Annex(8, title, Table(columns, blocks, numbered=True, added=2), notes)


def _settlement_note(dossier: Dossier) -> str:
    if (nearest := dossier.nearest_settlement) is None:
        return _("No populated area is among the sensitive places, so column 2 is empty.")
    note = _("The nearest populated area is “{name}”, {metres:.0f} m from the site's boundary.")
    if nearest.id == dossier.stated_zone:
        note = _(
            "The nearest populated area is stated to lie {metres:.0f} m from the site's boundary. "
            "Column 2 gives the worst point at that distance."
        )
    return note.format(name=nearest.id, metres=nearest.distance_m)


def _limit_columns() -> list[Column]:
    """The form names years here, but they are known only after the file has been signed."""
    term = _("TLVE for the five years of the approved term") + "*"
    return [amount(20, term, _("g/s")), tonnes(20, term, _("t/year"))]


def _limit_notes(dossier: Dossier) -> list[str]:
    term = _(
        "The term begins only with the ministry's approval, so its first and last day are given "
        "in the ministry's signature on the title page and on the verification page."
    )
    notes = [f"* {term}", _("Totals are added before rounding.")]
    if dossier.by_mode:
        notes.append(
            _("A limit in g/s is that of the highest operating mode. Tonnes are for all modes.")
        )
    return [*notes, *dossier.temporary_statements]


def by_source(dossier: Dossier) -> Annex:
    columns = [
        text(42, _("Name of the release source")),
        key(18, _("Number of the emission source")),
        *_limit_columns(),
    ]
    streams = grouped(dossier.snapshot.streams, lambda each: (each.release.source, each.code))
    emitted = grouped((e for each in dossier.emitted.values() for e in each), lambda e: e.code)
    blocks = []
    for balance in dossier.balances:
        rows: list[Row] = [
            (
                "; ".join(
                    with_modes(s.release.name, s.release.mode_names)
                    for s in streams[e.source, e.code]
                ),
                e.source,
                e.g_s,
                e.t_year,
            )
            for e in emitted[balance.code]
        ]
        total = (_("Total"), "", balance.emitted_g_s, balance.emitted)
        blocks.append(Block(rows, dossier.label_of(balance.code), total))
    title = _("TLVE for five years for each source of emission and each harmful substance")
    return Annex(9, title, Table(columns, blocks, numbered=True), _limit_notes(dossier))


def for_the_enterprise(dossier: Dossier) -> Annex:
    columns = [text(60, _("Name of the harmful substance")), *_limit_columns()]
    rows = [(dossier.label_of(b.code), b.emitted_g_s, b.emitted) for b in dossier.balances]
    total = (_("Total"), peak_g_s(dossier.snapshot.streams), dossier.emitted_t)
    blocks = [Block(rows, total=total)] if rows else []
    for mode, streams in dossier.by_mode.items():
        in_mode = [(dossier.label_of(b.code), b.emitted_g_s, None) for b in balances(streams)]
        blocks.append(Block(in_mode, _("In the mode “{mode}”").format(mode=mode)))
    steps = grouped(dossier.snapshot.granted.temporary_totals, lambda each: each.until)
    for day, totals in steps.items():
        heading = _("Temporarily, before {day}").format(day=date_format(day))
        blocks.append(Block([(dossier.label_of(e.code), e.g_s, e.t_year) for e in totals], heading))
    table = Table(columns, blocks, numbered=True)
    return Annex(
        10, _("TLVE for five years for the entire enterprise"), table, _limit_notes(dossier)
    )
