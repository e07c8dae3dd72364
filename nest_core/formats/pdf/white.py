"""White paint. On bare paper it only hides what was drawn before; on a coloured ground it is a shape too."""

from collections import defaultdict
from collections.abc import Set
from dataclasses import replace
from itertools import groupby, pairwise

import shapely

from nest_core.finder.sizes.naming import size_in
from nest_core.formats.pdf.content.state import filled_area
from nest_core.formats.pdf.curves import Box, Curve, chained, holds, overlap, spans
from nest_core.formats.pdf.likeness import ALIKE, Forms
from nest_core.formats.pdf.page import PAGE_WIDE, Clip, Line, Page, Words
from nest_core.geometry.proximity import near
from nest_core.style import WHITE

_AT_THE_EDGE = 1.0
_MOST_RINGS = 200
_LONGEST_BREAK = 40.0
"""Millimetres. A line that goes on after less was only crossed, by a label or another line, and a cutter follows it."""


def settle_paint(page: Page, hidden_layers: Set[str]) -> None:
    """Leaves on the page only what can be seen, each line with the white paint over it."""
    lines = _fills_with_their_strokes(page.lines)
    covers = _covers(lines, page.paper)
    items: list[Line | Words] = [*lines, *page.words]
    over: dict[int, list[int]] = defaultdict(list)
    boxes = [shapely.box(*item.reach) for item in items] if covers else []
    for cover, index in near([area for _, area in covers], boxes):
        if covers[cover][0].path > items[index].path and _may_hide(covers[cover][0], items[index], hidden_layers):
            over[index].append(cover)
    windows = _margins(page, covers)
    labelled = {cover for cover, _ in near([a for _, a in covers], [shapely.Point(w.middle) for w in page.words], 0.0)}
    gone, margins = set(), {path for path, _ in windows}
    for index, item in enumerate(items):
        if later := [window for path, window in windows if path > item.path]:
            item.clip = Clip(overlap(item.clip.window, later[0]), item.clip.shape)
        if index in over:
            drawn = item.curve.line if isinstance(item, Line) else shapely.Point(item.middle)
            if shapely.union_all([covers[cover][1] for cover in over[index]]).contains_properly(drawn):
                gone.add(item)
            elif isinstance(item, Line):
                # A shape with an edge of its own is a piece laid over another, and a small one with words a label.
                bare = (
                    c
                    for c in over[index]
                    if covers[c][0].paint.stroke in (None, WHITE) and covers[c][0].path not in margins
                )
                areas = [covers[c][1] for c in bare if not (c in labelled and _is_slim(covers[c][1]))]
                item.hidden = shapely.union_all(areas) if areas else None
    gone |= _white_on_white(lines, page)
    page.lines = [line for line in lines if line not in gone]
    page.words = [words for words in page.words if words not in gone]


def _fills_with_their_strokes(lines: list[Line]) -> list[Line]:
    """Many programs paint a path twice: its inside, then its edge."""
    paths = [list(members) for _, members in groupby(lines, key=lambda line: line.path)]
    forms, gone = Forms(), set()
    for fills, strokes in pairwise(paths):
        fill, stroke = fills[0].paint, strokes[0].paint
        if fill.stroke or stroke.fill or len(fills) != len(strokes) or fill.layers != stroke.layers:
            continue
        pairs = [(a.curve, b.curve) for a, b in zip(fills, strokes, strict=True)]
        if all(
            holds(a.reach, b.reach, ALIKE)
            and holds(b.reach, a.reach, ALIKE)
            and (forms.of(a, None) == forms.of(b, None) or (b.closed and a.area.buffer(ALIKE).covers(b.area)))
            for a, b in pairs
        ):
            gone.update(fills)
            for line in strokes:
                line.paint = stroke._replace(fill=fill.fill, even_odd=fill.even_odd, is_opaque=fill.is_opaque)
    return [line for line in lines if line not in gone]


