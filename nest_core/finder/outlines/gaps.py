"""Outlines that stay open."""

import math
from collections.abc import Sequence
from typing import Any

import shapely

from nest_core.finder.breaks import ask_about_break, shortened_by_dimension
from nest_core.finder.drawing import Text, Use
from nest_core.finder.lines.enclosure import Enclosure
from nest_core.finder.lines.figures import SLACK, Figure, place_of
from nest_core.finder.names import heading
from nest_core.finder.outlines import network
from nest_core.finder.report import Report
from nest_core.finder.roles.stated import role_at
from nest_core.geometry.proximity import near
from nest_core.i18n import tr, translatable
from nest_core.model import Answer
from nest_core.options.reading import MOST_JOIN_GAP
from nest_core.text import listing


def report_gaps(
    lines: list[Figure],
    rings: Enclosure,
    grown: list[Figure],
    gap: float,
    dimensions: dict[Figure, float],
    texts: Sequence[Text],
    report: Report,
) -> None:
    """An outline that stays open is lost with all that it holds: no seam line or part of it may pass for the piece."""
    parts = [ring for ring in rings.outermost() if ring.derived and ring not in grown]
    for area, spans in network.openings(lines, parts, gap):
        _ask_about_opening(dimensions, texts, report, lines[0].redrawn(_hull(area, lines)), list(spans))
        room = area.buffer(SLACK)
        shapely.prepare(room)
        held = [ring for ring in rings.around if ring.lead.role is not Use.OUTLINE and room.covers(ring.line)]
        report.leave_out(translatable("lines inside an open outline"), held)
        for ring in held:
            rings.remove(ring)


def _ask_about_opening(
    dimensions: dict[Figure, float], texts: Sequence[Text], report: Report, outline: Figure, spans: list[Any]
) -> None:
    places = [(round(span.centroid.x, 2), round(span.centroid.y, 2)) for span in spans]
    if length := shortened_by_dimension([outline], dimensions).get(outline):
        written = [text for text in texts if outline.polygon.covers(shapely.Point(text.at))]
        ask_about_break(heading(written) or outline.place, outline, length, report, places[0])
        return
    gaps = (
        tr("a gap of {width:.1f} mm at {place} mm", width=span.length, place=place_of(place))
        for span, place in zip(spans, places, strict=True)
    )
    text = tr(
        "{path}: an outline is open, and is not read: {items}. Is it a piece?", path=report.source, items=listing(gaps)
    )
    answers = [role_at(tr("No, leave it out"), Use.IGNORE, places[0])]
    if (widest := math.ceil(max(span.length for span in spans) * 10 + 1) / 10) <= MOST_JOIN_GAP:
        answers.append(Answer(tr("Yes, close the gaps"), ("--join-gap", f"{widest:g}")))
    report.ask("outline", text, answers, places[0])


def _hull(area: shapely.Polygon, lines: Sequence[Figure]) -> shapely.Geometry:
    """Round the area and the whole of each line that borders it."""
    bordering = [lines[index].line for _, index in near([area], [line.line for line in lines], SLACK)]
    return shapely.GeometryCollection([area, *bordering]).convex_hull.exterior
