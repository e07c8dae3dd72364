"""Memory for a board's no-fit tables."""

import numpy as np

from nest_core.nesting.search.kernels.data import Shelf
from nest_core.nesting.search.shapes.board import Board

_LINE_BYTES = 8
_MOST_SHAPES_TO_PLAN = 500
"""Boards with more are those that refine angles, and they read few of their tables."""


def shelves(board: Board, threads: int, most_bytes: int) -> list[Shelf]:
    """One for each thread. If all the tables fit, the threads share one, and each table is built once."""
    if board.moving_poses <= 4 * _MOST_SHAPES_TO_PLAN:
        sizes = _table_sizes(board)
        ends = 1 + np.cumsum(sizes).reshape(sizes.shape)
        if ends[-1, -1] * _LINE_BYTES <= most_bytes:
            return [_shelf(int(ends[-1, -1]), ends - sizes)] * threads
    largest = 8 * int(board.outlines.reach.max()) + 4
    return [_shelf(max(most_bytes // threads // _LINE_BYTES, largest), np.empty((0, 0))) for _ in range(threads)]


def _shelf(lines: int, homes: np.ndarray) -> Shelf:
    return Shelf(
        np.empty((lines, 4), dtype=np.int16),
        homes.astype(np.int32),
        np.zeros(homes.shape, dtype=np.bool_),
        np.ones(1, dtype=np.int64),
    )


def _table_sizes(board: Board) -> np.ndarray:
    """By unturned moving shape and standing pose, the lines of their table, or 0 if it can never be asked for."""
    spans = board.outlines.reach.sum(axis=1, dtype=np.int64)
    moving = board.moving_poses // 4
    in_use = np.zeros((len(spans) // 4, 4), dtype=bool)
    in_use.flat[board.rules.choice_pose] = True
    needed = np.stack([in_use[:moving] @ np.roll(in_use, -turn, axis=1).T for turn in range(4)], axis=2)
    needed &= (np.arange(moving)[:, None] <= np.arange(len(in_use)))[..., None]
    return np.asarray(2 * (spans[: 4 * moving : 4, None] + spans + 1) * needed.reshape(moving, -1))
