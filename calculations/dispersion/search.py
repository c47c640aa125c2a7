"""The worst wind at any points of a site (8.1): the kernel, as the rest of the package uses it."""

from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from calculations.dispersion.kernel.entry import find_carried, find_plumes, find_worst
from calculations.dispersion.kernel.lanes import LANES
from calculations.dispersion.kernel.layout import (
    DIRECTIONS,
    POLLUTANTS_AT_ONCE,
    Array,
    new_workspace,
)
from calculations.dispersion.kernel.tables import Emitter, build_tables, only
from calculations.dispersion.modes import mode_names, modes_of
from calculations.dispersion.outlet import Outlet, strength
from calculations.dispersion.plume import Floats
from calculations.dispersion.pollutants import Pollutant
from calculations.dispersion.site import Site

# The search stops when no wind can be expected to beat the best by this fraction.
FIELD_TOLERANCE = 2.5e-3
PLACE_TOLERANCE = 2e-5

_LEAST_FOR_THREADS = 256
_BATCHES_A_THREAD = 32


@dataclass(frozen=True)
class WorstWinds:
    """Arrays of [point, pollutant]."""

    concentration: Floats
    wind_from_deg: Floats
    wind_ms: Floats


class _Batch(NamedTuple):
    """As many loads as the kernel takes at once, on the emitters that they use."""

    loads: list[int]
    used: Array
    strengths: Array
    scales: Floats


