"""How large a drawing's unit is, and where its pages lie."""

import re
from dataclasses import dataclass
from pathlib import Path

from nest_core.formats.svg import values
from nest_core.formats.svg.values import CSS_DPI, MILLIMETRES
from nest_core.formats.svg.xml import INKSCAPE, SODIPODI, Element
from nest_core.i18n import tr
from nest_core.model import Affine, Ring
from nest_core.model.affine import rectangle
from nest_core.units import MM_PER_UNIT

_MM_PER_UNIT = {**MM_PER_UNIT, "pt": 25.4 / 72, "px": 25.4 / CSS_DPI}
_FIRST_INKSCAPE_AT_96_DPI = (0, 92)
_HEAD = 4000
"""Producers sign a file within this many characters of its start."""


@dataclass(frozen=True)
class Scale:
    matrix: Affine
    """From the root's user units to the drawing's millimetres: Y up, from the page's lower left corner."""
    viewport: tuple[float, float]
    """What 100% means, in user units."""
    dpi: float
    """User units to the inch, in lengths such as "10mm" inside the drawing."""
    pages: tuple[Ring, ...]
    report: str
    assumed: bool


def read_scale(root: Element, text: str, path: Path, units: str | None, given_dpi: float | None = None) -> Scale:
    """`given_dpi` is the size of a pixel, for a page that is measured in them."""
    producer, dpi = _producer(root, text[:_HEAD])
    box = values.view_box(root.get("viewBox") or root.get("viewbox"))
    sides = [_side(root.get(name)) for name in ("width", "height")]
    stated = [side[1] in MILLIMETRES for side in sides if side]
    given_dpi = None if any(stated) else given_dpi
    pixel = 25.4 / (given_dpi or dpi)
    if not box and any(stated) and not producer.startswith("Inkscape"):
        producer, pixel = "", 25.4 / CSS_DPI  # Other producers' conventions hold only for a page with no unit.
    width, height = (side and side[0] * (MILLIMETRES[side[1]] if side[1] else pixel) for side in sides)

    if box:
        unit = width / box[2] if width else height / box[3] if height else pixel
        width, height = width or box[2] * unit, height or box[3] * unit
        to_page, viewport = values.fit(box, width, height, root.get("preserveAspectRatio")), box[2:]
    else:
        width, height = width or 0.0, height or 0.0
        to_page, viewport = Affine.scaling(pixel), (width / pixel, height / pixel)

    assumed = not (units or given_dpi) and not (box and stated and all(stated))
    if units:
        unit = _MM_PER_UNIT[units]
        to_page = Affine.scaling(unit) @ (Affine(e=-box[0], f=-box[1]) if box else Affine())
        width, height = viewport[0] * unit, viewport[1] * unit
        report = tr("{path}: one unit of the drawing is 1 {units}, as --units says.", path=path, units=units)
    elif given_dpi:
        report = tr("{path}: a pixel is 1/{dpi:g} in, as --dpi says.", path=path, dpi=given_dpi)
    elif not assumed:
        report = tr(
            "{path}: the file gives its scale; the page is {width:.1f} x {height:.1f} mm.",
            path=path,
            width=width,
            height=height,
        )
    else:
        report = _assumption(path, producer, pixel)

    matrix = Affine(d=-1, f=height) @ to_page
    # Inkscape measures its pages from the viewport's corner, whatever the viewBox's origin.
    from_corner = matrix @ Affine(e=box[0], f=box[1]) if box else matrix
    pages = [from_corner.points(_page(page)) for page in root.iterfind(f"{SODIPODI}namedview/{INKSCAPE}page")]
    if not pages and width and height:
        pages = [rectangle(0, 0, width, height)]
    return Scale(matrix, viewport, CSS_DPI if box and any(stated) else 25.4 / pixel, tuple(pages), report, assumed)


def _assumption(path: Path, producer: str, pixel: float) -> str:
    size = tr("1 mm") if pixel == 1 else tr("1/{dpi:g} in ({dpi:g} dpi)", dpi=25.4 / pixel)
    if producer:
        return tr(
            "{path} does not state its units. It comes from {producer}, so a unit is taken as {size}. "
            "If the sizes are wrong, give --units or --dpi.",
            path=path,
            producer=producer,
            size=size,
        )
    return tr(
        "{path} does not state its units. A unit is taken as {size}, the SVG standard. "
        "Check the sizes, and give --units or --dpi if they are wrong.",
        path=path,
        size=size,
    )


def _producer(root: Element, head: str) -> tuple[str, float]:
    """The program that saved the file last, if its pixel is known, and its pixels to the inch."""
    if version := re.match(r"(\d{1,4})\.(\d{1,4})", root.get(INKSCAPE + "version", "")):
        is_old = (int(version[1]), int(version[2])) < _FIRST_INKSCAPE_AT_96_DPI
        return f"Inkscape {version[0]}", 90.0 if is_old else CSS_DPI
    if re.search(r"<title>\s*OpenSCAD Model", head):
        return "OpenSCAD", 25.4
    # Illustrator's "Export As" leaves no comment, but names the root after a layer in this way.
    if re.search(r"Generator: Adobe Illustrator|ns\.adobe\.com/AdobeIllustrator", head) or root.get("data-name"):
        return "Adobe Illustrator", 72.0
    return "", CSS_DPI


def _side(text: str | None) -> tuple[float, str] | None:
    """The page's width or height, unless it is left to the viewer."""
    if text is None or text.strip() in ("", "auto"):
        return None
    value, unit = values.split_length(text)
    if unit == "%":
        return None
    if value <= 0:
        raise ValueError(text)
    return (value, unit) if unit in MILLIMETRES else (values.length(text), "")


def _page(page: Element) -> Ring:
    x, y, width, height = (values.length(page.get(name, "0")) for name in ("x", "y", "width", "height"))
    return rectangle(x, y, x + width, y + height)
