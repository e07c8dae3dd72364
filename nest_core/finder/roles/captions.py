"""Grain lines, fold lines and match points that are named by the text beside them."""

import math
from collections.abc import Sequence
from itertools import pairwise

import shapely

from nest_core.finder.drawing import Text
from nest_core.finder.furniture.guides import baseline, is_parallel, lines_beside
from nest_core.finder.lines.enclosure import SMALL
from nest_core.finder.lines.figures import SLACK, Figure
from nest_core.finder.words import read_hint, roles_in
from nest_core.model import Feature, Role

_GUIDES = (Role.GRAIN, Role.FOLD)
_EDGE_REACH = 30.0
"""Millimetres from an edge within which "on fold", written along it, is about that edge."""


def captioned(figures: Sequence[Figure], texts: Sequence[Text]) -> dict[Figure, list[Role]]:
    """The roles that texts give. "Cut on fold and grainline" gives one line both."""
    found: dict[Figure, list[Role]] = {}
    lines = [figure for figure in figures if not figure.closed and figure.length > SMALL]
    for line in lines:
        if line.lead.caption and (roles := _guides_in(line.lead.caption)):
            found[line] = roles
    loose = [text for text in texts if not text.on_line and _is_plain(text)]
    if not loose:
        return found
    shafts = [line for line in lines if max(math.dist(*step) for step in pairwise(line.points)) > line.length / 3]
    for text, line in lines_beside([text for text in loose if _guides_in(text.text)], shafts):
        found[line] = list(dict.fromkeys(found.get(line, []) + _guides_in(text.text)))
    signs = [figure for figure in figures if figure.extent <= SMALL and len(figure.points) > 1]
    for _, sign in lines_beside([text for text in loose if Role.MATCH in roles_in(text.text)], signs):
        found[sign] = [Role.MATCH]
    return found


def folds_by_text(outline: Figure, texts: Sequence[Text]) -> list[Feature]:
    """The straight edge along which "on fold" is written."""
    for text in texts:
        if not text.on_line and Role.FOLD in _guides_in(text.text) and _is_plain(text):
            middle = baseline(text).centroid
            edges = [shapely.LineString(step) for step in pairwise(outline.line.simplify(SLACK).coords)]
            edge = min(edges, key=middle.distance)
            (x0, y0), (x1, y1) = edge.coords
            is_along = is_parallel(text, math.degrees(math.atan2(y1 - y0, x1 - x0)))
            if is_along and middle.distance(edge) <= min(_EDGE_REACH, outline.area / outline.length / 2 + text.size):
                return [Feature(Role.FOLD, ((x0, y0), (x1, y1)))]
    return []


def _guides_in(text: str) -> list[Role]:
    roles = roles_in(text)
    return [role for role in _GUIDES if role in roles]


def _is_plain(text: Text) -> bool:
    """A caption, as "Grain" is; "Full grain leather" and "Back, cut 1 on fold" are about the piece."""
    hint = read_hint(text.text)
    return hint is not None and (hint.plain or len(_guides_in(text.text)) > 1)
