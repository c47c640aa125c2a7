"""The emission rates that comply with the least total cut.

Under one wind and in one mode the concentration at one place is linear in the rates, so each is
a row of a linear programme. Rows are added for the worst winds until the search finds no excess.
The background needs no row of its own: the share grows with C, so it sets one ceiling on C.
"""

import math
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.optimize import brentq, linprog

from calculations.dispersion import notices
from calculations.dispersion.modes import modes_of
from calculations.dispersion.places import Findings, Places
from calculations.dispersion.plume import Floats
from calculations.dispersion.pollutants import Pollutant, pollutants_of
from calculations.dispersion.search import Search
from calculations.dispersion.site import Site
from calculations.messages import Message, message, refusal
from calculations.messages import gettext_noop as _
from calculations.records import Record

# Fractions of the ceiling on C: rows aim at the first, and the search must confirm the second.
_AIM, _ACCEPTED = 0.996, 0.999
# No rate is cut to nothing. That would take its substance out of its groups, and with it the
# background for which the other members were cut. What is left uses at most this much room.
_RESIDUE = 1e-5
_ROWS_A_ROUND = 40
_MOST_ROUNDS = 100
_WEIGHTS = (1e-3, 1e3)


class Limit(Record):
    id: str
    code: str
    g_s: float
    allowed_g_s: float
    trapping_pct: float  # the further trapping that would make this cut
    settling: float = 1  # tells the fractions of one substance apart
    modes: tuple[str, ...] = ()  # and so do these


class Limits(Record):
    feasible: bool
    limits: tuple[Limit, ...]
    total_cut_g_s: float
    warnings: tuple[str, ...]
    notices: tuple[Message, ...]


@dataclass(frozen=True)
class _Ceiling:
    """One substance or group. `load` is scaled so that a concentration of 1 is its limit."""

    load: Floats
    aim: float


def find_limits(
    site: Site,
    fixed: Collection[str] = (),
    weights: Mapping[str, float] | None = None,
    *,
    threads: int = 1,
    margin_pct: float = 0,
    least_kept: Mapping[tuple[str, str], float] | None = None,
    evenly: bool = False,
) -> Limits:
    """Rates that meet every limit at every deciding place, never above today's.

    Sources named in `fixed` keep their rates. A source's weight, 1 by default, is the cost of
    cutting 1 g/s there. Where no cut can help, the result is not feasible and says why; the
    rates of that substance or group stay as they are, and the rest are still solved.

    The rates would comply if they were `margin_pct` higher. `least_kept` gives, by source and
    code, the fraction that the best device would let through. With `evenly`, every source of a
    substance takes the same cut, whatever its weight.
    """
    weights = weights or {}
    _check_choices(site, fixed, weights)
    search, places = Search(site, threads), Places(site)
    rates = np.array([emission.g_s for _source, emission in search.emissions])
    held = np.array(
        [
            1 if source.id in fixed else (least_kept or {}).get((source.id, emission.code), 0)
            for source, emission in search.emissions
        ],
        float,
    )
    costs = rates * [weights.get(source.id, 1.0) for source, _emission in search.emissions]

    ceilings, obstacles = [], []
    for found in _ceilings(search, places, pollutants_of(site), held, 1 + margin_pct / 100):
        if isinstance(found, Message):
            obstacles.append(found)
        else:
            ceilings.append(found)
    if evenly or not ceilings:
        kept = _even_cut(search, places, ceilings, held)
    else:
        kept = _solve(search, places, ceilings, costs, held)
    return Limits(
        feasible=not obstacles,
        limits=tuple(
            Limit(
                id=source.id,
                code=emission.code,
                g_s=emission.g_s,
                allowed_g_s=emission.g_s * fraction,
                trapping_pct=100 * (1 - fraction),
                settling=emission.settling,
                modes=modes_of(source, emission),
            )
            for (source, emission), fraction in zip(search.emissions, kept, strict=True)
        ),
        total_cut_g_s=float(rates @ (1 - kept)),
        warnings=tuple(map(str, obstacles)),
        notices=tuple(obstacles),
    )


def _check_choices(site: Site, fixed: Collection[str], weights: Mapping[str, float]) -> None:
    known = {source.id for source in site.sources}
    for place, names in (("fixed", fixed), ("weights", weights)):
        for name in names:
            if name not in known:
                raise refusal(place, _("The site has no source {id}."), id=name)
    for name, weight in weights.items():
        if not _WEIGHTS[0] <= weight <= _WEIGHTS[1]:
            raise refusal(
                "weights",
                _("The weight of source {id} must be from {low:g} to {high:g}, but is {given}."),
                id=name,
                low=_WEIGHTS[0],
                high=_WEIGHTS[1],
                given=str(weight),
            )


