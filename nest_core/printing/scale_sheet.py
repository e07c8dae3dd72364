"""The printable scale sheet. Its pages differ, so that several can lie in one photo."""

from io import BytesIO

import numpy as np
from reportlab.lib.pagesizes import A4, LETTER
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas

from nest_core.formats.image.sheet import COLUMNS, PAGES, ROWS, SQUARE_MM, board
from nest_core.i18n import tr
from nest_core.printing.fonts import font

_PAPERS = {"a4": A4, "letter": LETTER}
_CELLS = 6
"""Across a marker: four of code and a black border."""


def scale_sheet_pdf(paper: str) -> bytes:
    file = BytesIO()
    page_width, page_height = _PAPERS[paper]
    canvas = Canvas(file, (page_width, page_height), invariant=True, initialFontName=font())
    canvas.setTitle("Raskroy")
    width, height = COLUMNS * SQUARE_MM, ROWS * SQUARE_MM
    for page in range(PAGES):
        canvas.translate((page_width - width * mm) / 2, (page_height + height * mm) / 2)
        canvas.scale(mm, mm)
        path = canvas.beginPath()
        for x, y, side in _black_squares(page):
            path.rect(x, -y - side, side, side)
        canvas.drawPath(path, stroke=0, fill=1, fillMode=1)
        lines = {
            8.0: tr("Raskroy scale sheet {page} of {pages}", page=page + 1, pages=PAGES),
            -height - 8: tr("Print at 100 %: the chessboard must measure {x:g} × {y:g} mm.", x=width, y=height),
            -height - 14: tr("Lay it flat beside the pieces, not touching them. For large pieces lay several around."),
        }
        for y, line in lines.items():
            canvas.setFont(font(), 5 if y > 0 else 3.6)
            canvas.drawCentredString(width / 2, y, line)
        canvas.showPage()
    canvas.save()
    return file.getvalue()


def _black_squares(page: int) -> list[tuple[float, float, float]]:
    """Left, top and side in millimetres, Y down from the board's corner."""
    layout = board(page)
    squares, marked = [], set()
    for marker, corners in zip(np.ravel(layout.getIds()), layout.getObjPoints(), strict=True):
        (left, top, _), (right, _, _) = np.reshape(corners, (4, 3))[:2].tolist()
        marked.add((left // SQUARE_MM, top // SQUARE_MM))
        cell = (right - left) / _CELLS
        code = layout.getDictionary().generateImageMarker(int(marker), _CELLS)
        squares += [(left + x * cell, top + y * cell, cell) for y, x in np.argwhere(code == 0).tolist()]
    plain = [(x, y) for x in range(COLUMNS) for y in range(ROWS) if (x, y) not in marked]
    return squares + [(x * SQUARE_MM, y * SQUARE_MM, SQUARE_MM) for x, y in plain]
