"""From the hidden `command` parameter of a dialog to the class that carries it out."""

from __future__ import annotations

from inkscape_ext.aids import Aids
from inkscape_ext.listing import ListPieces
from inkscape_ext.marker import Check, Export, SaveCopy, Ticket
from inkscape_ext.nest import Nest
from inkscape_ext.settings import LineRole, Material, PieceSettings
from inkscape_ext.trace import Trace
from inkscape_ext.window import Out, Window

COMMANDS = (
    Window,
    Out,
    Material,
    Trace,
    Check,
    Aids,
    SaveCopy,
    Nest,
    PieceSettings,
    LineRole,
    ListPieces,
    Export,
    Ticket,
)


def run(arguments: list[str]) -> None:
    [extension] = [command for command in COMMANDS if f"--command={command.dialog.command}" in arguments]
    extension().run(arguments)
