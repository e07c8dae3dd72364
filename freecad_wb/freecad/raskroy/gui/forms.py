"""Forms made from the definitions of options."""

from __future__ import annotations

from typing import Any, Callable, Iterable, Mapping

from PySide import QtCore, QtGui

from raskroy_client import Option, tr

from .fields import CHOICE_LABELS, EXAMPLES

SEPARATOR = ";"
"""Between the values of an option that takes several."""
FIELD_LETTERS = 10


class Choice(QtGui.QComboBox):
    def __init__(self) -> None:
        super().__init__()
        self.setSizeAdjustPolicy(QtGui.QComboBox.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(FIELD_LETTERS)
        self.setFocusPolicy(QtCore.Qt.StrongFocus)

    def wheelEvent(self, event: QtGui.QWheelEvent) -> None:
        """Scrolling the panel must not change whatever passes under the pointer."""
        event.ignore()


class Field:
    """The editor of one option. Its value is text, a list of texts or True, and None when nothing is given."""

    def __init__(self, option: Option, changed: Callable[[str], None]) -> None:
        self.option = option
        self.editor = self._editor(lambda *_: changed(option.name))
        self.editor.setObjectName(option.name)
        text = tr("{label}, mm", label=tr(option.label)) if option.kind == "length" else tr(option.label)
        self.label = QtGui.QLabel(text, wordWrap=True)
        tip = tr(option.help) + (" " + tr("Put a semicolon between several.") if option.many else "")
        for widget in (self.label, self.editor):
            widget.setToolTip(f"<qt>{tip}</qt>")

    @property
    def value(self) -> Any:
        editor = self.editor
        if isinstance(editor, QtGui.QCheckBox):
            return editor.isChecked() or None
        if isinstance(editor, Choice):
            text = editor.currentData()
            return None if text == self.option.default else text or None
        if self.option.many:
            return [part.strip() for part in editor.text().split(SEPARATOR) if part.strip()] or None
        return editor.text().strip() or None

    @value.setter
    def value(self, value: Any) -> None:
        editor = self.editor
        if isinstance(editor, QtGui.QCheckBox):
            editor.setChecked(bool(value))
        elif isinstance(editor, Choice):
            editor.setCurrentIndex(max(editor.findData(value or self.option.default or ""), 0))
        else:
            editor.setText(f"{SEPARATOR} ".join(value) if isinstance(value, list) else value or "")

    def _editor(self, changed: Callable[..., None]) -> QtGui.QWidget:
        option = self.option
        if option.kind == "flag":
            box = QtGui.QCheckBox()
            box.toggled.connect(changed)
            return box
        if option.choices:
            combo = Choice()
            for choice in ([] if option.default else [""]) + list(option.choices):
                combo.addItem(choice_label(option.name, choice), choice)
            combo.setCurrentIndex(max(combo.findData(option.default), 0))
            combo.view().setMinimumWidth(combo.view().sizeHintForColumn(0) + 20)
            combo.currentTextChanged.connect(changed)
            return combo
        line = QtGui.QLineEdit(placeholderText=_placeholder(option))
        line.textChanged.connect(changed)
        return line


class Form(QtGui.QWidget):
    def __init__(self, options: Iterable[Option], changed: Callable[[str], None] = lambda name: None) -> None:
        super().__init__()
        self._is_filling = False
        self._hidden: set[str] = set()
        self.fields = {
            one.name: Field(one, lambda name: None if self._is_filling else changed(name)) for one in options
        }
        grid = QtGui.QGridLayout(self)
        grid.setContentsMargins(4, 6, 4, 4)
        grid.setVerticalSpacing(3)
        for row, field in enumerate(self.fields.values()):
            grid.addWidget(field.label, row, 0)
            grid.addWidget(field.editor, row, 1)
        grid.setColumnStretch(0, 1)
        grid.setColumnStretch(1, 1)
        grid.setRowStretch(len(self.fields), 1)

    def values(self) -> dict[str, Any]:
        values = {name: field.value for name, field in self.fields.items() if name not in self._hidden}
        return {name: value for name, value in values.items() if value is not None}

    def fill(self, values: Mapping[str, Any]) -> None:
        self._is_filling = True
        for name, field in self.fields.items():
            field.value = values.get(name)
        self._is_filling = False

    def hide_fields(self, names: Iterable[str]) -> None:
        """Show all fields but these. A hidden field keeps its text, but gives no value."""
        self._hidden = set(names)
        for name, field in self.fields.items():
            field.label.setVisible(name not in self._hidden)
            field.editor.setVisible(name not in self._hidden)


def choice_label(name: str, choice: str) -> str:
    label = CHOICE_LABELS.get(name, {}).get(choice) or CHOICE_LABELS[""].get(choice)
    return tr(label) if label else choice


def _placeholder(option: Option) -> str:
    shown = option.implied if option.default in (None, []) else option.default
    if shown is None:
        return tr("e.g. {example}", example=EXAMPLES[option.name]) if option.name in EXAMPLES else ""
    return f"{shown:g}" if isinstance(shown, float) else str(shown)
