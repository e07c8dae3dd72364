"""Shapes and captions as SVG elements. They come with Y up, and are written with Y down."""

from lxml import etree

from nest_core.formats.svg.values import matrix_text
from nest_core.formats.svg.xml import INKSCAPE, SODIPODI, SVG, XLINK, Element
from nest_core.marker.svg import tags
from nest_core.marker.svg.lines import Y_DOWN
from nest_core.model import Affine, Point
from nest_core.style import CAP_HEIGHT, Caption, Shape, Style
from nest_core.text import xml_safe

NAMESPACES = {None: SVG, "inkscape": INKSCAPE[1:-1], "sodipodi": SODIPODI[1:-1], "xlink": XLINK[1:-1]}
LOCKED = {SODIPODI + "insensitive": "true"}
LABEL = INKSCAPE + "label"
LAYER = {INKSCAPE + "groupmode": "layer"}
NOTE = {tags.NOTE: ""}

# Spelt out, since the style sheet of a drawing that the marker joins would otherwise have its say.
_PLAIN_TEXT = {
    "font-family": "sans-serif",
    "font-style": "normal",
    "font-weight": "normal",
    "letter-spacing": "normal",
    "text-anchor": "start",
    "stroke": "none",
}


def element(tag: str, attributes: dict[str, str] | None = None, parent: Element | None = None) -> Element:
    clean = {name: xml_safe(value) for name, value in (attributes or {}).items()}
    if parent is None:
        return etree.Element(f"{{{SVG}}}{tag}", clean, nsmap=NAMESPACES)
    return etree.SubElement(parent, f"{{{SVG}}}{tag}", clean)


def number(value: float, digits: int = 6) -> str:
    return f"{round(value, digits) + 0.0:.{digits}f}".rstrip("0").rstrip(".")


def transform(matrix: Affine) -> str:
    """The attribute for a matrix between two spaces that have Y up."""
    flipped = Y_DOWN @ matrix @ Y_DOWN
    return matrix_text(Affine(*(round(value, 12) for value in vars(flipped).values())))


def css(style: Style, pen: float) -> str:
    rules = [f"fill:{style.fill}", f"fill-opacity:{style.opacity:.3g}"] if style.fill else ["fill:none"]
    if style.stroke:
        rules += [f"stroke:{style.stroke}", f"stroke-width:{style.width * pen:.3g}", "stroke-linejoin:round"]
    if style.dashes:
        rules.append("stroke-dasharray:" + ",".join(f"{dash * pen:.3g}" for dash in style.dashes))
    return ";".join(rules)


def path(parent: Element, shape: Shape, pen: float, attributes: dict[str, str]) -> Element:
    data = " ".join(
        "M" + " ".join(f"{number(x)},{number(-y)}" for x, y in line) + " Z" * shape.closed for line in shape.lines
    )
    return element("path", {"d": data, "style": css(shape.style, pen), **attributes}, parent)


def text(parent: Element, words: str, at: Point, size: float, style: str, angle: float = 0.0) -> Element:
    """`at` is on the baseline."""
    x, y = number(at[0], 3), number(-at[1], 3)
    own = (declaration.split(":") for declaration in style.split(";"))
    declared = {**_PLAIN_TEXT, "font-size": f"{number(size, 3)}px", **dict(own)}
    attributes = {"x": x, "y": y, "style": ";".join(map(":".join, declared.items()))}
    if turn := round(-angle % 360, 3) % 360:
        attributes["transform"] = f"rotate({turn:g} {x} {y})"
    written = element("text", attributes, parent)
    written.text = xml_safe(words)
    return written


def note(parent: Element, item: Shape | Caption, pen: float) -> Element:
    """Something that only informs, and is never read back."""
    if isinstance(item, Shape):
        return path(parent, item, pen, NOTE)
    baseline = Affine.rigid(item.angle, False, *item.at).point((0, -CAP_HEIGHT * item.size / 2))
    written = text(parent, item.text, baseline, item.size, f"text-anchor:middle;fill:{item.colour}", item.angle)
    written.set(tags.NOTE, "")
    return written


def serialised(root: Element) -> bytes:
    return bytes(etree.tostring(root.getroottree(), xml_declaration=True, encoding="UTF-8")) + b"\n"
