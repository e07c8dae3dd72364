"""How many copies to lay, and of which hand."""

import math
from dataclasses import replace

from nest_core.errors import InputError
from nest_core.geometry.symmetry import is_symmetric
from nest_core.i18n import tr
from nest_core.model import Job, Piece
from nest_core.rules.drafts import Draft
from nest_core.rules.report import Report

FILLER_COPIES = 100
"""The most that is cut of a filler with no quantity of its own."""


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
