"""The lines that a host sends on the standard input.

Nothing here ever waits inside a read. On Windows, loading a library touches the standard input, and would wait for as
long as another thread is reading it.
"""

import os
import sys
import time
from collections.abc import Iterator
from functools import cache

_STDIN = 0
_POLL_SECONDS = 0.02

if sys.platform == "win32":
    import ctypes
    import msvcrt

    def _is_ready() -> bool:
        if os.isatty(_STDIN):
            return False  # A console, whose reads always wait, or NUL. Ctrl-C still stops the search.
        waiting, pipe = ctypes.c_ulong(), ctypes.c_void_p(msvcrt.get_osfhandle(_STDIN))
        is_open = ctypes.windll.kernel32.PeekNamedPipe(pipe, None, 0, None, ctypes.byref(waiting), None)
        # A file, or a pipe whose host has gone, answers a read at once.
        return not is_open or waiting.value > 0

else:
    import select

    def _is_ready() -> bool:
        return bool(select.select([_STDIN], [], [], 0)[0])


@cache
def host_lines() -> Iterator[bytes]:
    """One iterator for the whole process, so that what comes right behind a line is kept for the next reader."""
    return _lines()


def _lines() -> Iterator[bytes]:
    rest = b""
    while chunk := _next_chunk():
        *lines, rest = (rest + chunk).split(b"\n")
        yield from map(bytes.strip, lines)
    if rest:
        yield rest.strip()


def _next_chunk() -> bytes:
    try:
        while not _is_ready():
            time.sleep(_POLL_SECONDS)
        return os.read(_STDIN, 1 << 16)
    except OSError:  # There is no standard input.
        return b""
