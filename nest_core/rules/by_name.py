"""Options that give a value to one material or one size, as NAME=VALUE."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace

from nest_core.errors import InputError
from nest_core.i18n import tr
from nest_core.limits import MOST_GAP
from nest_core.options import Options
from nest_core.rules.settings import MOST_COPIES
from nest_core.rules.values import in_option, parse_number, parse_whole, split_owner
from nest_core.units import parse_length

_MOST_PRICE = 1e12


def material_gaps(options: Options) -> dict[str, float]:
    """By the material's name in lower case."""
    return _by_material("--material-gap", options.material_gap, _gap)


def price_of(options: Options, material: str) -> float | None:
    prices = _by_material("--material-price", options.material_price, lambda text: parse_number(text, 0, _MOST_PRICE))
    return prices.get(material.casefold(), options.price)


def garments(typed: Sequence[str], sizes: Collection[str] = ()) -> dict[str, int | None]:
    """The sizes that --size names, each with its number of garments if it has one. A name in `sizes` is never split."""
    known = {size.casefold() for size in sizes}
    counts: dict[str, int | None] = {}
    for text in typed:
        is_whole = text.casefold() in known or "=" not in text
        for one in [text] if is_whole or text.count("=") == 1 else text.split(","):
            name, count = ("", "") if is_whole else split_owner(one)
            if name:
                more = in_option("--size", count, lambda number: parse_whole(number, 1, MOST_COPIES))
                counts[name] = (counts.get(name) or 0) + more
            else:
                counts.setdefault(one, None)
    return counts


def without_garment_counts(options: Options, sizes_in_file: Callable[[Options], Collection[str]]) -> Options:
    """A reader takes names alone. Only the file can tell whether "S=3" is one."""
    if not any("=" in text for text in options.size):
        return options
    return replace(options, size=tuple(garments(options.size, sizes_in_file(replace(options, size=("all",))))))


def garments_of_sizes(options: Options, sizes: Collection[str]) -> dict[str, int]:
    """How many times each of these sizes is cut. A piece with no size serves every garment."""
    typed = garments(options.size, sizes)
    counts = {part.strip().casefold(): n for name, n in typed.items() for part in (name, *name.split(",")) if n}
    if not counts:
        return {}
    each = {size: counts.get(size.casefold(), counts.get("all", 1)) for size in sizes if size}
    return {**each, "": sum(each.values()) or sum(filter(None, typed.values()))}


def _gap(text: str) -> float:
    return parse_number(str(parse_length(text)), 0, MOST_GAP)


def _by_material(flag: str, texts: Sequence[str], parse: Callable[[str], float]) -> dict[str, float]:
    values = {}
    for text in texts:
        material, value = split_owner(text)
        if not material:
            raise InputError(tr('{flag} "{value}": name the material, such as lining=3.', flag=flag, value=text))
        values[material.casefold()] = in_option(flag, value, parse)
    return values
