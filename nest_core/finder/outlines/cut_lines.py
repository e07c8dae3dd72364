"""From figures to the cut lines of pieces."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import shapely

from nest_core.finder.drawing import Text, Use
from nest_core.finder.furniture import closed as furniture
from nest_core.finder.furniture.guides import dimension_lines, grid_lines
from nest_core.finder.lines.enclosure import Enclosure, coincide
from nest_core.finder.lines.figures import SLACK, Figure, place_of, untangled
from nest_core.finder.lines.seams import runs_beside
from nest_core.finder.outlines import network
from nest_core.finder.report import Report
from nest_core.finder.words import hint_of
from nest_core.geometry.proximity import near
from nest_core.i18n import tr, translatable
from nest_core.limits import check_pieces
from nest_core.model import Ring, Role

_USUAL_SIZES = (10.0, 10_000.0)
"""Millimetres. A pattern whose largest piece is outside this range is likely in other units."""
_MAY_OUTLINE = (Use.OUTLINE, Role.SEW, Role.FOLD)
"""A half piece may be closed by its fold line, and an allowance by the seam line."""


@dataclass
class Sorted:
    outlines: list[Figure]
    rest: list[Figure]
    """Whatever may lie in a piece."""
    grid: set[Figure]
    texts: list[Text]
    """Without those of test squares and title blocks."""


def find_outlines(
    figures: list[Figure], texts: Sequence[Text], pages: Sequence[Ring], gap: float, report: Report
) -> Sorted:
    figures, grid, boxes = _without_guides(figures, texts, gap, report)
    rest = [figure for figure in figures if figure in grid or not _may_outline(figure)]
    figures = [figure for figure in figures if figure not in grid and _may_outline(figure)]
    figures = [f for f in figures if f.closed] + network.enclose([f for f in figures if not f.closed], gap)
    rings = Enclosure([figure for figure in figures if figure.closed])
    boxes += furniture.remove_furniture(rings, texts, pages, grid, report)
    check_pieces(len(rings.outermost()), report.source)

    lines = [figure for figure in figures if not figure.closed]
    inner, outer = _split(lines, rings.outermost())
    _, outer = _split(outer, boxes)
    closed = list(rings.around)
    grown, outer = _with_allowances(rings.outermost(), outer, gap, report)
    loose = [line for line in outer if not line.derived]
    late = _close_fills(network.enclose(loose, gap, by_crossing=True), report)
    outer = [line for line in outer if line.derived] + [line for line in late if not line.closed]
    if added := grown + [ring for ring in late if ring.closed]:
        rings = Enclosure(closed + added)
    _report_gaps(outer, rings, gap, report)

    outlines = sorted(rings.outermost(), key=lambda ring: ring.order)
    _report_oddities(outlines, rings, report)
    inner += [ring for ring, around in rings.around.items() if around]
    inner += [void for ring in rings.around for void in ring.voids]
    boxed = {text for text, _ in near([shapely.Point(text.at) for text in texts], [box.polygon for box in boxes], 0.0)}
    return Sorted(outlines, rest + inner + outer, grid, [text for n, text in enumerate(texts) if n not in boxed])


def _may_outline(figure: Figure) -> bool:
    lead = figure.lead
    if not lead.selected or len(figure.points) < 2:
        return False
    if figure.closed or lead.role is Use.OUTLINE:
        return not isinstance(lead.role, Role)
    hint = hint_of(lead)
    role = lead.role or (hint.role if hint and hint.plain else None)
    return not lead.arrowed and (role is None or role in _MAY_OUTLINE)


def _without_guides(
    figures: list[Figure], texts: Sequence[Text], gap: float, report: Report
) -> tuple[list[Figure], set[Figure], list[Figure]]:
    """The figures that are neither ignored nor dimensions; the grid among them, which in a piece is quilting;
    and the small boxes that were dropped."""
    kept, boxes = [], []
    for figure in figures:
        lead, hint = figure.lead, hint_of(figure.lead)
        is_hinted = hint is not None and hint.role is Use.IGNORE and not (lead.role or (lead.chosen and figure.closed))
        if lead.role is not Use.IGNORE and not is_hinted:
            kept.append(figure)
        elif lead.selected:
            reason = translatable("dimensions or page furniture") if is_hinted else translatable("lines to ignore")
            report.leave_out(reason, [figure])
            boxes += [figure] * (is_hinted and figure.closed and figure.extent <= furniture.LARGEST_TEST_BOX)
    lines = [figure for figure in kept if not figure.closed and figure.lead.role is None and len(figure.points) > 1]
    dimensions = dimension_lines(lines, texts, gap)
    report.leave_out(translatable("dimension lines"), [f for f in lines if f in dimensions and f.lead.selected])
    return [figure for figure in kept if figure not in dimensions], grid_lines(lines), boxes


def _split(lines: list[Figure], rings: list[Figure]) -> tuple[list[Figure], list[Figure]]:
    """Those that lie in one of the rings, and the others."""
    pairs = near([line.line for line in lines], [ring.polygon for ring in rings])
    held = {lines[line] for line, ring in pairs if rings[ring].holds(lines[line])}
    return [line for line in lines if line in held], [line for line in lines if line not in held]


def _with_allowances(
    rings: list[Figure], lines: list[Figure], gap: float, report: Report
) -> tuple[list[Figure], list[Figure]]:
    """The rings that lines outside them enlarge, and the lines that are left."""
    grown: list[Figure] = []
    used: set[Figure] = set()
    for index, attached in sorted(network.attached(rings, lines, gap).items()):
        ring = rings[index]
        if ring.lead.role is Use.OUTLINE:
            attached = [line for line in attached if line.lead.role is Use.OUTLINE]
        if found := network.extend(ring, [line for line in attached if line not in used], gap):
            whole, taken = found
            grown.append(whole)
            used.update(taken)
            if runs_beside(whole, ring):
                message = translatable(
                    "{path}: allowances that end on the seam line were added to the pieces at {items} mm."
                )
                report.note(message, ring.place)
            else:
                message = translatable(
                    "{path}: lines that end on the pieces at {items} mm were taken as part of them. "
                    "If they are pieces of their own, close them."
                )
                report.warn(message, ring.place)
    return grown, [line for line in lines if line not in used]


def _close_fills(figures: list[Figure], report: Report) -> list[Figure]:
    """A filled shape with no stroke shows as closed, whether its path is or not."""
    result = []
    for figure in figures:
        if not figure.closed and figure.lead.filled and not figure.lead.stroked and len(figure.points) > 2:
            result += untangled(replace(figure, closed=True))
            message = translatable(
                "{path}: filled shapes with open paths were closed by a straight line, at {items} mm."
            )
            report.warn(message, figure.place)
        else:
            result.append(figure)
    return result


def _report_gaps(lines: list[Figure], rings: Enclosure, gap: float, report: Report) -> None:
    """An outline that stays open is lost with all that it holds: no seam line or part of it may pass for the piece."""
    for area, spans in network.openings(lines, [ring for ring in rings.outermost() if ring.derived], gap):
        for span in spans:
            report.warn(
                translatable("{path}: outlines are open, and are not read: {items}. Close them, or raise --join-gap."),
                tr("a gap of {width:.1f} mm at {place} mm", width=span.length, place=place_of(span.centroid.coords[0])),
            )
        room = area.buffer(SLACK)
        shapely.prepare(room)
        held = [ring for ring in rings.around if ring.lead.role is not Use.OUTLINE and room.covers(ring.line)]
        report.leave_out(translatable("lines inside an open outline"), held)
        for ring in held:
            rings.remove(ring)


def _report_oddities(outlines: list[Figure], rings: Enclosure, report: Report) -> None:
    largest = max((outline.extent for outline in outlines), default=_USUAL_SIZES[0])
    if not _USUAL_SIZES[0] <= largest <= _USUAL_SIZES[1]:
        message = translatable("{path}: the largest piece is {items} mm long. If that is wrong, give --units.")
        report.warn(message, f"{largest:.1f}")
    for outline in outlines:
        if outline.crossed:
            message = translatable(
                "{path}: outlines cross themselves, and each loop was read as a piece, at {items} mm."
            )
            report.warn(message, outline.place)
        twins = [ring for ring in rings.within[outline] if ring.lead.stroked == outline.lead.stroked]
        if outline.copies > 1 or any(coincide(twin, outline) for twin in twins):
            message = translatable(
                "{path}: outlines drawn twice in the same place were read once, at {items} mm. "
                "For more copies, set a quantity."
            )
            report.warn(message, outline.place)
        if outline.bridged > SLACK:
            message = translatable("{path}: gaps were closed in outlines: {items}.")
            report.note(
                message, tr("{width:.1f} mm in the piece at {place} mm", width=outline.bridged, place=outline.place)
            )
