"""Outlines that no single chain closes: lines that branch, cross, or end on one another."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely
from shapely.ops import substring

from nest_core.finder.lines.figures import SLACK, Figure, check_tangle, strokes_of
from nest_core.geometry.chains import COINCIDENT
from nest_core.geometry.proximity import clusters, near

_GRID = 1e-5
"""Millimetres. Lines are split at their crossings on this grid, which makes the arithmetic robust."""
_STITCH = 3e-4
"""Half the size of the cross that pins an end to the line that it lands on."""
_WIDE_GAP = 10.0
_OPEN_SHARE = 0.1
"""Lines were meant as an outline if only gaps of about _WIDE_GAP, or this share of the way round, keep them open."""
_LEAST_FACE = 1.0
"""Square millimetres. Less is a sliver between lines that were meant to meet."""


def enclose(lines: Sequence[Figure], gap: float, by_crossing: bool = False) -> list[Figure]:
    """The outer edge of each area that connected lines enclose, and the lines and parts of lines that are on none.

    Lines are connected where one ends on another; with `by_crossing`, wherever they meet.
    """
    shapes = [line.line for line in lines]
    links = near(shapes, shapes, gap) if by_crossing else [(end // 2, on) for end, on in _landings(lines, lines, gap)]
    figures: list[Figure] = []
    unsettled: list[Figure] = []
    loose: list[Figure] = []
    for cluster in clusters(len(lines), links):
        members = [lines[index] for index in cluster]
        is_trivial = sum(len(member.points) - 1 for member in members) < 3
        if not (areas := [] if is_trivial else _areas(members, gap)):
            loose += members
        elif by_crossing or shapely.union_all(areas).buffer(gap + SLACK, 2).covers([m.line for m in members]).all():
            figures += _traced(areas, members)
        else:
            unsettled += members
    # Lines that stick out of an area may cross others, and enclose more with them.
    crossing = {index for _, index in near([line.line for line in unsettled], [line.line for line in loose], gap)}
    if unsettled:
        figures += enclose(unsettled + [loose[index] for index in sorted(crossing)], gap, by_crossing=True)
    return figures + [line for index, line in enumerate(loose) if index not in crossing]


def openings(lines: Sequence[Figure], rings: Sequence[Figure], gap: float) -> list[tuple[shapely.Polygon, np.ndarray]]:
    """Each area that the lines would enclose but for gaps wider than `gap`, with the lines across those gaps.

    `rings` are areas that are closed already, and may be parts of these.
    """
    figures, ends = [*lines, *rings], _ends(lines)
    free = sorted(set(range(len(ends))) - {end for end, _ in _landings(lines, figures, gap)})
    if not free:
        return []
    ends, shapes = ends[free], [figure.line for figure in figures]
    partners = dict(shapely.STRtree(ends).query_nearest(ends, exclusive=True, all_matches=False).T.tolist())
    spans = {index: [shapely.shortest_line(ends[index], ends[other])] for index, other in partners.items()}
    for index, target in near(ends, shapes, _WIDE_GAP):
        if not shapes[target].intersects(lines[free[index] // 2].line):
            spans.setdefault(index, []).append(shapely.shortest_line(ends[index], shapes[target]))
    nearest = ((min(found, key=shapely.length), lines[free[index] // 2]) for index, found in spans.items())
    bridges = [span for span, line in nearest if span.length <= max(_WIDE_GAP, _OPEN_SHARE * line.length)]
    if not bridges:
        return []
    template = lines[0]
    edges = _noded([*figures, *(template.redrawn(bridge) for bridge in bridges)], gap)
    tree, closed = shapely.STRtree(bridges), shapely.STRtree([ring.polygon for ring in rings])
    found = []
    for area in shapely.get_parts(_faces(edges)):
        across = tree.geometries[tree.query(area.exterior.buffer(SLACK, 1), "covers")]
        across = shapely.get_parts(shapely.union_all(across))
        known = sum(closed.geometries[ring].intersection(area).area for ring in closed.query(area))
        is_larger = area.area - known > _WIDE_GAP**2 * (2 * len(across) if known else 0)
        if len(across) and is_larger and shapely.length(across).sum() <= _OPEN_SHARE * area.length:
            found.append((area, across))
    return found


def extend(ring: Figure, lines: Sequence[Figure], gap: float) -> tuple[Figure, list[Figure]] | None:
    """The ring grown by lines that leave it and come back, as a seam allowance does; and those lines."""
    lines = list(lines)
    while lines:
        landed = {end for end, _ in _landings(lines, [*lines, ring], gap)}
        tied = [line for index, line in enumerate(lines) if {2 * index, 2 * index + 1} <= landed]
        if len(tied) == len(lines):
            break
        lines = tied
    if not lines:
        return None
    faces = _faces(_noded([*lines, ring], gap))
    whole = max(shapely.get_parts(faces), key=lambda part: part.intersection(ring.polygon).area, default=None)
    if whole is None or whole.area - ring.area < _LEAST_FACE:
        return None
    rim = whole.exterior.buffer(SLACK)
    used = [line for line in lines if line.line.intersection(rim).length > line.length / 2]
    grown = ring.redrawn(whole.exterior.simplify(_STITCH * 2))
    return replace(grown, strokes=strokes_of([ring, *used]), derived=True), used


def faces(figures: Sequence[Figure], gap: float) -> list[shapely.Polygon]:
    return list(shapely.get_parts(shapely.polygonize(_noded(figures, gap))))


def attached(rings: Sequence[Figure], lines: Sequence[Figure], gap: float) -> dict[int, list[Figure]]:
    """For each ring's index, the lines that end on it, or on such lines."""
    touched: dict[int, set[int]] = {}
    for end, ring in _landings(lines, rings, gap):
        touched.setdefault(end // 2, set()).add(ring)
    found: dict[int, list[Figure]] = {}
    if touched:
        for cluster in clusters(len(lines), [(end // 2, line) for end, line in _landings(lines, lines, gap)]):
            for ring in {ring for index in cluster for ring in touched.get(index, ())}:
                found.setdefault(ring, []).extend(lines[index] for index in cluster)
    return found


def _ends(lines: Sequence[Figure]) -> np.ndarray:
    return np.asarray(shapely.points([line.points[side] for line in lines for side in (0, -1)] or np.empty((0, 2))))


def _landings(lines: Sequence[Figure], targets: Sequence[Figure], gap: float) -> list[tuple[int, int]]:
    """Each end, numbered two to a line, with each other figure that it lands on."""
    pairs = near(_ends(lines), [target.line for target in targets], max(gap, COINCIDENT))
    return [(end, target) for end, target in pairs if lines[end // 2] is not targets[target]]


def _noded(figures: Sequence[Figure], gap: float) -> np.ndarray:
    """The figures' lines, with their ends tied to what they land on, split wherever they meet."""
    shapes = [figure.line for figure in figures]
    lines = [figure for figure in figures if not figure.closed]
    ends = _ends(lines)
    ties = [(ends[end], shapes[target]) for end, target in _landings(lines, figures, gap)]
    for index, line in enumerate(lines):
        if len(line.points) > 3 and line.length > 8 * gap:  # An end may land on its own line, too.
            rests = substring(line.line, 4 * gap, line.length), substring(line.line, 0, line.length - 4 * gap)
            own = zip(ends[2 * index : 2 * index + 2], rests, strict=True)
            ties += [(end, rest) for end, rest in own if end.distance(rest) <= gap]
    if ties:
        bridges = shapely.shortest_line(*zip(*ties, strict=True))
        feet = np.unique(shapely.get_coordinates(bridges)[1::2], axis=0)[:, None]
        shapes += list(bridges[shapely.length(bridges) > 0])
        for arm in ((_STITCH, 0), (0, _STITCH)):
            shapes += list(shapely.linestrings(feet + np.array([arm, np.negative(arm)])))
    check_tangle(shapes[: len(figures)])
    return np.asarray(shapely.get_parts(shapely.union_all(shapes, grid_size=_GRID)))


def _faces(edges: np.ndarray) -> shapely.Geometry:
    return shapely.union_all(shapely.get_parts(shapely.polygonize(edges)))


def _areas(lines: Sequence[Figure], gap: float) -> list[shapely.Polygon]:
    edges = _noded(lines, gap)
    whole = _faces(edges)
    if whole.area < _LEAST_FACE:
        return []
    # Pieces that lie edge to edge each have their own line there. A guide across one piece is drawn once.
    middles = shapely.line_interpolate_point(edges, 0.5, normalized=True)
    times: Counter[int] = Counter()
    for edge, line in near(middles, [line.line for line in lines], COINCIDENT):
        times[edge] += lines[line].copies
    doubled = np.array([times[edge] > 1 for edge in range(len(edges))]) & (shapely.length(edges) > SLACK)
    on_rim = shapely.dwithin(whole.boundary, middles, _GRID)
    if doubled.any() and not (doubled & on_rim).any():
        whole = shapely.polygonize(edges[doubled | on_rim | (shapely.length(edges) <= SLACK)])
    return [part for part in shapely.get_parts(whole) if part.area >= _LEAST_FACE]


def _traced(areas: list[shapely.Polygon], lines: list[Figure]) -> list[Figure]:
    rims = shapely.buffer([area.exterior for area in areas], SLACK, quad_segs=2)
    edges = shapely.buffer([area.exterior for area in areas], _STITCH * 4, quad_segs=1)
    along: dict[int, list[tuple[float, Figure]]] = {}
    touching: dict[int, list[int]] = {}
    for line, rim in near([line.line for line in lines], rims, 0.0):
        shared = lines[line].line.intersection(rims[rim]).length
        if shared > min(lines[line].length / 2, 20 * SLACK):
            along.setdefault(rim, []).append((shared, lines[line]))
            touching.setdefault(line, []).append(rim)
    figures = []
    for rim, entries in along.items():
        members = [line for _, line in sorted(entries, key=lambda entry: -entry[0])]
        ring = members[0].redrawn(areas[rim].exterior.simplify(_STITCH * 2))
        figures.append(replace(ring, strokes=strokes_of(members), derived=True, copies=1))
    for index, figure in enumerate(lines):
        if index not in touching:
            figures.append(figure)
            continue
        rest = shapely.get_parts(figure.line.difference(shapely.union_all(edges[touching[index]])))
        beside = shapely.union_all(rims[touching[index]])
        rest = rest[(shapely.length(rest) > 10 * SLACK) & ~shapely.covers(beside, rest)]
        figures += [replace(figure.redrawn(part), derived=True) for part in rest]
    return figures
