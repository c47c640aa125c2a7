"""Ekolog's XML and JSON files as plain records, and its sources as a table headed by its tags.

What is known of them comes from other people's readers: see docs/importing.md.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any

from calculations.messages import Problem, message, refusal
from calculations.messages import gettext_noop as _
from calculations.records import load_json
from portal.tables import text_files
from portal.tables.limits import (
    MAX_CELL_CHARACTERS,
    MAX_ROWS,
    beyond_the_limits,
    cell_too_long,
)
from portal.tables.numbers import narrowed, quoted
from portal.tables.remarks import listed
from portal.tables.source_columns import EKOLOG_TAGS
from portal.tables.table import Cell, Table

Entry = dict[str, Any]

_OPENING = re.compile(r'\s*(<[?!A-Za-z]|\{\s*"|\[\s*\{)')
_DECLARED_ENCODING = re.compile(rb"""<\?xml[^>]*encoding\s*=\s*["']([-\w]+)""")
_DECIMAL = re.compile(r"[-+]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][-+]?[0-9]{1,2})?")
_LISTS = ("IST", "POLL", "ECO_CV")
_TEXT_TAGS = ("XCODE", "IST_NAME")
# Together these name one variant of one source.
_KEY_TAGS = ("PLO_NN", "CH_NN", "IST_NN", "IST_VN", "XCODE")
_EXCLUDED = -1
_MOST_RECORDS = 5 * MAX_ROWS


def is_xml_or_json(content: bytes) -> bool:
    opening = content[:400].replace(b"\x00", b"").lstrip(b"\xef\xbb\xbf\xfe\xff")
    return bool(_OPENING.match(opening.decode("latin-1")))


def read_ekolog_lists(content: bytes, encoding: str | None = None) -> dict[str, list[Entry]]:
    """The records under each of the file's top tags."""
    # An editor that saves the file as UTF-8 leaves its declaration as it was.
    declared = _DECLARED_ENCODING.match(content.lstrip())
    named = declared[1].decode() if declared and b"utf" not in declared[1].lower() else "cp1251"
    encoding = text_files.evident_encoding(content, encoding) or named
    text = text_files.decoded(content, encoding).strip()
    lists = _xml_lists(text) if text.startswith("<") else _json_lists(load_json(text))
    if not lists.get("IST") and not lists.get("POLL"):
        raise refusal("", text_files.NOT_A_TABLE)
    return lists


def _xml_lists(text: str) -> dict[str, list[Entry]]:
    from portal.tables.safe_xml import XMLSyntaxError, elements, name_of

    if not re.search(r"<(\w+:)?(IST|POLL)\b", text, re.IGNORECASE):
        return {}
    lists: dict[str, list[Entry]] = defaultdict(list)
    inner: dict[str, list[Entry]] = defaultdict(list)  # an inner record ends before its outer one
    try:
        for count, record in enumerate(elements(text.encode(), "REC", encoding="utf-8")):
            if count > _MOST_RECORDS:
                raise beyond_the_limits("")
            above = [name_of(each).upper() for each in record.iterancestors()]
            entry: Entry = {}
            for field in record:
                tag = name_of(field).upper()
                if tag in entry and tag not in inner:
                    cause = _("This key is given twice in one object.")
                    raise refusal(f"{tag}, {field.sourceline}", cause)
                entry[tag] = (field.text or "").strip()
            if "REC" in above:
                if above.count("REC") == 1:
                    inner[above[0]].append(entry)
            elif above:
                lists[above[0]].append(entry | inner)
                inner = defaultdict(list)
    except XMLSyntaxError as error:
        line, column = error.position
        cause = _("This is not valid XML at line {line}, column {column}.")
        raise refusal("", cause, line=line, column=column) from None
    return lists


