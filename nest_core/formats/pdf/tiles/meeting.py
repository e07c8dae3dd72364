"""Which pages' ends meet at a given step from page to page, and the step at which most do."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from nest_core.formats.pdf.clips import AT_EDGE, MARGIN
from nest_core.formats.pdf.tiles.edges import Crossings, Edge, Linework
from nest_core.formats.pdf.tiles.tile import Tile
from nest_core.model import Point

WIDEST_GAP = 3.0
"""Millimetres that a printer driver may lose between two tiles."""
_MEETS = 0.35
_SAME_ANGLE = 0.25
"""Radians. A curve turns a little between its two ends."""
SLANT = 0.08
"""A line with this slope shows where along it the next page begins."""
_MATCHING = 0.7
"""The share of ends that must meet."""
_STEEPEST = 20.0
_VOTING_ENDS, _VOTING_PAGES = 150, 80
"""So many ends are looked for, each on so many pages before and after its own."""
_MOST_STEPS = 6
_ROUND_OVERLAPS = 5.0, 25.4 / 4
_ROUNDING = 0.15
_MOST_MEETINGS = 600
"""Of one end. Only a ruled page has so many."""


@dataclass(eq=False)
class Link:
    a: Tile
    b: Tile
    """On the right of `a`, or above it."""
    axis: int
    ends: int
    share: float
    error: float
    fit: float
    """The count of its ends, each less by how far it misses."""
    slanted: int


@dataclass
class Trial:
    axis: int
    low: Edge
    high: Edge
    step: float
    links: list[Link]
    correction: float = 0.0
    leverage: float = 0.0
    """How far the ends move apart for each millimetre by which the step is wrong."""

    @property
    def score(self) -> float:
        best: dict[Tile, float] = {}
        for link in self.links:
            best[link.a] = max(best.get(link.a, 0), link.fit)
        return sum(best.values())


def best_trial(
    work: Linework, axis: int, low: Edge, high: Edge, span: Point, stated: Sequence[float], fixed: bool
) -> Trial:
    starts = work.crossings(axis, low.at + AT_EDGE, span)

    def trial(step: float, at_both_edges: bool = False) -> Trial:
        seam = low.at + AT_EDGE + step
        at = min(seam, high.at - AT_EDGE)
        ends = work.crossings(axis, at, span)
        sides = [ends._replace(place=ends.place + ends.slope * (seam - at)), starts]
        if at_both_edges and seam < high.at - WIDEST_GAP:
            far = (work.crossings(axis, high.at - AT_EDGE - shift, span) for shift in (0, step))
            sides = list(map(Crossings.with_other_seam, sides, far))
        return Trial(axis, low, high, step, *_matched(work, axis, *sides))

    # A line may cross only the far edge of an overlap. Steps are compared without it, or any overlap would score twice.
    return trial(stated[0] if fixed else _best_step(trial, work, axis, low, high, stated, starts), at_both_edges=True)


def _best_step(
    trial: Callable[[float], Trial],
    work: Linework,
    axis: int,
    low: Edge,
    high: Edge,
    stated: Sequence[float],
    starts: Crossings,
) -> float:
    width, paper = high.at - low.at, work.tiles[0].page.size[axis]
    plain = [step for step in (*stated, paper, width) if (1 - 2 * MARGIN) * width < step <= width + WIDEST_GAP]
    trials = [trial(step) for step in dict.fromkeys([*plain, *_voted_steps(work, axis, low, high, starts)])]
    best = max(one.score for one in trials)
    first = next(one for one in trials if one.score >= 0.95 * best)
    if first.step in plain and abs(first.correction) * first.leverage < _ROUNDING:
        return first.step
    fitted = max(trial(first.step + first.correction), first, key=lambda one: round(one.score, 1))
    if plain_steps := [step for step in plain if abs(step - fitted.step) < AT_EDGE]:
        return plain_steps[0]
    # People type round overlaps. The nearest one is taken if the ends cannot tell it from the best fit.
    round_steps = (
        side - unit * round((side - fitted.step) / unit) for unit in _ROUND_OVERLAPS for side in (width, paper)
    )
    nearest = min(round_steps, key=lambda step: abs(step - fitted.step))
    return nearest if abs(nearest - fitted.step) * max(fitted.leverage, SLANT) < _ROUNDING / 2 else fitted.step


def _voted_steps(work: Linework, axis: int, low: Edge, high: Edge, starts: Crossings) -> list[float]:
    """With an overlap, the start of a slanted line lies somewhere on the same line of the page before."""
    every = work.segments
    every = every[np.maximum(every[:, axis], every[:, axis + 2]) > high.at - 2 * MARGIN * (high.at - low.at)]
    slanted = np.flatnonzero((abs(starts.slope) > SLANT / 8) & (abs(starts.slope) < _STEEPEST))
    votes, tiles = [np.empty(0)], every[:, 4].copy()
    for end in slanted[:: len(slanted) // _VOTING_ENDS + 1]:
        rows = every[slice(*np.searchsorted(tiles, starts.tile[end] + np.array([-_VOTING_PAGES, _VOTING_PAGES])))]
        along, across = rows[:, axis + 2] - rows[:, axis], rows[:, 3 - axis] - rows[:, 1 - axis]
        with np.errstate(divide="ignore", invalid="ignore"):
            share = (starts.place[end] - rows[:, 1 - axis]) / across
            meets = (share * abs(along) >= -WIDEST_GAP) & ((share - 1) * abs(along) <= WIDEST_GAP)
            meets &= (rows[:, 5] == starts.look[end]) & (rows[:, 4] != starts.tile[end])
            turn = abs(np.arctan(across[meets] / along[meets]) - np.arctan(starts.slope[end]))
        steps = rows[meets, axis] + share[meets] * along[meets] - low.at - AT_EDGE
        votes.append(np.unique(steps[turn < _SAME_ANGLE / 3].round(1)))
    steps = np.sort(np.concatenate(votes))
    steps = steps[(steps > (1 - 2 * MARGIN) * (high.at - low.at)) & (steps <= high.at - low.at + WIDEST_GAP)]
    found: list[float] = []
    while len(steps) and len(found) < _MOST_STEPS:
        peak = steps[np.argmax(np.searchsorted(steps, steps + 0.25) - np.searchsorted(steps, steps - 0.25))]
        found.append(float(np.median(steps[abs(steps - peak) < 0.25])))
        steps = steps[abs(steps - peak) > 1]
    return found


def _matched(work: Linework, axis: int, ends: Crossings, starts: Crossings) -> tuple[list[Link], float, float]:
    """The pairs of pages whose ends meet, the correction to the step that fits them best, and their leverage."""
    order = np.argsort(starts.place)
    stretch = np.hypot(1, ends.slope.clip(-_STEEPEST, _STEEPEST))
    first, last = (np.searchsorted(starts.place[order], ends.place + sign * _MEETS * stretch) for sign in (-1, 1))
    counts = np.minimum(last - first, _MOST_MEETINGS)
    end = np.repeat(np.arange(len(counts)), counts)
    start = order[np.arange(len(end)) - np.repeat(np.cumsum(counts) - counts - first, counts)]
    turn = abs(np.arctan(ends.slope[end]) - np.arctan(starts.slope[start]))
    fit = (ends.tile[end] != starts.tile[start]) & (ends.look[end] == starts.look[start])
    fit &= np.minimum(turn, np.pi - turn) < _SAME_ANGLE
    end, start = end[fit], start[fit]
    misses = (starts.place[start] - ends.place[end]) / stretch[end]
    pairs = ends.tile[end] * len(work.tiles) + starts.tile[start]
    nearest = np.argsort(abs(misses))
    nearest = nearest[np.unique((pairs * len(counts) + end)[nearest], return_index=True)[1]]
    end, misses, pairs = end[nearest], misses[nearest], pairs[nearest]
    keys, pair, met = np.unique(pairs, return_inverse=True, return_counts=True)
    ours, theirs = np.divmod(keys, len(work.tiles))
    totals = [np.bincount(one.tile, minlength=len(work.tiles)) for one in (ends, starts)]
    shares = np.minimum(met, totals[1][theirs]) / np.maximum(totals[0][ours], totals[1][theirs])
    errors = np.bincount(pair, abs(misses)) / met
    slanted = np.bincount(pair, abs(ends.slope[end]) > SLANT)
    fits = np.bincount(pair, 0.2 + np.exp(-((misses / _ROUNDING) ** 2)))
    tiles, meeting = work.tiles, shares >= _MATCHING
    links = [
        Link(tiles[ours[n]], tiles[theirs[n]], axis, int(met[n]), shares[n], errors[n], fits[n], int(slanted[n]))
        for n in np.flatnonzero(meeting)
    ]
    best = np.zeros(len(tiles))
    np.maximum.at(best, ours[meeting], fits[meeting])
    telling = (meeting & (fits == best[ours]))[pair]
    sines = (ends.slope[end] / stretch[end]).clip(-1, 1)[telling]
    weight = float((sines**2).sum())
    return links, float((misses[telling] * sines).sum() / weight) if weight else 0.0, weight**0.5
