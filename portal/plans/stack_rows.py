"""The one table as it was typed: which stack each row belongs to."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from calculations.messages import Problem, gettext_noop, message
from portal.plans.matching import match_rows
from portal.plans.stack_table import OF_A_STACK, OUTLET
from portal.plans.unfinished import as_row
from portal.tables.numbers import is_blank
from portal.web.names import SEPARATOR
from portal.web.record_tables import RecordTable

RENUMBERED = message(
    gettext_noop(
        "This number has passed to another source. Save the new numbers and this row one after "
        "the other, so that nothing moves by mistake."
    )
)


def tidy(table: RecordTable) -> None:
    """Dashes are empty cells, and a stack that is filled down over its substances is one stack."""
    stack: dict[str, str] = {}
    codes: set[str] = set()
    for index in range(len(table.rows)):
        for column, text in table.cells(index).items():
            if is_blank(text):
                table.put(index, column, "")
        row = table.cells(index)
        if not (_begins_a_stack(row) or row["number"] or row["code"]):
            table.after_gaps.add(index + 1)  # emptied, but for a basis or a dash
        is_repeat = all(row[name] == stack.get(name) for name in OF_A_STACK)
        is_whole = all(row[name] for name in ("x", "y", "code"))
        if is_repeat and is_whole and not row["number"] and row["code"] not in codes:
            for name in OF_A_STACK:
                table.put(index, name, "")
            table.after_gaps.discard(index)
        elif _begins_a_stack(row):
            stack, codes = row, set()
        codes.add(row["code"])


def keep_substances_with_their_stacks(
    table: RecordTable, shown: Sequence[Mapping[str, str]]
) -> Iterator[Problem]:
    """A stack is renumbered in its first row. `shown` holds the rows as the page gave them."""
    rows = [table.cells(index) for index in range(len(table.rows))]
    old = [_outlet(row) for row in shown if _begins_a_stack(row)]
    heads = [index for index, row in enumerate(rows) if _begins_a_stack(row)]
    matching = match_rows(old, [_outlet(rows[index]) for index in heads], "number", ("x", "y"))
    former = {heads[now]: old[was]["number"] for was, now in matching.pairs.items()}
    formerly = {rows[index]["number"]: number for index, number in former.items()}
    stored, above = {row["number"] for row in old}, None
    emitted = {(row["number"], _code_in(row)) for row in shown if not _begins_a_stack(row)}
    for index, row in enumerate(rows):
        number = row["number"]
        if _begins_a_stack(row):
            above = index
        elif number in matching.unclear:
            yield Problem(f"sources[{index}].number", RENUMBERED)
        elif above is not None and number and number == former.get(above):
            table.put(index, "number", rows[above]["number"])
        elif number in stored and formerly.get(number, number) != number:
            # It was renumbered with the stack above only if no removed stack left it behind.
            is_under_its_number = above is not None and rows[above]["number"] == number
            is_left_over = number not in formerly.values() and (number, _code_in(row)) in emitted
            if not is_under_its_number or is_left_over:
                yield Problem(f"sources[{index}].number", RENUMBERED)


def _begins_a_stack(row: Mapping[str, str]) -> bool:
    return any(row[name] for name in OF_A_STACK)


def _code_in(row: Mapping[str, str]) -> str:
    return row["code"].partition(SEPARATOR)[0]


def _outlet(row: Mapping[str, str]) -> dict[str, Any]:
    return as_row("layout.sources", {name: row[name] for name in ("number", *OUTLET)})
