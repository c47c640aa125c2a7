"""Stack heights with which a whole site complies, where Art. 9 takes each stack alone."""

import math
from collections.abc import Collection, Mapping
from typing import NamedTuple

import numpy as np

from calculations.dispersion import notices
from calculations.dispersion.places import Places
from calculations.dispersion.pollutants import pollutants_of
from calculations.dispersion.raises import Raise, Raises
from calculations.dispersion.search import Search
from calculations.dispersion.site import Site, Source
from calculations.messages import gettext_noop as _
from calculations.messages import message

TALLEST_M = 120  # our estimate of what a works would build; a stack that is taller stays so
_ACCEPTED = 0.999  # of the ceiling on C
_MAIN_PART = 0.5  # of the largest part among the stacks that can be raised
_NO_PART = 1e-4
_MOST_TRIMMED = 12


def find_raises(site: Site, fixed: Collection[str] = (), margin_pct: float = 0) -> Raises:
    """Whole metres that still comply with all rates `margin_pct` higher.

    The stacks that matter most at the worst place are raised until it complies, and each is then
    lowered as far as the others allow. Every answer has been calculated as it is given.
    """
    for pollutant in pollutants_of(site):
        if pollutant.tlvc and not pollutant.admits(1e-300):
            return Raises(
                feasible=False, raises=(), notices=(notices.background_exceeds(pollutant),)
            )
    trial = _Trial(site, margin_pct)
    today = {each.id: each.height_m for each in site.sources}
    stacks = {
        s.id for s in site.sources if s.kind == "point" and s.id not in fixed and _has_outlet(s)
    }
    heights = dict(today)
    while (worst := trial.worst(heights)).excess > _ACCEPTED:
        free = {name: worst.parts[name] for name in stacks if heights[name] < TALLEST_M}
        if (largest := max(free.values(), default=0)) < _NO_PART:
            cause = _("No stacks of up to {most} m bring {code} within its limit.")
            obstacle = message(cause, most=TALLEST_M, code=worst.code)
            return Raises(feasible=False, raises=(), notices=(obstacle,))
        growth = min(max(math.sqrt(worst.excess), 1.05), 1.3)
        for name in (name for name, part in free.items() if part >= _MAIN_PART * largest):
            heights[name] = min(TALLEST_M, math.floor(heights[name] * growth) + 1)
    raised = sorted(
        (name for name in today if heights[name] > today[name]), key=heights.__getitem__
    )
    for name in raised[::-1][:_MOST_TRIMMED]:
        heights[name] = trial.lowest(heights, name, today[name])
    return Raises(
        feasible=True,
        raises=tuple(
            Raise(id=name, height_m=today[name], needed_m=heights[name])
            for name in today
            if heights[name] > today[name]
        ),
        notices=(),
    )


def _has_outlet(source: Source) -> bool:
    return bool(source.diameter_m or source.outlet_length_m)


class _Worst(NamedTuple):
    excess: float  # the concentration over its ceiling
    code: str
    parts: dict[str, float]  # by source


class _Trial:
    def __init__(self, site: Site, margin_pct: float) -> None:
        self._site, self._growth, self._places = site, 1 + margin_pct / 100, Places(site)
        self._pollutants = [each for each in pollutants_of(site) if each.tlvc]

    def worst(self, heights: Mapping[str, float]) -> _Worst:
        if not self._pollutants:
            return _Worst(0, "", {})
        sources = [s.model_copy(update={"height_m": heights[s.id]}) for s in self._site.sources]
        search = Search(self._site.model_copy(update={"sources": tuple(sources)}))
        loads = [
            search.load_of(each) * self._growth / each.allowed_concentration
            for each in self._pollutants
        ]
        found = [each.highest() for each in self._places.wherever_decides(search, loads)]
        index = int(np.argmax([each.concentration[0] for each in found]))
        at = found[index]
        [plumes] = search.plumes(at.points, at.wind_from_deg, at.wind_ms, loads[index])
        parts = np.bincount(search.source_numbers, plumes, minlength=len(sources))
        by_source = dict(zip(search.source_ids, parts / (parts.sum() or 1), strict=True))
        return _Worst(float(at.concentration[0]), self._pollutants[index].code, by_source)

    def lowest(self, heights: Mapping[str, float], name: str, today_m: float) -> float:
        """By halving. C need not fall with height, so only a height that was tried is taken."""
        too_low, enough = math.floor(today_m) - 1, heights[name]
        while enough - too_low > 1:
            middle = (too_low + math.ceil(enough)) // 2
            if middle == too_low or max(middle, today_m) >= enough:
                break
            if self.worst({**heights, name: max(middle, today_m)}).excess <= _ACCEPTED:
                enough = max(middle, today_m)
            else:
                too_low = middle
        return enough
