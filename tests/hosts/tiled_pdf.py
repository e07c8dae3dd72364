"""A pattern as a shop sells it: a page of instructions, then A4 tiles with a layer for each size."""

import io

import pikepdf
from reportlab.lib.pagesizes import A4
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas
from shapely import Polygon

COLUMNS, ROWS, MARGIN = 2, 2, 10
TILE = (190, 277)
SCALES = {"S": 0.9, "M": 1.0}
PIECES = {
    "Upper": ((30, 40), [(0, 0), (300, 0), (300, 80), (130, 110), (100, 300), (0, 300)], (20, 150)),
    "Strap": ((40, 420), [(0, 0), (280, 0), (280, 60), (0, 60)], (30, 25)),
}
"""Where each lies on the whole sheet, its outline, and where its name is. The upper is not its own mirror image."""


def areas(size):
    """Largest first."""
    return [Polygon(outline).area * SCALES[size] ** 2 for _, outline, _ in PIECES.values()]


def write(path):
    canvas = Canvas(drawn := io.BytesIO(), A4)
    canvas.drawString(20 * mm, 250 * mm, "Instructions. Print at 100 %, trim each page to its frame, and tape.")
    canvas.showPage()
    for row in reversed(range(ROWS)):
        for column in range(COLUMNS):
            _draw_tile(canvas, column, row)
    canvas.save()
    # reportlab knows no layers, so they are named afterwards.
    with pikepdf.open(drawn) as pdf:
        layers = {size: pdf.make_indirect({"/Type": pikepdf.Name.OCG, "/Name": f"Size {size}"}) for size in SCALES}
        pdf.Root.OCProperties = {"/OCGs": list(layers.values()), "/D": {"/Order": list(layers.values())}}
        for page in pdf.pages:
            page.Resources.Properties = {f"/{size}": layer for size, layer in layers.items()}
        pdf.save(path)
    return path


def _draw_tile(canvas, column, row):
    canvas.scale(mm, mm)
    canvas.setLineWidth(0.3)
    frame = canvas.beginPath()
    frame.rect(MARGIN, MARGIN, *TILE)
    canvas.clipPath(frame)
    canvas.translate(MARGIN - column * TILE[0], MARGIN - row * TILE[1])
    canvas.setFont("Helvetica", 8)
    for name, ((left, bottom), outline, (x, y)) in PIECES.items():
        canvas.drawString(left + x, bottom + y, name)
        for size, scale in SCALES.items():
            inset = 30 * (1 - scale)
            first, *rest = [(left + inset + scale * x, bottom + inset + scale * y) for x, y in outline]
            line = canvas.beginPath()
            line.moveTo(*first)
            for point in rest:
                line.lineTo(*point)
            line.close()
            canvas.addLiteral(f"/OC /{size} BDC")
            canvas.drawPath(line)
            canvas.addLiteral("EMC")
    canvas.showPage()
