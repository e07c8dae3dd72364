"""A cut file as a picture at true size: each tool in a colour, travel dashed, and cuts numbered in their order."""

from collections.abc import Iterable

from lxml import etree

from nest_core.cutting.dialects.plot import Plot, Trace
from nest_core.cutting.dialects.text import decimal
from nest_core.i18n import tr
from nest_core.model import Affine
from nest_core.model.affine import bounds

_SVG = "http://www.w3.org/2000/svg"
_COLOURS = ("#111111", "#1565c0", "#2e7d32", "#ef6c00", "#6a1b9a", "#00838f")
_TRAVEL, _START = "#e57373", "#c62828"
LINES_ACROSS = 1400
"""The picture's longer side, in line widths."""
NUMBERED_FROM = 40
"""Only a stroke of this many line widths gets a number, or labels would drown in them."""


def preview_svg(plot: Plot, to_material: Affine) -> bytes:
    def place(point: complex) -> tuple[float, float]:
        x, y = to_material.point((point.real, point.imag))
        return x, -y

    def path(lines: Iterable[list[complex]]) -> str:
        return "".join("M" + " ".join(",".join(map(decimal, place(p))) for p in line) for line in lines)

    left, top, right, bottom = bounds(map(place, [0j, *(point for trace in plot.traces for point in trace.points)]))
    pen = max(right - left, bottom - top, 10) / LINES_ACROSS
    box = left - 20 * pen, top - 50 * pen, max(right - left + 40 * pen, 700 * pen), bottom - top + 70 * pen
    root = etree.Element(f"{{{_SVG}}}svg", nsmap={None: _SVG}, viewBox=" ".join(map(decimal, box)))
    root.attrib.update({"width": f"{box[2]:.3f}mm", "height": f"{box[3]:.3f}mm", "font-family": "sans-serif"})
    _add(root, "rect", x=box[0], y=box[1], width=box[2], height=box[3], fill="white")

    ends = [0j, *(trace.points[-1] for trace in plot.traces)]
    jumps = ([end, trace.points[0]] for end, trace in zip(ends, plot.traces, strict=False))
    _add(root, "path", d=path(jumps), fill="none", stroke=_TRAVEL, stroke_width=pen, stroke_dasharray=4 * pen)
    _add(root, "text", tr("travel"), x=left, y=top - 25 * pen, font_size=16 * pen, fill=_TRAVEL)
    for column, (tool, traces) in enumerate(_by_tool(plot.traces), 1):
        colour = _COLOURS[(column - 1) % len(_COLOURS)]
        lines = path(trace.points for trace in traces if len(trace.points) > 1)
        _add(root, "path", d=lines, fill="none", stroke=colour, stroke_width=pen, stroke_linejoin="round")
        for x, y in (place(trace.points[0]) for trace in traces if len(trace.points) == 1):
            _add(root, "circle", cx=x, cy=y, r=3 * pen, fill=colour)
        name = tr("tool {tool}", tool=tool)
        _add(root, "text", name, x=left + column * 140 * pen, y=top - 25 * pen, font_size=16 * pen, fill=colour)

    long = [one for one in plot.traces if max(abs(p - one.points[0]) for p in one.points) > NUMBERED_FROM * pen]
    for number, (x, y) in enumerate((place(trace.points[0]) for trace in long), 1):
        _add(root, "circle", cx=x, cy=y, r=2 * pen, fill=_START)
        _add(root, "text", str(number), x=x + 3 * pen, y=y - 3 * pen, font_size=11 * pen, fill=_START)
    for caption in plot.captions:
        x, y = place(caption.at)
        _add(root, "text", caption.text, x=x, y=y, font_size=4 * pen, fill="#757575")
    x, y = place(0j)
    _add(root, "circle", cx=x, cy=y, r=8 * pen, fill="none", stroke=_START, stroke_width=2 * pen)
    return bytes(etree.tostring(root, xml_declaration=True, encoding="utf-8"))


def _by_tool(traces: list[Trace]) -> list[tuple[object, list[Trace]]]:
    """The busiest tool first, so that it is black."""
    groups = [(tool, [one for one in traces if one.tool == tool]) for tool in dict.fromkeys(t.tool for t in traces)]
    return sorted(groups, key=lambda group: -sum(trace.length for trace in group[1]))


def _add(parent: etree._Element, tag: str, text: str | None = None, **attributes: float | str) -> None:
    values = {key.replace("_", "-"): v if isinstance(v, str) else decimal(v) for key, v in attributes.items()}
    etree.SubElement(parent, f"{{{_SVG}}}{tag}", values).text = text
