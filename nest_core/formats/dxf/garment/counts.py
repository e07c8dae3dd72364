"""How many of a piece are cut, and of which hand."""

import re
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from nest_core.errors import InputError
from nest_core.formats.dxf.garment.entries import Entry
from nest_core.formats.dxf.garment.remarks import Remark, Remarks
from nest_core.geometry.symmetry import are_mirror_images, has_hand
from nest_core.i18n import tr
from nest_core.model import Piece
from nest_core.rules.labels import material_in, read_label, says_one_way_up

_QUANTITY = re.compile(r"(\d{1,5})(?:\.0*)?(?:\s*[,;/]\s*(\d{1,5}))?")
SAME_AREA = 0.01
MOST_COMPARED = 20
"""Pieces of one size and area. Bounds the work on a marker of thousands."""


class _Drawn:
    """The file's pieces, to be looked up by their area."""

    def __init__(self, entries: list[Entry]) -> None:
        self._pieces: dict[str, list[Piece]] = defaultdict(list)
        for entry in sorted(entries, key=lambda one: one.piece.area):
            if re.search("[1-9]", entry.texts.get("quantity", "1")):
                self._pieces[entry.piece.size].append(entry.piece)

    def like(self, piece: Piece) -> list[Piece]:
        pieces = self._pieces[piece.size]
        start = bisect_left(pieces, piece.area * (1 - SAME_AREA), key=lambda one: one.area)
        end = bisect_right(pieces, piece.area * (1 + SAME_AREA), key=lambda one: one.area)
        return [one for one in pieces[start : min(end, start + MOST_COMPARED)] if one.outline is not piece.outline]


def count_pieces(entries: list[Entry], remarks: Remarks, path: Path) -> Iterator[tuple[Entry, Piece]]:
    """Each piece with its counts, and again in each further material that its annotation counts."""
    drawn = _Drawn(entries)
    stated = [_stated(entry, path) for entry in entries]
    states_hands = any(one and one[1] for one in stated)
    for entry, counts in zip(entries, stated, strict=True):
        if counts is None:  # Its labels are then read as those of any pattern.
            yield entry, entry.piece
            continue
        quantity, mirrored = counts[0] + (counts[1] or 0), counts[1]
        if mirrored is None:
            mirrored = _lefts(entry, quantity, entry.piece.material, drawn, remarks)
            if mirrored and states_hands:
                _ask(entry, quantity)
        yield entry, _counted(entry.piece, quantity, mirrored)
        if quantity:
            yield from ((entry, piece) for piece in _in_other_materials(entry, drawn, remarks))
        else:
            remarks.add(Remark.NONE_WANTED, entry.piece.title)


def _stated(entry: Entry, path: Path) -> tuple[int, int | None] | None:
    if "quantity" not in entry.texts:
        return None
    found = _QUANTITY.fullmatch(entry.texts["quantity"])
    if not found:
        raise InputError(
            tr(
                'In {path}, {piece} has the quantity "{value}". It must be a count, or right and left counts as 1,1.',
                path=path,
                piece=entry.piece.title,
                value=entry.texts["quantity"],
            )
        )
    return int(found[1]), None if found[2] is None else int(found[2])


def _lefts(entry: Entry, quantity: int, material: str, drawn: _Drawn, remarks: Remarks) -> int:
    """A bare even count assumes cloth laid face to face, which gives half of each hand."""
    piece = entry.piece
    if not quantity or quantity % 2 or piece.fold or not has_hand(piece):
        return 0
    if any(map(says_one_way_up, (*entry.annotations, entry.texts.get("category", ""), piece.name))):
        return 0
    alike = (one for one in drawn.like(piece) if one.material.casefold() == material.casefold())
    if any(_is_other_hand(piece, other) for other in alike):
        remarks.add(Remark.BOTH_DRAWN, piece.name)
        return 0
    remarks.add(Remark.PAIRED, piece.name)
    return quantity // 2


def _is_other_hand(piece: Piece, other: Piece) -> bool:
    # A piece whose hand lies only in its notches has the outline of its own copy, mirrored or not.
    return are_mirror_images(piece, other) and not are_mirror_images(piece, piece)


def _ask(entry: Entry, quantity: int) -> None:
    text = tr(
        "{piece} has the quantity {count} with no hands, though other pieces state theirs. Is half of it mirrored?",
        piece=entry.name,
        count=quantity,
    )
    entry.ask("hand", text, (tr("Lefts and rights"), "pair=yes"), (tr("All as drawn"), "pair=no"))


def _counted(piece: Piece, quantity: int, mirrored: int) -> Piece:
    # What is stated outranks a label such as "2X" in the annotation.
    settings = (*piece.settings, ("labels", "no"), *([("quantity", "1")] if quantity == 1 else []))
    return replace(piece, quantity=quantity, mirrored=mirrored, settings=settings)


def _in_other_materials(entry: Entry, drawn: _Drawn, remarks: Remarks) -> list[Piece]:
    """Quantity counts one material. "2X SELF, 2X FUSING" asks for more, unless the file has those as pieces."""
    piece = entry.piece
    labels = {one.material: one for line in entry.annotations for one in read_label(line)}
    own = material_in(piece.material) or ""
    if len(labels) < 2 or own != ("" if "" in labels else next(iter(labels))):
        return []
    # A twin whose material is a code, such as "L", may be any of them.
    twins = {material_in(one.material) for one in drawn.like(piece) if one.material not in ("", piece.material)}
    pieces = []
    for material, label in labels.items():
        if material != own and twins.isdisjoint((material, None)):
            remarks.add(Remark.ALSO_CUT, name := f"{piece.name} {material}")
            mirrored = label.count // 2 if label.paired else _lefts(entry, label.count, material, drawn, remarks)
            pieces.append(_counted(replace(piece, name=name, material=material), label.count, mirrored))
    return pieces
