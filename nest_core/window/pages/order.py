"""The Order page: quantities in, and the lays to cut out; or a quote."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHeaderView, QStackedWidget, QTableWidget, QTableWidgetItem, QWidget

from nest_core.i18n import tr
from nest_core.marker import summary
from nest_core.options.planning import DEFAULT_PLAN_SECONDS
from nest_core.planning.orders.order import Key, Order, title_of
from nest_core.window.pages.quote import QuotePanel
from nest_core.window.session import Session
from nest_core.window.widgets import dialogs, theme
from nest_core.window.widgets.basics import Choice, Fold, Lines, button, column, holding, label, row, side_panel
from nest_core.window.widgets.counts import Counts
from nest_core.window.widgets.forms import OptionForm, in_unit, unit_label
from nest_core.window.widgets.sheets import SheetsCanvas
from nest_core.window.work import ordering
from nest_core.window.work.setup import Setup

SPREADSHEETS = (".xlsx", ".csv", ".tsv", ".txt")
_MOST_PIECES_LISTED = 60
_LAYS_IN_VIEW = 5


class OrderPage(QWidget):
    def __init__(self, session: Session, files: dialogs.Files) -> None:
        super().__init__()
        self._session, self._files = session, files
        self._keys: dict[str, Key] = {}
        self._colour = ""
        self.planned: ordering.Planned | None = None
        self._planned_for: Setup | None = None
        self.quantities = Counts(self._set_quantities)
        self.plan = button(tr("Plan…"), self._choose_folder, hint=tr("Choose a folder for the markers and the ticket."))
        self.form = form = OptionForm(
            session, "table_length", "max_plies", "spread", "material_spread", "end_loss", "lay_cost", "surplus", "time"
        )
        form.defaults["time"] = DEFAULT_PLAN_SECONDS
        self._total = label(look="faint")
        self.colours, self.summary = Choice(self._choose_colour), label(look="faint", wraps=True)
        self.colours.setAccessibleName(tr("Colour"))
        self._views = QStackedWidget()
        self.quote = QuotePanel(session, files, lambda: self._views.setCurrentWidget(self.quote.view))
        panel = side_panel(
            row(label(tr("Ordered"), "heading"), None, self._total),
            self.colours,
            self.quantities,
            self.summary,
            button(tr("Add a colour…"), lambda: dialogs.ask_text(self, tr("Colour"), "", self._add_colour)),
            button(tr("Take from a spreadsheet…"), self._choose_spreadsheet),
            label(tr("Cutting room"), "heading"),
            form,
            self.plan,
            Fold(tr("Quote"), self.quote),
            None,
        )
        self.lays, self.canvas, self.totals = QTableWidget(0, 7), SheetsCanvas(session.preferences), Lines(7)
        self.canvas.message = tr(
            "Type how many are ordered, and press Plan. Raskroy chooses the markers and their plies."
        )
        self.lays.setAccessibleName(tr("Lays"))
        self.lays.verticalHeader().hide()
        self.lays.setShowGrid(False)
        self.lays.setTabKeyNavigation(False)
        self.lays.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.lays.setSelectionBehavior(QTableWidget.SelectionBehavior.SelectRows)
        self.lays.setSelectionMode(QTableWidget.SelectionMode.SingleSelection)
        self.lays.horizontalHeader().setHighlightSections(False)
        self.lays.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.lays.horizontalHeader().setSectionResizeMode(2, QHeaderView.ResizeMode.Stretch)
        self.lays.currentCellChanged.connect(self._show_lay)
        self._views.addWidget(holding(column(self.lays, self.canvas, row(self.totals, margin=6), spacing=0)))
        self._views.addWidget(self.quote.view)
        self.setLayout(row(panel, self._views))
        session.opened_files.connect(self._forget)
        session.changed.connect(self._refresh)
        session.activity.connect(self._show_button)
        self._forget()

    def first_field(self) -> QWidget:
        return next(iter(self.quantities.fields.values()), self.plan)

    def _forget(self) -> None:
        self.planned, self._colour = None, ""
        self._show_plan()

    def _refresh(self) -> None:
        reading, colours = self._session.reading, self._session.setup.order
        if self._colour not in colours:
            self._colour = next(iter(colours), "")
        self.colours.offer({name: name for name in colours}, self._colour)
        self.summary.setText(
            "\n".join(Order({}, colours={name: dict(own) for name, own in colours.items() if own}).lines())
        )
        self.colours.setVisible(bool(self._colour))
        self.summary.setVisible(bool(self._colour) and any(colours.values()))
        order = colours.get(self._colour, {})
        keys = [("", size) for size in reading.sizes] or [("", "")]
        if not reading.sizes and len(reading.rows) <= _MOST_PIECES_LISTED:
            keys += [one.cut.key for one in reading.rows]
        self._keys = {title_of(key): key for key in (*keys, *order)}
        self.quantities.show_counts({name: order.get(key, 0) for name, key in self._keys.items()})
        self._total.setText(tr("in all: {count}", count=sum(sum(own.values()) for own in colours.values())))
        self._show_totals()
        self._show_button()

    def _show_button(self) -> None:
        self.plan.setEnabled(not self._session.search)

    def _set_quantities(self, counts: dict[str, int]) -> None:
        order = {self._keys[name]: count for name, count in counts.items() if count}
        self._session.edit(lambda setup: replace(setup, order={**setup.order, self._colour: order}))

    def _choose_colour(self, name: str) -> None:
        self._colour = name
        self._refresh()

    def _add_colour(self, name: str) -> None:
        """The first colour takes the quantities that were typed with none."""
        order = self._session.setup.order
        self._colour = name = next((one for one in order if one.casefold() == name.casefold()), name)
        named = {name: order[""]} if "" in order else {**order, name: order.get(name, {})}
        self._session.edit(lambda setup: replace(setup, order=named))
        self._refresh()

    def _choose_spreadsheet(self) -> None:
        kinds = dialogs.kind(tr("Spreadsheets"), SPREADSHEETS)
        self._files.to_open(tr("Order"), kinds, lambda paths: self.take_spreadsheet(paths[0]), many=False)

    def take_spreadsheet(self, path: Path) -> None:
        session = self._session

        def taken(order: Order) -> None:
            session.edit(lambda setup: replace(setup, order=order.by_colour))
            session.tell([*order.warnings, *order.lines()])

        if session.opened:
            arguments = session.opened.source, session.setup, path
            session.clerk.run(ordering.read_spreadsheet, *arguments, done=taken, failed=session.fail)

    def _choose_folder(self) -> None:
        if any(self._session.setup.order.values()):
            self._files.to_fill(tr("Folder for the plan"), self.start)
        else:
            self._session.fail(tr("Nothing is ordered yet. Type a quantity, or take them from a spreadsheet."))

    def start(self, folder: Path) -> None:
        session, setup = self._session, self._session.setup

        def planned(result: ordering.Planned) -> None:
            self.planned, self._planned_for = result, setup
            self._show_plan()

        if session.opened and not session.search:
            session.tell("")
            arguments = session.opened.source, setup, folder, session.title
            session.run_search("plan", ordering.plan, *arguments, progress=session.show_fraction, done=planned)

    def _show_plan(self) -> None:
        lays, unit = self.planned.lays if self.planned else [], self._session.preferences.unit
        titles = (
            tr("Marker"),
            tr("Material"),
            tr("Sizes"),
            tr("Plies"),
            unit_label(tr("Length"), unit),
            tr("Utilisation"),
            tr("Plies by colour"),
        )
        self.lays.setHorizontalHeaderLabels(titles)
        self.lays.setColumnHidden(len(titles) - 1, not any(lay.colours for lay in lays))
        self.lays.setRowCount(len(lays))
        self._views.setCurrentIndex(0)
        for number, lay in enumerate(lays):
            sheet = lay.layout.sheets[0]
            cells = lay.name, sheet.material or tr("main"), lay.sizes, " + ".join(map(str, lay.plies))
            figures = in_unit(sheet.length, unit), summary.percent(sheet.utilisation), lay.colours
            for place, text in enumerate((*cells, *figures)):
                item = QTableWidgetItem(text)
                item.setTextAlignment(Qt.AlignmentFlag.AlignCenter)
                self.lays.setItem(number, place, item)
        rows = min(len(lays), _LAYS_IN_VIEW) * self.lays.verticalHeader().defaultSectionSize()
        self.lays.setFixedHeight(rows + self.lays.horizontalHeader().sizeHint().height() + 4)
        self.lays.setVisible(bool(lays))
        self.lays.setCurrentCell(0, 0)
        self._show_lay()
        self._show_totals()

    def _show_totals(self) -> None:
        session, colours = self._session, theme.colours()
        lines = [(session.worded(text), colours.text) for text in self.planned.lines] if self.planned else []
        if self.planned and session.setup != self._planned_for:
            lines.insert(0, (tr("Something has changed since this plan was made. Plan again."), colours.alarm))
        self.totals.show_lines(lines)
        self.totals.setVisible(bool(lines))

    def _show_lay(self) -> None:
        number = self.lays.currentRow()
        if self.planned and 0 <= number < len(self.planned.lays):
            self.canvas.fit()
            self.canvas.show_layout(self.planned.lays[number].layout, self.planned.looks)
        else:
            self.canvas.show_layout(None, {})
