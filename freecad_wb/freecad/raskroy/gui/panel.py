"""What the task panels share: their buttons, their message, and watching the engine without blocking the window."""

from __future__ import annotations

import html
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, Callable, ClassVar, Iterable, Iterator

import FreeCAD
import FreeCADGui
from PySide import QtCore, QtGui

from raskroy_client import EngineError, tr

from ..errands import Errand
from ..placements import find_marker

POLL_MILLISECONDS = 50

# Each message has both of its colours set, so that it reads on light and dark themes alike.
_TONES = {"error": "#f8d7d4", "warning": "#fcefc7", "good": "#dcefd9"}


class Panel:
    current: ClassVar[Panel | None] = None
    """Raskroy's open panel. Another of its commands takes its place."""

    def __init__(self, document: FreeCAD.Document, title: str, action: str) -> None:
        self.document = document
        self.errand: Any = None
        self.form = QtGui.QWidget()
        self.form.setWindowTitle(title)
        self.column = QtGui.QVBoxLayout(self.form)
        self.buttons = QtGui.QHBoxLayout()
        self.column.addLayout(self.buttons)
        self.start_button = self.add_button("start", action, self.start)
        self.start_button.setStyleSheet("font-weight: bold")
        self.cancel_button = self.add_button("cancel", tr("Cancel"), self.cancel)
        self.progress = QtGui.QProgressBar(objectName="progress")
        self.column.addWidget(self.progress)
        self.message = QtGui.QLabel(objectName="message", wordWrap=True, visible=False)
        self.message.setTextFormat(QtCore.Qt.RichText)
        self.message.setTextInteractionFlags(QtCore.Qt.TextSelectableByMouse)
        self.message.setSizePolicy(QtGui.QSizePolicy.Ignored, QtGui.QSizePolicy.Preferred)
        self.column.addWidget(self.message)
        self.inputs = QtGui.QWidget()
        self.input_column = QtGui.QVBoxLayout(self.inputs)
        self.input_column.setContentsMargins(0, 0, 0, 0)
        self.column.addWidget(self.inputs)
        self._timer = QtCore.QTimer(self.form, interval=POLL_MILLISECONDS)
        self._timer.timeout.connect(self._poll)

    def begin(self) -> Errand | None:
        """Start the engine on what the panel says."""
        raise NotImplementedError

    def finish(self, errand: Any) -> None:
        """Use what the engine has done."""
        raise NotImplementedError

    def opened(self) -> None:
        """Do what the panel does without being asked."""

    @property
    def is_idle(self) -> bool:
        return self.errand is None

    def add_button(self, name: str, text: str, action: Callable[[], None], row: Any = None) -> QtGui.QPushButton:
        def act() -> None:
            with self.telling_errors():
                action()

        button = QtGui.QPushButton(text, objectName=name, autoDefault=False)
        button.clicked.connect(act)
        (row or self.buttons).addWidget(button)
        return button

    def show(self) -> None:
        Panel.current = self
        self.set_busy(False)
        FreeCAD.addDocumentObserver(self)
        FreeCADGui.Control.showDialog(self)
        with self.telling_errors():
            self.opened()

    def start(self) -> None:
        # The field that is being typed in gives up its text only when it loses the focus.
        self.start_button.setFocus()
        self.errand = self.begin()
        if self.errand:
            self.say()
            self.progress.setRange(0, 0)
            self.set_busy(True)
            self._timer.start()

    def cancel(self) -> None:
        self._timer.stop()
        errand, self.errand = self.errand, None
        if errand:
            errand.close()
        self.set_busy(False)

    def set_busy(self, busy: bool) -> None:
        self.start_button.setVisible(not busy)
        self.cancel_button.setVisible(busy)
        self.progress.setVisible(busy)
        self.inputs.setEnabled(not busy)

    def say(self, **lines_by_tone: Iterable[str]) -> None:
        blocks = []
        for tone, lines in lines_by_tone.items():
            if text := "<br>".join(html.escape(line).replace("\n", "<br>") for line in lines):
                blocks.append(f'<tr><td style="background: {_TONES[tone]}; color: #000">{text}</td></tr>')
        self.message.setText(f'<table width="100%" cellpadding="5">{"".join(blocks)}</table>' if blocks else "")
        self.message.setVisible(bool(blocks))

    @contextmanager
    def telling_errors(self) -> Iterator[None]:
        try:
            yield
        except (EngineError, OSError) as error:
            self.say(error=[str(error)])

    def _poll(self) -> None:
        errand = self.errand
        if errand.run.finished:
            self._timer.stop()
            try:
                with self.telling_errors():
                    self.finish(errand)
            finally:
                self.cancel()

    # FreeCAD calls the rest.

    def getStandardButtons(self) -> Any:
        close = QtGui.QDialogButtonBox.Close
        return close if hasattr(close, "value") else int(close)  # PySide6 has true enums, and PySide2 wants a number.

    def reject(self) -> bool:
        if Panel.current is self:
            Panel.current = None
            self.cancel()
            FreeCAD.removeDocumentObserver(self)
            FreeCADGui.Control.closeDialog()
        return True

    def slotDeletedDocument(self, document: FreeCAD.Document) -> None:
        if document is self.document:
            self.reject()

    def isAllowedAlterSelection(self) -> bool:
        return True

    isAllowedAlterView = isAllowedAlterDocument = isAllowedAlterSelection


