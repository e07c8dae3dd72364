"""The entry that opens Raskroy's window with no host: in the Start menu, the list of applications, or Applications."""

import plistlib
import shlex
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from installers import add_on
from installers.system import System
from nest_core import i18n
from nest_core.errors import InputError
from nest_core.files import write_whole
from nest_core.i18n import tr, translatable

if sys.platform == "win32":
    from installers.windows import shell

APP_ID = "org.raskroy.Raskroy"
ARGUMENTS = "-I -X utf8 -m nest_core window"
ICONS = Path(__file__).resolve().parent / "icons"
PURPOSE = translatable("Lay out pattern pieces on cloth or leather, and write the cutter's file")
MIME_TYPES = ("image/svg+xml", "image/vnd.dxf", "application/pdf", "application/vnd.hp-hpgl")

Say = Callable[[str], None]


def add(system: System, say: Say, python: Path = Path(sys.executable)) -> None:
    try:
        if system.platform == "darwin":
            add_on.put(_bundle(system), _bundle_files(python))
            (_bundle(system) / "Contents/MacOS/Raskroy").chmod(0o755)
        else:
            for path in _entries(system):
                if not path.exists() or _is_ours(path):
                    path.parent.mkdir(parents=True, exist_ok=True)
                    _write_entry(path, python)
    except OSError as error:
        raise InputError(tr("Cannot write {path}: {cause}.", path=error.filename, cause=error.strerror)) from error
    say(tr("Raskroy is now among your applications. It opens a pattern without Inkscape or FreeCAD."))


def remove(system: System) -> None:
    if system.platform == "darwin":
        add_on.remove(_bundle(system))
        return
    for path in filter(_is_ours, _entries(system)):
        path.unlink()
        if path.parent.name == "Raskroy":
            with suppress(OSError):
                path.parent.rmdir()


def _entries(system: System) -> list[Path]:
    if sys.platform == "win32":
        # Windows lets a file be dropped on the desktop's entry, but not on the Start menu's.
        return [shell.folder(shell.START_MENU) / "Raskroy/Raskroy.lnk", shell.folder(shell.DESKTOP) / "Raskroy.lnk"]
    return [system.data_folder / "applications" / f"{APP_ID}.desktop"]


def _is_ours(path: Path) -> bool:
    """The user may have a shortcut of the same name, to a folder of patterns for instance."""
    return path.is_file() and ARGUMENTS.encode("utf-16-le" if path.suffix == ".lnk" else "ascii") in path.read_bytes()


def _write_entry(path: Path, python: Path) -> None:
    if sys.platform == "win32":
        shell.write_shortcut(path, python.with_name("pythonw.exe"), ARGUMENTS, tr(PURPOSE), ICONS / "raskroy.ico")
    else:
        write_whole({path: _desktop_entry(python).encode()})


def _desktop_entry(python: Path) -> str:
    # Once for the quotes, and once more as any value of such a file.
    program = "".join("\\" + sign if sign in '"`$\\' else sign for sign in str(python)).replace("%", "%%")
    values = {
        "Type": "Application",
        "Name": "Raskroy",
        "Comment": PURPOSE,
        "Comment[ru]": i18n.catalogue("ru")[PURPOSE],
        "Exec": f'"{program}" {ARGUMENTS} %F',
        "TryExec": str(python),
        "Icon": str(ICONS / "raskroy.png"),
        "Terminal": "false",
        "Categories": "Graphics;",
        "MimeType": ";".join([*MIME_TYPES, ""]),
    }
    escaped = {key: value.replace("\\", "\\\\") for key, value in values.items()}
    return "\n".join(["[Desktop Entry]", *(f"{key}={value}" for key, value in escaped.items()), ""])


def _bundle(system: System) -> Path:
    return system.home / "Applications/Raskroy.app"


def _bundle_files(python: Path) -> dict[str, bytes]:
    about = {
        "CFBundleName": "Raskroy",
        "CFBundleIdentifier": APP_ID,
        "CFBundleExecutable": "Raskroy",
        "CFBundleIconFile": "raskroy.png",
        "CFBundlePackageType": "APPL",
        "NSHighResolutionCapable": True,
    }
    return {
        "Contents/Info.plist": plistlib.dumps(about),
        "Contents/MacOS/Raskroy": f'#!/bin/sh\nexec {shlex.quote(str(python))} {ARGUMENTS} "$@"\n'.encode(),
        "Contents/Resources/raskroy.png": (ICONS / "raskroy.png").read_bytes(),
    }
