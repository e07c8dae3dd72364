"""What the engine would cut of each piece in the table, asked for without blocking the window."""

from __future__ import annotations

from typing import Callable, NamedTuple

from PySide import QtCore

from raskroy_client import EngineError

from ..figure import Figure
from ..nesting import Counting
from .panel import POLL_MILLISECONDS


class Count(NamedTuple):
    text: str = "…"
    is_pair: bool = False
    fault: str = ""


class Counts:
    def __init__(self, parent: QtCore.QObject, answered: Callable[[], None]) -> None:
        self._answered = answered
        self._known: dict[Figure, Count] = {}
        self._waiting: list[Figure] = []
        self._errand: Counting | None = None
        self._timer = QtCore.QTimer(parent, interval=POLL_MILLISECONDS)
        self._timer.timeout.connect(self._poll)

    def of(self, piece: Figure) -> Count:
        return self._known.get(piece, Count())

    def ask(self, pieces: list[Figure]) -> None:
        """An answer that is on its way may be out of date by now, so it is asked for again."""
        self.stop()
        self._waiting = list(dict.fromkeys([*self._waiting, *pieces]))
        for piece in pieces:
            self._known[piece] = Count(is_pair=self.of(piece).is_pair)
        if self._waiting:
            self._timer.start()

    def stop(self) -> None:
        self._timer.stop()
        if self._errand:
            self._errand.close()
            self._errand = None

    def _poll(self) -> None:
        try:
            self._errand = self._errand or Counting(self._waiting)
            if not self._errand.run.finished:
                return
            self._known.update(dict.fromkeys(self._waiting, Count("0")))
            for piece, record in self._errand.finish().items():
                main = record["by_material"][0]
                self._known[piece] = Count(record["cut"], 0 < 2 * main["mirrored"] == main["quantity"])
            self._waiting = []
        except (EngineError, OSError) as error:
            # They stay waiting, so that correcting one piece brings the answer for all.
            self._known.update(dict.fromkeys(self._waiting, Count("?", fault=str(error))))
        self.stop()
        self._answered()
