"""The arrays that the kernel reads, and those that it works in."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from calculations.dispersion.kernel.lanes import LANES

Array = NDArray[Any]

DIRECTIONS = 64  # one bit each in a 64-bit word
SECTOR = 2 * math.pi / DIRECTIONS
POLLUTANTS_AT_ONCE = 12  # that share a survey; their sums then fit the first-level cache

# Columns of `Tables.traits`. Below t = 1, s1 = FLOOR + RISE·(6.37). Beyond t = 8,
# s1 = (TOP_1·t + TOP_0)/(BOTTOM_2·t² + BOTTOM_1·t + BOTTOM_0).
PER_UM, PER_XM, FLOOR, RISE, TOP_1, TOP_0, BOTTOM_2, BOTTOM_1, BOTTOM_0 = range(9)
# Columns of `Tables.shapes`: the start of the centre line, its unit vector, and the two sides.
X, Y, ALONG_X, ALONG_Y, LENGTH, WIDTH = range(6)
# Columns of `Workspace.boxes`.
FIRST_DIRECTION, LAST_DIRECTION, FIRST_LEVEL, LAST_LEVEL = range(4)


class Tables(NamedTuple):
    """A site's emitters. An emitter is one source with one F; those that are points come first."""

    shapes: Array  # float64 [emitter, column], so that UTM coordinates keep their precision
    points: int
    traits: Array  # [emitter, column]
    rung_heights: Array  # [emitter, rung]: r, raised to bound the plume between the rungs
    rung_scales: Array  # [emitter, rung]: 1/(p·Xm)
    rung_speeds: Array  # [rung]
    rung_discounts: Array  # [rung]: takes a sum of raised plumes below the true one
    level_step: float
    top_speed: float
    compass: Array  # [sine or cosine, direction], twice round so that a window need not wrap


class Workspace(NamedTuple):
    """One thread's scratch arrays."""

    east: Array  # [piece]: from the piece to the point
    north: Array
    portion: Array  # [piece]: of its emitter's Cm
    emitter: Array
    sector: Array  # [piece]: the sector of directions that carries it to the point
    chosen: Array  # the pieces that the winds under trial can carry to the point
    panels: Array  # the stack on which a line or an area is divided
    plumes: Array  # [direction, rung], then two rows of geometry
    sums: Array  # [pollutant, direction, rung]
    ceilings: Array  # [sector, rung]
    boxes: Array  # [box, column]: winds that may still hold a higher sum
    bounds: Array  # [box]
    trial: Array  # [column, lane], then rows for results
    tally: Array  # vectors of plumes evaluated in the survey, and in refining


def aligned(*shape: int) -> Array:
    """Float32 zeros that start on a cache line, so that no vector straddles two."""
    size = math.prod(shape)
    padded = np.zeros(size + LANES, np.float32)
    start = -padded.ctypes.data % 64 // 4
    return padded[start : start + size].reshape(shape)


def new_workspace(pieces: int, boxes: int) -> Workspace:
    pieces += LANES  # the last vector may run past the last piece
    return Workspace(
        east=aligned(pieces),
        north=aligned(pieces),
        portion=aligned(pieces),
        emitter=np.zeros(pieces, np.uint32),
        sector=np.zeros(pieces, np.uint8),
        chosen=np.zeros(pieces, np.uint32),
        panels=np.zeros((64, 4)),
        plumes=aligned(LANES + 2, LANES),
        sums=aligned(POLLUTANTS_AT_ONCE, DIRECTIONS, LANES),
        ceilings=aligned(DIRECTIONS, LANES),
        boxes=aligned(boxes, 4),
        bounds=aligned(boxes + LANES),
        trial=aligned(12, LANES),
        tally=np.zeros(2, np.int64),
    )
