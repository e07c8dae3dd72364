"""Lefts and rights. A pattern's "cut 2" assumes doubled cloth; on one layer it would give two left sleeves."""

import math
from collections.abc import Sequence
from dataclasses import replace

import shapely

from nest_core.geometry.symmetry import has_hand, is_other_hand
from nest_core.i18n import tr
from nest_core.model import Affine, Answer, Job, Piece
from nest_core.rules.drafts import Draft
from nest_core.rules.folds import is_half
from nest_core.rules.report import Report

MOST_SHAPES = 8
"""A piece's mirror image is looked for among this many shapes of the nearest area, which keeps the work linear."""
ALIKE = 0.02
"""Pieces whose areas or girths differ by a greater share are not compared."""


def with_hands(drafts: Sequence[Draft]) -> list[Draft]:
    """The drafts with their labels paired where a cutter would pair them, and marked where one would ask."""
    decided = list(drafts)
    handed = []
    for index, draft in enumerate(drafts):
        label = draft.label
        if not label or label.count % 2:
            continue
        if is_half(draft):
            decided[index] = replace(draft, label=replace(label, paired=False))
        elif not label.paired and draft.settings.pair is None and not label.one_way and has_hand(draft.piece):
            handed.append((index, label))
    twins = _drawn_in_both_hands(drafts) if handed else set()
    for index, label in handed:
        if index not in twins:
            paired = replace(label, paired=label.says_cut)
            decided[index] = replace(drafts[index], label=paired, hand_is_open=not label.says_cut)
    return decided


def _drawn_in_both_hands(drafts: Sequence[Draft]) -> set[int]:
    kinds: dict[tuple[str, str], list[tuple[Piece, float, list[int], list[int]]]] = {}
    for index, draft in sorted(enumerate(drafts), key=lambda one: one[1].piece.area):
        piece = draft.piece
        if 0 in (piece.quantity, draft.settings.quantity):
            continue
        shapes = kinds.setdefault((piece.size, piece.material), [])
        girth = shapely.LinearRing(piece.outline).length
        for shape, its_girth, same, other in reversed(shapes[-MOST_SHAPES:]):
            if not (
                math.isclose(girth, its_girth, rel_tol=ALIKE) and math.isclose(piece.area, shape.area, rel_tol=ALIKE)
            ):
                continue
            is_other = is_other_hand(shape, piece)
            if is_other or is_other_hand(shape, piece.transformed(Affine.rigid(0, True))):
                (other if is_other else same).append(index)
                break
        else:
            shapes.append((piece, girth, [index], []))
    return {index for shapes in kinds.values() for *_, same, other in shapes if other for index in same + other}


def ask_of_hands(job: Job, piece: Piece, draft: Draft, report: Report) -> None:
    label = draft.label
    quantity = draft.settings.quantity
    if not label or draft.settings.pair is not None or job.flip_of(piece) or (quantity or 2) % 2:
        return
    other = next((one for one in draft.rivals if one.count == label.count and one.paired), None)
    if other and label.one_way and not is_half(draft) and has_hand(piece):
        text = tr(
            '{piece} is labelled both "{first}" and "{second}". Are its copies all as drawn, or lefts and rights?',
            piece=piece.name,
            first=label.text,
            second=other.text,
        )
    elif draft.hand_is_open:
        text = tr(
            '{piece} is labelled "{label}", and it has a left and a right. '
            "Are its copies all of one hand, or lefts and rights?",
            piece=piece.name,
            label=label.text,
        )
    else:
        return
    # A quantity that is set counts pairs once the piece is a pair.
    pairs = f"quantity={quantity // 2},pair=yes" if quantity else "pair=yes"
    answers = (
        Answer.setting(tr("All as drawn"), piece.name, "pair=no"),
        Answer.setting(tr("Lefts and rights"), piece.name, pairs),
    )
    report.questions.append(draft.question("hand", text, answers))
