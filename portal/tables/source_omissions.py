"""Every cell that holds something is used or reported. These are the columns and titles."""

import re
from collections.abc import Sequence

from calculations.messages import Problem, message
from calculations.messages import gettext_noop as _
from portal.tables.column_units import Column
from portal.tables.remarks import Notes, listed
from portal.tables.source_headers import header_rows, is_figure, is_numbering_row
from portal.tables.table import Table

# Figures that the usual forms carry, and the calculation has no use for.
_NOT_NEEDED = re.compile(
    r"плотност|концентрац|мг/н?м|\bцеха?\b|участ|производств|\bпл\b|часов|очист|выделени"
    r"|итого за год|вертикальн|год дости|no п/п|отклонени|направл|(см|cm)/|^[xu]m\b"
    r"|density|concentration|workshop|სიმკვრივ|კონცენტრაც|საამქ|მოედ"
)


def report_omissions(
    table: Table, first_row: int, columns: Sequence[Column], warnings: list[Problem], notes: Notes
) -> None:
    band = header_rows(table, first_row)
    numbering = set()
    for row in range(min(first_row, len(table.rows))):
        filled = table.filled(row)
        if row in band or not filled:
            continue
        place = table.place(row, filled[0])
        if is_numbering_row(table, row):
            numbering.add(row)
        elif sum(is_figure(table, row, column) for column in filled) > 2:
            cause = _("This row of figures stands above the first row of data, and was left out.")
            warnings.append(Problem(place, message(cause)))
        else:
            notes.add(place, message(_("This row stands above the data, and was left out.")))
    if not band and not numbering:
        warnings.append(Problem("", message(_("The table has no headers. Check its columns."))))
    serving = {column.unit_column for column in columns}
    for column in columns:
        if column.key or column.index in serving:
            continue
        rows = range(first_row, len(table.rows))
        filled = [row for row in rows if not table.is_blank(row, column.index)]
        if not filled:
            continue
        title = column.title[:80] or listed([table.place(row, column.index) for row in filled])
        left_out = message(_("This column was left out: {title}."), title=title.rstrip("."))
        figures = {
            table.text(row, column.index) for row in filled if is_figure(table, row, column.index)
        }
        if re.search(r"\bрел|relief|რელიეფ", column.words):  # level ground changes nothing
            figures = {each for each in figures if not re.fullmatch("1([.,]0+)?", each)}
        if figures and not _NOT_NEEDED.search(column.words):
            warnings.append(Problem(column.place, left_out))
        else:
            notes.add(column.place, left_out)
