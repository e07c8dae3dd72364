"""Sorting all that a document draws now into one marker's material, its pieces, and the rest."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from itertools import takewhile

from nest_core.errors import InputError
from nest_core.formats.svg.document import SHAPES, TEXTS, Document, Node
from nest_core.formats.svg.texts import TextLine, text_lines
from nest_core.i18n import tr
from nest_core.marker.svg import tags
from nest_core.marker.svg.lines import Flattener, Line, line_of
from nest_core.model import Role

ECHO = "echo"


@dataclass(eq=False, slots=True)
class Item:
    """One subpath, or one line of text with its start as its only point."""

    line: Line
    role: str
    """Empty on a line that the user has added."""
    node: Node
    text: TextLine | None = None


@dataclass
class Scan:
    material: list[tuple[int, Item]] = field(default_factory=list)
    """With the number of its sheet."""
    grouped: dict[Node, list[Item]] = field(default_factory=lambda: defaultdict(list))
    """What each piece's group holds."""
    ungrouped: list[Item] = field(default_factory=list)
    added: list[Item] = field(default_factory=list)
    """Not written by Raskroy, but on the marker's layer."""
    foreign: list[Item] = field(default_factory=list)
    """On other layers."""


def choose_record(document: Document, selection: Sequence[str]) -> tuple[Node, int]:
    """The record of the selected marker, or else of the topmost; and how many markers the choice was among."""
    stored = document.root.xpath(f"//*[@{tags.RECORD}]")
    on_the_way = {one for element in stored for one in (element, *element.iterancestors())}
    nodes = document.walk(lambda node: node.element in on_the_way and not node.hidden)
    records = {node.element.get(tags.MARKER): node for node in nodes if node.element.get(tags.RECORD)}
    if not records:
        if stored:
            raise InputError(tr("The marker in {path} is hidden. Show its layer.", path=document.path))
        if document.root.xpath(f"//*[@{tags.COPY}]"):
            raise InputError(
                tr("The marker in {path} has lost its data. Undo that, or nest again.", path=document.path)
            )
        raise InputError(tr("{path} holds no marker. Nest the pieces first.", path=document.path))
    chosen = set()
    for name in selection:
        if (element := document.by_id.get(name)) is None:
            raise InputError(tr('{path} has no element with the id "{name}".', path=document.path, name=name))
        for one in (element, *element.iterancestors(), *element.iterdescendants("{*}*")):
            if marker := (one.get(tags.COPY) or one.get(tags.MARKER) or "").partition(".")[0]:
                chosen.add(marker)
                break
    among = [node for marker, node in records.items() if marker in chosen] or list(records.values())
    return among[-1], len(among)


def number_in(tag: str | None, marker: str) -> int | None:
    """The number in a tag such as "1f2e3d.7", if the tag is this marker's."""
    owner, _, number = (tag or "").partition(".")
    return int(number) if owner == marker and number.isdecimal() and len(number) < 10 else None


def items_of(document: Document, node: Node, flatten: Flattener) -> list[Item]:
    role = next((found for one in node.lineage() if (found := one.element.get(tags.ROLE))), "").strip().lower()
    if not role and node.tag in SHAPES and any(one.element.get("aria-label") for one in _up_to_piece(node)):
        return []  # Inkscape labels so the letters of a text that it has converted to paths.
    if role == tags.IGNORE:
        if node.element.get(tags.ECHO) is None:
            return []
        role = ECHO
    if node.tag in TEXTS:
        return [Item(line_of((one.start,)), Role.LABEL, node, one) for one in text_lines(document, node)]
    # Text that was converted to paths is still no line to cut.
    return [Item(line, Role.MARK if role == Role.LABEL else role, node) for line in flatten(node)]


def _up_to_piece(node: Node) -> Iterable[Node]:
    return takewhile(lambda one: one.parent and not one.is_layer and not one.element.get(tags.COPY), node.lineage())


def leaves(document: Document) -> Iterable[Node]:
    for node in document.walk(lambda node: not node.hidden and node.element.get(tags.NOTE) is None):
        if (node.tag in SHAPES or node.tag in TEXTS) and node.style.get("visibility") not in ("hidden", "collapse"):
            yield node


def scan(document: Document, marker: str, sheets: int, copies: int) -> Scan:
    found, flatten = Scan(), Flattener(document)

    def is_copy(node: Node) -> bool:
        number = number_in(node.element.get(tags.COPY), marker)
        return number is not None and number < copies

    @cache
    def around(node: Node | None) -> tuple[Node | None, str | None]:
        """The piece's group and the marker's layer that this group is, or lies in."""
        if node is None:
            return None, None
        group, layer = around(node.parent)
        return node if is_copy(node) else group, node.element.get(tags.MARKER) or layer

    for node in leaves(document):
        sheet = number_in(node.element.get(tags.SHEET), marker)
        group, layer = around(node.parent)
        if sheet is not None and sheet < sheets:
            part = node.element.get(tags.PART, "")
            found.material += [(sheet, Item(line, part, node)) for line in flatten(node)]
        elif group:
            found.grouped[group] += items_of(document, node, flatten)
        elif is_copy(node):
            found.ungrouped += items_of(document, node, flatten)
        elif layer == marker:
            found.added += items_of(document, node, flatten)
        elif not (layer and (node.element.get(tags.SHEET) or "").startswith(layer)):
            # A fault in the rest of the drawing is not the marker's concern.
            with suppress(InputError):
                found.foreign += items_of(document, node, flatten)
    return found
