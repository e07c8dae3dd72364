"""Nesting: from figures, or from an earlier marker, to a new marker in the document."""

from __future__ import annotations

import json
from collections import Counter
from dataclasses import replace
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

RESULT = Path("new.layout.json")


class Nesting(Errand):
    """The document is not touched until `finish`, and then in one step."""

    def __init__(self, document: Document, name: str, content: bytes, values: Mapping[str, Any]) -> None:
        self.document = document
        self.warnings: list[str] = []
        self.stock: list[Figure] = []
        super().__init__(["nest", Path(name), "--events", "-o", RESULT], values, {name: content})

    def finish(self, replacing: DocumentObject | None = None) -> DocumentObject:
        with self.answering():
            done = self.run.result()
        layout = json.loads((self.folder / RESULT).read_text(encoding="utf-8"))
        self.warnings += map(self.without_paths, done["warnings"])
        # How the engine read its input file is of no interest when the workbench wrote that file.
        summary = [line for line in done["summary"] if str(self.folder) not in line]
        shapes = self._shapes(layout)
        with undo_step(self.document, tr("Nest")):
            if replacing is not None:
                remove_marker(replacing)
            return draw_marker(self.document, layout, shapes, self.stock, summary)

    def _shapes(self, layout: Record) -> list[Part.Shape]:
        raise NotImplementedError


class FirstNesting(Nesting):
    def __init__(self, document: Document, figures: list[Figure], values: Mapping[str, Any]) -> None:
        notes: list[str] = []
        assembly = assemble(figures, notes)
        super().__init__(document, tr("Selection") + ".svg", drawing.render(assembly), values)
        self.warnings, self.stock, self._drawn = notes, assembly.stock, assembly.pieces

    def _shapes(self, layout: Record) -> list[Part.Shape]:
        return exact_shapes(layout, self._drawn, self.warnings)


class Counting(Errand):
    """Asks the engine what it would cut of each of these pieces."""

    def __init__(self, pieces: list[Figure]) -> None:
        self.pieces = pieces
        loose = [replace(piece, chosen={**piece.chosen, "lock": ""}) for piece in pieces]
        name = tr("Selection") + ".svg"
        super().__init__(["pieces", Path(name), "--json"], {}, {name: drawing.render(assemble(loose, []))})

    def finish(self) -> dict[Figure, Record]:
        with self.answering():
            read = self.run.json()["pieces"]
        by_id = {drawing.piece_id(index): piece for index, piece in enumerate(self.pieces)}
        return {by_id[name]: record for record in read for name in record["source_ids"] if name in by_id}


class Renesting(Nesting):
    """Nests a marker's own pieces again, around the copies that are to stay."""

    def __init__(self, marker: DocumentObject, kept: Iterable[DocumentObject], values: Mapping[str, Any]) -> None:
        standing = read_marker(marker)
        self._known: dict[tuple[str, str], Part.Shape] = {}
        for copy in (copy for own in standing.copies for copy in own):
            member = storage.stored(copy, storage.MEMBER) or {}
            if (key := (member["piece"], member["size"])) not in self._known:
                self._known[key] = _as_drawn(copy, member)
        layout = {**standing.layout, "rules": {**standing.layout["rules"], "locks": _locks(standing, list(kept))}}
        super().__init__(
            marker.Document, file_name_of(marker) + ".json", json.dumps(layout).encode(), {**_rules(layout), **values}
        )

    def _shapes(self, layout: Record) -> list[Part.Shape]:
        return [self._known.get((one["name"], one["size"])) or figure_of(one).shape for one in layout["pieces"]]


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
