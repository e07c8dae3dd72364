"""A number for each of several names, such as the garments of each size."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QGridLayout, QSpinBox, QWidget

from nest_core.window.widgets.basics import label

_MOST = 1_000_000
_LONG_NAME = 8


class _Count(QSpinBox):
    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # Scrolling past a field must not change it.


class Counts(QWidget):
    def __init__(self, store: Callable[[dict[str, int]], object]) -> None:
        super().__init__()
        self._store = store
        self.fields: dict[str, QSpinBox] = {}
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)

    def show_counts(self, counts: dict[str, int]) -> None:
        if list(counts) != list(self.fields):
            self._build(list(counts))
        for name, field in self.fields.items():
            if field.value() != counts[name]:
                field.blockSignals(True)
                field.setValue(counts[name])
                field.blockSignals(False)
        self.setVisible(bool(counts))

    def _build(self, names: list[str]) -> None:
        for old in self.findChildren(QWidget, options=Qt.FindChildOption.FindDirectChildrenOnly):
            old.hide()
            old.deleteLater()
        self.fields = {name: _Count(maximum=_MOST) for name in names}
        across = 2 if all(len(name) <= _LONG_NAME for name in names) else 1
        for number, (name, field) in enumerate(self.fields.items()):
            line, place = divmod(number, across)
            field.setAccessibleName(name)
            field.setKeyboardTracking(False)
            field.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
            field.valueChanged.connect(self._changed)
            title = label(name, wraps=True)
            title.setAlignment(
                (Qt.AlignmentFlag.AlignRight if across > 1 else Qt.AlignmentFlag.AlignLeft)
                | Qt.AlignmentFlag.AlignVCenter
            )
            self._grid.addWidget(title, line, 2 * place)
            self._grid.addWidget(field, line, 2 * place + 1)

    def _changed(self) -> None:
        self._store({name: field.value() for name, field in self.fields.items()})
