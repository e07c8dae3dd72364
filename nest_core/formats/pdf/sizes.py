"""Sizes that a PDF keeps apart by its layers, or by giving each a sheet of its own."""

from collections.abc import Iterator, Sequence, Set
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from nest_core.finder import Stroke, Text
from nest_core.finder.drawing import Drawn
from nest_core.finder.sizes.layers import sizes_of_layers
from nest_core.finder.sizes.naming import size_in
from nest_core.formats.pdf.table import Table
from nest_core.formats.pdf.telling import Telling
from nest_core.i18n import tr
from nest_core.model import Answer, Pattern, Question
from nest_core.options import Options
from nest_core.text import listing

Item = TypeVar("Item", Stroke, Text)


def in_sizes(
    strokes: Sequence[Stroke], texts: Sequence[Text], table: Table, hidden: Set[str], telling: Telling
) -> tuple[list[Stroke], list[Text]]:
    """A hidden layer is read if it is a size, if --role names it, or if nothing else is drawn."""
    of_layer = sizes_of_layers(strokes)
    of_source = {} if of_layer else _sizes_of_sheets(table)
    named = {entry.rpartition("=")[0].strip().casefold() for entry in telling.options.role}
    holders = {layer for one in strokes if {one.layer, *one.labels} & of_layer.keys() for layer in one.labels}
    unread = {layer for layer in hidden - of_layer.keys() - holders if layer.casefold() not in named}
    if all(unread & {stroke.layer, *stroke.labels} for stroke in strokes if stroke.closed):
        unread = set()
    drawn: list[Drawn] = [*strokes, *texts]
    if names := listing(layer for one in drawn for layer in (one.layer, *one.labels) if layer in unread):
        telling.warnings.append(tr("{path}: hidden layers were not read: {names}.", path=telling.path, names=names))
    return list(_sized(strokes, of_layer, of_source, unread)), list(_sized(texts, of_layer, of_source, unread))


def _sized(
    items: Sequence[Item], of_layer: dict[str, str], of_source: dict[object, str], unread: Set[str]
) -> Iterator[Item]:
    item: Item
    for item in items:
        layers = [item.layer, *item.labels]
        if unread.isdisjoint(layers):
            own = dict.fromkeys(of_layer[layer] for layer in layers if layer in of_layer)
            # The name of a size's layer says nothing else: not a role, and not a piece's name.
            rest = [layer for layer in layers if layer not in of_layer] or [""]
            for size in own or [of_source.get(item.source, "")]:
                yield replace(item, in_size=size, layer=rest[0], labels=tuple(rest[1:])) if size else item


def _sizes_of_sheets(table: Table) -> dict[object, str]:
    names = [{size[0] for one in sheet.words if (size := size_in(one.text)) and size[1]} for sheet in table.sheets]
    if any(len(own) > 1 for own in names) or len(set().union(*names)) < 2:
        return {}
    sheets = zip(table.sheets, names, strict=True)
    return {item: min(own) for sheet, own in sheets if own for item in (*sheet.lines, *sheet.words)}


def with_size_question(pattern: Pattern, options: Options, path: Path) -> Pattern:
    """The finder asks only about sizes that lie in a stack. A bought pattern is cut in one size wherever they lie."""
    if not pattern.sizes and options.size and "all" not in map(str.casefold, options.size):
        warning = tr("{path}: no piece has a size, so --size was not applied.", path=path)
        return replace(pattern, warnings=(*pattern.warnings, warning))
    if options.size or len({piece.size for piece in pattern.pieces} - {""}) < 2:
        return pattern
    text = tr(
        "{path} holds the sizes {sizes}, and all were read. Which is to be cut?",
        path=path,
        sizes=", ".join(pattern.sizes),
    )
    answers = [Answer(tr("Size {size}", size=name), ("--size", name)) for name in pattern.sizes]
    question = Question("size", text, (Answer(tr("Every size"), ("--size", "all")), *answers))
    return replace(pattern, questions=(question, *pattern.questions))
