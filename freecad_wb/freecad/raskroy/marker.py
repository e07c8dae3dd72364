"""Drawing a layout in the document: a group with the material and an exact copy for each placement."""

from __future__ import annotations

from contextlib import contextmanager
from typing import Any, Iterator

import FreeCAD
import Part
from FreeCAD import BoundBox, Document, DocumentObject, Placement, Rotation, Vector

from raskroy_client import tr

from . import storage
from .figure import FLATNESS, MIRROR, Figure, exact_box, moved, shift
from .records import Record, face_of, polyline, title_of

ROOM = 50.0
"""Millimetres between a marker and the rest of the document, and between its sheets."""
CLEARANCE = 0.05
"""Millimetres between the material and what lies on it, without which the two flicker through each other."""

MATERIAL_COLOUR = (0.93, 0.89, 0.8)
ZONE_COLOUR = (0.75, 0.1, 0.1)
PIECE_COLOURS = (
    (0.45, 0.65, 0.85),
    (0.93, 0.66, 0.38),
    (0.52, 0.76, 0.53),
    (0.74, 0.61, 0.84),
    (0.9, 0.8, 0.42),
    (0.45, 0.78, 0.78),
    (0.87, 0.6, 0.7),
    (0.72, 0.62, 0.5),
)


@contextmanager
def undo_step(document: Document, name: str) -> Iterator[None]:
    """All of the changes as one step of Undo, or none of them."""
    document.openTransaction(name)
    try:
        yield
    except BaseException:
        document.abortTransaction()
        raise
    document.commitTransaction()


def draw_marker(
    document: Document,
    layout: Record,
    shapes: list[Part.Shape],
    stock: list[Figure],
    summary: list[str],
    picks: list[Any] | None,
) -> DocumentObject:
    """`shapes` are those of the layout's pieces, `stock` is the material that the user drew, `picks` the selection."""
    frames = _sheet_frames(document, layout["sheets"], stock)
    group = document.addObject("App::DocumentObjectGroup", "Marker")
    group.Label = tr("Marker")
    numbers = {(piece["name"], piece["size"]): number for number, piece in enumerate(layout["pieces"])}
    hands: dict[tuple[int, bool], Part.Shape] = {}
    centres = [exact_box(shape.Faces[0]).Center for shape in shapes]
    members = []
    for index, (sheet, frame) in enumerate(zip(layout["sheets"], frames)):
        members.append(_add_material(document, sheet, index, frame, len(frames)))
        for placed in sheet["placements"]:
            number, mirrored = numbers[placed["piece"], placed["size"]], placed["mirrored"]
            # A copy's origin is its middle, so that it turns in place when the user drags it.
            centre = Vector(centres[number].x, -centres[number].y if mirrored else centres[number].y, 0)
            if (number, mirrored) not in hands:
                to_centre = shift(-centre.x, -centre.y)
                hands[number, mirrored] = moved(shapes[number], to_centre.multiply(MIRROR) if mirrored else to_centre)
            pose = Placement(Vector(placed["x"], placed["y"], 0), Rotation(Vector(0, 0, 1), placed["rotation"]))
            label, colour = title_of(placed["piece"], placed["size"]), PIECE_COLOURS[number % len(PIECE_COLOURS)]
            count = placed.get("garment") or len(members) - index
            copy = add_shape(document, "Piece", f"{label} #{count}", hands[number, mirrored], colour)
            copy.Placement = frame.multiply(pose).multiply(Placement(centre, Rotation()))
            member = {"piece": placed["piece"], "size": placed["size"], "mirrored": mirrored}
            member["garment"] = placed.get("garment", 0)
            storage.store(copy, storage.MEMBER, {**member, "centre": [centre.x, centre.y], "length": copy.Shape.Length})
            members.append(copy)
    group.Group = members
    bare = [{**sheet, "placements": []} for sheet in layout["sheets"]]
    storage.store(group, storage.MARKER, {"layout": {**layout, "sheets": bare}, "picks": picks or []})
    _add_figures(group, layout, summary)
    for member in (*members, group):
        member.purgeTouched()
    return group


