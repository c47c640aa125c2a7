"""The protocols' tables, for pages and for the PDFs."""

from collections.abc import Sequence
from datetime import date

from django.utils.translation import gettext as _
from pydantic.fields import FieldInfo

from approvals.monitoring.content import FROM_THE_REGISTER, StackTestContent
from approvals.monitoring.models import StackTest
from calculations.emissions.stack_tests.measurement import SubstanceReading
from calculations.emissions.stack_tests.results import COLUMNS, ResultRow
from portal.catalogue.extract import extract_for
from portal.core.figures import EMPTY, figure
from portal.core.translating import translated
from portal.documents.plan.tables import Block, Cell, Table, amount, key, text
from portal.plans.differences import in_words
from portal.plans.reading import Readable, ReadableTable, readable
from portal.web.record_fields import label_of

_WIDTHS = (6, 13, 14, 14, 16, 9, 18, 16, 16, 17, 17, 15, 16, 20, 23, 14, 18)
_STARRED = ("kg_h", "measured_mg_nm3", "corrected_mg_nm3")


def results_table(test: StackTest) -> Table:
    """The 17 columns of section III."""
    labels = ["№", *(label_of(field) for field in list(COLUMNS.values())[1:])]
    columns = [
        (amount if 6 <= place < 16 else key)(width, label)
        for place, (width, label) in enumerate(zip(_WIDTHS, labels, strict=True))
    ]
    rows = [[_cell(row, name) for name in COLUMNS] for row in test.results.rows]
    return Table(columns, [Block(rows)], numbered=True)


def _cell(row: ResultRow, name: str) -> Cell:
    value = getattr(row, name)
    if name not in _STARRED or value is None:
        return EMPTY if value == "" else value
    shown = figure(value) + "*" * row.starred
    if name == "corrected_mg_nm3" and row.uncertainty_mg_nm3 is not None:
        shown += f" ±\xa0{figure(row.uncertainty_mg_nm3, 2)}"
    return shown


def results_notes(test: StackTest) -> list[str]:
    notes = [_("Normal conditions are dry gas at 273 K and 1013 hPa.")]
    for row in {row.duct: row for row in test.results.rows}.values():
        note = _("Duct {duct}: moisture {moisture} per cent; correction for oxygen k = {k}.")
        values = {"moisture": figure(row.moisture_pct), "k": figure(row.oxygen_factor)}
        notes.append(note.format(duct=row.duct, **values))
    for each in test.results.conditions:
        verdict = f" {_('Exceeds the limit')}." if each in test.results.broken else ""
        notes.append(translated(each.text) + verdict)
    if any(row.starred for row in test.results.rows):
        notes.append(_("* A reading was below the limit of quantification: an upper bound."))
    return notes


def totals_table(test: StackTest) -> Table:
    """Each substance over all ducts, against the laboratory's limit on concentration, if any."""
    catalogue = extract_for(test.content.codes)
    columns = [
        text(50, _("Substance")),
        amount(25, _("Mass flow") + ", " + _("g/s")),
        amount(35, label_of(COLUMNS["corrected_mg_nm3"])),
        text(50, _("Against the limit in column 16")),
    ]
    rows = []
    for total in test.results.totals:
        star, against, verdict = "*" * total.starred, total.against_concentration_limit, EMPTY
        if against:
            verdict = _("Exceeds the limit") if against.exceeds else _("Within the limit")
            verdict += f". {_('The limit lies within the uncertainty.')}" * against.uncertain
        name = " ".join(dict.fromkeys((total.code, catalogue.name_of(total.code))))
        figures = (figure(total.g_s) + star, figure(total.concentration_mg_nm3) + star)
        rows.append((name, *figures, verdict))
    return Table(columns, [Block(rows)])


def as_measured(content: StackTestContent) -> Readable:
    """The measurement protocol, with the readings of one substance in one duct on one line."""
    hidden = dict.fromkeys((*FROM_THE_REGISTER, "source", "measured_on"))
    laid_out = readable(
        content.model_copy(update=hidden | {"substance_readings": ()}), word=_as_written
    )
    rows = [
        [duct, code, "; ".join(map(_reading, readings))]
        for duct in content.ducts
        for code in content.codes
        if (readings := content.readings_of(code, duct))
    ]
    headers = [_("Duct"), _("Substance code"), _("Concentration") + ", " + _("mg/m³")]
    laid_out.tables.append(ReadableTable(_("Readings of substances"), headers, rows))
    return laid_out


def _as_written(value: object, field: FieldInfo) -> str:
    return f"{value:%d.%m.%Y}" if isinstance(value, date) else in_words(value, field)


def _reading(reading: SubstanceReading) -> str:
    return "< " * reading.below_quantification + figure(reading.concentration_mg_m3, 10)


def _longest_word(header: str) -> int:
    """A column's share of the width, so that no Georgian header breaks inside a word."""
    return 2 + max(map(len, header.split()))


def for_print(tables: Sequence[ReadableTable]) -> list[tuple[str, Table]]:
    return [
        (
            each.title,
            Table(
                [key(_longest_word(header), header) for header in each.headers], [Block(each.rows)]
            ),
        )
        for each in tables
    ]
