"""The coding exercise of Chapter 14."""

import numpy as np
from numpy.linalg import inv, solve

from crmlib.core.checks import Array
from crmlib.course.exercises.drawing import Draws, repeated
from crmlib.course.exercises.slips import Slips, exercise

_draw = Draws(14)


def _conversions(m: int) -> Array:
    return _draw.rng.multinomial(20, _draw.rng.dirichlet(np.ones(m), m)).T / 20


def _flows(L: Array, leakage: float, inflow: Array) -> Array:
    return np.asarray(np.linalg.solve(np.eye(len(L)) - leakage * L, inflow))


def _slips(L: Array, leakage: float, inflow: Array) -> Slips:
    identity, leaked = np.eye(len(L)), leakage * L
    A = identity - leaked
    u = solve(A, inflow)
    return {
        "leaked food leaks again when it is eaten: you counted only one round.": lambda: (
            inflow + leaked @ inflow
        ),
        "leaked food goes on leaking: you counted only two rounds.": lambda: (
            inflow + leaked @ (inflow + leaked @ inflow)
        ),
        "that is only the first round of leaked food, without the inflow itself.": lambda: (
            leaked @ inflow
        ),
        "that is only the leaked food; the inflow is eaten too.": lambda: u - inflow,
        "that is what the cells keep; return all that flows into them.": lambda: (1 - leakage) * u,
        "that is the flow times the leakage; return all that flows into cells.": lambda: (
            leakage * u
        ),
        "you divide by 1 - leakage, but the inverse has already counted every round.": lambda: (
            u / (1 - leakage)
        ),
        "that is the total; return a flow for each resource.": u.sum,
        "you leave out L, as if each resource leaked as itself.": lambda: inflow / (1 - leakage),
        "the matrix is transposed: it is [to, from].": lambda: solve(A.T, inflow),
        "you subtract from a matrix full of ones, and not from the identity, np.eye.": lambda: (
            solve(1 - leaked, inflow)
        ),
        "the leaked food has the wrong sign: it adds to the flows.": lambda: solve(
            identity + leaked, inflow
        ),
        "every flow has the wrong sign: the subtraction is the wrong way round.": lambda: -u,
        "you use the share that is kept in place of the share that leaks.": lambda: solve(
            identity - (1 - leakage) * L, inflow
        ),
        "the leakage scales the identity, and should scale only L.": lambda: solve(
            leakage * identity - L, inflow
        ),
        "only the diagonal of L is left: check your brackets, and your use of *.": lambda: solve(
            (identity - leakage) * L, inflow
        ),
        "you multiply by the matrix, and Eq. 14.2 has its inverse.": lambda: A @ inflow,
        "you multiply entry by entry: * is not a matrix product.": lambda: inv(A) * inflow,
        "the inverse of a matrix is not 1 over each entry.": lambda: (1 / A) @ inflow,
        "you divide entry by entry, which does not solve a matrix equation.": lambda: inflow / A,
        "that is the inverse; apply it to the inflow.": lambda: inv(A),
        "it works only with two resources: size the identity to fit L.": lambda: solve(
            np.eye(2) - leaked, inflow
        ),
    }


EXERCISES = {
    "flows": exercise(
        [
            (_conversions(m), leakage, _draw.array(m) * (_draw.rng.permutation(m) < fed))
            for m, fed in repeated([(2, 1), (3, 1), (5, 2), (4, 4)], 12)
            for leakage in (_draw.number(0.1, 0.9), 0.5, 0.95, 0)
        ],
        _flows,
        _slips,
    ),
}
