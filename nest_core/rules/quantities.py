"""What is cut of a piece: how many, of which hand, and in which materials."""

import math
from collections.abc import Sequence
from dataclasses import replace

from nest_core.errors import InputError
from nest_core.geometry.symmetry import is_symmetric
from nest_core.i18n import tr
from nest_core.model import Job, Pattern, Piece
from nest_core.options import Options
from nest_core.rules.drafts import Draft, draft_pieces, unique_names
from nest_core.rules.labels import Instruction
from nest_core.rules.report import Report

FILLER_COPIES = 100
"""The most that is cut of a filler with no quantity of its own."""


def cuts_of(pattern: Pattern, options: Options) -> list[list[Piece]]:
    """Each piece in each of its materials, in the numbers that its file, settings and labels ask for in one set."""
    drafts = draft_pieces([pattern], options)
    return [[count_copies(one, 1) for one in follow_labels([draft], Report())] for draft in drafts]


def cut_text(cut: Sequence[Piece]) -> str:
    """As every list of pieces shows it: "4 (2 mirrored) + 2 lining"."""
    texts: list[str] = []
    for piece in cut:
        words = [str(piece.quantity), piece.material if texts else ""]
        words.append(tr("({count} mirrored)", count=piece.mirrored) if piece.mirrored else "")
        texts.append(" ".join(filter(None, words)))
    return " + ".join(texts)


def follow_labels(drafts: Sequence[Draft], report: Report) -> list[Draft]:
    labelled = [one for draft in drafts for one in _labelled(draft, report)]
    names = unique_names(draft.piece.key for draft in labelled)
    return [replace(draft, piece=replace(draft.piece, name=name)) for draft, name in zip(labelled, names, strict=True)]


def _labelled(draft: Draft, report: Report) -> list[Draft]:
    """The piece with its label's instruction; one piece a material where the labels name several."""
    piece, said, quantity = draft.piece, draft.said, draft.settings.quantity
    if not said or draft.settings.labels is False or quantity == 0 or piece.quantity != 1 or piece.mirrored:
        return [draft]
    by_material: dict[str, Instruction] = {}
    for one in said:
        first = by_material.setdefault(one.material, one)
        if first.count != one.count and quantity is None:
            report.warnings.append(
                tr(
                    '{piece} is labelled both "{first}" and "{second}"; {n} will be cut. Set its quantity to be sure.',
                    piece=piece.title,
                    first=first.text,
                    second=one.text,
                    n=first.count,
                )
            )
        elif one.paired:
            by_material[one.material] = one
    labels = list(by_material.values())
    if piece.material:
        own = [one for one in labels if one.material == piece.material.lower()]
        return [replace(draft, label=(own or labels)[0])]
    main, *others = sorted(labels, key=lambda one: bool(one.material))
    drafts = [replace(draft, piece=replace(piece, material=main.material), label=main)]
    for label in others:
        extra = replace(piece, material=label.material, name=f"{piece.name} {label.material}")
        settings = replace(draft.settings, lock=None, quantity=None)
        drafts.append(replace(draft, piece=extra, label=label, settings=settings))
        if quantity is not None:
            report.warnings.append(
                tr(
                    "{piece} has a quantity of its own, but in {material} it is still cut as its label says: {n}. "
                    "To multiply both, use --copies.",
                    piece=piece.title,
                    material=label.material,
                    n=label.count,
                )
            )
    return drafts


def count_copies(draft: Draft, copies: int) -> Piece:
    piece, settings, label = draft.piece, draft.settings, draft.label
    quantity, mirrored = piece.quantity, piece.mirrored
    if settings.quantity is not None:
        quantity = settings.quantity * (2 if settings.pair else 1)
        mirrored = quantity // 2 if label and label.paired else quantity * piece.mirrored // max(piece.quantity, 1)
    elif label:
        quantity, mirrored = label.count, label.count // 2 if label.paired else 0
    elif settings.filler and quantity == 1:
        quantity, mirrored = FILLER_COPIES, FILLER_COPIES * mirrored
    if settings.pair:
        # A label's "cut 2" is the pair itself, not two pairs.
        quantity *= 2 if quantity % 2 else 1
        mirrored = quantity // 2
    elif settings.pair is False and mirrored < quantity:
        mirrored = 0
    return replace(piece, quantity=quantity * copies, mirrored=mirrored * copies)


def warn_of_one_hand(job: Job, piece: Piece, draft: Draft, report: Report) -> None:
    """A sewing pattern's "cut 2" assumes doubled cloth. On one layer it would give two left sleeves."""
    label = draft.label
    if not label or label.count % 2 or not label.says_cut or piece.mirrored or draft.settings.pair is not None:
        return
    if draft.settings.quantity == 1:
        return
    if not job.flip_of(piece) and not is_symmetric(piece):
        report.warnings.append(
            tr(
                '{piece} is labelled "{label}", and all its copies are of one hand. For left and right, set pair=yes.',
                piece=piece.title,
                label=label.text,
            )
        )


def on_double_layer(piece: Piece, draft: Draft, report: Report) -> Piece:
    """On folded cloth each placement cuts the piece and its mirror image."""
    if draft.settings.pair is False and not is_symmetric(piece):
        raise InputError(
            tr(
                "{piece} has pair=no, but --folded cuts every piece as a left and a right. "
                "Remove the setting, or cut it from open cloth.",
                piece=piece.title,
            )
        )
    if 0 < piece.mirrored < piece.quantity:
        placements = max(piece.mirrored, piece.quantity - piece.mirrored)
    else:
        placements = math.ceil(piece.quantity / 2)
    report.notes.append(tr("Folded cloth: each piece off the fold is cut through both layers, as a left and a right."))
    if 2 * placements > piece.quantity and not piece.filler:
        report.warnings.append(
            tr(
                "{piece}: {needed} needed, but the two layers of folded cloth give {cut}.",
                piece=piece.title,
                needed=piece.quantity,
                cut=2 * placements,
            )
        )
    return replace(piece, quantity=placements, mirrored=0)
