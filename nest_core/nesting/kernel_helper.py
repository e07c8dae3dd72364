"""Numba compiles one function at a time, so a second process fills the cache for another set of kernels meanwhile."""

import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from numba.core import event

_CALL = "import importlib, sys; _, module, name, *sys.path = sys.argv; getattr(importlib.import_module(module), name)()"
_MOST_SECONDS = 120


class _Helper(event.Listener):
    def __init__(self, load: Callable[[], None]) -> None:
        self._command = [sys.executable, "-I", "-c", _CALL, load.__module__, load.__name__, *map(str, sys.path)]
        # Inside a host such as FreeCAD, the executable is the host itself.
        self._may_start = Path(sys.executable or "").name.lower().startswith("python")
        self._process: subprocess.Popen[bytes] | None = None

    def on_start(self, _: Any) -> None:
        if self._may_start:
            self._may_start, quiet = False, subprocess.DEVNULL
            no_console = getattr(subprocess, "CREATE_NO_WINDOW", 0)
            with suppress(OSError):
                self._process = subprocess.Popen(
                    self._command, stdin=quiet, stdout=quiet, stderr=quiet, creationflags=no_console
                )

    def on_end(self, _: Any) -> None:
        pass

    def wait(self) -> None:
        if self._process:
            with suppress(subprocess.TimeoutExpired):
                self._process.wait(_MOST_SECONDS)
            self._process.kill()
            self._process.wait()


@contextmanager
def loading_too(load: Callable[[], None]) -> Iterator[None]:
    """Call `load` after the block. If the block has to compile, a helper calls it first, to fill the cache."""
    with event.install_listener("numba:compile", helper := _Helper(load)):
        yield
    helper.wait()
    load()