def _json_lists(data: object) -> dict[str, list[Entry]]:
    if isinstance(data, dict) and not any(name in data for name in _LISTS):
        wrapped = (each for each in data.values() if isinstance(each, dict))
        data = next((each for each in wrapped if any(name in each for name in _LISTS)), None)
    if not isinstance(data, dict):
        return {}
    return {name: entries_in(data, name, name) for name in data if name in _LISTS} | {
        name: [] for name in data if name not in _LISTS
    }


def entries_in(entry: Entry, tag: str, place: str) -> list[Entry]:
    """JSON keeps a list as an object keyed REC0, REC1 and so on."""
    given = entry.get(tag) or []
    entries = given
    if isinstance(given, dict):
        entries = [given[key] for key in sorted(given, key=lambda key: (len(key), key))]
    if not isinstance(entries, list) or not all(isinstance(each, dict) for each in entries):
        raise refusal(place, _("Must be a list of records."))
    return entries


def cell_of(entry: Entry, tag: str, place: str) -> Cell:
    """A program wrote these numbers, so a comma in one never parts the thousands."""
    value = entry.get(tag)
    text = " ".join(narrowed("" if value is None else str(value)).splitlines()).strip()
    if len(text) > MAX_CELL_CHARACTERS:
        raise cell_too_long(f"{place}.{tag}")
    is_text = tag in (*_TEXT_TAGS, "NAME")
    if not is_text and _DECIMAL.fullmatch(text) and len(text) < 100:
        return float(text.replace(",", "."))
    text = re.sub(r"[\x00-\x1f\x7f\ud800-\udfff]", " ", text)
    if not is_text and re.search(r"[0-9]\s+[0-9]", text):  # nor does a space
        raise refusal(f"{place}.{tag}", _("Must be a number, but is {given}."), given=quoted(text))
    return text


def read_ekolog_table(content: bytes, encoding: str | None = None) -> Table:
    """A row for each substance of each source. Places are such as `IST[2].CNT[1].CNT_GRS`."""
    lists = read_ekolog_lists(content, encoding)
    if not (sources := lists.get("IST")):
        raise refusal("", _("This is Ekolog's catalogue of substances, and holds no sources."))
    warnings: list[Problem] = []
    excluded = _exclusions(lists.get("ECO_CV", []), sources)
    tags = tuple(EKOLOG_TAGS)
    rows: list[tuple[Cell, ...]] = [tags]
    places = [""]
    unread = dict.fromkeys(name for name in lists if name not in _LISTS)
    seen: dict[tuple[Cell, ...], str] = {}
    for index, (source, number) in enumerate(
        zip(sources, _numbers(sources, warnings), strict=True)
    ):
        place = f"IST[{index + 1}]"
        own = source | {"XCODE": number, "FUSE": _EXCLUDED if index in excluded else None}
        own["IST_VN"] = source.get("IST_VN") or 1
        key = (number, cell_of(own, "IST_VN", place))
        if seen.setdefault(key, place) != place:
            cause = _("This repeats the number and the variant of {other}.")
            raise refusal(place, cause, other=seen[key])
        if isinstance(relief := cell_of(source, "IST_RL", place), float) and relief > 1:
            cause = _("The relief coefficient is {given:g}. Enter it under the climate.")
            warnings.append(Problem(f"{place}.IST_RL", message(cause, given=relief)))
        for record, name in [(own, place), *_substances(source, place, warnings)]:
            is_source = record is own
            cells = (
                cell_of(record, tag, name) if tag.startswith("CNT") != is_source else ""
                for tag in tags
            )
            rows.append(tuple(cells))
            places.append(name)
            unread |= dict.fromkeys(_unread_tags(record))
        if len(rows) > MAX_ROWS:
            raise beyond_the_limits(place)
    note = message(
        _("These tags were left out: {tags}."), tags=listed([t[:30] for t in unread], 60)
    )
    return Table(
        tuple(rows),
        warnings=tuple(warnings),
        notes=(Problem("", note),) if unread else (),
        place=lambda row, column: f"{places[row]}.{tags[min(column, len(tags) - 1)]}".lstrip("."),
    )


