import click

from nest_core.cli.front_ends import host_option, make_importable
from nest_core.i18n import tr


@click.command()
@host_option
@click.option("--no-compile", is_flag=True, help=tr("Leave compiling the search to the first marker."))
def command(host: str | None, no_compile: bool) -> None:
    """Add Raskroy to Inkscape and FreeCAD, or upgrade it there, and compile the search."""
    make_importable()
    from installers.registration import install
    from installers.system import System

    if not no_compile:
        from nest_core.nesting import warm_up

        click.echo(tr("Compiling the search. The first time, this takes a minute or two."))
        warm_up()
    install(System(), host, click.echo)
