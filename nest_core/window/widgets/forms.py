"""Forms, made from the one definition of each option."""

import re
from collections.abc import Callable, Collection
from dataclasses import fields
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCheckBox, QGridLayout, QLabel, QLineEdit, QSizePolicy, QWidget

from nest_core.errors import InputError
from nest_core.i18n import tr
from nest_core.options import Options
from nest_core.options.planning import PlanOptions
from nest_core.options.spec import Kind, Spec, flag_of
from nest_core.options.wording import value_label
from nest_core.units import MM_PER_UNIT
from nest_core.window.session import Session
from nest_core.window.widgets.basics import Choice, holding, label, literal, row, tip

OPTIONS = {entry.name: entry for entry in (*fields(Options), *fields(PlanOptions))}
_LABEL_LETTERS, _NARROW_LABEL = 21, 18
_DIGITS = {"mm": 1, "cm": 2, "in": 2}


def in_unit(millimetres: float, unit: str, more_digits: int = 0) -> str:
    return f"{millimetres / MM_PER_UNIT[unit]:.{_DIGITS[unit] + more_digits}f}".rstrip("0").rstrip(".")


def with_unit(text: str, unit: str) -> str:
    """A bare number is in the user's unit."""
    return f"{text} {unit}" if re.fullmatch(r"[-+\d.,\s]+", text) else text


def unit_label(text: str, unit: str) -> str:
    return f"{text}, {value_label(unit)}"


def checked_value(spec: Spec, typed: Any) -> Any:
    """Raises InputError, which names the field by its label."""
    try:
        return spec.convert("field", typed)
    except InputError as error:
        raise InputError(str(error).replace(flag_of("field"), tr("“{label}”", label=tr(spec.label)), 1)) from None


class Entry(QLineEdit):
    """Hands on what was typed once the user leaves it or presses Enter."""

    def __init__(self, typed: Callable[[str], object]) -> None:
        super().__init__()
        self._typed = typed
        self.editingFinished.connect(self._finish)

    def show_text(self, text: str) -> None:
        if not self.isModified() and text != self.text():
            self.setText(text)

    def _finish(self) -> None:
        if self.isModified():
            self.setModified(False)
            self._typed(self.text().strip())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape and self.isModified():
            while self.isUndoAvailable():
                self.undo()
        else:
            super().keyPressEvent(event)


class Form(QWidget):
    """A field for each definition. `store` gets what was typed, with None for a field that was emptied."""

    def __init__(self, specs: dict[str, Spec], store: Callable[[str, Any], object], columns: int = 1) -> None:
        super().__init__()
        self._specs, self._store, self._unit = specs, store, "mm"
        self._rows: dict[str, QWidget] = {}
        self.fields: dict[str, QWidget] = {}
        self._labels = {name: label() for name, spec in specs.items() if spec.kind is not Kind.FLAG}
        for name, spec in specs.items():
            self.fields[name] = field = self._field(name, spec)
            field.setObjectName(name)
            field.setAccessibleName(tr(spec.label))
            field.setToolTip(tip(tr(spec.help)))
            self._rows[name] = (
                labelled(self._labels[name], field, _LABEL_LETTERS if columns == 1 else _NARROW_LABEL)
                if name in self._labels
                else field
            )
        self._grid, self._columns = QGridLayout(self), columns
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setHorizontalSpacing(16)
        self._shown: list[str] = []
        self.show_only(specs)

    def show_values(self, values: dict[str, Any], defaults: dict[str, Any], unit: str) -> None:
        self._unit = unit
        for name, field in self.fields.items():
            spec, value, default = self._specs[name], values.get(name), defaults.get(name)
            if name in self._labels:
                self._labels[name].setText(
                    unit_label(tr(spec.label), unit) if spec.kind is Kind.LENGTH else tr(spec.label)
                )
            if isinstance(field, QCheckBox):
                field.setChecked(bool(value))
            elif isinstance(field, Choice):
                offered = {} if default else {"": tr("not set")}
                field.offer(offered | {one: value_label(one) for one in spec.choices}, value or default or "")
            elif isinstance(field, Entry):
                field.show_text(self._text(spec, value))
                field.setPlaceholderText(self._text(spec, default))

    def show_only(self, names: Collection[str]) -> None:
        if (shown := [name for name in self._rows if name in names]) == self._shown:
            return
        self._shown = shown
        for number, name in enumerate(shown):
            self._grid.removeWidget(self._rows[name])
            self._grid.addWidget(self._rows[name], *divmod(number, self._columns))
            self._grid.setColumnStretch(number % self._columns, 1)
        for name, line in self._rows.items():
            line.setVisible(name in shown)

    def _field(self, name: str, spec: Spec) -> QWidget:
        if spec.kind is Kind.FLAG:
            box = QCheckBox(literal(tr(spec.label)))
            box.clicked.connect(lambda: self._store(name, box.isChecked()))
            return box
        if spec.kind is Kind.CHOICE:
            return Choice(lambda value: self._store(name, value or None))
        return Entry(partial(self._typed, name, spec))

    def _typed(self, name: str, spec: Spec, text: str) -> None:
        if spec.many:
            self._store(name, tuple(filter(None, map(str.strip, text.split("|")))))
        else:
            self._store(name, (with_unit(text, self._unit) if spec.kind is Kind.LENGTH else text) or None)

    def _text(self, spec: Spec, value: Any) -> str:
        if isinstance(value, tuple):
            return " | ".join(value)
        if isinstance(value, float):
            return in_unit(value, self._unit, 1) if spec.kind is Kind.LENGTH else f"{value:.10g}"
        return "" if value is None else str(value)


class OptionForm(Form):
    """For options of the whole job."""

    def __init__(self, session: Session, *names: str, columns: int = 1) -> None:
        super().__init__(specs_of(*names), lambda name, value: session.set_options(**{name: value}), columns)
        self._session = session
        self.defaults = {name: self._specs[name].implied or OPTIONS[name].default for name in names}
        self.defaults |= {name: None for name in names if self._specs[name].choices and not OPTIONS[name].default}
        session.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        self.show_values(dict(self._session.setup.options), self.defaults, self._session.preferences.unit)


def specs_of(*names: str) -> dict[str, Spec]:
    return {name: OPTIONS[name].metadata["spec"] for name in names}


def labelled(name: QLabel, field: QWidget, letters: int = _LABEL_LETTERS) -> QWidget:
    """All labels are equally wide, so that forms line up under one another."""
    name.setWordWrap(True)
    name.setFixedWidth(letters * name.fontMetrics().horizontalAdvance("n"))
    field.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
    field.setAccessibleName(field.accessibleName() or name.text())
    return holding(row(name, field))
