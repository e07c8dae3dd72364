"""The lines of a text element, each with its place and direction."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import shapely

from nest_core.formats.svg.document import SHAPES, Document, Node
from nest_core.formats.svg.shapes import lines_of
from nest_core.formats.svg.xml import SODIPODI, Element, link_of, tag_of, tidy
from nest_core.limits import MAX_COORDINATE
from nest_core.model import Point

_CAPITAL_HEIGHT = 0.7
_LETTER_WIDTH = 0.5
_LINE_HEIGHT = 1.25
"""Shares of the font size in a usual typeface. No font is opened."""
_BEFORE_ANCHOR = {"middle": 0.5, "end": 1.0}
_SPANS = frozenset({"tspan", "textPath", "a", "flowPara", "flowSpan", "flowDiv"})


@dataclass(frozen=True)
class TextLine:
    text: str
    start: Point
    anchor: Point
    """The point that the file gives: the start, the middle or the end of the baseline."""
    size: float
    """The height of a capital, in millimetres."""
    angle: float
    along: Element | None = None
    """The path that it is set on."""


@dataclass
class _Run:
    node: Node
    x: float
    y: float
    text: str = ""


def text_lines(document: Document, node: Node) -> list[TextLine]:
    with document.reading(node.element):
        runs = [_Run(node, *_first_position(node))]
        for span, text, is_start in _spans(document, node):
            run = runs[-1]
            if is_start and span is not node:
                y = _first(span, "y", run.y)
                drop = span.font_size * _LINE_HEIGHT if span.tag == "flowPara" else _first(span, "dy", 0.0)
                is_line = span.element.get(SODIPODI + "role") == "line"
                if is_line and span.element.get("y") is None and run.text.strip():
                    drop = span.font_size * _LINE_HEIGHT
                if not run.text.strip() or span.tag == "textPath" or abs(y + drop - run.y) > span.font_size / 2:
                    runs.append(run := _Run(span, _first(span, "x", run.x), y + drop))
            run.text += text
        return [_placed(document, run, node) for run in runs if run.text.strip()]


def _spans(document: Document, node: Node) -> Iterator[tuple[Node, str, bool]]:
    """Each stretch of characters, with the span that holds it and whether it opens that span."""
    yield node, node.element.text or "", True
    for child in node.element:
        if tag_of(child) in _SPANS and not (span := document.node(child, node)).hidden:
            yield from _spans(document, span)
        yield node, child.tail or "", False


def _first(node: Node, name: str, default: float) -> float:
    positions = node.element.get(name, "").replace(",", " ").split()
    return node.measure(positions[0], name) if positions else default


def _first_position(node: Node) -> Point:
    if node.tag == "flowRoot" and (box := node.element.find("{*}flowRegion/{*}rect")) is not None:
        return node.length("x", element=box), node.length("y", element=box)
    return _first(node, "x", 0.0), _first(node, "y", 0.0) + _first(node, "dy", 0.0)


def _placed(document: Document, run: _Run, text_node: Node) -> TextLine:
    node, text = run.node, tidy(run.text)
    anchor, angle, along = node.matrix.point((run.x, run.y)), node.matrix.direction(0), None
    on_path = next((span for span in node.lineage() if span.tag == "textPath"), None)
    if on_path and (path := document.target(link_of(on_path.element))) is not None and tag_of(path) in SHAPES:
        lines = [line for line in lines_of(document, document.node(path, text_node)) if len(line.points) > 1]
        if lines:
            anchor, angle = _on_line(shapely.LineString(lines[0].points), on_path)
            along, text = path, _once(text)
    size = abs(node.font_size) * node.matrix.scale
    back = _BEFORE_ANCHOR.get(node.style.get("text-anchor", ""), 0.0) * len(text) * size * _LETTER_WIDTH
    start = anchor[0] - back * math.cos(math.radians(angle)), anchor[1] - back * math.sin(math.radians(angle))
    if not all(abs(value) < MAX_COORDINATE for value in (*start, size)):
        raise ValueError(text)
    return TextLine(text, start, anchor, size * _CAPITAL_HEIGHT, angle, along)


def _once(text: str) -> str:
    """A caption that is repeated all along its line, said once."""
    text += " "
    return text[: (text + text).find(text, 1)].strip()


def _on_line(line: shapely.LineString, span: Node) -> tuple[Point, float]:
    offset = span.element.get("startOffset", "").strip() or "0"
    if offset.endswith("%"):
        distance = float(offset[:-1]) / 100 * line.length
    else:
        distance = span.measure(offset, "x") * span.matrix.scale
    step = line.length / 1000
    distance = max(0.0, min(distance, line.length - step))
    here, ahead = line.interpolate(distance), line.interpolate(distance + step)
    return (here.x, here.y), math.degrees(math.atan2(ahead.y - here.y, ahead.x - here.x)) % 360
