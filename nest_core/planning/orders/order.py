"""The order: how many garments of each size, or how many of each piece, and in which colours."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from nest_core.errors import InputError
from nest_core.i18n import tr
from nest_core.planning.orders.cells import Row, read_tables
from nest_core.planning.orders.names import WHOLE_GARMENT_WORDS, Names, folded, whole_numbers
from nest_core.planning.orders.tables import Entry, Tables

MOST_QUANTITY = 1_000_000
MOST_COLOURS = 50

Key = tuple[str, str]
"""A piece's name and its size. With no name it stands for the whole garment."""


@dataclass(frozen=True)
class Order:
    quantities: dict[Key, int]
    """Of all colours together."""
    warnings: tuple[str, ...] = ()
    colours: dict[str, dict[Key, int]] = field(default_factory=dict)
    """Empty where the order names none."""
    notes: tuple[str, ...] = ()

    @staticmethod
    def of(
        colours: Mapping[str, Mapping[Key, int]], warnings: Iterable[str] = (), notes: Iterable[str] = ()
    ) -> "Order":
        """From the quantities of each colour. The colour "" stands alone."""
        ordered = {colour: dict(+Counter(own)) for colour, own in colours.items() if any(own.values())}
        if len(ordered) > MOST_COLOURS:
            raise InputError(tr("The order has more than {most} colours. Plan it in parts.", most=MOST_COLOURS))
        totals = sum(map(Counter, ordered.values()), Counter[Key]())
        return Order(dict(totals), tuple(warnings), ordered if any(ordered) else {}, tuple(notes))

    @property
    def by_colour(self) -> dict[str, dict[Key, int]]:
        return self.colours or {"": self.quantities}

    def lines(self) -> list[str]:
        """What was read, for the user to check before any cloth is spent on it."""
        lines = []
        for colour, quantities in self.by_colour.items():
            counts = ", ".join(f"{title_of(key)} × {count}" for key, count in quantities.items())
            text = tr("{counts}; in all: {total}", counts=counts, total=sum(quantities.values()))
            lines.append(
                tr("Ordered in {colour}: {text}", colour=colour, text=text)
                if colour
                else tr("Ordered: {text}", text=text)
            )
        return [*lines, *self.notes]


def title_of(key: Key) -> str:
    return " ".join(key).strip() or tr("Whole sets")


def _letters(colour: str) -> str:
    return " ".join(re.findall(r"\w+", folded(colour))) or colour


def read_order(path: Path, pieces: Iterable[Key]) -> Order:
    """`pieces` are the pattern's. Whatever the order names must be among them."""
    keys = list(pieces)
    reader = _Reader(path, keys)
    tables = iter(read_tables(path, reader.is_known))
    for table in tables:
        if entries := reader.entries(table.rows):
            quantities = reader.quantities(entries)
            if any(_Reader(path, keys).may_hold_order(other.rows) for other in tables):
                message = tr(
                    '{path} has orders on several worksheets. Only "{name}" was read.', path=path, name=table.name
                )
                reader.warnings.append(message)
            return Order.of(quantities, reader.warnings, reader.notes)
    raise InputError(
        tr(
            '{path} holds no order. It needs a column "quantity" and a column "size" or "piece", '
            "with rows below them. {known}",
            path=path,
            known=reader.known_sizes(),
        )
    )


