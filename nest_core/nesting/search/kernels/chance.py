"""Random numbers from a state that each thread owns (Marsaglia's xorshift)."""

import numpy as np

from nest_core.nesting.search.kernels.compiler import inline, whole
from nest_core.nesting.search.kernels.data import Scratch


@inline
def uniform(scratch: Scratch) -> float:
    """From 0 up to, and without, 1."""
    state = scratch.random[0]
    state ^= state << np.uint64(13)
    state ^= state >> np.uint64(7)
    state ^= state << np.uint64(17)
    scratch.random[0] = state
    return float(whole(state >> np.uint64(11)) * 2.0**-53)


@inline
def below(scratch: Scratch, count: int) -> int:
    return int(uniform(scratch) * count)
