"""The work in the window: what is open, what is set, the marker, and the way back through undo."""

import shutil
import tempfile
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal

from nest_core.errors import InputError
from nest_core.i18n import tr
from nest_core.model import Job, Layout, Progress, Violation
from nest_core.options import Options
from nest_core.options.wording import plain
from nest_core.text import listing
from nest_core.window import Request
from nest_core.window.engine import Engine, ignore
from nest_core.window.work import arranging, materials, tasks
from nest_core.window.work.opening import Opened, open_files
from nest_core.window.work.preferences import Preferences
from nest_core.window.work.process import remove_on_parting
from nest_core.window.work.reading import Reading, read
from nest_core.window.work.saving import Work
from nest_core.window.work.setup import Setup, with_checked_options

Action = Callable[[], object]


@dataclass(frozen=True, eq=False)
class _State:
    setup: Setup
    layout: Layout | None = None
    """As it was last nested or arranged, perhaps for an earlier setup."""


class Session(QObject):
    opened_files = Signal()
    changed = Signal()
    """The setup, or what was read with it."""
    marker_changed = Signal()
    activity = Signal()
    selected = Signal()
    told = Signal(str, bool)
    """A message, and whether it is of a failure. An empty one takes the last away."""
    remarked = Signal(str)
    """A few words that need no attention."""
    began_nesting = Signal()

    def __init__(self, preferences: Preferences, clerk: Engine, nester: Engine) -> None:
        """The clerk does the short tasks, which must not wait for the nester's search."""
        super().__init__()
        self.preferences = preferences
        self.clerk, self.nester = clerk, nester
        self.clerk.busy_changed.connect(self.activity)
        self.nester.busy_changed.connect(self.activity)
        self.opened: Opened | None = None
        self.reading = Reading()
        self.marker: Layout | None = None
        """Under the rules that hold now. None if there is none, or it is out of date."""
        self.violations: list[Violation] = []
        self.selection: frozenset[int] = frozenset()
        """Rows of the reading."""
        self.search = ""
        """While one runs: nest or plan."""
        self.fraction = 0.0
        self._history, self._at = [_State(Setup())], 0
        self._saved = self._state
        self._read_with: Setup | None = None
        self._first_job: Job | None = None
        self._known_materials: set[str] = set()
        self._after_reading: list[Action] = []
        self._after_search: list[Action] = []
        self._is_stopping = False
        self._before_search: Layout | None = None
        self._folder = Path(tempfile.mkdtemp(prefix="raskroy-"))
        clerk.run(remove_on_parting, self._folder, done=ignore, failed=ignore)

    @property
    def _state(self) -> _State:
        return self._history[self._at]

    @property
    def setup(self) -> Setup:
        return self._state.setup

    @property
    def title(self) -> str:
        return self.opened.source.originals[0].stem if self.opened else ""

    @property
    def outdated_marker(self) -> Layout | None:
        return None if self.marker else self._state.layout

    @property
    def is_read(self) -> bool:
        return self._read_with is self.setup

    @property
    def is_modified(self) -> bool:
        return self._state is not self._saved

    def can_step(self, steps: int) -> bool:
        return 0 <= self._at + steps < len(self._history)

    def tell(self, lines: str | Iterable[str]) -> None:
        self.told.emit(self.worded(lines if isinstance(lines, str) else "\n".join(lines)), False)

    def fail(self, message: str) -> None:
        self.told.emit(self.worded(message), True)

    def worded(self, message: str) -> str:
        return self.opened.source.worded(message) if self.opened else plain(message)

    def remember(self, **values: Any) -> None:
        vars(self.preferences).update(values)
        try:
            self.preferences.save()
        except InputError as error:
            self.fail(str(error))

    def close(self) -> None:
        self.clerk.abandon()
        self.nester.abandon()
        shutil.rmtree(self._folder, ignore_errors=True)

    # Opening and saving

    def open(self, request: Request) -> None:
        self.clerk.run(open_files, request, self._folder, done=self._begin, failed=self.fail, topic="open")

    def _begin(self, opened: Opened) -> None:
        self.abandon_search()
        setup = opened.setup
        if self.preferences.machine and "machine" not in setup.options:
            setup = setup.with_options(machine=self.preferences.machine)
        self.opened, self.reading, self.marker, self.violations = opened, Reading(), None, []
        self._history, self._at, self.selection = [_State(setup, opened.layout)], 0, frozenset()
        self._saved, self._read_with, self._known_materials, self._after_reading = self._state, None, set(), []
        self.tell("")
        self.opened_files.emit()
        self._refresh()

    def store(
        self, task: Callable[..., Any], *arguments: Any, done: Callable[[Any], object], with_marker: bool = True
    ) -> None:
        """Runs a task of `saving` on the work as it stands."""
        assert self.opened
        state = self._state

        def stored(value: Any) -> None:
            self._saved = state
            self.activity.emit()
            done(value)

        is_untouched = state.layout is self.opened.layout and (
            state.setup is self._history[0].setup or self._is_as_opened()
        )
        keeps = with_marker and self.marker and not (is_untouched and self.opened.is_in_drawing)
        work = Work(self.opened, state.setup, arranging.lightened(self.marker) if keeps and self.marker else None)
        self.clerk.run(task, work, *arguments, done=stored, failed=self.fail)

    def output_options(self, **values: Any) -> Options:
        return replace(self.reading.options, into_drawing=False, remnants=None, **values)

    # Editing

    def edit(self, change: Callable[[Setup], Setup]) -> bool:
        """False, with a message, if the change cannot be."""
        try:
            setup = with_checked_options(change(self.setup))
        except InputError as error:
            self.fail(str(error))
            self.changed.emit()
            return False
        if setup != self.setup:
            self._keep_search()
            self.tell("")
            self._push(_State(setup, self._state.layout))
        return True

    def set_options(self, **values: Any) -> bool:
        return self.edit(lambda setup: setup.with_options(**values))

    def arrange(self, layout: Layout) -> None:
        self._push(_State(self.setup, layout))

    def step(self, steps: int) -> None:
        """Back for undo, and forward for redo."""
        self._keep_search()
        if self.can_step(steps):
            self._at += steps
            self.tell("")
            self._refresh()

    def select(self, rows: Iterable[int]) -> None:
        if (rows := frozenset(rows)) != self.selection:
            self.selection = rows
            self.selected.emit()

    def _push(self, state: _State) -> None:
        self._history[self._at + 1 :] = [state]
        self._at += 1
        self._refresh()

    # Reading

    def when_read(self, action: Action) -> None:
        if self.is_read:
            action()
        elif self.opened:
            self._after_reading.append(action)
            self._read()

    def _refresh(self) -> None:
        if self.is_read:
            self._show_marker()
        else:
            self._read()
            self.changed.emit()
        self.activity.emit()

    def _read(self) -> None:
        if self.opened:
            done, failed = partial(self._take_reading, self.setup), partial(self._fail_reading, self.setup)
            self.clerk.run(read, self.opened.source, self.setup, done=done, failed=failed, topic="read")

    def _fail_reading(self, setup: Setup, message: str) -> None:
        if setup is self.setup:
            self._after_reading = []
            self.reading = self.reading if self.reading.pieces else Reading(fault=message)
            self.changed.emit()
            self.fail(message)

    def _take_reading(self, setup: Setup, reading: Reading) -> None:
        if setup is not self.setup or self.is_read or self._recall_materials(reading):
            return
        if [row.index for row in reading.rows] != [row.index for row in self.reading.rows]:
            self.selection = frozenset()
        self._first_job = self._first_job if self._read_with else reading.job
        self.reading, self._read_with = reading, setup
        self._show_marker()
        self.changed.emit()
        self.selected.emit()
        if not self.nester.process:
            self.nester.run(tasks.warm_up, done=ignore, failed=ignore)
        actions, self._after_reading = self._after_reading, []
        for action in actions:
            self.when_read(action)

    def _recall_materials(self, reading: Reading) -> bool:
        """Gives a material that is new to this pattern the values that are remembered under its name."""
        is_as_stored = self._read_with is None and self.opened and (self.opened.record or self.opened.layout)
        new = [name for name in reading.materials if name not in self._known_materials and not is_as_stored]
        self._known_materials.update(reading.materials)
        setup, names = materials.recalled(self.setup, reading, new, self.preferences.materials)
        if names:
            was_saved, self._history[self._at] = not self.is_modified, replace(self._state, setup=setup)
            self._saved = self._state if was_saved else self._saved
            self.tell(tr("Width, gap, nap and price are as you last set them for: {names}.", names=listing(names)))
            self._read()
        return bool(names)

    # The marker

    def _show_marker(self) -> None:
        layout, job = self._state.layout, self.reading.job
        self.marker = marker = (
            layout if self._is_as_opened() else arranging.carried(layout, job) if layout and job else None
        )
        self.violations = []
        self.marker_changed.emit()

        def judged(violations: list[Violation]) -> None:
            if marker is self.marker and violations:
                self.violations = violations
                self.marker_changed.emit()

        if marker:
            self.clerk.run(tasks.check, arranging.lightened(marker), done=judged, failed=self.fail, topic="check")

    def _is_as_opened(self) -> bool:
        """A marker that was opened as itself stands under its own rules, until one of those or a piece is changed."""
        first, layout = self.opened.layout if self.opened and self.opened.is_itself else None, self._state.layout
        is_of_first = first is not None and layout is not None and layout.job.pieces is first.job.pieces
        return is_of_first and self.reading.job == self._first_job

    def nest(self, improve: bool = False) -> None:
        self.when_read(partial(self._nest, improve))

    def with_marker(self, action: Action) -> None:
        """Once there is one: a search that is running is stopped, and a missing marker is nested first."""

        def go_on() -> None:
            if self.search == "nest":
                self._after_search.append(action)
                self.stop()
            elif self.marker:
                action()
            elif self._nest(improve=False):
                self._after_search.append(action)

        self.when_read(go_on)

    def mend(self, then: Action) -> None:
        """The search lays anew the pieces that break a rule."""
        if self._nest(improve=True):
            self._after_search.append(then)

    def _nest(self, improve: bool) -> bool:
        job, earlier = self.reading.job, self._state.layout
        if job is None:
            self.fail(self.reading.fault)
        if job is None or self.search:
            return False
        if earlier:
            job = replace(job, locks=arranging.locks_for(earlier, job, keeps_own=not self.reading.is_marker))
        start = arranging.lightened(self.marker) if improve and self.marker else None
        self.tell("")
        self.run_search("nest", tasks.nest, job, start, progress=self._show_progress, done=self._nested)
        self.began_nesting.emit()
        return True

    def _show_progress(self, progress: Progress) -> None:
        self.fraction = progress.fraction
        if progress.layout and progress.layout.sheets and self.reading.job:
            self.marker, self.violations = arranging.carried(progress.layout, self.reading.job), []
            self.marker_changed.emit()

    def _nested(self, layout: Layout) -> None:
        if layout.sheets:
            self.arrange(layout)
            self.tell(
                text for text in layout.job.warnings if self.reading.job and text not in self.reading.job.warnings
            )
        else:
            self._after_search = []
            self._show_marker()
            self.fail(arranging.why_empty(layout))

    # Searches

    def run_search(
        self,
        kind: str,
        task: Callable[..., Any],
        *arguments: Any,
        progress: Callable[[Any], None],
        done: Callable[[Any], None],
    ) -> None:
        def told(value: Any) -> None:
            progress(value)
            if self._is_stopping:  # It may have been asked before the task began.
                self.nester.stop()
            self.activity.emit()

        def ended(value: Any) -> None:
            self.search = ""
            done(value)
            actions, self._after_search = self._after_search, []
            for action in actions:
                action()

        def failed(message: str) -> None:
            self._keep_search()
            self._show_marker()
            self.fail(message)

        self.search, self.fraction, self._is_stopping, self._before_search = kind, 0.0, False, self.marker
        self.nester.run(task, *arguments, progress=told, done=ended, failed=failed)

    def show_fraction(self, fraction: float) -> None:
        self.fraction = fraction

    def stop(self) -> None:
        """The search ends, and gives the best that it has."""
        if self.search:
            self._is_stopping = True
            self.nester.stop()

    def abandon_search(self) -> None:
        if self.search:
            self.search, self._after_search = "", []
            self.nester.abandon()

    def _keep_search(self) -> None:
        """Ends a search without waiting for it. The marker on show stays, as a step of its own."""
        shown = self.marker if self.search == "nest" and self.marker is not self._before_search else None
        self.abandon_search()
        if shown:
            self._push(_State(self.setup, shown))
