"""What calamine drops from an .ods file: failed formulas, raised digits, line breaks and merges."""

import re
from collections.abc import Iterator

from portal.tables.limits import MAX_COLUMNS, MAX_ROWS, check_sheet_count
from portal.tables.safe_xml import Element, attributes, elements, name_of
from portal.tables.sheets import Markup, Merge, Place, Script, is_telling, joined_runs
from portal.tables.table import FORMULA_ERROR

_SPACES = {"line-break": "\n", "tab": "\n", "s": " "}
_FIGURE_AND_UNIT = re.compile(r"[-−+0-9., \xa0]*[0-9]\s*(.*)")


def read_ods_markup(content: bytes, styles: bytes) -> dict[str, Markup]:
    """By the name of each sheet."""
    scripts: dict[str, Script] = {
        attributes(style).get("name", ""): _script(style)
        for style in (elements(styles, "style") if styles else ())
    }
    sheets: dict[str, Markup] = {}
    next_rows: dict[str, int] = {}
    for element in elements(content, "style", "table-row"):
        if name_of(element) == "style":
            scripts[attributes(element).get("name", "")] = _script(element)
            continue
        name = attributes(next(element.iterancestors("{*}table"), None)).get("name", "")
        markup = sheets.setdefault(name, Markup())
        check_sheet_count(len(sheets))
        first = next_rows.get(name, 0)
        next_rows[name] = first + int(attributes(element).get("number-rows-repeated", 1))
        _mark_row(element, range(first, min(next_rows[name], MAX_ROWS)), scripts, markup)
    return sheets


def _script(style: Element) -> Script:
    text = attributes(style.find("{*}text-properties"))
    if text.get("text-line-through-style", "none") != "none":
        return "struck"
    position = text.get("text-position", "0")
    if position.startswith(("sub", "-")):
        return "lowered"
    return "" if position.startswith("0") else "raised"


def _mark_row(element: Element, rows: range, scripts: dict[str, Script], markup: Markup) -> None:
    first = 0
    for cell in element.iterchildren("{*}table-cell", "{*}covered-table-cell"):
        stated = attributes(cell)
        end = first + int(stated.get("number-columns-repeated", 1))
        columns, first = range(first, min(end, MAX_COLUMNS)), end
        runs = [run for line in cell.iterchildren("{*}p") for run in _runs(line, scripts, "")]
        shown = joined_runs(runs).strip()
        down, across = (int(stated.get(f"number-{way}-spanned", 1)) for way in ("rows", "columns"))
        text = _text(stated, shown, len(runs))
        number_format = _number_format(stated, shown)
        if text or is_telling(number_format) or down * across > 1:
            places: Iterator[Place] = ((row, column) for row in rows for column in columns)
            for row, column in places:
                if text:
                    markup.texts[row, column] = text
                elif is_telling(number_format):
                    markup.formats[row, column] = number_format
                if down * across > 1:
                    markup.merges.append(Merge(row, column, row + down - 1, column + across - 1))


def _runs(
    element: Element, scripts: dict[str, Script], outer: Script
) -> Iterator[tuple[str, Script]]:
    name = name_of(element)
    script = scripts.get(attributes(element).get("style-name", "")) or outer
    yield _SPACES.get(name) or element.text or "", script
    for inner in element:
        yield from _runs(inner, scripts, script)
        yield inner.tail or "", script
    if name == "p":
        yield "\n", ""


def _text(stated: dict[str, str], shown: str, run_count: int) -> str:
    """What the cell shows, where its stored value would mislead."""
    if FORMULA_ERROR.fullmatch(shown):
        return shown
    if "formula" in stated and "value-type" not in stated and not run_count:
        return "=" + stated["formula"].partition("=")[2]
    is_plain = run_count <= 2  # one paragraph's text, and its end
    return shown if stated.get("value-type", "string") == "string" and not is_plain else ""


def _number_format(stated: dict[str, str], shown: str) -> str:
    """As Excel would write it, going by what the cell shows."""
    if stated.get("value-type") == "percentage":
        return "0%"
    figure = _FIGURE_AND_UNIT.fullmatch(shown) if stated.get("value-type") == "float" else None
    if figure and figure[1]:
        return f'0"{figure[1]}"'
    return "0" * len(shown) if figure and re.fullmatch("0[0-9]+", shown) else ""
