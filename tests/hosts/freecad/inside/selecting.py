"""What a selection becomes, before the engine is asked."""

import Draft
import Part
from FreeCAD import Placement, Rotation, Vector
from freecad.raskroy import settings
from freecad.raskroy.assembly import assemble, hints
from freecad.raskroy.sources import collect, picks_of
from models import (
    ASKEW,
    BOOT,
    circle,
    close,
    document,
    feature,
    hand,
    padded_body,
    polygon,
    rectangle,
    refused,
    set_up,
    sketch,
    tongue,
)

BOOT_AREA = Part.Face(polygon(BOOT)).Area
STANDARD_PLANES = [Rotation(), Rotation(Vector(1, 0, 0), 90), Rotation(Vector(1, 1, 1), 120)]


def read(*selection, notes=None):
    figures = collect(picks_of(selection), [] if notes is None else notes)
    settings.restore_figures(document(), figures)
    return figures


def assert_is_boot(figure, side=1, scale=1):
    close(figure.face.Area, BOOT_AREA * scale**2)
    close(figure.box.XLength, 120 * scale)
    close(figure.box.ZLength, 0)
    assert hand(figure.face) == side


def test_a_sketch_keeps_its_hand_and_grain_in_any_placement():
    for placement in (ASKEW, Placement(Vector(), Rotation(Vector(1, 0, 0), 180)), Placement()):
        (figure,) = read(sketch("boot", polygon(BOOT), placement=placement))
        assert_is_boot(figure)


def test_a_sketch_gives_each_outline_with_its_holes_and_lines():
    notch = polygon([(0, 0), (5, 5)], closed=False)
    drawn = sketch("set", rectangle(100, 60), circle(10, 30, 30), notch, rectangle(20, 20, 150, 0))
    large, small = sorted(read(drawn), key=lambda figure: -figure.face.Area)
    assert (len(large.face.Wires), len(large.lines), len(small.face.Wires), small.lines) == (2, 1, 1, [])
    assert {large.name, small.name} == {"set 1", "set 2"}


def test_draft_wires_faces_and_rectangles():
    upright = [Vector(x, 0, y) for x, y in BOOT]
    shapes = [Draft.make_wire(upright, closed=True, face=face) for face in (True, False)]
    shapes.append(Draft.make_wire(upright[::-1], closed=True, face=True))
    plain = Draft.make_rectangle(80, 30, placement=ASKEW)
    document().recompute()
    for shape in shapes:
        assert_is_boot(*read(shape))
    close(read(plain)[0].box.XLength, 80)


def test_a_pad_on_each_standard_plane_is_read_as_its_sketch_was_drawn():
    for rotation in STANDARD_PLANES:
        body = padded_body("boot", polygon(BOOT), placement=Placement(Vector(), rotation))
        body.Placement = ASKEW
        assert_is_boot(*read(body))


def test_the_picked_side_of_a_plate_is_its_good_side_and_its_rim_means_the_plate():
    body = padded_body("boot", polygon(BOOT))
    paths = {round(face.CenterOfMass.z, 1): f"{body.Tip.Name}.Face{n}" for n, face in enumerate(body.Shape.Faces, 1)}
    assert_is_boot(*read((body, paths[3])))
    assert_is_boot(*read((body, paths[0])), side=-1)
    (figure,) = read((body, paths[1.5]), (body, paths[3]), (body, f"{body.Tip.Name}.Edge1"))
    assert_is_boot(figure)
    assert (figure.name, figure.source) == ("boot", read(body)[0].source)


def test_the_faces_of_a_box_are_panels():
    case = feature("case", Part.makeBox(300, 200, 60))
    figures = read(*((case, f"Face{n}") for n in range(1, 7)))
    assert sorted(round(figure.face.Area) for figure in figures) == [12000, 12000, 18000, 18000, 60000, 60000]


