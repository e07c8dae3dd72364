"""A visit to Raskroy's window: what it is opened on, and storing what it hands back."""

from __future__ import annotations

import json
from contextlib import suppress
from pathlib import Path
from typing import Any, Iterable, Mapping

from FreeCAD import Document, DocumentObject

from raskroy_client import EngineError, flags, tr

from . import settings, storage
from .assembly import hints, seen_from_behind
from .drawing import piece_id
from .errands import Errand
from .nesting import Drawn, Laid, Subject
from .placements import find_marker, marker_and_kept, markers_in, pinned_copies
from .records import Record
from .roles import spots_of
from .sources import Pick, Selected, collect, pick_records, picks_from, picks_of

RESULT = Path("result.json")
SETUP_FORMAT = 1
MOST_HINTS = 3


def nesting_choice(document: Document, selection: Iterable[Selected]) -> Choice:
    """A marker that the window made stands for the objects that it was made of, while those are there."""
    picks = picks_of(selection)
    if not picks and not markers_in(document):
        raise EngineError(tr("Select the pieces first, in the tree or in the view."))
    again = marker_and_kept(pick.target for pick in picks) if picks else (find_marker(document, []), [])
    if again is None:
        wanted = sorted(pick_records(picks))
        made = [marker for marker in markers_in(document) if sorted(_made_of(marker)) == wanted]
        for marker in reversed(made):
            with suppress(EngineError):  # It was so changed by hand that it is no layout. It is left alone.
                return Choice(_drawn(document, picks_from(document, _made_of(marker))), _made_of(marker), marker)
        return Choice(_drawn(document, picks), pick_records(picks))
    marker, kept = again
    picks = picks_from(document, _made_of(marker))
    return Choice(_drawn(document, picks) if picks else _laid(marker, kept), _made_of(marker), marker, kept)


def export_choice(document: Document, selection: Iterable[Selected]) -> Choice:
    """What is cut is the marker as it stands, whatever has become of the originals."""
    marker = find_marker(document, [pick.target for pick in picks_of(selection)])
    return Choice(_laid(marker, []), _made_of(marker), marker)


class Choice:
    def __init__(
        self,
        subject: Subject,
        picks: list[Any],
        marker: DocumentObject | None = None,
        kept: Iterable[DocumentObject] = (),
    ) -> None:
        """`marker` is shown in the window, and a new one takes its place."""
        self.subject, self.picks, self.marker = subject, picks, marker
        self.notes, subject.warnings = subject.warnings, []
        self.shown = _laid(marker, kept).content if marker is not None and isinstance(subject, Drawn) else None


class Visit(Errand):
    def __init__(self, choice: Choice, values: Mapping[str, Any], **window: object) -> None:
        """`values` are options of the engine, and `window` the window's own."""
        self._choice = choice
        subject = choice.subject
        inputs = {subject.name: subject.content}
        arguments = ["window", Path(subject.name), "--result", RESULT, *flags({**window, "note": choice.notes})]
        for flag, content in (("setup", self._setup()), ("marker", choice.shown)):
            if content:
                inputs[f".{flag}.json"] = content
                arguments += [f"--{flag}", Path(f".{flag}.json")]
        super().__init__(arguments, values, inputs)

    def finish(self) -> DocumentObject | None:
        """Gives the new marker, if there is one."""
        with self.answering():
            self.run.output()
        if not (self.folder / RESULT).exists():
            return None
        result, choice = json.loads((self.folder / RESULT).read_text(encoding="utf-8")), self._choice
        subject = choice.subject
        if isinstance(subject, Drawn):
            _store_pieces(subject, result)
            settings.save_setup(subject.document, choice.picks, result["setup"])
        else:
            settings.save_writing_options(subject.document, choice.picks, result["setup"])
        if result["layout"] is None:
            return None
        return subject.draw(result["layout"], result["summary"], choice.marker, choice.picks)

    def _setup(self) -> bytes | None:
        subject = self._choice.subject
        setup = settings.saved_setup(subject.document, self._choice.picks, bool(subject.stock))
        if not setup and not subject.values.get("role"):
            return None
        setup = setup or {"format": SETUP_FORMAT, "options": {}}
        if isinstance(subject, Drawn):
            roles = [*setup["options"].get("role", []), *subject.values["role"]]
            return json.dumps({**setup, "options": {**setup["options"], "role": roles}}).encode()
        return json.dumps({"format": setup["format"], "options": settings.for_writing(setup["options"])}).encode()


def _made_of(marker: DocumentObject) -> list[Any]:
    return list((storage.stored(marker, storage.MARKER) or {}).get("picks", []))


def _laid(marker: DocumentObject, kept: Iterable[DocumentObject]) -> Laid:
    return Laid(marker, [*kept, *pinned_copies(marker)])


def _drawn(document: Document, picks: list[Pick]) -> Drawn:
    notes: list[str] = []
    figures = collect(picks, notes)
    settings.restore_figures(document, figures)
    drawn = Drawn(document, figures)
    drawn.warnings += notes + hints(figures)[:MOST_HINTS]
    return drawn


def _store_pieces(drawn: Drawn, result: Record) -> None:
    """What belongs to one piece goes with its object, so that it holds in any selection, and for scripts."""
    options = result["setup"]["options"]
    spots, options["role"] = spots_of(options.get("role", []), drawn.pieces)
    originals = {piece_id(figure): figure for figure in drawn.figures if figure.face}
    for piece in drawn.pieces:
        original, changed = originals[piece_id(piece)], result["pieces"].get(piece_id(piece), {})
        original.spots = spots[piece]
        original.chosen.update(seen_from_behind(changed) if original.is_turned_over else changed)
        if not original.chosen.get("name"):
            original.chosen.pop("name", None)
    settings.save_figures(drawn.document, drawn.figures)
