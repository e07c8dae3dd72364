"""The search for one task, stage by stage: build, use fewer bins, shorten the last one, refine."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

import numpy as np

from nest_core.model import Job, Piece
from nest_core.model.affine import rectangle
from nest_core.nesting.search import tuning
from nest_core.nesting.search.budget import Budget, OverdueError
from nest_core.nesting.search.kernels.data import BIN, NOWHERE, Ints
from nest_core.nesting.search.moves.construct import fill, gather
from nest_core.nesting.search.moves.crew import Crew, Found, Result, Shift, watched
from nest_core.nesting.search.moves.worker import Worker
from nest_core.nesting.search.shapes.angles import Angles, Options
from nest_core.nesting.search.shapes.board import Board
from nest_core.nesting.search.shapes.orientations import Orientation
from nest_core.nesting.search.strategy.consolidate import Consolidator
from nest_core.nesting.search.strategy.exact import tighten
from nest_core.nesting.search.strategy.lattice import lattice_rows, suits_lattice
from nest_core.nesting.search.strategy.race import Race, suits_race
from nest_core.nesting.search.strategy.regrid import regrid
from nest_core.nesting.search.strategy.shrink import Shrinker
from nest_core.nesting.search.task import Bin, Kind, Laid, Task


def load_kernels() -> None:
    job = Job((Piece("square", rectangle(0, 0, 10, 10)),))
    task = Task(job, (Kind(job.pieces[0]),), (Bin(job.stock[0], job.margin),))
    worker = Crew(Board(task, [(Orientation(False, 0.0),)]), 1, 0).workers[0]
    fill(worker, worker.board.empty, [0])
    worker.separate(tuning.REPAIRING)
    worker.close_up(np.zeros((0, 8), dtype=np.int32), 0.0)


class Stages:
    """Holds the best arrangement so far, and the board that it is on."""

    def __init__(
        self, task: Task, budget: Budget, threads: int, show: Callable[[Callable[[], Laid]], None], start: Laid = ()
    ) -> None:
        """Builds the first arrangement, unless `start` is better. `show` is given each new best, as a call."""
        self.task, self.budget, self.threads, self._show = task, budget, threads, show
        self._boards = 0
        self._angles = Angles(task, budget)
        self.crew = self._hire(self._angles.usual_and(start) if start else self._angles.usual(), None)
        self._first_cell = self.board.cell
        self.spots = self._alone(self.crew, fill, self.board.empty, range(len(task.bins)))
        if start:
            self.spots = min(self._alone(self.crew, regrid, self.board.from_laid(start)), self.spots, key=self._rank)

    @property
    def board(self) -> Board:
        return self.crew.board

    @property
    def laid(self) -> Laid:
        return self.board.to_laid(self.spots)

    def improve(self) -> Laid:
        with suppress(OverdueError):
            return self.insert_more() if self.task.is_trial else self._improved()
        return self.laid

    def _improved(self) -> Laid:
        self._report(self.spots)
        whole, left = self.budget, self.budget.left
        ends_exactly = left >= tuning.LEAST_FOR_EXACT
        if ends_exactly:
            needed = tuning.EXACT_SECONDS + tuning.EXACT_SECONDS_PER_COPY * self.board.copies
            self.budget = whole.share(1 - min(needed / left, tuning.MOST_EXACT_SHARE))
        self._consolidate(self.budget.share(tuning.CONSOLIDATE_SHARE))
        if not all(self.laid):
            self._consolidate(self.budget.share(tuning.LEFT_OUT_SHARE))
        bins = Consolidator(self.board)
        while len(bins.bins_in_use(self.spots)):
            self._take_smaller_tail(bins)
            tail, used = bins.tail(self.spots), bins.bins_in_use(self.spots)
            self._shorten(Shrinker(self.board, tail, used[used != tail], sets_aside=all(self.laid)))
            if tail in bins.bins_in_use(self.spots):
                self._finish(tail)
                return tighten(self.board, self.spots, tail, whole) if ends_exactly else self.laid
        return self.laid

    def insert_more(self) -> Laid:
        """Spend the whole budget on laying more of what is left out."""
        self._consolidate(self.budget)
        return self.laid

    def _rank(self, spots: Ints) -> tuple[float, ...]:
        bins = Consolidator(self.board)
        tail = Shrinker(self.board, bins.tail(spots)).measure(spots).score if len(bins.bins_in_use(spots)) else ()
        return *bins.measure(spots).score[:2], *tail

    def _consolidate(self, budget: Budget) -> None:
        bins = Consolidator(self.board)
        if bins.has_work(self.spots):
            self.spots = self.crew.run(bins.improve, bins.measure(self.spots), budget, self._report).spots

    def _shorten(self, shrinker: Shrinker) -> None:
        if suits_lattice(self.task) and self.budget.left > 0:
            rows = lattice_rows(self.crew.workers[0], self.board.copies, self.budget)
            # A lattice is checked only among near repeats, so the whole is checked here.
            regular = None if rows is None else self._alone(self.crew, Worker.repair, rows)
            self._run(shrinker.explore, shrinker.measure(self.spots), tuning.BEFORE_LATTICE_SHARE)
            if regular is not None and shrinker.measure(regular) < shrinker.measure(self.spots):
                self.spots = regular
        if not self._angles.swivelling and suits_race(self.crew, self.budget) and all(self.laid):
            race = Race(self.crew, shrinker, self._report)
            self.spots = race.run(shrinker.measure(self.spots), self.budget.share(tuning.RACE_SHARE)).spots
        explore_share, compress_share = tuning.SWIVEL_SHARES if self._angles.swivelling else tuning.SHORTEN_SHARES
        compress = partial(shrinker.compress, first_cut=tuning.COMPRESS_CUT, effort=tuning.COMPRESSING)
        self._run(shrinker.explore, shrinker.measure(self.spots), explore_share)
        self._run(compress, shrinker.measure(self.spots), compress_share)

    def _finish(self, tail: int) -> None:
        if not self.task.bins[tail].is_roll:
            self.spots = self._alone(self.crew, gather, self.spots, tail)
        steps = tuning.SWIVEL_STEPS if self._angles.swivelling else ()
        for done, step in enumerate(steps):
            self._swivel(tail, step, 1 / (len(steps) - done))

    def _swivel(self, tail: int, step: float, share: float) -> None:
        """Go on without far moves, on a finer grid and with angles a `step` to either side of the present ones."""
        if self.budget.left * share < tuning.LEAST_SWIVEL_PER_COPY * self.board.copies:
            return
        budget, laid = self.budget.share(share), self.laid
        crew = self._hire(
            self._angles.close_to(laid, step), min(self.board.cell, self._first_cell / tuning.SWIVEL_FINER)
        )
        if (spots := self._alone(crew, Worker.repair, crew.board.from_laid(laid))) is None:
            return
        shrinker = Shrinker(crew.board, tail)
        compress = partial(shrinker.compress, first_cut=tuning.SWIVEL_CUT, effort=tuning.REFINING)
        found = crew.run(compress, shrinker.measure(spots), budget, lambda _: None)
        if found <= Shrinker(self.board, tail).measure(self.spots):
            self._switch(crew, found.spots)

    def _switch(self, crew: Crew, spots: Ints) -> None:
        self.crew, self.spots = crew, spots
        self._report(spots)

    def _take_smaller_tail(self, bins: Consolidator) -> None:
        """Move what lies on the emptiest bin to the smallest unused one that holds it."""
        tail, used = bins.tail(self.spots), bins.bins_in_use(self.spots)
        if bins.committed[tail]:
            return
        lifted = self.spots.copy()
        moved = np.flatnonzero(lifted[: self.board.copies, BIN] == tail)
        lifted[moved, BIN] = NOWHERE
        for at in np.argsort(bins.capacity, kind="stable").tolist():
            if at not in used and self.board.area[moved].sum() <= bins.capacity[at] < bins.capacity[tail] * (1 - 1e-9):
                spots = self._alone(self.crew, fill, lifted, [at])
                if (spots[moved, BIN] == at).all():
                    self._switch(self.crew, spots)
                    return

    def _run(self, strategy: Callable[[Shift], None], start: Found, share: float) -> None:
        self.spots = self.crew.run(strategy, start, self.budget.share(share), self._report).spots

    def _report(self, spots: Ints) -> None:
        board = self.board
        self._show(lambda: board.to_laid(spots))

    def _alone(self, crew: Crew, move: Callable[..., Result], *arguments: object) -> Result:
        return watched(self.budget.clock, move, crew.workers[0], *arguments)

    def _hire(self, options: Options, cell: float | None) -> Crew:
        self._boards += 1
        board = Board(self.task, options, cell, self.budget.left, self.budget.clock.heed)
        return Crew(board, self.threads, self.task.job.search.seed * 101 + self._boards)
