"""Starting Qt, and running the window until it closes."""

import os
import signal
import sys
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QLibraryInfo, QLocale, QtMsgType, QTranslator, qInstallMessageHandler
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from nest_core.window import Request, display
from nest_core.window.engine import Engine
from nest_core.window.frame import Frame
from nest_core.window.session import Session
from nest_core.window.widgets import theme
from nest_core.window.work.preferences import Preferences, load_preferences
from nest_core.window.work.process import Launched, unexpected


def run(request: Request, clerk: Launched | None) -> None:
    preferences = load_preferences()
    _choose_language(preferences)
    application = _application(is_hosted=request.result is not None)
    theme.apply(preferences.theme)
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    session = Session(preferences, Engine(clerk), Engine())

    def show_fault(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        sys.__excepthook__(kind, error, trace)
        session.fail(unexpected(f"{kind.__name__}: {error}"))

    try:
        frame = Frame(session, request)
        sys.excepthook = show_fault
        frame.show()
        application.exec()
    finally:
        session.clerk.close()
        session.nester.close()
        session.close()


def _choose_language(preferences: Preferences) -> None:
    """The user's choice, else the host's, else the system's."""
    system = next(iter(QLocale.system().uiLanguages()), "en")
    os.environ["RASKROY_LANG"] = preferences.language or os.environ.get("RASKROY_LANG") or system


def _application(is_hosted: bool) -> QApplication:
    complaints: list[str] = []
    errors = os.dup(2) if sys.stderr else None

    def listen(kind: QtMsgType, _: object, text: str) -> None:
        complaints[:] = [*complaints[:20], text]
        if kind == QtMsgType.QtFatalMsg:  # Qt would abort on return.
            message = display.remedy("\n".join(complaints))
            display.show_without_console(message)
            if errors is not None:
                os.write(errors, f"{message}\n".encode())
            os._exit(display.NoWindowError.exit_status)

    qInstallMessageHandler(listen)
    if is_hosted and errors is not None:
        # A host shows as an error whatever reaches this stream, and the desktop's libraries chatter.
        os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
    application = display.new_application()
    application.setWindowIcon(QIcon(str(Path(__file__).with_name("raskroy.png"))))
    application.setDesktopFileName("org.raskroy.Raskroy")
    translator, folder = QTranslator(application), QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath)
    if os.environ["RASKROY_LANG"].lower().startswith("ru") and translator.load("qtbase_ru", folder):
        application.installTranslator(translator)
    return application
