"""The most whole kits that counted stock holds, found by trying to lay so many."""

import math
from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import accumulate

from nest_core.model import Job, Layout, Sheet, Unplaced
from nest_core.model.garments import for_garments, garment_area, served_by, stock_area
from nest_core.nesting.search.budget import Budget

Attempt = Callable[[Job, Budget, Layout | None], Layout]
"""Lays what it can of a job, perhaps going on from a layout."""

_GLANCE_SHARE = 0.04
"""Of the budget, for each of the quick trials that find the number roughly."""
_CLIMB_SHARES = (0.45, 1.0)
"""For the trial of one more kit, and for the second after that has failed."""


class KitSearch:
    """Kits are taken from the beginning of `order`, which gives the size of each. `parts` are of one material each."""

    def __init__(self, parts: Sequence[Job], order: Sequence[str], attempt: Attempt, room: float = math.inf) -> None:
        """No part has more than `room` to lie on."""
        self._parts, self._order, self._attempt = parts, order, attempt
        self._held: list[tuple[int, tuple[Sheet, ...]]] = [(0, ()) for _ in parts]
        self._areas = []
        for part in parts:
            each = {size: garment_area(part, size) for size in set(order)}
            self._areas.append(list(accumulate(map(each.__getitem__, order))))
        rooms = (min(room, stock_area(part, part.pieces[0].material)) * (1 + 1e-9) for part in parts)
        self._most = min(map(bisect_right, self._areas, rooms))
        self.is_hurried = False
        """Whether the budget ended before the quick trials had agreed."""

    @property
    def count(self) -> int:
        return min(count for count, _ in self._held)

    @property
    def sheets(self) -> tuple[Sheet, ...]:
        """They hold that many kits, and perhaps further pieces."""
        return tuple(sheet for _, own in self._held for sheet in own)

    def begin_with(self, start: Layout, budget: Budget) -> None:
        for at, part in enumerate(self._parts):
            if count := self._kits_on(part, start.sheets):
                self._try_part(at, count, budget.share(0), start)

    def run(self, budget: Budget, show: Callable[[], None] = lambda: None) -> None:
        """`show` is called whenever the count has risen."""
        too_many, guess, shown = self._most + 1, self._most, 0

        def fits(count: int, share: float, goes_on: bool) -> tuple[bool, int]:
            nonlocal shown
            estimate = self._try(count, budget.share(share), goes_on)
            if self.count > shown:
                shown = self.count
                show()
            return self.count >= count, estimate

        while too_many - self.count > 1 and (budget.left > 0 or not self.count):
            is_laid, estimate = fits(guess, _GLANCE_SHARE, goes_on=False)
            too_many = too_many if is_laid else guess
            halfway = (self.count + too_many) // 2
            guess = max(self.count + 1, halfway if is_laid else min(estimate, (self.count + 3 * too_many) // 4))
        self.is_hurried = too_many - self.count > 1
        step, failures = 1, 0
        while self.count < self._most and budget.left > 0 and failures < len(_CLIMB_SHARES):
            wanted = min(self.count + step, self._most)
            is_least = wanted == self.count + 1
            if fits(wanted, _CLIMB_SHARES[failures] / (1 if is_least else 2), goes_on=not failures)[0]:
                step, failures = 2 * step, 0
            else:
                step, failures = 1, failures + is_least
        if self.count > shown:
            show()

    def _try(self, count: int, budget: Budget, goes_on: bool) -> int:
        """Gives how many kits the area that was laid would make. The first material that fails ends the trial."""
        lacking = sorted(
            (at for at, held in enumerate(self._held) if held[0] < count), key=lambda at: self._held[at][0]
        )
        for done, at in enumerate(lacking):
            start = Layout(self._parts[at], self._held[at][1]) if goes_on and self._held[at][1] else None
            layout = self._try_part(at, count, budget.share(1 / (len(lacking) - done)), start)
            if self._held[at][0] < count:
                return bisect_right(self._areas[at], sum(sheet.piece_area for sheet in layout.sheets))
        return count

    def _try_part(self, at: int, count: int, budget: Budget, start: Layout | None) -> Layout:
        part = self._parts[at]
        job = for_garments(part, Counter(self._order[:count]))
        layout = self._attempt(job, budget, start) if job.pieces else Layout(job, ())
        if layout.unplaced:
            # With a nap for each garment, the right number of copies may still face the wrong ways.
            count = 0 if part.garment_nap else min(count - 1, self._kits_on(part, layout.sheets))
        if count > self._held[at][0]:
            self._held[at] = count, layout.sheets
        return layout

    def _kits_on(self, part: Job, sheets: Sequence[Sheet]) -> int:
        served, taken = served_by(part, sheets), Counter[str]()
        for count, size in enumerate(self._order):
            taken.update({size, ""})
            if any(taken[own] > served.get(own, math.inf) for own in (size, "")):
                return count
        return len(self._order)


def completed(job: Job, sheets: Sequence[Sheet], reasons: Mapping[tuple[str, str], str], otherwise: str) -> Layout:
    """The layout of a job of which these sheets hold some garments. `reasons` are by piece."""
    pieces = {piece.key: piece for piece in job.pieces}
    laid = Counter(placed.piece.key for sheet in sheets for placed in sheet.placements)
    sheets = [
        replace(sheet, placements=tuple(replace(one, piece=pieces[one.piece.key]) for one in sheet.placements))
        for sheet in sheets
    ]
    unplaced = (
        Unplaced(piece, piece.quantity - laid[key], reasons.get(key, otherwise))
        for key, piece in pieces.items()
        if piece.quantity > laid[key] and not piece.filler
    )
    return Layout(job, tuple(sheets), tuple(unplaced))
