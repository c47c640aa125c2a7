"""Two runs of one plan, side by side."""

from dataclasses import dataclass
from itertools import islice

from portal.plans.differences import Difference, differences
from portal.runs.models import Run
from portal.runs.reading import Calculated

MAX_DIFFERENCES = 300


@dataclass(frozen=True)
class ShareChange:
    code: str
    name: str
    before: float | None
    after: float | None

    @property
    def change_pct(self) -> float | None:
        if not self.before or self.after is None:
            return None
        return round(100 * (self.after / self.before - 1), 1)


@dataclass(frozen=True)
class Comparison:
    shares: list[ShareChange]
    edits: list[Difference]


def compare(before: Run, after: Run) -> Comparison:
    old, new = ({line.code: line for line in Calculated.of(run).lines} for run in (before, after))
    shares = [
        ShareChange(
            code,
            line.name,
            *(each[code].verdict.share if code in each else None for each in (old, new)),
        )
        for code, line in (new | old).items()
    ]
    edits = differences(before.content, after.content)
    return Comparison(shares, list(islice(edits, MAX_DIFFERENCES)))
