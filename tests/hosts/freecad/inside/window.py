"""Using FreeCAD's window as a person does: with the pointer and the keyboard, through the X server."""

import os
import subprocess
import time
from subprocess import PIPE

import FreeCADGui
from freecad.raskroy.gui.panel import Panel
from freecad.raskroy.gui.window import Waiting
from PySide import QtCore, QtGui

from raskroy_client.engine import environment

WINDOW = FreeCADGui.getMainWindow()


def wait_until(condition, what, seconds=200):
    """The limit only keeps a fault from hanging the run."""
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        pause(0.02)
    return found


def pause(seconds):
    loop = QtCore.QEventLoop()
    QtCore.QTimer.singleShot(round(seconds * 1000), loop.quit)
    loop.exec_()


def settle():
    """Let the window finish laying itself out, however busy the machine is."""
    for _ in range(5):
        pause(0.03)


def xdotool(*words):
    subprocess.run(["xdotool", *map(str, words)], check=True)
    settle()


def open_workbench():
    WINDOW.findChild(QtGui.QDockWidget, "Python console").hide()
    WINDOW.showMaximized()
    FreeCADGui.activateWorkbench("RaskroyWorkbench")
    WINDOW.activateWindow()
    pause(0.2)


def select(*objects):
    FreeCADGui.Selection.clearSelection()
    for one in objects:
        FreeCADGui.Selection.addSelection(*(one if isinstance(one, tuple) else (one,)))


def click(widget, at=None):
    settle()
    assert widget.isVisible() and widget.isEnabled()
    # Not by parentWidget(): PySide2 comes to own the parents that it is shown, and deletes FreeCAD's task view.
    for area in WINDOW.findChildren(QtGui.QScrollArea):
        if area.isAncestorOf(widget):
            area.ensureWidgetVisible(widget)
    point = widget.mapToGlobal(at or widget.rect().center()) * widget.devicePixelRatioF()
    xdotool("mousemove", point.x(), point.y(), "click", 1)


def click_tool(command):
    toolbar = WINDOW.findChild(QtGui.QToolBar, "Raskroy")
    (action,) = [action for action in toolbar.actions() if action.objectName() == command]
    wait_until(action.isEnabled, command, 20)
    earlier = Panel.current
    click(toolbar.widgetForAction(action))
    wait_until(lambda: Panel.current is not earlier or Waiting.current or MESSAGES, f"the panel of {command}", 20)
    settle()


def control(name):
    found = Panel.current.form.findChild(QtGui.QWidget, name)
    assert found, f"the panel has no {name}"
    return found


def fill_in(**values):
    for name, value in values.items():
        widget = control(name)
        if isinstance(widget, QtGui.QComboBox):
            assert widget.isVisible() and widget.findData(value) >= 0
            widget.setCurrentIndex(widget.findData(value))
        else:
            click(widget)
            xdotool("key", "ctrl+a", "type", value)


def visit(opener, *steps):
    """Open Raskroy's window by a tool or a button, and have a person do the steps there. Gives that person's clicks."""
    click_tool(opener) if isinstance(opener, str) else click(opener)
    command = [os.environ["TEST_ENGINE"], "-m", "tests.hosts.person", *steps]
    variables = environment(os.environ)
    with subprocess.Popen(
        command, cwd=os.environ["TEST_ROOT"], env=variables, stdout=PIPE, stderr=PIPE, text=True
    ) as person:
        wait_until(lambda: person.poll() is not None, "the person")
        clicks, complaints = person.communicate()
    if person.returncode and Waiting.current:
        Waiting.current.visit.run.cancel()
    wait_until(lambda: not Waiting.current, "FreeCAD to take the result")
    said, MESSAGES[:] = MESSAGES[:], []
    assert not complaints and not said, (complaints, said)
    return int(clicks)


def run(button="start"):
    """Press a button, wait for the engine, and give the panel's message."""
    click(control(button))
    return outcome()


def outcome():
    wait_until(lambda: Panel.current.is_idle, "the engine")
    return QtGui.QTextDocumentFragment.fromHtml(control("message").text()).toPlainText()


def close_panel():
    box = next(one for one in WINDOW.findChildren(QtGui.QDialogButtonBox) if one.isVisible())
    click(box.button(QtGui.QDialogButtonBox.Close))
    assert not FreeCADGui.Control.activeDialog()


def screenshot(path):
    pause(0.5)
    QtGui.QApplication.primaryScreen().grabWindow(0).save(str(path))


MESSAGES = []
"""What message boxes have said. They are closed at once."""
FILES = []
"""Answers for the next file dialogs: a path, and words of the file type to choose."""


def _answer_dialogs():
    dialog = QtGui.QApplication.activeModalWidget()
    if isinstance(dialog, QtGui.QMessageBox):
        MESSAGES.append(dialog.text())
        dialog.accept()
    elif isinstance(dialog, QtGui.QFileDialog) and FILES:
        path, kind = FILES.pop(0)
        types = dialog.findChild(QtGui.QComboBox, "fileTypeCombo")
        index = next(index for index in range(types.count()) if kind in types.itemText(index))
        types.setCurrentIndex(index)
        types.activated[int].emit(index)
        dialog.findChild(QtGui.QLineEdit, "fileNameEdit").setText(str(path))
        dialog.accept()


_watcher = QtCore.QTimer(interval=100)
_watcher.timeout.connect(_answer_dialogs)
_watcher.start()
