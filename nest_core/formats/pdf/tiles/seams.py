"""Pages whose lines were cut at their edges are joined where the ends meet."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field

import numpy as np

from nest_core.formats.pdf.clips import AT_EDGE, MARGIN
from nest_core.formats.pdf.curves import Box
from nest_core.formats.pdf.page import PAGE_WIDE
from nest_core.formats.pdf.tiles.edges import Crossings, Edge, Linework
from nest_core.formats.pdf.tiles.furniture import common_frame
from nest_core.formats.pdf.tiles.order import label_steps
from nest_core.formats.pdf.tiles.tile import Board, Tile
from nest_core.model import Point

WIDEST_GAP = 3.0
"""Millimetres that a printer driver may lose between two tiles."""
_MEETS = 0.35
_SAME_ANGLE = 0.25
"""Radians. A curve turns a little between its two ends."""
_SLANT = 0.08
"""A line with this slope shows where along it the next page begins."""
_MATCHING = 0.7
"""The share of ends that must meet."""
_STEEPEST = 20.0
_VOTING_ENDS, _VOTING_PAGES = 150, 80
"""So many ends are looked for, each on so many pages before and after its own."""
_MOST_ROUNDS = 40
_MOST_RIVALS = 30
_MOST_STEPS = 6
_MOST_CHECKS = 200_000
_ROUND_OVERLAPS = 5.0, 25.4 / 4
_ROUNDING = 0.15


@dataclass(eq=False)
class _Link:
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
class Seams:
    steps: list[float | None] = field(default_factory=lambda: [None, None])
    is_step_guessed: bool = False
    is_order_guessed: bool = False


@dataclass
class _Trial:
    axis: int
    low: Edge
    high: Edge
    step: float
    links: list[_Link]
    correction: float = 0.0
    leverage: float = 0.0
    """How far the ends move apart for each millimetre by which the step is wrong."""

    @property
    def score(self) -> float:
        best: dict[Tile, float] = {}
        for link in self.links:
            best[link.a] = max(best.get(link.a, 0), link.fit)
        return sum(best.values())


def join_by_ends(
    board: Board, tiles: Sequence[Tile], prose: Collection[Tile], known: Sequence[Sequence[float]], given: Point | None
) -> Seams:
    """`known` are the steps that repeated paths suggest, and `given` those that the user stated."""
    work, seams, frame = Linework(tiles), Seams(), common_frame(tiles)
    voters = [tile for tile in tiles if tile not in prose]
    view = Counter(tile.view for tile in voters or tiles).most_common(1)[0][0]
    stated = [[given[n]] if given else [*known[n], *([frame[n + 2] - frame[n]] if frame else [])] for n in (0, 1)]

    def attempt(axis: int, other: _Trial | None) -> _Trial | None:
        taken = (other.low.at, other.high.at) if other and other.links else None
        low, high = work.edges(axis, voters, taken or ())
        if not (low and high) or high.at - low.at < PAGE_WIDE * tiles[0].page.size[axis]:
            return None
        span = taken or (view[1 - axis], view[3 - axis])
        trial = _best_trial(work, axis, low, high, span, stated[axis], fixed=bool(given))
        trial.links = [link for link in trial.links if link.slanted or not (link.a in prose or link.b in prose)]
        is_even = min(low.pages, high.pages) and abs(low.at + high.at - tiles[0].page.size[axis]) < WIDEST_GAP
        is_cut = (low.is_open and high.is_open) or is_even or taken or _is_at_border(trial, view, frame)
        return trial if is_cut or trial.leverage >= _SLANT / 4 else None

    # The ends at the edges of one axis lie at some height too, and must not pass for edges of the other.
    first = max(filter(None, (attempt(0, None), attempt(1, None))), key=lambda one: one.score, default=None)
    second = first and attempt(1 - first.axis, first)
    first = attempt(1 - second.axis, second) or first if second and second.links else first
    trials = [one for one in (first, second) if one]
    for trial in trials:
        is_open, pages = trial.low.is_open and trial.high.is_open, min(trial.low.pages, trial.high.pages)
        is_alone = not (frame or any(one.links for one in trials))
        if trial.links or (is_open and ((pages > 1 and is_alone) or (pages and _is_at_border(trial, view, frame)))):
            linked = [tile for link in trial.links for tile in (link.a, link.b)]
            _narrow(board, voters + linked, trial.axis, trial.low.at, trial.high.at)
        seams.steps[trial.axis] = trial.step if trial.links else None
    used = _lay(board, [link for trial in trials for link in trial.links], seams, label_steps(tiles))
    seams.is_step_guessed = any(
        trial.leverage < (_SLANT / 4 if abs(trial.step - (trial.high.at - trial.low.at)) < AT_EDGE else _SLANT)
        for trial in trials
        if trial.step not in stated[trial.axis] and any(link.axis == trial.axis for link in used)
    )
    return seams


def _is_at_border(trial: _Trial, view: Box, frame: Box | None) -> bool:
    """Whether its edges are those of the view, or lie on the frame or outside it."""
    low, high, axis = trial.low.at, trial.high.at, trial.axis
    is_at_frame = frame and low < frame[axis] + AT_EDGE and high > frame[axis + 2] - WIDEST_GAP
    return bool(is_at_frame or abs(view[axis] - low) + abs(view[axis + 2] - high) < WIDEST_GAP)


def _narrow(board: Board, tiles: Sequence[Tile], axis: int, low: float, high: float) -> None:
    for tile in tiles:
        view = list(tile.view)
        view[axis], view[axis + 2] = max(view[axis], low), min(view[axis + 2], high)
        board.set_view(tile, (view[0], view[1], view[2], view[3]))
        tile.cut_sides |= {axis, axis + 2}


def _best_trial(
    work: Linework, axis: int, low: Edge, high: Edge, span: Point, stated: Sequence[float], fixed: bool
) -> _Trial:
    starts = work.crossings(axis, low.at + AT_EDGE, span)

    def trial(step: float) -> _Trial:
        seam = low.at + AT_EDGE + step
        at = min(seam, high.at - AT_EDGE)
        ends = work.crossings(axis, at, span)
        ends = ends._replace(place=ends.place + ends.slope * (seam - at))
        return _Trial(axis, low, high, step, *_matched(work, axis, ends, starts))

    if fixed:
        return trial(stated[0])
    width, paper = high.at - low.at, work.tiles[0].page.size[axis]
    plain = [step for step in (*stated, width, paper) if (1 - 2 * MARGIN) * width < step <= width + WIDEST_GAP]
    trials = [trial(step) for step in dict.fromkeys([*plain, *_voted_steps(work, axis, low, high, starts)])]
    best = max(one.score for one in trials)
    first = next(one for one in trials if one.score >= 0.95 * best)
    if first.step in plain and abs(first.correction) * first.leverage < _ROUNDING:
        return first
    fitted = max(trial(first.step + first.correction), first, key=lambda one: round(one.score, 1))
    # People type round overlaps. The nearest one is taken if the ends cannot tell it from the best fit.
    round_steps = (
        side - unit * round((side - fitted.step) / unit) for unit in _ROUND_OVERLAPS for side in (width, paper)
    )
    nearest = min(round_steps, key=lambda step: abs(step - fitted.step))
    return trial(nearest) if abs(nearest - fitted.step) * max(fitted.leverage, _SLANT) < _ROUNDING / 2 else fitted


def _voted_steps(work: Linework, axis: int, low: Edge, high: Edge, starts: Crossings) -> list[float]:
    """With an overlap, the start of a slanted line lies somewhere on the same line of the page before."""
    every = work.segments
    every = every[np.maximum(every[:, axis], every[:, axis + 2]) > high.at - 2 * MARGIN * (high.at - low.at)]
    slanted = np.flatnonzero((abs(starts.slope) > _SLANT / 8) & (abs(starts.slope) < _STEEPEST))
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


def _matched(work: Linework, axis: int, ends: Crossings, starts: Crossings) -> tuple[list[_Link], float, float]:
    """The pairs of pages whose ends meet, the correction to the step that fits them best, and their leverage."""
    order = np.argsort(starts.place)
    stretch = np.hypot(1, ends.slope.clip(-_STEEPEST, _STEEPEST))
    first, last = (np.searchsorted(starts.place[order], ends.place + sign * _MEETS * stretch) for sign in (-1, 1))
    counts = np.minimum(last - first, 20 * _MOST_RIVALS)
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
    slanted = np.bincount(pair, abs(ends.slope[end]) > _SLANT)
    fits = np.bincount(pair, 0.2 + np.exp(-((misses / _ROUNDING) ** 2)))
    tiles, meeting = work.tiles, shares >= _MATCHING
    links = [
        _Link(tiles[ours[n]], tiles[theirs[n]], axis, int(met[n]), shares[n], errors[n], fits[n], int(slanted[n]))
        for n in np.flatnonzero(meeting)
    ]
    best = np.zeros(len(tiles))
    np.maximum.at(best, ours[meeting], fits[meeting])
    telling = (meeting & (fits == best[ours]))[pair]
    sines = (ends.slope[end] / stretch[end]).clip(-1, 1)[telling]
    weight = float((sines**2).sum())
    return links, float((misses[telling] * sines).sum() / weight) if weight else 0.0, weight**0.5


def _lay(board: Board, links: list[_Link], seams: Seams, labelled: dict[tuple[Tile, Tile], int]) -> list[_Link]:
    """Links with no rival go first. They rule out rivals of others, and show the order of the pages."""

    def offset(link: _Link) -> Point:
        step = seams.steps[link.axis] or 0.0
        return (0.0, step) if link.axis else (step, 0.0)

    def take(chosen: list[_Link]) -> bool:
        before = len(used)
        for link in chosen:
            if link not in tried and board.fits(link.a, link.b, offset(link)):
                board.join(link.a, link.b, offset(link))
                used.append(link)
            tried.add(link)
        return len(used) > before

    used: list[_Link] = []
    tried: set[_Link] = set()
    links = sorted(links, key=lambda link: (-round(link.share, 1), -link.ends, abs(link.a.index - link.b.index)))
    for _ in range(_MOST_ROUNDS):
        if not (links := _unrefuted([link for link in links if link not in tried], board, offset)):
            break
        sides: dict[tuple[Tile, int], list[_Link]] = defaultdict(list)
        for link in links:
            sides[link.a, link.axis + 2].append(link)
            sides[link.b, link.axis].append(link)
        sure = [k for k in links if all(_beats(k, one) for one in sides[k.a, k.axis + 2] + sides[k.b, k.axis])]
        strides = Counter((link.axis, link.b.index - link.a.index) for link in used)
        usual = {stride for stride, count in strides.items() if count > 1}
        # Pages go from left to right, and from the top down.
        following = [k for k in links if k.b.index - k.a.index == (-1 if k.axis else 1)]
        if not (
            take([link for link in sure if link.slanted or link.ends > 2])
            or take([link for link in links if labelled.get((link.a, link.b)) == link.axis])
            or take([link for link in links if (link.axis, link.b.index - link.a.index) in usual])
            or take(sure)
            or take(following)
        ):
            seams.is_order_guessed |= take(links)
    return used


def _unrefuted(links: list[_Link], board: Board, offset: Callable[[_Link], Point]) -> list[_Link]:
    rivals: Counter[tuple[Tile, int]] = Counter()
    taken, kept = board.neighbours(), []
    # Where many are in doubt, the exact check of each would take minutes, and is left until one is chosen.
    is_exact = len(links) * len(board.tiles) < _MOST_CHECKS
    for link in links:
        is_free = link.axis + 2 not in taken[link.a] and link.axis not in taken[link.b]
        if not is_free or rivals[link.a, link.axis] >= _MOST_RIVALS or board.are_together(link.a, link.b):
            continue
        if not is_exact or board.fits(link.a, link.b, offset(link)):
            rivals[link.a, link.axis] += 1
            kept.append(link)
    return kept


def _beats(link: _Link, rival: _Link) -> bool:
    is_closer = link.share >= rival.share and 3 * link.error + 0.03 < rival.error
    return link is rival or link.share > rival.share + 0.15 or is_closer
