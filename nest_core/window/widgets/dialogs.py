"""Dialogs. Each returns at once, and calls back with the user's answer."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QFileDialog, QInputDialog, QMessageBox, QWidget

from nest_core.i18n import tr
from nest_core.window.session import Session
from nest_core.window.widgets.basics import literal


def ask(parent: QWidget, text: str, answers: Sequence[tuple[str, Callable[[], object]]]) -> None:
    """The first answer is the default one, and Cancel does nothing."""
    box = QMessageBox(QMessageBox.Icon.Question, "Raskroy", "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    actions = {box.addButton(literal(name), QMessageBox.ButtonRole.AcceptRole): action for name, action in answers}
    box.setDefaultButton(next(iter(actions)))
    box.addButton(tr("Cancel"), QMessageBox.ButtonRole.RejectRole)
    box.finished.connect(lambda: [action() for one, action in actions.items() if one is box.clickedButton()])
    _open(box)


def with_marker(parent: QWidget, session: Session, action: Callable[[], object]) -> None:
    """A marker that is out of date may hold work by hand, so it is not nested anew without asking."""

    def go_on() -> None:
        if session.outdated_marker and session.reading.job and not session.search:
            text = tr("The pieces or the material have changed since the marker was made.")
            ask(parent, text, [(tr("Nest again"), partial(session.with_marker, action))])
        else:
            session.with_marker(action)

    session.when_read(go_on)


def ask_text(parent: QWidget, question: str, text: str, typed: Callable[[str], object]) -> None:
    dialog = QInputDialog(parent)
    dialog.setWindowTitle("Raskroy")
    dialog.setLabelText(question)
    dialog.setTextValue(text)
    dialog.textValueSelected.connect(lambda value: value.strip() and typed(value.strip()))
    _open(dialog)


def kind(name: str, suffixes: Iterable[str]) -> str:
    return f"{name} ({' '.join('*' + suffix for suffix in suffixes)})"


class Files:
    """File dialogs that start where the last one ended."""

    def __init__(self, parent: QWidget, folder: Path) -> None:
        self._parent, self.folder = parent, folder

    def to_open(self, title: str, kinds: str, chosen: Callable[[list[Path]], object], many: bool = True) -> None:
        dialog = self._dialog(title, f"{kinds};;{tr('All files')} (*)", chosen)
        dialog.setFileMode(QFileDialog.FileMode.ExistingFiles if many else QFileDialog.FileMode.ExistingFile)
        _open(dialog)

    def to_save(self, title: str, name: str, kinds: str, chosen: Callable[[Path], object]) -> None:
        dialog = self._dialog(title, kinds, lambda paths: chosen(paths[0]))
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix(Path(name).suffix)
        dialog.selectFile(name)
        _open(dialog)

    def to_fill(self, title: str, chosen: Callable[[Path], object]) -> None:
        dialog = self._dialog(title, "", lambda paths: chosen(paths[0]))
        dialog.setFileMode(QFileDialog.FileMode.Directory)
        dialog.setOption(QFileDialog.Option.ShowDirsOnly)
        _open(dialog)

    def _dialog(self, title: str, kinds: str, chosen: Callable[[list[Path]], object]) -> QFileDialog:
        dialog = QFileDialog(self._parent, title, str(self.folder), kinds)

        def accepted() -> None:
            paths = [Path(name) for name in dialog.selectedFiles()]
            self.folder = paths[0] if paths[0].is_dir() else paths[0].parent
            chosen(paths)

        dialog.accepted.connect(accepted)
        return dialog


def _open(dialog: QDialog) -> None:
    dialog.finished.connect(dialog.deleteLater)
    dialog.open()
