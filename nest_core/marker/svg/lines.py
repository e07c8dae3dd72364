"""Drawn lines as arrays: flattening each shape once, telling whether two are the same, and how one was moved."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import shapely
from lxml import etree
from numpy.typing import NDArray

from nest_core.errors import InputError
from nest_core.formats.svg.document import Document, Node
from nest_core.formats.svg.shapes import lines_of
from nest_core.formats.svg.values import matrix_text
from nest_core.formats.svg.xml import SVG, XLINK, Element
from nest_core.geometry.flatten import FLATNESS
from nest_core.i18n import tr
from nest_core.model import Affine, Artwork, Ring

Points = NDArray[np.float64]

Y_DOWN = Affine(d=-1)
ROUNDING = 0.025
"""Millimetres by which an editor may move a point: Inkscape rounds each step of a path, and the errors add up.
It is also one step of an HP-GL cutter."""
REFLATTENING = 2.5 * FLATNESS
"""Millimetres by which two flattenings of one curve may differ."""
# The share by which a transform may stretch or shear, and still count as keeping shapes.
_SKEW = 1e-6


@dataclass(eq=False, slots=True)
class Line:
    points: Points
    closed: bool
    tolerance: float = 0.0

    def moved(self, matrix: Affine) -> "Line":
        return Line(moved(self.points, matrix), self.closed, self.tolerance)

    @property
    def ring(self) -> Ring:
        return tuple((x, y) for x, y in self.points.tolist())

    @property
    def box(self) -> Points:
        return np.concatenate((self.points.min(axis=0), self.points.max(axis=0)))

    @property
    def path(self) -> shapely.Geometry:
        if len(self.points) == 1:
            return shapely.Point(self.points[0])
        return shapely.LineString(np.vstack((self.points, self.points[:1])) if self.closed else self.points)

    @property
    def area(self) -> shapely.Geometry:
        """What it encloses."""
        return shapely.make_valid(shapely.Polygon(self.points)) if self.closed else shapely.Polygon()


def line_of(points: Ring, closed: bool = True) -> Line:
    return Line(np.array(points, dtype=float), closed and len(points) > 2)


def moved(points: Points, m: Affine) -> Points:
    return points.dot(np.array((m.a, m.b, m.c, m.d)).reshape(2, 2)) + np.array((m.e, m.f))


def keeps_shape(m: Affine) -> bool:
    hand = math.copysign(1, m.determinant)
    return abs(m.a - hand * m.d) + abs(m.b + hand * m.c) < _SKEW * m.scale


class Flattener:
    """A marker repeats a few paths many times, so each is flattened once and then only moved."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self._paths: dict[tuple[str, str], list[Line]] = {}

    def __call__(self, node: Node) -> list[Line]:
        if node.tag != "path" or not keeps_shape(node.matrix):
            return self._flattened(node)
        scale = f"{node.matrix.scale:.5g}"
        key = node.element.get("d", ""), scale
        if key not in self._paths:
            self._paths[key] = self._flattened(replace(node, matrix=Affine.scaling(float(scale))))
        matrix = node.matrix if scale == "1" else node.matrix @ Affine.scaling(1 / float(scale))
        return [line.moved(matrix) for line in self._paths[key]]

    def _flattened(self, node: Node) -> list[Line]:
        found = []
        for line in lines_of(self._document, node):
            meets = not line.closed and len(line.points) > 3 and math.dist(line.points[0], line.points[-1]) < FLATNESS
            found.append(
                Line(np.array(line.points[:-1] if meets else line.points), line.closed or meets, line.tolerance)
            )
        return found


def fragment(text: str, path: Path) -> Element:
    """Parse SVG that may have come from a file."""
    parser = etree.XMLParser(resolve_entities=False, no_network=True, huge_tree=True, collect_ids=False)
    try:
        return etree.fromstring(f'<g xmlns="{SVG}" xmlns:xlink="{XLINK[1:-1]}">{text}</g>'.encode(), parser)
    except (etree.XMLSyntaxError, UnicodeError) as error:
        raise InputError(tr("The drawing of a piece in {path} is damaged. Nest it again.", path=path)) from error


