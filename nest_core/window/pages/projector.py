"""The Projector page, for cutting by hand."""

from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import (
    QGuiApplication,
    QScreen,
    QShowEvent,
)
from PySide6.QtWidgets import QWidget

from nest_core.errors import InputError
from nest_core.i18n import tr, translatable
from nest_core.model import Violation
from nest_core.options.spec import Kind, Spec
from nest_core.window.session import Session
from nest_core.window.widgets import dialogs
from nest_core.window.widgets.basics import Choice, button, label, row, side_panel
from nest_core.window.widgets.beams import Beam, CalibrationBeam, MarkerBeam
from nest_core.window.widgets.forms import Form, checked_value, labelled
from nest_core.window.widgets.sheets import SheetsCanvas
from nest_core.window.work import tasks
from nest_core.window.work.arranging import lightened
from nest_core.window.work.projection import Calibration, parse_calibration

_HELP = translatable("A rectangle on the table that you have measured, such as the grid of a cutting mat.")
_RECTANGLE = {
    "length": Spec(Kind.LENGTH, translatable("Rectangle's length"), _HELP, least=10),
    "width": Spec(Kind.LENGTH, translatable("Rectangle's width"), _HELP, least=10),
}


class ProjectorPage(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._sides = {"length": 600.0, "width": 450.0}
        self.beam: Beam | None = None
        self.screens = Choice(self._take_screen)
        self.form = Form(_RECTANGLE, self._set_side)
        self.calibrate = button(tr("Calibrate"), self._calibrate)
        self.project = button(tr("Project the marker"), partial(dialogs.with_marker, self, session, self._check))
        self._state = label(wraps=True)
        steps = tr(
            "Aim the projector at the cutting table. Type the size of a rectangle on it, press Calibrate, and drag the "
            "four corners onto it. Calibrate again whenever the projector or the table has moved."
        )
        panel = side_panel(
            label(steps, "faint", wraps=True),
            labelled(label(tr("Screen")), self.screens),
            self.form,
            self._state,
            row(self.calibrate, self.project),
            None,
        )
        self.canvas = SheetsCanvas(session.preferences)
        self.setLayout(row(self.canvas, panel))
        session.marker_changed.connect(self._show_marker)
        session.changed.connect(self._refresh)

    def first_field(self) -> QWidget:
        return self.screens

    def showEvent(self, event: QShowEvent) -> None:
        names = {_key(one): _key(one) for one in QGuiApplication.screens()}
        # The projector is seldom the screen that the window is on.
        usual = min(
            names, key=lambda one: (one not in self._session.preferences.projectors, one == _key(self.screen()))
        )
        self.screens.offer(names, self.screens.currentData() if self.screens.currentData() in names else usual)
        self._take_screen()
        self._show_marker()

    def _show_marker(self) -> None:
        if self.isVisible():
            self.canvas.message = self._session.reading.fault or tr("Press Nest to lay out the pieces.")
            self.canvas.show_layout(self._session.marker, self._session.reading.looks)

    def _screen(self) -> QScreen:
        return next(
            (one for one in QGuiApplication.screens() if _key(one) == self.screens.currentData()), self.screen()
        )

    def _stored(self) -> Calibration | None:
        return parse_calibration(self._session.preferences.projectors.get(_key(self._screen())))

    def _calibration(self) -> Calibration | None:
        """Only if it is of the rectangle that is typed."""
        stored = self._stored()
        return stored if stored and (stored.length, stored.width) == tuple(self._sides.values()) else None

    def _take_screen(self, _: str = "") -> None:
        if stored := self._stored():
            self._sides = {"length": stored.length, "width": stored.width}
        self._refresh()

    def _refresh(self) -> None:
        is_ready = self._calibration() is not None
        self.form.show_values(self._sides, {}, self._session.preferences.unit)
        self._state.setText(tr("This screen is calibrated.") if is_ready else tr("This screen is not calibrated yet."))
        self.project.setEnabled(is_ready)

    def _set_side(self, name: str, typed: Any) -> None:
        try:
            self._sides[name] = checked_value(_RECTANGLE[name], typed) or self._sides[name]
        except InputError as error:
            self._session.fail(str(error))
        self._refresh()

    def _calibrate(self) -> None:
        screen, (length, width) = self._screen(), self._sides.values()
        start = self._stored() or Calibration.first(length, width, (screen.size().width(), screen.size().height()))

        def keep(calibration: Calibration) -> None:
            self._session.remember(
                projectors=self._session.preferences.projectors | {_key(screen): calibration.record()}
            )
            self._refresh()

        self._throw(CalibrationBeam(replace(start, length=length, width=width), self._session.preferences.unit, keep))

    def _check(self) -> None:
        """What is projected gets cut, so it is verified as a cut file is."""
        session, marker, calibration = self._session, self._session.marker, self._calibration()
        if marker is None or calibration is None:
            return

        def checked(violations: list[Violation]) -> None:
            if violations:
                session.fail(tr("The marker breaks a rule, so it is not projected. See the Marker page."))
            else:
                self._throw(MarkerBeam(calibration, session.preferences.unit, marker, session.reading.looks))

        session.clerk.run(tasks.check, lightened(marker), done=checked, failed=session.fail)

    def _throw(self, beam: Beam) -> None:
        if self.beam:
            self.beam.close()
            self.beam.deleteLater()
        self.beam = beam
        beam.setParent(self, Qt.WindowType.Window | Qt.WindowType.FramelessWindowHint)
        beam.setScreen(self._screen())
        beam.setGeometry(self._screen().geometry())
        beam.showFullScreen()
        beam.activateWindow()


def _key(screen: QScreen) -> str:
    """A calibration is in pixels, so it holds for one resolution and one scaling only."""
    size, density = screen.size(), screen.devicePixelRatio()
    return f"{screen.name()} {size.width()} × {size.height()}".strip() + (f", {density:.0%}" if density != 1 else "")
