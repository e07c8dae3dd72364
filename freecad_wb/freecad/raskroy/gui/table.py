"""The table of pieces, with a form for the settings of the rows that are selected."""

from __future__ import annotations

from typing import Callable

from PySide import QtCore, QtGui

from raskroy_client import tr

from ..assembly import LINE_USES, STOCK_USES
from ..figure import Figure
from .fields import FIGURE_SETTINGS, SETTINGS_BY_USE
from .forms import Form, choice_label
from .preview import thumbnail

NAME, SIZE, QUANTITY, PAIR = range(4)
ICON_PIXELS = 22
FEWEST_ROWS, MOST_ROWS = 2, 7


class PieceTable(QtGui.QTableWidget):
    def __init__(self, changed: Callable[[], None]) -> None:
        super().__init__(0, 4, objectName="pieces")
        self.figures: list[Figure] = []
        self._changed = changed
        self.details = Form(FIGURE_SETTINGS, self._detail_edited)
        self.setHorizontalHeaderLabels([tr("Piece"), tr("Size, mm"), tr("Cut"), tr("Pair")])
        self.horizontalHeaderItem(QUANTITY).setToolTip(tr("How many to cut. With Pair, how many pairs."))
        self.horizontalHeader().setSectionResizeMode(QtGui.QHeaderView.ResizeToContents)
        self.horizontalHeader().setSectionResizeMode(NAME, QtGui.QHeaderView.Stretch)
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
            name, size, quantity, pair = (self.item(row, column) for column in range(self.columnCount()))
            settings, is_piece = figure.settings, figure.use == "piece"
            name.setText(figure.title)
            dimensions = f"{figure.box.XLength:.0f} × {figure.box.YLength:.0f}"
            size.setText(dimensions if is_piece else choice_label("use", figure.use))
            size.setFlags(fixed)
            quantity.setText(settings.get("quantity", _quantity_unset(figure)) if is_piece else "")
            quantity.setTextAlignment(QtCore.Qt.AlignCenter)
            quantity.setFlags(fixed | QtCore.Qt.ItemIsEditable if is_piece else fixed)
            pair.setFlags(fixed)
            pair.setCheckState(QtCore.Qt.Checked if settings.get("pair") == "yes" else QtCore.Qt.Unchecked)
            if not is_piece:
                pair.setData(QtCore.Qt.CheckStateRole, None)
        self.blockSignals(False)

    def _cell_clicked(self, index: QtCore.QModelIndex) -> None:
        """One click anywhere in the cell is enough."""
        figure = self.figures[index.row()]
        if figure.use != "piece" or len(self.selected_rows()) > 1:
            return
        if index.column() == QUANTITY:
            self.editItem(self.item(index.row(), QUANTITY))
        elif index.column() == PAIR:
            # Left unset, an imported piece would still be paired by its label.
            unticked = "no" if figure.defaults.get("pair") == "yes" else ""
            self._set([index.row()], "pair", unticked if figure.settings.get("pair") == "yes" else "yes")
            self._show_details()

    def _cell_edited(self, item: QtGui.QTableWidgetItem) -> None:
        self._set([item.row()], "name" if item.column() == NAME else "quantity", item.text().strip())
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


def _quantity_unset(figure: Figure) -> str:
    """A filler, or a piece with a label such as "cut 2", gets its number from the engine."""
    settings = figure.settings
    if settings.get("filler") == "yes" or (figure.labels and "labelled_quantity" not in settings):
        return tr("auto")
    count = int(settings.get("labelled_quantity", 1))
    return str(count // 2 if settings.get("pair") == "yes" and count % 2 == 0 else count)
