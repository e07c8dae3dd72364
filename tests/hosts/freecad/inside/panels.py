"""The workbench in FreeCAD's window."""

from pathlib import Path

import FreeCAD
import FreeCADGui
import Part
from FreeCAD import Vector
from freecad import raskroy
from freecad.raskroy import settings, storage
from freecad.raskroy.figure import Spot
from freecad.raskroy.gui.panel import Panel
from freecad.raskroy.gui.window import Waiting
from freecad.raskroy.sources import collect, picks_of
from models import (
    ASKEW,
    BOOT,
    EXAMPLES,
    QUICK,
    assert_cuts,
    assert_sound,
    box,
    circle,
    close,
    copies,
    document,
    feature,
    hand,
    layout_of,
    markers,
    materials,
    padded_body,
    polygon,
    rectangle,
    set_up,
    sketch,
    tongue,
)
from pivy import coin
from PySide import QtGui
from window import (
    FILES,
    MESSAGES,
    click,
    click_tool,
    close_panel,
    control,
    fill_in,
    open_workbench,
    outcome,
    run,
    select,
    visit,
    wait_until,
)

open_workbench()


def test_a_cut_file_takes_four_clicks_and_the_document_keeps_marker_and_settings():
    boot, strap = sketch("boot", polygon(BOOT), placement=ASKEW), padded_body("strap", tongue(), circle(4, 80, 20))
    select(boot, strap)
    before = list(document().Objects)
    steps = ["cell:1:quantity:3", "width:400", "nest", f"export:{Path.cwd() / 'boots.plt'}", "apply"]
    assert 1 + visit("Raskroy_Nest", *steps) == 4
    (marker,) = markers()
    assert [hand(copy.Shape.Faces[0]) for copy in copies(marker, "boot")] == [1]
    assert [len(copy.Shape.Edges) for copy in copies(marker, "strap")] == [5] * 3
    assert_sound(marker)
    assert_cuts("boots.plt", marker)
    FreeCADGui.runCommand("Std_Undo")
    assert document().Objects == before
    FreeCADGui.runCommand("Std_Redo")

    # The marker leads back to its pieces as they are now, and the next one takes its place.
    boot.addGeometry(Part.Circle(Vector(20, 20), Vector(0, 0, 1), 5))
    document().recompute()
    document().saveAs("boots.FCStd")
    FreeCAD.closeDocument(document().Name)
    FreeCAD.openDocument(str(Path("boots.FCStd").absolute()))
    select(*markers())
    visit("Raskroy_Nest", "nest", "apply")
    (marker,) = markers()
    assert [len(copy.Shape.Wires) for copy in copies(marker, "boot")] == [2] and len(copies(marker, "strap")) == 3
    close(box(materials(marker)[0].Shape).YLength, 400)
    assert len(copies(raskroy.nest(document().getObjectsByLabel("strap"), **QUICK))) == 3


def test_export_cuts_the_marker_as_it_stands_and_closing_changes_nothing():
    marker = raskroy.nest(sketch("boot", polygon(BOOT)), copies=3, width=300, **QUICK)
    first, second, _ = copies(marker)
    document().removeObject(second.Name)
    first.Placement = FreeCAD.Placement(Vector(400, 0, 0), FreeCAD.Rotation()).multiply(first.Placement)
    before = document().UndoCount, document().Meta, list(document().Objects)
    select()
    visit("Raskroy_Export", f"export:{Path.cwd() / 'boots.plt'}", "close")
    assert_cuts("boots.plt", marker)
    assert (document().UndoCount, document().Meta, document().Objects) == before


