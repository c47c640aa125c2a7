"""What calamine drops from an .xlsx file: failed formulas, raised digits and number formats."""

import posixpath
import re
from collections.abc import Callable, Iterator
from itertools import islice

from portal.tables.limits import MAX_COLUMNS, MAX_ROWS, beyond_the_limits, check_sheet_count
from portal.tables.safe_xml import Element, attributes, elements, name_of
from portal.tables.sheets import Markup, Merge, Place, Script, is_telling, joined_runs
from portal.tables.table import cell_name

ReadPart = Callable[[str], bytes]  # gives b"" for a part that is absent

_BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%"}
_SCRIPTS: dict[str | None, Script] = {"superscript": "raised", "subscript": "lowered"}
_REFERENCE = re.compile(r"\$?([A-Z]{1,3})\$?([0-9]{1,7})")


def read_xlsx_markup(read: ReadPart, only_sheet: str | None) -> dict[str, Markup]:
    """By the name of each visible sheet."""
    documents = [path for kind, path in _related(read, "").values() if kind == "officeDocument"]
    workbook = documents[0] if documents else "xl/workbook.xml"
    related = _related(read, workbook)
    paths = dict(related.values())
    formats = _number_formats(read(paths.get("styles", "xl/styles.xml")))
    shared = read(paths.get("sharedStrings", "xl/sharedStrings.xml"))
    rich_texts = {
        str(index): text
        for index, item in enumerate(elements(shared, "si") if shared else ())
        if (text := _rich_text(item))
    }
    sheets = []
    for entry in elements(read(workbook), "sheet"):
        sheets.append(attributes(entry))
        check_sheet_count(len(sheets))
    return {
        sheet["name"]: _markup(read(related[sheet["id"]][1]), sheet["name"], formats, rich_texts)
        for sheet in sheets
        if sheet.get("state", "visible") == "visible" and only_sheet in (None, sheet["name"])
    }


def _related(read: ReadPart, part: str) -> dict[str, tuple[str, str]]:
    """The kind and the path of each part that this one refers to, by the reference's id."""
    folder, name = posixpath.split(part)
    content = read(posixpath.join(folder, "_rels", f"{name}.rels"))
    return {
        each.get("Id"): (
            each.get("Type", "").rpartition("/")[2],
            posixpath.normpath(posixpath.join(folder, each.get("Target", ""))).lstrip("/"),
        )
        for each in islice(elements(content, "Relationship") if content else (), MAX_ROWS)
    }


def _number_formats(styles: bytes) -> dict[str, str]:
    """The telling ones, by the index of the style."""
    codes = dict(_BUILT_IN_FORMATS)
    formats: dict[str, str] = {}
    for element in elements(styles, "numFmts", "cellXfs") if styles else ():
        for index, entry in enumerate(element):
            if name_of(entry) == "numFmt":
                codes[entry.get("numFmtId")] = entry.get("formatCode", "")
            elif is_telling(code := codes.get(entry.get("numFmtId"), "")):
                formats[str(index)] = code
    return formats


def _rich_text(item: Element) -> str | None:
    """None for a text that is all on one level."""
    if len(item) == 1 and name_of(item[0]) == "t":
        return None
    runs = [
        (run.findtext("{*}t", "") if name_of(run) == "r" else run.text or "", _script(run))
        for run in item.iterchildren("{*}r", "{*}t")
    ]
    return joined_runs(runs) if any(script for _text, script in runs) else None


def _script(run: Element) -> Script:
    strike, level = run.find("{*}rPr/{*}strike"), run.find("{*}rPr/{*}vertAlign")
    if strike is not None and strike.get("val") not in ("0", "false"):
        return "struck"
    return _SCRIPTS.get(attributes(level).get("val"), "")


def _markup(
    content: bytes, name: str, formats: dict[str, str], rich_texts: dict[str, str]
) -> Markup:
    markup = Markup()
    for place, cell in _cells(content, markup.merges):
        parts = {name_of(part): part for part in cell}
        value = parts["v"].text if "v" in parts else None
        kind = cell.get("t", "n")
        if value and kind == "n" and (place[0] >= MAX_ROWS or place[1] >= MAX_COLUMNS):
            raise beyond_the_limits(f"{name}!{cell_name(*place)}")
        if kind == "e":
            markup.texts[place] = value or "#VALUE!"
        elif "f" in parts and not value and (kind != "str" or "v" not in parts):
            # A formula that was never calculated must not pass for an empty cell.
            markup.texts[place] = f"={parts['f'].text or ''}"
        elif kind == "s" and value in rich_texts:
            markup.texts[place] = rich_texts[value]
        elif "is" in parts and (text := _rich_text(parts["is"])):
            markup.texts[place] = text
        elif value and kind == "n" and cell.get("s") in formats:
            markup.formats[place] = formats[cell.get("s")]
    return markup


def _cells(content: bytes, merges: list[Merge]) -> Iterator[tuple[Place, Element]]:
    row = -1
    for element in elements(content, "row", "mergeCell"):
        if name_of(element) == "mergeCell":
            corners = element.get("ref", "").split(":")
            merges.append(Merge(*_place(corners[0]), *_place(corners[-1])))
            continue
        row, column = int(element.get("r", row + 2)) - 1, -1
        for cell in element:
            # A writer may leave out the reference of a cell that follows the one before it.
            row, column = _place(cell.get("r")) if cell.get("r") else (row, column + 1)
            if len(cell):
                yield (row, column), cell


def _place(reference: str) -> Place:
    match = _REFERENCE.fullmatch(reference.upper())
    if not match:
        raise ValueError(reference)
    column = 0
    for letter in match[1]:
        column = 26 * column + ord(letter) - ord("A") + 1
    return int(match[2]) - 1, column - 1
