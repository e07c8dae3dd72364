"""The commands of the toolbar and the menu."""

from __future__ import annotations

from pathlib import Path
from typing import Callable

import FreeCAD
import FreeCADGui

from raskroy_client import EngineError, tr

from ..language import follow_freecad
from .check_panel import CheckPanel
from .export_panel import ExportPanel, TicketPanel
from .import_panel import ImportPanel
from .nest_panel import open_nest_panel
from .panel import Panel, complain

ICONS = Path(__file__).parent.parent / "icons"


class Command:
    def __init__(
        self, icon: str, text: str, tip: str, open_panel: Callable[[], Panel], needs_document: bool = True
    ) -> None:
        self._resources = {"Pixmap": str(ICONS / f"{icon}.svg"), "MenuText": text, "ToolTip": tip}
        self._open_panel = open_panel
        self._needs_document = needs_document

    def GetResources(self) -> dict[str, str]:
        return self._resources

    def IsActive(self) -> bool:
        is_free = Panel.current is not None or not FreeCADGui.Control.activeDialog()
        return is_free and (FreeCAD.ActiveDocument is not None or not self._needs_document)

    def Activated(self) -> None:
        follow_freecad()
        if Panel.current and not Panel.current.is_idle:
            complain(tr("Raskroy is still working. Wait for it, or stop it in the task panel."))
            return
        try:
            if Panel.current:
                Panel.current.reject()
            self._open_panel().show()
        except EngineError as error:
            complain(str(error))


def register_commands() -> list[str]:
    commands = {
        "Raskroy_Import": Command(
            "import",
            tr("Import pattern"),
            tr("Read the pieces of a PDF, an SVG, a DXF, a scan or a photo, at true size"),
            ImportPanel,
            needs_document=False,
        ),
        "Raskroy_Nest": Command(
            "nest", tr("Nest"), tr("Lay out the selected sketches, wires, faces and flat solids"), open_nest_panel
        ),
        "Raskroy_Check": Command(
            "check", tr("Check marker"), tr("Show where a marker that was changed by hand breaks a rule"), CheckPanel
        ),
        "Raskroy_Export": Command(
            "export", tr("Export to cutter"), tr("Check the marker and write the cutter's file"), ExportPanel
        ),
        "Raskroy_Ticket": Command(
            "ticket", tr("Cutting ticket"), tr("Write a PDF: the cutting ticket, or the marker at 1:1"), TicketPanel
        ),
    }
    for name, command in commands.items():
        FreeCADGui.addCommand(name, command)
    return list(commands)
