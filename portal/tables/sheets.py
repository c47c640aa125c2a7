"""A sheet as its file gives it, and the text that keeps what a person sees in a cell."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

Place = tuple[int, int]  # row and column
Script = Literal["", "raised", "lowered", "struck"]

_RAISED = str.maketrans("0123456789+-−–()oо", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁻⁽⁾°°")
_LOWERED = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_LITERAL = re.compile(r'"([^"]*)"|\\(.)')


class Merge(NamedTuple):
    """Both corners are included."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass
class Markup:
    """What a cell's stored value does not tell."""

    texts: dict[Place, str] = field(default_factory=dict)  # shown in place of the value
    formats: dict[Place, str] = field(default_factory=dict)  # Excel's number formats
    merges: list[Merge] = field(default_factory=list)
    empty_formulas: list[Place] = field(default_factory=list)


@dataclass
class Sheet:
    name: str
    rows: list[list[object]]
    markup: Markup | None = None  # None if it could not be read
    is_hidden: bool = False


def joined_runs(runs: Iterable[tuple[str, Script]]) -> str:
    """Rich text as plain text, in which a raised 1 after 20 does not make 201."""
    return "".join(_run(text, script) for text, script in runs)


def _run(text: str, script: Script) -> str:
    if script == "raised":
        return re.sub(r"(?=[^\W\d_]|[.,])(?![⁰¹²³⁴-⁹])", "^", text.translate(_RAISED), count=1)
    if script == "struck":
        return f"\n{text}\n"  # an old figure must not join the one that corrects it
    return text.translate(_LOWERED) if script == "lowered" else text


def is_telling(number_format: str) -> bool:
    """Shows a per cent sign, a unit or leading zeros."""
    return "%" in number_format or "00" in number_format[:2] or bool(unit_shown(number_format))


def unit_shown(number_format: str) -> str:
    """`ft` of the format `0.0" ft"`."""
    positive = number_format.partition(";")[0]
    return "".join(quoted or escaped for quoted, escaped in _LITERAL.findall(positive)).strip()


def as_shown(value: object, number_format: str) -> object:
    """A cell that shows 45% holds 0.45. Keep the sign, so that neither is taken for the other."""
    if type(value) not in (int, float) or "%" not in _LITERAL.sub("", number_format):
        return value
    shown = f"{value * 100:.13g}"  # type: ignore[operator]
    return f"{shown}0%" if re.search(r"\.[0-9]{3}$", shown) else f"{shown}%"  # never "1.234"
