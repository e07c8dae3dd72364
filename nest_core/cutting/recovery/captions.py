"""The names and sizes of an old marker's pieces, from its labels."""

import re
from collections import Counter, defaultdict
from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely

from nest_core.cutting.dialects.plot import Plot
from nest_core.cutting.toolpath.cuts import Line, pairs_of
from nest_core.errors import InputError
from nest_core.i18n import tr
from nest_core.model import Piece

_SIZES = re.compile(r"\d{1,3}([-/]\d{1,3})*"), re.compile(r"\d?X*[SL]|M")
"""Numbers first, since a lone letter may also name a bundle."""


def caption_places(plot: Plot) -> Line:
    """A label may lie beside a curved piece. Where the file says whose it is, it is moved onto that piece."""
    points: dict[int, list[complex]] = defaultdict(list)
    for trace in plot.traces:
        if trace.piece and trace.tool == "knife":
            points[trace.piece] += trace.points
    places = np.array([caption.at for caption in plot.captions], dtype=complex)
    for index, caption in enumerate(plot.captions):
        if len(own := points[caption.piece]) > 3 and own[0] == own[-1]:
            places[index] = complex(*shapely.polygons(pairs_of(np.array(own))).point_on_surface().coords[0])
    return places


def named_pieces(pieces: tuple[Piece, ...], places: Line, texts: list[str]) -> tuple[Piece, ...]:
    """Labels list the order, the size and the name in an order of their own. The name is the line that varies most."""
    labels: dict[int, list[str]] = defaultdict(list)
    tree = shapely.STRtree([shapely.Polygon(piece.outline, piece.holes) for piece in pieces])
    for text, piece in tree.query(shapely.points(pairs_of(places)), predicate="within").T:
        labels[int(piece)].append(texts[text])
    uses = Counter(text for lines in labels.values() for text in set(lines))
    taken: Counter[tuple[str, str]] = Counter()
    named = []
    for index, piece in enumerate(pieces):
        size = next((text for form in _SIZES for text in labels[index] if form.fullmatch(text)), "")
        words = [text for text in labels[index] if text != size and sum(map(str.isalpha, text)) > 1]
        name = min(words, key=uses.__getitem__, default="")
        name = name or piece.name
        taken[name, size] += 1
        if taken[name, size] > 1:
            name += f" #{taken[name, size]}"
        # Every copy is in the marker already, so a label such as "X2" must not multiply it.
        settings = (*piece.settings, ("quantity", str(piece.quantity)))
        named.append(replace(piece, name=name, size=size, settings=settings))
    return tuple(named)


def of_sizes(
    pieces: tuple[Piece, ...], sizes: tuple[str, ...], asked: tuple[str, ...], path: Path
) -> tuple[Piece, ...]:
    """A marker has no sample size, so all of it is read unless sizes are asked for."""
    wanted = {size.upper() for size in asked}
    if not wanted or not sizes or "ALL" in wanted:
        return pieces
    if missing := sorted(wanted - set(sizes)):
        raise InputError(
            tr("{path} has no size {size}. Its sizes are: {sizes}.", path=path, size=missing[0], sizes=", ".join(sizes))
        )
    return tuple(piece for piece in pieces if piece.size in wanted or not piece.size)
