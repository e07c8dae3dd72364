"""Half pieces: finding the edge on the fold, unfolding them, or readying them for folded cloth."""

from nest_core.rules.folds.choice import is_half, with_fold
from nest_core.rules.folds.edges import direction_of, onto_axis, shaft_of
from nest_core.rules.folds.opening import lay_on_fold, unfold

__all__ = ["direction_of", "is_half", "lay_on_fold", "onto_axis", "shaft_of", "unfold", "with_fold"]
