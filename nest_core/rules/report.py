"""What the user is told about how the job was understood."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from nest_core.i18n import tr
from nest_core.model import Job, Question, Rotation
from nest_core.text import listing


@dataclass
class Report:
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)


def describe_grain(job: Job, report: Report) -> None:
    bound = [piece for piece in job.pieces if job.rotation_of(piece) is not Rotation.FREE]
    assumed = [piece.name for piece in bound if piece.grain is None]
    drawn = tr("the drawn vertical") if job.grain else tr("the drawn horizontal (X axis)")
    if assumed and len(assumed) == len(bound):
        report.notes.append(tr("Grain: {drawn}, as no piece has a grain line.", drawn=drawn))
    elif assumed:
        report.notes.append(
            tr("Grain: each piece's own grain line; {drawn} for {pieces}.", drawn=drawn, pieces=listing(assumed))
        )
    elif bound:
        report.notes.append(tr("Grain: each piece's own grain line."))
    if job.nap:
        report.notes.append(tr("Nap: all pieces face one way."))
        _warn_of_opposed_grain(job, report)
    elif job.garment_nap:
        report.notes.append(tr("Nap: the pieces of each garment face one way."))
        _warn_of_opposed_grain(job, report)


def describe_naps(job: Job, materials: Sequence[str], report: Report) -> None:
    for name in () if job.nap else materials:
        if own := tuple(piece for piece in job.pieces if piece.material.casefold() == name.strip().casefold()):
            report.notes.append(tr('Nap: all pieces of "{material}" face one way.', material=own[0].material))
            _warn_of_opposed_grain(replace(job, pieces=own), report)


def _warn_of_opposed_grain(job: Job, report: Report) -> None:
    """A plain line runs the way that it was drawn, which nobody can see, and on a nap that turns a piece over."""
    ways: dict[int, list[str]] = {}
    for piece in job.pieces:
        ways.setdefault(round(job.grain_of(piece) / 90) % 4, []).append(piece.name)
    for way in (0, 1):
        if way in ways and way + 2 in ways:
            fewer = min(ways[way + 2], ways[way], key=len)
            report.warnings.append(
                tr(
                    "As drawn, the grain of {pieces} points the opposite way to that of other pieces, so on the nap "
                    "they are turned round. If that is not meant, set their grain in degrees.",
                    pieces=listing(fewer),
                )
            )
