"""The window itself: its pages, the bars above and below them, its keys, and opening files."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QActionGroup, QCloseEvent, QDragEnterEvent, QDropEvent, QKeyEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import (
    QApplication,
    QMenu,
    QProgressBar,
    QPushButton,
    QSizePolicy,
    QStackedWidget,
    QTabBar,
    QWidget,
)

from nest_core import api
from nest_core.i18n import tr
from nest_core.marker import summary
from nest_core.options.wording import value_label
from nest_core.window import PAGES, Request
from nest_core.window.keeper import Keeper
from nest_core.window.pages.marker import MarkerPage
from nest_core.window.pages.material import MaterialPage
from nest_core.window.pages.order import SPREADSHEETS, OrderPage
from nest_core.window.pages.out import OutPage
from nest_core.window.pages.pieces import PiecesPage
from nest_core.window.pages.projector import ProjectorPage
from nest_core.window.questions import QuestionBar
from nest_core.window.session import Action, Session
from nest_core.window.widgets import dialogs, theme
from nest_core.window.widgets.basics import Lines, button, column, flat, holding, label, restyle, row
from nest_core.window.widgets.canvas import Box
from nest_core.window.work.preferences import UNITS

_SIZE = 1340, 820
_TITLE_BAR = 40


class Frame(QWidget):
    def __init__(self, session: Session, request: Request) -> None:
        super().__init__()
        self._session, self._request, self._is_hosted = session, request, request.result is not None
        beside = request.inputs[0].absolute().parent if request.inputs and not self._is_hosted else None
        self._files = dialogs.Files(self, request.home or beside or Path(session.preferences.folder or Path.home()))
        self.keeper = Keeper(self, session, self._files, request.result)
        if request.inputs:
            session.open(request)
        self.pieces, self.material = PiecesPage(session), MaterialPage(session, self._files)
        self.marker, self.out = MarkerPage(session), OutPage(session, self._files)
        self.order, self.projector = OrderPage(session, self._files), ProjectorPage(session)
        self._pages = (self.pieces, self.material, self.marker, self.out, self.order, self.projector)
        self._stack, self.questions = QStackedWidget(), QuestionBar(session)
        for page in (*self._pages, self._welcome()):
            self._stack.addWidget(page)
        self.setLayout(
            column(self._top_bar(), self.questions, self._notice_bar(), self._stack, self._bottom_bar(), spacing=0)
        )
        for bar in (self.questions, self._notice_frame):
            bar.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self._add_shortcuts()
        self.setAcceptDrops(True)
        room = self.screen().availableGeometry()
        self.resize(min(_SIZE[0], room.width() - 16), min(_SIZE[1], room.height() - _TITLE_BAR))
        self.questions.pointed.connect(self._point_at)
        session.opened_files.connect(self._begin)
        session.activity.connect(self._refresh)
        session.marker_changed.connect(self._refresh)
        session.told.connect(self._show_notice)
        session.remarked.connect(self._remark.setText)
        session.began_nesting.connect(partial(self.show_page, "marker"))
        self.show_page(request.start)
        self._refresh()

    # Parts

    def _top_bar(self) -> QWidget:
        self.tabs = QTabBar(drawBase=False, expanding=False, usesScrollButtons=False)
        self.tabs.setObjectName("pages")
        self.tabs.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        for title in (tr("Pieces"), tr("Material"), tr("Marker"), tr("Out"), tr("Order"), tr("Projector")):
            self.tabs.setTabToolTip(self.tabs.addTab(title), f"Ctrl+{self.tabs.count()}")
        self.tabs.currentChanged.connect(self._show_current)
        self.undo = flat(button(tr("Undo"), partial(self._session.step, -1), "Ctrl+Z"))
        self.redo = flat(button(tr("Redo"), partial(self._session.step, 1), "Ctrl+Y"))
        self.open_button = flat(button(tr("Open…"), self._choose_files, "Ctrl+O"))
        self.save_button = flat(button(tr("Save as…"), self.keeper.save_as, "Ctrl+Shift+S"))
        self.settings = flat(QPushButton(tr("Settings")))
        self.settings.setMenu(self._settings_menu())
        files = () if self._is_hosted else (self.open_button, self.save_button)
        bar = row(self.tabs, None, self.undo, self.redo, *files, self.settings)
        bar.setContentsMargins(6, 0, 6, 1)
        return holding(bar, "top")

    def _settings_menu(self) -> QMenu:
        menu = QMenu(self)
        for title, name, labels in (
            (tr("Units"), "unit", {unit: value_label(unit) for unit in UNITS}),
            (tr("Theme"), "theme", {"system": tr("Automatic"), "light": tr("Light"), "dark": tr("Dark")}),
            (tr("Language"), "language", {"": tr("Automatic"), "en": "English", "ru": "Русский"}),
        ):
            own, group = menu.addMenu(title), QActionGroup(menu)
            for value, text in labels.items():
                action = group.addAction(own.addAction(text))
                action.setCheckable(True)
                action.setChecked(getattr(self._session.preferences, name) == value)
                action.triggered.connect(lambda _=False, name=name, value=value: self.prefer(name, value))
        return menu

    def _notice_bar(self) -> QWidget:
        self.notice = Lines(5)
        close = flat(button("×", partial(self._session.tell, ""), "Esc", tr("Close")))
        close.setAccessibleName(tr("Close"))
        bar = row(self.notice, close)
        bar.setContentsMargins(12, 4, 6, 4)
        self._notice_frame = holding(bar, "notice")
        self._notice_frame.hide()
        return self._notice_frame

    def _bottom_bar(self) -> QWidget:
        self.status, self._remark = label(), label(look="faint")
        self.status.setMinimumWidth(1)
        self._progress = QProgressBar(textVisible=False)
        self._progress.setFixedWidth(160)
        self.nest = button("", self._nest_or_stop, "F5", tr("Nest"))
        self.export = button(tr("Export to cutter…"), self.out.export, "Ctrl+E")
        if self._is_hosted:
            self.finish = button(
                tr("Apply"), self.keeper.apply, "Ctrl+Return", tr("Put the settings and the marker into the document.")
            )
            last = [self.finish, button(tr("Cancel"), self.close)]
        else:
            self.finish = button(
                tr("Save"), self.keeper.save, "Ctrl+S", tr("Save the pattern, its settings and its marker as one SVG.")
            )
            last = [self.finish]
        return holding(
            row(self._progress, self.status, self._remark, None, self.nest, self.export, *last, margin=8), "bottom"
        )

    def _welcome(self) -> QWidget:
        title = label(tr("Drop a pattern here"), "figure")
        kinds = label(tr("SVG, DXF, PDF, Illustrator, a scan or a photo, a cut file, or work that you saved."), "faint")
        self._welcome_parts = title, kinds, button(tr("Open…"), self._choose_files, "Ctrl+O", main=True)
        return holding(column(None, *(row(None, part, None) for part in self._welcome_parts), None, spacing=12))

    def _add_shortcuts(self) -> None:
        session = self._session
        actions: dict[str, Action] = {f"Ctrl+{n}": partial(self.show_page, name) for n, name in enumerate(PAGES, 1)}
        actions |= {"F5": session.nest, "F6": partial(session.nest, True), "Ctrl+E": self.out.export}
        actions |= {"Ctrl+Z": partial(session.step, -1), "Ctrl+W": self.close}
        actions |= dict.fromkeys(("Ctrl+Y", "Ctrl+Shift+Z"), partial(session.step, 1))
        if self._is_hosted:
            actions |= dict.fromkeys(("Ctrl+Return", "Ctrl+Enter"), self.keeper.apply)
        else:
            actions |= {"Ctrl+O": self._choose_files, "Ctrl+S": self.keeper.save, "Ctrl+Shift+S": self.keeper.save_as}
        for keys, action in actions.items():
            QShortcut(QKeySequence(keys), self).activated.connect(partial(self._by_keys, action))

    def _by_keys(self, action: Action) -> None:
        """A button takes the focus, and so ends what is being typed. A key must do the same."""
        if focused := QApplication.focusWidget():
            self.tabs.setFocus()
            if focused.isVisible():
                focused.setFocus()
        action()

    # What is shown

    def show_page(self, name: str) -> None:
        self.tabs.setCurrentIndex(PAGES.index(name))
        self._show_current()
        if self._session.opened:
            self._pages[PAGES.index(name)].first_field().setFocus()

    def _show_current(self) -> None:
        self._stack.setCurrentIndex(self.tabs.currentIndex() if self._session.opened else len(self._pages))

    def _begin(self) -> None:
        self.show_page(self._request.start)

    def _point_at(self, box: Box | None) -> None:
        self.show_page("pieces")
        self.pieces.canvas.look_at(box) if box else self.pieces.canvas.fit()

    def _show_notice(self, text: str, is_failure: bool) -> None:
        self._remark.clear()
        self._notice_frame.setVisible(bool(text))
        restyle(self._notice_frame, "failure", is_failure)
        self.notice.show_lines((line, theme.colours().text) for line in text.splitlines())

    def _refresh(self) -> None:
        session = self._session
        is_open = session.opened is not None
        is_reading = bool(self._request.inputs) and session.clerk.is_busy and not session.is_read
        inputs = session.opened.source.originals if session.opened else self._request.inputs
        name = self.keeper.saved[0].name if self.keeper.saved else inputs[0].name if inputs else ""
        self.setWindowTitle(" — ".join(filter(None, (name, "Raskroy", tr("nesting") * (session.search == "nest")))))
        for widget in (self.tabs, self.nest, self.export, self.finish, self.save_button):
            widget.setEnabled(is_open)
        for part in self._welcome_parts:
            part.setVisible(not self._is_hosted and not is_reading)
        self.undo.setEnabled(session.can_step(-1))
        self.redo.setEnabled(session.can_step(1))
        has_pins = bool(self.marker.canvas.pins)
        self.nest.setText(
            tr("Stop and keep") if session.search else tr("Nest around the pins") if has_pins else tr("Nest")
        )
        is_nested = session.marker is not None and not session.search
        restyle(self.nest, "main", not is_nested)
        restyle(self.finish if self._is_hosted else self.export, "main", is_nested)
        self._progress.setVisible(bool(session.search) or (is_reading and not session.reading.pieces))
        self._progress.setRange(0, 1000 if session.search and session.fraction else 0)
        self._progress.setValue(round(1000 * session.fraction))
        self.status.setText(self._status(is_reading))

    def _status(self, is_reading: bool) -> str:
        session = self._session
        if session.search == "plan":
            return tr("Planning the order…")
        if is_reading and not session.search:
            return tr("Reading the pattern…")
        if session.violations:
            return tr("The marker breaks a rule. Move the red pieces, or press Improve.")
        if session.marker:
            return summary.headline(session.marker)
        if session.reading.job and session.reading.job.fills_stock:
            return tr("As many whole kits will be laid as the stock holds.")
        if job := session.reading.job:
            return tr("Pieces to lay: {count}", count=sum(piece.quantity for piece in job.pieces))
        return session.reading.fault

    def prefer(self, name: str, value: str) -> None:
        session = self._session
        session.remember(**{name: value})
        if name == "language":
            session.tell(tr("The language changes when you next open the window."))
        if name == "theme":
            theme.apply(value)
            session.tell("")
        session.changed.emit()
        session.marker_changed.emit()

    def _nest_or_stop(self) -> None:
        self._session.stop() if self._session.search else self._session.nest()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() != Qt.Key.Key_Escape:
            super().keyPressEvent(event)
        elif self._session.search:
            self._session.stop()
        elif self.pieces.canvas.ends is not None:
            self.pieces.canvas.measure(False)
        else:
            self._session.tell("")

    # Opening

    def _choose_files(self) -> None:
        self._files.to_open(tr("Open a pattern"), dialogs.kind(tr("Patterns"), api.READERS), self.open_files)

    def open_files(self, paths: list[Path]) -> None:
        def go_on() -> None:
            self._request = Request(tuple(paths))
            self._files.folder = paths[0].parent
            self._session.remember(folder=str(paths[0].parent))
            self._session.open(self._request)

        self.keeper.after_keeping(go_on)

    def _taker(self, event: QDropEvent) -> Action | None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        if paths and self._session.opened and paths[0].suffix.lower() in SPREADSHEETS:
            return partial(self._take_order, paths[0])
        return partial(self.open_files, paths) if paths and not self._is_hosted else None

    def _take_order(self, path: Path) -> None:
        self.show_page("order")
        self.order.take_spreadsheet(path)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if self._taker(event):
            event.setDropAction(Qt.DropAction.CopyAction)
            event.accept()

    def dropEvent(self, event: QDropEvent) -> None:
        if take := self._taker(event):
            event.setDropAction(Qt.DropAction.CopyAction)  # After a move, the file manager would delete the file.
            event.accept()
            take()

    def closeEvent(self, event: QCloseEvent) -> None:
        self._by_keys(lambda: event.setAccepted(self.keeper.lets_close()))