def artwork_document(artwork: Sequence[Artwork], path: Path) -> Document:
    """A document whose millimetres are the piece's own coordinates."""
    root = etree.Element(f"{{{SVG}}}svg", nsmap={None: SVG}, width="1mm", height="1mm", viewBox="0 -1 1 1")
    for art in artwork:
        root.append(fragment(art.svg, path))
        root[-1].set("transform", matrix_text(Y_DOWN @ art.matrix))
        etree.SubElement(root, f"{{{SVG}}}defs").append(fragment("".join(art.defs), path))
    return Document(path, root=root)


def coincide(first: Line, second: Line, slack: float) -> bool:
    """Whether each stays within `slack` of the other, wherever they start and whichever way they run."""
    if first.closed != second.closed or np.abs(first.box - second.box).max() > slack:
        return False
    if first.points.shape == second.points.shape and np.abs(first.points - second.points).max() <= slack / 2:
        return True
    return bool(shapely.hausdorff_distance(first.path, second.path) <= slack)


def same(first: Line, second: Line, slack: float = ROUNDING) -> bool:
    """Whether they are one line, before and after an editor saved it."""
    if first.points.shape == second.points.shape:
        if np.abs(first.points - second.points).max() <= slack:
            return first.closed == second.closed
    elif first.tolerance or second.tolerance:
        slack = max(slack, REFLATTENING)
    return coincide(first, second, slack)


def same_set(written: Sequence[Line], drawn: Sequence[Line], slack: float = ROUNDING) -> bool:
    return len(written) == len(drawn) and all_among(drawn, written, slack)


def all_among(lines: Sequence[Line], others: Sequence[Line], slack: float = ROUNDING) -> bool:
    """Whether each of the lines is a different one of the others."""
    if len(lines) <= len(others) and all(same(*pair, slack) for pair in zip(lines, others, strict=False)):
        return True
    boxes = np.array([other.box for other in others]).reshape(-1, 4)
    for line in lines:
        near = np.flatnonzero(np.abs(boxes - line.box).max(axis=1) <= max(slack, REFLATTENING)).tolist()
        found = next((index for index in near if same(line, others[index], slack)), None)
        if found is None:
            return False
        boxes[found] = np.inf
    return True


def _runs_anticlockwise(points: NDArray[np.complex128]) -> bool:
    spokes = points - points[0]
    return bool(np.vdot(spokes[:-1], spokes[1:]).imag > 0)


def rigid_fit(written: Line, drawn: Line) -> tuple[Affine, float] | None:
    """The move that takes one closed line onto the other, and how exact it is; None if the shape has changed.

    An editor may bake a move into a path's own numbers, so it cannot be read from the transforms.
    """
    if not (written.closed and drawn.closed):
        return None
    source, target = (np.ascontiguousarray(line.points).view(complex).ravel() for line in (written, drawn))
    mirrored = _runs_anticlockwise(source) != _runs_anticlockwise(target)
    source = source.conjugate() if mirrored else source
    if len(source) == len(target):
        start, end, slack = source.mean(), target.mean(), ROUNDING
        turn = np.angle(np.vdot(source - start, target - end))
    else:
        start, end = (complex(*line.path.centroid.coords[0]) for line in (written, drawn))
        start, slack = start.conjugate() if mirrored else start, REFLATTENING
        turn = np.angle((target[0] - end) * (source[0] - start).conjugate())
    shift = end - start * np.exp(1j * turn)
    matrix = Affine.rigid(math.degrees(turn), mirrored, float(shift.real), float(shift.imag))
    return (matrix, slack) if same(written.moved(matrix), drawn) else None
