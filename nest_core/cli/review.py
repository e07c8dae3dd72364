"""What `check` and `export` share: a marker read as it stands, judged, and reported."""

import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import click

from nest_core.cli.flags import Command
from nest_core.i18n import tr
from nest_core.marker import Marker
from nest_core.marker.summary import summary_lines
from nest_core.model import Layout, Repeat, Rotation, Violation
from nest_core.options import Options
from nest_core.options.wording import worded
from nest_core.verify import verify
from nest_core.verify.messages import listed


@dataclass(frozen=True)
class Review:
    layout: Layout
    violations: Sequence[Violation]
    warnings: Sequence[str]


def marker_arguments(command: Command) -> Command:
    decorators: list[Callable[[Command], Command]] = [
        click.argument("path", metavar="MARKER", type=click.Path(path_type=Path)),
        click.option(
            "--select",
            multiple=True,
            metavar="ID",
            help=tr("Of several markers in a drawing, take the one that holds this element."),
        ),
        click.option(
            "--relax",
            is_flag=True,
            help=tr("Only warn of hand edits that break the rules for turns, flips, gap, margin or repeat."),
        ),
        click.option("--json", "as_json", is_flag=True, help=tr("Print the result as one JSON object.")),
    ]
    for decorate in reversed(decorators):
        command = decorate(command)
    return command


def review(marker: Marker, relax: bool) -> Review:
    layout = marker.layout
    broken, warnings = verify(layout), list(layout.job.warnings)
    if relax and broken:
        layout = _relaxed(layout, {violation.rule for violation in broken})
        strict, broken = broken, verify(layout)
        warnings += listed([violation.message for violation in strict if violation not in broken])
    return Review(layout, [*marker.faults, *broken], warnings)


def remedy(violations: Sequence[Violation]) -> list[str]:
    if any(violation.rule in _RELAXED for violation in violations):
        return [tr("If a turn, a flip or a closer spacing is meant, add --relax.")]
    return []


_RELAXED = ("angle", "flip", "gap", "margin", "repeat", "hole", "buffer", "nap", "shade", "garment")


def _relaxed(layout: Layout, rules: set[str]) -> Layout:
    """The layout under a job without these rules, so that what is written from it can be checked again."""
    job = layout.job
    pieces = {piece.key: piece for piece in job.pieces}
    if "angle" in rules:
        job = replace(job, rotation=Rotation.FREE, nap=False)
        pieces = {key: replace(piece, rotation=None) for key, piece in pieces.items()}
    if "flip" in rules:
        job = replace(job, flip=True)
        pieces = {key: replace(piece, flip=None) for key, piece in pieces.items()}
    if "buffer" in rules:
        pieces = {key: replace(piece, buffer=0.0) for key, piece in pieces.items()}
    if rules & {"shade", "garment"}:
        job = replace(job, one_hide=False, shade_length=0.0)
    job = replace(
        job,
        garment_nap=job.garment_nap and not rules & {"angle", "nap", "garment"},
        pieces=tuple(pieces.values()),
        gap=0.0 if rules & {"gap", "hole"} else job.gap,
        gaps=() if rules & {"gap", "hole"} else job.gaps,
        margin=0.0 if "margin" in rules else job.margin,
        repeat=Repeat() if "repeat" in rules else job.repeat,
        in_holes=job.in_holes or "hole" in rules,
    )
    return replace(layout, job=job)


def report(result: Review, options: Options, as_json: bool, notes: Sequence[str], files: Sequence[Path]) -> None:
    layout = result.layout
    summary = [worded(line) for line in (*summary_lines(layout, options), *notes)]
    if as_json:
        record = {
            "ok": not result.violations,
            "violations": [_record(layout, violation) for violation in result.violations],
            "warnings": list(map(worded, result.warnings)),
            "summary": summary,
            "utilisation": layout.utilisation,
            "unplaced": sum(one.count for one in layout.unplaced),
            "files": [str(path) for path in files],
        }
        click.echo(json.dumps(record))
        return
    for warning in result.warnings:
        click.echo(tr("Warning: {text}", text=warning), err=True)
    if not result.violations:
        click.echo("\n".join([*summary, *(tr("Wrote {path}", path=path) for path in files)]))


def _record(layout: Layout, violation: Violation) -> dict[str, object]:
    placements = () if violation.sheet is None else layout.sheets[violation.sheet].placements
    return {
        "rule": violation.rule,
        "message": worded(violation.message),
        "sheet": violation.sheet,
        "placements": violation.placements,
        "pieces": [placements[index].piece.title for index in violation.placements],
        "region": violation.region,
    }
