"""The result of a check, drawn over the marker."""

from collections.abc import Sequence

import shapely

from nest_core.formats.svg.document import Document
from nest_core.i18n import tr
from nest_core.marker import Marker, summary
from nest_core.marker.svg import tags
from nest_core.marker.svg.writing import elements
from nest_core.marker.svg.writing.arrange import Paragraph, letter_for, set_text
from nest_core.marker.svg.writing.drawing import add_layer
from nest_core.marker.svg.writing.elements import LABEL, LAYER, LOCKED, element
from nest_core.marker.svg.writing.layer import write_lines
from nest_core.model import Affine, Violation
from nest_core.style import ALARM, INK, WHITE, Caption, Shape, Style
from nest_core.verify.messages import listed

_CHECK = "check"
_SOUND = "#1d7a3e"


def render(document: Document, marker: Marker, violations: Sequence[Violation], warnings: Sequence[str]) -> bytes:
    """The document with a locked layer that shows the violations, in place of that of an earlier check."""
    for earlier in document.root.xpath(f"//*[@{tags.NOTE}='{_CHECK}']"):
        earlier.getparent().remove(earlier)
    layer = element("g", {LABEL: tr("Check of the marker"), **LAYER, **LOCKED, tags.NOTE: _CHECK})
    left, bottom, right, top = marker.box
    letter = letter_for(max(right - left, top - bottom), top - bottom)

    if violations:
        paragraphs = [Paragraph(tr("The marker failed its check."), ALARM, 1.8, bold=True)]
        numbered = [f"{number}. {one.message}" for number, one in enumerate(violations, 1)]
        paragraphs += [Paragraph(line, ALARM, 1.3) for line in listed(numbered)]
    else:
        paragraphs = [Paragraph(tr("The marker passed its check."), _SOUND, 1.8, bold=True)]
    paragraphs.append(Paragraph(summary.headline(marker.layout), INK, 1.3))
    paragraphs += [Paragraph(summary.unplaced_line(one), ALARM, 1.3) for one in marker.layout.unplaced]
    paragraphs += [Paragraph(line, INK, 1.3) for line in warnings]
    lines, _ = set_text(paragraphs, (left, bottom - 5 * letter), max(right - left, 60 * letter), letter)
    write_lines(layer, lines, letter)
    for number, violation in enumerate(violations, 1):
        for item in _marks(marker, violation, number, letter):
            elements.note(layer, item, letter / 8)
    add_layer(document, layer, Affine())
    return elements.serialised(document.root)


def _marks(marker: Marker, violation: Violation, number: int, letter: float) -> list[Shape | Caption]:
    if not violation.region or violation.sheet is None:
        return []
    frame, placements = marker.frames[violation.sheet], marker.layout.sheets[violation.sheet].placements
    marks: list[Shape | Caption] = [
        Shape((frame.points(placements[index].outline),), True, Style(ALARM, 0.7)) for index in violation.placements
    ]
    region = frame.points(violation.region)
    marks.append(Shape((region,), len(region) > 2, Style(ALARM, fill=ALARM, opacity=0.6)))
    shape = shapely.Polygon(region).buffer(0) if len(region) > 2 else shapely.LineString(region * 2)
    if not (thick := shape.buffer(-letter)).is_empty:
        return [*marks, Caption(str(number), thick.point_on_surface().coords[0], 2 * letter, colour=WHITE)]
    # A ring, since an overlap of a hair's width cannot be seen by itself.
    (x, y), radius = (shapely.Point(region[0]) if shape.is_empty else shape.point_on_surface()).coords[0], 2 * letter
    ring = tuple(shapely.Point(x, y).buffer(radius).exterior.coords)
    name = Caption(str(number), (x + 1.2 * radius, y + 1.2 * radius), 2 * letter, colour=ALARM)
    return [*marks, Shape((ring,), True, Style(ALARM, 1.5)), name]
