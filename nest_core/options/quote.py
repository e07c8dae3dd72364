"""Options of `raskroy quote`."""

from dataclasses import dataclass

from nest_core.i18n import translatable
from nest_core.model.job import DEFAULT_WIDTH
from nest_core.options.planning import LayOptions
from nest_core.options.search import SearchOptions
from nest_core.options.spec import Kind, option

DEFAULT_QUOTE_SECONDS = 15.0


@dataclass(frozen=True, kw_only=True)
class QuoteSearchOptions(SearchOptions):
    """For the help alone: a quote shares its time out among its markers."""

    time: float | None = option(
        None,
        Kind.NUMBER,
        "Time, s",
        translatable("Seconds for all the markers of the quote together."),
        implied=DEFAULT_QUOTE_SECONDS,
    )


@dataclass(frozen=True, kw_only=True)
class QuoteOptions(LayOptions):
    width: tuple[float, ...] = option(
        (),
        Kind.LENGTH,
        translatable("Widths to compare"),
        translatable("A width of the roll. Give several to compare them."),
        above=0,
        many=True,
        implied=DEFAULT_WIDTH,
    )
    width_price: tuple[str, ...] = option(
        (),
        Kind.TEXT,
        translatable("Price by width"),
        translatable("Price of a metre where it depends on the width, such as 1600=420 or lining:1400=250."),
        many=True,
        metavar="[MATERIAL:]WIDTH=PRICE",
    )
    each_size: bool = option(
        False,
        Kind.FLAG,
        translatable("Each size apart"),
        translatable("Quote each size on a marker of its own, in place of their average on one marker."),
    )
