"""The stages side by side in one SVG, like the paper's figures 1 to 4."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

from lxml import etree

from nest_core.i18n import tr
from nest_core.model import Affine, Job, Layout, Point, Ring, Rotation, Stock, StockKind
from nest_core.model.affine import bounds, rectangle
from nest_core.nesting.quadratic.concavity import is_concave
from nest_core.nesting.quadratic.method import first_layout, stages
from nest_core.nesting.quadratic.rectangles import centre_of
from nest_core.nesting.quadratic.turning import Where
from nest_core.rules.materials import by_material

SVG = "http://www.w3.org/2000/svg"
PAGE_WIDTH = 1560
PAGE_RATIO = 1.6
"""Panels are put in rows so that the page comes near this width over height."""
SHEET_STEP = 1.04
"""From one sheet down to the next, in sheet heights."""
SPACING, CAPTION, LETTER = 20, 52, 13
CONVEX, CONCAVE, TURNED, RECTANGLE = "#a9cbe8", "#f3c584", "#e58a6b", "#d5d9de"


@dataclass(frozen=True)
class _Panel:
    title: str
    remark: str
    layout: Layout
    show_rectangles: bool = False
    show_pieces: bool = True
    show_material: bool = True
    labels: Mapping[Where, str] = field(default_factory=dict)
    turned: frozenset[Where] = frozenset()

    @property
    def extent(self) -> tuple[float, float]:
        """Its sheets lie one below another."""
        boxes = [bounds(sheet.outline) for sheet in self.layout.sheets]
        length = max((right - left for left, _, right, _ in boxes), default=1.0)
        return length, sum((top - bottom) * SHEET_STEP for _, bottom, _, top in boxes) or 1.0


def draw_stages(job: Job) -> bytes:
    """Run the paper's method and draw what each stage leaves, for each material in turn."""
    page = etree.Element(f"{{{SVG}}}svg", {"font-family": "sans-serif", "font-size": str(LETTER)}, nsmap={None: SVG})
    _add(page, "rect", width="100%", height="100%", fill="white")
    top = float(SPACING)
    for part in by_material(job):
        if material := part.pieces[0].material:
            _text(page, (SPACING, top + LETTER), material, font_weight="bold", font_size=LETTER + 3)
            top += 2 * LETTER
        top = _draw_panels(page, _panels(part), top)
    page.attrib.update(
        {"width": str(PAGE_WIDTH), "height": str(round(top)), "viewBox": f"0 0 {PAGE_WIDTH} {round(top)}"}
    )
    return bytes(etree.tostring(page, encoding="utf-8", xml_declaration=True))


def _panels(job: Job) -> list[_Panel]:
    done = stages(job)
    turning = done.turning

    def packed(title: str, layout: Layout) -> _Panel:
        remark = _figures(layout) + (", " + tr("kept") if layout is done.substituted else "")
        return _Panel(title, remark, layout, show_rectangles=True, show_pieces=False)

    poses = {where: f"{-pose if where in turning.turned else pose:+d}" for where, pose in turning.found.items()}
    turns = tr("{count} turned (red)", count=len(turning.turned))
    return [
        _pattern_panel(job),
        packed(tr("1a. Rectangles in columns"), done.columns),
        packed(tr("1b. Least perimeter"), done.least_perimeter),
        _Panel(tr("2. Pieces in their rectangles"), _figures(done.substituted), done.substituted, show_rectangles=True),
        _Panel(
            tr("3. Poses alternate"),
            f"{_figures(turning.layout)}, {turns}",
            turning.layout,
            labels=poses,
            turned=turning.turned,
        ),
        _Panel(tr("4. Compacted"), _figures(done.compacted), done.compacted, turned=turning.turned),
    ]


def _pattern_panel(job: Job) -> _Panel:
    """One copy of each piece as drawn, well apart."""
    pieces = tuple(replace(piece, quantity=1, mirrored=0, rotation=Rotation.NONE, grain=0.0) for piece in job.pieces)
    gap = max(math.sqrt(piece.area) for piece in pieces) / 5
    heights = [top - bottom for _, bottom, _, top in (bounds(piece.outline) for piece in pieces)]
    width = max(job.stock[0].width if job.stock else 0.0, *heights)
    layout = first_layout(Job(pieces, (Stock.roll(width),), gap=gap, margin=0.0))
    counts = {piece.key: piece.quantity for piece in job.pieces}
    labels = {(0, index): f"×{counts[one.piece.key]}" for index, one in enumerate(layout.sheets[0].placements)}
    return _Panel(tr("The pattern"), tr("Concave pieces are orange"), layout, show_material=False, labels=labels)


