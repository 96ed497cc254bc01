"""The coding exercises of Parts II and III."""

import numpy as np

from crmlib.core.checks import Array
from crmlib.course.exercise import Case, Exercise
from crmlib.course.exercises.drawing import Draws, repeated, rounded, short
from crmlib.models.substitutable import Substitutable
from crmlib.reciprocity import Specialists, exchange_strengths

_draw = Draws(2)


def _strengths(C: Array, P: Array, R: Array) -> Array:
    model = Substitutable.at_equilibrium(resources=R, consumers=1, consumption=C, production=P)
    return exchange_strengths(model.equilibrium())


def _givers(n: int) -> Case:
    """Draw gifts so small that no inflow or mortality need be negative."""
    C, R = _draw.diets(n, n), _draw.array(n, low=0.5, high=4)
    return C, _draw.sparse(n, n, low=0.002, high=0.09 / n), R


def _threshold(P: Array, c: float, r: float, s: float) -> float:
    return Specialists(P, consumption=c, resources=r, consumers=s).critical_inflow()


def _specialists(n: int, pattern: str) -> Case:
    P = _draw.sparse(n, n)
    if pattern == "symmetric":
        P = np.maximum(P, P.T) + np.eye(n)
    else:
        P = short(
            np.roll(np.diag(_draw.array(n, low=2)), 1, axis=0) + 0.1 * P * (pattern != "ring")
        )
    c, busiest = _draw.number(), max(P.sum(axis=0).max(), P.sum(axis=1).max())
    return P, c, rounded(busiest / c * _draw.number(1.1, 2), 2), _draw.number(0.02)


def _threshold_of_one_mode(P: Array, c: float, r: float, s: float) -> float:
    omega = max(np.linalg.eigvals(P), key=lambda value: value.imag)
    return omega.imag**2 / (c * s * (c * r - omega.real))


def _meals(uptake: Array) -> Array:
    return uptake / uptake.sum(axis=0)


EXERCISES = {
    "strengths": Exercise(
        cases=[_givers(n) for n in repeated([2, 3, 5])],
        answer=_strengths,
        mistakes={
            "each column of W must sum to 1: divide by the consumer's growth.": lambda C, P, R: (
                np.linalg.solve(R[:, None] * C, P)
            ),
            "W weighs each row of C by that resource's level: R[:, None] * C.": lambda C, P, R: (
                np.linalg.solve(_meals(C), P)
            ),
            "C is transposed: its rows are resources.": lambda C, P, R: np.linalg.solve(
                _meals(R[:, None] * C.T), P
            ),
        },
    ),
    "threshold": Exercise(
        cases=[
            _specialists(n, pattern)
            for n in repeated([3, 4, 7, 12], 16)
            for pattern in ("ring", "ring with extras", "symmetric")
        ],
        answer=_threshold,
        mistakes={
            "take the largest ratio, not the largest imaginary part.": _threshold_of_one_mode,
            "the parabola's width at F = 1 is c * s.": lambda P, c, r, s: (
                _threshold(P, c, r, s) * c * s
            ),
        },
    ),
}
