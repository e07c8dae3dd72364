"""`raskroy doctor`: each check gives a finding, and each bad finding its remedy."""

import json
import platform
import re
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum
from importlib import import_module
from importlib.metadata import version
from pathlib import Path

import nest_core
from installers import add_on
from installers.contents import RECORD_NAME, add_on_files
from installers.hosts import Host, find_hosts
from installers.system import System
from nest_core.errors import InputError
from nest_core.i18n import tr, translatable

# The libraries with compiled parts, which a system upgrade or a virus scanner can break.
COMPILED_LIBRARIES = (
    "numpy",
    "shapely",
    "lxml.etree",
    "numba",
    "cv2",
    "scipy.optimize",
    "sklearn",
    "PIL.Image",
    "ezdxf",
    "pikepdf",
    "pypdfium2",
)
OLDEST_HOSTS = {"Inkscape": (1, 2), "FreeCAD": (0, 20)}
ASK_VERSION = {
    "Inkscape": ["--version"],
    # Debian's freecadcmd crashes on --version.
    "FreeCAD": ["-c", "import FreeCAD; print('.'.join(FreeCAD.Version()[:2]))"],
}
TRIAL_PATTERN = (
    '<svg xmlns="http://www.w3.org/2000/svg" width="100mm" height="100mm" viewBox="0 0 100 100">'
    '<path d="M10 10H80V30H30V70H10Z"/></svg>'
)


class Verdict(StrEnum):
    GOOD = translatable("ok")
    NOTE = translatable("note")
    PROBLEM = translatable("PROBLEM")


@dataclass(frozen=True)
class Finding:
    verdict: Verdict
    text: str


def examine(system: System, only: str | None) -> Iterator[Finding]:
    yield Finding(Verdict.GOOD, f"Raskroy {version('raskroy')}, Python {platform.python_version()}, {sys.executable}")
    broken = list(_broken_libraries())
    yield from broken or [_trial_marker()]
    hosts = find_hosts(system, only)
    for name in OLDEST_HOSTS:
        if only in (None, name.lower()) and not any(host.name == name for host in hosts):
            text = tr(
                '{host} was not found. To use it, install it, start it once and run "raskroy install".', host=name
            )
            yield Finding(Verdict.NOTE, text)
    for host in hosts:
        yield from host_findings(system, host)


def host_findings(system: System, host: Host) -> Iterator[Finding]:
    yield _registration(system, host)
    yield from _host_version(system, host)
    yield from sandbox_findings(system, host)
    if host.name == "Inkscape" and host.program and system.platform == "linux":
        yield from _progress_window(system)


def sandbox_findings(system: System, host: Host) -> Iterator[Finding]:
    if host.flatpak:
        permissions = system.ask(["flatpak", "info", "--show-permissions", host.flatpak]) or ""
        if not re.search(r"^org\.freedesktop\.Flatpak=(talk|own)", permissions, re.MULTILINE):
            text = tr(
                "{host} may not start Raskroy's engine, which is outside its sandbox. To allow it: {command}",
                host=host.title,
                command=f"flatpak override --user --talk-name=org.freedesktop.Flatpak {host.flatpak}",
            )
            yield Finding(Verdict.PROBLEM, text)
    hidden_from_snaps = not all(
        path.is_relative_to(system.home) and not path.relative_to(system.home).parts[0].startswith(".")
        for path in (Path(sys.prefix), Path(sys.base_prefix))
    )
    if host.snap and hidden_from_snaps:
        text = tr(
            "{host} can start only programs in your home folder, outside its hidden folders. Install Raskroy with a "
            "Python that is there and with --environment ~/raskroy, or use a package of {name} that is not a Snap.",
            host=host.title,
            name=host.name,
        )
        yield Finding(Verdict.PROBLEM, text)


def _broken_libraries() -> Iterator[Finding]:
    for library in COMPILED_LIBRARIES:
        try:
            import_module(library)
        except Exception as error:  # A damaged library can raise anything.
            text = tr(
                "The library {name} does not load ({cause}). Uninstall Raskroy, then run its installer again.",
                name=library,
                cause=error,
            )
            yield Finding(Verdict.PROBLEM, text)


def _trial_marker() -> Finding:
    try:
        with tempfile.TemporaryDirectory() as folder:
            pattern = Path(folder) / "trial.svg"
            pattern.write_text(TRIAL_PATTERN, encoding="utf-8")
            layout = nest_core.nest(nest_core.read(pattern, copies=3, width=150, work=0.1, threads=1))
            nest_core.write(layout, [pattern.with_name("marker.svg"), pattern.with_name("marker.plt")])
    except Exception as error:  # Whatever it is, it is the diagnosis.
        text = tr("A trial marker failed ({cause}). Uninstall Raskroy, then run its installer again.", cause=error)
        return Finding(Verdict.PROBLEM, text)
    return Finding(Verdict.GOOD, tr("A trial marker was nested, checked and written."))


def _registration(system: System, host: Host) -> Finding:
    where = {"host": host.title, "folder": host.add_on}
    try:
        installed = add_on.listed(host.add_on) is not None
    except InputError as error:
        return Finding(Verdict.PROBLEM, f"{host.title}: {error}")
    if not installed:
        return Finding(Verdict.PROBLEM, tr('{host}: Raskroy is not in {folder}. Run "raskroy install".', **where))
    python = _recorded_python(host)
    if python and system.ask([python, "-I", "-m", "nest_core", "--version"]) is None:
        text = tr('{host}: the engine at {path} is gone or broken. Run "raskroy install".', path=python, **where)
        return Finding(Verdict.PROBLEM, text)
    if python and Path(python).parent != Path(sys.executable).parent:
        text = tr('{host} uses another engine, {path}. To use this one, run "raskroy install".', path=python, **where)
        return Finding(Verdict.NOTE, text)
    if add_on.differing(host.add_on, add_on_files(host.name, python or sys.executable)):
        text = tr('{host}: the files in {folder} are out of date or damaged. Run "raskroy install".', **where)
        return Finding(Verdict.PROBLEM, text)
    return Finding(Verdict.GOOD, tr("{host}: installed in {folder}", **where))


def _recorded_python(host: Host) -> str | None:
    try:
        return str(json.loads((host.add_on / RECORD_NAME).read_bytes())["python"])
    except (OSError, ValueError, KeyError, TypeError):
        return None


def _host_version(system: System, host: Host) -> Iterator[Finding]:
    told = (
        re.search(r"(\d+)\.(\d+)", system.ask([host.program, *ASK_VERSION[host.name]]) or "") if host.program else None
    )
    oldest = OLDEST_HOSTS[host.name]
    if told and (int(told[1]), int(told[2])) < oldest:
        text = tr(
            "{host} {found} is too old. Install {oldest} or later.",
            host=host.title,
            found=told[0],
            oldest=".".join(map(str, oldest)),
        )
        yield Finding(Verdict.PROBLEM, text)


def _progress_window(system: System) -> Iterator[Finding]:
    pythons = [*system.on_path("python3"), system.root / "usr/bin/python3"]
    if all(system.ask([python, "-c", "import gi; gi.require_version('Gtk', '3.0')"]) is None for python in pythons):
        text = tr(
            "Inkscape will nest without a progress window, because its Python has no GTK 3. "
            "On Debian or Ubuntu: sudo apt install python3-gi gir1.2-gtk-3.0"
        )
        yield Finding(Verdict.NOTE, text)
