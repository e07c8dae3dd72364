"""The arrays that kernels work on.

An item is a copy to lay, or an obstacle; the copies come first. A pose is a polygon in one orientation about its
centre, and poses 4s to 4s + 3 are the quarter turns of shape s. A choice is a pose that some item may take.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int32]
Floats = NDArray[np.float64]

X, Y, CHOICE, BIN = range(4)
"""Columns of a table of spots, which has a row for each item."""
NOWHERE = -1
"""The bin of an item that is not laid."""
REACH_X, REACH_Y, POSE = 2, 3, 4
"""After X and Y, the columns of `Floor.bodies`."""
DONE, LIMIT = range(2)
"""Entries of `Tables.work`."""
ABANDONED = -1
"""As the limit of work, it ends even those kernels that otherwise always finish."""
FIELD, FIELD_X, FIELD_Y, SQUARE, ANGLE, PERIOD, LEAN, LEVER = range(8)
"""Entries of `Rules.aims`: the field, the position that puts the centroid on its corner, and the side of its squares;
then the grain's direction, the turn after which it is the same, the tolerance, and the cells that a degree counts for.
"""
LINES, OFFSETS, NEIGHBOUR = 0, 8, 16
"""Where the parts of a row of `Floor.readings` begin."""
JUMP, SWAP = range(2)
"""Columns of `Scratch.bars`."""


class Effort(NamedTuple):
    """How hard a separation tries."""

    far_tiles: int
    """Tiles that each move samples anywhere on the material."""
    patience: int
    """Rounds without a real gain that make a strike. The next round starts from the best state."""
    strikes: int
    decay: float
    """What a round multiplies the weight of a pair that is apart by. Nearer to 1 makes for bolder moves."""


class Outlines(NamedTuple):
    """The polygon of every pose, anticlockwise, in one list of vertices."""

    start: Ints
    points: Floats
    heading: Floats
    """The direction of the edge that leaves each vertex."""
    sorted_heading: Floats
    sorted_edge: Ints
    """Each pose's edges in order of heading."""
    reach: Ints
    """Half the width and height of each pose's box, rounded up."""
    cores: Ints
    """By moving shape and standing shape, the part of the first that must keep off the second. Empty if always all."""


class Shelf(NamedTuple):
    """Where no-fit tables are kept."""

    lines: NDArray[np.int16]
    homes: Ints
    """By unturned moving shape and standing pose, the first line of their table. Threads may share such a shelf."""
    is_built: NDArray[np.bool_]
    used: NDArray[np.int64]
    """With no `homes`, tables follow one another up to this line, and all are dropped when the shelf is full."""


class Tables(NamedTuple):
    """One thread's way to the no-fit tables, and the room to build them in."""

    outlines: Outlines
    links: Ints
    """By moving pose and standing pose, the line of offset 0 among their table's columns, then among its rows.

    It is negated where that axis runs backward, and 0 until this thread has asked for the table.
    """
    shelf: Shelf
    segments: Floats
    crossings: Ints
    crossing_count: Ints
    work: NDArray[np.int64]
    """Work done, and the amount at which kernels return. Another thread lowers the limit to stop them."""


class Floor(NamedTuple):
    """Where the items lie now, indexed for finding neighbours."""

    spots: Ints
    bodies: Ints
    slabs: Ints
    masks: NDArray[np.uint64]
    """By side of the box and slab, a bit for each item whose side has not passed that slab."""
    slab_shift: int
    readings: Ints
    """Room to list a tile's neighbours: for each, eight lines of their table, the eight offsets, and the item."""


class Rules(NamedTuple):
    """Where each item may go."""

    choice_range: Ints
    """By item, its first choice and the number of them."""
    choice_pose: Ints
    room: Floats
    """By bin and choice, the least and greatest x, then y, of the centre. Least above greatest means no room."""
    period: Floats
    """By choice, the step in x and y of the positions that match a plaid; 0 where any position will do."""
    swivels: NDArray[np.bool_]
    """By item, whether adjacent choices differ by a small angle."""
    peers: Ints
    """By item, copies of other pieces to change places with; the most alike are listed most often."""
    fields: Floats
    """The directions of stretch lines, as `shapes.stretch.Field` has them. Empty if no copy follows any."""
    aims: Floats
    """By bin and choice, how it is to follow them."""


class Prices(NamedTuple):
    """An overlap costs its depth, times the bulk of each of its two items, times their weight."""

    bulk: NDArray[np.float32]
    weights: NDArray[np.float32]
    """By copy and item. They are 1 but where overlap has lasted."""
    raised: Ints
    raised_count: Ints
    """The first so many of `raised` are the pairs whose weight is above 1."""
    rivals: NDArray[np.uint64]
    """By copy, a bit for each item that it must not overlap: not itself, nor a zone that is good enough for it."""
    touch: float
    """Added to every depth, so that few deep overlaps cost less than many shallow ones."""


class Scratch(NamedTuple):
    random: NDArray[np.uint64]
    queue: Ints
    queued: NDArray[np.bool_]
    pairs: Ints
    pair_loss: Floats
    best_spots: Ints
    bars: Floats
    """By copy, the cost of overlap, in touches, from which it always tries a jump, and a swap."""
    places: Ints
    """By copy, a few spots elsewhere at which it has overlapped little."""
    place_costs: Floats
