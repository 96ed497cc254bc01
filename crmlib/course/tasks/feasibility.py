"""The task of Chapter 8."""

import numpy as np

from crmlib.core.checks import Array
from crmlib.course.exercise import Case, Exercise
from crmlib.course.exercises.drawing import Draws, repeated

_draw = Draws(808)


def _bound(eats: Array, gives: Array, gamma0: float, efficiency: float) -> float:
    givers = gives > 0
    return float(min(efficiency, 1 - efficiency) * gamma0 * (eats[givers] / gives[givers]).min())


def _with_burden(burden: float, gamma0: float, efficiency: float) -> float:
    return float(min(efficiency, 1 - efficiency) * gamma0 / burden)


def _degrees(count: int, efficiency: float, fewest_gifts: int) -> Case:
    """Draw the counts of links. If ``fewest_gifts`` is 0, one consumer releases nothing."""
    eats, gives = _draw.rng.integers(1, 10, (2, count))
    gives[_draw.rng.integers(count)] = fewest_gifts
    return eats, gives, _draw.number(0.1, 2), efficiency


TASKS = {
    "affordable syntrophy": Exercise(
        cases=[
            _degrees(count, efficiency, fewest_gifts)
            for count, efficiency, fewest_gifts in zip(
                repeated([2, 3, 4, 6], 28),
                repeated([0.25, 0.8, 0.1, 0.55, 0.45, 0.5, 0.95], 28),
                repeated([1, 0, 3], 28),
                strict=True,
            )
        ]
        # The narrowest diet sets no bound if its consumer releases nothing.
        + [(np.array([1, 6, 8]), np.array([0, 2, 1]), 0.75, 0.4)],
        answer=_bound,
        mistakes={
            "above an efficiency of one half, waste is the limit: use the smaller of efficiency "
            "and 1 - efficiency.": lambda eats, gives, gamma0, efficiency: (
                efficiency * gamma0 / (gives / eats).max()
            ),
            "below an efficiency of one half, earnings are the limit: use the smaller of "
            "efficiency and 1 - efficiency.": lambda eats, gives, gamma0, efficiency: (
                (1 - efficiency) * gamma0 / (gives / eats).max()
            ),
            "the narrowest diet need not release the most: find each consumer's own "
            "ratio.": lambda eats, gives, gamma0, efficiency: _with_burden(
                gives.max() / eats.min(), gamma0, efficiency
            ),
            "every consumer must afford its gifts, so take the heaviest burden and not the "
            "average.": lambda eats, gives, gamma0, efficiency: _with_burden(
                (gives / eats).mean(), gamma0, efficiency
            ),
            "a heavier burden lowers the bound: divide by it.": (
                lambda eats, gives, gamma0, efficiency: (
                    min(efficiency, 1 - efficiency) * gamma0 * (gives / eats).max()
                )
            ),
            "the ratio is upside down: Eq. 8.4 has the smallest of eats over releases.": (
                lambda eats, gives, gamma0, efficiency: (
                    min(efficiency, 1 - efficiency) * gamma0 * np.min(gives / eats)
                )
            ),
            "the ratio is upside down: divide what each eats by what it releases.": (
                lambda eats, gives, gamma0, efficiency: _bound(
                    gives, eats * (gives > 0), gamma0, efficiency
                )
            ),
            "that is the consumer that can afford most. The bound is set by the one that can "
            "afford least.": lambda eats, gives, gamma0, efficiency: _with_burden(
                (gives / eats)[gives > 0].min(), gamma0, efficiency
            ),
            "a consumer that releases nothing sets no bound: leave it out, and do not count its 0 "
            "as 1.": lambda eats, gives, gamma0, efficiency: _bound(
                eats, np.maximum(gives, 1), gamma0, efficiency
            ),
            "faster eaters can afford more: multiply by gamma0.": (
                lambda eats, gives, gamma0, efficiency: _bound(eats, gives, 1, efficiency)
            ),
        },
    ),
}
