"""The coding exercises of Parts II and III."""

import numpy as np

from crmlib.core.checks import Array
from crmlib.core.substitutable import Substitutable
from crmlib.course.checking import Exercise
from crmlib.reciprocity import Specialists, exchange_strengths

_rng = np.random.default_rng(2)


def _strengths(C: Array, P: Array, R: Array) -> Array:
    model = Substitutable.at_equilibrium(resources=R, consumers=1, consumption=C, production=P)
    return exchange_strengths(model.equilibrium())


def _threshold(P: Array, c: float, r: float, s: float) -> float:
    return Specialists(P, consumption=c, resources=r, consumers=s).critical_inflow()


def _threshold_of_one_mode(P: Array, c: float, r: float, s: float) -> float:
    omega = max(np.linalg.eigvals(P), key=lambda value: value.imag)
    return omega.imag**2 / (c * s * (c * r - omega.real))


EXERCISES = {
    "strengths": Exercise(
        cases=[
            (
                np.eye(n) + _rng.uniform(0.2, 1, (n, n)),
                _rng.uniform(0, 0.1, (n, n)),
                _rng.uniform(1, 2, n),
            )
            for n in (2, 3, 5)
        ],
        answer=_strengths,
        mistakes={
            "each column of W must sum to 1: divide by the consumer's growth.": lambda C, P, R: (
                np.linalg.solve(R[:, None] * C, P)
            ),
            "W weighs each row of C by that resource's level.": lambda C, P, R: np.linalg.solve(
                C / C.sum(axis=0), P
            ),
            "C is transposed: its rows are resources.": lambda C, P, R: _strengths(C.T, P, R),
        },
    ),
    "threshold": Exercise(
        cases=[
            (0.8 * np.roll(np.eye(3), 1, axis=0), 1.0, 1.0, 0.2),
            (0.9 * np.roll(np.eye(12), 1, axis=0), 2.0, 0.5, 3.0),
            (_rng.uniform(0, 0.3, (6, 6)), 1.5, 2.0, 0.1),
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