class _Reader(Tables):
    def __init__(self, path: Path, keys: list[Key]) -> None:
        super().__init__(path, Names(name for name, _ in keys), Names(size for _, size in keys))
        self.keys = keys

    def may_hold_order(self, rows: list[Row]) -> bool:
        try:
            return bool(self.entries(rows))
        except InputError:
            return True

    def known_sizes(self) -> str:
        if self.sizes.all:
            return tr("The pattern's sizes are: {known}.", known=", ".join(self.sizes.all))
        return tr("The pattern has no sizes. Its pieces are: {known}.", known=", ".join(self.pieces.all))

    def quantities(self, entries: Sequence[Entry]) -> dict[str, Counter[Key]]:
        """By colour, each as it is first spelt."""
        colours: dict[str, Counter[Key]] = {}
        spelling: dict[str, str] = {}
        repeated: list[Key] = []
        names_colours = any(entry.colour and not entry.is_total for entry in entries)
        totals: list[int] = []
        filled = {entry.line for entry in entries if entry.quantity}
        names_pieces = any(entry.piece and not entry.is_total for entry in entries)
        for entry in entries:
            if entry.is_total:
                totals += whole_numbers(entry.quantity)
            elif entry.quantity:
                if quantity := self._quantity(entry):
                    if names_pieces and not entry.piece:
                        # A cell merged with the one above would be read as a whole garment.
                        raise self.error(
                            entry.line, tr('it names no piece. Name one, or write "all" for a whole garment.')
                        )
                    if names_colours and not entry.colour:
                        raise self.error(entry.line, tr("it names no colour, though other rows do. Name one."))
                    key = self._key(entry, is_alone=len(entries) == 1 or names_colours)
                    sums = colours.setdefault(spelling.setdefault(_letters(entry.colour), entry.colour), Counter())
                    repeated += [key] if key in sums else []
                    sums[key] += quantity
            elif (self.sizes.find(entry.size) or self.pieces.find(entry.piece)) and entry.line not in filled:
                self.warnings.append(self.at_line(entry.line, tr("it has no quantity, so nothing is cut for it.")))
        if not colours:
            raise InputError(tr("{path} orders nothing: every quantity is 0 or empty.", path=self.path))
        self.warnings[:] = dict.fromkeys(self.warnings)
        if repeated:
            names = ", ".join(dict.fromkeys(" ".join(filter(None, key)) for key in repeated))
            self.warnings.append(tr("{path}: the rows for {names} were added up.", path=self.path, names=names))
        ordered = sum(sums.total() for sums in colours.values())
        if totals and ordered not in (*totals, sum(totals)):
            self.warnings.append(
                tr(
                    "{path} gives a total of {total}, but its rows add up to {rows}.",
                    path=self.path,
                    total=totals[-1],
                    rows=ordered,
                )
            )
        return colours

    def _quantity(self, entry: Entry) -> int:
        meanings = sorted(whole_numbers(entry.quantity))
        if len(meanings) > 1:
            message = tr(
                '"{value}" can mean {small} or {large}. Write it in digits alone.',
                value=entry.quantity,
                small=meanings[0],
                large=meanings[1],
            )
            raise self.error(entry.line, message)
        if not meanings or meanings[0] > MOST_QUANTITY:
            message = tr(
                '"{value}" is not a quantity. Write a whole number from 0 to {most}.',
                value=entry.quantity,
                most=MOST_QUANTITY,
            )
            raise self.error(entry.line, message)
        return meanings[0]

    def _key(self, entry: Entry, is_alone: bool) -> Key:
        size, piece = self.sizes.find(entry.size) or "", self.pieces.find(entry.piece) or ""
        if entry.size and not size:
            raise self.error(
                entry.line, tr('there is no size "{name}". {known}', name=entry.size, known=self.known_sizes())
            )
        is_garment = not piece and folded(entry.piece) in WHOLE_GARMENT_WORDS
        if entry.piece and not piece and not is_garment:
            known = ", ".join(self.pieces.all)
            raise self.error(
                entry.line, tr('there is no piece "{name}". The pieces are: {known}.', name=entry.piece, known=known)
            )
        if not piece and not size and (self.sizes.all or not (is_alone or is_garment)):
            raise self.error(
                entry.line, tr("it has a quantity, but no size or piece. {known}", known=self.known_sizes())
            )
        if not piece or (piece, size) in self.keys:
            return piece, size
        sizes = [its for name, its in self.keys if name == piece]
        if "" in sizes or (not size and len(sizes) == 1):
            return piece, "" if "" in sizes else sizes[0]
        raise self.error(entry.line, tr("{piece} needs one of the sizes {known}.", piece=piece, known=", ".join(sizes)))
