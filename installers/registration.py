"""`raskroy install` and `raskroy uninstall`."""

from collections.abc import Callable

from installers import add_on, launcher
from installers.contents import add_on_files
from installers.diagnosis import Verdict, sandbox_findings, window_finding
from installers.hosts import Host, find_hosts
from installers.system import System
from nest_core.errors import InputError
from nest_core.i18n import tr

Say = Callable[[str], None]


def install(system: System, only: str | None, say: Say) -> None:
    def register(host: Host) -> None:
        add_on.put(host.add_on, add_on_files(host.name))
        say(tr("{host}: installed in {folder}", host=host.title, folder=host.add_on))
        for finding in sandbox_findings(system, host):
            say(finding.text)

    if system.has_store_python:
        raise InputError(
            tr(
                "Inkscape and FreeCAD cannot see what the Microsoft Store's Python installs. "
                "Use Raskroy's set-up program, or a Python from python.org."
            )
        )
    hosts = find_hosts(system, only)
    _for_each(hosts, register)
    if only is None:
        launcher.add(system, say)
    if (window := window_finding()).verdict is Verdict.PROBLEM:
        say(window.text)
    for name, next_step in (
        ("Inkscape", tr("Restart Inkscape, select your pieces and choose Extensions > Raskroy > Nest.")),
        ("FreeCAD", tr("Restart FreeCAD and choose the Raskroy workbench.")),
    ):
        if any(host.name == name for host in hosts):
            say(next_step)
        elif only in (None, name.lower()):
            say(tr('{host} was not found. To use it, install it, start it once and run "raskroy install".', host=name))


def uninstall(system: System, only: str | None, say: Say) -> None:
    def unregister(host: Host) -> None:
        if not add_on.remove(host.add_on):
            say(tr("{host}: nothing to remove in {folder}", host=host.title, folder=host.add_on))
        elif host.add_on.exists():
            say(tr("{host}: removed. Your own files remain in {folder}", host=host.title, folder=host.add_on))
        else:
            say(tr("{host}: removed from {folder}", host=host.title, folder=host.add_on))

    if only is None:
        launcher.remove(system)
    hosts = find_hosts(system, only)
    _for_each(hosts, unregister)
    if not hosts:
        say(tr("No Inkscape or FreeCAD was found."))


def _for_each(hosts: list[Host], act: Callable[[Host], None]) -> None:
    """One host's refusal does not keep the others waiting."""
    refusals = []
    for host in hosts:
        try:
            act(host)
        except InputError as error:
            refusals.append(f"{host.title}: {error}")
    if refusals:
        raise InputError("\n".join(refusals))
