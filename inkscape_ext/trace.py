"""Trace pattern: the engine's pieces go on a new layer, at true size."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import inkex

from inkscape_ext.dialogs import TRACE
from inkscape_ext.extension import PREFIX, Extension
from inkscape_ext.images import image_file, scale_values
from inkscape_ext.selection import chosen, drawn
from raskroy_client import EngineError, Run, flags, tr
from raskroy_client.options import PDF_OPTIONS, PDF_SUFFIXES

CLEARANCE_MM = 20


class Trace(Extension):
    dialog = TRACE

    def act(self) -> bool:
        images = [element for element in chosen(self.svg) if element.TAG == "image"]
        reports = []
        self.state_units()
        if self.typed("file") and not (images and self.options.ids):
            reports.append(self.bring_in(Path(self.typed("file")), {}, None))
        elif not images:
            raise EngineError(tr("Select an image, or choose a pattern file on the File tab."))
        else:
            for number, image in enumerate(images):
                box = _box(image)
                corner = (box.left, box.top) if box else (0, 0)
                reports.append(self.bring_in(image_file(self, image, number), scale_values(self, image), corner))
                image.set(PREFIX + "role", "ignore")
        self.notify(reports)
        return True

    def state_units(self) -> None:
        """A drawing made by opening an image has no units, and the engine would doubt the size of pieces in it."""
        sides = [self.svg.get(name) or "" for name in ("width", "height")]
        has_shapes = any(element.TAG != "image" for element in drawn(self.svg))
        if not has_shapes and all(side.replace(".", "", 1).isdecimal() for side in sides):
            self.svg.set("viewBox", self.svg.get("viewBox") or f"0 0 {sides[0]} {sides[1]}")
            for name, side in zip(("width", "height"), sides):
                self.svg.set(name, f"{inkex.units.convert_unit(side, 'mm'):.9g}mm")

    def free_corner(self, width: float) -> tuple[float, float]:
        """Left of what is drawn, as markers go right. A shape under a new piece would be read as part of it."""
        edges = [box.left for box in map(_box, drawn(self.svg)) if box]
        return (min(0, *edges) - self.svg.viewport_to_unit(f"{width + CLEARANCE_MM}mm") if edges else 0, 0)

    def bring_in(self, pattern: Path, scale: dict[str, Any], corner: tuple[float, float] | None) -> str:
        """Add the pieces with their page's top left at `corner`, or in free space. Gives the engine's report."""
        result = self.result_file()
        values = {**self.engine_values(), **scale}
        if pattern.suffix.lower() not in PDF_SUFFIXES:  # The dialog remembers what was typed for the last PDF.
            values.update(dict.fromkeys(PDF_OPTIONS))
        report = Run(["trace", pattern, "-o", result, *flags(values)]).output()
        traced = inkex.load_svg(str(result)).getroot()
        left, top, width, _ = traced.get_viewbox()
        corner = corner or self.free_corner(width)
        name = pattern.name
        if sizes := ", ".join(dict.fromkeys(traced.xpath(f"//@{PREFIX}size"))):
            name += f" ({sizes})"
            advice = tr("Size brought in: {sizes}. For another, undo, type it in “Size” and apply again.", sizes=sizes)
            report = f"{advice}\n\n{report}"
        layer = self.svg.add(inkex.Layer.new(tr("Pieces of {name}", name=name)))
        layer.transform.add_translate(*corner)
        layer.transform.add_scale(self.svg.viewport_to_unit("1mm"))
        layer.transform.add_translate(-left, -top)
        for element in traced.xpath("//*[@id]"):
            del element.attrib["id"]  # Inkscape gives new ones that are unique in this drawing.
        layer.extend([child for child in traced if isinstance(child, inkex.ShapeElement)])
        return report


def _box(element: Any) -> Any:
    if element.TAG == "use" and element.href is None:
        return None
    return element.bounding_box(element.getparent().composed_transform())
