"""Options of `raskroy plan`."""

from dataclasses import dataclass, fields
from typing import Any

from nest_core.i18n import translatable
from nest_core.options.search import SearchOptions
from nest_core.options.spec import Kind, option

DEFAULT_PLAN_SECONDS = 60.0
SPREADS = ("face-up", "face-to-face", "tubular")


@dataclass(frozen=True, kw_only=True)
class PlanSearchOptions(SearchOptions):
    """For the help alone: a plan shares its time out among many markers."""

    time: float | None = option(
        None,
        Kind.NUMBER,
        "Time, s",
        translatable("Seconds for the whole plan. Without it a small order ends once it stops improving."),
        implied=DEFAULT_PLAN_SECONDS,
    )


@dataclass(frozen=True, kw_only=True)
class LayOptions:
    """Checked values: how a roll is spread, for a plan and for a quote."""

    spread: str = option(
        SPREADS[0],
        Kind.CHOICE,
        translatable("Plies lie"),
        translatable("How the plies of a roll lie. For tubular cloth, give the width of the tube as it lies flat."),
        choices=SPREADS,
    )
    material_spread: tuple[str, ...] = option(
        (),
        Kind.TEXT,
        translatable("Plies by material"),
        translatable("How the plies of one material lie, such as rib=tubular."),
        many=True,
        metavar="MATERIAL=KIND",
    )
    end_loss: float = option(
        0.0,
        Kind.LENGTH,
        translatable("End loss"),
        translatable("How much longer than its marker each ply is spread, at both ends together."),
        least=0,
        most=1e4,
    )

    def __post_init__(self) -> None:
        for entry in fields(self):
            value: Any = getattr(self, entry.name)
            checked = entry.metadata["spec"].convert(entry.name, entry.default if value is None else value)
            object.__setattr__(self, entry.name, checked)


@dataclass(frozen=True, kw_only=True)
class PlanOptions(LayOptions):
    """Those with no label are for the terminal alone."""

    table_length: float = option(
        6000.0,
        Kind.LENGTH,
        translatable("Table length"),
        translatable("The longest marker that the cutting table takes."),
        above=0,
        most=1e6,
    )
    max_plies: int = option(
        50, Kind.INTEGER, translatable("Most plies"), translatable("The most plies in one lay."), least=1, most=10_000
    )
    lay_cost: float = option(
        1000.0,
        Kind.LENGTH,
        translatable("Cost of a lay"),
        translatable("What one more lay costs, as the length of the roll that is worth as much."),
        least=0,
        most=1e7,
    )
    surplus: str = option(
        "0",
        Kind.TEXT,
        translatable("Surplus allowed"),
        translatable("How many more than ordered may be cut of each size or piece: a number, or a percentage."),
        metavar="N|N%",
    )
    format: tuple[str, ...] = option(
        (),
        Kind.CHOICE,
        "",
        translatable("A file to write for each marker beside its SVG and JSON. The default is the cutter's own."),
        choices=("plt", "dxf", "nc", "gcode", "pdf"),
        many=True,
    )
    dask: str | None = option(
        None, Kind.TEXT, "", translatable("Nest the markers on the Dask cluster at this address."), metavar="ADDRESS"
    )
