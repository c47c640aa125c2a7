"""What is judged, and against what: substances, summation groups and background (Art. 5)."""

from dataclasses import dataclass, replace
from typing import Literal, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from calculations.dispersion.site import Site, Substance
from calculations.dispersion.substance_list import (
    SUSPENDED_PARTICLES,
    SUSPENDED_PARTICLES_TLVC,
    is_dust,
    is_particulate,
)

TABLE_ENDS_AT_POPULATION = 250_000
TOTAL_DUST = "TSP"  # the code of all particles taken together

# Art. 5.8, in mg/m³ from each population upward: nitrogen dioxide, sulphur dioxide, CO, dust.
_BACKGROUND_ROWS = (
    (125_000, (0.03, 0.05, 1.5, 0.2)),
    (50_000, (0.015, 0.05, 0.8, 0.15)),
    (10_000, (0.008, 0.02, 0.4, 0.1)),
    (0, (0.0, 0.0, 0.0, 0.0)),
)
_BACKGROUND_COLUMNS = {"0301": 0, "0330": 1, "0337": 2}
_DUST_COLUMN = 3

BackgroundRule = Literal["less_own_share", "fifth", "whole"]
BackgroundOrigin = Literal["given", "population", "none", "members"]


def background_by_population(code: str, population: float, name: str = "") -> float | None:
    """Cf in mg/m³ from the table of Art. 5.8, or None for a substance that it does not list."""
    column = _DUST_COLUMN if is_dust(code, name) else _BACKGROUND_COLUMNS.get(code)
    if column is None:
        return None
    row = next(values for least, values in _BACKGROUND_ROWS if population >= least)
    return row[column]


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
    """What decides: the substances that the sources list, then the groups that apply."""
    listed = {emission.code for source in site.sources for emission in source.emissions}
    substances = [each for code, each in _substances(site).items() if code in listed]
    groups = _groups(site, with_all_backgrounds=site.full_group_background)
    return [*substances, *groups, *(_total_dust(site) if site.total_dust else [])]


def advisory_pollutants_of(site: Site) -> list[Pollutant]:
    """The two sums on which the law is silent, unless the site makes them binding."""
    found = [] if site.total_dust else _total_dust(site)
    if not site.full_group_background:
        binding = _groups(site, with_all_backgrounds=False)
        found += [each for each in _groups(site, with_all_backgrounds=True) if each not in binding]
    return found


def _rule(site: Site) -> BackgroundRule:
    if site.status != "construction":
        return "less_own_share"
    return "whole" if site.full_background else "fifth"


def _substances(site: Site) -> dict[str, Pollutant]:
    rule = _rule(site)
    return {
        each.code: Pollutant(
            each.code, {each.code: 1.0}, each.tlvc, *_background(site, each), rule, site.limit
        )
        for each in site.substances
    }


def _groups(site: Site, *, with_all_backgrounds: bool) -> list[Pollutant]:
    """A group applies when two members count: by their emission, or also by their background."""
    substances, emitted, groups = _substances(site), emitted_codes(site), []
    for group in site.groups:
        factors = {
            member.code: 1 / member.tlvc
            for member in (substances[code] for code in group.members)
            if member.tlvc
            and (member.code in emitted or (with_all_backgrounds and member.background))
        }
        if len(factors) > 1 and emitted & factors.keys():
            background = sum(substances[code].background * factors[code] for code in factors)
            groups.append(
                Pollutant(
                    group.code, factors, group.limit, background, "members", _rule(site), site.limit
                )
            )
    return groups


def _total_dust(site: Site) -> list[Pollutant]:
    """All particles against the TLVC of suspended particles, with the dust background once."""
    emitted = emitted_codes(site)
    members = [each for each in site.substances if each.code in emitted and is_particulate(each)]
    if len(members) < 2:
        return []
    usual = Substance(code=SUSPENDED_PARTICLES, name="")
    whole = next((each for each in site.substances if each.code == usual.code), usual)
    tlvc = whole.tlvc or SUSPENDED_PARTICLES_TLVC
    backgrounds = [_background(site, each)[0] for each in members]
    if whole.background is not None or not any(is_dust(e.code, e.name) for e in members):
        backgrounds.append(_background(site, whole)[0])
    taken = {each.code for each in site.substances} | {each.code for each in site.groups}
    code = TOTAL_DUST
    while code in taken:
        code += "′"
    factors = {each.code: 1 / tlvc for each in members}
    return [
        Pollutant(code, factors, 1.0, max(backgrounds) / tlvc, "members", _rule(site), site.limit)
    ]


def _background(site: Site, substance: Substance) -> tuple[float, BackgroundOrigin]:
    if substance.background is not None:
        return substance.background, "given"
    if site.population is not None:
        tabled = background_by_population(substance.code, site.population, substance.name)
        if tabled is not None:
            return tabled, "population"
    return 0.0, "none"
