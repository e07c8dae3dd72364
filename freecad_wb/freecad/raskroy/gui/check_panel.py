"""The Check marker panel."""

from __future__ import annotations

from typing import Any

import FreeCADGui
from PySide import QtCore, QtGui

from raskroy_client import tr

from ..errands import Checking, Errand
from ..records import Record
from .faults import OVERLAY
from .panel import Panel, require_alive, selected_marker


class CheckPanel(Panel):
    def __init__(self) -> None:
        self.marker = selected_marker()
        super().__init__(self.marker.Document, f"{tr('Check marker')}: {self.marker.Label}", tr("Check again"))
        self._culprits: list[list[Any]] = []
        self.faults = QtGui.QListWidget(objectName="faults", wordWrap=True, visible=False)
        self.faults.setHorizontalScrollBarPolicy(QtCore.Qt.ScrollBarAlwaysOff)
        self.faults.setSpacing(2)
        self.faults.currentRowChanged.connect(self._select_culprits)
        self.column.insertWidget(self.column.indexOf(self.inputs), self.faults)

    def _report_of(self, checking: Checking) -> Record:
        report = checking.finish()
        for material in checking.standing.materials:
            require_alive(material)
        violations = report["violations"]
        self.faults.clear()
        self._culprits = [
            [checking.standing.copies[one["sheet"]][index] for index in one["placements"]] for one in violations
        ]
        self.faults.addItems([one["message"] for one in violations])
        self.faults.setVisible(bool(violations))
        OVERLAY.show(checking.standing, violations)
        return report

    def _select_culprits(self, row: int) -> None:
        if row >= 0:
            FreeCADGui.Selection.clearSelection()
            for copy in self._culprits[row]:
                if copy in self.document.Objects:
                    FreeCADGui.Selection.addSelection(copy)

    def opened(self) -> None:
        self.start()

    def begin(self) -> Errand:
        return Checking(require_alive(self.marker), {})

    def finish(self, errand: Any) -> None:
        report = self._report_of(errand)
        if count := len(report["violations"]):
            verdict = tr(
                "Faults: {count}. They are red in the view; click one below to select its pieces.", count=count
            )
            self.say(error=[verdict], warning=report["warnings"])
        else:
            self.say(good=[tr("The marker has no faults."), *report["summary"]], warning=report["warnings"])
