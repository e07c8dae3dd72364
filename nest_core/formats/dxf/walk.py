"""Through a drawing's entities and blocks, to the lines and texts that it shows."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from ezdxf import colors
from ezdxf.lldxf.encoding import decode_dxf_unicode

from nest_core.errors import InputError
from nest_core.finder import Stroke, Text
from nest_core.formats.dxf.census import check_entities
from nest_core.formats.dxf.curves import curves_of, own_plane
from nest_core.formats.dxf.document import Document
from nest_core.geometry.flatten import flatness_for
from nest_core.i18n import tr
from nest_core.limits import MAX_COORDINATE, MAX_DEPTH, check_vertices
from nest_core.model import Affine
from nest_core.options import Options

TEXTS = ("TEXT", "MTEXT", "ATTRIB")
FILLS = ("HATCH", "MPOLYGON", "SOLID", "TRACE")
ANNOTATIONS = (
    *("DIMENSION", "ARC_DIMENSION", "LARGE_RADIAL_DIMENSION", "LEADER", "MLEADER", "MULTILEADER"),
    *("TOLERANCE", "ACAD_TABLE", "XLINE", "RAY"),
)
_UNSEEN = ("ATTDEF", "VIEWPORT", "SEQEND", "WIPEOUT")
_BY_LAYER = 256
_LINE_PITCH = 5 / 3
"""Of MTEXT, in letter heights."""


@dataclass(frozen=True)
class Place:
    """What an entity takes from the block references around it."""

    matrix: Affine
    layer: str = "0"
    colour: str = "#000000"
    dashed: str = ""
    """The line type, if it has gaps."""
    group: tuple[str, ...] = ()
    names: tuple[tuple[str, str], ...] = ()
    """The key of each reference and its block's name, innermost first."""


@dataclass(frozen=True)
class Origin:
    """The entity behind a stroke."""

    entity: Any
    matrix: Affine


