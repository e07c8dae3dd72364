"""Finding the engine, and starting it clear of what the host has done to the environment."""

from __future__ import annotations

import json
import os
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Iterator, Mapping, Sequence

from raskroy_client.i18n import language, tr

RECORD = Path(__file__).parent / "engine.json"
RECORD_FORMAT = 1

# Hosts point these at their own Python and libraries, which the engine's must not load.
HOSTS_OWN_VARIABLES = ("PYTHON", "LD_LIBRARY_PATH", "LD_PRELOAD", "DYLD_", "QT_PLUGIN_PATH", "QT_QPA_PLATFORM_")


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


def command(arguments: Sequence[str], module: str = "nest_core") -> list[str]:
    engine = [record()["python"], "-I", "-X", "utf8", "-m", module, *arguments]
    if "FLATPAK_ID" in os.environ:
        variables = [f"--env={name}={value}" for name, value in _own_variables().items()]
        return ["flatpak-spawn", "--host", "--watch-bus", *variables, *engine]
    return engine


def environment(inherited: Mapping[str, str], platform: str = sys.platform) -> dict[str, str]:
    # Inkscape on macOS also moves the XDG homes into its own folders.
    dropped = (*HOSTS_OWN_VARIABLES, "XDG_") if platform == "darwin" else HOSTS_OWN_VARIABLES
    kept = {name: value for name, value in inherited.items() if not name.startswith(dropped)}
    return {**kept, **_own_variables()}


def _own_variables() -> dict[str, str]:
    """The engine then speaks the host's language, and calls each option by its label."""
    return {"RASKROY_LANG": language(), "RASKROY_PLAIN": "1"}


def start(arguments: Sequence[str], module: str = "nest_core") -> subprocess.Popen[str]:
    line = command(arguments, module)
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
