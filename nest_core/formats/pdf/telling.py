"""What the user is told and asked about a PDF's pages."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from nest_core.finder import Use
from nest_core.finder.lines.figures import place_of
from nest_core.finder.roles.stated import role_at
from nest_core.formats.pdf.file import page_list
from nest_core.formats.pdf.matter import Matter
from nest_core.formats.pdf.tiles import Assembly
from nest_core.formats.pdf.tiles.loose import Loose
from nest_core.formats.pdf.tiles.order import Cell
from nest_core.formats.pdf.tiles.sheet import Sheet
from nest_core.i18n import tr, translatable
from nest_core.model import Answer, LeftOut, Point, Question
from nest_core.options import Options
from nest_core.text import listing

_WORST_MISMATCH = 1.0
"""Millimetres: about what taping by hand gives."""
_USUAL_OVERLAPS = 0.0, 10.0, 12.7, 20.0, 25.4
_MOST_GRIDS, _MOST_SHEETS = 4, 12
_LEFT_OUT = {
    Matter.INSTRUCTIONS: translatable("{path}: these pages were left out as instructions: {pages}."),
    Matter.OVERVIEW: translatable("{path}: these pages were left out as a small overview of the pattern: {pages}."),
    Matter.COPY: translatable("{path}: these pages were left out as the same sheet again, on other paper: {pages}."),
}


@dataclass
class Telling:
    path: Path
    options: Options
    warnings: list[str] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    left_out: list[LeftOut] = field(default_factory=list)

    def about_matter(self, matter: dict[int, Matter], read: Sequence[int]) -> None:
        for kind, message in _LEFT_OUT.items():
            if numbers := [number for number, own in matter.items() if own is kind]:
                text = tr(message, path=self.path, pages=page_list(numbers))
                self.warnings.append(f"{text} {tr('To read them, name them in --pages.')}")
        if doubtful := [number for number, own in matter.items() if own is Matter.DOUBTFUL]:
            text = tr(
                "{path}: these pages look like instructions and were left out, but have closed shapes: {pages}. "
                "Are those pieces?",
                path=self.path,
                pages=page_list(doubtful),
            )
            no = Answer(tr("No, leave the pages out"), ("--pages", page_list(list(read))))
            yes = Answer(tr("Yes, read the pages"), ("--pages", page_list([*read, *doubtful])))
            self.questions.append(Question("outline", text, (no, yes)))

    def about_joins(self, assembly: Assembly, sheets: Sequence[Sheet]) -> None:
        grids = {sheet: assembly.grids[sheet] for sheet in sheets if sheet in assembly.grids}
        for sheet, cells in list(grids.items())[:_MOST_SHEETS]:
            columns, rows = _size_of(cells)
            self.warnings.append(
                tr(
                    "{path}: pages {pages} were joined as tiles, {columns} × {rows} (across × down). "
                    "The worst mismatch at a join is {mismatch:.2f} mm.",
                    path=self.path,
                    pages=page_list(sheet.numbers),
                    columns=columns,
                    rows=rows,
                    mismatch=sheet.mismatch,
                )
            )
        if len(grids) > _MOST_SHEETS:
            more = len(grids) - _MOST_SHEETS
            self.warnings.append(tr("{path}: further sheets of tiles: {count}.", path=self.path, count=more))
        if grids and assembly.guessed_overlap:
            self._ask_about_overlap(assembly.guessed_overlap)
        worst = max((sheet.mismatch for sheet in grids), default=0.0)
        if doubt := grids and not self.options.tile_columns and self._doubt(assembly, worst):
            kept = _as_options([grids.get(sheet) or {sheet.numbers[0]: (0, 0)} for sheet in sheets])
            text = f"{doubt} {tr('Are the tiles joined rightly?')}"
            self.questions.append(Question("outline", text, (Answer(tr("Yes"), kept), *self._other_grids(sheets))))

    def _doubt(self, assembly: Assembly, mismatch: float) -> str:
        if assembly.is_order_guessed:
            return tr("{path}: its tiles fit together in more than one way.", path=self.path)
        if assembly.unplaced:
            return tr(
                "{path}: a piece lacks tiles in its middle, and nothing shows where these pages belong: {pages}. "
                "If they are its holes or marks, give their order in --pages, with --tile-columns.",
                path=self.path,
                pages=page_list(sorted(assembly.unplaced)),
            )
        if mismatch > _WORST_MISMATCH:
            return tr("{path}: lines miss by {gap:.1f} mm at a join.", path=self.path, gap=mismatch)
        return ""

    def _ask_about_overlap(self, assumed: Point) -> None:
        across, down = (f"{max(round(part, 2), 0.0):g}" for part in assumed)
        text = tr(
            "{path}: nothing shows how far its tiles overlap. {across} mm across and {down} mm down were assumed, "
            "and a wrong figure makes the pieces too long. How far do the pages overlap?",
            path=self.path,
            across=across,
            down=down,
        )
        answers = [Answer(tr("As assumed"), ("--tile-overlap", f"{across}x{down}"))]
        answers += [
            Answer(tr("By {length:g} mm", length=usual), ("--tile-overlap", f"{usual:g}"))
            for usual in _USUAL_OVERLAPS
            if usual > max(assumed) + 0.5
        ]
        answers.append(Answer(tr("The pages are no tiles"), ("--tile-columns", "0")))
        self.questions.append(Question("scale", text, tuple(answers)))

    def about_loose(self, loose: Sequence[Loose], sheets: Sequence[Sheet]) -> None:
        text = tr(
            "{path}: outlines run off the pages, and no tile goes on with them, so they were left out: "
            "at {places} mm. A page may be missing. If the pages are tiles, give --tile-columns and --tile-overlap. "
            "What is to be done?",
            path=self.path,
            places=listing(place_of(one.at) for one in loose),
        )
        answers = [role_at(tr("Leave them out"), Use.IGNORE, *(one.at for one in loose))]
        if whole := [one.at for one in loose if one.is_whole]:
            rest = role_at("", Use.IGNORE, *(one.at for one in loose if not one.is_whole))
            keep = role_at(tr("Read the outlines that the file holds beyond the pages"), Use.OUTLINE, *whole)
            answers.append(Answer(keep.label, keep.options + rest.options))
        self.questions.append(Question("outline", text, (*answers, *self._other_grids(sheets)), at=loose[0].at))

    def _other_grids(self, sheets: Sequence[Sheet]) -> list[Answer]:
        numbers = [number for sheet in sheets for number in sheet.numbers]
        count = len(numbers)
        widths = [n for n in range(1, count + 1) if count > 1 and count % n == 0 and n != self.options.tile_columns]
        return [
            Answer(
                tr("Join the pages in rows of {columns}", columns=columns),
                ("--pages", page_list(numbers), "--tile-columns", str(columns)),
            )
            for columns in sorted(sorted(widths, key=lambda n: max(n, count / n))[:_MOST_GRIDS])
        ]


def _size_of(cells: dict[int, Cell]) -> Cell:
    return max(x for x, _ in cells.values()) + 1, max(y for _, y in cells.values()) + 1


def _as_options(grids: Sequence[dict[int, Cell]]) -> tuple[str, ...]:
    """One under another, with a blank row between."""
    columns, places = max(_size_of(cells)[0] for cells in grids), []
    for cells in grids:
        numbers = {cell: number for number, cell in cells.items()}
        places += [numbers.get((x, y), 0) for y in range(_size_of(cells)[1] - 1, -2, -1) for x in range(columns)]
    return "--pages", ",".join(map(str, places[:-columns])), "--tile-columns", str(columns)