class Walker:
    """Collects what is visible, and counts what is passed over."""

    def __init__(self, document: Document, options: Options) -> None:
        self.document = document
        self.flatness = flatness_for(options.scale)
        self.layers = {layer.dxf.name.casefold(): layer for layer in document.drawing.layers}
        self.hidden: Counter[str] = Counter()
        self.annotations = 0
        self.unread: Counter[str] = Counter()
        self.leaning = 0
        self._vertices = 0
        self._elements = 0
        self._references = 0
        self._sizes: dict[str, tuple[int, int]] = {}

    def walk(self, entities: Iterable[Any], place: Place) -> list[Stroke | Text]:
        entities = list(entities)
        self._elements += self._size(entities, 0)[0]
        check_entities(self._elements, self.document.path)
        found: list[Stroke | Text] = []
        self._visit(entities, place, found)
        return found

    def _size(self, entities: Iterable[Any], depth: int) -> tuple[int, int]:
        """How many entities these expand to, and how deep. Counted first, so that a block bomb costs nothing."""
        count = height = 0
        for entity in entities:
            count += 1
            if entity.dxftype() == "INSERT" and (block := self._block(entity)) is not None:
                if block.name not in self._sizes and depth < MAX_DEPTH:
                    self._sizes[block.name] = self._size(block, depth + 1)
                size, below = self._sizes.get(block.name, (0, 0))
                if depth + below >= MAX_DEPTH:
                    raise InputError(
                        tr(
                            'In {path}, block "{name}" holds itself or lies over {limit} blocks deep. Explode it.',
                            path=self.document.path,
                            name=block.name,
                            limit=MAX_DEPTH,
                        )
                    )
                count += (size + 1) * max(1, entity.dxf.row_count) * max(1, entity.dxf.column_count) - 1
                height = max(height, below + 1)
        return count, height

    def _block(self, insert: Any) -> Any:
        return self.document.drawing.blocks.get(insert.dxf.get("name", ""))

    def _visit(self, entities: Iterable[Any], around: Place, found: list[Stroke | Text]) -> None:
        for entity in entities:
            kind = entity.dxftype()
            if kind in _UNSEEN:
                continue
            if kind in ANNOTATIONS:
                self.annotations += 1
                continue
            if not entity.dxf.is_supported("layer"):
                self.unread[kind] += 1
                continue
            place = self._styled(entity, around)
            if self._is_hidden(entity, place.layer):
                self.hidden[place.layer] += 1
            elif kind == "INSERT":
                self._insert(entity, place, found)
            elif kind in TEXTS:
                found += _texts(entity, place)
            else:
                self._lines(entity, place, found)

    def _is_hidden(self, entity: Any, name: str) -> bool:
        layer = self.layers.get(name.casefold())
        # Switching a reference's layer off hides only what takes that layer from it; freezing hides it all.
        off = layer is not None and (layer.is_frozen() or (layer.is_off() and entity.dxftype() != "INSERT"))
        unseen = entity.dxf.invisible or (entity.dxftype() == "ATTRIB" and entity.is_invisible)
        return bool(off or unseen or name.casefold() == "defpoints")

    def _styled(self, entity: Any, around: Place) -> Place:
        dxf = entity.dxf
        name = around.layer if dxf.layer == "0" else plain(dxf.layer)
        layer = self.layers.get(name.casefold())
        index, rgb = dxf.color, dxf.get("true_color")
        if rgb is None and index == _BY_LAYER:
            index, rgb = (abs(layer.dxf.color), layer.dxf.get("true_color")) if layer else (colors.BLACK, None)
        if rgb is None and 0 < index < _BY_LAYER:
            rgb = 0 if index == colors.BLACK else colors.DXF_DEFAULT_COLORS[index]
        linetype = dxf.linetype.upper()
        if linetype == "BYLAYER":
            linetype = layer.dxf.linetype.upper() if layer else "CONTINUOUS"
        dashed = around.dashed if linetype == "BYBLOCK" else linetype * self._is_dashed(linetype)
        colour = around.colour if rgb is None else f"#{rgb & 0xFFFFFF:06x}"
        return Place(around.matrix, name, colour, dashed, around.group, around.names)

    def _is_dashed(self, linetype: str) -> bool:
        table = self.document.drawing.linetypes
        if linetype in table:
            return any(tag.code == 49 and tag.value < 0 for tag in table.get(linetype).pattern_tags.tags)
        return any(word in linetype for word in ("DASH", "DOT", "HIDDEN", "CENTER", "PHANTOM"))

    def _pen_width(self, entity: Any, place: Place) -> float:
        layer, weight = self.layers.get(place.layer.casefold()), entity.dxf.get("lineweight", -1)
        return float(max(layer.dxf.lineweight if weight == -1 and layer else weight, 0) / 100)

    def _insert(self, insert: Any, place: Place, found: list[Stroke | Text]) -> None:
        block = self._block(insert)
        name = plain(insert.dxf.get("name", ""))
        if block is None or block.block.is_xref:
            self.unread[f'INSERT "{name}"'] += 1
            return
        for matrix in placements(insert, block):
            self._references += 1
            group = (*place.group, f"insert{self._references}")
            names = place.names if name.startswith(("*", "A$C")) else ((group[-1], name), *place.names)
            inner = replace(place, matrix=place.matrix @ matrix, group=group, names=names)
            self._visit(block, inner, found)
        self._visit(insert.attribs, place, found)

    def _lines(self, entity: Any, place: Place, found: list[Stroke | Text]) -> None:
        kind = entity.dxftype()
        try:
            curves = curves_of(entity, place.matrix, self.flatness)
        except Exception:  # ezdxf raises what it likes on a spline or a hatch whose numbers do not agree.
            curves = None
        if curves is None:
            self.unread[kind] += 1
        shape = self._vertices if kind in FILLS else None
        for curve in curves or ():
            self._vertices += len(curve.points)
            check_vertices(self._vertices, self.document.path)
            self.leaning += not curve.flat
            if not all(abs(x) <= MAX_COORDINATE and abs(y) <= MAX_COORDINATE for x, y in curve.points):
                raise InputError(
                    tr("{path} has a line over 1000 km from its origin. Check its units.", path=self.document.path)
                )
            if curve.points:
                stroke = Stroke(
                    curve.points,
                    curve.closed,
                    self.flatness * curve.curved,
                    filled=kind in FILLS,
                    stroked=kind not in FILLS,
                    dashed=bool(place.dashed),
                    dashes=place.dashed,
                    width=self._pen_width(entity, place),
                    shape=shape,
                    source=Origin(entity, place.matrix),
                    **_drawn(place),
                )
                found.append(stroke)

    def remarks(self) -> list[str]:
        """Warnings about all that was passed over."""
        warnings = []
        if self.unread:
            kinds = ", ".join(f"{kind} ({count})" for kind, count in self.unread.most_common(8))
            warnings.append(tr("Not read: {kinds}. If they are pieces, turn them into polylines.", kinds=kinds))
        if self.leaning:
            warnings.append(
                tr(
                    "Lines that do not lie flat in the XY plane ({count}) were read as seen from above, so shorter. "
                    "Export the pattern laid flat.",
                    count=self.leaning,
                )
            )
        if self.hidden:
            layers = ", ".join(list(self.hidden)[:8])
            warnings.append(
                tr("Left out: hidden entities ({count}) on layers {layers}.", count=self.hidden.total(), layers=layers)
            )
        if self.annotations:
            warnings.append(
                tr("Left out: dimensions, leaders and construction lines ({count}).", count=self.annotations)
            )
        return warnings


