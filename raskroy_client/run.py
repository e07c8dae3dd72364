"""One run of the engine, which a front end can watch without blocking, or cancel."""

from __future__ import annotations

import json
import subprocess
import threading
from contextlib import suppress
from typing import IO, Any, Callable, Iterable

from raskroy_client.engine import EngineError, start
from raskroy_client.i18n import tr

# The engine ends at once when cancelled, unless it is inside a long read or a compilation.
CANCEL_PATIENCE_SECONDS = 1.0
# A program that the engine started may outlive it and hold its pipes open, as Wine's desktop does.
READING_PATIENCE_SECONDS = 2.0
FAILED, BAD_INPUT, NO_WINDOW = 1, 2, 4
"""The exit statuses with which the engine has said what is wrong."""


class Run:
    """`Run(["nest", path, "--events", ...])` starts `raskroy nest ...`. Leaving a `with` block cancels what still runs.

    A panel looks at `finished` on a timer; a script just calls `result` or `output`.
    """

    def __init__(self, arguments: Iterable[object]) -> None:
        self._last_event: dict[str, Any] = {}
        self._printed: list[str] = []
        self._complaints: list[str] = []
        self._process = start([str(argument) for argument in arguments])
        self._readers = [
            _read_lines(self._process.stdout, self._take_line),
            _read_lines(self._process.stderr, self._complaints.append),
        ]

    def __enter__(self) -> Run:
        return self

    def __exit__(self, *exception: object) -> None:
        if not self.finished:
            self.cancel()

    @property
    def status(self) -> int | None:
        return self._process.poll()

    @property
    def finished(self) -> bool:
        return self.status is not None

    def wait(self, seconds: float | None = None) -> bool:
        """Wait until the engine ends, or for so many seconds. Tells whether it has ended."""
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(seconds)
        return self.finished

    def cancel(self) -> None:
        """End the engine with nothing written. It is gone when this returns."""
        self._say("cancel")
        if not self.wait(CANCEL_PATIENCE_SECONDS):
            self._process.kill()
        self._finish()

    def result(self) -> dict[str, Any]:
        """Wait for a command run with --events, and give its "done" event."""
        self._finish()
        if self._last_event.get("event") != "done":
            raise self._failure()
        return self._last_event

    def json(self) -> Any:
        """Wait for a command run with --json, and give its report. A failed check is a report too."""
        self._finish()
        try:
            return json.loads("".join(self._printed))
        except ValueError:
            raise self._failure() from None

    def output(self) -> str:
        """Wait for a command that must succeed, and give what it printed, with its warnings last."""
        self._finish()
        if self._process.returncode != 0:
            raise self._failure()
        return "".join(self._printed + self._complaints).strip()

    def _take_line(self, line: str) -> None:
        try:
            event = json.loads(line)
            if event["event"] != "progress":
                self._last_event = event
        except (ValueError, KeyError, TypeError):
            self._printed.append(line)

    def _say(self, word: str) -> None:
        assert self._process.stdin
        with suppress(OSError, ValueError):  # It has ended already.
            self._process.stdin.write(word + "\n")
            self._process.stdin.flush()

    def _finish(self) -> None:
        assert self._process.stdin
        self._process.wait()
        for reader in self._readers:
            reader.join(READING_PATIENCE_SECONDS)
        with suppress(OSError):
            self._process.stdin.close()

    def _failure(self) -> EngineError:
        if self._last_event.get("event") == "error":
            return EngineError(self._last_event["message"])
        complaint = "".join(self._complaints).strip()
        status = self.status
        crashed = "Traceback (most recent" in complaint or "No module named" in complaint
        if complaint and status in (FAILED, BAD_INPUT, NO_WINDOW) and not crashed:
            return EngineError(complaint)
        cause = complaint.splitlines()[-1] if complaint else tr("exit status {status}", status=status)
        return EngineError(
            tr(
                "Raskroy's engine stopped unexpectedly ({cause}). Your document is unchanged. "
                "If this happens again, run Raskroy's installer once more.",
                cause=cause,
            )
        )


def _read_lines(stream: IO[str] | None, take: Callable[[str], None]) -> threading.Thread:
    def read() -> None:
        assert stream
        with stream:
            for line in stream:
                take(line)

    reader = threading.Thread(target=read, daemon=True)
    reader.start()
    return reader
