"""The tasks of Chapter 10."""

import numpy as np

from crmlib.core.checks import Array
from crmlib.course.exercise import Case, Exercise
from crmlib.course.exercises.drawing import Draws, repeated, rounded

_draw = Draws(110)


def _abundance_after_drop(C: float, R: float, N: float, inflow: float, drop: float) -> float:
    outflow = inflow / R - C * N
    return max(((1 - drop) * inflow - outflow * R) / (C * R), 0.0)


def _specialist(severity: float) -> Case:
    """Draw a specialist, and a drop of about this many times the one that it can bear."""
    C, R, N = (_draw.number() for _ in range(3))
    inflow = rounded(C * R * N * _draw.number(4, 20), 2)
    return C, R, N, inflow, rounded(severity * C * R * N / inflow, 2)


def _distance(diet: Array, other: Array) -> float:
    fit = np.linalg.lstsq(other[:, None], diet, rcond=None)[0]
    return float(np.linalg.norm(diet - fit * other))


def _two_diets(resources: int) -> Case:
    return tuple(_draw.diets(resources, 2).T)


def _less(diet: Array, multiple: float, other: Array) -> float:
    return float(np.linalg.norm(diet - multiple * other))


TASKS = {
    "abundance after a drop": Exercise(
        cases=[*map(_specialist, repeated([0.2, 0.6, 0.9, 1.1, 3, 0], 24))],
        answer=_abundance_after_drop,
        mistakes={
            "an abundance cannot be negative: return 0 once the microbe is lost.": (
                lambda C, R, N, inflow, drop: N - drop * inflow / (C * R)
            ),
            "outflow takes as much as before, so the microbe loses more than in proportion.": (
                lambda C, R, N, inflow, drop: N * (1 - drop)
            ),
            "drop is a share: the food that is lost is drop times the inflow.": (
                lambda C, R, N, inflow, drop: max(N - drop / (C * R), 0)
            ),
            "one cell eats C times R, so divide the lost food by both.": (
                lambda C, R, N, inflow, drop: max(N - drop * inflow / C, 0)
            ),
            "turn the lost food into cells: divide it by what one cell eats.": (
                lambda C, R, N, inflow, drop: max(N - drop * inflow, 0)
            ),
            "the microbe does not get all of the new inflow: outflow still takes its part.": (
                lambda C, R, N, inflow, drop: (1 - drop) * inflow / (C * R)
            ),
            "that is the food left to the microbe. Divide it by what one cell eats.": (
                lambda C, R, N, inflow, drop: max(C * R * N - drop * inflow, 0)
            ),
        },
    ),
    "distinctness from one diet": Exercise(
        cases=[
            *map(_two_diets, repeated([2, 3, 5], 18)),
            # No food is shared, and then one diet lies within the other.
            (np.array([1.0, 1, 0]), np.array([0.0, 0, 1])),
            (np.array([1.0, 1, 0]), np.array([1.0, 1, 1])),
        ],
        answer=_distance,
        mistakes={
            "scale the other diet to its nearest multiple before you subtract it.": (
                lambda diet, other: _less(diet, 1, other)
            ),
            "that is the square of the distance: take its square root.": (
                lambda diet, other: _distance(diet, other) ** 2
            ),
            "the diets are swapped: subtract a multiple of other from diet.": (
                lambda diet, other: _distance(other, diet)
            ),
            "to find the multiple, divide by other @ other, the square of its length.": (
                lambda diet, other: _less(diet, diet @ other / np.sqrt(other @ other), other)
            ),
            "to find the multiple, divide by other @ other, and not by diet @ diet.": (
                lambda diet, other: _less(diet, diet @ other / (diet @ diet), other)
            ),
            "that is the part that the other diet imitates. Measure what is left.": (
                lambda diet, other: diet @ other / np.sqrt(other @ other)
            ),
            "return the length of what is left, and not the vector itself.": (
                lambda diet, other: diet - diet @ other / (other @ other) * other
            ),
        },
    ),
}
