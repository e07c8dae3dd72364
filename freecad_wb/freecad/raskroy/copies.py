"""The exact shape of each piece of a layout: the user's own curves, scaled and unfolded as the engine had them."""

from __future__ import annotations

import math
from typing import Iterator

import Part
from FreeCAD import Matrix, Vector

from raskroy_client import tr

from .drawing import piece_id
from .figure import MIRROR, Figure, exact_box, facing_up, moved, planar
from .records import Points, Record, figure_of, signed_area, title_of

AGREEMENT = 0.01
"""Millimetres, beyond the engine's own tolerance, within which its polygon and the exact shape must agree."""
CORNERS_COMPARED = 4
SCALE_DECIMALS = 7


def exact_shapes(layout: Record, drawn: list[Figure], notes: list[str]) -> list[Part.Shape]:
    """A shape for each of the layout's pieces, in its own coordinates. `drawn` is what the engine was given."""
    by_id = {piece_id(figure): figure for figure in drawn}
    shapes = []
    for piece in layout["pieces"]:
        sources = [by_id[one] for one in piece["source_ids"] if one in by_id]
        exact = next(
            (one for source in sources for one in _candidates(source, piece) if _agrees(one.face, piece)), None
        )
        if exact is None:
            name = title_of(piece["name"], piece["size"])
            notes.append(tr('The copies of "{name}" are drawn in straight lines, just as they will be cut.', name=name))
        shapes.append((exact or figure_of(piece)).shape)
    return shapes


def _candidates(source: Figure, piece: Record) -> Iterator[Figure]:
    """What the engine may have made of the source: it scales about the origin, and unfolds about its last fold line."""
    folds = [one["points"] for one in piece["features"] if one["role"] == "fold" and len(one["points"]) == 2]
    axis = _axis(folds[-1]) if folds else Matrix()
    onto_axis = axis.inverse()
    along = [onto_axis.multVec(Vector(x, y, 0)).x for x, y in piece["outline"]]
    length = exact_box(moved(source.face.OuterWire, onto_axis)).XLength
    measured = (max(along) - min(along)) / length
    # The scale was typed, so it is the shortest decimal that fits.
    for scale in dict.fromkeys(round(measured, decimals) for decimals in range(SCALE_DECIMALS)):
        if scale > 0 and abs(scale - measured) * length <= 2 * (piece["tolerance"] + AGREEMENT):
            half = source if scale == 1 else source.transformed(planar(scale, 0, 0, scale, 0, 0))
            yield half
            if folds:
                twin = half.transformed(axis.multiply(MIRROR).multiply(onto_axis))
                faces = half.face.fuse([twin.face], AGREEMENT / 10).removeSplitter().Faces
                doubled = [line for line in twin.lines if line.role not in ("grain", "match", "fold")]
                if len(faces) == 1:
                    yield Figure(source.name, facing_up(faces[0]), half.lines + doubled)


def _axis(line: Points) -> Matrix:
    (x0, y0), (x1, y1) = line
    angle = math.atan2(y1 - y0, x1 - x0)
    return planar(math.cos(angle), math.sin(angle), -math.sin(angle), math.cos(angle), x0, y0)


def _agrees(face: Part.Face, piece: Record) -> bool:
    slack = piece["tolerance"] + AGREEMENT
    outline = piece["outline"]
    holes = [one["points"] for one in piece["features"] if one["role"] == "hole"]
    area = abs(signed_area(outline)) - sum(abs(signed_area(hole)) for hole in holes)
    if abs(face.Area - area) > slack * face.Length:
        return False
    corners = (outline[len(outline) * step // CORNERS_COMPARED] for step in range(CORNERS_COMPARED))
    return all(face.OuterWire.distToShape(Part.Vertex(Vector(x, y, 0)))[0] <= slack for x, y in corners)
