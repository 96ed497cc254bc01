"""Linear algebra on a large Jacobian, by way of its block structure."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import lapack

from crmlib.core.checks import Array

Solver = Callable[[Array], Array]

# Neighbouring shifts differ by this factor.
_RUNG = 10
_STEPS_ON_A_RUNG = 12
_MOST_RUNGS = 12
_MOST_ROUNDS = 12
# A random push has less than this share in a given mode about once in ten million times.
_FADED = 1e-7


class Linearised(NamedTuple):
    """The Jacobian ``[[feedback, impact], [response, 0]]`` of resources and log abundances."""

    #: A vector stands for a diagonal matrix.
    feedback: Array
    #: It has columns only for the ``felt`` consumers; the others are too rare to have any.
    impact: Array
    response: Array
    felt: NDArray[np.intp]

    def matrix(self) -> Array:
        """Return it whole, when every consumer is felt."""
        zeros = np.zeros((len(self.felt), len(self.felt)))
        return np.block([[self._square_feedback(), self.impact], [self.response, zeros]])

    def _square_feedback(self) -> Array:
        return np.diag(self.feedback) if self.feedback.ndim == 1 else self.feedback

    def solver(self, shift: float) -> Solver:
        """Return a function that solves ``(shift - J) x = b``, by eliminating one of the blocks."""
        feedback, impact, response, felt = self
        m, of_felt = len(impact), response[felt]
        if feedback.ndim == 1 and 0 < len(felt) <= m:
            lag = 1 / (shift - feedback)
            of_felt *= lag
            for_consumers = _factor(shift, of_felt @ impact)

            def solve(target: Array) -> Array:
                upper, lower = target[:m], target[m:]
                y = for_consumers(lower.take(felt, axis=0) + of_felt.dot(upper))
                x = (upper + impact.dot(y)) * (lag if target.ndim == 1 else lag[:, None])
                if len(felt) == len(lower):
                    return np.concatenate([x, y])
                everyone = (lower + response.dot(x)) / shift
                everyone[felt] = y
                return np.concatenate([x, everyone])

            return solve
        for_resources = _factor(shift, impact @ of_felt / shift + self._square_feedback())

        def solve_the_other_way(target: Array) -> Array:
            upper, lower = target[:m], target[m:]
            x = for_resources(upper + impact.dot(lower[felt]) / shift)
            return np.concatenate([x, (lower + response.dot(x)) / shift])

        return solve_the_other_way


def _factor(shift: float, matrix: Array) -> Solver:
    """Factor ``shift - matrix``, overwriting it."""
    np.negative(matrix, out=matrix)
    matrix.flat[:: len(matrix) + 1] += shift
    # The transpose is in LAPACK's order, which spares a copy.
    factors, pivots, _ = lapack.dgetrf(matrix.T, overwrite_a=True)
    return lambda target: lapack.dgetrs(factors, pivots, target, trans=1)[0]


def a_push_fades(jacobian: Linearised, sizes: Array) -> bool:
    """Tell whether a Jacobian is plainly stable, for less than its eigenvalues would cost.

    A step of the trapezoidal rule, however long, shrinks exactly the modes that decay, and shrinks
    most those whose time scale is its own. So steps of every length leave nothing of a random push
    unless some mode does not decay. False proves nothing: a mode may only be lightly damped.
    """
    feedback, impact, response, _ = jacobian
    stiffness = np.abs(impact * response.T).sum(axis=1).max()
    shift = max(
        np.abs(feedback if feedback.ndim == 1 else feedback.diagonal()).max(), stiffness**0.5
    )
    push = sizes * np.random.default_rng(0).normal(size=len(sizes))
    ladder: list[tuple[float, Solver]] = []
    for _ in range(_MOST_ROUNDS):
        for rung in range(_MOST_RUNGS):
            if rung == len(ladder):
                ladder.append((shift, jacobian.solver(shift)))
                shift /= _RUNG
            rate, solve = ladder[rung]
            for _ in range(_STEPS_ON_A_RUNG):
                before, push = push, 2 * rate * solve(push) - push
            if not _FADED <= (size := np.abs(push / sizes).max()) < 1 / _FADED:
                return bool(size < _FADED)
            # A step that merely flips the push is too long for all that is left of it.
            if np.abs((push + before) / sizes).max() < 0.1 * size:
                break
    return False
