"""The coding exercise of Chapter 11."""

import numpy as np

from crmlib.core.checks import Array
from crmlib.course.exercise import Case, Exercise
from crmlib.course.exercises.drawing import SHAPES, Draws, repeated
from crmlib.models.substitutable import Substitutable

_draw = Draws(5)


def _environment(C: Array, P: Array, R: Array, N: Array, efficiency: float) -> Array:
    model = Substitutable.at_equilibrium(
        resources=R, consumers=N, consumption=C, production=P, efficiency=efficiency
    )
    return np.concatenate([model.inflow, model.mortality])


def _community(m: int, n: int) -> Case:
    """Draw one whose inflows and mortalities are all positive."""
    while True:
        C, P = _draw.diets(m, n), _draw.sparse(m, n, low=0.01, high=0.2)
        R, N, efficiency = _draw.array(m), _draw.array(n), _draw.number(0.2, 1)
        if min(*(R[:, None] * C - P) @ N, *efficiency * R @ C - P.sum(axis=0)) > 0.01:
            return C, P, R, N, efficiency


EXERCISES = {
    "environment": Exercise(
        cases=[_community(*shape) for shape in repeated(SHAPES)],
        answer=_environment,
        mistakes={
            "production appears in both equations.": lambda C, P, R, N, eps: np.concatenate(
                [(R[:, None] * C - P) @ N, eps * R @ C]
            ),
            "a .T is missing: growth is efficiency * C.T @ R.": lambda C, P, R, N, eps: (
                np.concatenate([(R[:, None] * C - P) @ N, eps * C @ R - P.sum(axis=0)])
            ),
            "the matrices are transposed: rows are resources.": lambda C, P, R, N, eps: (
                np.concatenate([(R[:, None] * C.T - P.T) @ N, eps * C @ R - P.sum(axis=1)])
            ),
        },
    ),
}
