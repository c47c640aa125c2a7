"""Worst winds that were found at some points, kept with those points."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from calculations.dispersion.plume import Floats
from calculations.dispersion.search import WorstWinds


@dataclass(frozen=True)
class Findings:
    """One load's worst winds at some points."""

    points: Floats
    concentration: Floats
    wind_from_deg: Floats
    wind_ms: Floats

    @classmethod
    def of(cls, points: Floats, winds: WorstWinds, load: int) -> Self:
        columns = (winds.concentration, winds.wind_from_deg, winds.wind_ms)
        return cls(points, *(column[:, load] for column in columns))

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        columns = zip(*(vars(part).values() for part in parts), strict=True)
        return cls(*(np.concatenate(column) for column in columns))

    def take(self, which: Sequence[int] | NDArray[np.int_] | NDArray[np.bool_]) -> Self:
        return type(self)(*(column[which] for column in vars(self).values()))

    def highest(self) -> Self:
        return self.take([int(self.concentration.argmax())])
