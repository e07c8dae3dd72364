"""One thread's hold on a board: its own weights and random numbers, and the kernels that use them."""

import math
import random

import numpy as np

from nest_core.nesting.search import tuning
from nest_core.nesting.search.kernels.data import (
    DONE,
    LIMIT,
    NOWHERE,
    Effort,
    Floor,
    Ints,
    Prices,
    Scratch,
    Shelf,
    Tables,
)
from nest_core.nesting.search.kernels.drop import drop
from nest_core.nesting.search.kernels.floor import lay_all, settle
from nest_core.nesting.search.kernels.repeat import close_up
from nest_core.nesting.search.kernels.separate import separate
from nest_core.nesting.search.shapes.board import Board

NO_BINS: Ints = np.empty(0, dtype=np.int32)
UNLIMITED = 1 << 62
_SLABS = 1024
_READING = 32
_CROSSINGS = 1 << 20


class Worker:
    def __init__(self, board: Board, seed: int, shelf: Shelf) -> None:
        self.board = board
        self.random = random.Random(seed)
        self.rules = board.rules._replace(room=board.rules.room.copy())
        self.work = np.array([0, UNLIMITED], dtype=np.int64)
        items, outlines = len(board.empty), board.outlines
        most_segments = 2 * int(np.diff(outlines.start).max()) ** 2
        longest = 4 * int(outlines.reach.max()) + 2
        self._tables = Tables(
            outlines,
            np.zeros((board.moving_poses, len(outlines.reach), 2), dtype=np.int32),
            shelf,
            np.empty((most_segments, 4)),
            np.empty(max(_CROSSINGS, most_segments), dtype=np.int32),
            np.empty(longest, dtype=np.int32),
            self.work,
        )
        self._floor = Floor(
            board.empty.copy(),
            np.zeros((items, 5), dtype=np.int32),
            np.full((items, 4), _SLABS, dtype=np.int32),
            np.zeros((4, _SLABS, (items + 63) // 64), dtype=np.uint64),
            self._slab_shift(),
            np.zeros((items, _READING), dtype=np.int32),
        )
        touch = tuning.TOUCH_SHARE * float(np.sqrt(board.area).mean()) / board.cell
        self._prices = Prices(
            board.bulk,
            np.ones(board.rivals.shape, dtype=np.float32),
            np.empty((board.rivals.size, 2), dtype=np.int32),
            np.zeros(1, dtype=np.int32),
            _bits(board.rivals),
            touch,
        )
        self._scratch = Scratch(
            np.array([self.random.getrandbits(64) | 1], dtype=np.uint64),
            np.zeros(items, dtype=np.int32),
            np.zeros(items, dtype=np.bool_),
            np.empty((board.rivals.size, 2), dtype=np.int32),
            np.empty(board.rivals.size),
            board.empty.copy(),
            np.ones((board.copies, 2)),
            np.full((board.copies, tuning.PLACES_KEPT, 4), NOWHERE, dtype=np.int32),
            np.full((board.copies, tuning.PLACES_KEPT), math.inf),
        )

    @property
    def spots(self) -> Ints:
        return self._floor.spots.copy()

    @property
    def is_stopped(self) -> bool:
        return bool(self.work[DONE] >= self.work[LIMIT])

    def charge(self, work: int) -> None:
        """Count work that is done outside the kernels."""
        self.work[DONE] += work

    def cut_short(self, bin_index: int, right: float) -> None:
        """Let no copy in this bin pass x = `right`."""
        self.rules.room[bin_index] = self.board.room(bin_index, right)

    def restore_room(self) -> None:
        self.rules.room[:] = self.board.rules.room

    def load(self, spots: Ints, open_bins: Ints = NO_BINS) -> bool:
        """Lay the items as given, each brought within its room. False if one has no room."""
        spots = spots.copy()
        self.charge(tuning.ATTEMPT_WORK + 10 * len(spots))
        if not settle(self.rules, spots, open_bins):
            return False
        lay_all(self._floor, self.rules, self.board.outlines.reach, spots)
        return True

    def drop(self, item: int, bin_index: int, rows: int, most_choices: int) -> bool:
        # Among stretch lines each place suits only a few of the choices.
        stride = 1 if len(self.rules.fields) else -(-int(self.rules.choice_range[item, 1]) // most_choices)
        return drop(self._tables, self._floor, self.rules, self._prices, item, bin_index, rows, stride)

    def separate(self, effort: Effort, open_bins: Ints = NO_BINS, give_up: float = math.inf) -> float:
        """Try to undo the overlaps of what is loaded; copies may move to `open_bins`. Returns the loss that is left."""
        return separate(self._tables, self._floor, self.rules, self._prices, self._scratch, open_bins, effort, give_up)

    def repair(self, spots: Ints) -> Ints | None:
        """Spots that are valid, or nearly, made valid by small shifts."""
        return self.spots if self.load(spots) and self.separate(tuning.REPAIRING) == 0 else None

    def close_up(self, lattices: Ints, pair_area: float) -> None:
        close_up(self._tables, lattices, pair_area)

    def _slab_shift(self) -> int:
        """Slabs span the part of the board that is likely to be used. Beyond it they only find too many neighbours."""
        board, room = self.board, self.rules.room
        width = max(float(room[..., 3].max()), 1.0) + float(board.outlines.reach.max())
        length = float(room[..., 1].max())
        if board.task.bins[0].is_roll:
            length = min(length, 2 * float(board.area.sum()) / board.cell**2 / width + float(board.empty[:, 0].max()))
        return int(max(length, width) / _SLABS).bit_length()


def _bits(flags: np.ndarray) -> np.ndarray:
    """Each row of flags packed into words of 64."""
    padded = np.pad(flags, ((0, 0), (0, -flags.shape[1] % 64)))
    return np.packbits(padded, axis=1, bitorder="little").view("<u8").astype(np.uint64)