def _covers(lines: list[Line], paper: Box) -> list[tuple[Line, shapely.Geometry]]:
    covers = []
    for _, group in groupby((one for one in lines if WHITE in one.paint[:2]), key=lambda line: line.path):
        lead, *others = members = list(group)
        areas = []
        if lead.paint.fill == WHITE and len(others) < _MOST_RINGS:
            areas.append(filled_area([member.curve for member in members], lead.paint.even_odd))
        if lead.paint.stroke == WHITE and lead.paint.width and not lead.paint.dashes:
            areas += [member.curve.line.buffer(lead.paint.width / 2, 2, join_style="mitre") for member in members]
        if areas and lead.paint.is_opaque:
            area = shapely.union_all(areas)
            if lead.clip.shape is not None:
                area = area.intersection(lead.clip.shape)
            # A clip to the page only hides the white paint together with what lies under it.
            if not (holds(lead.clip.window, area.bounds) or spans(lead.clip.window, paper, PAGE_WIDE)):
                area = area.intersection(shapely.box(*lead.clip.window))
            covers += [(lead, area)] * (area.area > 0)
    return covers


def _may_hide(cover: Line, item: Line | Words, hidden_layers: Set[str]) -> bool:
    """One size is printed at a time, so it hides nothing of another. Nor does a piece's blank inside hide its edge."""
    own, other = cover.paint.layers, item.paint.layers if isinstance(item, Line) else item.layers
    is_optional = any(layer in hidden_layers or size_in(layer) for layer in own)
    if own != other and own and (cover.paint.stroke not in (None, WHITE) or is_optional):
        return False
    is_edge = isinstance(item, Line) and item.curve.closed and cover.paint.stroke != WHITE
    return not (is_edge and holds(item.reach, cover.reach, ALIKE) and holds(cover.reach, item.reach, ALIKE))


def _margins(page: Page, covers: list[tuple[Line, shapely.Geometry]]) -> list[tuple[int, Box]]:
    """For each strip or frame that blanks the margins: its path, and the window that it and the later ones leave."""
    left, windows = shapely.box(*page.paper), []
    for cover, area in reversed(covers):
        if _is_at_edge(area, page.paper):
            rest = max(shapely.get_parts(left.difference(area)), key=shapely.area, default=left)
            is_narrower = rest.area and not holds(rest.bounds, left.bounds, ALIKE)
            if is_narrower and spans(rest.bounds, page.paper, PAGE_WIDE) and rest.area > 0.98 * rest.envelope.area:
                left = rest
                windows.append((cover.path, rest.bounds))
    return windows[::-1]


def _is_at_edge(area: shapely.Geometry, paper: Box) -> bool:
    return not holds(paper, area.bounds, -_AT_THE_EDGE)


def _is_slim(area: shapely.Geometry) -> bool:
    return bool(2 * area.area / area.length < _LONGEST_BREAK / 2)


def _white_on_white(lines: list[Line], page: Page) -> set[Line | Words]:
    white: list[Line | Words] = [line for line in lines if set(line.paint[:2]) <= {WHITE, None}]
    white += [words for words in page.words if words.colour == WHITE]
    grounds = [line for line in lines if line.paint.fill not in (None, WHITE)] if white else []
    spots = [item.curve.line if isinstance(item, Line) else shapely.Point(item.middle) for item in white]
    seen = {
        white[index]
        for index, ground in near(spots, [shapely.box(*line.reach) for line in grounds])
        if grounds[ground].path < white[index].path and grounds[ground].curve.area.contains_properly(spots[index])
    }
    return set(white) - seen


def unhidden(line: Line) -> list[Line]:
    """What the white paint leaves of it."""
    if line.hidden is None:
        return [line]
    parts = line.curve.stretches(line.hidden)
    is_end = [not line.curve.closed and index in (0, len(parts) - 1) for index in range(len(parts))]
    shows = [
        not hidden or (not end and part.extent <= _LONGEST_BREAK)
        for (part, hidden), end in zip(parts, is_end, strict=True)
    ]
    if all(shows):
        return [line]
    runs: list[list[Curve]] = [[]]
    for (part, _), is_shown in zip(parts, shows, strict=True):
        if is_shown:
            runs[-1].append(part)
        else:
            runs.append([])
    if line.curve.closed:
        runs[0] = runs.pop() + runs[0]
    paint = line.paint._replace(fill=None)
    return [replace(line, curve=chained(run), paint=paint, hidden=None) for run in runs if run]
