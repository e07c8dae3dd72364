"""Why a window cannot open on this computer, and the remedy."""

import ctypes
import os
import subprocess
import sys
from importlib import import_module
from typing import TYPE_CHECKING

from nest_core.errors import RaskroyError
from nest_core.i18n import tr

if TYPE_CHECKING:
    from PySide6.QtWidgets import QApplication

LINUX_PACKAGES = (
    "libegl1 libgl1 libfontconfig1 libdbus-1-3 libxkbcommon-x11-0 libxcb-cursor0 libxcb-icccm4 libxcb-keysyms1 "
    "libxcb-shape0 libxcb-xkb1"
)
_TRIAL = "from nest_core.window.display import new_application; new_application()"
_TRIAL_SECONDS = 60


class NoWindowError(RaskroyError):
    exit_status = 4


def obstacle() -> str:
    """Empty if a window can open. Qt is tried in another process, since it ends the one in which it fails."""
    if lacks_display():
        return _no_display()
    try:
        trial = subprocess.run([sys.executable, "-I", "-c", _TRIAL], capture_output=True, timeout=_TRIAL_SECONDS)
    except (OSError, subprocess.TimeoutExpired) as error:
        return remedy(str(error))
    return remedy(trial.stderr.decode(errors="replace")) if trial.returncode else ""


def load_qt() -> None:
    if lacks_display():
        raise NoWindowError(_no_display())
    try:
        import_module("PySide6.QtWidgets")
    except ImportError as error:
        message = remedy(f"{type(error).__name__}: {error}")
        show_without_console(message)
        raise NoWindowError(message) from None


def new_application() -> "QApplication":
    from PySide6.QtWidgets import QApplication

    if sys.platform == "win32" and hasattr(ctypes.windll.ntdll, "wine_get_version"):
        QApplication.setDesktopSettingsAware(False)  # Wine lacks the colour settings that Qt asks for, and Qt aborts.
    return QApplication(["raskroy"])


def lacks_display() -> bool:
    has_own = sys.platform in ("win32", "darwin")
    return not (has_own or any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))))


def remedy(complaints: str) -> str:
    """From what Python or Qt said on failing."""
    if "could not connect to display" in complaints:
        return _no_display()
    lines = complaints.strip().splitlines() or [""]
    cause = (lines[-1] if "Error" in lines[-1] else lines[0])[:200]
    if sys.platform != "linux" or "ModuleNotFoundError" in cause:
        return tr("The window cannot open, as Qt is missing or damaged ({cause}). Install Raskroy again.", cause=cause)
    return tr(
        "The window cannot open, as this system lacks libraries that Qt needs ({cause}). "
        "On Debian or Ubuntu, install these packages: {packages}",
        cause=cause,
        packages=LINUX_PACKAGES,
    )


def show_without_console(message: str) -> None:
    """Started from the Start menu, the program has nowhere to print."""
    if sys.platform == "win32" and sys.stderr is None:
        ctypes.windll.user32.MessageBoxW(None, message, "Raskroy", 0x10)


def _no_display() -> str:
    return tr("The window cannot open, as there is no display. Start Raskroy on a desktop, or forward your display.")
