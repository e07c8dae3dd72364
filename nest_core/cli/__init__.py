"""The `raskroy` command. Each subcommand is the `command` of its module in `commands`."""

import gc
import sys
from importlib import import_module
from pathlib import Path
from types import ModuleType

import click

from nest_core.cli.flags import repeat_warnings
from nest_core.errors import RaskroyError
from nest_core.i18n import prepare_output, tr
from nest_core.options.wording import worded

_ALLOCATIONS_BETWEEN_COLLECTIONS = 200_000
COMMANDS = ("window", "pieces", "nest", "export", "check", "plan", "quote", "trace", "scale-sheet", "machine")
INSTALLERS_COMMANDS = ("install", "uninstall", "doctor")


class _LazyGroup(click.Group):
    """Imports only the subcommand that is run, to keep start-up short."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return [*COMMANDS, *INSTALLERS_COMMANDS]

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name in COMMANDS:
            return import_module(f"{__name__}.commands.{cmd_name.replace('-', '_')}").command
        return getattr(_installer(), cmd_name) if cmd_name in INSTALLERS_COMMANDS else None

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        name, command, rest = super().resolve_command(ctx, args)
        own = command.get_command(ctx, rest[0]) if isinstance(command, click.Group) and rest else command
        for text in repeat_warnings(own, rest) if own and not ctx.resilient_parsing else ():
            click.echo(worded(tr("Warning: {text}", text=text)), err=True)
        return name, command, rest


def _installer() -> ModuleType:
    """It is no part of the engine. It lies beside nest_core in a checkout, and inside it in a wheel."""
    package = Path(__file__).parent.parent
    packed = package / "front_ends"
    sys.path.insert(0, str(packed if packed.is_dir() else package.parent))
    return import_module("installers.commands")


@click.group(cls=_LazyGroup, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(package_name="raskroy")
def raskroy() -> None:
    """Nest leather and textile pattern pieces, and write the cutter's file."""


def collect_garbage_seldom() -> None:
    """Outlines are millions of small tuples and hold no cycles. Collecting at the usual rate keeps scanning them."""
    gc.set_threshold(_ALLOCATIONS_BETWEEN_COLLECTIONS)


def main(arguments: list[str] | None = None) -> None:
    collect_garbage_seldom()
    prepare_output()
    try:
        raskroy(arguments, prog_name="raskroy")
    except RaskroyError as error:
        click.echo(worded(str(error)), err=True)
        sys.exit(error.exit_status)
    finally:
        gc.freeze()  # Spares the exit a last scan of everything that Numba and SciPy have loaded.
