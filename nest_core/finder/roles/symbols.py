"""Figures that mean something together: rows of stitch holes, hollow lettering, and the symbols of notches."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np
import shapely

from nest_core.finder.lines.enclosure import SMALL
from nest_core.finder.lines.figures import SLACK, Figure
from nest_core.geometry.proximity import clusters, near

_LEAST_IN_ROW = 6
_SMALLEST_STITCH, _LARGEST_STITCH, _WIDEST_PITCH = 0.7, 8.0, 12.0
"""Millimetres."""
_LETTER_SPACE = 0.85
"""Of a letter's height: the space between two words, or between an L and a T."""
_SLIM = 0.05
"""Area by the square of the way round, of a rectangle about two and a half times as long as it is wide."""
_ON_LINE = 1.0
_LEAST_IN_LOGO, _LARGEST_LOGO = 3, 120.0


def stitch_rows(figures: Sequence[Figure]) -> Iterator[list[Figure]]:
    """Small equal figures at an even pitch."""
    if len(figures) < _LEAST_IN_ROW:
        return
    small = sorted(
        (one for one in figures if _SMALLEST_STITCH < one.extent <= _LARGEST_STITCH), key=lambda one: one.length
    )
    kinds: dict[tuple[bool, str, int], list[Figure]] = defaultdict(list)
    kind, length = 0, 0.0
    for figure in small:
        kind, length = (kind, length) if figure.length <= 1.08 * length else (kind + 1, figure.length)
        kinds[figure.closed, figure.lead.colour, kind].append(figure)
    for equal in (equal for equal in kinds.values() if len(equal) >= _LEAST_IN_ROW):
        centres = shapely.points([figure.centre for figure in equal])
        _, pitches = shapely.STRtree(centres).query_nearest(
            centres, exclusive=True, all_matches=False, return_distance=True
        )
        if len(pitches) and (pitch := float(np.median(pitches))) <= _WIDEST_PITCH:
            for row in clusters(len(equal), near(centres, centres, 1.5 * pitch)):
                if len(row) >= _LEAST_IN_ROW:
                    yield [equal[index] for index in row]


def is_dashed_line(row: Sequence[Figure]) -> bool:
    """Whether short lines, or slim shapes, follow one another end to end. Stitch slits slant."""
    centres = np.array([figure.centre for figure in row])
    points = shapely.points(centres)
    own, other = shapely.STRtree(points).query_nearest(points, exclusive=True, all_matches=False)
    onward = (centres[other] - centres[own]) @ np.array([1, 1j])
    if row[0].closed and row[0].area > _SLIM * row[0].length ** 2:
        return False
    lying = np.array([_long_way(row[at]) for at in own])
    return bool(np.median(np.abs(np.sin(np.angle(onward * lying.conj())))) < 0.25)


def run_together(figures: Sequence[Figure]) -> list[Figure]:
    """Blots that touch others, as the parts of a bold dashed line do. Stitch holes stand apart."""
    blots = [one for one in figures if one.closed and one.lead.filled and not one.lead.stroked and one.extent <= SMALL]
    lines = [one.line for one in blots] if len(blots) >= _LEAST_IN_ROW else []
    touching = {a for a, b in near(lines, lines, SLACK) if math.dist(blots[a].centre, blots[b].centre) > SLACK}
    return [blots[index] for index in sorted(touching)]


def _long_way(figure: Figure) -> complex:
    points = np.array(figure.points) @ np.array([1, 1j])
    return complex(np.sqrt(((points - points.mean()) ** 2).sum()))


def hollow_words(rings: Sequence[Figure], tallest: float) -> list[list[Figure]]:
    """Unlike shapes of one height, close together, with the bays and counters that letters have."""
    letters = [ring for ring in rings if ring.extent <= tallest]
    if len(letters) < 2 or not any(map(_has_bays, letters)):
        return []
    shapes = [ring.polygon for ring in letters]
    reaches = [ring.polygon.envelope.buffer(_LETTER_SPACE * ring.extent, 1) for ring in letters]
    pairs = [(a, b) for a, b in near(reaches, shapes) if a != b]
    counters = {b: a for a, b in pairs if letters[a].area > letters[b].area and letters[a].holds(letters[b])}
    links = [
        (a, b)
        for a, b in pairs
        if counters.get(b) == a
        or (
            0.55 <= letters[a].extent / letters[b].extent <= 1
            and shapes[a].distance(shapes[b]) <= _LETTER_SPACE * letters[b].extent
        )
    ]
    words, hollow = [], set(counters.values())
    for cluster in clusters(len(letters), links):
        outer = [index for index in cluster if index not in counters]
        lettered = [letters[index] for index in outer if index in hollow or _has_bays(letters[index])]
        if len({round(letter.area**0.5 / letter.length, 3) for letter in lettered}) > 1 and 2 * len(lettered) >= len(
            outer
        ):
            words.append([letters[index] for index in cluster])
    return words