def _ceilings(
    search: Search, places: Places, pollutants: list[Pollutant], held: Floats, growth: float
) -> Iterator[_Ceiling | Message]:
    """For each pollutant that exceeds today, its ceiling, or the reason why no cut meets it.

    `held` is the fraction of each rate that cannot be cut.
    """
    loads = [growth * search.load_of(pollutant) for pollutant in pollutants]
    for pollutant, load, today in zip(
        pollutants, loads, places.wherever_decides(search, loads), strict=True
    ):
        if pollutant.admits(today.concentration.max()):
            continue
        if (allowed := pollutant.allowed_concentration) == 0:
            yield notices.background_exceeds(pollutant)
            continue
        [from_fixed] = places.wherever_decides(search, [load * held])
        least = from_fixed.concentration.max()
        if least > _ACCEPTED * allowed:
            cause = _("The fixed sources alone bring {code} to {share:.3f} of its TLVC. Free some.")
            if ((held > 0) & (held < 1) & (load > 0)).any():
                cause = _(
                    "With the best usual devices on every source that is not fixed, {code} still "
                    "comes to {share:.3f} of its TLVC, the margin included."
                )
            yield message(cause, code=pollutant.code, share=pollutant.share(least) or 0.0)
        else:
            yield _Ceiling(load / allowed, aim=max(_AIM, least / allowed + 2e-4))


def _even_cut(search: Search, places: Places, ceilings: list[_Ceiling], held: Floats) -> Floats:
    """Substances come before groups, which then cut only what is still too much."""
    kept = np.ones_like(held)
    for ceiling in ceilings:

        def cut_to(fraction: float, of: _Ceiling = ceiling, before: Floats = kept) -> Floats:
            return np.where(of.load > 0, np.maximum(before * fraction, held), before)

        def room(fraction: float, of: _Ceiling = ceiling) -> float:
            [found] = places.wherever_decides(search, [of.load * cut_to(fraction)])
            return float(of.aim - found.concentration.max())

        if room(1) < ceiling.aim - _ACCEPTED:
            kept = cut_to(brentq(room, 0, 1, xtol=1e-300, rtol=1e-4))
    return kept


def _solve(
    search: Search, places: Places, ceilings: list[_Ceiling], costs: Floats, held: Floats
) -> Floats:
    """The fraction of each rate that may stay."""
    kept = np.ones_like(costs)
    floor = np.ones_like(costs)
    rows: list[sparse.csr_array] = []
    room: list[float] = []
    for round_number in range(_MOST_ROUNDS):
        findings = places.wherever_decides(search, [each.load * kept for each in ceilings])
        known_rows = len(rows)
        for ceiling, found in zip(ceilings, findings, strict=True):
            worst = found.concentration.max()
            if round_number == 0:
                cuttable = (ceiling.load > 0) & (held < 1)
                floor[cuttable] = np.minimum(floor[cuttable], _RESIDUE / worst)
                floor = np.maximum(floor, held)
            if worst > max(_ACCEPTED, (1 + ceiling.aim) / 2):
                cases = _spread_of_excesses(found, ceiling.aim)
                plumes = search.plumes_of_all_modes(
                    cases.points, cases.wind_from_deg, cases.wind_ms, ceiling.load
                )
                # The mode that exceeds is the worst at the rates as they have been cut so far.
                plumes *= search.running[search.worst_modes(plumes * kept)]
                rows.append(sparse.csr_array(plumes))
                room += [ceiling.aim] * len(plumes)
        if len(rows) == known_rows:
            return kept
        kept = _least_cut(sparse.vstack(rows).tocsr(), np.array(room), costs, floor)
    raise refusal("", _("The rates did not settle. Fix some of the sources, and try again."))


def _spread_of_excesses(found: Findings, aim: float) -> Findings:
    """The worst place, and an even pick of the others that exceed."""
    above = np.flatnonzero(found.concentration > aim)
    pick = above[:: math.ceil(len(above) / _ROWS_A_ROUND)]
    return found.take(np.union1d(pick, [found.concentration.argmax()]))


def _least_cut(rows: sparse.csr_array, room: Floats, costs: Floats, floor: Floats) -> Floats:
    kept = np.ones_like(costs)
    free = floor < 1
    room = np.maximum(room - rows @ floor, 0)
    rows = rows[:, free]
    # Each unknown is measured by the room that it takes in its tightest row, which keeps the
    # solver's absolute tolerances meaningful when rates span many orders of magnitude.
    scale = np.maximum(rows.max(axis=0).toarray().ravel(), 1e-6)
    worth = costs[free] / scale
    solution = linprog(
        -np.maximum(worth / np.median(worth), 1e-6).clip(max=1e9),
        A_ub=rows / scale,
        b_ub=room,
        bounds=np.column_stack([np.zeros_like(scale), (1 - floor[free]) * scale]),
    )
    if not solution.success:  # the floors alone satisfy every row, so this is the solver's fault
        raise RuntimeError(f"The linear programme failed: {solution.message}")
    fractions = floor[free] + solution.x.clip(min=0) / scale
    kept[free] = np.where(fractions > 1 - 1e-9, 1, fractions)
    return kept
