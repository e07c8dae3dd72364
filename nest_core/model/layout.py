"""The result of nesting."""

from dataclasses import dataclass
from functools import cached_property

from nest_core.model.affine import Point, Ring, bounds, net_area, rectangle
from nest_core.model.job import Job
from nest_core.model.piece import Piece
from nest_core.model.placement import Placement
from nest_core.model.stock import Stock, StockKind


@dataclass(frozen=True)
class Sheet:
    """One marker: a length of roll, a sheet or a hide, with pieces in the stock's own coordinates."""

    stock: Stock
    placements: tuple[Placement, ...]
    length: float
    """How far along X the stock is used, from its left edge."""
    material: str = ""

    @staticmethod
    def holding(stock: Stock, placements: tuple[Placement, ...], margin: float) -> "Sheet":
        """The sheet that ends one margin past its last piece."""
        left = bounds(stock.outline)[0] if stock.outline else 0.0
        right = max((placed.end + margin for placed in placements), default=left)
        return Sheet(stock, placements, right - left, placements[0].piece.material if placements else stock.material)

    @property
    def outline(self) -> Ring:
        """The edge of the material consumed."""
        return (
            rectangle(0, 0, self.length, self.stock.width) if self.stock.kind is StockKind.ROLL else self.stock.outline
        )

    @cached_property
    def consumed_area(self) -> float:
        return net_area(self.outline, () if self.stock.kind is StockKind.ROLL else self.stock.holes)

    @cached_property
    def piece_area(self) -> float:
        return sum(placed.piece.area for placed in self.placements)

    @property
    def utilisation(self) -> float:
        return self.piece_area / self.consumed_area if self.consumed_area else 0.0


@dataclass(frozen=True)
class Unplaced:
    piece: Piece
    count: int
    reason: str


@dataclass(frozen=True)
class Layout:
    job: Job
    sheets: tuple[Sheet, ...]
    unplaced: tuple[Unplaced, ...] = ()

    @property
    def utilisation(self) -> float:
        consumed = sum(sheet.consumed_area for sheet in self.sheets)
        return sum(sheet.piece_area for sheet in self.sheets) / consumed if consumed else 0.0


@dataclass(frozen=True)
class Progress:
    """What `nest` tells its `progress` callback, a few times a second."""

    elapsed: float
    fraction: float
    """The share of the time or work that is spent."""
    layout: Layout | None
    """The best so far; the same object until a better one is found."""
    unplaced: tuple[Unplaced, ...] = ()
    """The pieces that can never fit, known from the first report on."""


@dataclass(frozen=True)
class Violation:
    """A broken rule, as `verify` finds it."""

    rule: str
    message: str
    sheet: int | None = None
    placements: tuple[int, ...] = ()
    """Indices into that sheet's placements."""
    region: tuple[Point, ...] = ()
    """Where to look, in the stock's coordinates."""
