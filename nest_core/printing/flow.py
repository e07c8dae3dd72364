"""The parts that a ticket's pages are made of: paragraphs, tables and the picture of a sheet."""

import math
from collections.abc import Sequence
from io import BytesIO
from typing import Any
from xml.sax.saxutils import escape

from reportlab.lib.colors import toColor
from reportlab.lib.enums import TA_LEFT, TA_RIGHT
from reportlab.lib.pagesizes import A4, LETTER
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import CondPageBreak, Flowable, Paragraph, SimpleDocTemplate, Table

from nest_core.i18n import tr
from nest_core.marker.picture.material import extent
from nest_core.model import Affine, Sheet
from nest_core.model.affine import bounds
from nest_core.printing.fonts import font
from nest_core.printing.paint import Painter, View
from nest_core.style import CLOTH, FAINT_INK, INK, TINT_OPACITY

PAGES = {"a4": A4, "letter": LETTER}

_MARGIN = 14 * mm
_FRAME_PADDING = 6
_CELL_PADDING = 13
# The rest are millimetres of paper.
_PICTURE_HEIGHT = 125.0
_TWO_A_PAGE_HEIGHT = 95.0
_RULER_ROOM = 9.0
# A marker that would be drawn narrower than this is cut into strips.
_LEAST_STRIP_HEIGHT = 55.0
_MOST_STRIPS = 40
# A sheet this many times wider than long is drawn turned.
_WORTH_TURNING = 1.6
# A table's row cannot be split between pages.
_LONGEST_CELL = 300


def text_width(page: str) -> float:
    return float(PAGES[page][0] - 2 * _MARGIN - 2 * _FRAME_PADDING)


def text(words: str, size: float = 10, *, bold: bool = False, colour: str = INK, **style: Any) -> Paragraph:
    look = ParagraphStyle("", fontName=font(bold), fontSize=size, leading=1.25 * size, textColor=colour, **style)
    return Paragraph(escape(words), look)


def heading(words: str, colour: str = INK) -> list[Flowable]:
    """It starts a new page only if no row would fit under it."""
    return [CondPageBreak(30 * mm), text(words, 12, bold=True, colour=colour, spaceBefore=10, spaceAfter=4)]


def _own_font() -> tuple[Any, ...]:
    """Without it a table names Helvetica, which the PDF would then ask the system for."""
    return "FONTNAME", (0, 0), (-1, -1), font()


def _longest_word(words: str, size: float, *, bold: bool = False) -> float:
    return float(max((stringWidth(word, font(bold), size) for word in words.split()), default=0.0))


def _widths(longest_words: Sequence[float], shares: Sequence[float], width: float) -> list[float]:
    """Each column gets room for its longest word, so that no number is broken, and its share of what is left."""
    least = [min(word, width / 3) + _CELL_PADDING for word in longest_words]
    spare = width - sum(least)
    if spare < 0:
        return [width * one / sum(least) for one in least]
    return [one + spare * share / sum(shares) for one, share in zip(least, shares, strict=True)]


def figures(cells: Sequence[tuple[str, str]], width: float) -> Table:
    """A band of large figures, each under its name."""
    rows = [
        [text(name, 8.5, colour=FAINT_INK) for name, _ in cells],
        [text(value, 13, bold=True) for _, value in cells],
    ]
    style = [_own_font(), ("BACKGROUND", (0, 0), (-1, -1), CLOTH), ("VALIGN", (0, 0), (-1, -1), "TOP")]
    padding = [("BOTTOMPADDING", (0, 0), (-1, 0), 0), ("TOPPADDING", (0, 1), (-1, 1), 0)]
    edges = [("TOPPADDING", (0, 0), (-1, 0), 6), ("BOTTOMPADDING", (0, 1), (-1, 1), 7)]
    widths = _widths(
        [max(_longest_word(name, 8.5), _longest_word(value, 13, bold=True)) for name, value in cells],
        [1] * len(cells),
        width,
    )
    return Table(rows, widths, style=style + padding + edges, spaceBefore=6, spaceAfter=6)


