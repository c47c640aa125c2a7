"""What is judged, and against what: substances, summation groups and background (Art. 5)."""

from dataclasses import dataclass, replace
from typing import Literal, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from calculations.dispersion.site import Site, Substance

TABLE_ENDS_AT_POPULATION = 250_000

# Art. 5.8, in mg/m³ from each population upward: nitrogen dioxide, sulphur dioxide, CO, dust.
_BACKGROUND_ROWS = (
    (125_000, (0.03, 0.05, 1.5, 0.2)),
    (50_000, (0.015, 0.05, 0.8, 0.15)),
    (10_000, (0.008, 0.02, 0.4, 0.1)),
    (0, (0.0, 0.0, 0.0, 0.0)),
)
_BACKGROUND_COLUMNS = {"0301": 0, "0330": 1, "0337": 2, "2902": 3, "2908": 3, "2909": 3}

BackgroundRule = Literal["less_own_share", "fifth", "whole"]
BackgroundOrigin = Literal["given", "population", "none", "members"]


def background_by_population(code: str, population: float) -> float | None:
    """Cf in mg/m³ from the table of Art. 5.8, or None for a substance that it does not list."""
    if code not in _BACKGROUND_COLUMNS:
        return None
    row = next(values for least, values in _BACKGROUND_ROWS if population >= least)
    return row[_BACKGROUND_COLUMNS[code]]


@dataclass(frozen=True)
class Pollutant:
    """A substance, or a summation group taken as one substance (5.2).

    Its concentration is the sum of its members' concentrations, each times its factor.
    """

    code: str
    factors: dict[str, float]
    tlvc: float | None
    background: float
    background_from: BackgroundOrigin
    rule: BackgroundRule
    limit: float

    @property
    def is_group(self) -> bool:
        return len(self.factors) > 1

    def background_beside(self, concentration: ArrayLike) -> NDArray[np.float64]:
        """C'f, where the plant's own worst case is `concentration` (5.3-5.5)."""
        own = np.asarray(concentration, float)
        if self.rule == "less_own_share":
            return np.maximum(self.background - 0.4 * own, 0.2 * self.background)
        return np.full_like(own, self.background * (0.2 if self.rule == "fifth" else 1))

    def shares(self, concentration: ArrayLike) -> NDArray[np.float64] | None:
        """(C + C'f)/TLVC (5.1, 5.2), or None with no TLVC."""
        if self.tlvc is None:
            return None
        return (np.asarray(concentration) + self.background_beside(concentration)) / self.tlvc

    def share(self, concentration: float) -> float | None:
        shares = self.shares(concentration)
        return None if shares is None else float(shares)

    def admits(self, concentration: float) -> bool:
        """Whether this is within the limit. A plant that adds nothing is not held to account."""
        share = self.share(concentration)
        return share is None or share <= self.limit or concentration == 0

    @property
    def allowed_concentration(self) -> float:
        """The highest C whose share is within the limit: 0 when the background leaves no room."""
        if self.tlvc is None:
            return np.inf
        ceiling = self.limit * self.tlvc
        room = ceiling - self.background * (1 if self.rule == "whole" else 0.2)
        if self.rule == "less_own_share":
            # C + C'f is the larger of 0.6·C + Cf and C + 0.2·Cf, and both must fit.
            room = min(room, (ceiling - self.background) / 0.6)
        return max(room, 0.0)

    def with_full_background(self) -> Self:
        """As OND-86 has it: a plant under construction carries the whole Cf."""
        return replace(self, rule="whole") if self.rule == "fifth" else self


def emitted_codes(site: Site) -> set[str]:
    return {each.code for source in site.sources for each in source.emissions if each.g_s > 0}


def pollutants_of(site: Site) -> list[Pollutant]:
    """The substances that the sources list, then the groups with two or more members emitted."""
    rule: BackgroundRule = "less_own_share"
    if site.status == "construction":
        rule = "whole" if site.full_background else "fifth"
    listed = {emission.code for source in site.sources for emission in source.emissions}
    substances = {
        each.code: Pollutant(
            each.code, {each.code: 1.0}, each.tlvc, *_background(site, each), rule, site.limit
        )
        for each in site.substances
        if each.code in listed
    }
    emitted = emitted_codes(site)
    groups = []
    for group in site.groups:
        members = [substances[code] for code in group.members if code in emitted]
        factors = {member.code: 1 / member.tlvc for member in members if member.tlvc}
        if len(factors) > 1:
            background = sum(substances[code].background * factors[code] for code in factors)
            groups.append(
                Pollutant(group.code, factors, group.limit, background, "members", rule, site.limit)
            )
    return [*substances.values(), *groups]


def _background(site: Site, substance: Substance) -> tuple[float, BackgroundOrigin]:
    if substance.background is not None:
        return substance.background, "given"
    if site.population is not None:
        tabled = background_by_population(substance.code, site.population)
        if tabled is not None:
            return tabled, "population"
    return 0.0, "none"
