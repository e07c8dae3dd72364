import sys

import click

from nest_core.cli.front_ends import host_option, make_importable
from nest_core.i18n import tr


@click.command()
@host_option
def command(host: str | None) -> None:
    """Check the engine and both hosts, and say how to mend what is wrong."""
    make_importable()
    from installers.diagnosis import Verdict, examine
    from installers.system import System

    verdicts = []
    for finding in examine(System(), host):
        click.echo(f"{tr(finding.verdict):8} {finding.text}")
        verdicts.append(finding.verdict)
    sys.exit(1 if Verdict.PROBLEM in verdicts else 0)
