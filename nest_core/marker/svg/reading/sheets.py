"""The material as it is drawn now."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import shapely

from nest_core.i18n import tr
from nest_core.marker.picture.material import is_in_view
from nest_core.marker.svg import tags
from nest_core.marker.svg.lines import ROUNDING, Line, coincide, line_of, rigid_fit, same_set
from nest_core.marker.svg.reading.scan import Item
from nest_core.model import FLAW, Affine, Layout, Placement, Sheet, Stock, StockKind, Zone
from nest_core.model.affine import bounds
from nest_core.model.grade import parse_grade

STOCK = "data-raskroy-stock"
"""What the Material dialog puts on a shape. On a marker it can add a flaw or a zone."""


@dataclass(eq=False)
class DrawnSheet:
    written: Sheet
    frame: Affine
    """From the stock's coordinates to the drawing's."""
    stock: Stock
    length: float
    area: shapely.Geometry
    """In the drawing's coordinates."""
    placements: list[Placement] = field(default_factory=list)


def drawn_sheets(
    layout: Layout, material: Sequence[tuple[int, Item]], defects: Sequence[Item], warnings: list[str]
) -> list[DrawnSheet]:
    edges = sorted((pair for pair in material if pair[1].role == "edge" and pair[1].line.closed), key=lambda p: p[0])
    sheets = [_sheet(layout.sheets[number], edge) for number, edge in edges]
    parts: dict[DrawnSheet, list[Item]] = {sheet: [] for sheet in sheets}
    for item in [*(item for _, item in material if item.role != "edge"), *defects]:
        if item.line.closed and sheets:
            parts[nearest(sheets, item.line.area)].append(item)
    names = {stock.name for stock in layout.job.stock}
    for sheet in sheets:
        written, resized = sheet.written.stock, sheet.stock
        sheet.stock = _with_defects(sheet, parts[sheet])
        if sheet.stock == written:
            continue
        if resized != written:
            message = tr(
                'The material "{stock}" was {before} mm and is now drawn {after} mm. It is taken as drawn.',
                stock=written.name,
                before=size_text(line_of(sheet.written.outline)),
                after=size_text(line_of(Sheet(sheet.stock, (), sheet.length).outline)),
            )
        else:
            message = tr('The flaws or zones of "{stock}" were changed. They are taken as drawn.', stock=written.name)
        warnings.append(message)
        sheet.stock = replace(sheet.stock, name=edited_name(written.name, names))
        names.add(sheet.stock.name)
    return sheets


def nearest(sheets: Sequence[DrawnSheet], shape: shapely.Geometry) -> DrawnSheet:
    if len(sheets) == 1:
        return sheets[0]
    distances = shapely.distance([sheet.area for sheet in sheets], shape)
    touched = [sheet for sheet, distance in zip(sheets, distances, strict=True) if distance == 0]
    if len(touched) > 1:
        return max(touched, key=lambda sheet: sheet.area.intersection(shape).area)
    return touched[0] if touched else sheets[int(distances.argmin())]


def edited_name(name: str, taken: set[str]) -> str:
    candidate, number = tr("{name} (edited)", name=name), 1
    while candidate in taken:
        number += 1
        candidate = tr("{name} (edited {number})", name=name, number=number)
    return candidate


def size_text(line: Line) -> str:
    left, bottom, right, top = line.box
    return f"{right - left:.1f} × {top - bottom:.1f}"


def _sheet(written: Sheet, edge: Item) -> DrawnSheet:
    fit = rigid_fit(line_of(written.outline), edge.line)
    # Mirroring the material with its pieces must not pass for no change: it mirrors every piece.
    if fit and fit[0].determinant > 0:
        return DrawnSheet(written, _squared(fit[0], written, fit[1]), written.stock, written.length, edge.line.area)
    # The edge's own coordinates have Y down, so an edge that is not mirrored has a negative determinant.
    turn = Affine.rigid(round(edge.node.matrix.direction(0), 4) if edge.node.matrix.determinant < 0 else 0)
    left, bottom, right, top = edge.line.moved(turn.inverse()).box.tolist()
    x, y, _, _ = bounds(written.outline)
    frame = turn @ Affine(e=left - x, f=bottom - y)
    outline, length, width = edge.line.moved(frame.inverse()), right - left, top - bottom
    stock = written.stock
    width = stock.width if abs(width - stock.width) <= ROUNDING else width
    is_rectangle = coincide(outline, line_of(tuple(shapely.envelope(outline.path).exterior.coords[:-1])), ROUNDING)
    if stock.kind is StockKind.ROLL and is_rectangle:
        stock = replace(stock, width=width)
    else:
        kind = stock.kind if is_rectangle else StockKind.HIDE
        stock = replace(stock, kind=kind, width=width, outline=outline.ring, count=1)
    return DrawnSheet(written, frame, stock, length, edge.line.area)


def _squared(frame: Affine, written: Sheet, slack: float) -> Affine:
    """Without the hair of a turn that rounding gives."""
    corner = written.outline[0]
    turn = Affine.rigid(90 * round(frame.direction(0) / 90))
    (x, y), (dx, dy) = frame.point(corner), turn.point(corner)
    squared = replace(turn, e=x - dx, f=y - dy)
    return squared if all(math.dist(squared.point(p), frame.point(p)) < slack for p in written.outline) else frame


def _with_defects(sheet: DrawnSheet, items: Sequence[Item]) -> Stock:
    stock, back = sheet.stock, sheet.frame.inverse()
    holes = [item.line.moved(back) for item in items if item.role == "hole" and not is_defect(item)]
    if not same_set([line_of(hole) for hole in stock.holes], holes):
        stock = replace(stock, holes=tuple(hole.ring for hole in holes))
    drawn = [(_grade(item), item.line.moved(back)) for item in items if item.role == "zone" or is_defect(item)]
    shown = [(zone.grade, line_of(zone.outline)) for zone in stock.zones if is_in_view(zone.outline, sheet.written)]
    if all(
        same_set([line for its, line in shown if its == grade], [line for its, line in drawn if its == grade])
        for grade in {grade for grade, _ in shown + drawn}
    ):
        return stock
    unseen = (zone for zone in stock.zones if not is_in_view(zone.outline, sheet.written))
    return replace(stock, zones=(*(Zone(line.ring, grade) for grade, line in drawn), *unseen))


def is_defect(item: Item) -> bool:
    return _inherited(item, STOCK) in ("flaw", "zone")


def _grade(item: Item) -> int:
    """A zone whose grade cannot be read is a flaw, which errs on the safe side."""
    return FLAW if _inherited(item, STOCK) == "flaw" else parse_grade(_inherited(item, tags.GRADE)) or FLAW


def _inherited(item: Item, name: str) -> str:
    return str(next((value for node in item.node.lineage() if (value := node.element.get(name))), "")).strip()