def _figures(layout: Layout) -> str:
    figures = [f"{layout.utilisation * 100:.1f} %"]
    if layout.sheets and layout.sheets[0].stock.kind is StockKind.ROLL:
        figures.append(tr("{length:.1f} mm", length=layout.sheets[0].length))
    elif layout.sheets:
        figures.append(tr("sheets: {n}", n=len(layout.sheets)))
    if layout.unplaced:
        figures.append(tr("unplaced: {count}", count=sum(one.count for one in layout.unplaced)))
    return ", ".join(figures)


def _draw_panels(page: etree._Element, panels: list[_Panel], top: float) -> float:
    """All at one scale. Returns where the page goes on."""
    length, height = (max(panel.extent[axis] for panel in panels) for axis in (0, 1))
    across = min((6, 3, 2), key=lambda count: abs(math.log(count * length / (6 / count * height) / PAGE_RATIO)))
    step = (PAGE_WIDTH - SPACING) / across
    scale = min((step - SPACING) / length, PAGE_WIDTH / PAGE_RATIO / max(one.width for one in _stock_of(panels)))
    row = CAPTION + height * scale + SPACING
    for number, panel in enumerate(panels):
        _draw_panel(_add(page, "g"), panel, SPACING + number % across * step, top + number // across * row, scale)
    return top + len(panels) // across * row


def _stock_of(panels: list[_Panel]) -> Iterable[Stock]:
    return (sheet.stock for panel in panels for sheet in panel.layout.sheets)


def _draw_panel(group: etree._Element, panel: _Panel, x: float, y: float, scale: float) -> None:
    _text(group, (x, y + LETTER), panel.title, font_weight="bold")
    _text(group, (x, y + 2.5 * LETTER), panel.remark)
    y += CAPTION
    colours = {piece.key: CONCAVE if is_concave(piece) else CONVEX for piece in panel.layout.job.pieces}
    for number, sheet in enumerate(panel.layout.sheets):
        left, bottom, _, top = bounds(sheet.outline)
        to_page = Affine(scale, 0, 0, -scale, x - left * scale, y + top * scale)
        if panel.show_material:
            _shape(group, [sheet.outline], to_page, "#fafafa")
        for index, placed in enumerate(sheet.placements):
            if panel.show_rectangles:
                _shape(group, [rectangle(*bounds(placed.outline))], to_page, "none" if panel.show_pieces else RECTANGLE)
            if panel.show_pieces:
                colour = TURNED if (number, index) in panel.turned else colours[placed.piece.key]
                _shape(group, [placed.outline, *placed.holes], to_page, colour)
            if label := panel.labels.get((number, index)):
                size = min(LETTER, scale * math.sqrt(placed.piece.area) / 2)
                middle, baseline = to_page.point(centre_of(placed.outline))
                _text(group, (middle, baseline + size / 3), label, text_anchor="middle", font_size=f"{size:.1f}")
        y += (top - bottom) * SHEET_STEP * scale


def _shape(group: etree._Element, rings: list[Ring], to_page: Affine, fill: str) -> None:
    data = "".join("M" + " ".join(f"{x:.2f},{y:.2f}" for x, y in to_page.points(ring)) + "Z" for ring in rings)
    _add(group, "path", d=data, fill=fill, fill_rule="evenodd", stroke="#333", stroke_width=0.6)


def _text(group: etree._Element, at: Point, text: str, **attributes: object) -> None:
    _add(group, "text", x=f"{at[0]:.1f}", y=f"{at[1]:.1f}", **attributes).text = "".join(filter(str.isprintable, text))


def _add(parent: etree._Element, tag: str, **attributes: object) -> etree._Element:
    named = {name.replace("_", "-"): str(value) for name, value in attributes.items()}
    return etree.SubElement(parent, f"{{{SVG}}}{tag}", named)
