"""The marker at 1:1: a page for each sheet, or tiles of office paper to tape together."""

import math
from dataclasses import dataclass
from io import BytesIO

import shapely
from reportlab.lib.units import mm
from reportlab.lib.utils import simpleSplit
from reportlab.pdfgen.canvas import Canvas

from nest_core.errors import InputError
from nest_core.i18n import tr
from nest_core.marker import summary
from nest_core.marker.picture.material import extent
from nest_core.model import Layout, Placement, Sheet
from nest_core.model.affine import bounds, rectangle
from nest_core.options import Options
from nest_core.printing.flow import PAGES, clip
from nest_core.printing.fonts import font
from nest_core.printing.paint import Painter, View
from nest_core.style import FAINT_INK, INK, PRINT_SQUARE, Caption, Shape, Style

# All in millimetres.
SQUARE = PRINT_SQUARE
_BORDER = 20.0
_LEAST_PAGE_WIDTH = 297.0
# Office printers leave up to about 6 mm blank. The foot of a tile also holds its name and scale bar.
_TILE_MARGIN = 10.0
_TILE_FOOT = 17.0
# Lines run this far past a tile's frame, to show whether neighbours meet.
_BLEED = 3.0
_ACROBAT_PAGE_LIMIT = 5080.0

_MOST_TILES = 3000
_FRAME = Style(FAINT_INK, 0.5)


@dataclass(frozen=True)
class _Tile:
    name: str
    box: tuple[float, float, float, float]
    placements: tuple[Placement, ...]


def whole(title: str, layout: Layout) -> bytes:
    buffer = BytesIO()
    canvas, painter = _canvas(buffer, title), Painter(layout, full_size=True)
    for index, sheet in enumerate(layout.sheets):
        left, bottom, _, _ = extent(sheet)
        width, height = _page_of(sheet)
        _begin_page(canvas, width, height)
        _heading(canvas, painter, title, index, width, height - _BORDER - SQUARE, tr("Plot at 100 %, not to fit."))
        canvas.translate(_BORDER - left, _BORDER - bottom)
        painter.material(canvas, sheet, View())
        painter.pieces(canvas, sheet.placements, View())
        canvas.showPage()
    canvas.save()
    return buffer.getvalue()


def oversize(layout: Layout) -> list[str]:
    if all(max(_page_of(sheet)) <= _ACROBAT_PAGE_LIMIT for sheet in layout.sheets):
        return []
    return [tr("The page is over 5080 mm long, and Adobe Reader will crop it. Use another viewer, or --pdf tiled.")]


def _page_of(sheet: Sheet) -> tuple[float, float]:
    left, bottom, right, top = extent(sheet)
    return max(right - left + 2 * _BORDER, _LEAST_PAGE_WIDTH), top - bottom + SQUARE + 2.5 * _BORDER


def tiled(title: str, layout: Layout, options: Options) -> bytes:
    width, height = (side / mm for side in PAGES[options.page])
    step = math.floor(width - 2 * _TILE_MARGIN), math.floor(height - _TILE_MARGIN - _TILE_FOOT)
    buffer = BytesIO()
    canvas, painter, overview = (
        _canvas(buffer, title),
        Painter(layout, full_size=True),
        Painter(layout, full_size=False),
    )
    for index, sheet in enumerate(layout.sheets):
        tiles = _tiles(sheet, *step)
        advice = tr(
            "Print at 100 %, not to fit. Trim the tiles to their frames and tape them as on this map. "
            "Tiles: {count}; those with no piece are left out.",
            count=len(tiles),
        )
        _begin_page(canvas, width, height)
        below_heading = height - _BORDER - SQUARE
        _heading(canvas, painter, title, index, width, below_heading, advice)
        _map(canvas, overview, sheet, tiles, width - 2 * _BORDER, below_heading - 1.5 * _BORDER)
        canvas.showPage()
        for tile in tiles:
            _begin_page(canvas, width, height)
            _tile(canvas, painter, index, tile, title)
            canvas.showPage()
    canvas.save()
    return buffer.getvalue()


def _tiles(sheet: Sheet, width: float, height: float) -> list[_Tile]:
    """Rows are lettered from the top and columns numbered from the left."""
    if not sheet.placements:
        return []
    shapes = [shapely.Polygon(placed.outline) for placed in sheet.placements]
    left, bottom, right, top = shapely.total_bounds(shapes)
    columns, rows = math.ceil((right - left) / width), math.ceil((top - bottom) / height)
    if columns * rows > _MOST_TILES:
        raise InputError(tr("This marker would take {count} tiles. Use --pdf full-size.", count=columns * rows))
    # Centred, so that no cut line falls on the outer frames.
    left, top = (left + right - columns * width) / 2, (bottom + top + rows * height) / 2
    tree, tiles = shapely.STRtree(shapes), []
    for row in range(rows):
        for column in range(columns):
            box = left + column * width, top - (row + 1) * height, left + (column + 1) * width, top - row * height
            if inside := sorted(tree.query(shapely.box(*box), predicate="intersects")):
                tiles.append(_Tile(f"{_letters(row)}{column + 1}", box, tuple(sheet.placements[k] for k in inside)))
    return tiles


