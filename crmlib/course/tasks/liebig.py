"""The task of Chapter 6."""

import numpy as np

from crmlib.core.checks import Array
from crmlib.course.exercise import Case, Exercise
from crmlib.course.exercises.drawing import Draws, repeated

_draw = Draws(601)


def _impact(uptake: Array, used: Array, X: Array, L: Array, theta: float) -> Array:
    return -uptake + X @ (uptake - used) + theta * L @ used


def _conversions(n: int) -> Array:
    """Draw a matrix of tenths whose columns sum to 1."""
    return _draw.rng.multinomial(10, np.full(n, 1 / n), n).T / 10


def _cell(n: int, theta: float) -> Case:
    used, excess = _draw.array(n), _draw.array(n)
    excess[_draw.rng.integers(n)] = 0  # The limiting resource.
    return (used + excess).round(2), used, _conversions(n), _conversions(n), theta


TASKS = {
    "liebig impact": Exercise(
        cases=[_cell(n, theta) for theta in (0.5, 0, 0.1, 0.9) for n in repeated([2, 3, 4], 6)],
        answer=_impact,
        mistakes={
            "only the excess, uptake - used, is converted by X.": lambda U, u, X, L, theta: (
                -U + X @ U + theta * L @ u
            ),
            "the cell removes all of its uptake, and not only what it uses.": (
                lambda U, u, X, L, theta: -u + X @ (U - u) + theta * L @ u
            ),
            "what leaks is a share of what is used, not of the whole uptake.": (
                lambda U, u, X, L, theta: -U + X @ (U - u) + theta * L @ U
            ),
            "add the leakage, theta * L @ used.": lambda U, u, X, L, theta: -U + X @ (U - u),
            "only the share theta of what is used leaks.": lambda U, u, X, L, theta: (
                -U + X @ (U - u) + L @ u
            ),
            "leakage is converted by L, and only the excess by X.": lambda U, u, X, L, theta: (
                -U + X @ (U - u + theta * u)
            ),
            "X and L are [to, from], so each goes before its vector: X @ excess.": (
                lambda U, u, X, L, theta: -U + (U - u) @ X + theta * u @ L
            ),
            "* multiplies entry by entry; a matrix acts on a vector with @.": (
                lambda U, u, X, L, theta: -U + X * (U - u) + theta * L * u
            ),
            "that is the bite; in an impact, uptake counts as negative.": (
                lambda U, u, X, L, theta: -_impact(U, u, X, L, theta)
            ),
        },
    ),
}
