"""Finding Inkscape and FreeCAD, and the folder where each looks for a user's add-ons."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from installers.system import System

INKSCAPE_FLATPAK = "org.inkscape.Inkscape"
FREECAD_FLATPAKS = ("org.freecad.FreeCAD", "org.freecadweb.FreeCAD")
INKSCAPE_IN_STORE = "25415Inkscape*"
# As JSON, which is ASCII, since FreeCAD prints in whatever code page it has.
ASK_FREECAD = "import FreeCAD, json; print(json.dumps(FreeCAD.getUserAppDataDir()))"


@dataclass(frozen=True)
class Host:
    name: str
    """Inkscape or FreeCAD."""
    profile: Path
    """The host's own folder for this user. It may not exist yet."""
    program: Path | None = None
    flatpak: str | None = None
    snap: bool = False

    @property
    def add_on(self) -> Path:
        return self.profile / ("extensions/raskroy" if self.name == "Inkscape" else "Mod/Raskroy")

    @property
    def title(self) -> str:
        return self.name + (" (Flatpak)" if self.flatpak else " (Snap)" if self.snap else "")


def find_hosts(system: System, only: str | None = None) -> list[Host]:
    """Every copy of both hosts, or of the one that `only` names in lower case."""
    found: dict[Path, Host] = {}
    for name, find in (("inkscape", _inkscapes), ("freecad", _freecads)):
        if only in (None, name):
            for host in find(system):
                found.setdefault(host.add_on.resolve(), host)
    return list(found.values())


def _inkscapes(system: System) -> Iterator[Host]:
    if system.platform == "win32":
        programs = system.installed("Inkscape/bin/inkscape.com")
        usual = system.data_folder / "inkscape"
    elif system.platform == "darwin":
        programs = system.installed("Inkscape*.app/Contents/MacOS/inkscape")
        usual = system.data_folder / "org.inkscape.Inkscape/config/inkscape"
    else:
        programs = []
        usual = system.folder("XDG_CONFIG_HOME", system.home / ".config") / "inkscape"
    program = next(iter(programs + _outside_snaps(system.on_path("inkscape"))), None)

    if chosen := system.variables.get("INKSCAPE_PROFILE_DIR"):
        yield Host("Inkscape", Path(chosen).absolute(), program)
        return
    # An AppImage or a portable copy can be anywhere, and is known only by the profile that it has made.
    if program or usual.is_dir():
        yield Host("Inkscape", usual, program)
    for app in system.store_apps(INKSCAPE_IN_STORE):
        yield Host("Inkscape", app / "LocalCache/Roaming/inkscape")
    if system.has_flatpak(INKSCAPE_FLATPAK):
        profile = system.home / ".var/app" / INKSCAPE_FLATPAK / "config/inkscape"
        yield Host("Inkscape", profile, flatpak=INKSCAPE_FLATPAK)
    if system.has_snap("inkscape"):
        # Asking also makes snapd create `current`, which must be its link and never a folder of ours.
        told = _told_folder(system, "snap", "run", "inkscape", "--user-data-directory")
        current = system.home / "snap/inkscape/current"
        if current.is_dir():
            yield Host("Inkscape", told or current / ".config/inkscape", snap=True)


def _freecads(system: System) -> Iterator[Host]:
    if system.platform == "win32":
        programs = system.installed("FreeCAD*/bin/[Ff]ree[Cc][Aa][Dd][Cc]md.exe")
    elif system.platform == "darwin":
        programs = system.installed("FreeCAD*.app/Contents/Resources/bin/[Ff]ree[Cc][Aa][Dd][Cc]md")
    else:
        programs = _outside_snaps(system.on_path("freecadcmd", "FreeCADCmd"))[:1]
    program = next(iter(programs), None)

    if chosen := system.variables.get("FREECAD_USER_DATA") or system.variables.get("FREECAD_USER_HOME"):
        yield from (Host("FreeCAD", folder, program) for folder in _with_versions(Path(chosen).absolute()))
        return
    for one in programs:
        if told := _told_folder(system, one, "-c", ASK_FREECAD):
            yield Host("FreeCAD", told, one)
    usual = system.data_folder / "FreeCAD"
    if program or usual.is_dir():
        yield from (Host("FreeCAD", folder, program) for folder in _with_versions(usual))
    for app in filter(system.has_flatpak, FREECAD_FLATPAKS):
        base = system.home / ".var/app" / app / "data/FreeCAD"
        told = _told_folder(system, "flatpak", "run", "--command=FreeCADCmd", app, "-c", ASK_FREECAD)
        yield from (Host("FreeCAD", folder, flatpak=app) for folder in [told or base, *_with_versions(base)])
    if system.has_snap("freecad"):
        yield from (
            Host("FreeCAD", folder, snap=True) for folder in _with_versions(system.home / "snap/freecad/common")
        )


def _with_versions(base: Path) -> list[Path]:
    """FreeCAD 1.1 and later keep a folder such as v1-1 inside the one that earlier versions use."""
    return [base, *sorted(folder for folder in base.glob("v*-*") if re.fullmatch(r"v\d+-\d+", folder.name))]


def _told_folder(system: System, *command: str | Path) -> Path | None:
    """The folder that a host names on the last line that it prints."""
    told = (system.ask(command) or "").strip().rpartition("\n")[2]
    with suppress(ValueError):
        told = str(json.loads(told))
    return Path(told) if Path(told).is_absolute() else None


def _outside_snaps(programs: list[Path]) -> list[Path]:
    return [program for program in programs if program.parent.parts[-2:] != ("snap", "bin")]
