"""A user of the window: real mouse and key events, and waiting as a person would."""

import os
import time

from PySide6.QtCore import QEventLoop, QPoint, QPointF, Qt, QTimer
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QFileDialog, QLineEdit, QMenu, QMessageBox

from nest_core.model.affine import bounds
from nest_core.window import Request
from nest_core.window.engine import Engine
from nest_core.window.frame import Frame
from nest_core.window.pages.pieces.table import Column
from nest_core.window.session import Session
from nest_core.window.widgets import theme
from nest_core.window.widgets.canvas import Canvas
from nest_core.window.work.preferences import load_preferences

LEFT, PLAIN = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
CTRL, SHIFT = Qt.KeyboardModifier.ControlModifier, Qt.KeyboardModifier.ShiftModifier
PATIENCE = 200
"""Seconds. The first search of a run may have to compile."""


def application():
    if not QApplication.instance():
        # Not through the environment, which the hosts that other tests start would inherit.
        QApplication(["tests", "-platform", os.environ.get("QT_QPA_PLATFORM", "offscreen")]).setQuitOnLastWindowClosed(
            False
        )
        theme.apply("light")
    return QApplication.instance()


def pause(milliseconds=5):
    """QTest.qWait would keep the interpreter from the engine's threads."""
    loop = QEventLoop()
    QTimer.singleShot(milliseconds, loop.quit)
    loop.exec()


def until(condition):
    end = time.monotonic() + PATIENCE
    pause()
    while not (found := condition()):
        assert time.monotonic() < end, "the window never got there"
        pause()
    return found


class User:
    def __init__(self, *inputs, engines=None, options=None, **request):
        application()
        self.clicks = 0
        self.session = Session(load_preferences(), *(engines or (Engine(), Engine())))
        self.frame = Frame(self.session, Request(tuple(inputs), options or {}, **request))
        self.frame.resize(1366, 700)
        self.frame.show()
        self.activate()
        self.wait()

    def leave(self):
        self.session.close()
        for widget in (self.frame, self.session):
            widget.deleteLater()
        pause()

    def activate(self):
        self.frame.activateWindow()
        until(self.frame.isActiveWindow)

    def wait(self):
        """Until the engine is idle and every picture is drawn."""
        session, canvases = self.session, self.frame.findChildren(Canvas)
        until(lambda: not (session.clerk.is_busy or session.search))
        until(lambda: all(one.is_drawn or not one.isVisible() for one in canvases))

    @property
    def notice(self):
        return self.frame.notice.toPlainText() if self.frame.notice.isVisible() else ""

    def click(self, widget, at=None, modifiers=PLAIN, waits=True):
        assert widget.isVisible() and widget.isEnabled()
        self.clicks += 1
        QTest.mouseClick(widget, LEFT, modifiers, at or QPoint(min(12, widget.width() // 2), widget.height() // 2))
        self.wait() if waits else pause()

    def press(self, text, within=None, waits=True):
        buttons = (within or self.frame).findChildren(QAbstractButton)
        self.click(next(one for one in buttons if one.text() == text and one.isVisible()), waits=waits)

    def page(self, title):
        tabs = self.frame.tabs
        self.click(tabs, tabs.tabRect([tabs.tabText(n) for n in range(tabs.count())].index(title)).center())

    def keys(self, sequence, waits=True):
        QTest.keySequence(QApplication.focusWidget() or self.frame, QKeySequence(sequence))
        self.wait() if waits else pause()

    def type(self, text, into=None):
        """In place of what is there, and then Enter."""
        if into:
            into.setFocus()
        into = QApplication.activePopupWidget() or QApplication.focusWidget()
        QTest.keySequence(into, QKeySequence("Ctrl+A"))
        QTest.keyClick(into, Qt.Key.Key_Delete)
        QTest.keyClicks(into, str(text))
        QTest.keyClick(into, Qt.Key.Key_Return)
        self.wait()

    def choose(self, text):
        """From the menu or the list that has just opened."""
        popup = until(QApplication.activePopupWidget)
        self.clicks += 1
        if isinstance(popup, QMenu):
            action = next(one for one in popup.actions() if one.text() == text and one.isEnabled())
            QTest.mouseClick(popup, LEFT, PLAIN, popup.actionGeometry(action).center())
        else:
            box = popup.parent()
            assert box.findText(text) >= 0
            box.view().setCurrentIndex(box.model().index(box.findText(text), 0))
            QTest.keyClick(box.view(), Qt.Key.Key_Return)
        self.activate()
        self.wait()

    def dialog(self, kind):
        return until(lambda: next((one for one in self.frame.findChildren(kind) if one.isVisible()), None))

    def give_file(self, path, waits=True):
        dialog = self.dialog(QFileDialog)
        self.clicks += 1
        name = dialog.findChild(QLineEdit, "fileNameEdit")
        name.setText(str(path))
        QTest.keyClick(name, Qt.Key.Key_Return)
        self.activate()
        if waits:
            self.wait()

    def reply(self, text):
        self.press(text, self.dialog(QMessageBox))
        if self.frame.isVisible():
            self.activate()

    # The table

    def cell(self, name, column):
        model = self.frame.pieces.table.model()
        names = [model.index(row, Column.NAME).data() for row in range(model.rowCount())]
        return model.index(names.index(name), column)

    def column(self, column):
        model = self.frame.pieces.table.model()
        return {
            model.index(row, Column.NAME).data(): model.index(row, column).data() for row in range(model.rowCount())
        }

    def click_cell(self, name, column, modifiers=PLAIN):
        table, index = self.frame.pieces.table, self.cell(name, column)
        table.scrollTo(index)
        self.click(table.viewport(), table.visualRect(index).center(), modifiers)

    # The pictures

    def click_at(self, canvas, point, modifiers=PLAIN):
        self.click(canvas, pixel(canvas, point), modifiers)

    def middle_of(self, name, copy=0):
        """Of a piece in the picture of the marker."""
        number, placed = self.laid(name)[copy]
        left, bottom, right, top = bounds(placed.outline)
        return self.frame.marker.canvas.shifts[number].point(((left + right) / 2, (bottom + top) / 2))

    def laid(self, name):
        sheets = enumerate(self.session.marker.sheets)
        return [(number, one) for number, sheet in sheets for one in sheet.placements if one.piece.name == name]

    def piece(self, name):
        """As it will be cut."""
        return next(one for one in self.session.reading.job.pieces if one.title == name)

    def drag(self, canvas, *points, drops=True):
        self.clicks += 1
        canvas.setFocus()
        QTest.mousePress(canvas, LEFT, PLAIN, pixel(canvas, points[0]))
        for point in points[1:]:
            QTest.mouseMove(canvas, pixel(canvas, point))
            pause(1)
        if drops:
            QTest.mouseRelease(canvas, LEFT, PLAIN, pixel(canvas, points[-1]))
        self.wait()


def pixel(canvas, point):
    return QPointF(*canvas.view.point(point)).toPoint()
