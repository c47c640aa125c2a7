"""One cell of a source table as a value in its field's own unit."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime

from calculations.messages import InputError, Message, Problem, message, refusal
from calculations.messages import gettext_noop as _
from portal.tables.column_units import Column, unit_refusal
from portal.tables.conversion import DEGREES, converted, formula
from portal.tables.numbers import looks_like_number, quoted
from portal.tables.remarks import Notes, listed
from portal.tables.sheets import unit_shown
from portal.tables.source_columns import COORDINATE_KEYS, about_field
from portal.tables.source_headers import FIGURE_AND_UNIT
from portal.tables.table import Problems, Table
from portal.tables.unit_spellings import Unit, unit_named

Value = str | float | tuple[float, float]

CUT_SIZE = re.compile(r"(.+?) ?[xXхХ×*] ?(?!10[\^⁻-])(.+)")

_FOOTNOTE = re.compile(r" ?(\*+\)?|[†‡]+|⁽?[⁰¹²³⁴-⁹ᵃ-ᶻ]+[⁾)]?|\^\S{1,3}|\[\w{1,2}\])$")
# 10², m³ and s⁻¹ end as a figure with a footnote mark does.
_POWER = re.compile(r"((?<![0-9.,])10([⁰¹²³⁴-⁹]+|\^.*)|[mмმ](\^[23]|[²³])|⁻[⁰¹²³⁴-⁹]+|\^-1)$")
_DIAMETER_SIGN = re.compile(r"^([Øø⌀∅]|[dDдД] ?=) ?")
_MONTHS = (
    "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
    "|янв|фев|мар|апр|ма[йя]|июн|июл|авг|сен|окт|ноя|дек"
    "|იან|თებ|მარ|აპრ|მაი|ივნ|ივლ|აგვ|სექ|ოქტ|ნოე|დეკ"
)
_DATE = re.compile(
    r"((19|20)\d\d([-./])\d\d?\3\d\d?|\d\d?([-./])\d\d?\4(19|20)\d\d|\d\d?/\d\d?/\d\d"
    rf"|\d\d\.\d\d\.\d\d|\d\d?[-. ]({_MONTHS})\w{{0,6}}\.?([-. ]\d{{2,4}})?|({_MONTHS})[-.]\d\d)"
    r"([ T]\d\d?:\d\d.*)?|\d\d?:\d\d:\d\d",
    re.IGNORECASE,
)
_SEXAGESIMAL = re.compile(
    r"[NEСВ]? ?(?P<degrees>\d{1,3}) ?[°º˚] ?(?P<minutes>[0-5]?\d(?:[.,]\d+)?) ?['′’] ?"
    r"(?:(?P<seconds>[0-5]?\d(?:[.,]\d+)?) ?(?:[\"″”]|['′’]{2})?)? ?(?:[NEСВ]|[св]\. ?[шд]\.?)?"
    r"|[NE]? ?(?P<decimal>\d{1,3}[.,]\d+) ?(?:[°º˚] ?[NE]?|[NE])"
)
_CODE_AND_NAME = re.compile(
    r"\(?([0-9]{3,4})\)?(?: [-–—]|[:.])? [^\W\d].*|[^\W\d].* \(([0-9]{3,4})\)"
)


def substance_code(text: str) -> str:
    """Undo what a spreadsheet does to a code: 0301 becomes 301, and 2902 may become 2 902."""
    digits = re.fullmatch(r"'?([0-9]{1,4}|[1-9][ .,][0-9]{3})([.,]0{1,2})?", text)
    return re.sub("[ .,]", "", digits[1]).zfill(4) if digits else text


@dataclass
class CellReader:
    table: Table
    columns: Mapping[str, Column]
    warnings: list[Problem]
    notes: Notes
    degrees_at: str = ""  # the first place that says that a coordinate is in degrees
    _bare: dict[str, str] = field(default_factory=dict)  # the first cell with no unit at all
    _foreign: dict[str, str] = field(default_factory=dict)  # and the first in another unit

    def value(self, row: int, key: str) -> Value:
        column = self.columns[key]
        try:
            if key in ("name", "kind", "use"):
                return self.table.label(row, column.index)
            self.table.check_one_figure(row, column.index)
            if key in ("source", "variant", "code"):
                return self._label(row, column)
            return self._figure(row, column)
        except InputError as error:
            raise InputError(
                Problem(problem.place, about_field(key, problem.cause))
                for problem in error.problems
            ) from None

    def finish(self, problems: Problems) -> None:
        """Say what was taken for a column that states no unit, unless its other cells differ."""
        for key, place in self._bare.items():
            column = self.columns[key]
            if key in self._foreign:
                cause = message(
                    _("This figure has no unit, and {other} is not in {unit}. State its unit."),
                    other=self._foreign[key],
                    unit=Message(column.target),
                )
                problems.add(place, about_field(key, cause))
            elif column.ends_in_an_unknown_word:
                cause = message(
                    _("No unit is known in {given}, so {unit} is taken. Check it."),
                    given=quoted(column.title),
                    unit=Message(column.target),
                )
                self.warnings.append(Problem(column.place, about_field(key, cause)))
            elif key not in COORDINATE_KEYS:
                cause = message(
                    _("No unit is stated, so {unit} is taken."), unit=Message(column.target)
                )
                self.notes.add(column.place, about_field(key, cause))

    @property
    def bare_coordinates(self) -> str:
        """The headers of the coordinates that state no unit."""
        return listed([self.columns[key].place for key in COORDINATE_KEYS if key in self._bare])

    def _label(self, row: int, column: Column) -> str:
        table, place = self.table, self.table.place(row, column.index)
        text = table.label(row, column.index)
        if isinstance(table.cell(row, column.index), datetime) or _DATE.fullmatch(text):
            raise _became_a_date(place, text)
        if text.startswith("=") and column.key == "code":
            raise refusal(place, _("{given} cannot be used here."), given=quoted(text))
        text = self._without_footnote(text, place, column)
        if column.key != "code":
            shown = table.formats.get((row, column.index), "")
            return text.zfill(len(shown)) if set(shown) == {"0"} and text.isdecimal() else text
        if named := _CODE_AND_NAME.fullmatch(text):
            text = named[1] or named[2]
        if len(re.findall("[0-9]{3,}", text)) > 1:
            raise refusal(place, _("The cell holds several codes. Give each a row of its own."))
        return substance_code(text)

    def _figure(self, row: int, column: Column) -> Value:
        table, place = self.table, self.table.place(row, column.index)
        cell = table.cell(row, column.index)
        if isinstance(cell, float):
            shown = unit_named(unit_shown(table.formats.get((row, column.index), "")))
            return self._converted(cell, shown, row, column)
        text = table.label(row, column.index)
        if looks_like_number(text):
            return self._converted(table.number_in(text, row, column.index), None, row, column)
        if isinstance(cell, datetime) or _DATE.fullmatch(text):
            raise _became_a_date(place, text)
        if column.key in COORDINATE_KEYS and (angle := _SEXAGESIMAL.fullmatch(text)):
            self.degrees_at = self.degrees_at or place
            degrees, minutes, seconds, decimal = (
                float((part or "0").replace(",", ".")) for part in angle.groups()
            )
            return decimal + degrees + minutes / 60 + seconds / 3600
        text = self._without_footnote(re.sub("⁰(?= ?[CFС])", "°", text), place, column)
        if column.key == "diameter_m":
            text = _DIAMETER_SIGN.sub("", text)
            sides = CUT_SIZE.fullmatch(text)
            if sides and not looks_like_number(text):
                (length, first), (width, unit) = (
                    self._split(t, row, column) for t in sides.groups()
                )
                return (
                    self._converted(length, first or unit, row, column),
                    self._converted(width, unit or first, row, column),
                )
        return self._converted(*self._split(text, row, column), row, column)

    def _without_footnote(self, text: str, place: str, column: Column) -> str:
        mark = _FOOTNOTE.search(text)
        rest = text[: mark.start()] if mark else ""
        if not rest or (column.target and _POWER.search(text)):
            return text
        cause = message(
            _("{given} is read as {read}, with a footnote mark. See what the footnote says."),
            given=quoted(text),
            read=rest,
        )
        self.warnings.append(Problem(place, about_field(column.key or "", cause)))
        return rest

    def _split(self, text: str, row: int, column: Column) -> tuple[float, Unit | None]:
        parts = FIGURE_AND_UNIT.fullmatch(text)
        if not parts or not column.target or not looks_like_number(parts["figure"]):
            return self.table.number_in(text, row, column.index), None
        unit = unit_named(parts["unit"])
        if unit is None:
            cause = unit_refusal(parts["unit"], column.target)
            raise InputError([Problem(self.table.place(row, column.index), cause)])
        return self.table.number_in(parts["figure"], row, column.index), unit

    def _converted(self, value: float, own: Unit | None, row: int, column: Column) -> float:
        if not column.target:
            return value
        key, place = column.key or "", self.table.place(row, column.index)
        own = own or self._unit_beside(row, column)
        if own and own.symbol == DEGREES and key == "temperature_c":
            own = None
        unit = own or column.unit
        if unit is None:
            self._bare.setdefault(key, place)
            return value
        if not column.takes(unit):
            raise InputError([Problem(place, unit_refusal(unit, column.target))])
        if key in COORDINATE_KEYS and unit.symbol == DEGREES:
            self.degrees_at = self.degrees_at or (place if own else column.place)
        elif unit.symbol != column.target:
            self._foreign.setdefault(key, place)
            cause = message(
                _("Converted from {given} to {unit} ({formula})."),
                given=unit.symbol,
                unit=Message(column.target),
                formula=formula(unit, column.target),
            )
            self.notes.add(place if own else column.place, about_field(key, cause))
            return converted(value, unit, column.target)
        return value

    def _unit_beside(self, row: int, column: Column) -> Unit | None:
        if column.unit_column is None or self.table.is_blank(row, column.unit_column):
            return None
        text = self.table.text(row, column.unit_column)
        if unit := unit_named(text):
            return unit
        place = self.table.place(row, column.unit_column)
        raise InputError([Problem(place, unit_refusal(text, column.target))])


def _became_a_date(place: str, text: str) -> InputError:
    cause = _("The spreadsheet has turned this into the date {given}. Type the number again.")
    return refusal(place, cause, given=text)
