"""The workbench in FreeCAD's window."""

import subprocess
from pathlib import Path

import FreeCAD
import FreeCADGui
import Part
from FreeCAD import Vector
from freecad import raskroy
from freecad.raskroy import storage
from freecad.raskroy.gui import fields
from freecad.raskroy.gui.panel import Panel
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
    markers,
    materials,
    padded_body,
    polygon,
    rectangle,
    sketch,
    tongue,
)
from pivy import coin
from PySide import QtCore, QtGui
from window import (
    FILES,
    MESSAGES,
    click,
    click_cell,
    click_tool,
    close_panel,
    control,
    fill_in,
    open_workbench,
    outcome,
    run,
    select,
    wait_until,
    xdotool,
)

from raskroy_client import options

open_workbench()


def test_select_nest_export_read_back_and_undo():
    select(sketch("boot", polygon(BOOT), placement=ASKEW), padded_body("strap", tongue(), circle(4, 80, 20)))
    before = list(document().Objects)
    click_tool("Raskroy_Nest")
    click_cell(0, 3)
    click_cell(1, 2)
    xdotool("type", "3")
    fill_in(width="400", gap="4", work="0.05", threads="1")
    assert "%" in run()
    summary = run()
    assert "%" in summary and ".svg" not in summary
    (marker,) = markers()
    assert sorted(hand(copy.Shape.Faces[0]) for copy in copies(marker, "boot")) == [-1, 1]
    assert len(copies(marker, "strap")) == 3
    assert_sound(marker, gap=4)

    click(control("export"))
    FILES.append((Path.cwd() / "boots", ".plt"))
    assert "boots.plt" in run()
    assert_cuts("boots.plt", marker)
    close_panel()
    for markers_left in (1, 0):
        FreeCADGui.runCommand("Std_Undo")
        assert len(markers()) == markers_left
    assert document().Objects == before

    document().saveAs("boots.FCStd")
    FreeCAD.closeDocument(document().Name)
    FreeCAD.openDocument(str(Path("boots.FCStd").absolute()))
    select(*document().getObjectsByLabel("boot"), *document().getObjectsByLabel("strap"))
    click_tool("Raskroy_Nest")
    assert (control("width").text(), control("pieces").item(1, 2).text()) == ("400", "3")


def test_the_search_is_previewed_and_can_be_stopped_or_cancelled():
    select(sketch("boot", polygon(BOOT)))
    click_tool("Raskroy_Nest")
    fill_in(width="400", copies="12", time="3000", threads="1")
    click(control("start"))
    engine = Panel.current.errand
    click(control("cancel"))
    assert engine.run.finished and not engine.folder.exists() and not markers()

    click(control("start"))
    (sheet,) = wait_until(lambda: control("preview").sheets, "a preview")
    assert len(sheet["pieces"]) == 12 and "% used" in control("progress").text()
    run("stop")
    assert len(copies(*markers())) == 12

    click(control("start"))
    engine = Panel.current.errand
    FreeCAD.closeDocument(document().Name)
    assert engine.run.finished and not FreeCADGui.Control.activeDialog()


def test_a_selected_face_is_the_material_and_edits_reach_the_open_panel():
    board = feature("board", Part.makeBox(300, 200, 3), ASKEW)
    boot = sketch("boot", polygon(BOOT))
    select(boot)
    click_tool("Raskroy_Nest")
    select((board, "Face6"))
    click(control("use_face"))
    assert not control("width").isVisible()
    fill_in(copies="2", work="0.05", threads="1")
    run()
    assert [copy.Shape.distToShape(board.Shape)[0] < 0.2 for copy in copies(*markers())] == [True, True]

    fill_in(stock_kind="sheets", sheet="150x130")
    boot.addGeometry(Part.Circle(Vector(20, 20), Vector(0, 0, 1), 5))
    document().recompute()
    run()
    assert [len(copy.Shape.Wires) for copy in copies(*markers())] == [2, 2]
    assert [round(box(one.Shape).XLength) for one in materials(*markers())] == [150, 150]


