"""Numbers that the portal gives, and new numbers and names that it carries to their references."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from itertools import count
from typing import Any

from calculations.messages import gettext_noop as _
from calculations.messages import refusal
from calculations.records import parse
from portal.plans.content import PlanContent
from portal.plans.content.releases import FIRST_FUGITIVE_NUMBER
from portal.plans.matching import match_rows
from portal.plans.unfinished import Unfinished, as_on_the_page

Row = dict[str, Any]

_USURPED = _(
    "{old} cannot become {new} yet: other tables still refer to the former {new}. "
    "Change or remove those rows first."
)
_UNCLEAR = _(
    "{keys} cannot be told apart. Save their new numbers and their other changes one after the "
    "other, so that nothing moves by mistake."
)
_WAITING = _(
    "{old} cannot become {new} while some rows lack a cell. Complete or remove those rows first."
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
    """A table whose rows others refer to."""

    table: str
    key: str
    place: tuple[str, ...]
    references: tuple[str, ...]


_SOURCES = _Keyed(
    "layout.sources",
    "number",
    ("x", "y"),
    ("releases.sources.source", "odour.air.source", "odour.tall_outlets.source"),
)
_KEYED = (
    _SOURCES,
    _Keyed(
        "releases.sources",
        "number",
        ("source",),
        ("releases.rates.release", "releases.devices.release", "workings.rates.release"),
    ),
    _Keyed("enterprise.fuels", "name", ("kind", "amount"), ("workings.rates.fuel",)),
)


def referred_sources(plan: PlanContent) -> set[str]:
    """Also those that were removed, whose emissions a new source of that number would inherit."""
    tables = (plan.releases.sources, plan.odour.air, plan.odour.tall_outlets)
    return {row.source for table in tables for row in table}


def referred_releases(plan: PlanContent) -> set[int]:
    """With those that only a stray rate or device names, which would else join a new one."""
    tables = (plan.releases.rates, plan.releases.devices, plan.workings.rates)
    named = {row.release for table in tables for row in table}
    return named | {each.number for each in plan.releases.sources}


def with_renames_carried(
    before: PlanContent,
    after: PlanContent,
    typed: Collection[str],
    waiting: tuple[Unfinished, Unfinished] = ({}, {}),
) -> tuple[PlanContent, list[tuple[str, str]]]:
    """The edited plan with its references mended, and the old and new keys that they followed.

    `typed` names the page's own sections, where a key that still exists is meant as it stands.
    `waiting` holds the unfinished rows before and after the edit.
    """
    old, new = before.model_dump(mode="json"), after.model_dump(mode="json")
    followed: dict[Any, Any] = {}
    # All are found before any is carried, or a mended reference would look like a rename too.
    found = {
        keyed: _renames(
            _rows(old, keyed.table, waiting[0]), _rows(new, keyed.table, waiting[1]), keyed
        )
        for keyed in _KEYED
        if keyed.table.partition(".")[0] in typed
    }
    for keyed, (renamed, unclear) in found.items():
        followed |= _carry(new, keyed, renamed, unclear, typed, waiting[1])
    is_mended = bool(followed)
    if _SOURCES in found and "releases" not in typed:
        is_mended |= _carry_names(old, new, found[_SOURCES][0])
    pairs = [(str(was), str(now)) for was, now in followed.items()]
    return (parse(PlanContent, new) if is_mended else after), pairs


def _carry(
    plan: dict[str, Any],
    keyed: _Keyed,
    renamed: dict[Any, Any],
    unclear: list[Any],
    typed: Collection[str],
    waiting: Unfinished,
) -> dict[Any, Any]:
    keys = {row[keyed.key] for row in _rows(plan, keyed.table, waiting)}
    usurped = {now: was for was, now in renamed.items() if now not in renamed}
    followed = {}
    for reference in keyed.references:
        table, _dot, column = reference.rpartition(".")
        is_typed = table.partition(".")[0] in typed
        stored = _rows(plan, table, {})
        for index, row in enumerate(stored + as_on_the_page(table, (), waiting)):
            if (key := row[column]) in keys and is_typed:
                continue
            if key in unclear:
                raise refusal("", _UNCLEAR, keys=", ".join(map(str, unclear)))
            if key in usurped:
                raise refusal("", _USURPED, old=usurped[key], new=key)
            if key in renamed:
                if index >= len(stored):  # it is kept as typed, and cannot follow
                    raise refusal("", _WAITING, old=key, new=renamed[key])
                row[column] = followed[key] = renamed[key]
    return followed


def _carry_names(old: dict[str, Any], new: dict[str, Any], renamed: dict[Any, Any]) -> bool:
    """A stack's only release source that bore its name goes on bearing it."""
    was = {renamed.get(r["number"], r["number"]): r["name"] for r in old["layout"]["sources"]}
    now = {row["number"]: row["name"] for row in new["layout"]["sources"]}
    releases, is_changed = new["releases"]["sources"], False
    times = Counter(row["source"] for row in releases)
    for row in releases:
        name = now.get(row["source"], "")[:200]
        if name and times[row["source"]] == 1 and name != row["name"] == was.get(row["source"]):
            row["name"], is_changed = name, True
    return is_changed


def _rows(plan: dict[str, Any], table: str, waiting: Unfinished) -> list[Row]:
    section, name = table.split(".")
    return as_on_the_page(table, plan[section][name], waiting)


def _renames(old: list[Row], new: list[Row], keyed: _Keyed) -> tuple[dict[Any, Any], list[Any]]:
    matching = match_rows(old, new, keyed.key, keyed.place)
    pairs = ((old[was][keyed.key], new[now][keyed.key]) for was, now in matching.pairs.items())
    return {
        was: now for was, now in pairs if None not in (was, now) and was != now
    }, matching.unclear
