"""Nest and Export to cutter: Raskroy's window opens on the selection, and hands the whole drawing back."""

from __future__ import annotations

from typing import Any

from inkscape_ext.dialogs import OUT, WINDOW
from inkscape_ext.extension import PREFIX, Extension
from inkscape_ext.images import image_file
from inkscape_ext.notices import notify
from inkscape_ext.selection import forget_selected_material, pattern_images
from raskroy_client import EngineError, Run, flags, tr

MARKER = PREFIX + "marker"
HINT_SECONDS = 6


class Window(Extension):
    dialog = WINDOW

    def act(self) -> bool:
        forget_selected_material(self)
        images = pattern_images(self.svg)
        files = [image_file(self, image, number) for number, image in enumerate(images)]
        return self.open(files, select=[image.get("id") for image in images] or self.options.ids)

    def open(self, files: list[Any], **values: Any) -> bool:
        result = self.result_file()
        known = flags({**values, "home": self.svg_path(), "result": result})
        Run(["window", self.drawing_file(), *files, *known]).output()
        if not result.exists():
            return False
        had_marker = bool(self.marker_layers())
        self.document = result.read_bytes()
        if not had_marker and MARKER.encode() in self.document:  # An extension cannot move the view to it.
            notify(
                tr("The marker is to the right of your drawing. Press 4 in Inkscape to see both."), seconds=HINT_SECONDS
            )
        return True

    def marker_layers(self) -> list[Any]:
        return list(self.svg.xpath(f"//svg:g[@{MARKER}]"))


class Out(Window):
    dialog = OUT

    def act(self) -> bool:
        if not (layers := self.marker_layers()):
            raise EngineError(tr("This drawing has no marker yet. Select the pieces and use Nest first."))
        around = [one for chosen in self.svg.selection.values() for one in (chosen, *chosen.iterancestors())]
        meant = [layer for layer in layers if layer in around] or layers
        return self.open([], select=[meant[-1].get_id()], start="out")
