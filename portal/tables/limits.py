"""How large a table may be, and the refusals for one that is larger."""

from calculations.messages import InputError, refusal
from calculations.messages import gettext_noop as _

MAX_FILE_BYTES = 10 * 2**20
MAX_UNPACKED_BYTES = 40 * 2**20
MAX_PARTS = 2000
MAX_SHEETS = 50
MAX_WORD_TABLES = 1000
MAX_ROWS = 20_000
MAX_COLUMNS = 100
MAX_CELL_CHARACTERS = 2000


def beyond_the_limits(place: str) -> InputError:
    return refusal(
        place,
        _(
            "A table may have {rows} rows and {columns} columns, and this one reaches further. "
            "Delete any stray cells, or split the table."
        ),
        rows=MAX_ROWS,
        columns=MAX_COLUMNS,
    )


def cell_too_long(place: str) -> InputError:
    return refusal(
        place, _("May be at most {max_length} characters long."), max_length=MAX_CELL_CHARACTERS
    )


def check_sheet_count(count: int) -> None:
    if count > MAX_SHEETS:
        raise refusal("", _("A workbook may have at most {most} sheets."), most=MAX_SHEETS)
