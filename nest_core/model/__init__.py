"""The data that flows through Raskroy. Millimetres and degrees; X along the material, Y up across it."""

from nest_core.model.affine import Affine, Point, Ring
from nest_core.model.grade import FLAW
from nest_core.model.job import Job, Lock, Repeat, Search
from nest_core.model.layout import Layout, Progress, Sheet, Unplaced, Violation
from nest_core.model.pattern import LeftOut, Pattern
from nest_core.model.piece import Artwork, Feature, Piece, Role, Rotation
from nest_core.model.placement import Placement
from nest_core.model.question import Answer, Question
from nest_core.model.stock import Stock, StockKind, Zone

__all__ = [
    "FLAW",
    "Affine",
    "Answer",
    "Artwork",
    "Feature",
    "Job",
    "Layout",
    "LeftOut",
    "Lock",
    "Pattern",
    "Piece",
    "Placement",
    "Point",
    "Progress",
    "Question",
    "Repeat",
    "Ring",
    "Role",
    "Rotation",
    "Search",
    "Sheet",
    "Stock",
    "StockKind",
    "Unplaced",
    "Violation",
    "Zone",
]
