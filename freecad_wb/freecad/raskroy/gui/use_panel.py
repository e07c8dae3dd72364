"""The Use as panel: what an object of the document is to Raskroy. All about a piece is set in Raskroy's window."""

from __future__ import annotations

import FreeCAD

from raskroy_client import EngineError, tr
from raskroy_client.options import is_grade

from .. import settings
from ..figure import Figure
from ..sources import collect, picks_of
from . import fields
from .forms import Choice, Form
from .panel import Panel, mark_modified, selection


class UsePanel(Panel):
    def __init__(self) -> None:
        document = FreeCAD.ActiveDocument
        self._figures = collect(picks_of(selection()), [])
        if not self._figures:
            raise EngineError(tr("Select a face, a sketch or a line first."))
        settings.restore_figures(document, self._figures)
        super().__init__(document, tr("Use as"), tr("Apply"))
        self._changed: set[str] = set()
        self.which = Choice()
        self.which.setObjectName("which")
        self.which.addItems(
            [tr("All that is selected")] * (len(self._figures) > 1) + [_title(one) for one in self._figures]
        )
        self.which.currentIndexChanged.connect(lambda _: self._show())
        self.options = Form(fields.USE_SETTINGS, self._change)
        self.input_column.addWidget(self.which)
        self.input_column.addWidget(self.options)
        self._show()

    def begin(self) -> None:
        values = {name: self.options.fields[name].value for name in self._changed}
        if not (values.get("count") or "0").isdecimal():
            label = self.options.fields["count"].label.text()
            raise EngineError(
                tr('“{label}” must be a whole number, not "{value}".', label=label, value=values["count"])
            )
        if not is_grade(values.get("grade") or "0"):
            raise EngineError(tr("A zone needs a grade: a letter from A, the best, to G, or a whole number."))
        for figure in self._meant():
            if values.get("use") in fields.NEEDS_OUTLINE and not figure.face:
                raise EngineError(tr('"{name}" has no closed outline, so it can only be a line.', name=figure.title))
        for figure in self._meant():
            figure.chosen.update({name: value or "" for name, value in values.items()})
        settings.save_figures(self.document, self._figures)
        mark_modified(self.document)
        self.say(good=[tr("It is stored. Select it together with the pieces, and press Nest.")])

    def _meant(self) -> list[Figure]:
        index = self.which.currentIndex()
        return [self._figures[index - 1]] if index else self._figures

    def _show(self) -> None:
        """Only the fields that are changed are stored, so several figures keep what they differ in."""
        first = self._meant()[0]
        self._changed.clear()
        self.options.fill({**first.settings, "use": first.use})
        self._hide_others()

    def _change(self, name: str) -> None:
        self._changed.add(name)
        self._hide_others()

    def _hide_others(self) -> None:
        self.options.hide_fields(fields.hidden_for_use(self.options.fields["use"].value))


def _title(figure: Figure) -> str:
    box = figure.box
    return tr("{name}, {length:.0f} × {width:.0f} mm", name=figure.title, length=box.XLength, width=box.YLength)
