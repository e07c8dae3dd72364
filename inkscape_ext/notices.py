"""Messages in a box of the engine's, which can stay open while the user works.

Inkscape's own way is anything on stderr. That opens a modal box which says that there was no error, and hangs a batch.
"""

from __future__ import annotations

import json
import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

from raskroy_client import EngineError, tr
from raskroy_client.engine import start

STAMP = Path(__file__)


def notify(text: str, title: str = "Raskroy", seconds: float = 0) -> subprocess.Popen[str] | None:
    """Show what is useful to know, where that can be done. Given `seconds`, the box then goes by itself."""
    if sys.platform == "linux" and not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
        return None
    with suppress(OSError):
        STAMP.touch()
    asked = {"title": title, "text": text, "close": tr("Close"), "seconds": seconds}
    with suppress(EngineError, OSError):
        box = start([], module="nest_core.window.notice")
        assert box.stdin
        with box.stdin:
            box.stdin.write(json.dumps({**asked, "stamp": str(STAMP), "stamped": STAMP.stat().st_mtime_ns}) + "\n")
        return box
    return None


def tell(text: str, title: str = "Raskroy") -> None:
    """Show what the user must see, in Inkscape's own box if there is no other way."""
    box = notify(text, title)
    if not (box and box.stdout and box.stdout.readline().strip() == "shown"):
        sys.stderr.buffer.write(f"{text}\n".encode(errors="replace"))  # Inkscape reads UTF-8 on Windows too.
