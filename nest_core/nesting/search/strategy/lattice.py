"""Many copies of one piece, or of a left and a right, laid as a pair that repeats along two vectors."""

from collections import Counter
from dataclasses import replace

import numpy as np

from nest_core.nesting.search import tuning
from nest_core.nesting.search.budget import Budget
from nest_core.nesting.search.kernels.data import Floats, Ints
from nest_core.nesting.search.kernels.repeat import ACROSS_X, ACROSS_Y, ALONG_X, ALONG_Y, FIRST, MATE_X, MATE_Y, SECOND
from nest_core.nesting.search.moves.crew import Crew
from nest_core.nesting.search.moves.worker import Worker
from nest_core.nesting.search.shapes.board import Board
from nest_core.nesting.search.shapes.orientations import orientations
from nest_core.nesting.search.task import ENDLESS, Laid, Task

_LEAST_COPIES = 16
_TRIALS = 4000
_SPREADS = (0.1, 0.04, 0.015, 0.005)
"""Each round varies the best lattices so far by this share of the pieces' size."""
_KEPT = 60
_LAID_OUT = 40
"""The most promising lattices are laid on the material to measure them exactly."""
_PHASES = 6
_CLOSED_AT_ONCE = 10
_MOST_POINTS = 1_000_000


def suits_lattice(task: Task) -> bool:
    """Many copies of one kind, or equally many of two, on a roll with nothing in the way."""
    counts = Counter(task.copies)
    (bin_, *others), stock = task.bins, task.bins[0].stock
    is_bare = bin_.is_roll and not (others or bin_.fixed or stock.zones or stock.holes)
    is_free = not any(kind.piece.match or kind.piece.fold for kind in counts)
    is_regular = len(counts) <= 2 and len(set(counts.values())) == 1 and len(task.copies) >= _LEAST_COPIES
    return is_bare and is_free and is_regular


def lattice_rows(worker: Worker, count: int, budget: Budget) -> Ints | None:
    """Spots for `count` copies on the best lattice that half the budget finds, those of the first kind first."""
    clock = budget.clock
    end = max(budget.share(0.5).end, clock.now() + tuning.LEAST_LATTICE_SECONDS)
    return _Lattices(worker, Budget(clock, end)).shortest(count)


def lattice_laid(task: Task, per_quarter: int, budget: Budget) -> Laid | None:
    """The same for a task too large for a board. The result is not checked."""
    pair = replace(task, copies=(task.copies[0], task.copies[-1]))
    board = Board(pair, [orientations(task.job, kind, task.bins, per_quarter) for kind in pair.copies])
    rows = lattice_rows(Crew(board, 1, task.job.search.seed).workers[0], len(task.copies), budget)
    board.rules.room[0] = board.room(0, ENDLESS)
    return None if rows is None else board.placements(rows)


