import click

from nest_core.cli.front_ends import host_option, make_importable


@click.command()
@host_option
def command(host: str | None) -> None:
    """Take Raskroy out of Inkscape and FreeCAD. Only files that `install` put there are removed."""
    make_importable()
    from installers.registration import uninstall
    from installers.system import System

    uninstall(System(), host, click.echo)
