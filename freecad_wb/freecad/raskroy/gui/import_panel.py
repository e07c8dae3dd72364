"""The Import pattern panel."""

from __future__ import annotations

from pathlib import Path

import FreeCAD
import FreeCADGui
from PySide import QtGui

from raskroy_client import tr
from raskroy_client.options import PDF_SUFFIXES

from ..errands import Errand
from ..importing import Importing
from . import fields
from .forms import Form
from .panel import Panel, look_at, start_folder

DRAWINGS = "*.svg *.svgz *.pdf *.ai *.dxf *.plt *.hpgl *.hpg *.ggt *.nc *.iso *.cut"
IMAGES = "*.jpg *.jpeg *.png *.tif *.tiff *.bmp *.webp"


class ImportPanel(Panel):
    def __init__(self) -> None:
        super().__init__(FreeCAD.ActiveDocument or FreeCAD.newDocument(), tr("Import pattern"), tr("Import"))
        self._path: Path | None = None
        self._made = 0
        """The id of the group imported from this file. Importing it again with other options replaces that."""
        self.nest_button = self.add_button("nest", tr("Nest these"), self._nest)
        self.file_button = self.add_button("file", tr("Choose a file…"), self._choose_file, self.input_column)
        self.file_button.setSizePolicy(QtGui.QSizePolicy.Ignored, QtGui.QSizePolicy.Fixed)
        self.options = Form(fields.import_page())
        self.input_column.addWidget(self.options)

    def opened(self) -> None:
        self._choose_file()

    def set_busy(self, busy: bool) -> None:
        super().set_busy(busy)
        self.start_button.setEnabled(self._path is not None)
        self.start_button.setText(tr("Import again") if self._made else tr("Import"))
        self.nest_button.setVisible(not busy and bool(self._made))

    def begin(self) -> Errand:
        assert self._path
        return Importing(self.document, self._path, self.options.values())

    def finish(self, errand: Importing) -> None:
        group = errand.finish(replacing=self._group())
        self._made = group.ID
        self.say(good=errand.summary, warning=errand.warnings)
        if FreeCAD.ActiveDocument is self.document:
            look_at(group.Group)

    def _group(self) -> FreeCAD.DocumentObject | None:
        return next((one for one in self.document.Objects if self._made == one.ID), None)

    def _choose_file(self) -> None:
        patterns = f"{DRAWINGS} {IMAGES}"
        kinds = f"{tr('Patterns, scans and photos')} ({patterns} {patterns.upper()})"
        name = QtGui.QFileDialog.getOpenFileName(self.form, tr("Import pattern"), start_folder(self.document), kinds)[0]
        if name:
            self._path, self._made = Path(name), 0
            self.file_button.setText(self._path.name.replace("&", "&&"))
            # A scale that was right for one file would be silently wrong for the next.
            self.options.fill({})
            suffix = self._path.suffix.lower()
            self.options.hide_fields(fields.hidden_for_file(f"*{suffix}" in IMAGES.split(), suffix in PDF_SUFFIXES))
            self.start()

    def _nest(self) -> None:
        FreeCADGui.Selection.clearSelection()
        if group := self._group():
            FreeCADGui.Selection.addSelection(group)
        FreeCADGui.runCommand("Raskroy_Nest")