def _label(entry: Entry, tag: str) -> str:
    cell = cell_of(entry, tag, "IST")
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)


def _numbers(sources: list[Entry], warnings: list[Problem]) -> list[str]:
    """A source's number as people know it. Each site and workshop may count from 1."""
    numbers = [_label(each, "XCODE") or _label(each, "IST_NN") for each in sources]
    homes = [(_label(each, "PLO_NN"), _label(each, "CH_NN")) for each in sources]
    shared = Counter(number for number, _home in set(zip(numbers, homes, strict=True)))
    for index, number in enumerate(numbers):
        if not number:
            raise refusal(f"IST[{index + 1}].IST_NN", _("This is required."))
    if repeated := sorted(number for number, count in shared.items() if count > 1):
        cause = _("Several workshops have a source {id}, so site and workshop precede its number.")
        warnings.append(Problem("", message(cause, id=listed(repeated))))
    return [
        "/".join(filter(None, (*home, number))) if shared[number] > 1 else number
        for number, home in zip(numbers, homes, strict=True)
    ]


def _exclusions(calculations: list[Entry], sources: list[Entry]) -> set[int]:
    """The sources that every calculation which names them excludes, by their index."""
    by_number = defaultdict(list)
    for index, source in enumerate(sources):
        by_number[_label(source, "IST_NN")].append((index, _key(source)))
    verdicts: dict[int, bool] = {}
    compared = 0
    for calculation in calculations:
        for use in entries_in(calculation, "SELECT_USE", "ECO_CV.SELECT_USE"):
            named, candidates = _key(use), by_number.get(_label(use, "IST_NN"), [])
            compared += len(candidates)
            if compared > 50 * MAX_ROWS:
                raise beyond_the_limits("ECO_CV")
            meant = [
                (index, key)
                for index, key in candidates
                if all(a == b or not a or not b for a, b in zip(named, key, strict=True))
            ]
            # An entry that fits several workshops' sources excludes none of them.
            is_clear = len({key[:2] for _index, key in meant}) == 1
            for index, _key_tags in meant:
                excludes = is_clear and cell_of(use, "FUSE", "ECO_CV") == _EXCLUDED
                verdicts[index] = verdicts.get(index, True) and excludes
    return {index for index, excludes in verdicts.items() if excludes}


def _key(entry: Entry) -> tuple[str, ...]:
    return tuple(_label(entry, tag).lstrip("0") for tag in _KEY_TAGS)


def _substances(source: Entry, place: str, warnings: list[Problem]) -> Iterator[tuple[Entry, str]]:
    """Some files give g/s as CNT_GSGRS, alone or beside CNT_GRS. The larger is taken."""
    for index, entry in enumerate(entries_in(source, "CNT", f"{place}.CNT")):
        name = f"{place}.CNT[{index + 1}]"
        rate, other = (cell_of(entry, tag, name) for tag in ("CNT_GRS", "CNT_GSGRS"))
        if isinstance(other, float) and (rate == "" or (isinstance(rate, float) and other > rate)):
            entry = entry | {"CNT_GRS": other}
        if isinstance(rate, float) and isinstance(other, float) and other and other != rate:
            cause = _("CNT_GRS is {rate:g} g/s and CNT_GSGRS {other:g}. The larger is taken.")
            warnings.append(Problem(name, message(cause, rate=rate, other=other)))
        for tag in ("CNT_CP", "CNT_GRS"):
            if cell_of(entry, tag, name) == "":
                raise refusal(f"{name}.{tag}", _("This is required."))
        yield entry, name


def _unread_tags(record: Entry) -> Iterator[str]:
    for tag, value in record.items():
        is_read = tag in (*EKOLOG_TAGS, *_KEY_TAGS, "CNT", "CNT_GSGRS")
        if not is_read and value not in (None, "", 0, "0"):
            yield tag
