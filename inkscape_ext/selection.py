"""What the selection means as a pattern."""

from __future__ import annotations

from typing import Any, Iterator

import inkex

from inkscape_ext.extension import PREFIX, Extension

SHAPES = ("path", "rect", "circle", "ellipse", "polygon", "polyline", "line", "use")
NOT_PATTERN = tuple(PREFIX + name for name in ("marker", "copy", "note", "stock"))


def drawn(element: Any) -> Iterator[Any]:
    """The visible shapes and images in an element that may belong to a pattern."""
    if not isinstance(element.tag, str) or any(element.get(name) is not None for name in NOT_PATTERN):
        return
    if element.get("display") == "none" or "display:none" in element.attrib.get("style", "").replace(" ", ""):
        return
    if element.TAG in (*SHAPES, "image"):
        yield element
    elif element.TAG in ("svg", "g", "a", "switch"):
        for child in element:
            yield from drawn(child)


def chosen(svg: inkex.SvgDocumentElement) -> list[Any]:
    """The selected shapes and images, or all of them when nothing is selected."""
    return [element for top in list(svg.selection.values()) or [svg] for element in drawn(top)]


def pattern_images(svg: inkex.SvgDocumentElement) -> list[Any]:
    """Images are the pattern only where there is nothing else: under shapes, one is what they were drawn from."""
    elements = chosen(svg)
    return elements if all(element.TAG == "image" for element in elements) else []


def forget_selected_material(extension: Extension) -> None:
    """A hide that was just marked is still selected, and that is no choice of pieces."""
    if all(is_within(one, "stock") and not is_within(one, "marker") for one in extension.svg.selection.values()):
        extension.svg.selection.clear()
        extension.options.ids = []


def is_within(element: Any, attribute: str) -> bool:
    return any(one.get(PREFIX + attribute) is not None for one in (element, *element.iterancestors()))
