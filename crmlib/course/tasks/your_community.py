"""The tasks of Chapter 11."""

import numpy as np

from crmlib.core.checks import Array
from crmlib.course.exercise import Case, Exercise
from crmlib.course.exercises.drawing import Draws, repeated, short

_draw = Draws(111)


def _margin(b: Array, h: Array, b_prime: Array, D: Array) -> float:
    return float(1 - (b / h + b_prime / D).max())


def _rows(count: int, load: float) -> Case:
    """Draw rows that each bear up to twice this load. The criterion fails above 1."""
    h, D = _draw.array(count), _draw.array(count)
    shares = load * _draw.rng.uniform(0.1, 1, (2, count))
    return short(shares[0] * h), h, short(shares[1] * D), D


def _secondary_extinctions(before: Array, after: Array, removed: int) -> int:
    return len(set(np.flatnonzero(before)) - set(np.flatnonzero(after)) - {removed})


def _dropout(absent: int, lost: int, left: int) -> Case:
    """Draw an experiment with this many who were never there, who follow it, and who stay."""
    fates = _draw.rng.permutation(
        ["removed", *["absent"] * absent, *["lost"] * lost, *["left"] * left]
    )
    before, after = _draw.array(2, len(fates), low=0.01)
    return before * (fates != "absent"), after * (fates == "left"), fates.tolist().index("removed")


TASKS = {
    "margin of the worst row": Exercise(
        cases=[_rows(count, load) for count in (2, 3, 5) for load in repeated([0.3, 0.7, 2], 6)],
        answer=_margin,
        mistakes={
            "every row must pass, so the margin is that of the worst row, not the best.": (
                lambda b, h, b_prime, D: (1 - b / h - b_prime / D).max()
            ),
            "that is the largest load. The margin is what it leaves of 1.": (
                lambda b, h, b_prime, D: (b / h + b_prime / D).max()
            ),
            "the damping off the diagonal adds b_prime / D to each row's load.": (
                lambda b, h, b_prime, D: 1 - (b / h).max()
            ),
            "both loads count against the margin: check your brackets.": (
                lambda b, h, b_prime, D: (1 - b / h + b_prime / D).min()
            ),
            "add the two loads within each row first, and then take the worst row.": (
                lambda b, h, b_prime, D: 1 - (b / h).max() - (b_prime / D).max()
            ),
            "a good row cannot make up for a bad one: take the worst, not the mean.": (
                lambda b, h, b_prime, D: (1 - b / h - b_prime / D).mean()
            ),
            "return one number: the smallest of the rows' margins.": (
                lambda b, h, b_prime, D: 1 - b / h - b_prime / D
            ),
        },
    ),
    "secondary extinctions": Exercise(
        cases=[
            _dropout(absent, lost, left)
            for absent in (0, 1, 2)
            for lost in (0, 1, 3)
            for left in (1, 3)
        ]
        # One that was too rare to be seen takes the place of one that is lost.
        + [(np.array([2.0, 1.0, 0.5, 0.0]), np.array([0.0, 0.0, 0.7, 1.5]), 0)],
        answer=_secondary_extinctions,
        mistakes={
            "the consumer that you removed is not a secondary extinction.": (
                lambda before, after, removed: ((before > 0) & (after == 0)).sum()
            ),
            "a consumer that was absent before cannot be lost.": (
                lambda before, after, removed: (after == 0).sum() - 1
            ),
            "leave out the one that you removed, and any that were absent before.": (
                lambda before, after, removed: (after == 0).sum()
            ),
            "a consumer that only declines is not extinct.": (
                lambda before, after, removed: (after < before).sum() - 1
            ),
            "a newcomer can hide a loss: follow each consumer, and not the number present.": (
                lambda before, after, removed: (before > 0).sum() - (after > 0).sum() - 1
            ),
            "count those that are lost, and not those that survive.": (
                lambda before, after, removed: (after > 0).sum()
            ),
        },
    ),
}
