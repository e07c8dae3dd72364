"""A quote's bar chart. The SVG file and the window draw the same bars."""

from dataclasses import dataclass

from lxml import etree

from nest_core.i18n import tr
from nest_core.marker import summary
from nest_core.planning.quotes.quoting import Quote
from nest_core.planning.quotes.report import material_of, sizes_of
from nest_core.style import INK, LETTER_WIDTH, WHITE
from nest_core.text import xml_safe

BEST, OTHER = "#1f66c9", "#a9b6c6"
_FONT, _STEP, _BAR, _LONGEST, _EDGE = 13, 26, 18, 420, 16
_SVG = "{http://www.w3.org/2000/svg}"


@dataclass(frozen=True)
class Bar:
    label: str
    share: float
    """Of the longest."""
    figure: str
    colour: str


@dataclass(frozen=True)
class Chart:
    title: str
    bars: tuple[Bar, ...]


def chart_of(quote: Quote) -> Chart:
    """Of the cost where every row has a price. Otherwise of the area, as metres of unlike widths do not compare."""
    is_priced, best = all(row.case.price is not None for row in quote.rows), quote.best
    values = [row.cost_each if is_priced else row.area_each for row in quote.rows]
    longest = max(filter(None, values), default=1.0)
    has_sizes = len({tuple(row.case.sizes) for row in quote.rows}) > 1
    bars = []
    for row, value in zip(quote.rows, values, strict=True):
        width = tr("{width} mm", width=summary.millimetres(row.case.width)) if row.case.width else ""
        label = ", ".join(filter(None, (material_of(row), sizes_of(row) * has_sizes, width)))
        if value is None:
            figure = tr("does not fit")
        else:
            figure = summary.money(value) if is_priced else summary.area_text(value, quote.area_unit)
        bars.append(Bar(label, (value or 0) / longest, figure, BEST if any(row is one for one in best) else OTHER))
    return Chart(tr("Cost of one garment") if is_priced else tr("Material for one garment"), tuple(bars))


def chart_svg(chart: Chart) -> bytes:
    left = 2 * _EDGE + _FONT * LETTER_WIDTH * max(len(bar.label) for bar in chart.bars)
    width = left + _LONGEST + 2 * _EDGE + _FONT * LETTER_WIDTH * max(len(bar.figure) for bar in chart.bars)
    height = 2 * _EDGE + _STEP * (len(chart.bars) + 1)
    root = etree.Element(_SVG + "svg", nsmap={None: _SVG[1:-1]}, fill=INK, viewBox=f"0 0 {width:.0f} {height}")
    root.attrib.update(
        {"width": f"{width:.0f}", "height": str(height), "font-family": "sans-serif", "font-size": str(_FONT)}
    )

    def add(tag: str, text: str = "", **attributes: float | str) -> None:
        written = {
            name.replace("_", "-"): f"{one:g}" if isinstance(one, float) else str(one)
            for name, one in attributes.items()
        }
        etree.SubElement(root, _SVG + tag, written).text = xml_safe(text)

    add("rect", width="100%", height="100%", fill=WHITE)
    add("text", chart.title, x=_EDGE, y=_EDGE + _FONT, font_weight="bold")
    for number, bar in enumerate(chart.bars, 1):
        top, length = _EDGE + _STEP * number, bar.share * _LONGEST
        add("text", bar.label, x=left - _EDGE / 2, y=top + _FONT, text_anchor="end")
        add("rect", x=left, y=top, width=length, height=_BAR, fill=bar.colour)
        add("text", bar.figure, x=left + length + _EDGE / 2, y=top + _FONT)
    return etree.tostring(root, encoding="utf-8", xml_declaration=True, pretty_print=True)
