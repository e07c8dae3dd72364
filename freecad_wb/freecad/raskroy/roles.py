"""Roles that were given to lines in the window.

The engine names such a line by a point of the drawing. A piece lies elsewhere in each drawing, so the point is kept in
the piece's own plane.
"""

from __future__ import annotations

import re
from typing import Iterable

import Part
from FreeCAD import Vector

from raskroy_client import tr

from .figure import Figure, Spot

ON_LINE = 0.05
"""Millimetres, for the engine's flattening of a curve and its rounding of the point."""
_AT_POINT = re.compile(r"@(-?[\d.]+),(-?[\d.]+)=(\w+)")


def role_options(pieces: list[Figure], notes: list[str]) -> list[str]:
    """`pieces` are as they lie in the drawing."""
    options = []
    for piece in pieces:
        for role, x, y in piece.spots:
            at = piece.moved_by.multVec(Vector(x, y, 0))
            if _distance(piece, at) <= ON_LINE:
                options.append(f"@{at.x:.2f},{at.y:.2f}={role}")
            else:
                notes.append(tr('A line of "{name}" has moved, and lost the role that you gave it.', name=piece.title))
    return options


def spots_of(options: Iterable[str], pieces: list[Figure]) -> tuple[dict[Figure, list[Spot]], list[str]]:
    """The other way: each piece's own, and the options that name no point."""
    spots: dict[Figure, list[Spot]] = {piece: [] for piece in pieces}
    rest = []
    for option in options:
        if found := _AT_POINT.fullmatch(option):
            at = Vector(float(found[1]), float(found[2]), 0)
            piece = min(pieces, key=lambda piece: _distance(piece, at))
            own = piece.moved_by.inverse().multVec(at)
            spots[piece].append(Spot(found[3], own.x, own.y))
        else:
            rest.append(option)
    return spots, rest


def _distance(piece: Figure, at: Vector) -> float:
    lines = Part.Compound([*piece.face.Wires, *(line.shape for line in piece.lines)])
    return float(lines.distToShape(Part.Vertex(at))[0])