def test_mistakes_are_explained_in_the_panel():
    select(feature("<b>ball", Part.makeSphere(9)))
    click_tool("Raskroy_Nest")
    assert '"<b>ball" is not flat' in outcome()
    assert "no piece" in run()
    select(sketch("boot", polygon(BOOT)))
    click(control("add"))
    fill_in(gap="wide")
    assert '"Gap"' in run()
    close_panel()
    click_tool("Raskroy_Export")
    assert "no marker yet" in MESSAGES.pop()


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


def test_import_nest_and_print_the_ticket():
    FILES.append((EXAMPLES / "dog_boot.jpg", ""))
    click_tool("Raskroy_Import")
    assert "The largest" in outcome()
    sizes = [box(one.Shape).XLength for one in document().getObject("Pattern").Group]
    fill_in(known_size="300")
    run()
    (group,) = [one for one in document().Objects if hasattr(one, "Group")]
    assert len(group.Group) == len(sizes) and box(group.Group[0].Shape).XLength > sizes[0]
    group.Group[0].Label = "Подошва"
    click(control("nest"))
    fill_in(work="0.05", threads="1")
    run()
    click_tool("Raskroy_Ticket")
    fill_in(price="12.5")
    FILES.append((Path.cwd() / "ticket", ".pdf"))
    run()
    text = subprocess.run(["pdftotext", "ticket.pdf", "-"], capture_output=True, encoding="utf-8", check=True).stdout
    assert "Подошва" in text and "Cost" in text


def test_the_cut_column_shows_what_the_engine_cuts():
    FILES.append((EXAMPLES / "shirt.svg", ""))
    click_tool("Raskroy_Import")
    outcome()
    click(control("nest"))
    table = control("pieces")
    rows = {figure.title.lower(): row for row, figure in enumerate(table.figures)}

    def cut(name):
        return wait_until(lambda: table.item(rows[name], 4).text().strip("…"), "the engine's count")

    assert [cut("front"), cut("cuff")] == ["2 (1 mirrored)", "4 + 2 interfacing"]
    assert table.item(rows["front"], 3).checkState() == QtCore.Qt.Checked
    click_cell(rows["front"], 3)
    assert cut("front") == "2"
    click_cell(rows["front"], 3)
    table.item(rows["front"], 2).setText("two")
    assert cut("front") == "?" and "two" in table.item(rows["front"], 4).toolTip()
    table.item(rows["front"], 2).setText("2")
    assert cut("front") == "4 (2 mirrored)"
    fill_in(work="0.05", threads="1")
    run()
    members = [storage.stored(copy, storage.MEMBER) for copy in copies(*markers())]
    assert sorted(one["mirrored"] for one in members if one["piece"].lower() == "front") == [False, False, True, True]


def test_every_option_of_the_engine_has_a_field():
    boot = sketch("boot", polygon(BOOT))
    raskroy.nest(boot, **QUICK)
    select(boot)
    shown = set()
    FILES.append((EXAMPLES / "bag.svg", ""))
    for command in ("Nest", "Export", "Ticket", "Import"):
        click_tool(f"Raskroy_{command}")
        shown |= {widget.objectName() for widget in Panel.current.form.findChildren(QtGui.QWidget)}
    assert set(options()) - shown == {"select", "piece", "into_drawing"}


def piece_settings():
    return [one.name for one in fields.FIGURE_SETTINGS]


def texts_after_nesting():
    """Everything that the Nest panel says once it has nested."""
    select(sketch("сапог", polygon(BOOT)))
    click_tool("Raskroy_Nest")
    fill_in(work="0.05", threads="1")
    texts = run().splitlines()
    form = Panel.current.form
    texts += [
        one.text()
        for kind in (QtGui.QLabel, QtGui.QPushButton)
        for one in form.findChildren(kind)
        if one.objectName() != "message"
    ]
    return texts + [one.itemText(n) for one in form.findChildren(QtGui.QComboBox) for n in range(one.count())]
