"""Table 3: F(x), the odour at ground level downwind of an outlet of unit intensity."""

import math
from dataclasses import dataclass
from functools import cached_property

from calculations.odour import unconfirmed
from calculations.odour.unconfirmed import ACROSS, UPWARD, Spread

CLEAR_OF_BUILDING = 2.5  # in building heights
NEAREST_M = 0.1  # the free widths vanish at the outlet itself
FARTHEST_M = 100_000
_SEARCH_POINTS = (120, 12, 12, 12, 12)


@dataclass(frozen=True)
class Plume:
    outlet_m: float
    diameter_m: float
    speed_ms: float
    building_m: float
    rise_m: float

    @cached_property
    def initial_height_m(self) -> float:
        """Hi (Art. 6-2.2): a slow jet is drawn down behind its own stack."""
        lowered = self.outlet_m + 2 * (self.speed_ms - 1.5) * self.diameter_m
        return max(0, min(self.outlet_m, lowered))

    @property
    def is_clear_of_building(self) -> bool:
        return self.initial_height_m >= CLEAR_OF_BUILDING * self.building_m

    @cached_property
    def downwash_m(self) -> float:
        """ΔHd, which is never above 0."""
        if self.initial_height_m < self.building_m:
            return unconfirmed.DOWNWASH_BELOW_THE_ROOF * self.building_m
        return min(0, self.initial_height_m - CLEAR_OF_BUILDING * self.building_m)

    @cached_property
    def is_in_wake(self) -> bool:
        return self.initial_height_m + self.downwash_m < 0.5 * self.building_m

    @cached_property
    def axis_height_m(self) -> float:
        """He."""
        return 0 if self.is_in_wake else self.initial_height_m + self.rise_m + self.downwash_m

    def widths_m(self, downwind_m: float) -> tuple[float, float]:
        """σy and σz."""
        return self._width_m(ACROSS, downwind_m), self._width_m(UPWARD, downwind_m)

    def ground_level(self, downwind_m: float) -> float:
        """F(x), in s/m³. The ordinance writes 3.14 for π."""
        across, upward = self.widths_m(downwind_m)
        return math.exp(-(self.axis_height_m**2) / (2 * upward**2)) / (3.14 * across * upward)

    def worst_distance_m(self, from_m: float) -> float:
        """Where F is highest, from `from_m` on: a grid in log x, narrowed around its best node."""
        low, high = max(from_m, NEAREST_M), float(FARTHEST_M)
        for points in _SEARCH_POINTS:
            nodes = [low * (high / low) ** (node / points) for node in range(points + 1)]
            best = nodes.index(max(nodes, key=self.ground_level))
            low, high = nodes[max(best - 1, 0)], nodes[min(best + 1, points)]
        return nodes[best]

    def _width_m(self, spread: Spread, downwind_m: float) -> float:
        if not self.is_in_wake:
            return _free_width_m(spread, downwind_m)
        end_m = unconfirmed.WAKE_ENDS_AT * self.building_m
        grown_m = max(0, min(downwind_m, end_m) - unconfirmed.WAKE_GROWS_FROM * self.building_m)
        width_m = spread.in_wake * self.building_m + unconfirmed.WAKE_GROWTH * grown_m
        if downwind_m <= end_m:
            return width_m
        return _free_width_m(spread, _free_distance_m(spread, width_m) + downwind_m - end_m)


def _free_width_m(spread: Spread, downwind_m: float) -> float:
    law = next(law for law in spread.free if downwind_m < law.until_m)
    return law.factor * downwind_m**law.power


def _free_distance_m(spread: Spread, width_m: float) -> float:
    """Where a free plume would be as wide."""
    distances = ((law, (width_m / law.factor) ** (1 / law.power)) for law in spread.free)
    return next(distance for law, distance in distances if distance < law.until_m)