def complain(message: str) -> None:
    text = html.escape(message).replace("\n", "<br>")  # The box would take a piece's name for HTML.
    QtGui.QMessageBox.warning(FreeCADGui.getMainWindow(), "Raskroy", f"<qt>{text}</qt>")


def selection() -> list[tuple[FreeCAD.DocumentObject, str]]:
    """The selection with the whole path to each entry, through parts and links."""
    entries = FreeCADGui.Selection.getSelectionEx("", 0)
    return [(entry.Object, path) for entry in entries for path in entry.SubElementNames or [""]]


def mark_modified(document: FreeCAD.Document) -> None:
    """FreeCAD does not count a change of the settings as a reason to save."""
    with suppress(AttributeError, NameError):  # It is read-only in FreeCAD 0.20; and the document may be closing.
        FreeCADGui.getDocument(document.Name).Modified = True


def look_at(objects: list[FreeCAD.DocumentObject]) -> None:
    """Turn the view square to the first of the objects, and fill it with them all."""
    view = FreeCADGui.getDocument(objects[0].Document.Name).ActiveView
    if not hasattr(view, "getCameraNode"):
        return
    animated = view.isAnimationEnabled()
    view.setAnimationEnabled(False)
    view.setCameraOrientation(objects[0].Placement.Rotation.Q)
    FreeCADGui.Selection.clearSelection()
    for one in objects:
        FreeCADGui.Selection.addSelection(one)
    FreeCADGui.SendMsgToActiveView("ViewSelection")
    FreeCADGui.Selection.clearSelection()
    view.setAnimationEnabled(animated)


def require_alive(marker: FreeCAD.DocumentObject) -> FreeCAD.DocumentObject:
    """A panel stays open through Undo and Delete, so its marker may be gone."""
    try:
        if marker.Name:
            return marker
    except (ReferenceError, RuntimeError):
        pass
    raise EngineError(tr("The marker has been deleted."))


def selected_marker() -> FreeCAD.DocumentObject:
    return find_marker(FreeCAD.ActiveDocument, FreeCADGui.Selection.getSelection())


def start_folder(document: FreeCAD.Document) -> str:
    """Where a file dialog opens: beside the document, or else where FreeCAD's own last did."""
    general = FreeCAD.ParamGet("User parameter:BaseApp/Preferences/General")
    return str(Path(document.FileName).parent) if document.FileName else general.GetString("FileOpenSavePath", "")
