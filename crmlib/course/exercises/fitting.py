"""The coding exercise of the chapter that fits measurements."""

import numpy as np
from scipy.integrate import trapezoid

from crmlib.core.checks import Array
from crmlib.course.exercise import Case
from crmlib.course.exercises.drawing import Draws, short
from crmlib.course.exercises.slips import Slips, exercise

_draw = Draws(15)


def _samples(count: int, resources: int, tidy: bool) -> Case:
    """Draw uneven times, resources as [time, resource], and counts.

    Unless they are tidy, levels and counts go both up and down, as noise, by-products and deaths
    make them do. A resource may then end at its start, or above.
    """
    times = _draw.rng.uniform(1, 4, count).cumsum()
    levels = _draw.rng.uniform(0.5, 1 if tidy else 1.5, (count, resources)).cumprod(axis=0)
    counts = _draw.rng.uniform(0.1, 2, count) * _draw.number(0.01, 10)
    if not tidy and resources > 2:
        levels[-1, 1] = levels[0, 1]
    return (
        (times - times[0] * _draw.rng.integers(2)).round(1),
        short(levels * _draw.array(resources, low=0.5, high=50), 3),
        short(counts.cumsum() if tidy else counts),
    )


def _uptake(times: Array, R: Array, N: Array) -> Array:
    rates: Array = np.log(R[0] / R[-1]) / trapezoid(N, times)
    return rates


def _slips(times: Array, R: Array, N: Array) -> Slips:
    fall, E = np.log(R[0] / R[-1]), trapezoid(N, times)
    gaps, span = np.diff(times), times[-1] - times[0]
    return {
        "use the first and last rows: the largest and smallest levels may lie elsewhere.": lambda: (
            np.log(R.max(axis=0) / R.min(axis=0)) / E
        ),
        "use the last row: the smallest level may lie elsewhere.": lambda: (
            np.log(R[0] / R.min(axis=0)) / E
        ),
        "use the first row: the largest level may lie elsewhere.": lambda: (
            np.log(R.max(axis=0) / R[-1]) / E
        ),
        "you end at the second row, and not the last.": lambda: np.log(R[0] / R[1]) / E,
        "you start at the second row: an index counts from 0.": lambda: np.log(R[1] / R[-1]) / E,
        "you take the first and last columns, but the times are the rows.": lambda: (
            np.log(R[:, 0] / R[:, -1]) / E
        ),
        "that is a rate for every time; use only the last.": lambda: np.log(R[0] / R) / E,
        "you pool the resources; each has a rate of its own.": lambda: (
            np.log(R[0].sum() / R[-1].sum()) / E
        ),
        "the sign is reversed: a resource that falls has a positive rate of uptake.": lambda: (
            -fall / E
        ),
        "keep the sign: Eq. 15.2 gives a resource that rises a negative rate.": lambda: (
            abs(fall) / E
        ),
        "do not stop at 0: Eq. 15.2 gives a resource that rises a negative rate.": lambda: (
            fall.clip(0) / E
        ),
        "a resource falls exponentially with exposure: use the logarithm of its ratio.": lambda: (
            (R[0] - R[-1]) / E
        ),
        "the logarithm is missing.": lambda: R[0] / R[-1] / E,
        "you take the logarithm of a difference, and not of a ratio.": lambda: (
            np.log(R[0] - R[-1]) / E
        ),
        "you take a ratio of logarithms, and not the logarithm of a ratio.": lambda: (
            np.log(R[0]) / np.log(R[-1]) / E
        ),
        "the exposure has slipped inside the logarithm.": lambda: np.log(R[0] / R[-1] / E),
        "use the natural logarithm, np.log.": lambda: fall / E / np.log(10),
        "your logarithm is to base 2; use the natural one, np.log.": lambda: fall / E / np.log(2),
        "the exposure is missing.": lambda: fall,
        "you multiply by the exposure, where you should divide.": lambda: fall * E,
        "you divide by the time alone; the exposure counts the cells too.": lambda: fall / span,
        "you divide by the last time; the exposure counts the cells too.": lambda: fall / times[-1],
        "the samples are unevenly spaced: weight each interval by its length.": lambda: (
            fall / trapezoid(N)
        ),
        "you take every interval to be as long as the first, but they differ.": lambda: (
            fall / trapezoid(N, dx=gaps[0])
        ),
        "times and counts have changed places: np.trapezoid takes the heights first.": lambda: (
            fall / trapezoid(times, N)
        ),
        "your exposure is the sum of the counts, and leaves out time.": lambda: fall / N.sum(),
        "your exposure uses the mean count, but the samples are unevenly spaced.": lambda: (
            fall / (N.mean() * span)
        ),
        "your exposure is the mean count times the last time; join the counts.": lambda: (
            fall / (N.mean() * times[-1])
        ),
        "your exposure uses only the last count; all of them matter.": lambda: (
            fall / (N[-1] * span)
        ),
        "your exposure is the last count times the last time; all the counts matter.": lambda: (
            fall / (N[-1] * times[-1])
        ),
        "your exposure uses only the first and last counts; all of them matter.": lambda: (
            fall / ((N[0] + N[-1]) / 2 * span)
        ),
        "your exposure holds each count until the next; join them with straight lines.": lambda: (
            fall / (N[:-1] @ gaps)
        ),
        "your exposure holds each count since the one before; join them with lines.": lambda: (
            fall / (N[1:] @ gaps)
        ),
    }


EXERCISES = {
    "uptake from samples": exercise(
        [
            _samples(count, m, tidy)
            for tidy in (True, False, False)
            for count in (3, 2, 4, 7, 12)
            for m in (1, 2, 3)
        ],
        _uptake,
        _slips,
    ),
}
