"""The engine's side of the window: a process that runs one task after another, and ends when the window does."""

import multiprocessing
import os
import queue
import shutil
import signal
import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from importlib import import_module
from multiprocessing.process import BaseProcess
from pathlib import Path
from typing import Any

from nest_core.errors import RaskroyError
from nest_core.i18n import tr

Launched = tuple[BaseProcess, Any, Any]
"""A process, the pipe to it, and the pipe from it."""

STOP = "stop"
_folders: list[Path] = []


@dataclass(frozen=True)
class Task:
    function: Callable[..., Any]
    arguments: tuple[Any, ...]
    is_watched: bool
    language: str = field(default_factory=lambda: os.environ.get("RASKROY_LANG", ""))
    """The process may have started before the window chose one."""


@dataclass(frozen=True)
class Watch:
    """The first argument of a task that can be followed and stopped."""

    tell: Callable[[object], None]
    is_stopped: Callable[[], bool]


def launch() -> Launched:
    context = multiprocessing.get_context("spawn")
    (their_requests, requests), (replies, their_replies) = context.Pipe(False), context.Pipe(False)
    process = context.Process(target=_serve, args=(their_requests, their_replies), daemon=True)
    with their_requests, their_replies:
        process.start()
    return process, requests, replies


def _serve(requests: Any, replies: Any) -> None:
    """Over two pipes. Each reply is "progress", "done" or "failed", with a value."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # A host shows whatever reaches the window's own streams as an error.
    nowhere = os.open(os.devnull, os.O_WRONLY)
    for stream in (1, 2):
        os.dup2(nowhere, stream)
    import_module("nest_core.window.work.saving")  # With all that reading needs, while the window is still loading.
    waiting: queue.SimpleQueue[Task] = queue.SimpleQueue()
    stop, sending = threading.Event(), threading.Lock()

    def listen() -> None:
        try:
            while True:
                request = requests.recv()
                if request == STOP:
                    stop.set()
                else:
                    stop.clear()
                    waiting.put(request)
        finally:
            for folder in _folders:
                shutil.rmtree(folder, ignore_errors=True)
            os._exit(0)

    def reply(kind: str, value: object) -> None:
        with sending:
            replies.send((kind, value))

    threading.Thread(target=listen, daemon=True).start()
    watch = Watch(lambda value: reply("progress", value), stop.is_set)
    while task := waiting.get():
        os.environ["RASKROY_LANG"] = task.language
        try:
            reply("done", task.function(*[watch] * task.is_watched, *task.arguments))
        except RaskroyError as error:
            reply("failed", str(error))
        except Exception as error:
            reply("failed", unexpected(f"{type(error).__name__}: {error}"))


def remove_on_parting(folder: Path) -> None:
    """A window that is killed cannot remove its copies of the user's files itself."""
    _folders.append(folder)


def unexpected(cause: str) -> str:
    return tr("Raskroy met an unexpected fault ({cause}). Your changes are kept, and you can try again.", cause=cause)
