"""The grain of a piece that has nothing on layer 7. Some exporters draw it among the inner lines."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import shapely

from nest_core.finder import Stroke
from nest_core.formats.dxf.garment.entries import Entry
from nest_core.formats.dxf.garment.piece import direction_of, longest_segment
from nest_core.formats.dxf.garment.remarks import Remark, Remarks
from nest_core.i18n import tr
from nest_core.model import Affine, Piece, Role
from nest_core.model.affine import bounds

LEAST_SHARE = 0.25
"""Of the piece's extent along the line."""
LEAST_OF_LONGEST = 0.1
"""Of the piece's longer extent. A buttonhole across a waistband is shorter."""
HEAD_SHARE = 0.2
"""Of an arrow's shaft."""
AT_EDGE = 2.0
"""Millimetres. A line that ends so near the cut or sew line may be a hem, a fold or a centre."""
PARALLEL = 2.0
STRAIGHT = 0.3


@dataclass(frozen=True)
class _Line:
    stroke: Stroke
    angle: float
    """Under 180: which end was drawn first says nothing of the nap."""
    lengthwise: bool
    floats: bool


def find_grains(entries: list[Entry], remarks: Remarks) -> None:
    """Pieces with no such line keep None."""
    lone = [(one, line) for one in entries if one.piece.grain is None and (line := _lone_line(one))]
    stated = [one.piece.grain for one in entries if one.piece.grain is not None]
    witnesses = stated or [line.angle for _, line in lone if line.floats and line.lengthwise]
    usual = witnesses[0] if witnesses and all(_is_parallel(one, witnesses[0]) for one in witnesses) else None
    floating = {one.piece.name for one, line in lone if line.floats}
    is_habit = not stated and len(floating) > max(1, len({one.piece.name for one in entries}) / 2)
    for entry, line in lone:
        if usual is not None and _is_parallel(line.angle, usual):
            _take(entry, line, (usual + math.remainder(line.angle - usual, 180)) % 360, remarks)
        elif line.floats and (is_habit or (line.lengthwise and not stated)):
            _take(entry, line, line.angle, remarks)
        else:
            _ask(entry, line, usual, remarks)


def _ask(entry: Entry, line: _Line, usual: float | None, remarks: Remarks) -> None:
    other = (line.angle + 90) % 180 if usual is None else usual
    answers = [
        (tr("Along that line"), f"grain={round(line.angle, 2):g}"),
        (tr("Across that line") if usual is None else tr("As on the other pieces"), f"grain={round(other, 2):g}"),
    ]
    if usual is None or line.floats:
        _take(entry, line, line.angle, remarks)
    else:
        entry.piece = replace(entry.piece, grain=usual)
        answers.reverse()
    text = tr(
        "{piece} has no grain line, but it has one long straight line, at {angle:.0f}°. Which way does the grain run?",
        piece=entry.name,
        angle=line.angle,
    )
    entry.ask("grain", text, *answers)


def _take(entry: Entry, line: _Line, grain: float, remarks: Remarks) -> None:
    if "grain" in entry.typed:
        return
    # A line from edge to edge may be needed for sewing too, so it is still marked.
    features = [
        replace(one, role=Role.GRAIN) if line.floats and one.points == line.stroke.points else one
        for one in entry.piece.features
    ]
    entry.piece = replace(entry.piece, grain=grain, features=tuple(features))
    remarks.add(Remark.LONE_LINE, entry.piece.name)


def _lone_line(entry: Entry) -> _Line | None:
    lines = list(_long_lines(entry.piece, entry.drawing.inner[Role.MARK]))
    # A line that is stored twice is still one line.
    return lines[0] if len({frozenset(one.stroke.points) for one in lines}) == 1 else None


def _long_lines(piece: Piece, strokes: list[Stroke]) -> Iterator[_Line]:
    area = shapely.Polygon(piece.outline)
    seams = [one.points + one.points[:1] * one.closed for one in piece.features if one.role is Role.SEW]
    edges = shapely.MultiLineString([area.exterior.coords, *seams])
    longest = math.dist(area.bounds[:2], area.bounds[2:]) / math.sqrt(2)
    for stroke in strokes:
        if stroke.role or stroke.closed or len(stroke.points) < 2:
            continue
        points = tuple(shapely.LineString(stroke.points).simplify(STRAIGHT).coords)
        shaft = longest_segment([replace(stroke, points=points)])
        if not shaft or (length := math.dist(*shaft)) < LEAST_OF_LONGEST * longest:
            continue
        is_straight = all(min(math.dist(point, end) for end in shaft) <= HEAD_SHARE * length for point in points)
        angle = round(direction_of(shaft), 6) % 180
        left, bottom, right, top = bounds(Affine.rigid(-angle).points(piece.outline))
        if is_straight and length >= LEAST_SHARE * (right - left) and area.intersects(shapely.LineString(shaft)):
            ends = shapely.points(shaft)
            floats = shapely.contains(area, ends) & (shapely.distance(edges, ends) > AT_EDGE)
            yield _Line(stroke, angle, right - left >= top - bottom, bool(floats.all()))


def _is_parallel(first: float, second: float) -> bool:
    return abs(math.remainder(first - second, 180)) <= PARALLEL
