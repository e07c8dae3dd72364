"""Sorting the edges of a sketch or a wire into outlines with holes, and the lines inside them."""

from __future__ import annotations

from collections import Counter

import Part
from FreeCAD import Vector

from raskroy_client import EngineError, tr

from .figure import FLATNESS, Figure, Line, facing_up
from .gaps import bridges

JOINT_DIGITS = 3
"""Ends that agree to this many decimals of a millimetre are one joint."""


def figures_of_edges(name: str, edges: list[Part.Edge], points: list[Part.Vertex]) -> list[Figure]:
    """One figure for each outline among edges that lie in XY, and a last one for what lies in none of them."""
    ring_edges, loose_edges = split_off_loose(edges + closing_lines(edges))
    figures = [Figure(name, face) for face in _faces(name, ring_edges)]
    outside: list[Line] = []
    for line in [Line("", wire) for wire in wires_of(loose_edges)] + [Line("drill", point) for point in points]:
        owner = next((figure for figure in figures if touches(figure.face, line.shape)), None)
        (owner.lines if owner else outside).append(line)
    return figures + ([Figure(name, lines=outside)] if outside else [])


def closing_lines(edges: list[Part.Edge]) -> list[Part.Edge]:
    """What must be added to the edges to close the outlines that are open by a hair."""
    loose = split_off_loose(edges)[1]
    wires = wires_of(loose)
    # A wire hides a gap that is within its own tolerance, and its edges do not.
    lines = bridges([Part.Wire(edge) for edge in loose] if any(wire.isClosed() for wire in wires) else wires)
    return (
        [line for line, (start, end) in zip(lines, _joints(edges + lines)[len(edges) :]) if start != end]
        if lines
        else []
    )


def touches(face: Part.Face, shape: Part.Shape) -> bool:
    near = face.BoundBox
    near.enlarge(FLATNESS)
    return bool(near.intersect(shape.BoundBox) and face.distToShape(shape)[0] <= FLATNESS)


def wires_of(edges: list[Part.Edge]) -> list[Part.Wire]:
    """Chains of edges, each ending where it meets no other edge or several."""
    ends = _joints(edges)
    edges_at = _edges_at(ends)
    left = set(range(len(edges)))
    wires = []
    for first in range(len(edges)):
        chain = [first] if first in left else []
        left.discard(first)
        for joint in ends[first] if chain else ():
            while len(edges_at[joint]) == 2 and (following := edges_at[joint] & left):
                chain.append(following.pop())
                left.discard(chain[-1])
                joint = sum(ends[chain[-1]]) - joint
        if chain:
            loosened = [edges[index].copy() for index in chain]
            for edge in loosened:
                edge.fixTolerance(2 * 10.0**-JOINT_DIGITS, Part.Vertex)
            wires.append(Part.Wire(loosened))
    return wires


def split_off_loose(edges: list[Part.Edge]) -> tuple[list[Part.Edge], list[Part.Edge]]:
    """The edges that close into rings, and those that lead to a free end, such as a notch."""
    ends = _joints(edges)
    edges_at = _edges_at(ends)
    loose = set()
    waiting = list(edges_at)
    while waiting:
        meeting = edges_at[waiting.pop()]
        index = min(meeting, default=0)
        if len(meeting) == 1 and ends[index][0] != ends[index][1]:
            loose.add(index)
            for joint in ends[index]:
                edges_at[joint].discard(index)
                waiting.append(joint)
    return [edge for i, edge in enumerate(edges) if i not in loose], [edges[i] for i in sorted(loose)]


def _joints(edges: list[Part.Edge]) -> list[tuple[int, int]]:
    """For each edge, the numbers of the joints at its two ends."""
    known: dict[tuple[int, int], int] = {}

    def joint(point: Vector) -> int:
        x, y = round(point.x * 10**JOINT_DIGITS), round(point.y * 10**JOINT_DIGITS)
        around = ((x + i, y + j) for i in (0, -1, 1) for j in (0, -1, 1))
        return known.setdefault(next((cell for cell in around if cell in known), (x, y)), len(known))

    return [(joint(edge.Vertexes[0].Point), joint(edge.Vertexes[-1].Point)) for edge in edges]


def _edges_at(ends: list[tuple[int, int]]) -> dict[int, set[int]]:
    edges_at: dict[int, set[int]] = {}
    for index, pair in enumerate(ends):
        for joint in pair:
            edges_at.setdefault(joint, set()).add(index)
    return edges_at


def _faces(name: str, edges: list[Part.Edge]) -> list[Part.Face]:
    ends = _joints(edges)
    meeting = Counter(joint for pair in ends for joint in pair)
    for edge, pair in zip(edges, ends):
        for joint, vertex in zip(pair, (edge.Vertexes[0], edge.Vertexes[-1])):
            if meeting[joint] > 2:
                raise EngineError(
                    tr(
                        'The lines of "{name}" branch at x = {x:.1f}, y = {y:.1f}, so its outline is unclear. '
                        "Make the extra line construction geometry, or move it to an object of its own.",
                        name=name,
                        x=vertex.X,
                        y=vertex.Y,
                    )
                )
    if not edges:
        return []
    try:
        faces = Part.makeFace(wires_of(edges), "Part::FaceMakerBullseye").Faces
    except (Part.OCCError, RuntimeError, ValueError):
        faces = []
    # FreeCAD 1.0 splits edges where they cross, and calls the result valid.
    is_as_drawn = sum(len(face.Edges) for face in faces) == len(edges)
    if not is_as_drawn or not all(face.isValid() and face.Area > 0 for face in faces):
        raise EngineError(tr('The outlines of "{name}" cross. Redraw them so that none does.', name=name))
    return [facing_up(face) for face in faces]
