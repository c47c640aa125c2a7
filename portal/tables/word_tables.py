"""The tables of a .docx file, named by their order in it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import accumulate

from calculations.messages import gettext_noop as _
from calculations.messages import refusal
from portal.tables.limits import MAX_COLUMNS, MAX_ROWS, MAX_WORD_TABLES, beyond_the_limits
from portal.tables.numbers import looks_like_number
from portal.tables.safe_xml import Element, attributes, elements, name_of
from portal.tables.sheets import Markup, Merge, Script, Sheet, joined_runs

# Dragging a border leaves slivers in Word's grid, which nobody sees as columns. 2 mm, in twips.
_NARROWEST_COLUMN = 113
_SIGNS = {
    "br": "\n",
    "cr": "\n",
    "tab": "\n",
    "noBreakHyphen": "-",
    "footnoteReference": "*",
    "endnoteReference": "*",
}
_SYMBOL_FONT = {"B0": "°", "B4": "×", "D7": "·", "2D": "-", "2A": "*", "C6": "Ø"}


@dataclass
class _WordTable:
    edges: list[int] = field(default_factory=list)  # the column at each line of Word's grid
    rows: list[list[object]] = field(default_factory=list)
    merges: dict[tuple[int, int], Merge] = field(default_factory=dict)  # by the first cell
    tops: dict[int, int] = field(default_factory=dict)  # the row of each column's last own cell
    is_too_large: bool = False

    @property
    def width(self) -> int:
        return max(map(len, self.rows), default=0)

    def column_at(self, line: int) -> int:
        if line < len(self.edges):
            return self.edges[line]
        return line - len(self.edges) + 1 + self.edges[-1] if self.edges else line


def read_word_tables(document: bytes, styles: bytes, only_table: str | None) -> list[Sheet]:
    """A table that goes on after a page break joins the one before, as `2-3`."""
    tables = _tables(document, styles)
    if not tables:
        raise refusal("", _("The document has no tables."))
    if only_table and only_table.isdecimal() and 0 < int(only_table) <= len(tables):
        return [_sheet(only_table, [tables[int(only_table) - 1]], only_table)]
    groups: list[list[_WordTable]] = []
    for table in tables:
        if groups and _continues(groups[-1][0], table):
            groups[-1].append(table)
        else:
            groups.append([table])
    sheets = []
    for last, group in zip(accumulate(map(len, groups)), groups, strict=True):
        name = f"{last - len(group) + 1}-{last}" if len(group) > 1 else str(last)
        sheets.append(_sheet(name, group, only_table))
    return sheets


def _continues(first: _WordTable, table: _WordTable) -> bool:
    """It has the same columns, and starts with the same header, column numbers or figures."""
    if not first.rows or not table.rows or table.width != first.width:
        return False
    opening = [str(cell).strip() for cell in table.rows[0]]
    is_header_again = _letters(table.rows[0]) == _letters(first.rows[0])
    return is_header_again or sum(map(looks_like_number, opening)) >= 2


def _letters(cells: list[object]) -> str:
    return re.sub(r"\W", "", "".join(map(str, cells))).lower()


def _sheet(name: str, parts: list[_WordTable], only_table: str | None) -> Sheet:
    sheet = Sheet(name, [], markup := Markup())
    for part in parts if only_table in (None, name) else ():
        if part.is_too_large:
            raise beyond_the_limits(name)
        above = len(sheet.rows)
        markup.merges += [
            merge._replace(top=merge.top + above, bottom=merge.bottom + above)
            for merge in part.merges.values()
        ]
        sheet.rows += part.rows
    return sheet


def _tables(document: bytes, styles: bytes) -> list[_WordTable]:
    scripts = {
        attributes(style).get("styleId"): _script(style.find("{*}rPr"), {})
        for style in (elements(styles, "style") if styles else ())
    }
    tables: dict[Element, _WordTable] = {}
    for element in elements(document, "tblGrid", "tr"):
        parent = next(element.iterancestors("{*}tbl"), None)
        table = tables.setdefault(parent, _WordTable())
        if len(tables) > MAX_WORD_TABLES:
            raise refusal("", _("A document may have at most {most} tables."), most=MAX_WORD_TABLES)
        if name_of(element) == "tblGrid":
            widths = (attributes(each).get("w", "") for each in element.iterchildren("{*}gridCol"))
            seen = (not (each.isdecimal() and 0 < int(each) < _NARROWEST_COLUMN) for each in widths)
            table.edges = list(accumulate(seen, initial=0))
        elif len(table.rows) >= MAX_ROWS:
            table.is_too_large = True
        elif element.find("{*}trPr/{*}del") is None:
            _add_row(table, element, scripts)
    return list(tables.values())


def _add_row(table: _WordTable, element: Element, scripts: dict[str | None, Script]) -> None:
    row = len(table.rows)
    cells: list[object] = []
    line = int(attributes(element.find("{*}trPr/{*}gridBefore")).get("val", 0))
    for cell in element.iter("{*}tc"):
        settings = {name_of(each): attributes(each) for each in cell.iterfind("{*}tcPr/*")}
        left = max(table.column_at(line), len(cells))
        line += int(settings.get("gridSpan", {}).get("val", 1))
        right = max(left, table.column_at(line) - 1)
        if right >= MAX_COLUMNS:
            table.is_too_large = True
            return
        goes_on = "vMerge" in settings and settings["vMerge"].get("val") != "restart"
        top = table.tops[left] = table.tops.get(left, row) if goes_on else row
        if top < row or left < right:
            table.merges[top, left] = Merge(top, left, row, right)
        cells += [""] * (right + 1 - len(cells))
        cells[left] = "" if top < row else joined_runs(_runs(cell, scripts))
    table.rows.append(cells)


def _runs(cell: Element, scripts: dict[str | None, Script]) -> Iterator[tuple[str, Script]]:
    for element in cell.iter("{*}p", "{*}r"):
        if name_of(element) == "p":
            yield "\n", ""
            continue
        style = element.find("{*}rPr")
        if _is_on(style, "vanish") or name_of(element.getparent()) in ("del", "moveFrom"):
            continue
        is_power = name_of(element.getparent()) == "sup"  # of an equation
        yield "".join(map(_text, element)), "raised" if is_power else _script(style, scripts)


def _text(part: Element) -> str:
    name = name_of(part)
    if name == "sym":
        return _SYMBOL_FONT.get(attributes(part).get("char", "")[-2:].upper(), "\ufffd")
    return (part.text or "") if name == "t" else _SIGNS.get(name, "")


def _script(style: Element | None, scripts: dict[str | None, Script]) -> Script:
    if style is None:
        return ""
    if _is_on(style, "strike") or _is_on(style, "dstrike"):
        return "struck"
    values = {name_of(each): attributes(each).get("val", "") for each in style}
    lift = values.get("position", "")  # in half-points; one or two only adjust the line
    if values.get("vertAlign") == "superscript" or (lift.isdecimal() and int(lift) > 2):
        return "raised"
    if "vertAlign" in values:
        return "lowered" if values["vertAlign"] == "subscript" else ""
    return scripts.get(values.get("rStyle", ""), "")


def _is_on(style: Element | None, name: str) -> bool:
    setting = None if style is None else style.find(f"{{*}}{name}")
    return setting is not None and attributes(setting).get("val") not in ("0", "false", "off")
