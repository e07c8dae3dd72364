"""Clipping paths: what is clipped away is not read."""

import shapely

from nest_core.formats.svg.document import SHAPES, Document, Node
from nest_core.formats.svg.shapes import Line, lines_of
from nest_core.formats.svg.xml import tag_of

_SLACK = 0.05
"""Millimetres. Exporters clip to a shape's own rounded bounds, which is not meant to trim it."""


def clip_region(document: Document, node: Node) -> shapely.Geometry | None:
    """Where the node's own clipping path lets it show. None if it has none that can be applied."""
    clip = document.target(node.style.get("clip-path", ""))
    if clip is None or tag_of(clip) != "clipPath" or clip.get("clipPathUnits") == "objectBoundingBox":
        return None
    document.check_size(clip)
    regions = []
    for part in document.descend(document.node(clip, node), lambda part: not part.hidden):
        if part.tag in SHAPES:
            rings = [line.points for line in lines_of(document, part) if len(line.points) > 2]
            regions += [shapely.make_valid(shapely.Polygon(ring), method="structure") for ring in rings]
    return shapely.union_all(regions) if regions else None


def clipped(line: Line, region: shapely.Geometry) -> list[Line] | None:
    """The parts of the line that show, or None if all of it does."""
    if len(line.points) == 1:
        return None if region.intersects(shapely.Point(line.points[0])) else []
    whole = shapely.LineString(line.points + line.points[:1] * line.closed)
    if region.covers(whole) or region.buffer(_SLACK).covers(whole):
        return None
    if line.closed or (whole.is_closed and len(line.points) > 3):
        area = shapely.make_valid(shapely.Polygon(line.points), method="structure")
        rings = shapely.get_rings(shapely.get_parts(area.intersection(region)))
        return [Line(tuple(ring.coords)[:-1], True, line.tolerance, None) for ring in rings]
    parts = shapely.get_parts(whole.intersection(region))
    return [Line(tuple(part.coords), False, line.tolerance, None) for part in parts if part.length]
