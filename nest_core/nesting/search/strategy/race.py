"""Many starts compete at a length that none has reached, and the worst drop out after each round.

Exploring alone keeps the first good arrangement of the large pieces that it meets, however long it runs.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import cycle

from nest_core.nesting.search import tuning
from nest_core.nesting.search.budget import Budget
from nest_core.nesting.search.kernels.data import Ints
from nest_core.nesting.search.moves.crew import Crew, Found, Shift
from nest_core.nesting.search.strategy.shrink import Shrinker, with_a_swap
from nest_core.nesting.search.strategy.skeleton import fresh_start


@dataclass(frozen=True, order=True)
class _Entrant:
    """The lower is better."""

    length: float
    loss: float
    spots: Ints = field(compare=False)


def suits_race(crew: Crew, budget: Budget) -> bool:
    """One roll, and time enough to bring many starts near their best. With less, one start gets further."""
    board = crew.board
    is_roll = len(board.task.bins) == 1 and board.task.bins[0].is_roll
    has_time = budget.left * len(crew.workers) >= tuning.RACE_SECONDS_PER_PAIR * board.copies**2
    return is_roll and has_time and not budget.clock.may_end_early


class Race:
    def __init__(self, crew: Crew, shrinker: Shrinker, show: Callable[[Ints], None]) -> None:
        self._crew, self._shrinker, self._show = crew, shrinker, show
        self._heats: list[list[_Entrant]] = [[] for _ in crew.workers]
        """The entrants that each thread has in this round. No other touches them, so fixed work repeats exactly."""

    def run(self, best: Found, budget: Budget) -> Found:
        best = self._crew.run(self._shrinker.explore, best, budget.share(tuning.BEFORE_RACE_SHARE), self._show)
        best = self._crew.run(self._enter, best, budget.share(tuning.ENTRY_SHARE), self._show)
        finalists = max(len(self._heats), tuning.LEAST_FINALISTS)
        sizes = [max(min(sum(map(len, self._heats)) // 2, tuning.MOST_ENTRANTS), finalists)]
        while sizes[-1] > finalists:
            sizes.append(max(int(sizes[-1] * tuning.SURVIVING_SHARE), finalists))
        for done, size in enumerate(sizes):
            ranked = sorted(entrant for heat in self._heats for entrant in heat)[:size]
            self._heats = [ranked[thread :: len(self._heats)] for thread in range(len(self._heats))]
            best = self._crew.run(self._compete, best, budget.share(1 / (len(sizes) - done)), self._show)
        return best

    def _enter(self, shift: Shift) -> None:
        """The best so far is the first to enter."""
        worker, shrinker, heat = shift.worker, self._shrinker, self._heats[shift.index]
        best = shrinker.measure(shift.start)
        length = shrinker.aim(best)
        while not shift.is_over and len(heat) < 2 * tuning.MOST_ENTRANTS:
            is_first = shift.index == 0 and not heat
            spots = shrinker.squeezed(worker, best, length) if is_first else fresh_start(worker, shrinker, length)
            if spots is None or not (entrant := self._separated(shift, shrinker.without_small(worker, spots), length)):
                return
            heat.append(entrant)

    def _compete(self, shift: Shift) -> None:
        heat = self._heats[shift.index]
        length = self._shrinker.aim(self._shrinker.measure(shift.start))
        for attempts, at in enumerate(cycle(range(len(heat))), 1):
            if shift.is_over or (child := self._child(shift, heat[at], length)) is None:
                return
            heat[at] = min(heat[at], child)
            if heat[at] is min(heat) and (heat[at] is child or attempts % tuning.RELAX_EVERY == 0):
                self._relax(shift, heat[at])

    def _child(self, shift: Shift, parent: _Entrant, length: float) -> _Entrant | None:
        """The parent cut to the round's length, or shorter if it has no overlap; or else with two pieces swapped."""
        shrinker = self._shrinker
        if parent.loss == 0:
            length = min(length, shrinker.aim(shrinker.measure(parent.spots)))
        if length < parent.length:
            spots = shrinker.stretched(parent.spots, length / parent.length)
            return self._separated(shift, spots if parent.loss else shrinker.without_small(shift.worker, spots), length)
        spots = with_a_swap(shift.worker, parent.spots)
        return self._separated(shift, spots, parent.length, parent.loss * tuning.GIVE_UP)

    def _relax(self, shift: Shift, entrant: _Entrant) -> None:
        """For as long as that gives a new best."""
        while not shift.is_over and self._shrinker.relax(shift, entrant.spots, entrant.length, shift.best()):
            pass

    def _separated(self, shift: Shift, spots: Ints, length: float, give_up: float = math.inf) -> _Entrant | None:
        loss = self._shrinker.attempt(shift, spots, length, tuning.EXPLORING, give_up)
        return None if loss is None else _Entrant(length, loss, shift.worker.spots)
