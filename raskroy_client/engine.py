"""Finding the engine, and starting it clear of what the host has done to the environment."""

from __future__ import annotations

import json
import os
import subprocess
import sys
import tempfile
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, Iterator, Mapping, Sequence

from raskroy_client.i18n import language, tr

RECORD = Path(__file__).parent / "engine.json"
RECORD_FORMAT = 1

# Hosts point these at their own Python and libraries, which the engine's must not load.
HOSTS_OWN_VARIABLES = ("PYTHON", "LD_LIBRARY_PATH", "LD_PRELOAD", "DYLD_")

_STANDBY = ["--standby"]
_standing_by: list[subprocess.Popen[str]] = []


class EngineError(Exception):
    """A failure with a message written for the user."""


def record() -> dict[str, Any]:
    """What `raskroy install` wrote down about the engine."""
    try:
        found = json.loads(RECORD.read_text(encoding="utf-8"))
        if found["format"] == RECORD_FORMAT and found["python"]:
            return dict(found)
    except (OSError, ValueError, KeyError, TypeError):
        pass
    raise EngineError(tr("Raskroy is not fully installed. Run its installer again."))


def command(arguments: Sequence[str]) -> list[str]:
    engine = [record()["python"], "-I", "-X", "utf8", "-m", "nest_core", *arguments]
    if "FLATPAK_ID" in os.environ:
        return ["flatpak-spawn", "--host", "--watch-bus", f"--env=RASKROY_LANG={language()}", *engine]
    return engine


def environment(inherited: Mapping[str, str], platform: str = sys.platform) -> dict[str, str]:
    # Inkscape on macOS also moves the XDG homes into its own folders.
    dropped = (*HOSTS_OWN_VARIABLES, "XDG_") if platform == "darwin" else HOSTS_OWN_VARIABLES
    kept = {name: value for name, value in inherited.items() if not name.startswith(dropped)}
    return {**kept, "RASKROY_LANG": language()}


def start(arguments: Sequence[str]) -> subprocess.Popen[str]:
    """A search goes to the engine that stands by, if there is one."""
    if arguments[0] == "nest" and _standing_by and _standing_by[0].args == command(_STANDBY):
        process = _standing_by.pop()
        assert process.stdin
        with suppress(OSError):
            process.stdin.write(json.dumps(list(arguments)) + "\n")
            process.stdin.flush()
            return process
        _end(process)
    return _spawn(arguments)


def stand_by() -> None:
    """Start an engine for the next search now, so that it has loaded by then. Any fault shows when that is run."""
    if not _standing_by:
        with suppress(EngineError):
            _standing_by.append(_spawn(_STANDBY))


def stand_down() -> None:
    """End the engine that stands by. It also ends by itself when the host does."""
    if _standing_by:
        _end(_standing_by.pop())


def _end(process: subprocess.Popen[str]) -> None:
    with suppress(OSError), process:
        process.kill()


def _spawn(arguments: Sequence[str]) -> subprocess.Popen[str]:
    line = command(arguments)
    try:
        with _system_dll_search():
            return subprocess.Popen(
                line,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                env=environment(os.environ),
                encoding="utf-8",
                errors="replace",
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
    except OSError as error:
        raise EngineError(
            tr(
                "Raskroy's engine cannot be started from {path}: {cause}. Run Raskroy's installer again.",
                path=line[0],
                cause=error.strerror,
            )
        ) from error


@contextmanager
def work_folder() -> Iterator[Path]:
    """A temporary folder that both the host and the engine can see."""
    # A Flatpak's /tmp is its own, but its cache has the same path outside the sandbox.
    parent = os.environ.get("XDG_CACHE_HOME") if "FLATPAK_ID" in os.environ else None
    with tempfile.TemporaryDirectory(prefix="raskroy-", dir=parent) as name:
        yield Path(name)


@contextmanager
def _system_dll_search() -> Iterator[None]:
    """On Windows a child inherits the host's DLL folder, so it is unset while the child starts."""
    if sys.platform != "win32":
        yield
    else:
        import ctypes

        kernel = ctypes.windll.kernel32
        hosts_folder = ctypes.create_unicode_buffer(32768)
        kernel.GetDllDirectoryW(len(hosts_folder), hosts_folder)
        kernel.SetDllDirectoryW(None)
        try:
            yield
        finally:
            kernel.SetDllDirectoryW(hosts_folder.value or None)
