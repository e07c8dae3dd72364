"""The quadratic method of Tarasov, Staroverov and Lapshin (2024), one module a stage. See docs/paper.md."""

from nest_core.nesting.quadratic.limits import refusals
from nest_core.nesting.quadratic.method import Stages, first_layout, nest, stages

__all__ = ["Stages", "first_layout", "nest", "refusals", "stages"]
