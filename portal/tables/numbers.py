"""Numbers as people type them, with no guess where a mark could mean two things."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal
from unicodedata import normalize

from calculations.messages import gettext_noop as _
from calculations.messages import refusal

DecimalMark = Literal[".", ","]

_DASHES = "-‐‑‒–—―−"
_PLAIN_SIGNS = str.maketrans(
    "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻’" + _DASHES, "0123456789+-'" + "-" * len(_DASHES), "\u200b\ufeff"
)
_WIDE_SIGN = re.compile(r"[！-～]|(?![0-9])\d")
_RAISED_POWER = re.compile(r"(?<=10)(?=[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+$)")
_NUMBER = re.compile(
    r"(?P<sign>[+-]?) ?(?P<digits>[0-9.,](?:[0-9.,' ]*[0-9.,])?)"
    # "10-8" is what a raised exponent becomes when it is pasted as plain text.
    r"(?: ?(?:[eEеЕ]| ?[·⋅∙•*×xх] ?10(?:\^|(?=-)))(?P<power>[+-]?[0-9]{1,3}))?"
)
_EITHER_WAY = re.compile(r"[1-9][0-9]{0,2}([.,])[0-9]{3}")
_UNGROUPED = re.compile(r"(?=.*[0-9])(?P<whole>[0-9]*)(?:(?P<mark>[.,])(?P<part>[0-9]*))?")
_GROUPED = re.compile(
    r"(?P<whole>[1-9][0-9]{0,2}(?P<group>[.,' ])[0-9]{3}(?:(?P=group)[0-9]{3})*)"
    r"(?:(?!(?P=group))(?P<mark>[.,])(?P<part>[0-9]+))?"
)


@dataclass(frozen=True)
class Marks:
    """Which of `.` and `,` a table is known to use for decimals, and which for thousands."""

    decimal: frozenset[str] = frozenset()
    thousands: frozenset[str] = frozenset()

    @classmethod
    def stated(cls, decimal: DecimalMark) -> "Marks":
        return cls(frozenset(decimal), frozenset(".,") - {decimal})

    @classmethod
    def seen_in(cls, texts: Iterable[str]) -> "Marks":
        """Learn from the numbers that can be read in one way only."""
        decimal, thousands = set(), set()
        for text in texts:
            number = _NUMBER.fullmatch(_plain(text))
            if not number or _EITHER_WAY.fullmatch(number["digits"]):
                continue
            parts = _split(number["digits"]) or {}
            if parts.get("mark") and parts["part"]:
                decimal.add(parts["mark"])
            if parts.get("group") in (".", ","):
                thousands.add(parts["group"])
        return cls(frozenset(decimal), frozenset(thousands))


NO_MARKS = Marks()


def is_blank(text: str) -> bool:
    """Empty, or the dashes that people put in an empty cell."""
    return not text.strip(_DASHES + "_ ")


def comma_may_part_thousands(text: str) -> bool:
    """As that of `1,200` may."""
    number = _NUMBER.fullmatch(_plain(text)) if "," in text else None
    return bool(number and not number["power"] and _EITHER_WAY.fullmatch(number["digits"]))


def looks_like_number(text: str) -> bool:
    number = _NUMBER.fullmatch(_plain(text))
    return bool(number and _split(number["digits"]))


def parse_number(text: str, marks: Marks = NO_MARKS) -> float:
    """Read `0,5`, `1 234.5`, `3,2E-08` or `3.2·10⁻⁸`. `1,234` needs `marks` to settle it."""
    number = _NUMBER.fullmatch(_plain(text))
    parts = _split(number["digits"]) if number else None
    if number and parts:
        digits = re.sub("[^0-9]", "", parts["whole"]) + "." + (parts["part"] or "")
        either_way = _EITHER_WAY.fullmatch(number["digits"])
        if either_way and not number["power"] and _marks_thousands(either_way[1], marks, text):
            digits = digits.replace(".", "")
        value = float(f"{number['sign']}{digits}e{number['power'] or 0}")
        if math.isfinite(value):
            return value
    raise refusal("", _("Must be a number, but is {given}."), given=quoted(text))


def quoted(text: str) -> str:
    return f'"{text}"' if len(text) <= 60 else f'"{text[:59]}…"'


def narrowed(text: str) -> str:
    """Full-width signs, and the digits of other scripts, as ASCII."""
    if text.isascii():
        return text
    return _WIDE_SIGN.sub(
        lambda sign: str(int(sign[0])) if sign[0].isdecimal() else normalize("NFKC", sign[0]), text
    )


def _plain(text: str) -> str:
    text = _RAISED_POWER.sub("^", " ".join(narrowed(text).split()))
    # Any other raised digit is a footnote or a unit, and must not join the number.
    head, caret, power = text.partition("^")
    if re.search("[⁰¹²³⁴⁵⁶⁷⁸⁹]", head):
        return text
    return (head + caret + power).translate(_PLAIN_SIGNS)


def _split(digits: str) -> dict[str, str] | None:
    match = _UNGROUPED.fullmatch(digits) or _GROUPED.fullmatch(digits)
    return match.groupdict() if match else None


def _marks_thousands(mark: str, marks: Marks, text: str) -> bool:
    if marks.decimal == {mark} and mark not in marks.thousands:
        return False
    if marks.thousands == {mark} and mark not in marks.decimal:
        return True
    raise refusal(
        "",
        _(
            "In {given} the mark could be a decimal mark or could part the thousands. "
            "Choose the decimal mark, or write {as_decimal} or {as_thousands}."
        ),
        given=quoted(text),
        as_decimal=f"{text}0",
        as_thousands=text.replace(mark, ""),
    )
