"""Command-line flags made from the one definition of each option."""

from collections.abc import Callable, Collection
from dataclasses import Field, fields
from typing import Any, TypeVar

import click

from nest_core.errors import InputError
from nest_core.i18n import tr
from nest_core.options.spec import Kind, Spec, flag_of

Command = TypeVar("Command", bound=Callable[..., Any])


class _Flag(click.Option):
    def __init__(self, *names: Any, spec: Spec, **details: Any) -> None:
        super().__init__(*names, **details)
        self.spec = spec


def with_options(*groups: type, without: Collection[str] = ()) -> Callable[[Command], Command]:
    """Give a command the flags of these option groups. Pass what it receives on to `Options`, which checks it.

    Where groups share a name, the first has it.
    """
    entries: dict[str, Field[Any]] = {}
    for entry in (entry for group in groups for entry in fields(group) if entry.name not in without):
        entries.setdefault(entry.name, entry)

    def decorate(command: Command) -> Command:
        for entry in reversed(entries.values()):
            command = _flag(entry)(command)
        return command

    return decorate


def repeat_warnings(command: click.Command, arguments: list[str]) -> list[str]:
    """For each flag that takes one value and was given several. Click keeps the last in silence."""
    options = [one for one in command.params if isinstance(one, click.Option)]
    twins = [click.Option([str(one.name), *one.opts], is_flag=one.is_flag, multiple=not one.is_flag) for one in options]
    probe = click.Command(command.name, params=list(twins), add_help_option=False)
    typed = probe.make_context(None, list(arguments), resilient_parsing=True, ignore_unknown_options=True).params
    return [
        tr(
            "{flag} takes one value, but was given {values}. The last one, {last}, is used.",
            flag=max(one.opts, key=len),
            values=", ".join(values),
            last=values[-1],
        )
        for one in options
        if not one.is_flag and not one.multiple
        for values in [list(typed.get(str(one.name)) or ())]
        if len({_meaning(one, value) for value in values}) > 1
    ]


def _meaning(option: click.Option, text: str) -> object:
    """So that 1500 and 1.5m are one value."""
    try:
        return option.spec.convert("", text) if isinstance(option, _Flag) else text
    except InputError:
        return text


def _flag(entry: Field[Any]) -> Callable[[Command], Command]:
    spec: Spec = entry.metadata["spec"]
    if spec.kind is Kind.FLAG:
        return click.option(flag_of(entry.name), is_flag=True, help=tr(spec.help))
    default = spec.implied if entry.default in (None, ()) else entry.default
    shown = f"{default:g}" if isinstance(default, float) else default
    return click.option(
        flag_of(entry.name),
        cls=_Flag,
        spec=spec,
        multiple=spec.many,
        metavar=spec.metavar or "|".join(spec.choices) or spec.kind.upper(),
        help=tr(spec.help) + ("" if shown is None else f"  [{shown}]"),
    )
