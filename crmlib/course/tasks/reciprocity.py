"""The tasks of Chapter 4."""

import numpy as np

from crmlib.core.checks import Array
from crmlib.course.exercise import Case, Exercise
from crmlib.course.exercises.drawing import Draws, repeated

_draw = Draws(4)


def _off_diagonal(M: Array) -> Array:
    return M - np.diag(M.diagonal())


def _disc_radii(M: Array) -> Array:
    return np.abs(_off_diagonal(M)).sum(axis=1)


def _signed(n: int) -> Case:
    return (_draw.sparse(n, n) * _draw.rng.choice([-1, 1], (n, n)) + 0,)


def _fair_return(given: float, N1: float, N2: float, G1: float, G2: float) -> float:
    return given * N1 * G1 / (N2 * G2)


TASKS = {
    "disc radii": Exercise(
        cases=[_signed(n) for n in repeated([2, 3, 4, 6], 24)],
        answer=_disc_radii,
        mistakes={
            "leave out the diagonal entry, which is the disc's centre.": lambda M: np.abs(M).sum(
                axis=1
            ),
            "add up absolute values, or negative entries will shrink the disc.": lambda M: (
                _off_diagonal(M).sum(axis=1)
            ),
            "take absolute values before you add, not after.": lambda M: np.abs(
                _off_diagonal(M).sum(axis=1)
            ),
            "these are the discs of the columns; axis=1 adds along each row.": lambda M: (
                _disc_radii(M.T)
            ),
            "the diagonal entry can be negative too, so subtract its absolute value.": lambda M: (
                np.abs(M).sum(axis=1) - M.diagonal()
            ),
            "add up absolute values, and leave out the diagonal entry.": lambda M: M.sum(axis=1),
        },
    ),
    "fair return": Exercise(
        cases=[tuple(_draw.number() for _ in range(5)) for _ in range(24)],
        answer=_fair_return,
        mistakes={
            "equal gifts per cell are not enough: condition 3 weighs them by N and G.": (
                lambda given, N1, N2, G1, G2: given
            ),
            "growth matters too: a cell that grows faster needs more meals.": (
                lambda given, N1, N2, G1, G2: given * N1 / N2
            ),
            "abundance matters too: count what each whole population gives.": (
                lambda given, N1, N2, G1, G2: given * G1 / G2
            ),
            "divide each gift by the receiver's growth, not the giver's.": (
                lambda given, N1, N2, G1, G2: _fair_return(given, N1, N2, G2, G1)
            ),
            "multiply each gift by the giver's abundance, not the receiver's.": (
                lambda given, N1, N2, G1, G2: _fair_return(given, N2, N1, G1, G2)
            ),
            "the two are swapped: Theta is [receiver, giver], and given goes from 1 to 2.": (
                lambda given, N1, N2, G1, G2: _fair_return(given, N2, N1, G2, G1)
            ),
            "that is how many cells of 2 the gift feeds; now feed as many cells of 1.": (
                lambda given, N1, N2, G1, G2: given * N1 / G2
            ),
        },
    ),
}
