"""Stage 3: telling a copy's pose, +1 as drawn and -1 turned."""

import warnings
from collections.abc import Sequence

import numpy as np

from nest_core.nesting.quadratic.normalisation import Normalised

HIDDEN_NEURONS = 8
WEIGHT_DECAY = 0.1
"""Clears the random starting weights from the inputs on which the two poses agree."""
MOST_ITERATIONS = 500


def poses_by_perceptron(drawn: Normalised, copies: Sequence[Normalised]) -> list[int]:
    """Train a two-layer perceptron with linear activations on the piece's two poses, and ask it about each copy."""
    from sklearn.exceptions import ConvergenceWarning
    from sklearn.neural_network import MLPRegressor
    from threadpoolctl import threadpool_limits

    samples = np.array([drawn.coordinates, drawn.turned.coordinates])
    mean, spread = samples.mean(axis=0), np.linalg.norm(samples[0] - samples[1]) / 2
    network = MLPRegressor(
        hidden_layer_sizes=(HIDDEN_NEURONS,),
        activation="identity",
        solver="lbfgs",
        alpha=WEIGHT_DECAY,
        max_iter=MOST_ITERATIONS,
        tol=1e-6,
        random_state=0,
    )
    # On so small a network the linear algebra's threads only wait for each other, and on a busy computer for long.
    with threadpool_limits(1, "blas"), warnings.catch_warnings():
        # The two samples are told apart long before the weights stop shrinking.
        warnings.simplefilter("ignore", ConvergenceWarning)
        network.fit((samples - mean) / spread, [1.0, -1.0])
    answers = network.predict((np.array([copy.coordinates for copy in copies]) - mean) / spread)
    return [1 if answer > 0 else -1 for answer in answers]


def poses_by_distance(drawn: Normalised, copies: Sequence[Normalised]) -> list[int]:
    """The nearer of the two poses: the rule that the perceptron converges to, without importing scikit-learn."""

    def distance(copy: Normalised, pose: Normalised) -> float:
        return float(np.linalg.norm(copy.coordinates - pose.coordinates))

    return [1 if distance(copy, drawn) < distance(copy, drawn.turned) else -1 for copy in copies]
