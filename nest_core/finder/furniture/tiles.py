"""The frames and labels of a pattern that is printed over several sheets."""

import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

import shapely

from nest_core.errors import InputError
from nest_core.finder.drawing import Stroke, Text
from nest_core.finder.lines.enclosure import SMALL
from nest_core.finder.lines.figures import SLACK
from nest_core.geometry.proximity import near
from nest_core.i18n import tr
from nest_core.model import Ring
from nest_core.model.affine import bounds
from nest_core.vocabulary import meanings

_LABEL = re.compile(
    rf"(?i)[a-z] ?-?\d\d?|\d\d? ?[-/.,:] ?\d\d?|\d\d?[a-z]|{meanings('furniture')['page']}\W*\d.{{0,8}}"
)
_FRAME_SIDES = 170.0, 430.0
"""Millimetres: from the printable width of A4 to the length of A3."""
_PLACE_SLACK = 6.0
"""Labels of unlike length may be centred."""


def labelled_tiles(strokes: Sequence[Stroke], texts: Sequence[Text]) -> tuple[set[Stroke], set[Text], list[Ring]]:
    """Square lines that repeat with labels such as A1, A2 and B1; those labels; and each tile's frame."""
    labels = [text for text in texts if _LABEL.fullmatch(text.text.strip())]
    square = (
        [one for one in strokes if _is_square(one) and not (one.role or one.settings or one.name)] if labels[1:] else []
    )
    if not square:
        return set(), set(), []
    shapes = [shapely.LineString(one.points + one.points[:1] * one.closed) for one in square]
    repeats: dict[tuple[int, int, str], list[tuple[shapely.Point, int, int]]] = defaultdict(list)
    for label, index in near([shapely.Point(text.at) for text in labels], shapes, _FRAME_SIDES[1] * 0.75):
        (left, bottom, right, top), (x, y) = shapes[index].bounds, labels[label].at
        key = round(right - left), round(top - bottom), square[index].colour
        repeats[key].append((shapely.Point(left - x, bottom - y), label, index))
    repeated: set[int] = set()
    for entries in repeats.values():
        offsets = [offset for offset, _, _ in entries]
        fellows: dict[int, set[int]] = defaultdict(set)
        for one, other in near(offsets, offsets, _PLACE_SLACK):
            fellows[one].add(entries[other][1])
        repeated |= {entries[one][2] for one, own in fellows.items() if len(own) >= max(2, len(labels) / 2)}
    cells = shapely.get_parts(shapely.polygonize(shapely.get_parts(shapely.union_all([shapes[at] for at in repeated]))))
    frames = [cell.envelope for cell in cells if _is_sheet(cell.bounds)]
    frames = [frames[at] for at in {at for at, _ in near(frames, [shapely.Point(text.at) for text in labels], 0.0)}]
    chosen = {square[at] for at in repeated}
    rest = [shapely.box(*bounds(one.points)) for one in strokes if one not in chosen and _extent(one) > 3 * SMALL]
    if len(frames) < 2 or not near(frames, rest, 0.0):
        return set(), set(), []
    return chosen, set(labels), [tuple(frame.exterior.coords[:-1]) for frame in frames]


def refuse_if_cut_apart(strokes: Sequence[Stroke], frames: Sequence[Ring], gap: float, source: str) -> None:
    """Each sheet's part of a piece would pass for a whole one."""
    if len(frames) < 2:
        return
    long = [
        one for one in strokes if one.selected and _extent(one) > 2 * SMALL and not _is_square(one, len(one.points) > 2)
    ]
    edges = [shapely.LinearRing(frame) for frame in frames]
    ends = [shapely.Point(one.points[side]) for one in long if not one.closed for side in (0, -1)]
    landed = near(ends, edges, max(gap, SLACK))
    # Where the tiles abut, the lines go on, and the piece is whole.
    met = {one for one, other in near(ends, ends, max(gap, SLACK)) if one != other}
    open_in = [frame for end, frame in landed if end not in met]
    clipped = [shapely.MultiPoint(one.points).centroid for one in long if one.clipped]
    clipped_in = {frame for _, frame in near(clipped, [shapely.Polygon(frame) for frame in frames], 0.0)}
    if (len(open_in) >= 4 and len(set(open_in)) > 1) or len(clipped_in) > 1:
        raise InputError(
            tr(
                "{path} is tiled: its pieces are cut apart at the edges of {count} pages. "
                "Move the pages together until the lines meet, or use the large sheet of this pattern.",
                path=source,
                count=len(frames),
            )
        )


def _is_square(stroke: Stroke, may_be: bool = True) -> bool:
    """All its steps run along the axes."""
    steps = pairwise(stroke.points + stroke.points[:1] * stroke.closed)
    return (
        may_be
        and 1 < len(stroke.points) <= 5
        and all(min(abs(a[0] - b[0]), abs(a[1] - b[1])) < SLACK for a, b in steps)
    )


def _is_sheet(box: tuple[float, float, float, float]) -> bool:
    short, long = sorted((box[2] - box[0], box[3] - box[1]))
    return _FRAME_SIDES[0] <= short and long <= _FRAME_SIDES[1] and 1.2 <= long / short <= 1.6


def _extent(stroke: Stroke) -> float:
    left, bottom, right, top = bounds(stroke.points)
    return max(right - left, top - bottom)
