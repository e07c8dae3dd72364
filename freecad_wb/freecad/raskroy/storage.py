"""What Raskroy keeps in a document: versioned JSON in plain properties, which need no workbench to open."""

from __future__ import annotations

import json
from typing import Any

from FreeCAD import Document, DocumentObject

from raskroy_client import EngineError, tr

FORMAT = 1

FIGURE = "RaskroyFigure"
"""On an imported piece or hide: its settings, its text, and the role of each of its lines."""
MARKER = "RaskroyMarker"
"""On a marker's group: what it was made of, and the layout less its placements, which are read from the objects."""
MEMBER = "RaskroyMember"
"""On each object of a marker: which piece or sheet of that layout it is."""
SETTINGS = "Raskroy"
"""In the document's Meta, which Undo leaves alone: taking a marker back keeps what was typed for it."""


def store(target: DocumentObject, name: str, data: dict[str, Any]) -> None:
    target.addProperty("App::PropertyString", name, "Raskroy")
    target.setEditorMode(name, ["ReadOnly", "Hidden"])
    setattr(target, name, _encode(data))


def stored(target: DocumentObject, name: str) -> dict[str, Any] | None:
    text = getattr(target, name, "")
    return _decode(text, target.Label) if text else None


def store_settings(document: Document, data: dict[str, Any]) -> None:
    document.Meta = {**document.Meta, SETTINGS: _encode(data)}


def stored_settings(document: Document) -> dict[str, Any]:
    text = document.Meta.get(SETTINGS)
    return _decode(text, document.Label) if text else {}


def _encode(data: dict[str, Any]) -> str:
    return json.dumps({**data, "format": FORMAT}, separators=(",", ":"))


def _decode(text: str, owner: str) -> dict[str, Any]:
    try:
        data = json.loads(text)
        is_newer = data["format"] > FORMAT
    except (ValueError, KeyError, TypeError):
        raise EngineError(
            tr('Raskroy\'s data in "{name}" is damaged. Go back to a saved copy of the document.', name=owner)
        ) from None
    if is_newer:
        raise EngineError(tr('"{name}" was saved by a newer Raskroy. Upgrade Raskroy to use it.', name=owner))
    return dict(data)
