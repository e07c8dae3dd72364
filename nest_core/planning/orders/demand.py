"""From the order and the pattern to what each material must yield: the q of equation (2)."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from nest_core.api import job_from, read_pattern
from nest_core.errors import InputError
from nest_core.i18n import tr
from nest_core.model import Job, Pattern, Piece, Placement, StockKind
from nest_core.options import Options
from nest_core.planning.orders.order import Key, Order, read_order
from nest_core.rules.by_name import garments
from nest_core.rules.materials import by_material

Counts = NDArray[np.int64]

Part = tuple[Key, bool]
"""A piece, and whether it is the mirrored hand."""


@dataclass(frozen=True, eq=False)
class Demand:
    """One material's share of the order.

    Its *lines* are what was ordered: garments of a size, or one hand of a piece. Its *items* are what markers are
    counted in. On a roll they are the lines, so that a garment is cut from one ply; on sheets they are single parts.
    """

    job: Job
    """The pieces that are ordered, and the material's stock."""
    parts: tuple[Part, ...]
    lines: Counts
    """[line, part]: what one of each line is made of."""
    sizes: tuple[str | None, ...]
    """The size of each line that is a whole garment."""
    ordered: Counts
    spare: Counts
    """The surplus allowed to each line."""

    @property
    def material(self) -> str:
        return self.job.pieces[0].material

    @property
    def is_roll(self) -> bool:
        return self.job.stock[0].kind is StockKind.ROLL

    @cached_property
    def pieces(self) -> dict[Key, Piece]:
        return {piece.key: piece for piece in self.job.pieces}

    @cached_property
    def items(self) -> Counts:
        """[item, part]."""
        return self.lines if self.is_roll else np.eye(len(self.parts), dtype=np.int64)

    @cached_property
    def line_items(self) -> Counts:
        """[line, item]."""
        return np.eye(len(self.lines), dtype=np.int64) if self.is_roll else self.lines

    @property
    def least(self) -> Counts:
        return self.ordered @ self.line_items

    @property
    def most(self) -> Counts:
        return (self.ordered + self.spare) @ self.line_items

    @cached_property
    def part_areas(self) -> NDArray[np.float64]:
        return np.array([self.pieces[key].area for key, _ in self.parts])

    @cached_property
    def item_areas(self) -> NDArray[np.float64]:
        return self.items @ self.part_areas

    def part_of(self, placed: Placement) -> Part:
        return placed.piece.key, placed.mirrored and not self.job.flip_of(placed.piece)

    def count_parts(self, placements: Sequence[Placement]) -> Counts:
        laid = Counter(map(self.part_of, placements))
        return np.array([laid[part] for part in self.parts], dtype=np.int64)


def read_ordered_job(order_path: Path, pattern_files: Sequence[str], options: Options) -> tuple[Job, Order]:
    """The job holds one garment of each size that the order names. A pattern file may be given as SIZE=FILE."""
    # The order says how many garments are cut, so a number that is given with a size does not count.
    options = replace(options, size=tuple(garments(options.size)) or ("all",))
    paths, patterns = zip(*(_read(text, options) for text in pattern_files), strict=True)
    job = job_from(patterns, options)
    order = read_order(order_path, (piece.key for piece in job.pieces))
    job = of_ordered_sizes(job, order)
    return replace(job, sources=(order_path, *paths, *job.sources), warnings=job.warnings + order.warnings), order


def of_ordered_sizes(job: Job, order: Order) -> Job:
    sizes = {"", *(size for _, size in order.quantities)}
    # Warnings about a size that nobody ordered would only bury those that matter.
    others = [piece.title for piece in job.pieces if piece.size not in sizes]
    kept = tuple(text for text in job.warnings if not _is_only_about(text, others, job, sizes))
    return replace(job, pieces=tuple(piece for piece in job.pieces if piece.size in sizes), warnings=kept)


def _is_only_about(warning: str, titles: list[str], job: Job, sizes: set[str]) -> bool:
    is_about_ordered = any(piece.title in warning for piece in job.pieces if piece.size in sizes)
    return warning.startswith(tuple(titles)) and not is_about_ordered


def _read(text: str, options: Options) -> tuple[Path, Pattern]:
    size, _, name = text.partition("=")
    if not name or Path(text).exists():
        return Path(text), read_pattern(Path(text), options)
    pattern = read_pattern(Path(name), options)
    if len({piece.size for piece in pattern.pieces}) > 1:
        raise InputError(tr("{path} has sizes of its own. Give it without {size}=.", path=name, size=size))
    return Path(name), replace(pattern, pieces=tuple(replace(piece, size=size.strip()) for piece in pattern.pieces))


def split_by_material(job: Job, order: Order, surplus: str) -> list[Demand]:
    if job.locks:
        raise InputError(tr("A plan cannot keep locked pieces. Unlock them, or use raskroy nest."))
    if any(stock.kind is StockKind.ROLL and stock.zones for stock in job.stock):
        raise InputError(tr("A plan cannot avoid a roll's flaws, which lie elsewhere in each ply. Leave out --flaw."))
    demands = []
    for own in by_material(job):
        lines = [line for key, quantity in order.quantities.items() for line in _lines(own, key, quantity)]
        if not lines:
            continue
        parts = tuple(dict.fromkeys(part for _, contents, _ in lines for part in contents))
        keys = {key for key, _ in parts}
        demands.append(
            Demand(
                replace(own, pieces=tuple(replace(piece, filler=False) for piece in own.pieces if piece.key in keys)),
                parts,
                np.array([[contents.get(part, 0) for part in parts] for _, contents, _ in lines], dtype=np.int64),
                tuple(size for size, _, _ in lines),
                np.array([quantity for _, _, quantity in lines], dtype=np.int64),
                np.array([_spare(surplus, quantity) for _, _, quantity in lines], dtype=np.int64),
            )
        )
    if not demands:
        raise InputError(tr("The ordered sizes have only filler pieces. Order those by their names."))
    return demands


def _lines(job: Job, key: Key, quantity: int) -> list[tuple[str | None, dict[Part, int], int]]:
    """The lines for one row of the order: each with its size, its parts and its quantity."""
    name, size = key
    if not name:
        pieces = [piece for piece in job.pieces if piece.size in (size, "") and not piece.filler]
        garment = {part: count for piece in pieces for part, count in _hands(job, piece, piece.quantity).items()}
        return [(size, garment, quantity)] if garment else []
    lines: list[tuple[str | None, dict[Part, int], int]] = []
    for piece in (piece for piece in job.pieces if piece.key == key):
        is_cut_twice = job.stock[0].folded and not piece.fold
        placements = math.ceil(quantity / 2) if is_cut_twice else quantity
        lines += [(None, {part: 1}, count) for part, count in _hands(job, piece, placements).items()]
    return lines


def _hands(job: Job, piece: Piece, count: int) -> dict[Part, int]:
    """So many copies, of the two hands in the pattern's proportion."""
    mirrored = 0 if job.flip_of(piece) else count * piece.mirrored // piece.quantity
    return {(piece.key, hand): share for hand, share in ((False, count - mirrored), (True, mirrored)) if share}


def _spare(surplus: str, quantity: int) -> int:
    match = re.fullmatch(r"\s*(?:(\d{1,7})|(\d{1,4}(?:[.,]\d+)?)\s*%)\s*", surplus)
    if not match:
        raise InputError(
            tr('--surplus must be a whole number or a percentage, such as 3%, not "{value}".', value=surplus)
        )
    return int(match[1]) if match[1] else math.floor(quantity * float(match[2].replace(",", ".")) / 100 + 1e-9)
