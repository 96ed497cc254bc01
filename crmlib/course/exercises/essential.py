"""The coding exercises of Part IV."""

import numpy as np

from crmlib.core.checks import Array
from crmlib.course.exercise import Case, Exercise
from crmlib.course.exercises.drawing import SHAPES, Draws, repeated
from crmlib.models.liebig import Liebig

_draw = Draws(3)


def _growth(C: Array, efficiency: Array, R: Array) -> Array:
    model = Liebig(
        consumption=C,
        efficiency=efficiency,
        leakage=0,
        excess_products=np.eye(len(C)),
        inflow=0,
        mortality=0,
    )
    return model.net_growth(R)


def _eaters(m: int, n: int, scale: float, exhausted: bool) -> Case:
    R = _draw.array(m)
    R[_draw.rng.integers(m)] *= not exhausted
    return _draw.diets(m, n) * scale, _draw.array(m, n, low=0.05), R


def _mode_dampings(D: Array, K: Array) -> Array:
    """Read each mode's damping off the Jacobian itself, in deep scarcity."""
    scarcity = 1e-11
    values = np.linalg.eigvals(np.block([[-np.sqrt(scarcity) * D, -K], [np.eye(len(D)), 0 * D]]))
    return np.sort(-2 * values.real[values.imag > 0] / np.sqrt(scarcity))


def _springs(n: int) -> Case:
    """Draw a stiffness with real, positive eigenvalues that are well apart."""
    while True:
        K = _draw.sparse(n, n, high=1) + np.diag(_draw.rng.permutation(n) + 1)
        stiffnesses = np.sort(np.linalg.eigvals(K).real)
        if stiffnesses[0] > 0.1 and np.diff(stiffnesses).min() > 0.3:
            return _draw.array(n, n), K


def _dampings_in(V: Array, D: Array) -> Array:
    return np.diag(np.linalg.inv(V) @ D @ V)


EXERCISES = {
    "liebig growth": Exercise(
        cases=[
            _eaters(*shape, scale, exhausted=draw == 4)
            for draw in range(5)
            for scale in (1, 0.001, 1000)
            for shape in SHAPES[:4]
        ],
        answer=_growth,
        mistakes={
            "take the minimum over resources (axis 0), not over consumers.": lambda C, eps, R: (
                np.where(C > 0, eps * C * R[:, None], np.inf).min(axis=1)
            ),
            "leave out resources that are not taken up.": lambda C, eps, R: (
                eps * C * R[:, None]
            ).min(axis=0),
            "a resource that has run out still limits: leave out only those with C = 0.": (
                lambda C, eps, R: np.min(g := eps * C * R[:, None], 0, where=g > 0, initial=np.inf)
            ),
            "each row belongs to a resource: multiply by R[:, None].": lambda C, eps, R: np.where(
                C > 0, eps * C * R, np.inf
            ).min(axis=0),
            "that is the sum; Liebig's law takes the minimum.": lambda C, eps, R: R @ (eps * C),
        },
    ),
    "mode dampings": Exercise(
        cases=[_springs(n) for n in repeated([2, 3, 4])],
        answer=_mode_dampings,
        mistakes={
            "the left eigenvectors are rows of inv(V), not of V.T.": lambda D, K: np.sort(
                np.diag(np.linalg.eig(K)[1].T @ D @ np.linalg.eig(K)[1])
            ),
            "D is on the wrong side of the change of basis: it is inv(V) @ D @ V.": lambda D, K: (
                np.sort(_dampings_in(np.linalg.inv(np.linalg.eig(K)[1]), D))
            ),
            "sort the dampings into increasing order.": lambda D, K: _dampings_in(
                np.linalg.eig(K)[1], D
            ),
        },
        tolerance=1e-4,
    ),
}