def table(
    columns: Sequence[tuple[str, float, bool]],
    rows: Sequence[Sequence[str]],
    width: float,
    swatches: Sequence[str] = (),
) -> Table:
    """Columns are a title, a share of the spare width and whether they hold numbers. Empty ones are left out."""
    kept = [index for index in range(len(columns)) if any(row[index] for row in rows)]
    aligned = {index: TA_RIGHT if columns[index][2] else TA_LEFT for index in kept}
    cells = [[text(columns[index][0], 8.5, colour=FAINT_INK, alignment=aligned[index]) for index in kept]]
    cells += [[text(row[index][:_LONGEST_CELL], 9.5, alignment=aligned[index]) for index in kept] for row in rows]
    least = []
    for index in kept:
        title, _, is_number = columns[index]
        parts = (part for row in rows for part in ([row[index]] if is_number else row[index].split()))
        least.append(max(_longest_word(title, 8.5), *(stringWidth(part, font(), 9.5) for part in parts)))
    widths = _widths(least, [columns[index][1] for index in kept], width)
    style: list[tuple[Any, ...]] = [
        _own_font(),
        ("LINEBELOW", (0, 0), (-1, 0), 0.7, INK),
        ("LINEBELOW", (0, 1), (-1, -1), 0.3, "#c9ced4"),
        ("VALIGN", (0, 0), (-1, -1), "MIDDLE"),
        ("TOPPADDING", (0, 0), (-1, -1), 2),
    ]
    style += [
        ("BACKGROUND", (0, row), (0, row), toColor(colour).clone(alpha=TINT_OPACITY))
        for row, colour in enumerate(swatches, 1)
    ]
    return Table(cells, widths, style=style, repeatRows=1)


def pictures(painter: Painter, sheet: Sheet, width: float) -> list[Flowable]:
    """The sheet with its longer side across the page, in several strips if it is very long."""
    left, bottom, right, top = extent(sheet)
    angle = 90.0 if top - bottom > _WORTH_TURNING * (right - left) else 0.0
    left, bottom, right, top = bounds(Affine.rigid(-angle).points(((left, bottom), (right, top))))
    room = width / mm - 2 * _RULER_ROOM
    wanted = math.ceil(_LEAST_STRIP_HEIGHT / (top - bottom) * (right - left) / room)
    strips = 1 if angle else min(wanted, _MOST_STRIPS)
    step = (right - left) / strips
    height = _PICTURE_HEIGHT if len(painter.layout.sheets) == 1 else _TWO_A_PAGE_HEIGHT
    view = View(min(room / step, height / (top - bottom)), angle)
    return [
        _Strip(painter, sheet, view, (left + k * step, bottom, left + (k + 1) * step, top), (k == 0, k == strips - 1))
        for k in range(strips)
    ]


class _Strip(Flowable):
    def __init__(
        self, painter: Painter, sheet: Sheet, view: View, box: tuple[float, ...], ends: tuple[bool, bool]
    ) -> None:
        super().__init__()
        self.painter, self.sheet, self.view, self.box, self.ends = painter, sheet, view, box, ends
        self.width = ((box[2] - box[0]) * view.scale + 2 * _RULER_ROOM) * mm
        self.height = ((box[3] - box[1]) * view.scale + 1.7 * _RULER_ROOM) * mm
        self.hAlign = "CENTER"

    def draw(self) -> None:
        canvas, view = self.canv, self.view
        left, bottom, right, top = self.box
        room = _RULER_ROOM / view.scale
        canvas.scale(view.scale * mm, view.scale * mm)
        canvas.translate(room - left, room - bottom)
        start, end = left - room * self.ends[0], right + room * self.ends[1]
        clip(canvas, start, bottom - room, end, top + room)
        canvas.rotate(-view.angle)
        self.painter.material(canvas, self.sheet, view)
        placements = self.sheet.placements
        if not all(self.ends):
            spans = [(bounds(placed.outline), placed) for placed in placements]
            placements = tuple(placed for box, placed in spans if box[0] < end and box[2] > start)
        self.painter.pieces(canvas, placements, view)


def clip(canvas: Canvas, left: float, bottom: float, right: float, top: float) -> None:
    window = canvas.beginPath()
    window.rect(left, bottom, right - left, top - bottom)
    canvas.clipPath(window, stroke=False)


def document(title: str, story: list[Flowable], page: str) -> bytes:
    def footer(canvas: Canvas, _: SimpleDocTemplate) -> None:
        canvas.setFont(font(), 8)
        canvas.setFillColor(FAINT_INK)
        canvas.drawString(_MARGIN + _FRAME_PADDING, 9 * mm, f"Raskroy · {title[:80]}")
        number = tr("Page {number}", number=canvas.getPageNumber())
        canvas.drawRightString(PAGES[page][0] - _MARGIN - _FRAME_PADDING, 9 * mm, number)

    buffer = BytesIO()
    margins = dict.fromkeys(("leftMargin", "rightMargin", "topMargin", "bottomMargin"), _MARGIN)
    about = {"title": title, "author": "", "subject": "", "creator": "Raskroy"}
    template = SimpleDocTemplate(
        buffer, pagesize=PAGES[page], initialFontName=font(), invariant=True, **about, **margins
    )
    template.build(story, onFirstPage=footer, onLaterPages=footer)
    return buffer.getvalue()