def test_a_selected_copy_is_pinned_and_stays_so():
    select(set_up(sketch("boot", polygon(BOOT)), quantity="3"))
    visit("Raskroy_Nest", "nest", "apply")
    moved = copies(*markers())[0]
    moved.Placement.Base = materials(*markers())[0].Placement.multVec(Vector(500, 700, 0))
    for chosen in ([moved], []):
        select(*chosen)
        visit("Raskroy_Nest", "keys:F5", "apply")
        (marker,) = markers()
        frame = materials(marker)[0].Placement.inverse()
        far = [at for at in (frame.multVec(copy.Placement.Base) for copy in copies(marker)) if at.x > 400]
        assert [(round(at.x), round(at.y)) for at in far] == [(500, 700)] and len(copies(marker)) == 3


def test_a_role_and_a_grain_stay_with_a_turned_piece_in_any_selection():
    card = sketch("card", rectangle(80, 50))
    boot = set_up(sketch("boot", polygon(BOOT), circle(5, 20, 20), circle(5, 20, 70)), turn_over="yes")
    (figure,) = stored_figures(boot)
    figure.spots = [Spot("mark", 25, 20)]
    settings.save_figures(document(), [figure])
    select(card, boot)
    visit("Raskroy_Nest", "cell:1:grain:30", "nest", "apply")
    (figure,) = stored_figures(boot)
    assert [(role, round(x), round(y)) for role, x, y in figure.spots] == [("mark", 25, 20)]
    for marker in (*markers(), raskroy.nest(boot, **QUICK)):
        (piece,) = [one for one in layout_of(marker)["pieces"] if one["name"] == "boot"]
        assert sorted(one["role"] for one in piece["features"]) == ["hole", "mark"]
        close(piece["grain"], 30)
        (copy,) = copies(marker, "boot")
        assert (hand(copy.Shape.Faces[0]), len(copy.Shape.Faces[0].Wires)) == (-1, 2)


def test_the_options_of_the_first_release_reach_the_window_and_a_slip_in_them_does_not_shut_it():
    for gap, width in (("3", 420), ("wide", 1500)):
        typed = {"width": "420", "gap": gap, "sheet": ["90x90"]}  # The sheet's field was hidden behind the roll's.
        storage.store_settings(document(), {"options": {"nest": typed}})
        select(sketch("boot", polygon(BOOT)))
        visit("Raskroy_Nest", "nest", "apply")
        close(box(materials(markers()[-1])[0].Shape).YLength, width)


def test_a_face_that_is_marked_as_a_sheet_gets_the_pieces():
    board = feature("board", Part.makeBox(300, 200, 3), ASKEW)
    boot = sketch("boot", polygon(BOOT))
    select((board, "Face6"))
    click_tool("Raskroy_Use")
    assert not control("count").isVisible()
    fill_in(use="sheet", count="many")
    assert "whole number" in run()
    fill_in(count="1")
    assert "stored" in run()
    settings.save_setup(document(), [], {"format": 1, "options": {"width": 900}})  # An earlier marker's roll.
    select(boot, (board, "Face6"))
    visit("Raskroy_Nest", "cell:0:quantity:2", "nest", "apply")
    assert [copy.Shape.distToShape(board.Shape)[0] < 0.2 for copy in copies(*markers())] == [True, True]


def test_mistakes_are_explained_before_the_window_opens():
    for command, chosen, words in (
        ("Nest", [], "Select the pieces"),
        ("Nest", [feature("<b>ball", Part.makeSphere(9))], "&lt;b&gt;ball&quot; is not flat"),
        ("Export", [], "no marker yet"),
        ("Use", [], "Select a face"),
    ):
        select(*chosen)
        click_tool(f"Raskroy_{command}")
        assert words in MESSAGES.pop() and not Waiting.current


def test_a_window_that_dies_is_reported_and_frees_the_document():
    select(sketch("boot", polygon(BOOT)))
    click_tool("Raskroy_Nest")
    assert QtGui.QApplication.activeModalWidget() is Waiting.current
    Waiting.current.visit.run._process.kill()
    assert "stopped unexpectedly" in wait_until(lambda: MESSAGES and MESSAGES.pop(), "the message")
    wait_until(lambda: not QtGui.QApplication.activeModalWidget(), "FreeCAD to be free")
    assert not markers()


