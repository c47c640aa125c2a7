"""How a large grid is shared out. Importing this does not load the compiled kernel."""

import math
from typing import Annotated

from pydantic import Field

from calculations.dispersion.site import Site
from calculations.dispersion.workload import work_at_a_node
from calculations.records import Record

TILE_WORK = 20_000_000  # a few seconds on one core


class Tile(Record):
    """Every `count`-th node from `index` on. Interleaved tiles cost alike, wherever sources lie."""

    index: Annotated[int, Field(ge=0)]
    count: Annotated[int, Field(ge=1)]


def split_into_tiles(site: Site) -> list[Tile]:
    """No tile without a grid, one for a small run, and as many as it takes for a large one."""
    if site.grid is None:
        return []
    grid = site.grid
    count = math.ceil(grid.nodes * sum(work_at_a_node(site)) / TILE_WORK)
    while count and math.gcd(count, grid.columns) > 1:  # or a tile would keep to a few columns
        count += 1
    count = min(count, grid.nodes)
    return [Tile(index=index, count=count) for index in range(count)]