def test_parts_links_and_arrays():
    part = document().addObject("App::Part", "Part")
    boot, hidden = sketch("boot", polygon(BOOT), placement=ASKEW), sketch("hidden", circle(5))
    part.addObjects([boot, hidden])
    hidden.Visibility, part.Placement = False, ASKEW
    link, array = (document().addObject("App::Link", name) for name in ("Link", "Array"))
    link.LinkedObject, link.Scale = part, 2
    array.LinkedObject, array.ShowElement, array.ElementCount = padded_body("pad", polygon(BOOT)), False, 3
    document().recompute()
    assert_is_boot(*read(part, boot))
    assert read(boot)[0].frame.Rotation.isSame(ASKEW.multiply(ASKEW).Rotation, 1e-9)
    assert_is_boot(*read(link), scale=2)
    figures = read(array)
    assert len({figure.source for figure in figures}) == 3
    for figure in figures:
        assert_is_boot(figure)


def test_a_mirroring_link_gives_the_mirror_image():
    link = document().addObject("App::Link", "Link")
    link.LinkedObject, link.ScaleVector = sketch("boot", polygon(BOOT)), Vector(-1, 1, 1)
    document().recompute()
    assert_is_boot(*read(link), side=-1)


def test_a_group_does_not_give_an_extrusion_and_its_sketch_as_two():
    group = document().addObject("App::DocumentObjectGroup", "Group")
    plate = document().addObject("Part::Extrusion", "Plate")
    plate.Base, plate.LengthFwd, plate.Solid = sketch("boot", polygon(BOOT)), 2, True
    group.addObjects([plate, plate.Base])
    document().recompute()
    assert_is_boot(*read(group))


def test_loose_lines_and_arcs_are_joined():
    (figure,) = read(*(feature(f"edge {n}", edge) for n, edge in enumerate(tongue().Edges)))
    close(figure.face.Area, Part.Face(tongue()).Area)


def test_a_skived_plate_is_its_whole_outline():
    plate = Part.makeBox(100, 60, 3)
    skived = plate.makeChamfer(2, [edge for edge in plate.Edges if edge.BoundBox.ZMin > 2])
    notes = []
    (figure,) = read(feature("skived", skived), notes=notes)
    close(figure.face.Area, 6000)
    assert "skived" in notes[0]


def test_what_is_not_flat_is_refused_by_name():
    bent = Part.makeBox(100, 60, 2).fuse(Part.makeBox(2, 60, 50)).removeSplitter()
    slanted = Part.Face(rectangle(100, 60)).extrude(Vector(4, 0, 3))
    shapes = {
        "ball": Part.makeSphere(20),
        "cube": Part.makeBox(10, 10, 10),
        "bracket": bent,
        "slanted": slanted,
        "tube": Part.makeCylinder(20, 50).Faces[0],
        "folded": Part.Shell(Part.makeBox(50, 50, 50).Faces[1:3]),
        "twisted": polygon([(0, 0, 0), (50, 0, 0), (50, 50, 1), (0, 50, 0)]),
    }
    for name, shape in shapes.items():
        with refused(f'"{name}" is not flat'):
            read(feature(name, shape))


def test_unclear_outlines_are_refused_by_name():
    with refused('"leaky"', "gap of 0.5 mm"):
        read(sketch("leaky", polygon([*BOOT, (0, 0.5)], closed=False), circle(5, 20, 20)))
    with refused('"split"', "branch"):
        read(sketch("split", rectangle(50, 50), polygon([(0, 0), (50, 50)], closed=False)))
    with refused('"bow"', "cross"):
        read(sketch("bow", polygon([(0, 0), (60, 50), (60, 0), (0, 30)])))


def loose_tongue(gap):
    """Three straight sides, and a round end that misses them by `gap` at both of its ends."""
    arc = Part.Arc(Vector(80, gap), Vector(100 - gap, 20), Vector(80, 40 - gap)).toShape()
    return polygon([(80, 40), (0, 40), (0, 0), (80, 0)], False), Part.Wire(arc)


