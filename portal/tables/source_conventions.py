"""The habits of the program or form that a table came from, as its headers show them."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from calculations.messages import InputError, Problem, message
from calculations.messages import gettext_noop as _
from portal.tables.column_units import Column
from portal.tables.numbers import quoted
from portal.tables.source_columns import about_field
from portal.tables.source_rows import FUGITIVE, Given
from portal.tables.unit_spellings import plain_words

FIRST_FUGITIVE_NUMBER = 6001
_LAST_FUGITIVE_NUMBER = 9999


class Kind(NamedTuple):
    """What a table's word for a source's type tells."""

    shape: str | None = None
    is_fugitive: bool | None = None


# Ekolog's numbers and ERA's letters. Type 4 and П2 are many stacks, merged.
_CODED_KINDS = {
    "1": Kind("point", False),
    "2": Kind("line"),
    "3": Kind(None, True),
    "4": Kind(None, False),
    "т": Kind("point", False),
    "t": Kind("point", False),
    "л1": Kind("line"),
    "л2": Kind("line"),
    "п1": Kind("area", True),
    "п2": Kind("area", False),
}
_SHAPES = {
    "point": r"^point|point source|, ?point|^stack$|წერტილოვანი|^მილი$|точечн(?!ых)|^труба$",
    "line": r"\bline(ar)?\b|ხაზოვანი|ხაზობრივი|линейн",
    "area": r"\barea\b|ფართობული|ფართობრივი|площад",
}
_ORGANISED = r"organi[sz]ed|ორგანიზ|организ|^орг\b|совокупность точечных"


@dataclass(frozen=True)
class Conventions:
    has_point_columns: bool = False  # beside those for the ends of a line, as Annex 5 has
    is_post_soviet: bool = False  # 0 means "not given", and numbers from 6001 are fugitive
    is_era: bool = False  # X2 and Y2 hold an area's length and width
    is_angle_from_north: bool = False
    is_angle_clockwise: bool = False

    @classmethod
    def of(cls, columns: Mapping[str, Column]) -> "Conventions":
        def says(key: str, pattern: str) -> bool:
            return key in columns and bool(re.search(pattern, columns[key].words))

        from_north = says("angle_deg", "north|azimuth|bearing|ჩრდილო|აზიმუტ|север|азимут")
        against = says("angle_deg", "counter|anti|საწინააღმდეგო|против")
        with_the_clock = says("angle_deg", "clockwise|საათის ისრის|по часовой")
        return cls(
            has_point_columns="x" in columns,
            is_post_soviet=says("height_m", "высот|^ist h$") or "use" in columns,
            is_era=says("x2", "length|სიგრძე|длина"),
            is_angle_from_north=from_north,
            is_angle_clockwise=(from_north or with_the_clock) and not against,
        )

    def kind_of(self, given: Given | None, number: str) -> Kind:
        kind = _stated_kind(given) if given else Kind()
        is_numbered_fugitive = (
            self.is_post_soviet
            and bool(re.fullmatch("[0-9]{4}", number))
            and FIRST_FUGITIVE_NUMBER <= int(number) <= _LAST_FUGITIVE_NUMBER
        )
        if kind.is_fugitive is None and is_numbered_fugitive:
            return kind._replace(is_fugitive=True)
        return kind

    def from_east(self, angle_deg: float) -> float:
        """Counter-clockwise from the x axis."""
        turned = -angle_deg if self.is_angle_clockwise else angle_deg
        return turned + 90 if self.is_angle_from_north else turned


def _stated_kind(given: Given) -> Kind:
    words = plain_words(str(given.value))
    if coded := re.fullmatch(r"([0-9]+|[тt]|[лп][12])(?:[.,]0+)?(?: ?[-–:] ?\D+)?", words):
        kind = _CODED_KINDS.get(coded[1])
    else:
        shape = next((name for name, spelt in _SHAPES.items() if re.search(spelt, words)), None)
        is_organised = re.search(_ORGANISED, words)
        is_fugitive = True if FUGITIVE.search(words) else False if is_organised else None
        kind = Kind(shape, is_fugitive) if shape or is_fugitive is not None else None
    if kind is None:
        cause = _(
            "The source type {given} is unknown. The known ones are point, line and area, "
            "and Ekolog's 1 to 4."
        )
        fault = message(cause, given=quoted(str(given.value)))
        raise InputError([Problem(given.place, about_field("kind", fault))])
    return kind
