"""ASTM's Rotation, Flip, Tilt and Fold texts. A limit always holds; a liberty yields to the user's nap."""

import math
from dataclasses import replace

from nest_core.formats.dxf.garment.entries import Entry
from nest_core.formats.dxf.garment.remarks import Remark, Remarks
from nest_core.formats.dxf.garment.style import numbers_in
from nest_core.i18n import tr, translatable
from nest_core.model import Piece, Role, Rotation
from nest_core.model.affine import bounds
from nest_core.options import Options
from nest_core.rules.folds import unfold
from nest_core.rules.labels import instructions
from nest_core.rules.settings import MOST_TILT

_YES, _NO = ("y", "yes", "true", "1"), ("n", "no", "none", "false", "0")
_TURNS = {0: Rotation.NONE, 90: Rotation.QUARTER, 180: Rotation.HALF, 270: Rotation.QUARTER}
_FREEDOM = (Rotation.NONE, Rotation.HALF, Rotation.QUARTER, Rotation.FREE)
_SIDES = {
    "left": translatable("Half, folded at its left edge"),
    "bottom": translatable("Half, folded at its bottom edge"),
    "right": translatable("Half, folded at its right edge"),
    "top": translatable("Half, folded at its top edge"),
}
ON_SIDE = 0.3
"""Millimetres."""
LEAST_EDGE_SHARE = 0.3


def follow_rotation(entry: Entry, options: Options, remarks: Remarks) -> None:
    text = entry.texts.get("rotation", "")
    if not text or "rotate" in entry.typed:
        return
    angles = [0.0] if text.casefold() in _NO else numbers_in(text.replace(",", " "))
    turns = [_TURNS.get(int(abs(angle))) if angle.is_integer() else None for angle in angles]
    if _is_one_way(options):
        entry.piece = replace(entry.piece, rotation=Rotation.NONE if turns == [Rotation.NONE] else None)
        return
    if not turns or None in turns:
        # 360 may mean any turn or a whole one, and there is no rule for steps such as 45.
        entry.piece = replace(entry.piece, rotation=Rotation.NONE)
        entry.ask(
            "grain",
            tr('{piece} has the text "Rotation: {value}". How may it be turned?', piece=entry.name, value=text),
            (tr("Not at all"), "rotate=none"),
            (tr("End for end"), "rotate=180"),
            (tr("By any angle"), "rotate=free"),
        )
        return
    rotation = max(filter(None, turns), key=_FREEDOM.index)
    entry.piece = replace(entry.piece, rotation=rotation)
    if change := _FREEDOM.index(rotation) - _FREEDOM.index(Rotation(options.rotate)):
        remarks.add(Remark.CROSSWISE if change > 0 else Remark.TURNS_LIMITED, entry.piece.name)


def follow_tilt(entry: Entry, options: Options, remarks: Remarks) -> None:
    text = entry.texts.get("tilt", "")
    if not text or "tilt" in entry.typed:
        return
    angles = [0.0] if text.casefold() in _NO else numbers_in(text)
    if not angles:
        remarks.add(Remark.RULE_UNREAD, f"{entry.piece.name} (Tilt: {text})")
        return
    tilt = min(*map(abs, angles), options.tilt if _is_one_way(options) else MOST_TILT)
    entry.piece = replace(entry.piece, tilt=tilt)
    if tilt != options.tilt:
        remark = Remark.TILTED if tilt > options.tilt else Remark.TILT_LIMITED
        remarks.add(remark, f"{entry.piece.name} ({tilt:g}°)")


def follow_flip(piece: Piece, entry: Entry, options: Options, remarks: Remarks) -> Piece:
    """For a piece that has its counts."""
    text = entry.texts.get("flip", "").casefold()
    if not text or "flip" in entry.typed:
        return piece
    if text in _NO:
        if options.flip:
            remarks.add(Remark.FLIP_REFUSED, piece.name)
        return replace(piece, flip=False)
    if not set(text) <= set("xy ,/|") and text not in _YES:
        remarks.add(Remark.RULE_UNREAD, f"{piece.name} (Flip: {text})")
        return piece
    # Raskroy flips about the grain. A flip about Y is that and half a turn.
    may_turn = (piece.rotation or options.rotate) != Rotation.NONE
    # Flipped one by one, a left and a right could become two lefts.
    is_pair = piece.mirrored or "pair" in entry.typed or ("quantity" not in entry.texts and instructions(piece))
    if options.flip or is_pair or _is_one_way(options) or (text == "y" and not may_turn):
        return piece
    remarks.add(Remark.FLIPPED, piece.name)
    return replace(piece, flip=True)


def follow_fold(entry: Entry, options: Options) -> None:
    text, piece = entry.texts.get("fold", "").casefold(), entry.piece
    if text in _NO and piece.fold and options.folded and "fold" not in entry.typed:
        entry.piece = unfold(piece)
    elif text in _YES and not entry.drawing.inner[Role.FOLD] and (sides := _straight_sides(piece)):
        entry.ask(
            "fold",
            tr('{piece} has the text "Fold: Y", but no mirror line. Is it a whole piece or a half?', piece=entry.name),
            (tr("Whole, as drawn"), "fold=no"),
            *((tr(_SIDES[side]), f"fold={side}") for side in sides),
        )


def _is_one_way(options: Options) -> bool:
    return options.nap or options.rotate == Rotation.NONE


def _straight_sides(piece: Piece) -> list[str]:
    """The sides of its box along which the cut line runs for a good part of their length."""
    box = bounds(piece.outline)
    steps = list(zip(piece.outline, piece.outline[1:] + piece.outline[:1], strict=True))
    sides = []
    for index, side in enumerate(_SIDES):
        axis = index % 2
        along = [step for step in steps if all(abs(end[axis] - box[index]) <= ON_SIDE for end in step)]
        if sum(math.dist(*step) for step in along) >= LEAST_EDGE_SHARE * (box[3 - axis] - box[1 - axis]):
            sides.append(side)
    return sides
