"""Which release sources of a year's plans are the same, since each plan numbers its own."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence

from approvals.reports.permitted import Period
from portal.plans.content.releases import ReleaseSource

Likeness = Callable[[ReleaseSource], Hashable]

# From the surest down. A number alone proves nothing: it may have passed to another machine.
_LIKENESSES: tuple[Likeness, ...] = (
    lambda each: (each.name.casefold(), each.source, each.number),
    lambda each: (each.name.casefold(), each.source),
    lambda each: each.name.casefold(),
)


class Numbering:
    """A report knows a release source by its number in the latest plan that has it."""

    def __init__(self, periods: Sequence[Period]) -> None:
        self.releases: dict[int, ReleaseSource] = {}
        self._numbers: dict[int, dict[int, int]] = {}
        for plan in dict.fromkeys(each.plan for each in reversed(periods)):
            self._numbers[plan.pk] = self._matched(plan.filing.snapshot.plan.releases.sources)

    def of(self, period: Period, release: ReleaseSource) -> int | None:
        """None for one that has gone, and left its number to another."""
        return self._numbers[period.plan.pk].get(release.number)

    def _matched(self, earlier: Sequence[ReleaseSource]) -> dict[int, int]:
        numbers: dict[int, int] = {}
        for likeness in _LIKENESSES:
            taken = set(numbers.values())
            old = _unlike((e for e in earlier if e.number not in numbers), likeness)
            new = _unlike((e for n, e in self.releases.items() if n not in taken), likeness)
            numbers |= {old[key]: new[key] for key in old.keys() & new.keys()}
        for each in earlier:
            if each.number not in numbers and each.number not in self.releases:
                numbers[each.number], self.releases[each.number] = each.number, each
        return numbers


def _unlike(releases: Iterable[ReleaseSource], likeness: Likeness) -> dict[Hashable, int]:
    """The numbers of those that are like no other."""
    alike = defaultdict(list)
    for each in releases:
        alike[likeness(each)].append(each.number)
    return {key: numbers[0] for key, numbers in alike.items() if len(numbers) == 1}
