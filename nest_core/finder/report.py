"""What the finder tells the user: everything that it left out, and every guess that could cost material."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from nest_core.finder.lines.figures import SLACK, Figure
from nest_core.i18n import tr
from nest_core.model import Answer, LeftOut, Point, Question
from nest_core.text import listing


@dataclass
class Report:
    """Messages are untranslated texts with the fields {path} and {items}. Each is given once, with all its items."""

    source: str
    left_out: dict[LeftOut, None] = field(default_factory=dict)
    answered: Sequence[Point] = ()
    """The places that --role names. Nothing more is asked about them."""
    questions: list[Question] = field(default_factory=list)
    _warnings: dict[str, list[str]] = field(default_factory=dict)
    _notes: dict[str, list[str]] = field(default_factory=dict)
    _places: dict[str, list[str]] = field(default_factory=dict)

    def warn(self, message: str, item: str) -> None:
        self._warnings.setdefault(message, []).append(item)

    def note(self, message: str, item: str) -> None:
        self._notes.setdefault(message, []).append(item)

    def ask(
        self, about: str, text: str, answers: Sequence[Answer], at: Point | None = None, piece: str | None = None
    ) -> None:
        if at is None or all(math.dist(at, place) > SLACK for place in self.answered):
            self.questions.append(Question(about, text, tuple(answers), piece, at))

    def leave_out(self, reason: str, figures: Iterable[Figure]) -> None:
        """`reason` is an untranslated noun."""
        for figure in figures:
            entry = LeftOut(tr(reason), figure.points + figure.points[:1] * figure.closed)
            if entry not in self.left_out:  # Each size of a stack meets the same furniture.
                self.left_out[entry] = None
                self._places.setdefault(reason, []).append(figure.place)

    def warnings(self) -> tuple[str, ...]:
        left_out = (
            tr(
                "{path}: left out as {reason}: {count}, at {places} mm.",
                path=self.source,
                reason=tr(reason),
                count=len(places),
                places=listing(places),
            )
            for reason, places in self._places.items()
        )
        return (*self._worded(self._warnings), *left_out)

    def notes(self) -> tuple[str, ...]:
        return self._worded(self._notes)

    def _worded(self, messages: dict[str, list[str]]) -> tuple[str, ...]:
        return tuple(tr(message, path=self.source, items=listing(items)) for message, items in messages.items())
