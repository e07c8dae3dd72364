"""The window's options and each figure's settings, as the document remembers them."""

from __future__ import annotations

from typing import Any, Mapping, Sequence

from FreeCAD import Document, Vector

from raskroy_client import options

from . import storage
from .figure import Figure, Spot
from .placements import markers_in
from .records import Record

WRITING_GROUPS = ("cutting", "ticket")
_OPTIONS_BY_STOCK_KIND = {
    "roll": ("width", "folded", "flaw", "material_width"),
    "sheets": ("sheet",),
    "file": ("stock", "stock_units", "stock_dpi", "stock_size"),
}


def saved_setup(document: Document, picks: list[Any], has_stock: bool = False) -> Record:
    """What was set in the window for this selection, or else for the last one, whose material gives way to its own."""
    entries = storage.stored_settings(document).get("setups", [])
    own = [entry for entry in entries if picks and entry["picks"] == sorted(picks)]
    setup = dict((own or entries)[-1]["setup"]) if entries else {}
    if setup and has_stock and not own:
        rest = {name: value for name, value in setup["options"].items() if name not in ("width", "sheet", "stock")}
        setup.update(options=rest, hides=[], zones=[])
    return setup


def save_setup(document: Document, picks: list[Any], setup: Record) -> None:
    """That of another selection is kept for as long as its marker is."""
    settings = storage.stored_settings(document)
    in_use = [sorted((storage.stored(one, storage.MARKER) or {}).get("picks", [])) for one in markers_in(document)]
    others = [one for one in settings.get("setups", []) if one["picks"] != sorted(picks) and one["picks"] in in_use]
    storage.store_settings(document, {**settings, "setups": [*others, {"picks": sorted(picks), "setup": setup}]})


def save_writing_options(document: Document, picks: list[Any], setup: Record) -> None:
    """From a window that had a marker alone, and so knew nothing of how the pieces are nested."""
    saved = saved_setup(document, picks) or {"format": setup["format"], "options": {}, "is_for_writing": True}
    rest = {name: value for name, value in saved["options"].items() if not for_writing({name: value})}
    save_setup(document, picks, {**saved, "options": {**rest, **for_writing(setup["options"])}})


def for_writing(values: Mapping[str, Any], groups: Sequence[str] = WRITING_GROUPS) -> dict[str, Any]:
    known = options()
    return {name: value for name, value in values.items() if name in known and known[name].group in groups}


def earlier_options(document: Document, with_nesting: bool, has_stock: bool = False) -> dict[str, Any]:
    """What the panels of an earlier Raskroy stored, until the window has taken it over."""
    settings = storage.stored_settings(document)
    saved, setups = settings.get("options", {}), [entry["setup"] for entry in settings.get("setups", [])]
    values = {} if setups else {**saved.get("ticket", {}), **saved.get("export", {})}
    if with_nesting and all(setup.get("is_for_writing") for setup in setups):
        values.update(saved.get("nest", {}))
    # The fields of the other kinds of material were hidden, and kept their text.
    kind = values.get("stock_kind", "roll")
    kind = "drawn" if has_stock and kind != "several" else kind
    unused = [name for own, names in _OPTIONS_BY_STOCK_KIND.items() if kind not in (own, "several") for name in names]
    return {name: value for name, value in values.items() if name in options() and name not in unused}


def writing_options(document: Document, filename: str) -> dict[str, Any]:
    """The options for File > Export: those last used in the window."""
    values = {**earlier_options(document, False), **saved_setup(document, []).get("options", {})}
    return for_writing(values, ["ticket" if filename.lower().endswith(".pdf") else "cutting"])


def restore_figures(document: Document, figures: list[Figure]) -> None:
    """Give each figure the settings that it had, also after its sketch has been edited."""
    saved = storage.stored_settings(document).get("figures", {})
    for figure in figures:
        entries = [entry for entry in saved.get(figure.source, []) if _is_of(entry, figure, figures)]
        if entries:
            entry = min(entries, key=lambda entry: _distance(entry, figure))
            figure.chosen, figure.spots = dict(entry["settings"]), [Spot(*spot) for spot in entry.get("spots", [])]


def save_figures(document: Document, figures: list[Figure]) -> None:
    settings = storage.stored_settings(document)
    saved = settings.setdefault("figures", {})
    for source in {figure.source for figure in figures}:
        own = [figure for figure in figures if figure.source == source]
        # Other faces of the same solid keep their settings while they are not selected.
        others = [entry for entry in saved.get(source, []) if not any(_is_of(entry, one, figures) for one in own)]
        saved[source] = others + [_entry(figure, alone=len(own) == 1) for figure in own]
        if not any(entry["settings"] or entry.get("spots") for entry in saved[source]):
            del saved[source]
    storage.store_settings(document, settings)


def _entry(figure: Figure, alone: bool) -> dict[str, Any]:
    known_by = {"element": figure.element, "alone": alone, "at": list(figure.box.Center)[:2]}
    return {**known_by, "settings": figure.chosen, "spots": figure.spots}


def _is_of(entry: dict[str, Any], figure: Figure, figures: list[Figure]) -> bool:
    """Outlines in one sketch have no names, so each is known by where it lay."""
    if entry["element"] != figure.element:
        return False
    siblings = [one for one in figures if (one.source, one.element) == (figure.source, figure.element)]
    if entry["alone"] and len(siblings) == 1:
        return True
    nearest = min(siblings, key=lambda one: _distance(entry, one))
    return nearest is figure and _distance(entry, figure) <= figure.box.DiagonalLength / 2


def _distance(entry: dict[str, Any], figure: Figure) -> float:
    return float((Vector(*entry["at"], 0) - figure.box.Center).Length)
