"""Nest without the window, for scripts: the engine writes the drawing back with the marker on a new layer."""

from __future__ import annotations

from itertools import count
from pathlib import Path
from typing import Any

from inkscape_ext.dialogs import NEST
from inkscape_ext.extension import PREFIX, Extension
from inkscape_ext.images import image_file, scale_values
from inkscape_ext.selection import chosen, forget_selected_material, is_within, pattern_images
from raskroy_client import EngineError, Run, flags, tr


class Nest(Extension):
    dialog = NEST

    def act(self) -> bool:
        forget_selected_material(self)
        values = self.nesting_values()
        inputs = [self.drawing_file()]
        images = pattern_images(self.svg)
        inputs += [image_file(self, image, number) for number, image in enumerate(images)]
        if images:
            values.update(scale_values(self, images[0]), select=[image.get("id") for image in images])
        if len(images) > 1 and (values.get("image_width") or values["known_size"]):
            raise EngineError(tr("That scale suits only one image. Use Trace pattern on each, then nest the pieces."))

        result = self.result_file()
        with Run(["nest", *inputs, "--events", "--into-drawing", "-o", result, *flags(values)]) as run:
            done = run.result()
        self.document = result.read_bytes()
        # The summary is in the drawing too, but an extension cannot move the view to it.
        where = tr("The marker is to the right of your drawing. Press 4 in Inkscape to see both.")
        self.notify([where, "", *done["summary"], "", *done["warnings"]])
        return True

    def nesting_values(self) -> dict[str, Any]:
        """The dialog always shows a roll width and a time, but each gives way to its alternative."""
        values = {**self.engine_values(), "select": self.options.ids, "stages": self.stages_file()}
        marked = self.svg.xpath(
            f"//*[@{PREFIX}stock='sheet' or @{PREFIX}stock='hide']"
            f"[not(ancestor-or-self::*[@{PREFIX}marker or contains(translate(@style, ' ', ''), 'display:none')])]"
        )
        if values["sheet"] or values["stock"] or marked:
            values["width"] = None
        if values["work"]:
            values["time"] = None
        # The dialog still holds the copies and the scale that a marker's pieces have had already.
        selected = list(self.svg.selection.values())
        if all(is_within(element, "marker") for element in selected) if selected else not chosen(self.svg):
            values.update(copies=None, scale=None, piece=None)
        return values

    def stages_file(self) -> Path | None:
        if self.typed("stages") != "true":
            return None
        if not self.svg_path():
            raise EngineError(tr("Save the drawing first: the picture of the stages goes beside it."))
        names = (Path(self.svg_path(), f"{self.drawing_name}-stages-{number}.svg") for number in count(1))
        return next(name for name in names if not name.exists())
