"""Cloth that shrinks is cut larger, along its grain and across it."""

import re
from dataclasses import replace

from nest_core.errors import InputError
from nest_core.i18n import tr
from nest_core.model import Affine, Job, Piece, Rotation
from nest_core.options import Options
from nest_core.rules.values import in_option, parse_number, split_owner

Shrinkage = tuple[float, float]
"""Per cent, along and across. Cloth that grows has less than 0."""

_LEAST, _MOST = -20.0, 50.0
_SHARE = r"([-+]?\d+(?:[.,]\d+)?)\s*%"
_SHARES = re.compile(rf"{_SHARE}(?:\s*[,;xх× ]\s*{_SHARE})?")


def shrinkages(options: Options) -> dict[str, Shrinkage]:
    """By the material's name in lower case. The one with no name holds for all the others."""
    found: dict[str, Shrinkage] = {}
    for material, text in map(split_owner, options.shrink):
        if found.setdefault(material.casefold(), value := in_option("--shrink", text, _parse)) != value:
            raise InputError(tr("--shrink is given twice for one material. Write lining=3% for another one."))
    return found


def _parse(text: str) -> Shrinkage:
    if not (found := _SHARES.fullmatch(text)):
        raise InputError(tr("Write the shrinkage along and across with their signs, such as 4%,2%."))
    return parse_number(found[1], _LEAST, _MOST), parse_number(found[2] or found[1], _LEAST, _MOST)


def before_shrinking(piece: Piece, shrinkage: Shrinkage, job: Job) -> Piece:
    along, across = (100 / (100 - share) for share in shrinkage)
    if along != across and job.rotation_of(piece) in (Rotation.QUARTER, Rotation.FREE):
        raise InputError(
            tr(
                "{piece} may turn across the grain, but its cloth shrinks differently each way. "
                "Allow it only half turns, or give one shrinkage.",
                piece=piece.title,
            )
        )
    turn = Affine.rigid(job.grain_of(piece))
    larger = piece.transformed(turn @ Affine(a=along, d=across) @ turn.inverse())
    return replace(larger, tolerance=piece.tolerance * max(along, across), grain=piece.grain)
