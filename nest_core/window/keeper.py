"""Keeping the work: saving it, handing it to a host, and asking before it is lost."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from nest_core.i18n import tr
from nest_core.window.session import Action, Session
from nest_core.window.widgets import dialogs
from nest_core.window.work import saving


class Keeper:
    def __init__(self, window: QWidget, session: Session, files: dialogs.Files, result: Path | None) -> None:
        """`result` is the file that a host waits for."""
        self._window, self._session, self._files, self._result = window, session, files, result
        self._is_done = False
        self.saved: tuple[Path, bytes] | None = None
        """Where Save writes, and what the window last wrote there."""
        session.opened_files.connect(self._begin)

    def _begin(self) -> None:
        opened = self._session.opened
        is_own = opened and opened.saved and not self._result
        self.saved = (opened.source.originals[0], opened.saved) if opened and is_own else None

    @property
    def _has_changes(self) -> bool:
        return self._session.is_modified or self._session.search == "nest"

    def save(self, then: Action = lambda: None) -> None:
        if self.saved:
            self.save_to(self.saved[0], then)
        else:
            self.save_as(then)

    def save_as(self, then: Action = lambda: None) -> None:
        if self._session.opened:
            name = self.saved[0].name if self.saved else f"{self._session.title}-nested.svg"
            self._files.to_save(tr("Save"), name, dialogs.kind("SVG", [".svg"]), partial(self.save_to, then=then))

    def save_to(self, path: Path, then: Action = lambda: None) -> None:
        def saved(content: bytes) -> None:
            self.saved = path, content
            self._session.activity.emit()
            self._session.remarked.emit(tr("Wrote {path}", path=path.name))
            then()

        earlier = self.saved[1] if self.saved and self.saved[0].resolve() == path.resolve() else None
        self._store(partial(self._session.store, saving.save, path, earlier, done=saved))

    def apply(self) -> None:
        session = self._session
        store = partial(session.store, saving.hand_back, self._result, done=lambda _: self._close_now())

        def ask() -> None:
            if session.outdated_marker and session.reading.job and not session.search:
                text = tr("The pieces or the material have changed since the marker was made.")
                answers = (
                    (tr("Nest and apply"), partial(session.with_marker, store)),
                    (tr("Apply the settings only"), store),
                )
                dialogs.ask(self._window, text, answers)
            else:
                self._store(store)

        session.when_read(ask)

    def _store(self, store: Callable[..., None]) -> None:
        session = self._session

        def ask() -> None:
            if session.violations:
                text = tr("The marker breaks a rule, so it cannot be kept as it is.")
                answers = (
                    (tr("Put it right and keep it"), partial(session.mend, store)),
                    (tr("Keep the settings only"), partial(store, with_marker=False)),
                )
                dialogs.ask(self._window, text, answers)
            else:
                store()

        session.with_marker(store) if session.search == "nest" else session.when_read(ask)

    def after_keeping(self, action: Action) -> None:
        if not self._has_changes:
            action()
        elif self._result:
            answers = (tr("Apply"), self.apply), (tr("Discard"), action)
            dialogs.ask(self._window, tr("Put your changes into the document?"), answers)
        else:
            dialogs.ask(
                self._window,
                tr("Save your changes?"),
                ((tr("Save"), partial(self.save, action)), (tr("Discard"), action)),
            )

    def lets_close(self) -> bool:
        """If not, it asks, and closes the window itself once the work is kept or given up."""
        if self._is_done or not self._has_changes:
            return True
        self.after_keeping(self._close_now)
        return False

    def _close_now(self) -> None:
        self._is_done = True
        self._window.close()
