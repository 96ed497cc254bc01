"""The tasks within the chapter on competition."""

import numpy as np

from crmlib.core.checks import Array
from crmlib.course.exercise import Case, Exercise
from crmlib.course.exercises.drawing import Draws, repeated, short

_draw = Draws(102)


def _recovery_time(J: Array) -> float:
    return float(-1 / np.linalg.eigvals(J).real.max())


def _jacobian(n: int) -> Array:
    """Draw that of a stable community, whose slowest mode may or may not oscillate."""
    while True:
        C, (R, N) = _draw.diets(n, n), _draw.array(2, n, high=2)
        J = short(np.block([[-np.diag(C @ N), -np.diag(R) @ C], [np.diag(N) @ C.T, 0 * C]])) + 0
        if np.linalg.eigvals(J).real.max() < -0.01:
            return J


def _newcomer_growth(diet: Array, its_mortality: float, C: Array, mortality: Array) -> float:
    return float(diet @ np.linalg.solve(C.T, mortality) - its_mortality)


def _arrival(n: int, cost: float) -> Case:
    """Draw residents, and a newcomer whose mortality is about ``cost`` times its gain."""
    while True:
        C, diet = _draw.diets(n, n), _draw.array(n)
        mortality = short(C.T @ _draw.array(n))
        if ((R := np.linalg.solve(C.T, mortality)) > 0).all():
            return diet, short(np.array([cost * diet @ R])).item(), C, mortality


TASKS = {
    "recovery time": Exercise(
        cases=[
            np.array([[-3, -1], [2, 0]]),
            np.array([[-5, -2], [3, 0]]),
            np.array([[-1, -2], [2, 0]]),
            np.array([[-10, -1], [1, 0]]),
            # The slowest mode swings, so it is not the one nearest zero.
            np.array([[-0.4, -3, 0], [3, 0, 0], [0, 0, -1]]),
            *(_jacobian(n) for n in repeated([1, 2, 3], 12)),
        ],
        answer=_recovery_time,
        mistakes={
            "the leading real part is negative, and a time is positive: mind the sign.": (
                lambda J: -_recovery_time(J)
            ),
            "that is the resilience, a rate. The time is one over it.": (
                lambda J: 1 / _recovery_time(J)
            ),
            "that is the leading real part. The time is −1 divided by it.": (
                lambda J: -1 / _recovery_time(J)
            ),
            "that is the fastest mode. The slowest has the largest real part, the nearest zero.": (
                lambda J: -1 / np.linalg.eigvals(J).real.min()
            ),
            "only the real part says how fast a mode shrinks: use .real, and not abs.": (
                lambda J: 1 / np.abs(np.linalg.eigvals(J)).min()
            ),
            "np.linalg.eigvals does not sort, so its first eigenvalue need not lead.": (
                lambda J: -1 / np.linalg.eigvals(J)[0].real
            ),
            "that is the time to halve, and not to shrink by a factor of e.": (
                lambda J: np.log(2) * _recovery_time(J)
            ),
        },
    ),
    "newcomer growth": Exercise(
        cases=[_arrival(n, cost) for n in (2, 2, 3, 4) for cost in (0.4, 0.85, 1.2, 2)],
        answer=_newcomer_growth,
        mistakes={
            "a diet is a column of C, so the residents break even when C.T @ R is mortality.": (
                lambda diet, own, C, mortality: _newcomer_growth(diet, own, C.T, mortality)
            ),
            "that is what the newcomer gains: take its own mortality away.": (
                lambda diet, own, C, mortality: _newcomer_growth(diet, 0, C, mortality)
            ),
            "the sign is reversed: growth is the gain minus the mortality.": (
                lambda diet, own, C, mortality: -_newcomer_growth(diet, own, C, mortality)
            ),
            "add up the gains from all the resources, and then take the mortality away once.": (
                lambda diet, own, C, mortality: diet * np.linalg.solve(C.T, mortality) - own
            ),
            "the newcomer dies once, and not once for each resource: subtract after the sum.": (
                lambda diet, own, C, mortality: _newcomer_growth(diet, len(C) * own, C, mortality)
            ),
            "the residents set the resource levels, which need not be 1: solve for them first.": (
                lambda diet, own, C, mortality: diet.sum() - own
            ),
        },
    ),
}
