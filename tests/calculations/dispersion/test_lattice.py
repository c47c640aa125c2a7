"""Nodes that take their wind from their neighbours, against a search at every node."""

import numpy as np
import pytest

from calculations.dispersion import tiles
from calculations.dispersion.engine import assemble, calculate, calculate_tile
from calculations.dispersion.geometry import node_points
from calculations.dispersion.pollutants import pollutants_of
from calculations.dispersion.search import Search
from calculations.dispersion.site import Site
from calculations.records import parse
from tests.benchmarks.dispersion_accuracy import lattice_shortfall, true_worst
from tests.benchmarks.dispersion_sites import EXTENDED_KINDS, POINT_KINDS, seeded_site, works

FAR_AND_FINE = {"x_min": 900, "x_max": 1290, "y_min": -100, "y_max": 250, "step_m": 10}


@pytest.mark.parametrize("kind", POINT_KINDS + EXTENDED_KINDS)
def test_no_node_falls_short_though_most_are_not_searched(kind):
    # The dust site of seed 0 has a row of nodes that grazes a source's drop at t = 8.
    shortfalls, searched = zip(*(lattice_shortfall(kind, seed) for seed in range(3)), strict=True)
    assert -0.001 < np.min(shortfalls) < np.max(shortfalls) < 0.003
    assert min(searched) < 0.6


def test_carried_nodes_agree_with_the_exhaustive_reference():
    data = seeded_site("dense", 1) | {"grid": FAR_AND_FINE | {"x_min": 2000, "x_max": 2100}}
    site, nodes = parse(Site, data), np.array([1, 14, 27, 58])
    values = np.ravel(calculate(site).fields[0].values)[nodes]
    assert values == pytest.approx(true_worst(data, node_points(site.grid, nodes)), rel=0.003)


def test_blocks_single_nodes_and_threads_give_the_same_bits_in_each_worst_mode(monkeypatch):
    data = works(20, 3, substances=3) | {"grid": FAR_AND_FINE}
    data["sources"][0] |= {"kind": "area", "x2": 300, "y2": 0, "width_m": 80}
    for source, mode in zip(data["sources"], ["winter", "summer"] * 4, strict=False):
        source["modes"] = [mode]
    site = parse(Site, data)
    whole = calculate(site, threads=2)
    monkeypatch.setattr(tiles, "TILE_WORK", 100_000)
    for side in (1, 8):
        values = [calculate_tile(site, each) for each in tiles.split_into_tiles(site, side)]
        assert len(values) > 3
        assert assemble(site, values, side=side) == whole
    search, points = Search(site), node_points(site.grid, np.arange(site.grid.nodes))
    searched = search.worst(points, [search.load_of(each) for each in pollutants_of(site)], 1e-4)
    fields = np.array([np.ravel(each.values) for each in whole.fields])
    assert pytest.approx(searched.concentration, rel=0.003) == fields.T
