"""Which of the drawn lines make up each copy of a piece, whether it is still a group or not."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import shapely

from nest_core.formats.svg.document import Node
from nest_core.formats.svg.styles import is_dashed, paint
from nest_core.marker.svg import tags
from nest_core.marker.svg.lines import REFLATTENING
from nest_core.marker.svg.reading.scan import ECHO, Item, Scan, number_in
from nest_core.model import Role

_INNER_ROLES = {ECHO, *Role}


@dataclass(eq=False)
class DrawnCopy:
    outline: Item
    inner: list[Item] = field(default_factory=list)
    number: int | None = None
    """Of the placement that it was written as; None for a shape that the user has added."""
    group: Node | None = None


@dataclass
class Assembly:
    copies: list[DrawnCopy] = field(default_factory=list)
    strays: list[tuple[int | None, Item]] = field(default_factory=list)
    """Lines that belong to no piece now, each with the number of the placement that it came from."""


def assemble(scan: Scan, added: Sequence[Item], marker: str) -> Assembly:
    assembly = Assembly()
    loose: list[tuple[int | None, Item]] = []
    for group, items in scan.grouped.items():
        number = number_in(group.element.get(tags.COPY), marker)
        copies, rest = split(items, number, group)
        assembly.copies += copies
        loose += [(number, item) for item in rest]
    by_element: dict[Node, list[Item]] = defaultdict(list)
    for item in scan.ungrouped:
        by_element[item.node].append(item)
    for node, items in by_element.items():
        number = number_in(node.element.get(tags.COPY), marker)
        copies, rest = split(items, number, None)
        assembly.copies += copies
        loose += [(number, item) for item in rest]

    # A closed shape with no role is a new piece even on top of another: it is then refused, not cut as a hole.
    shapes = [item for item in added if item.line.closed and item.role not in _INNER_ROLES]
    assembly.copies += _outermost(shapes, None, None)
    loose += [(None, item) for item in added if item.role in _INNER_ROLES]
    assembly.strays += [(None, item) for item in added if item.role not in _INNER_ROLES and not item.line.closed]
    _adopt(assembly, loose)
    return assembly


def split(items: Sequence[Item], number: int | None, group: Node | None) -> tuple[list[DrawnCopy], list[Item]]:
    """The copies among the lines of one group or element, and the lines whose copy has to be told by place."""
    outlines = [item for item in items if item.role == tags.OUTLINE and item.line.closed]
    if group and not any(item.role == tags.OUTLINE for item in items):
        # A path operation, or drawing the outline anew, leaves a line without a role.
        outlines = [item for item in items if not item.role and item.line.closed]
    copies = _outermost(outlines, number, group)
    taken = set(outlines)
    rest = [item for item in items if item not in taken]
    if len(copies) != 1:
        return copies, rest
    copies[0].inner += [with_role(item) for item in rest if item.role != tags.OUTLINE]
    return copies, [item for item in rest if item.role == tags.OUTLINE]


def with_role(item: Item) -> Item:
    """What an added line inside a piece is for. Only a closed, solid stroke is cut without being told to."""
    if item.role in _INNER_ROLES:
        return item
    if item.role == tags.OUTLINE:
        return replace(item, role=Role.HOLE)
    if is_dashed(item.node.style):
        return replace(item, role=Role.SEW)
    is_hole = item.line.closed and paint(item.node.style, "stroke") is not None
    return replace(item, role=Role.HOLE if is_hole else Role.MARK)


def _outermost(rings: Sequence[Item], number: int | None, group: Node | None) -> list[DrawnCopy]:
    if len(rings) < 2:
        return [DrawnCopy(ring, [], number, group) for ring in rings]
    areas = [ring.line.area for ring in rings]
    holders: dict[int, int] = {}
    for outer, inner in shapely.STRtree(areas).query(areas, predicate="contains_properly").T.tolist():
        if inner not in holders or areas[outer].area > areas[holders[inner]].area:
            holders[inner] = outer
    copies = {index: DrawnCopy(ring, [], number, group) for index, ring in enumerate(rings) if index not in holders}
    for inner in sorted(holders):
        ring, copy = rings[inner], copies[holders[inner]]
        copy.inner.append(replace(ring, role=Role.HOLE) if ring.node is copy.outline.node else with_role(ring))
    return list(copies.values())


def _adopt(assembly: Assembly, loose: Sequence[tuple[int | None, Item]]) -> None:
    """Give each loose line to the copy that it lies in, and of several to the one that it was written in."""
    if not loose:
        return
    areas = [copy.outline.line.area for copy in assembly.copies]
    tree = shapely.STRtree(areas)
    namesakes: dict[int | None, list[int]] = defaultdict(list)
    for index, copy in enumerate(assembly.copies):
        namesakes[copy.number].append(index)
    for number, item in loose:
        drawn = item.line.path
        under = tree.query(drawn, predicate="dwithin", distance=REFLATTENING).tolist()
        if item.role in (Role.LABEL, ECHO) and number is not None:
            # These may reach past their piece, and do no harm wherever they lie.
            under = sorted(namesakes[number], key=lambda index: areas[index].distance(drawn))[:1]
        if under and item.role != tags.OUTLINE:
            best = min(under, key=lambda index: (assembly.copies[index].number != number, areas[index].area))
            assembly.copies[best].inner.append(with_role(item))
        else:
            assembly.strays.append((number, item))
