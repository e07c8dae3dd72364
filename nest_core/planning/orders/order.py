"""The order: how many garments of each size, or how many of each piece."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from nest_core.errors import InputError
from nest_core.i18n import tr
from nest_core.planning.orders.cells import Row, read_tables
from nest_core.planning.orders.names import (
    VAGUE_PIECE_WORDS,
    WHOLE_GARMENT_WORDS,
    Heading,
    Names,
    folded,
    heading_of,
    is_total,
    whole_numbers,
)

MOST_QUANTITY = 1_000_000
MOST_TITLE_ROWS = 50

Key = tuple[str, str]
"""A piece's name and its size. With no name it stands for the whole garment."""


@dataclass(frozen=True)
class Order:
    quantities: dict[Key, int]
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class _Entry:
    line: int
    piece: str
    size: str
    quantity: str
    is_total: bool = False


def read_order(path: Path, pieces: Iterable[Key]) -> Order:
    """`pieces` are the pattern's. Whatever the order names must be among them."""
    reader = _Reader(path, list(pieces))
    found = [
        (table, entries) for table in read_tables(path, reader.is_known) if (entries := reader.entries(table.rows))
    ]
    if not found:
        raise InputError(
            tr(
                '{path} holds no order. It needs a column "quantity" and a column "size" or "piece", '
                "with rows below them. {known}",
                path=path,
                known=reader.known_sizes(),
            )
        )
    if len(found) > 1:
        reader.warnings.append(
            tr('{path} has orders on several worksheets. Only "{name}" was read.', path=path, name=found[0][0].name)
        )
    return Order(reader.quantities(found[0][1]), tuple(reader.warnings))


