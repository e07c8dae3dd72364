"""Opening Raskroy's window, and waiting for it."""

from __future__ import annotations

from typing import Callable, ClassVar

import FreeCAD
import FreeCADGui
from PySide import QtCore, QtGui

from raskroy_client import EngineError, tr
from raskroy_client.run import BAD_INPUT

from .. import settings, storage
from ..nesting import Drawn
from ..visit import Choice, Visit
from .panel import POLL_MILLISECONDS, complain, look_at, mark_modified, selection, start_folder


class Waiting(QtGui.QDialog):
    """It holds FreeCAD still, since the window has the shapes as they were, and an old shape must never be cut."""

    current: ClassVar[Waiting | None] = None

    def __init__(self, choose: Callable[..., Choice], start: str | None = None) -> None:
        self._document = FreeCAD.ActiveDocument
        self._choice, self._start = choose(self._document, selection()), start
        subject = self._choice.subject
        self._earlier = settings.earlier_options(self._document, isinstance(subject, Drawn), bool(subject.stock))
        self.visit = self._open()
        super().__init__(FreeCADGui.getMainWindow(), QtCore.Qt.CustomizeWindowHint | QtCore.Qt.WindowTitleHint)
        self.setWindowTitle("Raskroy")
        self.setModal(True)
        QtGui.QVBoxLayout(self).addWidget(
            QtGui.QLabel(tr("Raskroy's window is open. Apply or close it to go on here."))
        )
        self._timer = QtCore.QTimer(self, interval=POLL_MILLISECONDS)
        self._timer.timeout.connect(self._poll)
        self._timer.start()
        Waiting.current = self

    def reject(self) -> None:
        """A stray Esc must not throw away the work in the window."""

    def _open(self) -> Visit:
        return Visit(self._choice, self._earlier, start=self._start, home=start_folder(self._document))

    def _poll(self) -> None:
        if not self.visit.run.finished:
            return
        self._timer.stop()
        try:
            with self.visit:
                self._finish()
        except (EngineError, OSError) as error:
            if self._earlier and self.visit.run.status == BAD_INPUT:  # A slip that an earlier Raskroy stored as typed.
                note = tr("The options that this document had stored are not used. {cause}", cause=error)
                self._choice.notes.append(note)
                self._earlier = {}
                self.visit = self._open()
                self._timer.start()
            else:
                self.accept()
                complain(str(error))
        finally:
            if not self._timer.isActive():
                Waiting.current = None
                self.accept()
                self.deleteLater()

    def _finish(self) -> None:
        before = self._document.Meta
        marker = self.visit.finish()
        if self._document.Meta != before:
            mark_modified(self._document)
        if marker is not None:
            for warning in self._choice.subject.warnings:
                FreeCAD.Console.PrintWarning(warning + "\n")
            look_at([one for one in marker.Group if "sheet" in (storage.stored(one, storage.MEMBER) or {})])
