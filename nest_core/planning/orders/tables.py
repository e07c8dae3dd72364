"""Which cells of a table are the order: a column of quantities, a row of them, or a list with no headings."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise, takewhile
from pathlib import Path

from nest_core.errors import InputError
from nest_core.i18n import tr
from nest_core.planning.orders.cells import Row
from nest_core.planning.orders.headings import COUNTED, Holds, heading_of, kinds_in
from nest_core.planning.orders.names import Names, is_total, whole_numbers
from nest_core.text import listing

MOST_TITLE_ROWS = 50


@dataclass(frozen=True)
class Entry:
    """A cell that is taken for a quantity, and what it is a quantity of, all as written."""

    line: int
    piece: str
    size: str
    quantity: str
    colour: str = ""
    is_total: bool = False


@dataclass(frozen=True)
class _Series:
    """A column or a row with numbers in it."""

    place: int
    title: str
    cells: tuple[str, ...]

    @property
    def holds(self) -> Holds:
        return heading_of(self.title).holds

    @property
    def colour(self) -> str:
        return heading_of(self.title).colour


class Tables:
    def __init__(self, path: Path, pieces: Names, sizes: Names) -> None:
        self.path, self.pieces, self.sizes = path, pieces, sizes
        self.warnings: list[str] = []
        self.notes: list[str] = []

    def is_known(self, cell: str) -> bool:
        if self._is_name(cell):
            return True
        is_heading = heading_of(cell).holds is not Holds.UNKNOWN and not any(mark in cell for mark in ";\t|")
        return is_heading and len(kinds_in(cell)) == 1 and not any(map(str.isdigit, cell))

    def entries(self, rows: list[Row]) -> list[Entry]:
        """Whatever stands above the header is a title. A table with no header starts at its first known name."""
        rows = [row for row in rows if not _is_remark(row[1])]
        tops = range(min(len(rows), MOST_TITLE_ROWS))
        # A title may name a size too, but fewer than the header does.
        by_sizes = sorted(tops, key=lambda top: -len(self._size_places(rows[top][1])))
        for read, order in ((self._down, tops), (self._across, by_sizes), (self._bare, tops)):
            for top in order:
                if entries := list(read(rows, top)):
                    self._check_title(rows[:top])
                    self._check_sections(rows, entries)
                    return entries
        return []

    def _check_title(self, rows: list[Row]) -> None:
        for line, cells in rows:
            first, *rest = filter(None, cells)
            if self._is_name(first) and any(map(whole_numbers, rest)):
                raise self.error(line, tr("it looks like a row of the order, but stands above its table. Move it."))
            numbers = {place for place, cell in enumerate(cells) if whole_numbers(cell)}
            if any(numbers - {place} for place in self._size_places(cells)):
                self.warnings.append(self.at_line(line, tr("it has a size and a number, but was taken for a title.")))

    def _check_sections(self, rows: list[Row], entries: list[Entry]) -> None:
        """A word such as "Prices", alone in its row, heads the rows under it."""
        counted = {entry.line for entry in entries if entry.quantity and not entry.is_total}
        for (line, cells), (below, _) in pairwise(rows):
            first, *rest = filter(None, cells)
            if below in counted and not rest and _is_other(first) and len(first.split()) == 1:
                raise self._unheaded(line, [f'"{first}"'])

    def _unheaded(self, line: int, names: Iterable[str]) -> InputError:
        message = tr(
            'nothing is headed as the quantity ordered, only {names}. Head it "quantity".', names=listing(names)
        )
        return self.error(line, message)

    def _down(self, rows: list[Row], top: int) -> Iterator[Entry]:
        """A row for each size or piece."""
        line, header = rows[top]
        if not self._is_header(header):
            return
        below = [row for row in rows[top + 1 :] if row[1] != header]
        # A title may have the words of a header in it.
        before_names = takewhile(lambda row: not any(map(self._is_name, row[1])), below[:MOST_TITLE_ROWS])
        if any(self._is_header(cells) and len(kinds_in(" ".join(cells))) > 1 for _, cells in before_names):
            return
        columns = self._columns(rows[top], below)
        # A pattern with no sizes may be ordered whole, by one quantity alone or by one for each colour.
        is_whole = not self.sizes.all and (len(below) == 1 or Holds.COLOUR in columns)
        is_whole = is_whole and not any(self.pieces.find(cell) for _, cells in below for cell in cells)
        if not (columns.keys() - {Holds.COLOUR} or is_whole):
            return
        body = [cells for _, cells in below if not any(map(is_total, cells))]
        series = [
            _Series(place, title, tuple(_at(cells, place) for cells in body))
            for place, title in enumerate(header)
            if place not in columns.values()
        ]
        counted = self._counted(line, series)
        section = ""
        for line, cells in below:
            piece, size, colour = (_at(cells, columns.get(kind)) for kind in (Holds.PIECE, Holds.SIZE, Holds.COLOUR))
            first, *rest = filter(None, cells)
            if not rest and Holds.COLOUR not in columns and (its := self._colour_in([first])):
                section = its
                continue
            for one in counted:
                self._check_width(line, cells, header, one.place)
                is_sum = self._is_total(cells, piece, size)
                yield Entry(line, piece, size, _at(cells, one.place), one.colour or colour or section, is_sum)

    def _across(self, rows: list[Row], top: int) -> Iterator[Entry]:
        """A column for each size."""
        (line, header), below = rows[top], [row for row in rows[top + 1 :] if row[1] != rows[top][1]]
        known = self._size_places(header)
        if not known or (len(known) == 1 and len(list(filter(None, header))) > 1 and not kinds_in(" ".join(header))):
            return
        if self._is_list([header, *(cells for _, cells in below)]):
            return
        # An unknown size among the known ones must be refused, not passed over as a column of something else.
        labels = [place for place, cell in enumerate(header[: known[0]]) if _is_label(place, cell, below)]
        first = labels[-1] + 1 if labels else 0
        columns = self._columns(rows[top], below)
        labels = [*range(first), *(place for place in columns.values() if place >= first and place not in known)]
        if any(self._is_named_size(cell) for _, cells in below for cell in cells[:first]):
            return
        places = [
            place
            for place in range(first, max(len(cells) for _, cells in rows[top:]))
            if place in known or not (place in labels or _is_headed(_at(header, place)))
        ]
        named, series = [], []
        for number, (line, cells) in enumerate(below):
            piece, colour = (_at(cells, columns.get(kind)) for kind in (Holds.PIECE, Holds.COLOUR))
            words = [cell for place in labels if (cell := _at(cells, place)) and not cell.isdecimal()]
            title, is_sum = " ".join(words), len(below) > 1 and self._is_total(words, piece, "")
            if self.pieces.find(piece) or ((piece or colour) and not is_sum and not _is_other(title)):
                named.append((line, cells, piece, heading_of(colour).colour or colour))
            elif not is_sum:
                series.append(_Series(number, title, tuple(_at(cells, place) for place in places)))
        if named:  # A row that names nothing is then refused for that.
            counted = [one for one in series if one.holds is not Holds.OTHER]
        else:
            is_product = any(heading_of(cell).holds is not Holds.SIZE for place in labels if (cell := header[place]))
            counted = self._counted(rows[top][0], series, [line for line, _ in below], is_product)
        named += [(*below[one.place], "", one.colour) for one in counted]
        for line, cells, piece, colour in named:
            for place in places:
                if _at(cells, place) and (place in known or whole_numbers(cells[place])):
                    yield Entry(line, piece, _at(header, place), cells[place], colour)

    def _bare(self, rows: list[Row], top: int) -> Iterator[Entry]:
        """A name and a number, under no heading that is known. Other words in the row are a colour or a remark."""
        filled = [(line, list(filter(None, cells))) for line, cells in rows[top:]]
        by_size = any(self.sizes.find(cells[0]) for _, cells in filled)
        names, (name, *rest) = self.sizes if by_size else self.pieces, filled[0][1]
        is_start = any(map(whole_numbers, rest)) and (len(rest) == 1 or names.find(name))
        if not is_start or not any(names.find(cells[0]) for _, cells in filled):
            return
        if top:
            place = max(place for place, cell in enumerate(rows[top][1]) if whole_numbers(cell))
            title = _at(rows[top - 1][1], place)
            if title and not self.sizes.find(title):
                self._counted(rows[top - 1][0], [_Series(place, title, (rows[top][1][place],))])
        for line, (name, *rest) in filled:
            numbers = [cell for cell in rest if whole_numbers(cell)]
            if len(numbers) > 1:
                raise self.error(line, tr('it has several numbers. Head the column of the order "quantity".'))
            piece, size = ("", name) if by_size else (name, "")
            is_sum = self._is_total([name], piece, size)
            yield Entry(line, piece, size, _at(numbers or rest, 0), self._colour_in(rest), is_sum)

    def _counted(
        self, line: int, series: Sequence[_Series], lines: Sequence[int] = (), is_product: bool = False
    ) -> list[_Series]:
        """The one that is headed as the quantity, or one for each colour. Rows come with their `lines`.

        A row that `is_product` is labelled by the product's name, which tells nothing of its numbers.
        """
        filled = [one for one in series if any(map(whole_numbers, one.cells))]
        filled += [one for one in series if one.holds in COUNTED[:2] and any(one.cells) and one not in filled]
        numbers = [one for one in filled if one.holds is not Holds.OTHER]
        coloured = [one for one in numbers if one.colour]
        headed = [one for one in numbers if one.holds in COUNTED[:2]]
        if coloured:
            rivals = [one for one in numbers if one.holds is not Holds.AMOUNT and not _is_sum_of(one, coloured)]
        elif any(one.holds is Holds.QUANTITY for one in headed):
            rivals = headed
        else:
            rivals = numbers
        names = {one: f'"{one.title}"' if one.title else self._unnamed(one, lines) for one in filled}
        if len(rivals) > 1 and len(rivals) != len({one.colour.casefold() for one in coloured}):
            message = tr(
                "{names} could each be the quantity ordered. Keep one, or head each with its colour, "
                'as in "quantity, colour sand".',
                names=listing(names[one] for one in sorted(rivals, key=lambda one: one.place)),
            )
            raise self.error(line, message)
        if not rivals:
            if filled:
                raise self._unheaded(line, names.values())
            return [one for one in series if one.holds in COUNTED][:1]
        if rivals[0].holds not in COUNTED and rivals[0].title and not is_product:
            message = tr("{name} was taken for the quantity ordered.", name=names[rivals[0]])
            self.warnings.append(self.at_line(line, message))
        if passed := [names[one] for one in filled if one not in rivals]:
            taken = listing(names[one] for one in rivals)
            self.notes.append(tr("Counted: {taken}. Not counted: {passed}.", taken=taken, passed=listing(passed)))
        return rivals

    @staticmethod
    def _unnamed(series: _Series, lines: Sequence[int]) -> str:
        if lines:
            return tr("line {number}", number=lines[series.place])
        return tr("column {number}", number=series.place + 1)

    def _columns(self, header: Row, below: list[Row]) -> dict[Holds, int]:
        """Those of the sizes, the pieces and the colours."""
        found: dict[Holds, list[tuple[int, int]]] = {}
        for place, cell in enumerate(header[1]):
            heading = heading_of(cell)
            if heading.holds in (Holds.SIZE, Holds.PIECE, Holds.COLOUR) and not self.sizes.find(cell):
                found.setdefault(heading.holds, []).append((heading.words, place))
        for (words, place), *others in map(sorted, found.values()):
            if others and others[0][0] == words:
                first, second = header[1][place], header[1][others[0][1]]
                raise self.error(
                    header[0], tr('"{first}" and "{second}" head the same thing. Keep one.', first=first, second=second)
                )
        columns = {kind: min(places)[1] for kind, places in found.items()}
        # Under a heading that is not known, the names themselves tell the column.
        for place in sorted(set(range(len(header[1]))) - set(columns.values())):
            names = [name for _, cells in below if (name := _at(cells, place)) and not is_total(name)]
            holds = heading_of(header[1][place]).holds
            if any(self.pieces.find(name) and not whole_numbers(name) for name in names):
                columns.setdefault(Holds.PIECE, place)
            elif not names or holds in (Holds.QUANTITY, Holds.QUALIFIED):
                continue
            elif all(map(self.sizes.find, names)) and not self.sizes.find(header[1][place]):
                if holds not in COUNTED and (holds is not Holds.OTHER or not any(map(whole_numbers, names))):
                    columns.setdefault(Holds.SIZE, place)
            elif holds is not Holds.OTHER and all(self._colour_in([name]) for name in names):
                columns.setdefault(Holds.COLOUR, place)
        return columns

    def _is_header(self, cells: list[str]) -> bool:
        kinds = {heading_of(cell).holds for cell in cells}
        is_headed = bool(kinds.intersection(COUNTED)) or kinds >= {Holds.SIZE, Holds.OTHER}
        return is_headed and not any(self.sizes.find(cell) or whole_numbers(cell) for cell in cells)

    def _is_name(self, cell: str) -> bool:
        return bool(self.sizes.find(cell) or self.pieces.find(cell))

    def _size_places(self, cells: list[str]) -> list[int]:
        return [place for place, cell in enumerate(cells) if self.sizes.find(cell)]

    def _is_named_size(self, cell: str) -> bool:
        """One that cannot be a quantity."""
        return bool(self.sizes.find(cell)) and not whole_numbers(cell)

    def _colour_in(self, cells: Iterable[str]) -> str:
        named = (cell for cell in cells if not self._is_name(cell))
        return next(filter(None, (heading_of(cell).colour for cell in named)), "")

    def _is_list(self, rows: list[list[str]]) -> bool:
        """Whether the sizes run down the first column: with sizes that are numbers, a quantity may look like one."""
        filled = [list(filter(None, cells)) for cells in rows]
        if sum(bool(self.sizes.find(cell) or whole_numbers(cell)) for cell in filled[0]) > 2:
            return False
        if self._is_named_size(filled[0][0]):
            return any(whole_numbers(cell) and not self.sizes.find(cell) for cell in filled[0][1:])
        return len(rows) > 1 and all(self.sizes.find(cells[0]) or is_total(cells[0]) for cells in filled)

    def _check_width(self, line: int, cells: list[str], header: list[str], quantity_column: int) -> None:
        """An unquoted "1,200" in a file of commas has become two cells."""
        extra = _at(cells, quantity_column + 1)
        if extra.isdecimal() and any(cells[len(header) :]):
            raise self.error(line, tr("it has more cells than the header. Write the quantity without a comma."))

    def _is_total(self, cells: list[str], piece: str, size: str) -> bool:
        return any(map(is_total, cells)) and not self.pieces.find(piece) and not self.sizes.find(size)

    def at_line(self, line: int, message: str) -> str:
        return tr("{path}, line {line}: {message}", path=self.path, line=line, message=message)

    def error(self, line: int, message: str) -> InputError:
        return InputError(self.at_line(line, message))


def _at(cells: list[str], index: int | None) -> str:
    return cells[index] if index is not None and index < len(cells) else ""


def _is_headed(cell: str) -> bool:
    return heading_of(cell).holds is not Holds.UNKNOWN or is_total(cell)


def _is_other(title: str) -> bool:
    return heading_of(title).holds is Holds.OTHER


def _is_sum_of(total: _Series, parts: Sequence[_Series]) -> bool:
    def numbers(series: _Series) -> list[int]:
        return [max(whole_numbers(cell), default=0) for cell in series.cells]

    return not total.colour and numbers(total) == list(map(sum, zip(*map(numbers, parts), strict=True)))


def _is_remark(cells: list[str]) -> bool:
    return cells[0].startswith("#") and len(cells[0]) > 1 and not any(map(whole_numbers, cells[1:]))


def _is_label(place: int, cell: str, below: list[Row]) -> bool:
    return not cell or _is_headed(cell) or not any(whole_numbers(_at(cells, place)) for _, cells in below)
