"""Pages whose lines were cut at their edges are joined where the ends meet."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field

from nest_core.formats.pdf.clips import AT_EDGE
from nest_core.formats.pdf.curves import Box
from nest_core.formats.pdf.page import PAGE_WIDE
from nest_core.formats.pdf.tiles.edges import Linework
from nest_core.formats.pdf.tiles.furniture import common_frame
from nest_core.formats.pdf.tiles.meeting import SLANT, WIDEST_GAP, Link, Trial, best_trial
from nest_core.formats.pdf.tiles.order import label_steps
from nest_core.formats.pdf.tiles.tile import Board, Tile
from nest_core.model import Point

_MOST_ROUNDS = 40
_MOST_RIVALS = 30
_MOST_CHECKS = 200_000


@dataclass
class Seams:
    steps: list[float | None] = field(default_factory=lambda: [None, None])
    is_step_guessed: bool = False
    is_order_guessed: bool = False


def join_by_ends(
    board: Board, tiles: Sequence[Tile], prose: Collection[Tile], known: Sequence[Sequence[float]], given: Point | None
) -> Seams:
    """`known` are the steps that repeated paths suggest, and `given` those that the user stated."""
    work, seams, frame = Linework(tiles), Seams(), common_frame(tiles)
    voters = [tile for tile in tiles if tile not in prose]
    view = Counter(tile.view for tile in voters or tiles).most_common(1)[0][0]
    stated = [[given[n]] if given else [*known[n], *([frame[n + 2] - frame[n]] if frame else [])] for n in (0, 1)]

    def attempt(axis: int, other: Trial | None) -> Trial | None:
        taken = (other.low.at, other.high.at) if other and other.links else None
        low, high = work.edges(axis, voters, taken or ())
        if not (low and high) or high.at - low.at < PAGE_WIDE * tiles[0].page.size[axis]:
            return None
        span = taken or (view[1 - axis], view[3 - axis])
        trial = best_trial(work, axis, low, high, span, stated[axis], fixed=bool(given))
        trial.links = [link for link in trial.links if link.slanted or not (link.a in prose or link.b in prose)]
        is_even = min(low.pages, high.pages) and abs(low.at + high.at - tiles[0].page.size[axis]) < WIDEST_GAP
        is_cut = (low.is_open and high.is_open) or is_even or taken or _is_at_border(trial, view, frame)
        return trial if is_cut or trial.leverage >= SLANT / 4 else None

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
        trial.leverage < (SLANT / 4 if abs(trial.step - (trial.high.at - trial.low.at)) < AT_EDGE else SLANT)
        for trial in trials
        if trial.step not in stated[trial.axis] and any(link.axis == trial.axis for link in used)
    )
    return seams


def _is_at_border(trial: Trial, view: Box, frame: Box | None) -> bool:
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


def _lay(board: Board, links: list[Link], seams: Seams, labelled: dict[tuple[Tile, Tile], int]) -> list[Link]:
    """Links with no rival go first. They rule out rivals of others, and show the order of the pages."""

    def offset(link: Link) -> Point:
        step = seams.steps[link.axis] or 0.0
        return (0.0, step) if link.axis else (step, 0.0)

    def take(chosen: list[Link]) -> bool:
        before = len(used)
        for link in chosen:
            if link not in tried and board.fits(link.a, link.b, offset(link)):
                board.join(link.a, link.b, offset(link))
                used.append(link)
            tried.add(link)
        return len(used) > before

    used: list[Link] = []
    tried: set[Link] = set()
    links = sorted(links, key=lambda link: (-round(link.share, 1), -link.ends, abs(link.a.index - link.b.index)))
    for _ in range(_MOST_ROUNDS):
        if not (links := _unrefuted([link for link in links if link not in tried], board, offset)):
            break
        sides: dict[tuple[Tile, int], list[Link]] = defaultdict(list)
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


def _unrefuted(links: list[Link], board: Board, offset: Callable[[Link], Point]) -> list[Link]:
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


def _beats(link: Link, rival: Link) -> bool:
    is_closer = link.share >= rival.share and 3 * link.error + 0.03 < rival.error
    return link is rival or link.share > rival.share + 0.15 or is_closer