def test_check_shows_an_overlap_and_file_export_refuses_it():
    marker = raskroy.nest(sketch("card", rectangle(80, 50)), copies=2, width=300, **QUICK)
    first, second = copies(marker)
    place = second.Placement
    second.Placement.Base = (first.Placement.Base + place.Base) / 2
    click_tool("Raskroy_Check")
    assert "Faults: 1" in outcome()
    scene = FreeCADGui.ActiveDocument.ActiveView.getSceneGraph()
    overlay = scene.getChild(scene.getNumChildren() - 1)
    assert overlay.getName() == "RaskroyFault"
    rings = next(node for node in overlay.getChildren() if node.isOfType(coin.SoCoordinate3.getClassTypeId()))
    for point in rings.point.getValues():
        corner = Part.Vertex(Vector(*point.getValue()))
        close(first.Shape.distToShape(corner)[0] + second.Shape.distToShape(corner)[0], 0, 0.01)
    faults = control("faults")
    click(faults.viewport(), faults.visualItemRect(faults.item(0)).center())
    assert set(FreeCADGui.Selection.getSelection()) == {first, second}
    close_panel()
    assert scene.findChild(overlay) >= 0

    FILES.append((Path.cwd() / "cards.plt", "ARK1500"))
    FreeCADGui.runCommand("Std_Export")
    assert "card" in MESSAGES.pop() and not Path("cards.plt").exists()
    second.Placement.Base = first.Placement.Base + Vector(100, 0, 0)
    assert scene.getChild(scene.getNumChildren() - 1).getName() != "RaskroyFault"
    FILES.append((Path.cwd() / "cards.plt", "ARK1500"))
    FreeCADGui.runCommand("Std_Export")
    assert not MESSAGES
    assert_cuts("cards.plt", marker)


def test_an_image_is_imported_again_at_another_scale_and_nested():
    FILES.append((EXAMPLES / "dog_boot.jpg", ""))
    click_tool("Raskroy_Import")
    assert "The largest" in outcome()
    sizes = [box(one.Shape).XLength for one in document().getObject("Pattern").Group]
    fill_in(known_size="300")
    run()
    (group,) = [one for one in document().Objects if hasattr(one, "Group")]
    assert len(group.Group) == len(sizes) and box(group.Group[0].Shape).XLength > sizes[0]
    group.Group[0].Label = "Подошва"
    visit(control("nest"), "nest", "apply")
    assert len(copies(*markers())) == len(sizes) and len(copies(*markers(), "Подошва")) == 1


def import_a_pdf(path, size):
    """The areas of the faces, and what the panel said first."""
    FILES.append((path, ""))
    click_tool("Raskroy_Import")
    first = outcome()
    assert all(control(name).isVisible() for name in ("pages", "tile_columns", "tile_overlap"))
    fill_in(size=size, pages="2-5")
    run()
    (group,) = [one for one in document().Objects if hasattr(one, "Group")]
    return sorted((one.Shape.Faces[0].Area for one in group.Group), reverse=True), first


def texts_of_the_panels():
    select(sketch("сапог", polygon(BOOT)))
    FILES.append((EXAMPLES / "dog_boot.jpg", ""))
    texts = []
    for command in ("Raskroy_Use", "Raskroy_Import"):
        click_tool(command)
        texts += outcome().splitlines()
        form = Panel.current.form
        labels = [*form.findChildren(QtGui.QLabel), *form.findChildren(QtGui.QPushButton)]
        texts += [one.text() for one in labels if one.objectName() not in ("message", "file")]
        texts += [one.itemText(n) for one in form.findChildren(QtGui.QComboBox) for n in range(one.count())]
    return texts


def stored_figures(source):
    figures = collect(picks_of([source]), [])
    settings.restore_figures(document(), figures)
    return figures
