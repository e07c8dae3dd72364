"""Nesting: from figures, or from an earlier marker, to a new marker in the document."""

from __future__ import annotations

import json
from collections import Counter
from pathlib import Path
from typing import Any, Iterable, Mapping

import Part
from FreeCAD import Document, DocumentObject, Placement

from raskroy_client import tr

from . import drawing, storage
from .assembly import assemble
from .copies import exact_shapes
from .errands import Errand, file_name_of
from .figure import MIRROR, Figure, moved, shift
from .marker import draw_marker, remove_marker, undo_step
from .placements import Standing, read_marker
from .records import Record, figure_of
from .roles import role_options

RESULT = Path("new.layout.json")


class Subject:
    """What is nested: a file for the engine, with the options that belong to it."""

    def __init__(self, document: Document, name: str, content: bytes) -> None:
        self.document, self.name, self.content = document, name, content
        self.values: dict[str, Any] = {}
        self.stock: list[Figure] = []
        self.warnings: list[str] = []

    def draw(
        self,
        layout: Record,
        summary: list[str],
        replacing: DocumentObject | None = None,
        picks: list[Any] | None = None,
    ) -> DocumentObject:
        """The document is not touched until now, and then in one step."""
        shapes = self._shapes(layout)
        with undo_step(self.document, tr("Nest")):
            if replacing is not None:
                remove_marker(replacing)
            return draw_marker(self.document, layout, shapes, self.stock, summary, picks)

    def _shapes(self, layout: Record) -> list[Part.Shape]:
        raise NotImplementedError


class Drawn(Subject):
    def __init__(self, document: Document, figures: list[Figure]) -> None:
        notes: list[str] = []
        assembly = assemble(figures, notes)
        super().__init__(document, file_name_of(document) + ".svg", drawing.render(assembly))
        self.figures, self.pieces, self.stock, self.warnings = figures, assembly.pieces, assembly.stock, notes
        self.values = {"role": role_options(self.pieces, notes)}

    def _shapes(self, layout: Record) -> list[Part.Shape]:
        return exact_shapes(layout, self.pieces, self.warnings)


class Laid(Subject):
    """A marker's own pieces under its own rules, with the copies that are to stay."""

    def __init__(self, marker: DocumentObject, kept: Iterable[DocumentObject]) -> None:
        standing, kept = read_marker(marker), list(kept)
        self._known: dict[tuple[str, str], Part.Shape] = {}
        for copy in (copy for own in standing.copies for copy in own):
            member = storage.stored(copy, storage.MEMBER) or {}
            if (key := (member["piece"], member["size"])) not in self._known:
                self._known[key] = _as_drawn(copy, member)
        layout = {**standing.layout, "rules": {**standing.layout["rules"], "locks": _locks(standing, kept)}}
        super().__init__(marker.Document, file_name_of(marker.Document) + ".json", json.dumps(layout).encode())
        self.values = _rules(layout)

    def _shapes(self, layout: Record) -> list[Part.Shape]:
        return [self._known.get((one["name"], one["size"])) or figure_of(one).shape for one in layout["pieces"]]


class Nesting(Errand):
    """A search with no window, for a script."""

    def __init__(self, subject: Subject, values: Mapping[str, Any]) -> None:
        self._subject = subject
        given = values.get("role") or []
        roles = [*subject.values.get("role", []), *([given] if isinstance(given, str) else given)]
        arguments = ["nest", Path(subject.name), "--events", "-o", RESULT]
        super().__init__(arguments, {**subject.values, **values, "role": roles}, {subject.name: subject.content})

    def finish(self) -> DocumentObject:
        with self.answering():
            done = self.run.result()
        self._subject.warnings += map(self.without_paths, done["warnings"])
        # How the engine read its input file is of no interest when the workbench wrote that file.
        summary = [line for line in done["summary"] if str(self.folder) not in line]
        return self._subject.draw(json.loads((self.folder / RESULT).read_text(encoding="utf-8")), summary)


def _rules(layout: Record) -> dict[str, Any]:
    """The options that give a job the rules that the layout was nested under."""
    rules, repeat = layout["rules"], layout["rules"]["repeat"]
    same = {name: rules[name] for name in ("tilt", "nap", "flip", "in_holes")}
    same.update(rotate=rules["rotation"], repeat_along=repeat["x"], repeat_across=repeat["y"])
    if repeat["origin_x"] or repeat["origin_y"]:
        same["repeat_origin"] = f"{repeat['origin_x']};{repeat['origin_y']}"
    return same


def _as_drawn(copy: DocumentObject, member: Record) -> Part.Shape:
    shape = copy.Shape.copy()
    shape.Placement = Placement()
    back = shift(*member["centre"])
    return moved(shape, MIRROR.multiply(back) if member["mirrored"] else back)


def _locks(standing: Standing, kept: list[DocumentObject]) -> list[Record]:
    locks = []
    used: Counter[tuple[str, str]] = Counter()
    for sheet, copies in zip(standing.layout["sheets"], standing.copies):
        key = sheet["stock"], sheet["material"]
        for placed, copy in zip(sheet["placements"], copies):
            if copy in kept:
                locks.append({**placed, "stock": sheet["stock"], "index": used[key]})
        used[key] += 1
    return locks
