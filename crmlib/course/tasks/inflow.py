"""The task of Chapter 5."""

import numpy as np

from crmlib.core.checks import Array
from crmlib.course.exercise import Case, Exercise
from crmlib.course.exercises.drawing import Draws, repeated, short

_draw = Draws(5)


def _stiff_all_round(K: Array) -> bool:
    return bool(np.linalg.eigvalsh(K + K.T)[0] > 0)


def _stiffness(n: int, shape: str) -> Case:
    """Draw a matrix whose field of values is clearly on one side of the axis, or clearly not."""
    while True:
        links = _draw.array(n, n) * _draw.rng.choice([-1, 1], (n, n))
        coupling = {
            "downhill": np.tril(links, -1),
            "uphill": np.triu(links, 1),
            "turning": np.tril(links, -1) - 0.8 * np.tril(links, -1).T,
            "any": links,
        }[shape]
        K = short(np.diag(_draw.array(n, low=0.5)) + coupling) + 0
        if abs(np.linalg.eigvalsh(K + K.T)[0]) > 0.05:
            return (K,)


TASKS = {
    "stiff all round": Exercise(
        cases=[
            *(
                _stiffness(n, shape)
                for n in repeated([2, 3, 2, 4], 8)
                for shape in ("downhill", "uphill", "turning", "any")
            ),
            # The field touches the axis, and then has a positive determinant but lies left of it.
            (np.array([[0.0, -1], [1, 2]]),),
            (np.array([[-1.0, 0], [0, -2]]),),
        ],
        answer=_stiff_all_round,
        mistakes={
            "the field reaches beyond K's eigenvalues: use the symmetric part.": lambda K: (
                np.linalg.eigvals(K).real.min() > 0
            ),
            "eigvalsh reads only half of a matrix, so give it (K + K.T) / 2.": lambda K: (
                np.linalg.eigvalsh(K).min() > 0
            ),
            "every eigenvalue of the symmetric part must be positive, not just one.": lambda K: (
                np.linalg.eigvalsh(K + K.T).max() > 0
            ),
            "positive definite means positive eigenvalues, not positive entries.": lambda K: (
                K + K.T > 0
            ).all(),
            "a positive determinant is not enough: two eigenvalues can be negative.": lambda K: (
                np.linalg.det(K + K.T) > 0
            ),
            "a field that touches the axis is not strictly right of it.": lambda K: (
                np.linalg.eigvalsh(K + K.T).min() >= 0
            ),
        },
    ),
}