def logos(figures: Sequence[Figure]) -> list[Figure]:
    """The rings of each path in which a small curved shape holds several others, of unlike sizes."""
    paths: dict[int | None, list[Figure]] = defaultdict(list)
    for figure in figures:
        paths[figure.lead.shape if figure.closed else None].append(figure)
    found = []
    for rings in (rings for path, rings in paths.items() if path is not None and len(rings) > _LEAST_IN_LOGO):
        outer = max(rings, key=lambda ring: ring.area)
        inner = {round(ring.area, 1) for ring in rings if ring is not outer and outer.holds(ring)}
        if outer.extent <= _LARGEST_LOGO and len(outer.points) > 20 and len(inner) >= _LEAST_IN_LOGO:
            found += rings
    return found


def noughts(figures: Sequence[Figure]) -> list[Figure]:
    """In lettering of single strokes a 0 or an O is a ring, on one line with open letters and just as tall."""
    bent = {one for one in figures if not (one.closed or one.is_straight or one.lead.dashed) and len(one.points) > 2}
    found = []
    for axis in (0, 1) if bent else ():
        upright = [one for one in figures if (one.width, one.height)[axis] > 1.2 * (one.height, one.width)[axis]]
        lines = {
            (round(one.bounds[axis]), round(one.bounds[axis + 2]), one.lead.colour) for one in upright if one in bent
        }
        rings = (one for one in upright if one.closed and one.lead.stroked and not one.is_rectangle)
        found += [
            one for one in rings if (round(one.bounds[axis]), round(one.bounds[axis + 2]), one.lead.colour) in lines
        ]
    return found


def _has_bays(ring: Figure) -> bool:
    return len(ring.points) > 4 and not ring.is_round and ring.area < 0.85 * ring.polygon.convex_hull.area


def notch_symbols(figures: Sequence[Figure], outline: Figure, seams: Sequence[Figure]) -> dict[Figure, list[Figure]]:
    """Each with its other parts: a triangle or a diamond on the cut line, or a marked circle on it or a seam."""
    signs = [figure for figure in figures if figure.extent <= min(SMALL, outline.extent / 6)]
    closed = [sign for sign in signs if sign.closed]
    is_crowded = len(signs) > _LEAST_IN_ROW or any(a.may_touch(b, 0) for a, b in combinations(signs, 2))
    rings = [sign for sign in closed if len(sign.points) <= 4 or (is_crowded and sign.is_round)]
    if not rings:
        return {}
    edges = [outline.line, *(seam.line for seam in seams)]
    on_edge = near([ring.polygon for ring in rings], edges, _ON_LINE / 4)
    found: dict[Figure, list[Figure]] = {}
    circles = list(dict.fromkeys(rings[ring] for ring, _ in on_edge if rings[ring].is_round))
    centres = [shapely.Point(sign.centre) for sign in signs] if circles else []
    for circle, index in near([shapely.Point(circle.centre) for circle in circles], centres, _ON_LINE / 2):
        if signs[index] is not circles[circle] and signs[index].area < 0.6 * circles[circle].area:
            found.setdefault(circles[circle], []).append(signs[index])
    for ring in (rings[ring] for ring, edge in on_edge if edge == 0):
        if len(ring.points) == 3 or (len(ring.points) == 4 and _stands_on_a_corner(ring, outline)):
            found[ring] = []
    return found


def _stands_on_a_corner(ring: Figure, outline: Figure) -> bool:
    depths = np.sort(shapely.distance(shapely.points(ring.points), outline.line))
    return bool(depths[1] <= _ON_LINE / 2 < depths[2] and ring.polygon.centroid.distance(outline.line) <= _ON_LINE)
