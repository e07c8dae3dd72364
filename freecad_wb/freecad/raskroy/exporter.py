"""File > Export for a marker."""

from __future__ import annotations

import FreeCAD

from raskroy_client import tr, translatable

FORMATS = {
    "plt": translatable("HP-GL cut file, as for the ARK1500"),
    "dxf": translatable("DXF cut file"),
    "nc": translatable("Gerber-style cut file"),
    "gcode": translatable("G-code for a knife"),
    "svg": translatable("marker drawing"),
    "json": translatable("layout data"),
    "pdf": translatable("cutting ticket"),
}


def file_filter(suffix: str) -> str:
    return f"Raskroy: {tr(FORMATS[suffix])} (*.{suffix})"


def register_export_types() -> None:
    for suffix in FORMATS:
        FreeCAD.addExportType(file_filter(suffix), __name__)


def export(objects: list[FreeCAD.DocumentObject], filename: str) -> None:
    """FreeCAD calls this with the selection. The settings are those last used in Raskroy's window."""
    if FreeCAD.GuiUp:
        from .gui.file_menu import export_and_tell

        export_and_tell(objects, filename)
    else:
        from . import scripting
        from .placements import find_marker
        from .settings import writing_options

        document = objects[0].Document if objects else FreeCAD.ActiveDocument
        scripting.export(find_marker(document, objects), filename, writing_options(document, filename))
