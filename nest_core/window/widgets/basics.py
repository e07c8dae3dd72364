"""Small widgets. Qt reads markup in labels and tips, and & in buttons, so all text goes through these."""

import html
from collections.abc import Callable, Iterable

from PySide6.QtCore import QPoint, QRect, QSize, Qt, QTimer
from PySide6.QtGui import QColor, QKeySequence, QResizeEvent, QTextBlockFormat, QTextCharFormat, QWheelEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QComboBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QMenu,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QTextEdit,
    QVBoxLayout,
    QWidget,
)

Part = QWidget | QLayout | None
"""None is room that stretches."""
_LATER = Qt.ConnectionType.QueuedConnection


def label(text: str = "", look: str = "", wraps: bool = False) -> QLabel:
    widget = QLabel()
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setText(text)
    widget.setWordWrap(wraps)
    widget.setIndent(0)
    widget.setProperty("look", look)
    return widget


def literal(text: str) -> str:
    return text.replace("&", "&&")


def tip(text: str) -> str:
    return f"<p>{html.escape(text)}</p>" if text else ""


def button(text: str, action: Callable[[], object], keys: str = "", hint: str = "", main: bool = False) -> QPushButton:
    widget = QPushButton(literal(text))
    widget.clicked.connect(lambda: action())
    widget.setProperty("main", main)
    shown = QKeySequence(keys).toString(QKeySequence.SequenceFormat.NativeText)
    widget.setToolTip(tip(f"{hint or text} ({shown})" if keys else hint))
    return widget


def flat(widget: QPushButton) -> QPushButton:
    widget.setFlat(True)
    return widget


def restyle(widget: QWidget, name: str, value: bool) -> None:
    if widget.property(name) != value:
        widget.setProperty(name, value)
        widget.style().polish(widget)
        widget.update()


def row(*parts: Part, margin: int = 0) -> QBoxLayout:
    return _filled(QHBoxLayout(), parts, margin)


def column(*parts: Part, margin: int = 0, spacing: int = 6) -> QBoxLayout:
    return _filled(QVBoxLayout(), parts, margin, spacing)


def _filled(box: QBoxLayout, parts: Iterable[Part], margin: int, spacing: int = 6) -> QBoxLayout:
    box.setContentsMargins(margin, margin, margin, margin)
    box.setSpacing(spacing)
    for part in parts:
        if part is None:
            box.addStretch()
        elif isinstance(part, QWidget):
            box.addWidget(part)
        else:
            box.addLayout(part)
    return box


def holding(box: QBoxLayout, name: str = "") -> QFrame:
    widget = QFrame()
    widget.setObjectName(name)
    widget.setLayout(box)
    return widget


def scrolling(*parts: Part) -> QScrollArea:
    area = QScrollArea()
    area.setWidget(holding(column(*parts, margin=12)))
    area.setWidgetResizable(True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    return area


def side_panel(*parts: Part, letters: int = 48) -> QScrollArea:
    """So many letters wide, which follows the system's size of text."""
    area = scrolling(*parts)
    area.setFixedWidth(letters * area.fontMetrics().horizontalAdvance("n"))
    return area


def pop_up(parent: QWidget, at: QPoint, title: str, entries: Iterable[tuple[str, Callable[[], object]]]) -> None:
    menu = QMenu(parent)
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    if title:
        menu.addAction(literal(title)).setEnabled(False)
        menu.addSeparator()
    for text, action in entries:
        menu.addAction(literal(text)).triggered.connect(lambda _=False, action=action: action())
    menu.popup(parent.mapToGlobal(at))


class Choice(QComboBox):
    def __init__(self, chosen: Callable[[str], object] | None = None) -> None:
        super().__init__()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(8)
        if chosen:
            self.activated.connect(lambda: chosen(self.currentData()))

    def offer(self, labels: dict[str, str], current: str) -> None:
        """`labels` are by value."""
        if [(self.itemData(at), self.itemText(at)) for at in range(self.count())] != list(labels.items()):
            self.clear()
            for value, text in labels.items():
                self.addItem(text, value)
            self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + 24)
        self.setCurrentIndex(self.findData(current))

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # Scrolling past a field must not change it.


class Fold(QWidget):
    """A heading that opens and closes what is under it."""

    def __init__(self, title: str, content: QWidget) -> None:
        super().__init__()
        self._title, self._content = title, content
        self.heading = flat(button("", lambda: self.set_open(not self.is_open)))
        self.heading.setObjectName("fold")
        self.setLayout(column(self.heading, content, spacing=2))
        self.set_open(False)

    def set_open(self, is_open: bool) -> None:
        self.is_open = is_open
        self._content.setVisible(is_open)
        self.heading.setText(f"{'−' if is_open else '+'}  {literal(self._title)}")


class Lines(QTextEdit):
    """Paragraphs that can be copied. They take the height that they need, up to so many lines."""

    def __init__(self, most_lines: int = 0) -> None:
        super().__init__()
        self._most_lines = most_lines
        self._shown: list[tuple[str, str]] = []
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.viewport().setAutoFillBackground(False)
        if most_lines:
            self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
            self.document().documentLayout().documentSizeChanged.connect(self.updateGeometry, _LATER)
        self.setReadOnly(True)
        self.setTabChangesFocus(True)
        self.document().setDocumentMargin(0)

    def show_lines(self, lines: Iterable[tuple[str, str]]) -> None:
        """Each with its colour."""
        if (lines := list(lines)) == self._shown:
            return
        self._shown = lines
        self.clear()
        cursor, spacing, ink = self.textCursor(), QTextBlockFormat(), QTextCharFormat()
        spacing.setTopMargin(5)
        for number, (text, colour) in enumerate(lines):
            if number:
                cursor.insertBlock(spacing)
            ink.setForeground(QColor(colour))
            cursor.insertText(text, ink)
        self.moveCursor(cursor.MoveOperation.Start)

    def sizeHint(self) -> QSize:
        most = (self._most_lines or 4) * (self.fontMetrics().lineSpacing() + 3)
        return QSize(200, min(round(self.document().size().height()), most) + 2)

    def minimumSizeHint(self) -> QSize:
        return QSize(50, self.sizeHint().height())


class Flow(QWidget):
    """Widgets side by side, in as many rows as they need."""

    _SPACE = 6

    def __init__(self, margin: int = 0) -> None:
        super().__init__()
        self._margin, self._height = margin, 0
        self.widgets: list[QWidget] = []
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)

    def fill(self, widgets: Iterable[QWidget]) -> None:
        for old in self.widgets:
            old.hide()
            old.deleteLater()
        self.widgets = list(widgets)
        for widget in self.widgets:
            widget.setParent(self)
            widget.show()
        self._arrange()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def _arrange(self) -> None:
        x = y = bottom = self._margin
        for widget in self.widgets:
            size = widget.sizeHint().boundedTo(QSize(self.width(), 10_000))
            if x > self._margin and x + size.width() > self.width():
                x, y = self._margin, bottom + self._SPACE
            widget.setGeometry(QRect(QPoint(x, y), size))
            x, bottom = x + size.width() + self._SPACE, max(bottom, y + size.height())
        self._height = bottom + self._margin
        QTimer.singleShot(0, self, self.updateGeometry)  # A layout does not listen while it is resizing this.

    def sizeHint(self) -> QSize:
        return QSize(200, self._height)