def remove_marker(group: DocumentObject) -> None:
    """With the groups into which the user has sorted its pieces."""
    for member in group.Group:
        if member.isDerivedFrom("App::DocumentObjectGroup"):
            remove_marker(member)
        elif hasattr(member, storage.MEMBER):
            group.Document.removeObject(member.Name)
    group.Document.removeObject(group.Name)


def add_shape(
    document: Document, name: str, label: str, shape: Part.Shape, colour: tuple[float, float, float]
) -> DocumentObject:
    feature = document.addObject("Part::Feature", name)
    feature.Label = label
    if FreeCAD.GuiUp:
        view = feature.ViewObject
        view.ShapeColor, view.LineWidth, view.PointSize = colour, 1.0, 1.0
    feature.Shape = shape
    return feature


def occupied(document: Document) -> BoundBox:
    """The box around all that the document shows."""
    box = BoundBox()
    for root in document.Objects:
        has_shape = root.isDerivedFrom("Part::Feature") or root.isDerivedFrom("App::Link")
        if (has_shape or root.isDerivedFrom("App::Part")) and root.getParentGeoFeatureGroup() is None:
            own = Part.getShape(root).BoundBox
            if own.isValid() and own.DiagonalLength < 1e9:  # Datum planes have no end.
                box.add(own)
    return box


def _add_material(document: Document, sheet: Record, index: int, frame: Placement, count: int) -> DocumentObject:
    zones = [polyline(zone["outline"], closed=True) for zone in sheet["zones"]]
    face = face_of(sheet["outline"], sheet["holes"])
    shape = moved(Part.Compound([face, *zones]), Placement(Vector(0, 0, -CLEARANCE), Rotation()).toMatrix())
    name = sheet["material"] or tr("Material")
    material = add_shape(document, "Material", f"{name} {index + 1}" if count > 1 else name, shape, MATERIAL_COLOUR)
    material.Placement = frame
    if FreeCAD.GuiUp and zones:
        edge_colour = material.ViewObject.LineColor[:3]
        zone_edges = len(shape.Edges) - len(face.Edges)
        material.ViewObject.LineColorArray = [edge_colour] * len(face.Edges) + [ZONE_COLOUR] * zone_edges
    storage.store(material, storage.MEMBER, {"sheet": index})
    return material


def _add_figures(group: DocumentObject, layout: Record, summary: list[str]) -> None:
    for kind, name, value in (
        ("App::PropertyFloat", "Utilisation", layout["utilisation"]),
        ("App::PropertyInteger", "Unplaced", sum(entry["count"] for entry in layout["unplaced"])),
        ("App::PropertyStringList", "Summary", summary),
    ):
        group.addProperty(kind, name, "Raskroy", tr("As it was nested, before any change by hand."))
        setattr(group, name, value)
        group.setEditorMode(name, ["ReadOnly"])


def _sheet_frames(document: Document, sheets: list[Record], stock: list[Figure]) -> list[Placement]:
    """A drawn sheet or hide gets its pieces where it lies. The rest go in a column beside everything else."""
    taken = [one.Placement for one in document.Objects if "sheet" in (storage.stored(one, storage.MEMBER) or {})]
    box = occupied(document)
    left, bottom = (box.XMax + ROOM, box.YMin) if box.isValid() else (0.0, 0.0)
    on_top = Placement(Vector(0, 0, 2 * CLEARANCE), Rotation())
    frames = []
    for sheet in sheets:
        outline = polyline(sheet["outline"], closed=True).BoundBox
        frame = next((one.frame.multiply(on_top) for one in stock if one.title == sheet["stock"]), None)
        if frame is None or any(_is_same(frame, other) for other in taken):
            frame = Placement(Vector(round(left - outline.XMin), round(bottom - outline.YMin), 0), Rotation())
            bottom += outline.YLength + ROOM
        taken.append(frame)
        frames.append(frame)
    return frames


def _is_same(first: Placement, second: Placement) -> bool:
    return bool((first.Base - second.Base).Length <= FLATNESS and first.Rotation.isSame(second.Rotation, 1e-9))
