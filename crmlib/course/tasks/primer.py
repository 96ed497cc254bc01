"""The task within the primer."""

import numpy as np

from crmlib.course.exercise import Exercise


def _swing_frequency(D: float, K: float) -> float:
    return _swings(K - D**2 / 4)


def _swings(excess: float) -> float:
    return float(np.sqrt(max(excess, 0)) / (2 * np.pi))


TASKS = {
    "swing frequency": Exercise(
        cases=[
            *[(2, 5), (0, 4), (1, 1), (0.3, 1), (3, 40), (4, 4.5), (0.1, 0.02), (-0.2, 2)],
            *[(2, 1), (6, 9), (0, 0)],
            *[(3, 2), (4, 3.5), (0.5, 0.05), (-3, 1), (1, -0.2), (0, -1)],
        ],
        answer=_swing_frequency,
        mistakes={
            "that is in radians per unit of time, and a full swing is 2π radians.": (
                lambda D, K: 2 * np.pi * _swing_frequency(D, K)
            ),
            "a full swing, there and back, is 2π radians and not π.": (
                lambda D, K: 2 * _swing_frequency(D, K)
            ),
            "/ 2 * np.pi multiplies by π: put 2 * np.pi in brackets.": (
                lambda D, K: np.pi**2 * _swing_frequency(D, K)
            ),
            "that is the time that one swing takes, and the frequency is one over it.": (
                lambda D, K: 1 / _swing_frequency(D, K) if D**2 < 4 * K else 0
            ),
            "friction slows the swings: D belongs under the root too.": lambda D, K: _swings(K),
            "the root holds D²/4, which is the square of D/2, and not D²/2.": (
                lambda D, K: _swings(K - D**2 / 2)
            ),
            "when D²/4 exceeds K the root is real, and the spring does not swing at all.": (
                lambda D, K: _swings(abs(K - D**2 / 4))
            ),
            "the spring swings when D²/4 − K is negative, so take the root of K − D²/4.": (
                lambda D, K: _swings(D**2 / 4 - K)
            ),
        },
    ),
}