def _letters(row: int) -> str:
    return (_letters(row // 26 - 1) if row >= 26 else "") + chr(ord("A") + row % 26)


def _map(canvas: Canvas, painter: Painter, sheet: Sheet, tiles: list[_Tile], width: float, height: float) -> None:
    left, bottom, right, top = bounds([*sheet.outline, *(point for tile in tiles for point in rectangle(*tile.box))])
    view = View(min(width / (right - left), height / (top - bottom)))
    canvas.translate(_BORDER, _BORDER + height)
    canvas.scale(view.scale, view.scale)
    canvas.translate(-left, -top)
    painter.material(canvas, sheet, view)
    painter.pieces(canvas, sheet.placements, view)
    for tile in tiles:
        x0, _, x1, y1 = tile.box
        size = min((x1 - x0) / 4, 4 / view.scale)
        name = Caption(tile.name, (x0 + 1.1 * size, y1 - 0.8 * size), size, colour="#1747a6")
        painter.draw(canvas, [Shape((rectangle(*tile.box),), True, Style("#1747a6", 1.2)), name], view)


def _tile(canvas: Canvas, painter: Painter, index: int, tile: _Tile, title: str) -> None:
    left, bottom, right, top = tile.box
    number = f"{index + 1} / " if len(painter.layout.sheets) > 1 else ""
    canvas.setFillColor(INK)
    canvas.setFont(font(bold=True), 5)
    canvas.drawString(_TILE_MARGIN, 8, number + tile.name)
    canvas.setFont(font(), 3)
    canvas.drawString(_TILE_MARGIN + 28, 8, title[:24])
    end = _TILE_MARGIN + right - left
    canvas.drawRightString(end - SQUARE - 2, 8, tr("{length:g} mm", length=SQUARE))
    bar = ((end - SQUARE, 11.0), (end - SQUARE, 8.0), (end, 8.0), (end, 11.0))
    painter.draw(canvas, [Shape((bar,), False, Style(INK))], View())

    canvas.translate(_TILE_MARGIN - left, _TILE_FOOT - bottom)
    clip(canvas, left - _BLEED, bottom - _BLEED, right + _BLEED, top + _BLEED)
    middle_x, middle_y = (left + right) / 2, (bottom + top) / 2
    joins = ((left, middle_y), (right, middle_y), (middle_x, bottom), (middle_x, top))
    diamonds = tuple(((x - 5, y), (x, y - 5), (x + 5, y), (x, y + 5)) for x, y in joins)
    painter.draw(canvas, [Shape((rectangle(*tile.box), *diamonds), True, _FRAME)], View())
    painter.material(canvas, painter.layout.sheets[index], View())
    painter.pieces(canvas, tile.placements, View())


def _heading(canvas: Canvas, painter: Painter, title: str, index: int, width: float, y: float, advice: str) -> None:
    """The scale square with its foot at `y`, and beside it what the sheet is."""
    layout = painter.layout
    square = Shape((rectangle(_BORDER, y, _BORDER + SQUARE, y + SQUARE),), True, Style(INK))
    size = Caption(tr("{length:g} × {length:g} mm", length=SQUARE), (_BORDER + SQUARE / 2, y + SQUARE / 2 + 4), 8)
    hint = Caption(tr("Measure this square before you cut."), (_BORDER + SQUARE / 2, y + SQUARE / 2 - 6), 4)
    painter.draw(canvas, [square, size, hint], View())
    paragraphs = [summary.sheet_title(layout, index), summary.sheet_subtitle(layout.sheets[index]), advice]
    if layout.unplaced:
        paragraphs.append(tr("Pieces not placed: {count}", count=sum(one.count for one in layout.unplaced)))
    x, y = _BORDER + SQUARE + 6, y + SQUARE
    canvas.setFillColor(INK)
    for words, bold, letter in [(title[:60], True, 6.0), *((words, False, 3.8) for words in paragraphs)]:
        canvas.setFont(font(bold), letter)
        for line in simpleSplit(words, font(bold), letter, width - x - _TILE_MARGIN):
            y -= 1.25 * letter
            canvas.drawString(x, y, line)
        y -= 2


def _canvas(buffer: BytesIO, title: str) -> Canvas:
    canvas = Canvas(buffer, initialFontName=font(), invariant=True)
    canvas.setTitle(title)
    canvas.setAuthor("")
    canvas.setSubject("")
    canvas.setCreator("Raskroy")
    canvas.setViewerPreference("PrintScaling", "None")
    return canvas


def _begin_page(canvas: Canvas, width: float, height: float) -> None:
    canvas.setPageSize((width * mm, height * mm))
    canvas.scale(mm, mm)
