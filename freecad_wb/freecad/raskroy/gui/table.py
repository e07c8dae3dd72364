"""The table of pieces, with a form for the settings of the rows that are selected."""

from __future__ import annotations

from typing import Callable

from PySide import QtCore, QtGui

from raskroy_client import tr

from ..assembly import LINE_USES, STOCK_USES
from ..figure import Figure
from .counts import Counts
from .fields import FIGURE_SETTINGS, SETTINGS_BY_USE
from .forms import Form, choice_label
from .panel import plain
from .preview import thumbnail

NAME, SIZE, QUANTITY, PAIR, CUT = range(5)
ICON_PIXELS = 22
CUT_LETTERS = 18
FEWEST_ROWS, MOST_ROWS = 2, 7


class PieceTable(QtGui.QTableWidget):
    def __init__(self, changed: Callable[[], None]) -> None:
        super().__init__(0, 5, objectName="pieces")
        self.figures: list[Figure] = []
        self._changed = changed
        self.counts = Counts(self, self._show_counts)
        self.details = Form(FIGURE_SETTINGS, self._detail_edited)
        self.setHorizontalHeaderLabels([tr("Piece"), tr("Size, mm"), tr("Quantity"), tr("Pair"), tr("Cut")])
        self.horizontalHeaderItem(CUT).setToolTip(tr("What will be cut of this piece in one set."))
        self.horizontalHeaderItem(QUANTITY).setToolTip(tr("How many to cut. With Pair, how many pairs."))
        self.horizontalHeader().setSectionResizeMode(QtGui.QHeaderView.ResizeToContents)
        self.horizontalHeader().setSectionResizeMode(NAME, QtGui.QHeaderView.Stretch)
        # The answer comes late, and must not move the other columns from under the pointer.
        self.horizontalHeader().setSectionResizeMode(CUT, QtGui.QHeaderView.Interactive)
        self.setColumnWidth(CUT, CUT_LETTERS * self.fontMetrics().averageCharWidth())
        self.horizontalHeader().setHighlightSections(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(ICON_PIXELS + 4)
        self.setIconSize(QtCore.QSize(ICON_PIXELS, ICON_PIXELS))
        self.setSelectionBehavior(QtGui.QAbstractItemView.SelectRows)
        self.setWordWrap(False)
        self.itemChanged.connect(self._cell_edited)
        self.itemSelectionChanged.connect(self._show_details)
        self.clicked.connect(self._cell_clicked)

    def set_figures(self, figures: list[Figure]) -> None:
        self.figures = figures
        self.blockSignals(True)
        self.setRowCount(0)
        self.setRowCount(len(figures))
        for row, figure in enumerate(figures):
            for column in range(self.columnCount()):
                self.setItem(row, column, QtGui.QTableWidgetItem())
            self.item(row, NAME).setIcon(thumbnail(figure, ICON_PIXELS))
        self._show_rows(range(len(figures)))
        rows = min(max(len(figures), FEWEST_ROWS), MOST_ROWS)
        self.setFixedHeight(self.horizontalHeader().sizeHint().height() + rows * (ICON_PIXELS + 4) + 4)
        self.selectRow(0)
        self._show_details()
        self._changed()

    def selected_rows(self) -> list[int]:
        return sorted({index.row() for index in self.selectedIndexes()})

    def _show_rows(self, rows: range | list[int]) -> None:
        self.blockSignals(True)
        fixed = QtCore.Qt.ItemIsEnabled | QtCore.Qt.ItemIsSelectable
        for row in rows:
            figure = self.figures[row]
            name, size, quantity, pair, cut = (self.item(row, column) for column in range(self.columnCount()))
            settings, is_piece = figure.settings, figure.use == "piece"
            name.setText(figure.title)
            dimensions = f"{figure.box.XLength:.0f} × {figure.box.YLength:.0f}"
            size.setText(dimensions if is_piece else choice_label("use", figure.use))
            size.setFlags(fixed)
            quantity.setText(settings.get("quantity", tr("auto")) if is_piece else "")
            quantity.setTextAlignment(QtCore.Qt.AlignCenter)
            quantity.setFlags(fixed | QtCore.Qt.ItemIsEditable if is_piece else fixed)
            pair.setFlags(fixed)
            cut.setFlags(fixed)
        self.blockSignals(False)
        self.counts.ask([self.figures[row] for row in rows if self.figures[row].use == "piece"])
        self._show_counts()

    def _show_counts(self) -> None:
        self.blockSignals(True)
        for row, figure in enumerate(self.figures):
            pair, cut, count = self.item(row, PAIR), self.item(row, CUT), self.counts.of(figure)
            pair.setCheckState(QtCore.Qt.Checked if self._is_pair(figure) else QtCore.Qt.Unchecked)
            cut.setText(count.text if figure.use == "piece" else "")
            cut.setToolTip(plain(count.fault or count.text))
            if figure.use != "piece":
                pair.setData(QtCore.Qt.CheckStateRole, None)
        self.blockSignals(False)

    def _is_pair(self, figure: Figure) -> bool:
        stated = figure.settings.get("pair")
        return stated == "yes" if stated else self.counts.of(figure).is_pair

    def _cell_clicked(self, index: QtCore.QModelIndex) -> None:
        """One click anywhere in the cell is enough."""
        figure = self.figures[index.row()]
        if figure.use != "piece" or len(self.selected_rows()) > 1:
            return
        if index.column() == QUANTITY:
            self.editItem(self.item(index.row(), QUANTITY))
        elif index.column() == PAIR:
            # Left unset, an imported piece would still be paired by its label.
            unticked = "no" if figure.labels or "pair" in figure.defaults or "pair" not in figure.chosen else ""
            self._set([index.row()], "pair", unticked if self._is_pair(figure) else "yes")
            self._show_details()

    def _cell_edited(self, item: QtGui.QTableWidgetItem) -> None:
        text = item.text().strip()
        if item.column() == NAME:
            self._set([item.row()], "name", text)
        else:
            self._set([item.row()], "quantity", "" if text == tr("auto") else text)
        self._show_details()

    def _detail_edited(self, key: str) -> None:
        self._set(self.selected_rows(), key, self.details.fields[key].value or "")
        if key == "use":
            self._show_details()

    def _set(self, rows: list[int], key: str, value: str) -> None:
        for figure in (self.figures[row] for row in rows):
            if key == "use" and figure.face is None and value not in (*LINE_USES, "ignore"):
                continue  # An open line has no area to cut.
            figure.chosen[key] = value
            if value == figure.defaults.get(key, "") or (key == "name" and value in ("", figure.name)):
                del figure.chosen[key]
        self._show_rows(rows)
        self._changed()

    def _show_details(self) -> None:
        selected = [self.figures[row] for row in self.selected_rows()]
        self.details.setEnabled(bool(selected))
        use = selected[0].use if selected else "piece"
        self.details.fill({**selected[0].settings, "use": use} if selected else {})
        shown = ("use", *SETTINGS_BY_USE.get("sheet" if use in STOCK_USES else use, ()))
        self.details.hide_fields(name for name in self.details.fields if name not in shown)