class Search:
    """A site's emissions, ready to be searched.

    A load is a vector with one Cm for each emission, in the order of `emissions`. What is found
    at a point depends on that point alone, never on the others that were asked for with it.
    Every answer is that of the worst operating mode at its point.
    """

    def __init__(self, site: Site, threads: int = 1) -> None:
        self.threads = threads
        self.source_ids = [source.id for source in site.sources]
        self.source_numbers = np.repeat(
            np.arange(len(site.sources)), [len(source.emissions) for source in site.sources]
        )
        self.emissions = [(source, each) for source in site.sources for each in source.emissions]
        outlets = {source.id: Outlet.of(source, site.climate) for source in site.sources}
        self.cm = np.array(
            [
                outlets[source.id].cm(strength(site.climate, each.g_s, each.settling))
                for source, each in self.emissions
            ]
        )
        emitters = {
            (source.id, each.settling): Emitter(source, outlets[source.id], each.settling)
            for source, each in sorted(self.emissions, key=lambda pair: pair[0].kind != "point")
        }
        numbers = {key: number for number, key in enumerate(emitters)}
        self._emitter_of = np.array(
            [numbers[source.id, each.settling] for source, each in self.emissions], int
        )
        self._codes = np.array([each.code for _, each in self.emissions])
        self.modes = mode_names(site.sources)
        given = [modes_of(source, each) for source, each in self.emissions]
        # [mode, emission]. A site that names no mode has one, in which everything runs.
        self.running = np.array(
            [[not own or name in own for own in given] for name in self.modes or [""]], bool
        )
        self._top_speed_ms = site.climate.wind_5pct_ms
        if emitters:
            self._tables = build_tables(list(emitters.values()), self._top_speed_ms)
        self.tally = np.zeros(2, np.int64)  # for the benchmark; exact on one thread only

    def load_of(self, pollutant: Pollutant) -> Floats:
        load = np.zeros_like(self.cm)
        for code, factor in pollutant.factors.items():
            load += np.where(self._codes == code, factor * self.cm, 0)
        return load

    def worst(self, points: Floats, loads: Sequence[Floats], tolerance: float) -> WorstWinds:
        """The highest sum over all winds and modes, for each `points[i] = (x, y)` and each load."""
        if len(self.modes) < 2 or not len(loads):
            return self.worst_as_given(points, loads, tolerance)
        parts = [self.in_modes_that_matter(load) for load in loads]
        winds = self.worst_as_given(points, [part for each in parts for part in each], tolerance)
        edges = pairwise(np.cumsum([0, *map(len, parts)]))
        worst = np.column_stack([a + winds.concentration[:, a:b].argmax(axis=1) for a, b in edges])
        return WorstWinds(*(np.take_along_axis(each, worst, 1) for each in vars(winds).values()))

    def in_modes_that_matter(self, load: Floats) -> Floats:
        """The load in each mode, leaving out a mode whose emissions all run in another too."""
        running = self.running & (load > 0)
        kept: list[int] = []
        for mode in np.argsort(-running.sum(axis=1), kind="stable"):
            if (running[mode] & ~running[kept]).any(axis=1).all():
                kept.append(int(mode))
        return running[kept] * load

    def worst_as_given(
        self, points: Floats, loads: Sequence[Floats], tolerance: float
    ) -> WorstWinds:
        """The same with everything in each load running, whatever its modes."""
        points = np.array(points, float, order="C").reshape(-1, 2)
        found = np.zeros((len(points), len(loads), 3))
        found[..., 1:] = np.pi, 0.5
        for batch in self._batches(loads):
            part = np.empty((len(points), len(batch.loads), 3))
            emits = (1 << np.arange(len(batch.loads))) @ (batch.strengths > 0)
            self._run(find_worst, batch.used, points, part, batch.strengths, emits, tolerance)
            part[..., 0] *= batch.scales
            found[:, batch.loads] = part
        from_deg = (np.degrees(found[..., 1]) + 180) % 360
        return WorstWinds(found[..., 0], from_deg, found[..., 2].clip(max=self._top_speed_ms))

    def carried(
        self, cases: Floats, winds: Floats, loads: Sequence[Floats], most_arch: float
    ) -> Floats:
        """[case, load, sum or arch] under `winds[case, load]`: see `entry.find_carried`."""
        found = np.zeros_like(winds)
        for batch in self._batches(loads):
            part = np.ascontiguousarray(winds[:, batch.loads])
            part[..., 0] = np.radians((part[..., 0] + 180) % 360)
            self._run(find_carried, batch.used, cases, part, batch.strengths, most_arch)
            part[..., 0] *= batch.scales
            found[:, batch.loads] = part
        return found

    def _batches(self, loads: Sequence[Floats]) -> Iterator[_Batch]:
        present = [index for index, load in enumerate(loads) if load.any()]
        for start in range(0, len(present), POLLUTANTS_AT_ONCE):
            batch = present[start : start + POLLUTANTS_AT_ONCE]
            strengths = np.array([np.bincount(self._emitter_of, loads[index]) for index in batch])
            # Scaled to 1, so that float32 holds dioxins as well as carbon monoxide.
            scales = strengths.max(axis=1)
            scaled = (strengths / scales[:, None]).astype(np.float32)
            used = scaled.any(axis=0)
            yield _Batch(batch, used, scaled[:, used].copy(), scales)

    def plumes(
        self, points: Floats, wind_from_deg: ArrayLike, wind_ms: ArrayLike, load: Floats
    ) -> Floats:
        """The concentration from each emission as [point, emission], under one wind a point.

        Those that do not run in the worst mode for that point and wind give 0.
        """
        plumes = self.plumes_of_all_modes(points, wind_from_deg, wind_ms, load)
        return plumes * self.running[self.worst_modes(plumes)]

    def worst_modes(self, plumes: Floats) -> Array:
        """For each row of plumes, the index of the mode in which they add up to most."""
        return (plumes @ self.running.T).argmax(axis=-1)

    def mode_of(self, plumes: Floats) -> str | None:
        """The name of the mode that one row of `plumes` is for."""
        return self.modes[self.worst_modes(plumes)] if self.modes else None

    def plumes_of_all_modes(
        self, points: Floats, wind_from_deg: ArrayLike, wind_ms: ArrayLike, load: Floats
    ) -> Floats:
        toward = np.radians(np.subtract(wind_from_deg, 180))
        cases = np.column_stack(np.broadcast_arrays(*np.transpose(points), toward, wind_ms))
        used = np.bincount(self._emitter_of, load) > 0
        found = np.zeros((len(cases), used.sum()))
        if not used.any():
            return np.zeros((len(cases), len(load)))
        self._run(find_plumes, used, cases, found)
        return found[:, np.cumsum(used)[self._emitter_of] - 1] * load

    def _run(self, kernel: Any, used: Array, cases: Array, found: Array, *arguments: Any) -> None:
        """Call the kernel on the emitters in use, sharing the cases among the threads."""
        tables = self._tables if used.all() else only(self._tables, used)

        def run_batch(start: int, stop: int) -> None:
            pieces, boxes = len(tables.shapes) + 4096, LANES * DIRECTIONS
            while start < stop:  # the kernel stops early when it needs more room
                work = new_workspace(pieces, boxes)
                start += kernel(tables, work, cases[start:stop], found[start:stop], *arguments)
                self.tally += work.tally
                pieces, boxes = 2 * pieces, 2 * boxes

        if self.threads == 1 or len(cases) < _LEAST_FOR_THREADS:
            run_batch(0, len(cases))
            return
        batches = min(_BATCHES_A_THREAD * self.threads, 2 * len(cases) // _LEAST_FOR_THREADS)
        edges = np.linspace(0, len(cases), batches + 1).astype(int).tolist()
        with ThreadPoolExecutor(self.threads) as pool:
            list(pool.map(run_batch, edges[:-1], edges[1:]))
