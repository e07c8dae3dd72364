"""The quote, on the Order page: what to compare, and the table and chart that come of it."""

from collections.abc import Callable
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem, QWidget

from nest_core.errors import InputError
from nest_core.i18n import tr
from nest_core.options.quote import QuoteOptions
from nest_core.options.spec import Kind
from nest_core.window.session import Session
from nest_core.window.widgets import dialogs, theme
from nest_core.window.widgets.basics import Lines, button, column, row, scrolling
from nest_core.window.widgets.forms import Form, checked_value, with_unit
from nest_core.window.work import ordering
from nest_core.window.work.setup import Setup

_SPECS = {entry.name: entry.metadata["spec"] for entry in fields(QuoteOptions)}
_ROWS_IN_VIEW = 8
_SPACE = 8


class QuotePanel(QWidget):
    """The fields and the button. `view` is shown beside them."""

    def __init__(self, session: Session, files: dialogs.Files, shown: Callable[[], object]) -> None:
        super().__init__()
        self._session, self._files, self._shown = session, files, shown
        self._typed: dict[str, Any] = {}
        self.quoted: ordering.Quoted | None = None
        self._quoted_for: tuple[Setup, QuoteOptions] | None = None
        widths = replace(_SPECS["width"], kind=Kind.TEXT, help=tr("Part several widths with |, as in 1400 | 1600."))
        self.form = Form(
            {"width": widths, **{name: _SPECS[name] for name in ("width_price", "each_size")}}, self._store
        )
        hint = tr("What one garment takes and costs. Its sizes, copies and prices are those of the Material page.")
        self.button = button(tr("Work out a quote"), self.start, hint=hint)
        self.setLayout(column(self.form, self.button))
        self.table, self.chart, self.remarks = QTableWidget(), _Bars(), Lines(7)
        self.table.setAccessibleName(tr("Quote"))
        self.table.verticalHeader().hide()
        self.table.setShowGrid(False)
        self.table.setTabKeyNavigation(False)
        self.table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        saving = row(
            button(tr("Save the spreadsheet…"), lambda: self._save(tr("Spreadsheets"), ".xlsx", ".csv")),
            button(tr("Save the chart…"), lambda: self._save("SVG", ".svg")),
            None,
        )
        self.view = QWidget()
        self.view.setLayout(column(self.table, scrolling(self.chart, None), column(self.remarks, saving, margin=6)))
        session.changed.connect(self._refresh)
        session.activity.connect(lambda: self.button.setEnabled(not session.search))
        self._refresh()

    def _store(self, name: str, value: Any) -> None:
        unit = self._session.preferences.unit
        try:
            if name == "width":
                value = tuple(with_unit(one, unit) for one in value)
                checked_value(_SPECS[name], value)
            if name == "width_price":
                value = tuple(_priced_in(one, unit) for one in value)
            self._typed[name] = value
        except InputError as error:
            self._session.fail(str(error))
        self._refresh()

    def _options(self) -> QuoteOptions:
        stored = {name: value for name, value in self._session.setup.options.items() if name in _SPECS}
        stored.pop("width", None)  # That is the Material page's, which serves when none is typed here.
        return QuoteOptions(**(stored | self._typed))

    def _refresh(self) -> None:
        session, colours = self._session, theme.colours()
        self.form.show_values(self._typed, {}, session.preferences.unit)
        self.form.show_only([name for name in _SPECS if name != "each_size" or len(session.reading.sizes) > 1])
        lines = [(session.worded(text), colours.text) for text in self.quoted.lines] if self.quoted else []
        if self.quoted and self._quoted_for != (session.setup, self._options()):
            lines.insert(0, (tr("Something has changed since this quote was made. Work it out again."), colours.alarm))
        self.remarks.show_lines(lines)

    def start(self) -> None:
        session, setup, options = self._session, self._session.setup, self._options()

        def done(quoted: ordering.Quoted) -> None:
            self.quoted, self._quoted_for = quoted, (setup, options)
            self._show(quoted)

        if session.opened and not session.search:
            session.tell("")
            arguments = session.opened.source, setup, options
            session.run_search("quote", ordering.quote, *arguments, progress=session.show_fraction, done=done)

    def _show(self, quoted: ordering.Quoted) -> None:
        titles, *rows = quoted.table
        self.table.setColumnCount(len(titles))
        self.table.setRowCount(len(rows))
        self.table.setHorizontalHeaderLabels(titles)
        for number, cells in enumerate(rows):
            for place, text in enumerate(cells):
                item = QTableWidgetItem(text)
                item.setTextAlignment(Qt.AlignmentFlag.AlignCenter)
                self.table.setItem(number, place, item)
        height = (min(len(rows), _ROWS_IN_VIEW) + 1) * self.table.verticalHeader().defaultSectionSize()
        self.table.setFixedHeight(height + self.table.horizontalScrollBar().sizeHint().height())
        self.chart.show_chart(quoted)
        self._refresh()
        self._shown()

    def _save(self, kind: str, *suffixes: str) -> None:
        session, quoted = self._session, self.quoted

        def chosen(path: Path) -> None:
            if quoted and session.opened:
                arguments = quoted.quote, path, session.opened.source
                session.clerk.run(ordering.save_quote, *arguments, done=session.tell, failed=session.fail)

        self._files.to_save(tr("Quote"), f"{session.title}-quote{suffixes[0]}", dialogs.kind(kind, suffixes), chosen)


def _priced_in(text: str, unit: str) -> str:
    """[MATERIAL:]WIDTH=PRICE, where a bare width is in the user's unit."""
    owner, equals, price = text.rpartition("=")
    material, colon, width = owner.rpartition(":")
    return material + colon + with_unit(width.strip(), unit) + equals + price


class _Bars(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._quoted: ordering.Quoted | None = None

    def show_chart(self, quoted: ordering.Quoted) -> None:
        self._quoted = quoted
        self.setAccessibleName(quoted.chart.title)
        self.setFixedHeight((len(quoted.chart.bars) + 1) * (self.fontMetrics().height() + _SPACE))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self._quoted:
            return
        chart, metrics, middle = self._quoted.chart, self.fontMetrics(), Qt.AlignmentFlag.AlignVCenter
        left = min(max(metrics.horizontalAdvance(bar.label) for bar in chart.bars), self.width() / 2) + _SPACE
        room = self.width() - left - max(metrics.horizontalAdvance(bar.figure) for bar in chart.bars) - 2 * _SPACE
        painter, high = QPainter(self), metrics.height()
        painter.setPen(QColor(theme.colours().text))
        painter.drawText(QRectF(0, 0, self.width(), high), middle, chart.title)
        for number, bar in enumerate(chart.bars, 1):
            top, length = number * (high + _SPACE), bar.share * room
            painter.drawText(QRectF(0, top, left, high), middle, bar.label)
            painter.fillRect(QRectF(left, top, length, high), QColor(bar.colour))
            painter.drawText(QRectF(left + length + _SPACE, top, self.width(), high), middle, bar.figure)
        painter.end()
