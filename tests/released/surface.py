"""All that a program may rely on, one line a fact. A release's list must stay within today's."""

import ast
import dataclasses
import inspect
import json
from enum import Enum
from functools import cached_property

import click
from lxml import etree

import nest_core
import nest_core.model
from nest_core import cli
from tests.hosts.inkscape.driver import INX
from tests.hosts.support import install
from tests.support import ROOT, raskroy

QUICK = ("--work", 0.05, "--threads", 1)


def library():
    for module in (nest_core, nest_core.model):
        for name in module.__all__:
            yield from _public(f"{module.__name__}.{name}", getattr(module, name))


def _public(name, thing):
    yield name
    if inspect.isfunction(thing):
        yield from _arguments(name, thing)
    elif isinstance(thing, type) and issubclass(thing, Enum):
        yield from (f"{name}.{member.name} = {member.value}" for member in thing)
    elif isinstance(thing, type) and issubclass(thing, Exception):
        yield from (f"{name} is a {base.__name__}" for base in thing.__mro__[1:-3])
    elif dataclasses.is_dataclass(thing):
        yield from _arguments(name, thing)
        for member, value in vars(thing).items():
            if member[0] != "_" and isinstance(value, property | cached_property | staticmethod | type(_public)):
                yield from _public(f"{name}.{member}", getattr(thing, member))


def _arguments(name, function):
    """A new argument must come last and have a default, so the place of each and the number required are facts."""
    arguments = list(inspect.signature(function).parameters.values())
    yield from (f"{name}({place}: {_with_default(one)})" for place, one in enumerate(arguments))
    required = [one for one in arguments if one.default is one.empty and one.kind is not one.VAR_KEYWORD]
    yield f"{name} requires {len(required)}"


def _with_default(argument):
    return f"{argument.name}={argument.default}" if isinstance(argument.default, int | float | str) else argument.name


def workbench():
    """Read from its source, since it imports only in FreeCAD."""
    for node in ast.parse((ROOT / "freecad_wb/freecad/raskroy/__init__.py").read_text(encoding="utf-8")).body:
        if isinstance(node, ast.Assign) and node.targets[0].id == "__all__":
            yield from (f"freecad.raskroy.{name}" for name in ast.literal_eval(node.value))
        elif isinstance(node, ast.FunctionDef):
            names = [one.arg for one in (*node.args.args, node.args.kwarg) if one]
            yield from (f"freecad.raskroy.{node.name}({place}: {name})" for place, name in enumerate(names))


def flags(command=cli.raskroy, name="raskroy"):
    yield name
    for place, one in enumerate(command.params):
        if isinstance(one, click.Argument):
            yield f"{name} takes {one.name} at {place}"
            continue
        kind = "" if one.is_flag else " VALUE..." if one.multiple else " VALUE"
        yield from (f"{name} {flag}{kind}" for flag in one.opts)
        if one.metavar and one.metavar.islower():
            yield from (f"{name} {one.opts[-1]} {choice}" for choice in one.metavar.split("|"))
    if isinstance(command, click.Group):
        context = click.Context(command)
        for inner in command.list_commands(context):
            yield from flags(command.get_command(context, inner), f"{name} {inner}")


def extensions(folder):
    install("inkscape", folder)
    for path in sorted(folder.glob("extensions/raskroy/*.inx")):
        tree = etree.parse(path)
        yield (identifier := tree.findtext(INX + "id"))
        for param in tree.iter(INX + "param"):
            yield (name := f"{identifier} --{param.get('name')}")
            yield from (f"{name}={option.get('value')}" for option in param.findall(INX + "option"))


def json_keys(folder, drawing):
    """Of all that commands print or write for programs, on a drawing that has a little of everything."""

    def printed(*arguments):
        return raskroy(*arguments, cwd=folder, input="").stdout

    yield from keys("pieces", json.loads(printed("pieces", drawing, "--json")))
    for arguments in ((drawing, "-o", "layout.json", *QUICK), ("missing.svg",)):
        for event in map(json.loads, printed("nest", *arguments, "--events").splitlines()):
            yield from keys(f"event {event['event']}", event)
    layout = json.loads((folder / "layout.json").read_bytes())
    yield from keys("layout", layout)
    first = layout["sheets"][0]["placements"]
    first.append(first[0])
    (folder / "spoilt.json").write_text(json.dumps(layout), encoding="utf-8")
    yield from keys("check", json.loads(printed("check", "spoilt.json", "--json")))
    yield from keys("export", json.loads(printed("export", "layout.json", "-o", "cut.plt", "--json")))
    order = ROOT / "examples/t_shirt_order.csv"
    printed(
        "plan", order, "--pattern", ROOT / "examples/t_shirt.svg", "-o", "plan", "--method", "quadratic", "--time", 2
    )
    yield from keys("plan", json.loads((folder / "plan/plan.json").read_bytes()))


def keys(name, value):
    if isinstance(value, dict):
        for key, inner in value.items():
            yield f"{name}.{key}"
            yield from keys(f"{name}.{key}", inner)
    elif isinstance(value, list):
        for inner in value:
            yield from keys(f"{name}[]", inner)


def surface(folder, drawing):
    facts = (*library(), *workbench(), *flags(), *extensions(folder / "inkscape"), *json_keys(folder, drawing))
    return list(dict.fromkeys(facts))