class _Reader:
    def __init__(self, path: Path, keys: list[Key]) -> None:
        self.path, self.keys = path, keys
        self.pieces, self.sizes = Names(name for name, _ in keys), Names(size for _, size in keys)
        self.warnings: list[str] = []

    def is_known(self, cell: str) -> bool:
        if self.sizes.find(cell) or self.pieces.find(cell):
            return True
        return heading_of(cell) is not None and not any(mark in cell for mark in ";\t|") and len(_kinds(cell)) == 1

    def known_sizes(self) -> str:
        if self.sizes.all:
            return tr("The pattern's sizes are: {known}.", known=", ".join(self.sizes.all))
        return tr("The pattern has no sizes. Its pieces are: {known}.", known=", ".join(self.pieces.all))

    def entries(self, rows: list[Row]) -> list[_Entry]:
        """Whatever stands above the header is a title. A table with no header starts at its first known name."""
        for read in (self._down, self._across, self._bare):
            for index, header in enumerate(rows[:MOST_TITLE_ROWS]):
                if entries := list(read(header, rows[index + 1 :])):
                    return entries
        return []

    def _down(self, header: Row, below: list[Row]) -> Iterator[_Entry]:
        """A row for each size or piece."""
        columns = self._columns(header, below)
        # A pattern with no sizes may be ordered whole, by one quantity alone.
        is_whole = not self.sizes.all and len(below) == 1 and not any(map(self.pieces.find, below[0][1]))
        if Heading.QUANTITY not in columns or (len(columns) == 1 and not is_whole):
            return
        for line, cells in below:
            piece, size, quantity = (
                _at(cells, columns.get(kind)) for kind in (Heading.PIECE, Heading.SIZE, Heading.QUANTITY)
            )
            if cells != header[1] and not _is_remark(cells):
                self._check_width(line, cells, header[1], columns[Heading.QUANTITY])
                yield _Entry(line, piece, size, quantity, self._is_total(cells, piece, size))

    def _across(self, header: Row, below: list[Row]) -> Iterator[_Entry]:
        """A column for each size."""
        cells = header[1]
        known = [index for index, cell in enumerate(cells) if self.sizes.find(cell)]
        if not known or (len(known) == 1 and len(list(filter(None, cells))) > 1 and not _kinds(" ".join(cells))):
            return
        if self._is_list([cells, *(row for _, row in below)]):
            return
        piece_column = self._columns(header, below).get(Heading.PIECE)
        # An unknown size among the known ones must be refused, not passed over as a column of something else.
        labels = [
            index for index, cell in enumerate(cells[: known[0]]) if heading_of(cell) or _is_label(index, cell, below)
        ]
        first = labels[-1] + 1 if labels else 0
        for line, row in below:
            piece = _at(row, piece_column)
            if row == cells or _is_remark(row) or self._is_total(row, piece, ""):
                continue
            for index, size in enumerate(cells[first:], first):
                is_size = index in known or (
                    whole_numbers(_at(row, index)) and not (is_total(size) or heading_of(size))
                )
                if is_size and _at(row, index):
                    yield _Entry(line, piece, size, row[index])

    def _bare(self, first: Row, below: list[Row]) -> Iterator[_Entry]:
        """Two columns, a name and a number, under no heading that is known."""
        rows = [(line, list(filter(None, cells))) for line, cells in (first, *below) if not _is_remark(cells)]
        if not rows or len(rows[0][1]) != 2 or not whole_numbers(rows[0][1][1]):
            return
        by_size = any(self.sizes.find(cells[0]) for _, cells in rows)
        if any(len(cells) > 2 for _, cells in rows) or not (
            by_size or any(self.pieces.find(cells[0]) for _, cells in rows)
        ):
            return
        for line, cells in rows:
            piece, size = ("", cells[0]) if by_size else (cells[0], "")
            yield _Entry(line, piece, size, _at(cells, 1), self._is_total(cells, piece, size))

    def _is_list(self, rows: list[list[str]]) -> bool:
        """Whether the sizes run down the first column: with sizes that are numbers, a quantity may look like one."""
        filled = [list(filter(None, cells)) for cells in rows]
        return (
            len(filled[0]) <= 2
            and len(rows) > 1
            and all(self.sizes.find(cells[0]) or is_total(cells[0]) for cells in filled)
        )

    def _columns(self, header: Row, below: list[Row]) -> dict[Heading, int]:
        found: dict[Heading, list[tuple[int, int]]] = {}
        for index, cell in enumerate(header[1]):
            if not (heading := heading_of(cell)) or self.sizes.find(cell):
                continue
            kind, doubt, word = heading
            if word in VAGUE_PIECE_WORDS and not any(self.pieces.find(_at(cells, index)) for _, cells in below):
                if word != "pieces":
                    continue
                kind, doubt = Heading.QUANTITY, 1000
            found.setdefault(kind, []).append((doubt, index))
        for (doubt, index), *others in map(sorted, found.values()):
            if others and others[0][0] == doubt and Heading.QUANTITY in found and len(found) > 1:
                first, second = header[1][index], header[1][others[0][1]]
                raise self._error(
                    header[0], tr('"{first}" and "{second}" head the same thing. Keep one.', first=first, second=second)
                )
        columns = {kind: min(places)[1] for kind, places in found.items()}
        # Under a heading that is not known, the names themselves tell the column.
        for index in set(range(len(header[1]))) - set(columns.values()):
            names = [name for _, cells in below if (name := _at(cells, index)) and not is_total(name)]
            if any(self.pieces.find(name) and not whole_numbers(name) for name in names):
                columns.setdefault(Heading.PIECE, index)
            elif names and all(map(self.sizes.find, names)) and not self.sizes.find(header[1][index]):
                columns.setdefault(Heading.SIZE, index)
        return columns

    def _check_width(self, line: int, cells: list[str], header: list[str], quantity_column: int) -> None:
        """An unquoted "1,200" in a file of commas has become two cells."""
        extra = _at(cells, quantity_column + 1)
        if extra.isdecimal() and any(cells[len(header) :]):
            raise self._error(line, tr("it has more cells than the header. Write the quantity without a comma."))

    def _is_total(self, cells: list[str], piece: str, size: str) -> bool:
        return any(map(is_total, cells)) and not self.pieces.find(piece) and not self.sizes.find(size)

    def quantities(self, entries: Sequence[_Entry]) -> dict[Key, int]:
        sums: Counter[Key] = Counter()
        repeated: list[Key] = []
        totals: list[int] = []
        names_pieces = any(entry.piece and not entry.is_total for entry in entries)
        for entry in entries:
            if entry.is_total:
                totals += whole_numbers(entry.quantity)
            elif entry.quantity:
                if quantity := self._quantity(entry):
                    if names_pieces and not entry.piece:
                        # A cell merged with the one above would be read as a whole garment.
                        raise self._error(
                            entry.line, tr('it names no piece. Name one, or write "all" for a whole garment.')
                        )
                    key = self._key(entry, is_alone=len(entries) == 1)
                    repeated += [key] if key in sums else []
                    sums[key] += quantity
            elif self.sizes.find(entry.size) or self.pieces.find(entry.piece):
                self.warnings.append(self._at_line(entry.line, tr("it has no quantity, so nothing is cut for it.")))
        if not sums:
            raise InputError(tr("{path} orders nothing: every quantity is 0 or empty.", path=self.path))
        if repeated:
            names = ", ".join(dict.fromkeys(" ".join(filter(None, key)) for key in repeated))
            self.warnings.append(tr("{path}: the rows for {names} were added up.", path=self.path, names=names))
        if totals and sums.total() not in (*totals, sum(totals)):
            self.warnings.append(
                tr(
                    "{path} gives a total of {total}, but its rows add up to {rows}.",
                    path=self.path,
                    total=totals[-1],
                    rows=sums.total(),
                )
            )
        return dict(sums)

    def _quantity(self, entry: _Entry) -> int:
        meanings = sorted(whole_numbers(entry.quantity))
        if len(meanings) > 1:
            message = tr(
                '"{value}" can mean {small} or {large}. Write it in digits alone.',
                value=entry.quantity,
                small=meanings[0],
                large=meanings[1],
            )
            raise self._error(entry.line, message)
        if not meanings or meanings[0] > MOST_QUANTITY:
            message = tr(
                '"{value}" is not a quantity. Write a whole number from 0 to {most}.',
                value=entry.quantity,
                most=MOST_QUANTITY,
            )
            raise self._error(entry.line, message)
        return meanings[0]

    def _key(self, entry: _Entry, is_alone: bool) -> Key:
        size, piece = self.sizes.find(entry.size) or "", self.pieces.find(entry.piece) or ""
        if entry.size and not size:
            raise self._error(
                entry.line, tr('there is no size "{name}". {known}', name=entry.size, known=self.known_sizes())
            )
        is_garment = not piece and folded(entry.piece) in WHOLE_GARMENT_WORDS
        if entry.piece and not piece and not is_garment:
            known = ", ".join(self.pieces.all)
            raise self._error(
                entry.line, tr('there is no piece "{name}". The pieces are: {known}.', name=entry.piece, known=known)
            )
        if not piece and not size and (self.sizes.all or not (is_alone or is_garment)):
            raise self._error(
                entry.line, tr("it has a quantity, but no size or piece. {known}", known=self.known_sizes())
            )
        if not piece or (piece, size) in self.keys:
            return piece, size
        sizes = [its for name, its in self.keys if name == piece]
        if "" in sizes or (not size and len(sizes) == 1):
            return piece, "" if "" in sizes else sizes[0]
        raise self._error(
            entry.line, tr("{piece} needs one of the sizes {known}.", piece=piece, known=", ".join(sizes))
        )

    def _at_line(self, line: int, message: str) -> str:
        return tr("{path}, line {line}: {message}", path=self.path, line=line, message=message)

    def _error(self, line: int, message: str) -> InputError:
        return InputError(self._at_line(line, message))


def _at(cells: list[str], index: int | None) -> str:
    return cells[index] if index is not None and index < len(cells) else ""


def _kinds(cell: str) -> set[Heading]:
    return {heading[0] for word in folded(cell).replace(",", " ").split() if (heading := heading_of(word))}


def _is_remark(cells: list[str]) -> bool:
    return cells[0].startswith("#") and not any(map(whole_numbers, cells[1:]))


def _is_label(index: int, cell: str, below: list[Row]) -> bool:
    return not cell or cell in "№#" or not any(whole_numbers(_at(cells, index)) for _, cells in below)
