"""The search at the places that decide: receptors, zones and the 500 m line (Art. 10)."""

from collections.abc import Sequence

import numpy as np
import shapely

from calculations.dispersion.findings import Findings
from calculations.dispersion.geometry import (
    LINE_DISTANCE_M,
    boundary_of,
    shape_of,
    zone_around,
    zone_parts,
)
from calculations.dispersion.plume import Floats
from calculations.dispersion.regions import Region, Spacing
from calculations.dispersion.search import FIELD_TOLERANCE, PLACE_TOLERANCE, Search
from calculations.dispersion.site import Site

# The narrowest plume has σ = 0.1 of its distance, so it spans ten such steps of the line.
_STEP_BY_DISTANCE = 0.01
_CORNER_RAD = 0.03
# Each round looks five times closer at the highest peaks: (within what of the best, how many).
_ROUNDS = ((0.03, 24), (0.01, 6), (0.002, 2))


class Places:
    def __init__(self, site: Site, emitting: Site | None = None) -> None:
        """The places are those of `site`. `emitting` has the sources, if they are more."""
        emitting = emitting or site
        self.boundary = boundary_of(site)
        self.zone = zone_around(self.boundary)
        self.receptors = np.array([(each.x, each.y) for each in site.receptors]).reshape(-1, 2)
        self.distances_m = shapely.distance(self.boundary, shapely.points(self.receptors))
        self.deciding = self.distances_m <= LINE_DISTANCE_M + 1e-6
        sources = shapely.STRtree([shape_of(source) for source in emitting.sources])
        self._rings = [_Ring(ring, sources) for ring in shapely.get_rings(self.zone)]
        self.spacing = Spacing(emitting)
        self._zones: list[Sequence[_Ring | Region]] = []
        self.zone_distances_m: list[float] = []
        for each in site.zones:
            parts = zone_parts(each, site)
            if each.distance_m is None:
                self._zones.append([Region(parts, self.spacing, 1 / len(site.zones))])
                self.zone_distances_m.append(float(shapely.distance(self.boundary, parts).min()))
            else:  # its direction is unknown, so every direction is tried
                self._zones.append([_Ring(ring, sources) for ring in shapely.get_rings(parts)])
                self.zone_distances_m.append(each.distance_m)

    def at_receptors(self, search: Search, loads: Sequence[Floats]) -> list[Findings]:
        winds = search.worst(self.receptors, loads, PLACE_TOLERANCE)
        return [Findings.of(self.receptors, winds, index) for index in range(len(loads))]

    def on_line(self, search: Search, loads: Sequence[Floats]) -> list[Findings]:
        """For each load, every point of the line that was tried, the highest among them."""
        return _swept(self._rings, search, loads)

    def in_zones(self, search: Search, loads: Sequence[Floats]) -> list[list[Findings]]:
        """For each zone and each load, every point that was tried, the highest among them."""
        return [_swept(parts, search, loads) for parts in self._zones]

    def wherever_decides(self, search: Search, loads: Sequence[Floats]) -> list[Findings]:
        """For each load, every point that was tried in the places that decide."""
        zones = zip(self._zones, self.zone_distances_m, strict=True)
        near = [part for parts, distance_m in zones if decides(distance_m) for part in parts]
        pairs = zip(
            self.at_receptors(search, loads),
            _swept([*self._rings, *near], search, loads),
            strict=True,
        )
        return [Findings.joined([receptors.take(self.deciding), rest]) for receptors, rest in pairs]


def decides(distance_m: float) -> bool:
    return distance_m <= LINE_DISTANCE_M + 1e-6


def _swept(
    parts: Sequence["_Ring | Region"], search: Search, loads: Sequence[Floats]
) -> list[Findings]:
    by_part = [part.sweep(search, loads) for part in parts]
    return [Findings.joined(found) for found in zip(*by_part, strict=True)]


class _Ring:
    """A closed part of the line. A station is a distance along it, in metres."""

    def __init__(self, ring: shapely.LinearRing, sources: shapely.STRtree) -> None:
        self._vertices = shapely.get_coordinates(ring)
        sides = np.diff(self._vertices, axis=0) @ [1, 1j]
        self._vertex_stations = np.concatenate([[0], np.cumsum(abs(sides))])
        self._length_m = self._vertex_stations[-1]

        probes = np.linspace(0, self._length_m, int(self._length_m / 50) + 4)
        nearest_m = sources.query_nearest(
            shapely.points(self._points(probes)), return_distance=True, all_matches=False
        )[1]
        steps_m = _STEP_BY_DISTANCE * np.maximum(np.minimum(nearest_m[:-1], nearest_m[1:]), 50)
        steps_taken = np.concatenate([[0], np.cumsum(np.diff(probes) / steps_m)])
        even = np.interp(np.arange(steps_taken[-1]), steps_taken, probes)
        # Where the line has a corner the concentration along it has one too, often a peak.
        turns = abs(np.angle(sides * np.roll(sides, 1).conj()))
        self._stations = np.union1d(even, self._vertex_stations[:-1][turns > _CORNER_RAD])
        gaps = np.diff(self._stations, append=self._length_m)
        self._reaches = np.maximum(gaps, np.roll(gaps, 1))

    def sweep(self, search: Search, loads: Sequence[Floats]) -> list[Findings]:
        points = self._points(self._stations)
        winds = search.worst(points, loads, FIELD_TOLERANCE)
        return [
            self._with_peaks(search, load, Findings.of(points, winds, index))
            for index, load in enumerate(loads)
        ]

    def _with_peaks(self, search: Search, load: Floats, samples: Findings) -> Findings:
        values = samples.concentration
        is_peak = (values >= np.roll(values, 1)) & (values >= np.roll(values, -1))
        stations, reaches, values = self._stations[is_peak], self._reaches[is_peak], values[is_peak]
        found = [samples]
        for slack, most in _ROUNDS:
            best = np.argsort(-values, kind="stable")[:most]
            best = best[values[best] >= (1 - slack) * values.max()]
            around = stations[best, None] + reaches[best, None] * np.linspace(-1, 1, 11)
            points = self._points(around.ravel())
            found.append(Findings.of(points, search.worst(points, [load], PLACE_TOLERANCE), 0))
            closer = found[-1].concentration.reshape(around.shape)
            stations = around[np.arange(len(best)), closer.argmax(axis=1)]
            reaches, values = reaches[best] / 5, closer.max(axis=1)
        return Findings.joined(found)

    def _points(self, stations: Floats) -> Floats:
        wrapped = stations % self._length_m
        return np.column_stack(
            [np.interp(wrapped, self._vertex_stations, axis) for axis in self._vertices.T]
        )
