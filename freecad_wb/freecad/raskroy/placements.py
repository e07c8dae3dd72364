"""Reading a marker back as it stands, after whatever the user has moved, turned, copied or deleted."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Iterable, Iterator

import Part
from FreeCAD import Document, DocumentObject, Placement, Vector

from raskroy_client import EngineError, tr

from . import storage
from .figure import FLATNESS, in_plane
from .records import Record


@dataclass
class Standing:
    layout: Record
    copies: list[list[DocumentObject]]
    """For each sheet of the layout, the objects in the order of its placements."""
    materials: list[DocumentObject]
    """For each sheet, the object whose placement leads from its coordinates to the document's."""


def marker_of(target: DocumentObject) -> DocumentObject | None:
    """The marker that an object is, or is in."""
    while target is not None and not hasattr(target, storage.MARKER):
        target = target.getParentGroup()
    return target


def markers_in(document: Document) -> list[DocumentObject]:
    return [one for one in document.Objects if hasattr(one, storage.MARKER)]


def find_marker(document: Document, selection: Iterable[DocumentObject]) -> DocumentObject:
    """The selected marker, or else the document's only one."""
    markers = list(dict.fromkeys(marker for marker in map(marker_of, selection) if marker is not None))
    markers = markers or markers_in(document)
    if not markers:
        raise EngineError(tr("This document has no marker yet. Select the pieces and use Nest first."))
    if len(markers) > 1:
        names = ", ".join(f'"{marker.Label}"' for marker in markers)
        raise EngineError(tr("Select just one of these markers: {names}.", names=names))
    return markers[0]


def marker_and_kept(selection: Iterable[DocumentObject]) -> tuple[DocumentObject, list[DocumentObject]] | None:
    """If the selection is a marker or some of its pieces, that marker and those pieces."""
    selection = list(selection)
    inside = [one for one in selection if marker_of(one) is not None]
    if not inside or len(inside) < len(selection):
        return None
    kept = [one for one in inside if "piece" in (storage.stored(one, storage.MEMBER) or {})]
    return find_marker(inside[0].Document, inside), list(dict.fromkeys(kept))


def read_marker(group: DocumentObject) -> Standing:
    record = storage.stored(group, storage.MARKER)
    if record is None:
        raise EngineError(tr('"{name}" is not a marker.', name=group.Label))
    layout = record["layout"]
    members = list(_members(group, {(piece["name"], piece["size"]) for piece in layout["pieces"]}))
    materials = sorted((pair for pair in members if "sheet" in pair[1]), key=lambda pair: pair[1]["sheet"])
    if not materials:
        raise EngineError(tr('The material of "{name}" was deleted. Undo that, or nest again.', name=group.Label))
    sheets = [{**layout["sheets"][member["sheet"]], "placements": []} for _, member in materials]
    frames = [material.getGlobalPlacement() for material, _ in materials]
    copies: list[list[DocumentObject]] = [[] for _ in sheets]
    for copy, member in members:
        if "piece" in member:
            index, placed = _place(copy, member, sheets, frames)
            sheets[index]["placements"].append(placed)
            copies[index].append(copy)
    used = [index for index, own in enumerate(copies) if own]
    if not used:
        raise EngineError(tr('"{name}" holds no pieces.', name=group.Label))
    return Standing(
        {**layout, "sheets": [sheets[i] for i in used]}, [copies[i] for i in used], [materials[i][0] for i in used]
    )


def pinned_copies(marker: DocumentObject) -> list[DocumentObject]:
    """Those that were pinned when it was nested, and have not been moved since."""
    standing = read_marker(marker)
    pins = {_pose(lock) for lock in standing.layout["rules"]["locks"]}
    laid = zip(standing.layout["sheets"], standing.copies)
    return [copy for sheet, own in laid for placed, copy in zip(sheet["placements"], own) if _pose(placed) in pins]


def _pose(placed: Record) -> tuple[object, ...]:
    turn = round(placed["rotation"], 3) % 360
    return placed["piece"], placed["size"], placed["mirrored"], turn, round(placed["x"], 3), round(placed["y"], 3)


def _members(group: DocumentObject, pieces: set[tuple[str, str]]) -> Iterator[tuple[DocumentObject, Record]]:
    for child in group.Group:
        member = storage.stored(child, storage.MEMBER) if child.isDerivedFrom("Part::Feature") else None
        if member and ("sheet" in member or (member["piece"], member["size"]) in pieces):
            yield child, member
        elif child.isDerivedFrom("App::DocumentObjectGroup"):
            yield from _members(child, pieces)
        elif not Part.getShape(child).isNull():
            raise EngineError(
                tr(
                    '"{name}" is in the marker but is none of its pieces, so it would not be cut. Move it out of the '
                    "group. To add a piece, duplicate one of the marker's own.",
                    name=child.Label,
                )
            )


def _place(copy: DocumentObject, member: Record, sheets: list[Record], frames: list[Placement]) -> tuple[int, Record]:
    """The sheet that a copy lies on, and its placement there."""
    shape = copy.Shape
    if shape.isNull() or abs(shape.Length - member["length"]) > FLATNESS:
        raise EngineError(
            tr('The shape of "{name}" was changed in the marker. Change the original and nest again.', name=copy.Label)
        )
    placement = copy.getGlobalPlacement()
    relative = [frame.inverse().multiply(placement) for frame in frames]
    index = min(range(len(sheets)), key=lambda i: _distance(relative[i].Base, sheets[i]["outline"]))
    matrix = in_plane(relative[index], shape.BoundBox.DiagonalLength)
    if matrix is None:
        raise EngineError(tr('"{name}" is tilted off the material. Lay it flat again.', name=copy.Label))
    origin = matrix.multVec(-Vector(*member["centre"], 0))
    face_down = matrix.A11 * matrix.A22 < matrix.A12 * matrix.A21
    return index, {
        "piece": member["piece"],
        "size": member["size"],
        "rotation": round(math.degrees(math.atan2(matrix.A21, matrix.A11)), 9) % 360,
        "mirrored": member["mirrored"] != face_down,
        "x": round(origin.x, 9),
        "y": round(origin.y, 9),
        "garment": member.get("garment", 0),
    }


def _distance(point: Vector, outline: list[list[float]]) -> tuple[float, float]:
    """How far a point is from a sheet's box, and then from the sheet itself, since the boxes of hides may overlap."""
    xs, ys = zip(*outline)
    from_box = Vector(
        max(min(xs) - point.x, point.x - max(xs), 0), max(min(ys) - point.y, point.y - max(ys), 0), point.z
    )
    crossings = sum(
        (y0 > point.y) != (y1 > point.y) and point.x < x0 + (point.y - y0) * (x1 - x0) / (y1 - y0)
        for (x0, y0), (x1, y1) in zip(outline, outline[1:] + outline[:1])
    )
    return round(from_box.Length, 3), 1 - crossings % 2
