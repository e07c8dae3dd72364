"""The window's colours, light and dark."""

from dataclasses import asdict, dataclass

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QGuiApplication, QPalette
from PySide6.QtWidgets import QApplication


@dataclass(frozen=True)
class Colours:
    window: str
    base: str
    desk: str
    """Behind the pattern and the marker."""
    text: str
    faint: str
    line: str
    accent: str
    on_accent: str
    selection: str
    question: str
    failure: str
    alarm: str


LIGHT = Colours(
    *("#f6f7f9", "#ffffff", "#e7eaee", "#1d2733", "#5c6875", "#cfd5dc"),
    *("#1f66c9", "#ffffff", "#d8e7fb", "#fff3cd", "#fde2e2", "#b91c1c"),
)
DARK = Colours(
    *("#25292f", "#1b1e23", "#15171b", "#e6e9ed", "#9ba6b2", "#444b55"),
    *("#5ea2ff", "#0c1624", "#27415f", "#4a3e17", "#552327", "#ff8d8d"),
)
QUESTION_MARK = "#f5a800"

_SHEET = """
QTabBar#pages::tab {{ padding: 9px 14px; border: none; border-bottom: 3px solid transparent; color: {faint}; }}
QTabBar#pages::tab:selected {{ border-bottom-color: {accent}; color: {text}; }}
QTabBar#pages::tab:hover {{ color: {text}; }}
QTabBar#pages::tab:disabled {{ color: {line}; }}
QFrame#top {{ border-bottom: 1px solid {line}; }}
QFrame#bottom {{ border-top: 1px solid {line}; }}
QFrame#question {{ background: {question}; border-bottom: 1px solid {line}; }}
QFrame#notice {{ background: {selection}; }}
QFrame#notice[failure="true"] {{ background: {failure}; }}
QPushButton {{ padding: 5px 12px; border: 1px solid {line}; border-radius: 5px; background: {base}; }}
QPushButton:hover, QPushButton:focus {{ border-color: {accent}; }}
QPushButton:pressed, QPushButton:checked {{ background: {selection}; border-color: {accent}; }}
QPushButton:disabled {{ background: {window}; }}
QPushButton[main="true"]:enabled {{ background: {accent}; border-color: {accent}; color: {on_accent}; }}
QPushButton[main="true"]:enabled:focus, QPushButton[main="true"]:enabled:hover {{ border-color: {text}; }}
QPushButton:flat {{ border-color: transparent; background: transparent; padding: 5px 8px; }}
QPushButton:flat:hover, QPushButton:flat:focus {{ border-color: {accent}; }}
QPushButton#fold {{ text-align: left; padding-left: 0; font-weight: 600; }}
QPushButton::menu-indicator {{ width: 0; }}
QLineEdit {{ padding: 3px 4px; border: 1px solid {line}; border-radius: 4px; background: {base}; }}
QLineEdit:focus {{ border-color: {accent}; }}
QCheckBox::indicator:unchecked, QTableView::indicator:unchecked {{
    width: 12px; height: 12px; border: 1px solid {faint}; border-radius: 2px; background: {base};
}}
QLabel[look="faint"] {{ color: {faint}; }}
QLabel[look="alarm"] {{ color: {alarm}; }}
QLabel[look="heading"] {{ font-weight: 600; padding-top: 6px; }}
QLabel[look="figure"] {{ font-size: 17pt; font-weight: 600; }}
QTableView {{ border: 1px solid {line}; selection-background-color: {selection}; selection-color: {text}; }}
QHeaderView::section {{
    background: {window}; color: {faint}; border: none; border-bottom: 1px solid {line}; padding: 4px;
}}
QProgressBar {{ border: none; border-radius: 3px; background: {line}; max-height: 6px; }}
QProgressBar::chunk {{ border-radius: 3px; background: {accent}; }}
QScrollBar {{ background: transparent; }}
QScrollBar:vertical {{ width: 12px; }}
QScrollBar:horizontal {{ height: 12px; }}
QScrollBar::handle {{ background: {line}; border-radius: 4px; margin: 2px; min-height: 24px; min-width: 8px; }}
QScrollBar::handle:hover {{ background: {faint}; }}
QScrollBar::add-line, QScrollBar::sub-line {{ width: 0; height: 0; }}
QScrollBar::add-page, QScrollBar::sub-page {{ background: none; }}
"""


def colours() -> Colours:
    return DARK if QGuiApplication.palette().window().color().lightness() < 128 else LIGHT


def apply(theme: str) -> None:
    """system, light or dark."""
    is_system_dark = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
    own = DARK if theme == "dark" or (theme == "system" and is_system_dark) else LIGHT
    palette, role = QPalette(QColor(own.window), QColor(own.window)), QPalette.ColorRole
    for colour, roles in (
        (own.base, (role.Base, role.ToolTipBase)),
        (own.window, (role.AlternateBase,)),
        (own.text, (role.Text, role.WindowText, role.ButtonText, role.ToolTipText)),
        (own.faint, (role.PlaceholderText,)),
        (own.accent, (role.Highlight, role.Accent, role.Link)),
        (own.on_accent, (role.HighlightedText,)),
    ):
        for one in roles:
            palette.setColor(one, QColor(colour))
    dimmed = QColor(own.faint)
    dimmed.setAlphaF(0.55)
    for one in (role.Text, role.WindowText, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, one, dimmed)
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    application.setStyle("Fusion")
    application.setPalette(palette)
    application.setStyleSheet(_SHEET.format(**asdict(own)))
