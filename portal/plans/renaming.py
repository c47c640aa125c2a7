"""Numbers that the portal gives, and new numbers and names that it carries to their references."""

import re
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import count
from typing import Any

from calculations.messages import gettext_noop as _
from calculations.messages import refusal
from calculations.records import parse
from portal.plans.content import PlanContent
from portal.plans.content.releases import FIRST_FUGITIVE_NUMBER

Row = dict[str, Any]

_USURPED = _(
    "{old} cannot become {new} yet: other tables still refer to the former {new}. "
    "Change or remove those rows first."
)


def free_source_numbers(taken: Iterable[str]) -> Iterator[str]:
    """e-1, e-2 and so on (Annex 4), beyond all that are taken, and in their alphabet."""
    found = [each for number in taken if (each := re.fullmatch(r"(.*?)([0-9]{1,9})", number))]
    prefix = "გ-" if any(each[1] == "გ-" for each in found) else "e-"
    return (f"{prefix}{n}" for n in count(max((int(each[2]) for each in found), default=0) + 1))


def free_release_number(taken: set[int], is_fugitive: bool) -> int:
    """The lowest of its kind, which is then taken too."""
    number = next(n for n in count(FIRST_FUGITIVE_NUMBER if is_fugitive else 1) if n not in taken)
    taken.add(number)
    return number


@dataclass(frozen=True)
class _Keyed:
    """A table whose rows others refer to. `marks` are columns that tell a row by themselves."""

    table: str
    key: str
    marks: tuple[tuple[str, ...], ...]
    references: tuple[str, ...]


_KEYED = (
    _Keyed(
        "layout.sources",
        "number",
        (("name",), ("x", "y")),
        ("releases.sources.source", "odour.air.source", "odour.tall_outlets.source"),
    ),
    _Keyed(
        "releases.sources",
        "number",
        (("name", "source"),),
        ("releases.rates.release", "releases.devices.release", "workings.rates.release"),
    ),
    _Keyed("enterprise.fuels", "name", (("kind", "amount"),), ("workings.rates.fuel",)),
)


def with_renames_carried(
    before: PlanContent, after: PlanContent
) -> tuple[PlanContent, list[tuple[str, str]]]:
    """The edited plan with its references mended, and the old and new keys that they followed."""
    old, new, followed = before.model_dump(mode="json"), after.model_dump(mode="json"), {}
    for keyed in _KEYED:
        rows = _rows(new, keyed.table)
        renamed, keys = _renames(_rows(old, keyed.table), rows, keyed), {r[keyed.key] for r in rows}
        usurped = {now: was for was, now in renamed.items() if now not in renamed}
        for reference in keyed.references if renamed else ():
            table, _, column = reference.rpartition(".")
            # In a section that was edited too, a key that still exists is meant as typed.
            section = table.partition(".")[0]
            is_edited = getattr(before, section) != getattr(after, section)
            for row in _rows(new, table):
                if (key := row[column]) in renamed and not (is_edited and key in keys):
                    row[column] = followed[key] = renamed[key]
                elif key in usurped and not is_edited:
                    raise refusal("", _USURPED, old=usurped[key], new=key)
    pairs = [(str(was), str(now)) for was, now in followed.items()]
    return (parse(PlanContent, new) if pairs else after), pairs


def _rows(plan: dict[str, Any], table: str) -> list[Row]:
    section, name = table.split(".")
    return plan[section][name]


def _renames(old: Sequence[Row], new: Sequence[Row], keyed: _Keyed) -> dict[Any, Any]:
    key = keyed.key
    was, now = {row[key] for row in old}, {row[key] for row in new}
    found = _matched(old, new, key, lambda row: str({**row, key: None}))
    if was == now:  # without names, rows that trade numbers may as well have traded figures
        found = {row[key]: found[row[key]] for row in old if row[key] in found and row["name"]}
    for columns in keyed.marks:
        # A name tells a row even if its old key is in use. Figures do so only if that key is gone.
        in_use = (set(), set()) if "name" in columns else (now, was)
        gone = [row for row in old if row[key] not in in_use[0] and row[key] not in found]
        taken = {*in_use[1], *found.values()}
        come = [row for row in new if row[key] not in taken]
        found |= _matched(gone, come, key, partial(_cells, columns))
    return {before: after for before, after in found.items() if before != after}


def _cells(columns: tuple[str, ...], row: Row) -> Hashable:
    return tuple(row[each] for each in columns)


def _matched(
    old: Sequence[Row], new: Sequence[Row], key: str, mark_of: Callable[[Row], Hashable]
) -> dict[Any, Any]:
    """Old keys to new, for rows whose mark is the only one of its kind on either side."""

    def singles(rows: Sequence[Row]) -> dict[Hashable, Any]:
        marks = list(map(mark_of, rows))
        times = Counter(marks)
        pairs = zip(marks, rows, strict=True)
        return {mark: row[key] for mark, row in pairs if times[mark] == 1 and mark != ("",)}

    before, after = singles(old), singles(new)
    return {before[mark]: after[mark] for mark in before if mark in after}
