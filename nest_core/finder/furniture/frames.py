"""Telling a frame around pieces from a rectangular piece with holes."""

import math
from collections.abc import Callable, Sequence

from nest_core.finder.lines.enclosure import SMALL, Enclosure, same_path
from nest_core.finder.lines.figures import SLACK, Figure
from nest_core.finder.lines.seams import follows
from nest_core.finder.words import hint_of
from nest_core.model import Role

WHITE = "#ffffff"
Bounds = tuple[float, float, float, float]

_PAPER = (
    *((841 / 2 ** (n / 2), 1189 / 2 ** (n / 2)) for n in range(6)),
    *((25.4 * a, 25.4 * b) for a, b in ((8.5, 11), (8.5, 14), (11, 17), (17, 22), (22, 34), (24, 36), (36, 48))),
)
"""A0 to A5, and the American sheets."""
_PAPER_SLACK = 1.5
_FILLS_PAGE = 0.8
"""A frame spans at least this share of its page, each way."""
_FILLS_PAPER = 0.88
"""A rectangle this large on a sheet of paper reaches its printable edge."""
_WELL_FILLED = 0.15
"""Of a frame's area; more than the handle slots of a bag take."""
_LEAST_FRAME = 190.0
"""Millimetres: the long side of a frame on an A5 sheet."""


def is_paper(width: float, height: float) -> bool:
    short, long = sorted((width, height))
    return any(abs(short - a) <= _PAPER_SLACK and abs(long - b) <= _PAPER_SLACK for a, b in _PAPER)


def is_blank(ring: Figure) -> bool:
    return not ring.lead.filled or ring.lead.fill == WHITE


def is_frame(
    ring: Figure, rings: Enclosure, pages: Sequence[Bounds], has_others: bool, written: Callable[[Figure], list[str]]
) -> bool:
    """The more a rectangle is like the page, the less its contents need be like pieces."""
    children = rings.children(ring)
    page = next((page for page in pages if _fills(ring, page)), None)
    on_paper = (
        is_paper(page[2] - page[0], page[3] - page[1]) if page else not pages and is_paper(ring.width, ring.height)
    )
    if len(children) == 1 and children[0].is_rectangle and follows(children[0], ring) and (page or on_paper):
        # A double border, or a piece with its seam line: what is inside decides.
        children = rings.children(children[0])
    loose = [child for child in children if not _is_part_of(child, ring)]
    bulky = [child for child in loose if min(child.width, child.height) > SMALL]
    if ring.lead.chosen:  # Select All takes the frame along with the pieces.
        return page is not None and sum(child.lead.chosen for child in bulky) > 1
    is_ground = ring.lead.fill == WHITE and not ring.lead.stroked
    if _is_the_page(ring, page) and (loose or has_others) and (on_paper or is_ground):
        return True
    if not bulky or ring.extent < _LEAST_FRAME / 2:
        return False
    if page and is_blank(ring) and not all(map(is_blank, bulky)):
        return True
    if ring.extent < _LEAST_FRAME or not (is_blank(ring) or _is_the_page(ring, page)):
        return False
    if sum(child.is_round and child.extent <= SMALL for child in children) > len(bulky):
        return False  # Stitch holes.
    if on_paper and (page is None or _fills(ring, page, _FILLS_PAPER)) and not all(child.is_round for child in bulky):
        return True
    share = sum(child.area for child in bulky) / ring.area
    signs = [
        page is not None,
        len({round(child.area) for child in bulky}) > 1 or (len(bulky) > 1 and share > _WELL_FILLED),
        not all(map(_is_window, bulky)),
        any(rings.within[child] or written(child) for child in bulky),
        all((child.lead.layer, child.lead.colour) != (ring.lead.layer, ring.lead.colour) for child in bulky),
    ]
    # A panel with a pocket drawn on it has some of these signs too, but seldom many.
    return sum(signs) >= (2 if page else 3)


def _is_window(ring: Figure) -> bool:
    """A circle, an oval, a slot or a rectangle: the same when turned upside down."""
    return (
        math.dist(ring.polygon.centroid.coords[0], ring.centre) <= SLACK
        and ring.area >= ring.polygon.convex_hull.area * 0.99
    )


def _is_part_of(child: Figure, ring: Figure) -> bool:
    """The drawing shows or says that it is a line of the rectangle's own."""
    hint = hint_of(child.lead, ring.lead)
    is_named = isinstance(child.lead.role, Role) or (hint is not None and hint.plain and isinstance(hint.role, Role))
    return is_named or child.lead.dashed or (same_path(child, ring) and ring.lead.filled)


def _is_the_page(ring: Figure, page: Bounds | None) -> bool:
    return page is not None and all(abs(a - b) <= _PAPER_SLACK for a, b in zip(page, ring.bounds, strict=True))


def _fills(ring: Figure, page: Bounds, share: float = _FILLS_PAGE) -> bool:
    return all(
        min(ring.bounds[axis + 2], page[axis + 2]) - max(ring.bounds[axis], page[axis])
        >= share * max(page[axis + 2] - page[axis], ring.bounds[axis + 2] - ring.bounds[axis])
        for axis in (0, 1)
    )
