"""The task of the chapter that tests the model on gut bacteria."""

import numpy as np

from crmlib.core.checks import Array
from crmlib.course.exercise import Exercise
from crmlib.course.exercises.drawing import short

_rng = np.random.default_rng(15)


def _counts(size: int) -> tuple[Array, Array]:
    """Return predictions that miss on both sides, and the counts that they miss."""
    measured = _rng.lognormal(0, 2, size)
    return short(measured * _rng.lognormal(0, 1, size)), short(measured)


def _log_error(predicted: Array, measured: Array) -> float:
    return float(np.sqrt(np.mean(np.log10(predicted / measured) ** 2)))


TASKS = {
    "score of a prediction": Exercise(
        cases=[
            (np.array([20.0, 1.0]), np.array([2.0, 10.0])),
            (np.array([3.0, 0.5]), np.array([3.0, 0.5])),
            *(_counts(size) for size in (1, 2, 3, 4, 6, 9) * 3),
        ],
        answer=_log_error,
        mistakes={
            "use np.log10: np.log is the natural logarithm.": (
                lambda predicted, measured: _log_error(predicted, measured) * np.log(10)
            ),
            "that is the mean square: take its root.": (
                lambda predicted, measured: _log_error(predicted, measured) ** 2
            ),
            "average the squares, or the score grows with the number of counts.": (
                lambda predicted, measured: _log_error(predicted, measured) * len(measured) ** 0.5
            ),
            "measure each miss in log10, or the largest counts decide the score.": (
                lambda predicted, measured: np.sqrt(np.mean((predicted - measured) ** 2))
            ),
            "take the root last, after the mean of the squares.": (
                lambda predicted, measured: np.abs(np.log10(predicted / measured)).mean()
            ),
            "square each miss before you average, or high and low misses cancel.": (
                lambda predicted, measured: abs(np.log10(predicted / measured).mean())
            ),
        },
    ),
}
