"""Adding a layer and pages to the user's own document, and changing nothing else in it."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from lxml import etree

from nest_core.errors import InputError
from nest_core.formats.svg.document import SHAPES, Document
from nest_core.formats.svg.values import matrix_text
from nest_core.formats.svg.xml import INKSCAPE, SODIPODI, Element
from nest_core.marker.svg import tags
from nest_core.marker.svg.lines import Y_DOWN, Flattener
from nest_core.marker.svg.writing.arrange import Box, Paragraph
from nest_core.marker.svg.writing.elements import NAMESPACES, number
from nest_core.model import Affine, Point
from nest_core.model.affine import bounds

# Millimetres between what the drawing holds and the marker.
_CLEARANCE = 20.0
# What a root may hand down, which must not restyle the marker.
_FRESH_STYLE = "fill-opacity:1;stroke:none;stroke-opacity:1;stroke-dasharray:none"


def add_beside(document: Document, layer: Element, pages: Sequence[Box]) -> None:
    """Put the layer to the right of all pages and of all that is drawn, hidden or not, level with the first page."""
    scale = document.scale
    top = bounds(scale.pages[0])[3] if scale.pages else 0.0
    to_drawing = Affine(e=max((x for x, _ in _occupied(document)), default=0.0) + _CLEARANCE, f=top)
    add_layer(document, layer, to_drawing)

    view = document.root.find(SODIPODI + "namedview")
    if view is None:
        view = etree.SubElement(document.root, SODIPODI + "namedview", nsmap=NAMESPACES)
        document.root.insert(0, view)
    boxes = [bounds(to_drawing.points((page[:2], page[2:]))) for page in pages]
    if view.find(INKSCAPE + "page") is None:
        # The document's own page is implied only while it is the only one.
        boxes = [*map(bounds, scale.pages), *boxes]
    to_root = scale.matrix.inverse()
    # Inkscape measures pages from the corner of the first, wherever the viewBox starts.
    x0, y0 = to_root.point((0.0, top)) if scale.pages else (0.0, 0.0)
    for position, box in enumerate(boxes):
        left, upper, right, lower = bounds(to_root.points((box[:2], box[2:])))
        place = {"x": left - x0, "y": upper - y0, "width": right - left, "height": lower - upper}
        page = etree.SubElement(view, INKSCAPE + "page", {name: number(value) for name, value in place.items()})
        if position >= len(boxes) - len(pages):
            page.set(tags.PAGE, layer.get(tags.MARKER))


def remove_marker(root: Element, marker: str) -> None:
    """With its pages, and its copies wherever they were moved to."""
    own = (
        f"@{tags.MARKER}=$id or @{tags.PAGE}=$id or starts-with(@{tags.COPY}, $dot) or starts-with(@{tags.SHEET}, $dot)"
    )
    for element in root.xpath(f"//*[{own}]", id=marker, dot=f"{marker}."):
        element.getparent().remove(element)


def add_layer(document: Document, layer: Element, to_drawing: Affine) -> None:
    """`to_drawing` takes the layer's millimetres, before they are written with Y down, to the drawing's."""
    root = next(document.walk(lambda _: True))
    layer.set("transform", matrix_text(root.matrix.inverse() @ to_drawing @ Y_DOWN))
    if root.style:
        layer.set("style", _FRESH_STYLE)
    document.root.append(layer)


def without_folder(paragraph: Paragraph, source: Path) -> Paragraph:
    """The drawing that a message is written into is best called by its name alone."""
    return replace(paragraph, text=paragraph.text.replace(str(source), source.name))


def _occupied(document: Document) -> list[Point]:
    points = [point for page in document.scale.pages for point in page]
    flatten = Flattener(document)
    # What was not selected has never been read, and a fault in it is not the marker's concern.
    with suppress(InputError):
        for node in document.walk(lambda node: bool(node.matrix.determinant)):
            if node.tag in SHAPES or node.tag == "image":
                with suppress(InputError):
                    points += [tuple(line.points.max(axis=0)) for line in flatten(node)]
    return points
