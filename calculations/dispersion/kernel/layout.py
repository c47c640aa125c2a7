"""The arrays that the kernel reads, and those that it works in."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from calculations.dispersion.kernel.lanes import LANES

Array = NDArray[Any]

DIRECTIONS = 128
SECTOR = 2 * math.pi / DIRECTIONS
SPREAD = DIRECTIONS // 8  # the survey follows a plume for 45° to either side
POLLUTANTS_AT_ONCE = LANES  # a box keeps its bounds for all of them in one vector
PIECES_AT_ONCE = 32  # whose terms then stay in the first-level cache
TERMS = 6  # a plume and five of its slopes

# Columns of `Tables.traits`. Below t = 1, s1 = FLOOR + RISE·(6.37). Beyond t = 8,
# s1 = (TOP_1·t + TOP_0)/(BOTTOM_2·t² + BOTTOM_1·t + BOTTOM_0).
PER_UM, PER_XM, FLOOR, RISE, TOP_1, TOP_0, BOTTOM_2, BOTTOM_1, BOTTOM_0 = range(9)
# Columns of `Tables.shapes`: the start of the centre line, its unit vector, and the two sides.
X, Y, ALONG_X, ALONG_Y, LENGTH, WIDTH = range(6)
# Columns of `Workspace.boxes`, and rows of `Workspace.trial` with the wind tried in each box.
FIRST_DIRECTION, LAST_DIRECTION, FIRST_LEVEL, LAST_LEVEL, DIRECTION, SPEED = range(6)
# Rows of `Workspace.standing`: the best sum so far with its wind, 1 over the highest ceiling,
# and the range of ceilings that are in play.
BEST, BEST_DIRECTION, BEST_SPEED, PER_TOP, OPEN_ABOVE, OPEN_UP_TO = range(6)


class Tables(NamedTuple):
    """A site's emitters. An emitter is one source with one F; those that are points come first."""

    shapes: Array  # float64 [emitter, column], so that UTM coordinates keep their precision
    points: int
    traits: Array  # [emitter, column]
    rung_heights: Array  # [emitter, rung]: r, raised to bound the plume between the rungs
    rung_scales: Array  # [emitter, rung]: 1/(p·Xm)
    rung_speeds: Array  # [rung]
    level_step: float
    top_speed: float
    profiles: Array  # [sectors off the axis, s2 or s2·ln cos φ, rung]


class Workspace(NamedTuple):
    """One thread's scratch arrays."""

    east: Array  # [piece]: from the piece to the point
    north: Array
    portion: Array  # [piece]: of its emitter's Cm
    emitter: Array
    bearing: Array  # [piece]: the direction that carries it to the point, in sectors
    wedge: Array  # [piece]: the same in whole pairs of sectors, which fit the bits of one word
    chosen: Array  # the pieces that the winds under trial can carry to the point
    panels: Array  # the stack on which a line or an area is divided
    axes: Array  # [piece, value or slope, rung]: the plume on its own axis
    bins: Array  # [direction, value or slope, rung]: those summed by bearing
    ceilings: Array  # [pollutant, direction, band]
    bands: Array  # [direction]: a bit for each band of speed that is in play
    boxes: Array  # [box, column]: winds that may still hold a higher sum
    bounds: Array  # [box, pollutant]
    priorities: Array  # [box]
    trial: Array  # [row, lane]
    trial_bounds: Array  # [pollutant, lane]
    terms: Array  # [piece, term, lane]
    sums: Array  # [pollutant, term, lane]
    standing: Array  # [row, pollutant]
    tally: Array  # vectors of plumes evaluated in the survey, and in the trials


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
        bearing=aligned(pieces),
        wedge=np.zeros(pieces, np.uint8),
        chosen=np.zeros(pieces, np.uint32),
        panels=np.zeros((64, 4)),
        axes=aligned(pieces, 2, LANES),
        bins=aligned(DIRECTIONS, 2, LANES),
        ceilings=aligned(POLLUTANTS_AT_ONCE, DIRECTIONS, LANES),
        bands=np.zeros(DIRECTIONS + 1, np.int64),
        boxes=aligned(boxes, 4),
        bounds=aligned(boxes, POLLUTANTS_AT_ONCE),
        priorities=aligned(boxes + LANES),
        trial=aligned(6, LANES),
        trial_bounds=aligned(POLLUTANTS_AT_ONCE, LANES),
        terms=aligned(PIECES_AT_ONCE, TERMS, LANES),
        sums=aligned(POLLUTANTS_AT_ONCE, TERMS, LANES),
        standing=aligned(6, POLLUTANTS_AT_ONCE),
        tally=np.zeros(2, np.int64),
    )
