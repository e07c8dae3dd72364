"""The table of pieces. What is typed in one of the selected rows goes to all of them."""

from collections.abc import Callable, Collection
from enum import IntEnum
from functools import partial
from typing import Any

from PySide6.QtCore import (
    QAbstractItemModel,
    QAbstractTableModel,
    QItemSelection,
    QItemSelectionModel,
    QModelIndex,
    QPersistentModelIndex,
    QSize,
    Qt,
)
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPixmap
from PySide6.QtWidgets import (
    QHeaderView,
    QLineEdit,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from nest_core.i18n import tr
from nest_core.options.wording import SETTING_LABELS, value_label
from nest_core.rules.folds.choice import named_sides
from nest_core.rules.folds.edges import sides_of
from nest_core.rules.settings import MOST_COPIES
from nest_core.rules.values import in_option, parse_whole
from nest_core.text import xml_safe
from nest_core.window.session import Session
from nest_core.window.widgets import pattern, theme
from nest_core.window.widgets.basics import pop_up, tip
from nest_core.window.widgets.forms import in_unit, unit_label
from nest_core.window.work.answers import counted, is_paired, paired, with_rows
from nest_core.window.work.reading import Drawn, Reading, Row

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole

_THUMBNAIL = 36
_GRAINS: dict[float, str] = {90: "↑", 0: "→", 270: "↓", 180: "←", 45: "↗", 135: "↖"}


class Column(IntEnum):
    NAME = 0
    MEASURES = 1
    QUANTITY = 2
    PAIR = 3
    MATERIAL = 4
    GRAIN = 5
    FOLD = 6


# Qt asks for these for every cell of a selection, many times over.
_SHOWN = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_TYPED = Column.NAME, Column.QUANTITY, Column.MATERIAL, Column.GRAIN
_FLAGS = [_SHOWN | Qt.ItemFlag.ItemIsEditable if column in _TYPED else _SHOWN for column in Column]


def _count(text: str) -> int:
    return parse_whole(text, 0, MOST_COPIES)


def grain_text(angle: float) -> str:
    angle = round(angle, 1) % 360
    return f"{_GRAINS.get(angle, '')} {angle:g}°".strip()


def _alignment(column: Column) -> Qt.AlignmentFlag:
    flags = Qt.AlignmentFlag
    return flags.AlignLeft | flags.AlignVCenter if column in (Column.NAME, Column.PAIR) else flags.AlignCenter


class _Model(QAbstractTableModel):
    def __init__(self, table: "PieceTable") -> None:
        super().__init__(table)
        self._table, self.reading, self.unit = table, Reading(), "mm"
        self._thumbnails: dict[int, QPixmap] = {}

    def show(self, reading: Reading, unit: str) -> None:
        """With as many rows as before, a cell that is being edited stays so."""
        is_alike = len(reading.rows) == len(self.reading.rows)
        if not is_alike:
            self.beginResetModel()
        self.reading, self.unit, self._thumbnails = reading, unit, {}
        if not is_alike:
            self.endResetModel()
        self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(Column) - 1)

    def rowCount(self, parent: Index = QModelIndex()) -> int:  # noqa: B008
        return len(self.reading.rows)

    def columnCount(self, parent: Index = QModelIndex()) -> int:  # noqa: B008
        return len(Column)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if role == Role.TextAlignmentRole:
            return _alignment(Column(section)) if orientation == Qt.Orientation.Horizontal else None
        if role != Role.DisplayRole or orientation != Qt.Orientation.Horizontal:
            return None
        if section == Column.PAIR:
            return tr("Left\nand right")
        own = tr("Piece"), unit_label(tr("Measures"), self.unit)
        return own[section] if section < len(own) else tr(SETTING_LABELS[Column(section).name.lower()])

    def flags(self, index: Index) -> Qt.ItemFlag:
        return _FLAGS[index.column()]

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        row, column = self.reading.rows[index.row()], Column(index.column())
        drawn = self.reading.pieces[row.index]
        if role == Role.DisplayRole:
            return self._text(row, drawn, column)
        if role == Role.EditRole:
            own = {Column.NAME: drawn.piece.name, Column.MATERIAL: row.cut.material, Column.GRAIN: f"{drawn.grain:g}"}
            return own.get(column, str(row.cut.quantity))
        if role == Role.CheckStateRole and column is Column.PAIR:
            return Qt.CheckState.Checked if is_paired(row) else Qt.CheckState.Unchecked
        if role == Role.DecorationRole and column is Column.NAME:
            return self._thumbnail(index.row(), drawn, pattern.PAPER if row.cut.quantity else pattern.NOT_CUT)
        if role == Role.TextAlignmentRole:
            return _alignment(column)
        is_assumed = column is Column.GRAIN and drawn.grain_is_assumed
        is_unset = (column is Column.MATERIAL and not row.cut.material) or (column is Column.FOLD and not drawn.fold)
        if role == Role.ForegroundRole and (is_assumed or is_unset or not row.cut.quantity):
            return QColor(theme.colours().faint)
        if role == Role.ToolTipRole:
            return tip(tr("assumed grain") if is_assumed else self._text(row, drawn, column))
        return None

    def _text(self, row: Row, drawn: Drawn, column: Column) -> str:
        cut = row.cut
        match column:
            case Column.NAME:
                return cut.title
            case Column.MEASURES:
                left, bottom, right, top = drawn.box
                sides = (in_unit(side * drawn.scale, self.unit) for side in (right - left, top - bottom))
                return "?" if self.reading.lacks_scale else " × ".join(sides)
            case Column.QUANTITY:
                return str(cut.quantity)
            case Column.PAIR:
                hands = f"{cut.quantity - cut.mirrored} + {cut.mirrored}"
                return hands if is_paired(row) else tr("mirrored") if cut.mirrored else ""
            case Column.MATERIAL:
                return cut.material or tr("main")
            case Column.GRAIN:
                return grain_text(drawn.grain)
            case Column.FOLD:
                return value_label((drawn.fold_side or "yes") if drawn.fold else "no")

    def _thumbnail(self, number: int, drawn: Drawn, style: Any) -> QPixmap:
        if number not in self._thumbnails:
            self._thumbnails[number] = pattern.thumbnail((drawn,), _THUMBNAIL, self._table.devicePixelRatioF(), style)
        return self._thumbnails[number]


