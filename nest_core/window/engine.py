"""The window's side of an engine process. Nothing here waits, so the window never freezes."""

import queue
import threading
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from multiprocessing.process import BaseProcess
from typing import Any

from PySide6.QtCore import QObject, Qt, Signal

from nest_core.i18n import tr
from nest_core.window.work.process import STOP, Launched, Task, launch


@dataclass(frozen=True)
class _Errand:
    task: Task
    done: Callable[[Any], None]
    failed: Callable[[str], None]
    progress: Callable[[Any], None] | None
    topic: str


class Engine(QObject):
    """Runs tasks in turn. If its process dies, that task fails, and the next one gets a new process."""

    busy_changed = Signal()
    _replied = Signal(object)

    def __init__(self, ahead: Launched | None = None) -> None:
        """`ahead` is a process that was started already."""
        super().__init__()
        self._ahead = ahead
        self.process: BaseProcess | None = None
        self._requests: queue.SimpleQueue[object] = queue.SimpleQueue()
        self._waiting: deque[_Errand] = deque()
        self._running: _Errand | None = None
        self._replied.connect(self._receive, Qt.ConnectionType.QueuedConnection)

    @property
    def is_busy(self) -> bool:
        return bool(self._running or self._waiting)

    def run(
        self,
        function: Callable[..., Any],
        *arguments: Any,
        done: Callable[[Any], None],
        failed: Callable[[str], None],
        progress: Callable[[Any], None] | None = None,
        topic: str = "",
    ) -> None:
        """A task takes the place of a waiting one on the same topic."""
        self._waiting = deque(one for one in self._waiting if not topic or one.topic != topic)
        self._waiting.append(_Errand(Task(function, arguments, progress is not None), done, failed, progress, topic))
        self._next()

    def stop(self) -> None:
        """Asks the running task for what it has so far."""
        self._requests.put(STOP)

    def abandon(self) -> None:
        """The running task is stopped, and no task is heard of again."""
        self._waiting.clear()
        if self._running:
            self._running = replace(self._running, done=ignore, failed=ignore, progress=ignore)
            self.stop()
        self.busy_changed.emit()

    def _start(self) -> None:
        if self.process:
            return
        (process, requests, replies), self._ahead = self._ahead or launch(), None
        self.process, self._requests = process, queue.SimpleQueue()
        threading.Thread(target=_send, args=(self._requests, requests), daemon=True).start()
        threading.Thread(target=self._listen, args=(process, replies), daemon=True).start()

    def close(self) -> None:
        """Ends the process at once."""
        self._waiting.clear()
        self._running = None
        self._end_process()
        self.busy_changed.emit()

    def _end_process(self) -> None:
        process, self.process = self.process, None
        self._requests.put(None)
        if process:
            process.kill()

    def _next(self) -> None:
        while self._waiting and not self._running:
            errand = self._waiting.popleft()
            try:
                self._start()
            except OSError as error:
                errand.failed(tr("Raskroy's engine could not start ({cause}). Your changes are kept.", cause=error))
            else:
                self._running = errand
                self._requests.put(errand.task)
        self.busy_changed.emit()

    def _listen(self, process: BaseProcess, replies: Any) -> None:
        with suppress(Exception), replies:  # However the line breaks, the process is of no more use.
            while True:
                self._replied.emit((process, *replies.recv()))
        with suppress(RuntimeError):  # The window has gone.
            self._replied.emit((process, "ended", None))

    def _receive(self, reply: tuple[BaseProcess, str, Any]) -> None:
        (process, kind, value), errand = reply, self._running
        if process is not self.process:
            return
        if kind == "ended":
            self._end_process()
            value = tr(
                "Raskroy's engine stopped unexpectedly, perhaps for lack of memory. "
                "Your changes are kept, and you can try again."
            )
        if errand and errand.progress and kind == "progress":
            errand.progress(value)
        elif errand:
            self._running = None
            try:
                (errand.done if kind == "done" else errand.failed)(value)
            finally:
                self._next()


def ignore(_: object) -> None:
    pass


def _send(waiting: queue.SimpleQueue[object], requests: Any) -> None:
    with suppress(OSError), requests:
        while (request := waiting.get()) is not None:
            requests.send(request)
