"""What a piece with no Material text is cut from: by its category, its annotation or its name, in that order."""

import re
from dataclasses import replace

from nest_core.formats.dxf.garment.entries import Entry
from nest_core.i18n import tr
from nest_core.rules.labels import material_in, read_label

MOST_WORDS = 3
"""A longer annotation with no count is a note for the sewer, such as "attach the lining here"."""


def find_materials(entries: list[Entry]) -> None:
    categories = {one.texts.get("category", "") for one in entries}
    # Where a category is just "SHELL", the exporter keeps materials there, and may use one that we do not know.
    by_category = any(_words(one) == 1 and material_in(one) == "" for one in categories)
    for entry in entries:
        if not entry.piece.material:
            entry.piece = replace(entry.piece, material=_inferred(entry, by_category))


def _inferred(entry: Entry, by_category: bool) -> str:
    category = entry.texts.get("category", "")
    if (named := material_in(category)) is not None:
        return named
    noted = {line: named for line in entry.annotations if (named := material_in(line)) is not None}
    counted = [one.material for line in noted for one in read_label(line)]
    if len(set(counted)) > 1:
        # With no quantity of its own, a piece of no material is cut in each that its labels count.
        return "" if "" in counted or "quantity" not in entry.texts else counted[0]
    said = {line: named for line, named in noted.items() if _words(line) <= MOST_WORDS or read_label(line)}
    if len(set(said.values())) == 1:
        return next(iter(said.values()))
    if other := next((line for line in (*said, *noted) if noted[line]), None):
        return _ask(entry, other, noted[other], is_likely=bool(said) and "" not in said.values())
    if by_category and category and category.casefold() not in entry.piece.name.casefold():
        return _ask(entry, category, category, is_likely=True)
    if named := material_in(entry.piece.name):
        return _ask(entry, entry.piece.name, named, is_likely=True)
    return ""


def _ask(entry: Entry, words: str, material: str, is_likely: bool) -> str:
    answers = [
        (tr("From {material}", material=material), f"material={material}"),
        (tr("From the main material"), "material="),
    ]
    text = tr(
        '{piece} has no stated material, but it says "{words}". What is it cut from?', piece=entry.name, words=words
    )
    entry.ask("material", text, *(answers if is_likely else answers[::-1]))
    # An empty setting unsets, so it must find nothing beneath it.
    return material if is_likely and "material" not in entry.typed else ""


def _words(text: str) -> int:
    return len(re.findall(r"[^\W\d_]{2,}", text))
