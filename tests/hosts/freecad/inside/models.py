"""Things to nest, made as a user would make them, and ways to look at the result."""

import itertools
import json
import math
import os
import re
import subprocess
from contextlib import contextmanager
from pathlib import Path

import FreeCAD
import Part
from FreeCAD import Placement, Rotation, Vector

EXAMPLES = Path(os.environ["TEST_ROOT"]) / "examples"
QUICK = {"work": 0.05, "threads": 1}
ASKEW = Placement(Vector(40, -70, 25), Rotation(Vector(1, 2, 3), 50))

BOOT = [(0, 0), (120, 0), (120, 30), (50, 40), (40, 100), (0, 100)]
"""No turn makes it its own mirror image."""


def document():
    return FreeCAD.ActiveDocument


def polygon(points, closed=True):
    vectors = [Vector(*point) for point in points]
    return Part.makePolygon(vectors + vectors[:1] * closed)


def rectangle(length, width, x=0, y=0):
    return polygon([(x, y), (x + length, y), (x + length, y + width), (x, y + width)])


def circle(radius, x=0, y=0):
    return Part.Wire(Part.makeCircle(radius, Vector(x, y)))


def tongue(length=80, radius=20):
    """A strap with a round end."""
    arc = Part.Arc(Vector(length, 0), Vector(length + radius, radius), Vector(length, 2 * radius)).toShape()
    return Part.Wire([arc, *polygon([(length, 2 * radius), (0, 2 * radius), (0, 0), (length, 0)], False).Edges])


def sole():
    spline = Part.BSplineCurve()
    points = [(0, 25), (25, 3), (80, 10), (135, 0), (170, 30), (130, 66), (80, 50), (25, 48)]
    spline.interpolate([Vector(*point) for point in points], PeriodicFlag=True)
    return Part.Wire(spline.toShape())


def feature(label, shape, placement=None):
    made = document().addObject("Part::Feature", "Shape")
    made.Label, made.Shape = label, shape
    if placement:
        made.Placement = placement
    return made


def sketch(label, *wires, placement=None, body=None):
    made = (body.newObject if body else document().addObject)("Sketcher::SketchObject", "Sketch")
    made.Label = label
    for edge in (edge for wire in wires for edge in wire.Edges):
        if isinstance(edge.Curve, Part.Line):
            made.addGeometry(Part.LineSegment(edge.Vertexes[0].Point, edge.Vertexes[1].Point))
        else:
            made.addGeometry(edge.Curve if edge.isClosed() else Part.ArcOfCircle(edge.Curve, *edge.ParameterRange))
    if placement:
        made.Placement = placement
    document().recompute()
    return made


def padded_body(label, *wires, thickness=3, placement=None):
    body = document().addObject("PartDesign::Body", "Body")
    body.Label = label
    profile = sketch(f"{label} sketch", *wires, placement=placement, body=body)
    pad = body.newObject("PartDesign::Pad", "Pad")
    pad.Profile, pad.Length = profile, thickness
    profile.Visibility = False
    document().recompute()
    return body


def copies(marker, name=""):
    return [one for one in marker.Group if one.Name.startswith("Piece") and one.Label.startswith(name)]


def materials(marker):
    return [one for one in marker.Group if one.Name.startswith("Material")]


def markers():
    return [one for one in document().Objects if hasattr(one, "RaskroyMarker")]


def box(shape):
    return Part.Compound([Part.makePolygon(edge.discretize(Deflection=1e-4)) for edge in shape.Edges]).BoundBox


def close(first, second, within=1e-3):
    assert abs(first - second) <= within, f"{first} is not {second}"


def hand(face):
    """1 for BOOT seen from above and -1 for its mirror image: the side of its longest edge that its leg is on."""
    longest = max(face.OuterWire.Edges, key=lambda edge: edge.Length)
    middle = longest.CenterOfMass
    heel = min((vertex.Point for vertex in longest.Vertexes), key=lambda end: (end - face.CenterOfMass).Length)
    return round(math.copysign(1, (middle - heel).cross(face.CenterOfMass - middle).z))


def assert_sound(marker, gap=2.0):
    """Measured by OpenCASCADE on the exact shapes: every copy is on a material, and the gap is kept."""
    faces = [one.Shape.Faces[0] for one in copies(marker)]
    for first, second in itertools.combinations(faces, 2):
        assert first.distToShape(second)[0] >= gap - 1e-3
    blanks = []
    for material in materials(marker):
        face = material.Shape.Faces[0]
        blanks.append(face.extrude(material.Placement.Rotation.multVec(Vector(0, 0, 1))))
    for face in faces:
        close(sum(face.common(blank).Area for blank in blanks), face.Area, 0.05)


@contextmanager
def refused(*words):
    from freecad.raskroy import RaskroyError

    try:
        yield
    except RaskroyError as error:
        assert all(word in str(error) for word in words), str(error)
    else:
        raise AssertionError("it was not refused")


def set_up(source, **settings):
    """Store settings for an object, as the window does."""
    from freecad.raskroy.settings import restore_figures, save_figures
    from freecad.raskroy.sources import collect, picks_of

    figures = collect(picks_of([source]), [])
    restore_figures(document(), figures)
    for figure in figures:
        figure.chosen.update(settings)
    save_figures(document(), figures)
    return source


def layout_of(marker):
    from freecad import raskroy

    return json.loads(raskroy.export(marker, "layout.json")[0].read_text(encoding="utf-8"))


def cut_lines(path):
    """The pen-down lines of an HP-GL file in millimetres, as hp2xx reads them. It moves the drawing to the origin."""
    subprocess.run(["hp2xx", "-q", "-t", "-m", "gpt", "-f", "read.gpt", path], check=True)
    text = re.sub(r"(?m)^#.*\n", "", Path("read.gpt").read_text())
    lines = [
        [tuple(map(float, row.split())) for row in block.splitlines() if row.strip()] for block in text.split("\n\n")
    ]
    return [line for line in lines if len(line) > 1]


def assert_cuts(path, marker):
    """The cut file follows the copies as they stand: all their edges, and nothing else."""
    lines = cut_lines(path)
    wires = Part.Compound([wire for one in copies(marker) for wire in one.Shape.Faces[0].Wires])
    points = [point for line in lines for point in line]
    corner = Vector(
        box(wires).XMin - min(x for x, _ in points), box(wires).YMin - min(y for _, y in points), box(wires).ZMin
    )
    for x, y in points[:: len(points) // 40 + 1]:
        close(wires.distToShape(Part.Vertex(Vector(x, y) + corner))[0], 0, 0.15)
    length = sum(math.dist(*step) for line in lines for step in itertools.pairwise(line))
    close(length, wires.Length, 0.002 * wires.Length)
