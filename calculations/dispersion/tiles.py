"""How a large grid is shared out. Importing this does not load the compiled kernel."""

import math
from typing import Annotated

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from calculations.dispersion.site import Grid, Site
from calculations.dispersion.workload import work_at_a_node
from calculations.records import Record

TILE_WORK = 20_000_000  # a few seconds on one core
_SIDES = (128, 64, 32, 16, 8)


class Tile(Record):
    """Every `count`-th block of `side` × `side` nodes, from `index` on.

    Interleaved tiles cost alike, wherever sources lie.
    """

    index: Annotated[int, Field(ge=0)]
    count: Annotated[int, Field(ge=1)]
    side: Annotated[int, Field(ge=1)] = 1

    def nodes_of(self, grid: Grid) -> NDArray[np.int_]:
        across, up = _blocks(grid, self.side)
        corners = np.divmod(np.arange(self.index, across * up, self.count), across)
        within = np.divmod(np.arange(self.side**2), self.side)
        rows, columns = (self.side * a[:, None] + b for a, b in zip(corners, within, strict=True))
        return np.asarray(rows * grid.columns + columns)[
            (rows < grid.rows) & (columns < grid.columns)
        ]


def split_into_tiles(site: Site, side: int = 1) -> list[Tile]:
    """No tile without a grid, one for a small run, and as many as it takes for a large one."""
    if site.grid is None:
        return []
    across, up = _blocks(site.grid, side)
    count = math.ceil(site.grid.nodes * sum(work_at_a_node(site)) / TILE_WORK)
    while count and math.gcd(count, across) > 1:  # or a tile would keep to a few columns
        count += 1
    count = min(count, across * up)
    return [Tile(index=index, count=count, side=side) for index in range(count)]


def block_side(site: Site) -> int:
    """Blocks let nodes share their parents (`lattice`). This is the most that fits a tile."""
    work = sum(work_at_a_node(site))
    return next((side for side in _SIDES if side * side * work <= TILE_WORK), 1)


def _blocks(grid: Grid, side: int) -> tuple[int, int]:
    return math.ceil(grid.columns / side), math.ceil(grid.rows / side)
