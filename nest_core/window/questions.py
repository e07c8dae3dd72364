"""The open questions, one at a time, above every page."""

from functools import partial

from PySide6.QtCore import QSize, Signal
from PySide6.QtWidgets import QFrame

from nest_core.i18n import tr
from nest_core.model import Answer
from nest_core.window.session import Session
from nest_core.window.widgets import pattern, theme
from nest_core.window.widgets.basics import Flow, Lines, button, column, flat, label, row
from nest_core.window.work.answers import answered
from nest_core.window.work.reading import Reading

_THUMBNAIL = 56
_AROUND_A_POINT = 150.0


class QuestionBar(QFrame):
    pointed = Signal(object)
    """The part of the picture that the user asks to see, or None for all of it."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._reading, self._number = session, Reading(), 0
        self.setObjectName("question")
        self.place = flat(button("", self._point, hint=tr("Show this place in the pattern.")))
        self.place.setAccessibleName(tr("Show this place in the pattern."))
        self.place.setIconSize(QSize(_THUMBNAIL, _THUMBNAIL))
        self.text, self.answers, self._count = Lines(4), Flow(), label(look="faint")
        self._steps = [flat(button(sign, partial(self._step, way))) for sign, way in (("‹", -1), ("›", 1))]
        for step, name in zip(self._steps, (tr("Previous question"), tr("Next question")), strict=True):
            step.setAccessibleName(name)
        words = column(None, self.text, self.answers, None, spacing=4)
        self.setLayout(row(self.place, words, self._steps[0], self._count, self._steps[1], margin=4))
        session.opened_files.connect(self._begin)
        session.changed.connect(self._refresh)
        self.hide()

    def _begin(self) -> None:
        self._number = 0

    def _refresh(self) -> None:
        # The next question takes this one's place, and a second click must not answer it unseen.
        self.answers.setEnabled(self._session.is_read)
        if self._session.is_read or not self._session.reading.questions:
            self._reading = self._session.reading
            self._number = min(self._number, max(len(self._reading.questions) - 1, 0))
            self._show()

    def _show(self) -> None:
        reading, count = self._reading, len(self._reading.questions)
        self.setVisible(bool(count))
        if not count:
            return
        question = reading.questions[self._number]
        self.text.show_lines([(question.text, theme.colours().text)])
        self._count.setText(tr("Question {number} of {count}", number=self._number + 1, count=count))
        for step in self._steps:
            step.setVisible(count > 1)
        labels = [self._session.worded(answer.label) for answer in question.answers]
        labels[:1] = [tr("{answer} (assumed)", answer=text) for text in labels[:1]]
        self.answers.fill(
            button(text, partial(self._answer, one)) for text, one in zip(labels, question.answers, strict=True)
        )
        index = pattern.piece_of(reading, question)
        pieces = reading.pieces if index is None else (reading.pieces[index],)
        spot = pattern.place_of(reading, question)
        self.place.setIcon(pattern.thumbnail(pieces, _THUMBNAIL, self.devicePixelRatioF(), spot=spot))

    def _step(self, way: int) -> None:
        self._number = (self._number + way) % len(self._reading.questions)
        self._show()
        self._select()

    def _select(self) -> int | None:
        index = pattern.piece_of(self._reading, self._reading.questions[self._number])
        self._session.select(number for number, one in enumerate(self._reading.rows) if one.index == index)
        return index

    def _point(self) -> None:
        if (index := self._select()) is not None:
            self.pointed.emit(pattern.box_of(self._reading.pieces[index]))
        elif at := self._reading.questions[self._number].at:
            self.pointed.emit(tuple(one + way * _AROUND_A_POINT for way in (-1, 1) for one in at))
        else:
            self.pointed.emit(None)

    def _answer(self, answer: Answer) -> None:
        self._session.edit(lambda setup: answered(setup, self._reading, answer))
