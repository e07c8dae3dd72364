"""The marker as SVG: by itself, or on a new layer of the user's drawing."""

from pathlib import Path

from lxml import etree

from nest_core.formats.svg.document import Document
from nest_core.formats.svg.xml import INKSCAPE, SODIPODI, Element
from nest_core.marker import summary
from nest_core.marker.svg import tags
from nest_core.marker.svg.lines import fragment
from nest_core.marker.svg.units import unit_attributes
from nest_core.marker.svg.writing import drawing
from nest_core.marker.svg.writing.arrange import Paragraph, arrange
from nest_core.marker.svg.writing.elements import element, number, serialised
from nest_core.marker.svg.writing.layer import marker_layer
from nest_core.model import Layout
from nest_core.options import Options
from nest_core.style import ALARM, INK, WHITE

_WARNING = "#a35a00"


def marker_svg(layout: Layout, path: Path, options: Options) -> bytes:
    arrangement = arrange(layout, _paragraphs(layout, options))
    width = number(max(page[2] for page in arrangement.pages), 3)
    height = number(-min(page[1] for page in arrangement.pages), 3)
    root = element("svg", {"width": f"{width}mm", "height": f"{height}mm", "viewBox": f"0 0 {width} {height}"})
    view = {"pagecolor": WHITE, INKSCAPE + "pageopacity": "1", INKSCAPE + "document-units": "mm"}
    root.set("style", f"background-color:{WHITE}")
    layer = marker_layer(layout, arrangement, path)
    etree.SubElement(root, SODIPODI + "namedview", view | {INKSCAPE + "current-layer": layer.get("id")})
    _add_definitions(root, layout, path, set())
    root.append(layer)
    return serialised(root)


def marker_in_drawing(source: Path, layout: Layout, options: Options) -> bytes:
    document = Document(source, options.units, dpi=options.dpi)
    add_marker(document, layout, options)
    return serialised(document.root)


def add_marker(document: Document, layout: Layout, options: Options) -> str:
    """Gives the marker's id. Inkscape shows nothing but the drawing, so warnings and notes are written into it too."""
    source = document.path
    paragraphs = _paragraphs(layout, options)
    paragraphs += [Paragraph(line, _WARNING) for line in layout.job.warnings]
    said = {paragraph.text for paragraph in paragraphs}
    paragraphs += [Paragraph(line, size=0.9) for line in layout.job.notes if line not in said]
    paragraphs = [drawing.without_folder(paragraph, source) for paragraph in paragraphs]
    arrangement = arrange(layout, paragraphs)
    layer = marker_layer(layout, arrangement, source, document.by_id)
    layer.find(f"*[@{tags.RECORD}]").attrib.update(unit_attributes(document))
    _add_definitions(document.root, layout, source, set(document.by_id))
    drawing.add_beside(document, layer, arrangement.pages)
    return str(layer.get(tags.MARKER))


def _paragraphs(layout: Layout, options: Options) -> list[Paragraph]:
    """The summary, less each sheet's own figures, which stand over that sheet."""
    lines = [] if len(layout.sheets) == 1 else [Paragraph(summary.headline(layout), INK, 1.8, bold=True)]
    lines += [Paragraph(line) for line in summary.facts(layout, options)]
    return lines + [Paragraph(summary.unplaced_line(one), ALARM, bold=True) for one in layout.unplaced]


def _add_definitions(root: Element, layout: Layout, path: Path, taken: set[str]) -> None:
    """Their ids come from their content, so one that the document has already is the same."""
    texts = dict.fromkeys(one for piece in layout.job.pieces for art in piece.artwork for one in art.defs)
    if needed := [one for one in fragment("".join(texts), path) if one.get("id") not in taken]:
        existing = root.find("{*}defs")
        (element("defs", parent=root) if existing is None else existing).extend(needed)
