"""Which row of an edited table was which, when its number, name or figures may all have changed."""

from collections import Counter
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

Row = Mapping[str, Any]
_Mark = Callable[[Row], Hashable | None]  # None tells nothing


@dataclass(frozen=True)
class Matching:
    pairs: dict[int, int]  # places in the old table to places in the new one
    unclear: list[Any]  # keys that have traded places between rows which nothing tells apart


def match_rows(old: Sequence[Row], new: Sequence[Row], key: str, place: Sequence[str]) -> Matching:
    """A row's key, name and figures are three witnesses, and the readings that most agree go first.

    `place` names the figures that seldom change, such as a stack's coordinates.
    """

    def cells(*without: str) -> _Mark:
        return lambda row: str(sorted(each for each in row.items() if each[0] not in without))

    def name(row: Row) -> Hashable | None:
        return None if key == "name" else row["name"] or None

    def spot(row: Row) -> Hashable | None:
        values = tuple(row[each] for each in place)
        return None if None in values else values

    def both(first: _Mark, second: _Mark) -> _Mark:
        return lambda row: None if None in (mark := (first(row), second(row))) else mark

    was, now = [row[key] for row in old], [row[key] for row in new]
    pairs: dict[int, int] = {}

    def alike(mark: _Mark) -> dict[int, int]:
        before = _singles(old, mark, set(pairs))
        after = _singles(new, mark, set(pairs.values()))
        return {before[each]: after[each] for each in before if each in after}

    def pair_by(mark: _Mark) -> None:
        pairs.update(alike(mark))

    def is_elsewhere(index: int, place_now: int) -> bool:
        """Its old place holds another row, and not the same one with a figure or two traded."""
        before, after = old[index], new[index]
        figures = cells(key, "name", *place)
        is_other = spot(before) != spot(after) and figures(before) != figures(after)
        return index != place_now and (is_other or name(before) != name(after))

    pair_by(cells())
    # Keys that stand as they stood were not edited, unless a paste has moved whole rows past them.
    keys_stand = now[: len(was)] == was
    if keys_stand:
        pair_by(cells("name"))
        keys_stand = not any(is_elsewhere(*each) for each in alike(cells(key)).items())
    if keys_stand and was == now:
        pair_by(lambda row: (row[key], name(row)))
    pair_by(cells(key))
    pair_by(both(name, spot))
    shared = {each for each, times in Counter(map(spot, old)).items() if times > 1}
    pair_by(both(spot, lambda row: None if spot(row) in shared else row[key]))
    pair_by(name)
    if not keys_stand or any(was[a] != now[b] for a, b in pairs.items()):
        pair_by(spot)

    # The rest are known by their keys alone, which is safe only while those keep their order.
    taken = set(pairs.values())
    left = {each: index for index, each in enumerate(was) if index not in pairs}
    come = {each: index for index, each in enumerate(now) if index not in taken}
    kept = [each for each in come if each in left]
    pairs |= {left[each]: come[each] for each in kept}
    orders = (left, come) if len(left) == len(come) else (sorted(kept, key=left.__getitem__), kept)
    return Matching(pairs, [a for a, b in zip(*orders, strict=True) if a != b and a in kept])


def _singles(rows: Sequence[Row], mark_of: _Mark, paired: set[int]) -> dict[Hashable, int]:
    marks = {index: mark_of(row) for index, row in enumerate(rows) if index not in paired}
    times = Counter(marks.values())
    return {mark: index for index, mark in marks.items() if mark is not None and times[mark] == 1}