class _Lattices:
    """For the first and the last copy of a board that has one bin and no obstacles."""

    def __init__(self, worker: Worker, budget: Budget) -> None:
        self._worker, self._board, self._budget = worker, worker.board, budget
        self._room = self._board.rules.room[0]
        self._random = np.random.default_rng(worker.random.getrandbits(32))
        self._is_two_kinds = self._board.task.copies[0] is not self._board.task.copies[-1]

    def shortest(self, count: int) -> Ints | None:
        genes, lattices = self._ranked(self._first_genes())
        for spread in _SPREADS:
            if len(genes) and self._budget.left > 0:
                genes, lattices = self._ranked(np.concatenate([genes[:_KEPT], self._varied(genes[:_KEPT], spread)]))
        laid: list[Ints] = []
        for gene, lattice in zip(genes[:_LAID_OUT], lattices, strict=False):
            phases = (self._laid_out(lattice, gene[:2].astype(int), count, phase) for phase in range(_PHASES))
            laid += [rows for rows in phases if rows is not None]
            if laid and self._budget.left <= 0:
                break
        return min(laid, key=self._length, default=None)

    def _first_genes(self) -> Floats:
        """Two choices, the mate's start, the slope of `along` and the shear of `across`. Level rows are common."""
        random, (ranges, mates) = self._random, self._board.rules.choice_range[[0, -1]]
        first = random.integers(ranges[1], size=_TRIALS)
        opposite = (first * mates[1] // ranges[1] + mates[1] // 2) % mates[1]
        second = np.where(random.random(_TRIALS) < 0.6, opposite, random.integers(mates[1], size=_TRIALS))
        genes = np.column_stack([ranges[0] + first, mates[0] + second, random.uniform(-1, 1, (_TRIALS, 4))])
        genes[:, 3:] *= random.random((_TRIALS, 3)) < (0.85, 0.5, 0.7)
        return genes

    def _varied(self, genes: Floats, spread: float) -> Floats:
        varied = genes[self._random.integers(len(genes), size=_TRIALS)]
        varied[:, 2:] += self._random.normal(0, spread, (_TRIALS, 4)) * (varied[:, 2:] != 0)
        return varied

    def _ranked(self, genes: Floats) -> tuple[Floats, Ints]:
        """The different lattices that close, and their genes. The most copies per length come first."""
        board = self._board
        choices = genes[:, :2].astype(int)
        lattices = np.zeros((len(genes), 8), dtype=np.int32)
        lattices[:, [FIRST, SECOND]] = board.rules.choice_pose[choices]
        reach = board.outlines.reach[lattices[:, FIRST]] + board.outlines.reach[lattices[:, SECOND]]
        lattices[:, [MATE_X, MATE_Y]] = genes[:, 2:4] * reach * (0.5, 1)
        lattices[:, ALONG_Y] = genes[:, 4] * reach[:, 1] / 2
        lattices[:, ACROSS_X] = genes[:, 5] % 1 * 1000
        for first in range(0, len(lattices), _CLOSED_AT_ONCE):
            self._budget.clock.heed()
            if first == 0 or self._budget.left > 0:
                pair_area = float(board.area[0] + board.area[-1]) / board.cell**2
                self._worker.close_up(lattices[first : first + _CLOSED_AT_ONCE], pair_area)
        wide = lattices.astype(np.int64)
        cell_area = wide[:, ALONG_X] * wide[:, ACROSS_Y] - wide[:, ALONG_Y] * wide[:, ACROSS_X]
        # Centres lie on levels this far apart, and only whole levels fit across the material.
        pitch = np.maximum(np.gcd(wide[:, ALONG_Y], wide[:, ACROSS_Y]), 1)
        low, high = self._room[choices, 2].T, self._room[choices, 3].T
        low[1], high[1] = low[1] - wide[:, MATE_Y], high[1] - wide[:, MATE_Y]
        levels = np.max([((high - base) // pitch + (base - low) // pitch + 1).sum(axis=0) for base in low], axis=0)
        rate = np.where((wide[:, ACROSS_Y] > 0) & (cell_area > 0), levels * pitch / np.maximum(cell_area, 1), 0)
        _, distinct = np.unique(lattices, axis=0, return_index=True)
        distinct = distinct[rate[distinct] > 0]
        order = distinct[np.argsort(-rate[distinct], kind="stable")]
        return genes[order], lattices[order]

    def _laid_out(self, lattice: Ints, choices: Ints, count: int, phase: int) -> Ints | None:
        """The leftmost `count` lattice points on the material. Each phase sets another copy against an edge."""
        self._budget.clock.heed()
        mate, basis = lattice[[MATE_X, MATE_Y]], lattice[ALONG_X:].reshape(2, 2).astype(float)
        room = self._room[choices]
        origin = np.ceil(room[phase % 2, ::2]) - mate * (phase % 2) + (phase // 2 * lattice[ALONG_X] // 3, 0)
        width = room[:, 3].max() - room[:, 2].min()
        span = 2 * float(np.abs(basis).sum() + np.abs(mate).sum())
        length = min(count * span, count * abs(np.linalg.det(basis)) / max(width, 1.0)) + span
        points = origin + _points_within(basis, np.array([-span, -span]), np.array([length, width]) + span)
        members = []
        for member, choice in enumerate(choices):
            centres = points + mate * member
            inside = (
                (centres[:, 0] >= room[member, 0])
                & (centres[:, 1] >= room[member, 2])
                & (centres[:, 1] <= room[member, 3])
            )
            members.append(np.column_stack([centres[inside], np.tile((choice, 0), (inside.sum(), 1))]).astype(np.int32))
        groups, each = (members, count // 2) if self._is_two_kinds else ([np.concatenate(members)], count)
        if any(len(group) < each for group in groups):
            return None
        return np.concatenate([group[np.argsort(self._rights(group), kind="stable")[:each]] for group in groups])

    def _rights(self, rows: Ints) -> Floats:
        return rows[:, 0] + self._board.choices.half[rows[:, 2], 0] / self._board.cell

    def _length(self, rows: Ints) -> float:
        return float(self._rights(rows).max())


def _points_within(basis: Floats, low: Floats, high: Floats) -> Floats:
    """The lattice's points in a box, row by row; none if they are too many. The first vector points to the right."""
    along, across = basis
    corners = np.array([(x, y) for x in (low[0], high[0]) for y in (low[1], high[1])]) @ np.linalg.inv(basis)
    if np.ptp(corners[:, 1]) > _MOST_POINTS:
        return np.empty((0, 2))
    starts = np.arange(np.ceil(corners[:, 1].min()), corners[:, 1].max())[:, None] * across
    # A level row is within the box for all its length, or for none.
    ends = np.sort((np.array([low, high])[:, None] - starts) / np.where(along == 0, 1e-9, along), axis=0)
    first = np.ceil(ends[0].max(axis=1))
    counts = (np.floor(ends[1].min(axis=1)) - first + 1).clip(0).astype(np.int64)
    if counts.sum() > _MOST_POINTS:
        return np.empty((0, 2))
    steps = np.arange(counts.sum()) + np.repeat(first - counts.cumsum() + counts, counts)
    return np.asarray(np.repeat(starts, counts, axis=0) + steps[:, None] * along)
