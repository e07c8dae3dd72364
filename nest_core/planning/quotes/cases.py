"""The markers that a quote needs: one for each material, width and set of sizes."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from nest_core.errors import InputError
from nest_core.i18n import tr
from nest_core.model import Job, StockKind
from nest_core.model.garments import stock_area
from nest_core.options import Options
from nest_core.options.quote import QuoteOptions
from nest_core.planning.spreading import Spreading, check_hands, check_spreading, spreading_of
from nest_core.rules.by_name import garments_of_sizes, price_of
from nest_core.rules.materials import by_material
from nest_core.rules.values import in_option, parse_number, split_owner
from nest_core.units import parse_length

MOST_MARKERS = 200
_MOST_PRICE = 1e12

Reader = Callable[[tuple[str, ...]], Job]
"""Gives the pattern's job for these entries of --size."""


@dataclass(frozen=True)
class Case:
    job: Job
    sizes: dict[str, int]
    """The garments that one ply gives. A pattern with no sizes has the size ""."""
    width: float | None
    """Of the roll, as it is bought. None off a roll."""
    price: float | None
    spreading: Spreading

    @property
    def material(self) -> str:
        return self.job.pieces[0].material

    @property
    def garments(self) -> int:
        return sum(self.sizes.values())


def cases_of(job: Job, read: Reader, options: Options, own: QuoteOptions) -> list[Case]:
    """`job` is what `read` gives for the sizes in `options`."""
    if job.locks or any(stock.kind is StockKind.ROLL and stock.zones for stock in job.stock):
        raise InputError(tr("A quote holds for any length of the roll, so it takes no locked pieces and no flaws."))
    check_spreading(job, own)
    prices = dict(in_option("--width-price", text, _width_price) for text in own.width_price)
    cases = []
    for whole in _jobs(job, read, options, own):
        for part in by_material(replace(whole, pieces=tuple(one for one in whole.pieces if not one.filler))):
            spreading, material = spreading_of(part, own), part.pieces[0].material
            if spreading.turns_over:
                check_hands(part, {one: (one.quantity - one.mirrored, one.mirrored) for one in part.pieces})
            garments = {size: count * spreading.garments for size, count in whole.garments}
            part = replace(part, fills_stock=part.fills_stock and stock_area(part, material) < math.inf)
            for width in _widths(part, options, own):
                # A price with no material is that of the widths given for all.
                owners = [material.casefold(), *([] if _own_widths(options, material) else [""])]
                named = (prices[owner, width] for owner in owners if (owner, width) in prices)
                cases.append(
                    Case(_on(part, width), garments, width, next(named, price_of(options, material)), spreading)
                )
    if not {round(width, 6) for width in own.width} <= {case.width for case in cases}:
        raise InputError(tr("The widths to compare serve no material, as each has a stock or a width of its own."))
    for material, width in prices:
        if not any(one.width == width and material in ("", one.material.casefold()) for one in cases):
            name = f"{material} {width:g}".strip()
            raise InputError(tr('--width-price: "{name}" is not among the widths that are quoted.', name=name))
    if len(cases) > MOST_MARKERS:
        raise InputError(
            tr(
                "The quote needs {n} markers, and the most is {most}. Give fewer widths or sizes.",
                n=len(cases),
                most=MOST_MARKERS,
            )
        )
    materials = list(dict.fromkeys(case.material for case in cases))
    return sorted(cases, key=lambda case: materials.index(case.material))


def _jobs(job: Job, read: Reader, options: Options, own: QuoteOptions) -> Iterator[Job]:
    sizes = list(dict.fromkeys(piece.size for piece in job.pieces if piece.size)) or [""]
    typed = garments_of_sizes(options, sizes)
    counts = {size: typed.get(size, 1) for size in sizes}
    if own.each_size and len(sizes) > 1:
        for size, count in counts.items():
            yield read((size if count == 1 else f"{size}={count}",))
    elif len(sizes) > 1 and not typed and not all(piece.size for piece in job.pieces):
        yield read(tuple(f"{size}=1" for size in sizes))  # Each garment needs the pieces that have no size.
    else:
        yield job


def _widths(job: Job, options: Options, own: QuoteOptions) -> list[float] | list[None]:
    stock = job.stock[0]
    if stock.kind is not StockKind.ROLL:
        return [None]
    typed = _own_widths(options, job.pieces[0].material) or own.width
    return sorted({round(width, 6) for width in typed or [stock.width * (2 if stock.folded else 1)]})


def _own_widths(options: Options, material: str) -> list[float]:
    entries = map(split_owner, options.material_width)
    return [parse_length(width) for name, width in entries if name.casefold() == material.casefold()]


def _on(job: Job, width: float | None) -> Job:
    if width is None:
        return job
    return replace(job, stock=(replace(job.stock[0], width=width / 2 if job.stock[0].folded else width),))


def _width_price(text: str) -> tuple[tuple[str, float | None], float]:
    owner, price = split_owner(text)
    material, _, width = owner.rpartition(":")
    if not width:
        raise InputError(tr("Write a width and its price, such as 1600=420."))
    return (material.strip().casefold(), round(parse_length(width), 6)), parse_number(price, 0, _MOST_PRICE)
