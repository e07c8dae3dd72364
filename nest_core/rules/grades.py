"""Pieces and zones must be graded in one custom: as the trade does, or in numbers of which the higher is the better."""

from dataclasses import replace

from nest_core.errors import InputError
from nest_core.i18n import tr
from nest_core.model import FLAW, Job, Piece
from nest_core.model.grade import BEST, TRADE_GRADES, grade_name
from nest_core.rules.report import Report
from nest_core.text import listing


def with_matched_grades(job: Job, report: Report) -> tuple[Piece, ...]:
    """A piece's number is the one that is written on the hide, so on trade grades 2 means the second best."""
    zones = {
        material: {zone.grade for stock in job.stock_for(material) for zone in stock.zones} - {FLAW}
        for material in {piece.material for piece in job.pieces}
    }
    pieces = tuple(_matched(piece, zones[piece.material]) for piece in job.pieces)
    changed = (new for old, new in zip(job.pieces, pieces, strict=True) if new is not old)
    if names := listing(f"{piece.name}: {grade_name(piece.grade)}" for piece in changed if piece.grade):
        report.warnings.append(
            tr(
                "On this leather grade A, or 1, is the best, so the numbers of these pieces are read that way: "
                "{pieces}. Give their grades as letters to confirm it.",
                pieces=names,
            )
        )
    graded = set().union(*zones.values())
    if graded - {BEST} and all(piece.grade is None for piece in pieces):
        report.notes.append(tr("No piece has a grade, so all keep off the graded zones."))
    elif graded.difference(TRADE_GRADES):
        report.notes.append(tr("The zones are graded in plain numbers, of which the higher is the better."))
    return pieces


def _matched(piece: Piece, zones: set[int]) -> Piece:
    if not piece.grade or not zones:
        return piece
    is_trade = piece.grade in TRADE_GRADES
    if all((zone in TRADE_GRADES) == is_trade for zone in zones):
        return piece
    if zones.issubset(TRADE_GRADES) and piece.grade <= len(TRADE_GRADES):
        return replace(piece, grade=TRADE_GRADES[piece.grade - 1])
    raise InputError(
        tr(
            "{piece} has grade {grade}, and its material has zones of grade {zones}. Letters cannot be compared with "
            "plain numbers, of which the higher is the better. Grade the pieces and the zones in letters.",
            piece=piece.title,
            grade=grade_name(piece.grade),
            zones=listing(map(grade_name, sorted(zones, reverse=True))),
        )
    )
