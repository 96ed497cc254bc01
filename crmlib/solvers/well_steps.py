"""One step of many wells at once, by an explicit method or by an implicit one. Wells are rows.

The variables are the resources, and the logarithm of each consumer over its inoculum.
"""

from collections.abc import Callable

import numpy as np

from crmlib.core.checks import Array
from crmlib.solvers.system import Slopes

#: Writes the rate of change at the first array into the second, and returns that.
Rates = Callable[[Array, Array], Array]

# Dormand and Prince (1980): each stage's weights, of which the last give the step, and its error's.
_STAGES = [
    np.array(weights)
    for weights in (
        [1 / 5],
        [3 / 40, 9 / 40],
        [44 / 45, -56 / 15, 32 / 9],
        [19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729],
        [9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656],
        [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84],
    )
]
_ERROR = np.array([71 / 57600, 0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40])

# RODAS4 (Hairer and Wanner 1996): the weights of earlier increments in each stage's state, and,
# over the step, in its right-hand side. The last increment is also the error.
_GAMMA = 0.25
_FIFTH = [1.221224509226641, 6.019134481288629, 12.53708332932087, -0.6878860361058950]
_INCREMENTS = [
    (np.array(state), np.array(memory))
    for state, memory in (
        ([1.544], [-5.6688]),
        ([0.9466785280815826, 0.2557011698983284], [-2.430093356833875, -0.2063599157091915]),
        (
            [3.314825187068521, 2.896124015972201, 0.9986419139977817],
            [-0.1073529058151375, -9.594562251023355, -20.47028614809616],
        ),
        (_FIFTH, [7.496443313967647, -10.24680431464352, -33.99990352819905, 11.70890893206160]),
        (
            [*_FIFTH, 1],
            [
                8.083246795921522,
                -7.981132988064893,
                -31.52159432874371,
                16.31930543123136,
                -6.058818238834054,
            ],
        ),
    )
]


def explicit_step(rates: Rates, y: Array, change: Array, step: Array) -> tuple[Array, Array, Array]:
    """Return the variables one ``step`` on, their error, and their rate of change there."""
    slopes = np.empty((len(_ERROR), *y.shape))
    slopes[0], rows = change, slopes.reshape(len(slopes), -1)
    for k, weights in enumerate(_STAGES, 1):
        new = weights.dot(rows[:k]).reshape(y.shape)
        new *= step
        new += y
        rates(new, slopes[k])
    return new, step * _ERROR.dot(rows).reshape(y.shape), slopes[-1]


def implicit_step(
    rates: Rates, y: Array, change: Array, step: Array, slopes: Slopes
) -> tuple[Array, Array, Array]:
    """Do the same by a Rosenbrock method, whose steps are not limited by fast turnover."""
    solve, increments = _solver(slopes, 1 / (_GAMMA * step)), np.empty((6, *y.shape))
    increments[0], rows = solve(change), increments.reshape(len(increments), -1)
    for k, (state, memory) in enumerate(_INCREMENTS, 1):
        new = y + state.dot(rows[:k]).reshape(y.shape)
        target = rates(new, increments[k])
        increments[k] = solve(target + memory.dot(rows[:k]).reshape(y.shape) / step)
    new += increments[-1]
    return new, increments[-1], rates(new, np.empty(y.shape))


def _solver(slopes: Slopes, shift: Array) -> Callable[[Array], Array]:
    """Return a function that solves ``(shift - J) x = b``, with the consumers eliminated."""
    feedback, impact, response = slopes
    m, shift = feedback.shape[-1], shift[:, :, None]
    try:
        inverse = np.linalg.inv(shift * np.eye(m) - feedback - impact @ response / shift)
    except np.linalg.LinAlgError:
        # The step then fails, and a shorter one has another matrix.
        inverse = np.full(feedback.shape, np.inf)

    def solve(target: Array) -> Array:
        upper, lower = target[:, :m, None], target[:, m:, None]
        x = inverse @ (upper + impact @ lower / shift)
        return np.concatenate([x, (lower + response @ x) / shift], axis=1)[:, :, 0]

    return solve
