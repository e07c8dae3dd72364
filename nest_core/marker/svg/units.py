"""Keeping a marker's size in a drawing whose unit came from --units, or from the program that made it.

Neither is known when the marker is read back: an editor signs the file as its own. So the marker stores how the unit
that it was laid out in compares with what the SVG standard makes of the same page.
"""

import math
from dataclasses import replace

from lxml import etree

from nest_core.formats.svg.document import Document, Node
from nest_core.formats.svg.values import finite
from nest_core.marker.svg import tags
from nest_core.model import Affine

_PAGE = ("width", "height", "viewBox", "preserveAspectRatio")
_ALIKE = 1e-6


def unit_attributes(document: Document) -> dict[str, str]:
    """For the record of a marker that goes into this document."""
    ratio = _ratio(document)
    return {} if math.isclose(ratio, 1, rel_tol=_ALIKE) else {tags.UNIT: f"{ratio:.12g}"}


def restore_unit(document: Document, record: Node) -> None:
    """Give the document the unit that the marker was laid out in. A page that was rescaled since stays rescaled."""
    if math.isclose(record.matrix.scale, 1, rel_tol=_ALIKE):
        return
    with document.reading(record.element):
        if (stored := finite(record.element.get(tags.UNIT, "1"))) <= 0:
            raise ValueError(stored)
    factor = Affine.scaling(stored / _ratio(document))
    document.scale = replace(document.scale, matrix=factor @ document.scale.matrix)


def _ratio(document: Document) -> float:
    root = document.root
    bare = etree.Element(root.tag, {name: root.get(name) for name in _PAGE if root.get(name)})
    return document.scale.matrix.scale / Document(document.path, root=bare).scale.matrix.scale
