"""Telling a person at a terminal, or a host program, how `raskroy nest` is getting on."""

import json
import os
import sys
import threading
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any, Protocol

import click
import shapely
from tqdm import tqdm

from nest_core.cli.host_input import host_lines
from nest_core.errors import RaskroyError
from nest_core.i18n import tr
from nest_core.marker.summary import percent, unplaced_line
from nest_core.model import Job, Layout, Progress, Ring
from nest_core.options.wording import worded
from nest_core.rules.questions import question_lines

_PREVIEW_POINTS = 20_000
"""About as many as a whole preview holds; a host redraws it several times a second."""
_LEAST_RING_POINTS = 12
_SECONDS_BETWEEN_LOG_LINES = 2.0


class Watcher(Protocol):
    def begin(self, job: Job) -> None: ...
    def progress(self, progress: Progress) -> None: ...
    def before_writing(self) -> None: ...
    def done(self, layout: Layout, summary: Sequence[str], warnings: Sequence[str], files: Sequence[Path]) -> None: ...
    def failed(self, error: RaskroyError) -> None: ...


class TerminalWatcher:
    """A bar on a terminal; into a file or a pipe, a line now and then."""

    def __init__(self) -> None:
        self._bar: Any = None
        self._named: set[tuple[str, str]] = set()
        self._logged_at = 0.0
        self._warned: set[str] = set()

    def begin(self, job: Job) -> None:
        for line in question_lines(job.questions):
            click.echo(line, err=True)
        self._warned.update(question.text for question in job.questions)
        self._warn(job.warnings)

    def progress(self, progress: Progress) -> None:
        for entry in progress.unplaced:
            if entry.piece.key not in self._named:
                self._named.add(entry.piece.key)
                self._close_bar()
                click.echo(unplaced_line(entry), err=True)
        best = (
            tr("Best so far {share}", share=percent(progress.layout.utilisation)) if progress.layout else tr("Nesting")
        )
        if sys.stderr.isatty():
            self._draw_bar(best, progress.fraction)
        elif progress.elapsed >= self._logged_at + _SECONDS_BETWEEN_LOG_LINES and progress.fraction < 1:
            self._logged_at = progress.elapsed
            click.echo(f"{progress.fraction:4.0%}  {best}", err=True)

    def before_writing(self) -> None:
        self._close_bar()

    def done(self, layout: Layout, summary: Sequence[str], warnings: Sequence[str], files: Sequence[Path]) -> None:
        self._warn([*layout.job.warnings, *warnings])
        click.echo("\n".join([*summary, *(tr("Wrote {path}", path=path) for path in files)]))

    def failed(self, error: RaskroyError) -> None:
        self._close_bar()

    def _draw_bar(self, text: str, fraction: float) -> None:
        if self._bar is None:
            self._bar = tqdm(total=1.0, leave=False, bar_format="{desc} |{bar}| " + tr("Ctrl-C stops and keeps it"))
        self._bar.n = fraction
        self._bar.set_description_str(text)

    def _close_bar(self) -> None:
        if self._bar is not None:
            self._bar.close()
            self._bar = None

    def _warn(self, warnings: Sequence[str]) -> None:
        for warning in warnings:
            if warning not in self._warned:
                self._warned.add(warning)
                click.echo(tr("Warning: {text}", text=warning), err=True)


class HostWatcher:
    """JSON lines on stdout. On stdin the line `stop` keeps the best so far, and `cancel` ends with no file."""

    def __init__(self, stop: threading.Event) -> None:
        self._stop = stop
        self._shown: Layout | None = None
        self._writing = threading.Lock()
        threading.Thread(target=self._obey, daemon=True).start()

    def begin(self, job: Job) -> None:
        self.progress(Progress(0.0, 0.0, None))

    def progress(self, progress: Progress) -> None:
        layout = progress.layout
        event: dict[str, Any] = {
            "elapsed": round(progress.elapsed, 3),
            "fraction": round(progress.fraction, 4),
            "utilisation": layout.utilisation if layout else None,
            "length": layout.sheets[-1].length if layout and layout.sheets else None,
            "sheets": len(layout.sheets) if layout else 0,
            "unplaced": [unplaced_line(entry) for entry in progress.unplaced],
        }
        if layout and layout is not self._shown:
            self._shown, event["preview"] = layout, _preview(layout)
        self._send("progress", **event)

    def before_writing(self) -> None:
        self._writing.acquire()

    def done(self, layout: Layout, summary: Sequence[str], warnings: Sequence[str], files: Sequence[Path]) -> None:
        self._send(
            "done",
            utilisation=layout.utilisation,
            summary=list(map(worded, summary)),
            warnings=[worded(text) for text in (*layout.job.warnings, *warnings)],
            questions=[asdict(question) for question in layout.job.questions],
            unplaced=sum(entry.count for entry in layout.unplaced),
            files=[str(path) for path in files],
        )

    def failed(self, error: RaskroyError) -> None:
        self._send("error", message=worded(str(error)))

    def _obey(self) -> None:
        for line in host_lines():
            if line == b"stop":
                self._stop.set()
            elif line == b"cancel":
                with self._writing:
                    os._exit(1)

    @staticmethod
    def _send(event: str, **values: Any) -> None:
        try:
            click.echo(json.dumps({"event": event, **values}))
        except OSError:  # The host has gone. The end of stdin would not show that, since a script may close it.
            os._exit(1)


def _preview(layout: Layout) -> list[dict[str, Any]]:
    copies = sum(len(sheet.placements) for sheet in layout.sheets)
    each = max(_PREVIEW_POINTS // max(copies, 1), _LEAST_RING_POINTS)
    return [
        {
            "outline": _thinned(sheet.outline, _PREVIEW_POINTS // len(layout.sheets) + _LEAST_RING_POINTS),
            "pieces": [_thinned(placed.outline, each) for placed in sheet.placements],
        }
        for sheet in layout.sheets
    ]


def _thinned(ring: Ring, most: int) -> list[tuple[float, float]]:
    points = list(ring)
    if len(points) > most:
        line = shapely.LinearRing(ring)
        points = list(line.simplify(line.length / most**2, preserve_topology=False).coords)
    return [(round(x, 2), round(y, 2)) for x, y in points]