def test_an_outline_that_is_open_by_a_hair_is_joined():
    area = Part.Face(tongue()).Area - Part.Face(circle(8)).Area
    for gap in (0.0015, 0.01, -0.01, 0.09):
        (figure,) = read(sketch("vamp", *loose_tongue(gap), circle(8, 40, 20), placement=ASKEW))
        close(figure.face.Area, area, 7)
        assert (len(figure.face.Wires), figure.lines) == (2, [])
    notch = polygon([(0, 0), (4, 4)], False)
    (figure,) = read(sketch("notched", *loose_tongue(0.01), notch, circle(8, 40, 20)))
    assert (len(figure.face.Wires), len(figure.lines)) == (2, 1)
    (figure,) = read(*(feature("edge", edge) for wire in loose_tongue(0.01) for edge in wire.Edges))
    close(figure.face.Area, Part.Face(tongue()).Area, 1)


def test_a_hole_is_never_the_piece_of_an_open_outline():
    hole = circle(8, 40, 20)
    for gap in (0.2, 3, 15):
        with refused('"vamp', f"gap of {gap} mm"):
            read(sketch("vamp", *loose_tongue(gap), hole, placement=ASKEW))
    sides, end = loose_tongue(1)
    with refused('"endless"', "gap of 40 mm"):
        read(sketch("endless", sides, hole))
    with refused('"touching"', "gap of 1 mm"):
        read(sketch("touching", sides, end, circle(8, 40, 8)))
    with refused('"edge', "gap of 1 mm"):
        read(*(feature("edge", edge) for edge in sides.Edges + end.Edges), feature("eyelet", hole))


def test_stitching_round_a_shape_on_a_piece_is_no_open_outline():
    piece, stitches = sketch("panel", rectangle(140, 80, -20, -20)), sketch("stitches", *loose_tongue(3))
    figures = read(piece, stitches, sketch("rivet", circle(8, 40, 20)))
    assert [len(figure.lines) for figure in figures if not figure.face] == [2]


def test_lines_go_with_the_piece_that_they_lie_on():
    boot, other = sketch("boot", polygon(BOOT), placement=ASKEW), sketch("other", rectangle(200, 200))
    grain = sketch("Grain", polygon([(10, 10), (10, 80)], closed=False), placement=ASKEW)
    eyelet = sketch("eyelet", circle(4, 25, 80), placement=ASKEW)
    assert len(hints(read(boot, other, grain, eyelet))) == 1
    set_up(eyelet, use="hole")
    first, second = assemble(read(boot, other, grain, eyelet), []).pieces
    assert ([line.role for line in first.lines], len(first.face.Wires)) == (["grain"], 2)
    assert (second.lines, len(second.face.Wires)) == ([], 1)
    with refused('"Grain" lies on no piece'):
        assemble(read(other, grain), [])


def test_settings_follow_their_outline_when_the_sketch_is_edited():
    drawn = sketch("set", circle(10, 0, 0), circle(20, 100, 0))
    figures = read(drawn)
    max(figures, key=lambda figure: figure.face.Area).chosen["quantity"] = "7"
    settings.save_figures(document(), figures)
    drawn.Geometry = [Part.Circle(Vector(x, 0, 0), Vector(0, 0, 1), r) for x, r in ((300, 40), (104, 22), (0, 10))]
    document().recompute()
    assert {round(one.box.Center.x): one.chosen for one in read(drawn)} == {300: {}, 104: {"quantity": "7"}, 0: {}}


def test_a_new_object_does_not_inherit_the_settings_of_a_deleted_namesake():
    name = set_up(sketch("boot", polygon(BOOT)), quantity="7").Name
    document().removeObject(name)
    again = sketch("boot", polygon(BOOT))
    assert (again.Name, read(again)[0].chosen) == (name, {})