class _Editors(QStyledItemDelegate):
    def __init__(self, table: "PieceTable") -> None:
        super().__init__(table)
        self._table = table

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        """The cell that the keys act on has a plain frame, in place of the style's."""
        own = QStyleOptionViewItem(option)
        own.state &= ~QStyle.StateFlag.State_HasFocus
        super().paint(painter, own, index)
        if own.state != option.state and self._table.selectionModel().hasSelection():
            painter.setPen(QColor(theme.colours().accent))
            painter.drawRect(option.rect.adjusted(0, 0, -1, -1))

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        editor = QLineEdit(parent)
        editor.setAlignment(_alignment(Column(index.column())))
        return editor

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        assert isinstance(editor, QLineEdit)
        if not editor.isModified():
            editor.setText(index.data(Role.EditRole))

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        """Only what the user typed, or opening a cell would copy its value to every selected row."""
        assert isinstance(editor, QLineEdit)
        if editor.isModified():
            editor.setModified(False)
            self._table.set_cell(index.row(), Column(index.column()), " ".join(xml_safe(editor.text()).split()))


class PieceTable(QTableView):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._model, self._is_following = session, _Model(self), False
        self._pressed: QPersistentModelIndex | None = None
        self.setModel(self._model)
        self.setItemDelegate(_Editors(self))
        self.setAccessibleName(tr("Table of pieces"))
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        triggers = QTableView.EditTrigger
        self.setEditTriggers(triggers.DoubleClicked | triggers.EditKeyPressed | triggers.AnyKeyPressed)
        self.setTabKeyNavigation(False)
        self.setShowGrid(False)
        self.setAlternatingRowColors(True)
        self.setIconSize(QSize(_THUMBNAIL, _THUMBNAIL))
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(max(_THUMBNAIL + 4, 2 * self.fontMetrics().lineSpacing() + 4))
        header = self.horizontalHeader()
        header.setHighlightSections(False)
        header.setSectionsClickable(False)
        header.setResizeContentsPrecision(50)
        header.setSectionResizeMode(Column.NAME, QHeaderView.ResizeMode.Stretch)
        self.selectionModel().selectionChanged.connect(self._tell_selection)
        session.changed.connect(self._refresh)
        session.selected.connect(self._follow_selection)

    def _refresh(self) -> None:
        self._is_following = True
        self._model.show(self._session.reading, self._session.preferences.unit)
        self._is_following = False
        if not self.currentIndex().isValid():
            self.selectionModel().setCurrentIndex(self._model.index(0, 0), QItemSelectionModel.SelectionFlag.NoUpdate)
        letter = self.fontMetrics().horizontalAdvance("n")
        for column in list(Column)[1:]:
            wanted = max(self.sizeHintForColumn(column), self.horizontalHeader().sectionSizeHint(column)) + letter
            self.setColumnWidth(column, min(max(wanted, 8 * letter), 18 * letter))
        self.viewport().update()

    def _rows(self) -> set[int]:
        spans = self.selectionModel().selection()
        return {row for at in range(spans.count()) for row in range(spans.at(at).top(), spans.at(at).bottom() + 1)}

    def _tell_selection(self) -> None:
        if not self._is_following:
            self._session.select(self._rows())

    def _follow_selection(self) -> None:
        rows = self._session.selection
        if rows == self._rows():
            return
        selection, model, flags = QItemSelection(), self._model, QItemSelectionModel.SelectionFlag
        for number in rows:
            selection.select(model.index(number, 0), model.index(number, len(Column) - 1))
        self._is_following = True
        self.selectionModel().select(selection, flags.ClearAndSelect)
        if rows:
            self.selectionModel().setCurrentIndex(model.index(min(rows), Column.QUANTITY), flags.NoUpdate)
            self.scrollTo(model.index(min(rows), 0))
        self._is_following = False

    def _choices(self, number: int, column: Column) -> dict[str, str]:
        reading = self._model.reading
        if column is Column.MATERIAL:
            names = (*reading.materials, *self._session.preferences.materials)
            return {"": tr("main")} | {name: name for name in names if name}
        if column is Column.GRAIN:
            return {str(angle): grain_text(angle) for angle in _GRAINS} | {"": tr("as drawn")}
        drawn = reading.pieces[reading.rows[number].index]
        words = ("no", *named_sides(sides_of(drawn.piece)), *filter(None, [drawn.fold_side]))
        return {word: value_label(word) for word in words} | {"": tr("as drawn")}

    def set_cell(self, number: int, column: Column, value: str) -> None:
        reading, selection = self._model.reading, self._session.selection
        rows = selection if number in selection and column is not Column.NAME else {number}
        if column is Column.QUANTITY:
            self.set_rows(rows, lambda row: counted(reading, row, in_option(tr("Cut"), value, _count)))
        elif column is Column.PAIR:
            self.set_rows(rows, lambda row: paired(row.cut.quantity, not is_paired(reading.rows[number])))
        else:
            self.set_rows(rows, lambda _: {column.name.lower(): value})

    def set_rows(self, rows: Collection[int], settings: Callable[[Row], dict[str, str]]) -> None:
        reading = self._model.reading
        anchors = {reading.pieces[reading.rows[number].index].anchor for number in rows}
        is_done = self._session.edit(lambda setup: with_rows(setup, reading, rows, settings))
        count = sum(drawn.anchor in anchors for drawn in reading.pieces)
        if is_done and count > 1:
            self._session.remarked.emit(tr("Pieces changed: {count}.", count=count))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        """One click opens a cell, and keeps the rows that are selected."""
        index = self.indexAt(event.position().toPoint())
        is_plain = event.button() == Qt.MouseButton.LeftButton and not event.modifiers()
        if not (index.isValid() and is_plain and index.column() >= Column.QUANTITY):
            super().mousePressEvent(event)
            return
        flags = QItemSelectionModel.SelectionFlag
        keeps = index.row() in self._rows()
        self.selectionModel().setCurrentIndex(index, flags.NoUpdate if keeps else flags.ClearAndSelect | flags.Rows)
        self._pressed = QPersistentModelIndex(index)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        pressed, self._pressed = self._pressed, None
        if pressed is None:
            super().mouseReleaseEvent(event)
        elif (index := self.indexAt(event.position().toPoint())) == pressed:
            self._open(index)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._pressed is None:
            super().mouseMoveEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        index, opens = self.currentIndex(), event.key() in (Qt.Key.Key_Space, Qt.Key.Key_Return, Qt.Key.Key_Enter)
        if opens and index.isValid() and self.state() != QTableView.State.EditingState:
            self._open(index)
        elif event.key() in (Qt.Key.Key_Left, Qt.Key.Key_Right) and index.isValid():
            beside = index.siblingAtColumn(index.column() + (1 if event.key() == Qt.Key.Key_Right else -1))
            if beside.isValid():
                self.selectionModel().setCurrentIndex(beside, QItemSelectionModel.SelectionFlag.NoUpdate)
        else:
            super().keyPressEvent(event)

    def _open(self, index: QModelIndex) -> None:
        if index.column() == Column.PAIR:
            self.set_cell(index.row(), Column.PAIR, "")
        elif index.column() in (Column.NAME, Column.QUANTITY):
            self.edit(index)
        elif index.column() != Column.MEASURES:
            number, column = index.row(), Column(index.column())
            choices = self._choices(number, column).items()
            entries = [(text, partial(self.set_cell, number, column, value)) for value, text in choices]
            other = {Column.MATERIAL: tr("Another material…"), Column.GRAIN: tr("Another angle…")}.get(column)
            typed = [(other, partial(self.edit, index))] if other else []
            pop_up(self.viewport(), self.visualRect(index).bottomLeft(), "", [*entries, *typed])
