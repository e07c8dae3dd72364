"""`raskroy install`, `uninstall` and `doctor`."""

import sys

import click

from installers import registration
from installers.diagnosis import Verdict, examine
from installers.system import System
from nest_core.i18n import tr
from nest_core.nesting import warm_up

_host_option = click.option(
    "--host", type=click.Choice(["inkscape", "freecad"], case_sensitive=False), help=tr("Only this program.")
)


@click.command()
@_host_option
@click.option("--no-compile", is_flag=True, help=tr("Leave compiling the search to the first marker."))
def install(host: str | None, no_compile: bool) -> None:
    """Add Raskroy to Inkscape, FreeCAD and your applications, or upgrade it there, and compile the search."""
    if not no_compile:
        click.echo(tr("Compiling the search. The first time, this takes a minute or two."))
        warm_up()
    registration.install(System(), host, click.echo)


@click.command()
@_host_option
def uninstall(host: str | None) -> None:
    """Take Raskroy out of Inkscape, FreeCAD and your applications. Only files that `install` put there are removed."""
    registration.uninstall(System(), host, click.echo)


@click.command()
@_host_option
def doctor(host: str | None) -> None:
    """Check the engine, its window and both hosts, and say how to mend what is wrong."""
    verdicts = []
    for finding in examine(System(), host):
        click.echo(f"{tr(finding.verdict):8} {finding.text}")
        verdicts.append(finding.verdict)
    sys.exit(1 if Verdict.PROBLEM in verdicts else 0)
