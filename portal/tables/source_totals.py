"""Tells a total that has no label by its figures."""

from collections import defaultdict
from dataclasses import dataclass, field

_TOLERANCE = 0.01  # a total is often rounded, or summed before its parts were


@dataclass
class _Sum:
    rows: int = 0
    amounts: dict[str, float] = field(default_factory=lambda: defaultdict(float))

    def equals(self, amounts: dict[str, float]) -> bool:
        """One row's figure may be repeated by chance, so all of its figures must be."""
        is_whole = self.rows > 1 or amounts.keys() == self.amounts.keys()
        return (self.rows > 0 and is_whole) and all(
            abs(value - self.amounts.get(key, 0)) <= _TOLERANCE * value
            for key, value in amounts.items()
        )


class RunningTotals:
    """The sums of g/s and t/year that a total could stand for."""

    def __init__(self) -> None:
        self._table, self._section, self._source = _Sum(), _Sum(), _Sum()
        self._codes: dict[str, _Sum] = defaultdict(_Sum)

    def start_section(self) -> None:
        self._section = _Sum()

    def start_source(self) -> None:
        self._source = _Sum()

    def add(self, code: str, amounts: dict[str, float]) -> None:
        for total in (self._table, self._section, self._source, self._codes[code]):
            total.rows += 1
            for key, value in amounts.items():
                total.amounts[key] += value

    def is_sum_of_all(self, amounts: dict[str, float]) -> bool:
        totals = (self._table, self._section, self._source)
        return bool(amounts) and any(total.equals(amounts) for total in totals)

    def is_sum_of(self, code: str, amounts: dict[str, float]) -> bool:
        total = self._codes[code]
        return any(amounts.values()) and total.rows > 1 and total.equals(amounts)
