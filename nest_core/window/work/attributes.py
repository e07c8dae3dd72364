"""Settings and roles go onto the drawing's own elements, so that they follow a piece and every command reads them."""

from collections import defaultdict
from dataclasses import replace

import shapely

from nest_core.finder.lines.figures import SLACK, Figure, join_strokes
from nest_core.finder.roles.stated import RoleTable
from nest_core.formats.svg.artwork import Part
from nest_core.formats.svg.collect import collect
from nest_core.formats.svg.context import PREFIX
from nest_core.formats.svg.document import Document
from nest_core.formats.svg.xml import Element
from nest_core.geometry.flatten import flatness_for
from nest_core.options import Options
from nest_core.verify.laid import solid
from nest_core.window.work.reading import Reading
from nest_core.window.work.setup import Setup


class Attributes:
    """Each method changes the document, and gives the setup less what it has put there."""

    def __init__(self, document: Document, options: Options) -> None:
        strokes = collect(document, frozenset(options.select), flatness_for(options.scale)).strokes
        self._figures = join_strokes(strokes, options.join_gap)
        self._drawn_by: dict[Element, list[Figure]] = defaultdict(list)
        for figure in self._figures:
            for element in _elements(figure):
                self._drawn_by[element].append(figure)

    def put_settings(self, setup: Setup, reading: Reading) -> Setup:
        outlines = {frozenset(figure.points): figure for figure in self._figures if figure.closed}
        rest = dict(setup.pieces)
        for drawn in reading.pieces:
            settings, figure = rest.get(drawn.anchor), outlines.get(frozenset(drawn.piece.outline))
            if settings and figure and not drawn.anchor.is_graded and self._is_own(figure, with_holes=True):
                rest[drawn.anchor] = {key: its for key, its in settings.items() if not _put(figure, key, its)}
        return replace(setup, pieces={anchor: own for anchor, own in rest.items() if own})

    def put_roles(self, setup: Setup) -> Setup:
        rest = []
        for text in setup.entries("role"):
            found = RoleTable([text]).by_place(self._figures)
            if found and all(self._is_own(figure, with_holes=False) for figure in found):
                for figure, role in found.items():
                    _put(figure, "role", role)
            else:
                rest.append(text)
        return setup.with_options(role=rest)

    def _is_own(self, figure: Figure, with_holes: bool) -> bool:
        """An element may draw other lines too: as a compound path, or through its clones."""
        parts = [stroke.source for stroke in figure.strokes]
        if not all(isinstance(one, Part) and all(node.tag != "use" for node in one.node.lineage()) for one in parts):
            return False
        others = [one for element in _elements(figure) for one in self._drawn_by[element] if one is not figure]
        if not others or not with_holes:
            return not others
        return bool(shapely.covers(solid(figure.points).buffer(SLACK), [one.line for one in others]).all())


def _elements(figure: Figure) -> set[Element]:
    return {stroke.source.node.element for stroke in figure.strokes if isinstance(stroke.source, Part)}


def _put(figure: Figure, key: str, value: str) -> bool:
    """Whether an attribute can say it. None can unset what a group around the piece sets."""
    name, elements = PREFIX + key, _elements(figure)
    if ":" in key or (not value and any(one.get(name) for own in elements for one in own.iterancestors())):
        return False
    for element in elements:
        if value:
            element.set(name, value)
        else:
            element.attrib.pop(name, None)
    return True