def placements(insert: Any, block: Any) -> list[Affine]:
    """From the block's coordinates to those around the reference, for each cell of its array."""
    dxf, base = insert.dxf, block.block.dxf.base_point
    x, y, z = dxf.insert or (0, 0, 0)
    outer = own_plane(insert, z) @ Affine.rigid(dxf.rotation, False, x, y)
    inner = Affine(a=dxf.xscale, d=dxf.yscale) @ Affine(e=-base.x, f=-base.y)
    columns = range(max(1, dxf.column_count) if dxf.column_spacing else 1)
    rows = range(max(1, dxf.row_count) if dxf.row_spacing else 1)
    return [outer @ Affine(e=x * dxf.column_spacing, f=y * dxf.row_spacing) @ inner for y in rows for x in columns]


def plain(text: str) -> str:
    """Text with its \\U+ escapes undone, and without what no output could hold."""
    return "".join(letter if letter.isprintable() else " " for letter in decode_dxf_unicode(text)).strip()


def lines_of(entity: Any) -> list[str]:
    return [plain(line) for line in decode_dxf_unicode(entity.plain_text()).splitlines()]


def _drawn(place: Place) -> dict[str, Any]:
    return {
        "layer": place.layer,
        "colour": place.colour,
        "group": place.group,
        "labels": tuple(name for _, name in place.names),
        "titles": place.names,
    }


def _texts(entity: Any, place: Place) -> list[Text]:
    dxf, lines = entity.dxf, lines_of(entity)
    if entity.dxftype() == "MTEXT":
        height, angle, matrix = dxf.char_height, entity.get_rotation(), place.matrix
        block_height = height * (1 + _LINE_PITCH * (len(lines) - 1))
        drop = height - block_height * ((dxf.attachment_point - 1) // 3) / 2
    else:
        height, angle, matrix, drop = dxf.height, dxf.rotation, place.matrix @ own_plane(entity, dxf.insert.z), 0
    frame = matrix @ Affine.rigid(angle, False, dxf.insert.x, dxf.insert.y)
    texts = [
        Text(
            line,
            frame.point((0, -drop - row * _LINE_PITCH * height)),
            abs(height) * frame.scale,
            frame.direction(0),
            **_drawn(place),
        )
        for row, line in enumerate(lines)
        if line
    ]
    return [text for text in texts if math.hypot(*text.at, text.size) <= MAX_COORDINATE]
