"""Every option, under one name in the library, on the command line and in the dialogs."""

from dataclasses import dataclass, fields
from typing import Any

from nest_core.errors import InputError
from nest_core.i18n import tr
from nest_core.options.cutting import CuttingOptions
from nest_core.options.reading import ReadingOptions
from nest_core.options.rules import RuleOptions
from nest_core.options.search import SearchOptions
from nest_core.options.shape import ShapeOptions
from nest_core.options.stock import StockOptions
from nest_core.options.ticket import TicketOptions
from nest_core.options.tracing import TracingOptions

READING = (ReadingOptions, TracingOptions)
NESTING = (StockOptions, RuleOptions, ShapeOptions, SearchOptions)
WRITING = (CuttingOptions, TicketOptions)


@dataclass(frozen=True, kw_only=True)
class Options(
    TicketOptions,
    CuttingOptions,
    TracingOptions,
    ReadingOptions,
    SearchOptions,
    ShapeOptions,
    RuleOptions,
    StockOptions,
):
    """Checked values. Each may be given as the text that a user would type."""

    def __post_init__(self) -> None:
        for entry in fields(self):
            value = getattr(self, entry.name)
            checked = entry.metadata["spec"].convert(entry.name, entry.default if value is None else value)
            object.__setattr__(self, entry.name, checked)

    @staticmethod
    def from_keywords(**values: Any) -> "Options":
        """Like the constructor, but an unknown name is an error for the user."""
        known = [entry.name for entry in fields(Options)]
        for name in values:
            if name not in known:
                raise InputError(
                    tr('There is no option "{name}". The options are: {known}.', name=name, known=", ".join(known))
                )
        return Options(**values)
