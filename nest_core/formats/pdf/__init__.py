"""The reader of PDF and Illustrator files: commands → pages → sheets → lines and words for the finder."""

from collections.abc import Sequence, Set
from copy import copy
from dataclasses import replace
from pathlib import Path

from nest_core.errors import InputError
from nest_core.finder import Stroke, Text, find_pieces
from nest_core.finder.furniture.squares import questions_about_squares
from nest_core.formats.pdf import own, scans
from nest_core.formats.pdf.clips import settle_clips
from nest_core.formats.pdf.content.layers import hidden_layers
from nest_core.formats.pdf.content.reading import Reader
from nest_core.formats.pdf.drawing import artwork_of, stroke_of, text_of
from nest_core.formats.pdf.file import chosen_pages, opened, too_many_points
from nest_core.formats.pdf.matter import Matter, front_matter, is_prose
from nest_core.formats.pdf.page import Page
from nest_core.formats.pdf.sizes import in_sizes, with_size_question
from nest_core.formats.pdf.table import Table
from nest_core.formats.pdf.telling import Telling
from nest_core.formats.pdf.tiles import Assembly, assemble, in_grid, overlap_of
from nest_core.formats.pdf.tiles.sheet import Sheet
from nest_core.formats.pdf.white import settle_paint
from nest_core.geometry.flatten import FLATNESS, flatness_for
from nest_core.geometry.proximity import TooTangled
from nest_core.model import Pattern
from nest_core.options import Options


def read(path: Path, options: Options, tracer: scans.Tracer) -> Pattern:
    with opened(path) as file:
        places = chosen_pages(options.pages, len(file.pdf.pages), path)
        pages, *turned_alike = Reader(file).pages([number for number in places if number])
        hidden, is_own = hidden_layers(file.pdf), file.creator == own.CREATOR
        if not any(map(scans.has_drawing, pages)) and (scanned := [page for page in pages if scans.is_scan(page)]):
            return scans.trace(path, _in_places(scanned, places), options, tracer)
    try:
        for own_pages in (pages, *turned_alike):
            for page in own_pages:
                settle_paint(page, hidden)
            settle_clips(own_pages)
        if turned_alike:  # Some drivers turn each page so that its text is upright, tiles too.
            pages = min(pages, *turned_alike, key=_sheet_count)
        return _read_drawn(
            path, own.without_headings(pages, path) if is_own else pages, places, hidden, is_own, options
        )
    except TooTangled:
        raise too_many_points(path) from None


def _sheet_count(pages: Sequence[Page]) -> int:
    return len(assemble([copy(page) for page in pages], (), None, keep_apart=False).sheets)


def _in_places(pages: Sequence[Page], places: Sequence[int]) -> list[Page | None]:
    by_number = {page.number: page for page in pages}
    return [by_number.get(number) for number in places if not number or number in by_number]


def _read_drawn(
    path: Path, pages: Sequence[Page], places: Sequence[int], hidden: Set[str], is_own: bool, options: Options
) -> Pattern:
    telling = Telling(path, options)
    assembly, sheets, matter = _sheets(pages, places, options, is_own)
    numbers = [number for sheet in sheets for number in sheet.numbers]
    telling.about_matter({number: kind for sheet, kind in matter.items() for number in sheet.numbers}, numbers)
    telling.about_joins(assembly, sheets)
    table = Table(sheets, telling)
    flatness = flatness_for(options.scale)
    strokes: Sequence[Stroke] = [stroke_of(line, flatness) for line in table.lines]
    texts: Sequence[Text] = [text_of(words) for words in table.words]
    strokes, texts = in_sizes(own.with_roles(strokes) if is_own else strokes, texts, table, hidden, telling)
    try:
        pattern = find_pieces(strokes, texts, options, source=str(path), pages=table.pages, artist=artwork_of)
    except InputError as error:
        causes = [question.text for question in telling.questions]
        raise InputError(" ".join([*causes, str(error), *telling.warnings[:3]])) from None
    questions = [*telling.questions, *pattern.questions]
    if not options.scale and not any(question.about == "scale" for question in pattern.questions):
        for sheet in (sheet for sheet, kind in matter.items() if kind is not Matter.COPY):
            lines = [stroke_of(line, FLATNESS) for line in sheet.lines]
            questions += questions_about_squares(lines, list(map(text_of, sheet.words)), str(path))
    pattern = replace(
        pattern,
        left_out=(*telling.left_out, *pattern.left_out),
        warnings=(*telling.warnings, *pattern.warnings),
        questions=tuple(dict.fromkeys(questions)),
    )
    return with_size_question(pattern, options, path)


def _sheets(
    pages: Sequence[Page], places: Sequence[int], options: Options, is_own: bool
) -> tuple[Assembly, list[Sheet], dict[Sheet, Matter]]:
    """All that the pages make, the sheets that are to be read, and why the others are not."""
    overlap, prose = overlap_of(options.tile_overlap), set(filter(is_prose, pages))
    matter: dict[Sheet, Matter] = {}
    if not (options.tile_columns and options.pages):
        views = [page.view for page in pages]
        assembly = assemble(pages, prose, overlap, keep_apart=options.tile_columns == 0)
        matter = {} if options.pages or is_own else front_matter(assembly.sheets, assembly.fellows)
        if not options.tile_columns:
            return assembly, [sheet for sheet in assembly.sheets if sheet not in matter], matter
        for page, view in zip(pages, views, strict=True):
            page.view = view
    gone = {number for sheet in matter for number in sheet.numbers}
    tiles = _in_places([page for page in pages if page.number not in gone], places)
    assembly = in_grid(tiles, options.tile_columns, overlap)
    return assembly, assembly.sheets, matter
