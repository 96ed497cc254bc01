"""The task of Chapter 9."""

import numpy as np
from numpy.linalg import det

from crmlib.core.checks import Array
from crmlib.course.exercise import Case, Exercise
from crmlib.course.exercises.drawing import Draws, repeated

_draw = Draws(909)


def _product(C: Array, P: Array, R: Array) -> float:
    return float(det(R[:, None] * C - P) * det(C))


def _community(count: int, sign: int) -> Case:
    """Draw matrices for which the product has this sign, and is clear of zero."""
    while True:
        C, P = _draw.diets(count, count), _draw.sparse(count, count, low=0.1, high=2)
        R = _draw.array(count, low=0.3, high=3)
        if P.any() and sign * _product(C, P, R) > 0.01:
            return C, P, R


TASKS = {
    "determinant test": Exercise(
        cases=[_community(count, sign) for count in repeated([2, 3, 4], 12) for sign in (1, -1)],
        answer=_product,
        mistakes={
            "uptake depends on the resources' levels: multiply each row of C by its R.": (
                lambda C, P, R: det(C - P) * det(C)
            ),
            "R * C scales the columns, which are the consumers: use np.diag(R) @ C.": (
                lambda C, P, R: det(R * C - P) * det(C)
            ),
            "np.diag(R) * C keeps only the diagonal of C: multiply matrices with @.": (
                lambda C, P, R: det(np.diag(R) * C - P) * det(C)
            ),
            "release does not depend on the resources' levels: only C is multiplied by R.": (
                lambda C, P, R: det(R[:, None] * (C - P)) * det(C)
            ),
            "that is one determinant, whose sign depends on the consumers' order: multiply by "
            "det(C).": lambda C, P, R: det(R[:, None] * C - P),
            "release offsets uptake: subtract P.": (
                lambda C, P, R: det(R[:, None] * C + P) * det(C)
            ),
        },
    ),
}
