"""python -m nest_core.window.notice

A message for a host that has no box of its own to show it in. A line of JSON on stdin describes it, and "shown" on
stdout says that it is on the screen.
"""

import json
import sys
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QTextOption
from PySide6.QtWidgets import QDialog, QFrame, QPushButton, QTextEdit, QVBoxLayout

from nest_core.window.display import new_application

_MOST_LETTERS, _MOST_LINES = 90, 24
_CHECK_MILLISECONDS = 300


class Notice(QDialog):
    def __init__(self, title: str, text: str, close: str) -> None:
        super().__init__()
        self.setWindowTitle(title)
        self.setWindowFlag(Qt.WindowType.WindowStaysOnTopHint)
        view, button = QTextEdit(), QPushButton(close)
        view.setReadOnly(True)
        view.setFrameShape(QFrame.Shape.NoFrame)
        view.viewport().setAutoFillBackground(False)
        view.setWordWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
        view.setPlainText(text)
        font, page = view.fontMetrics(), view.document().clone()
        page.setTextWidth(_MOST_LETTERS * font.averageCharWidth())
        width, height = page.idealWidth() + font.maxWidth(), min(page.size().height(), _MOST_LINES * font.lineSpacing())
        view.setFixedSize(round(width), round(height) + font.lineSpacing())
        column = QVBoxLayout(self)
        column.addWidget(view)
        column.addWidget(button, alignment=Qt.AlignmentFlag.AlignRight)
        button.clicked.connect(self.accept)
        button.setFocus()


def _changed_at(path: Path) -> int | None:
    with suppress(OSError):
        return path.stat().st_mtime_ns
    return None


def main() -> None:
    asked = json.loads(sys.stdin.readline())
    application = new_application()
    notice = Notice(asked["title"], asked["text"], asked["close"])
    # The host touches this file for each notice, so that they do not pile up.
    timer = QTimer(notice, interval=_CHECK_MILLISECONDS)
    timer.timeout.connect(lambda: _changed_at(Path(asked["stamp"])) == asked["stamped"] or notice.close())
    timer.start()
    if asked["seconds"]:
        notice.setAttribute(Qt.WidgetAttribute.WA_ShowWithoutActivating)
        QTimer.singleShot(round(1000 * asked["seconds"]), notice.close)
    notice.show()
    with suppress(OSError):  # The host need not wait for it.
        print("shown", flush=True)
    application.exec()


if __name__ == "__main__":
    main()
