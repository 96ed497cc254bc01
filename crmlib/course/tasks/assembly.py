"""The tasks of the chapter on communities that assemble on one sugar."""

import numpy as np

from crmlib.core.checks import Array
from crmlib.course.exercise import Exercise

_rng = np.random.default_rng(14)


def _acid_eaters(feed: float, leakage: float) -> float:
    return max(leakage * (feed - 1 / (1 - leakage)) - 1, 0)


def _well(species: int) -> Array:
    """Return counts with some species absent, but never all."""
    counts = _rng.integers(1, 40, species) * (_rng.random(species) < 0.7)
    counts[_rng.integers(species)] += 1
    return np.asarray(counts)


def _gaps(first: Array, second: Array) -> Array:
    gaps: Array = np.abs(first / first.sum() - second / second.sum())
    return gaps


def _well_distance(first: Array, second: Array) -> float:
    return float(_gaps(first, second).sum() / 2)


TASKS = {
    "acid eaters": Exercise(
        cases=[
            (feed, leakage)
            for feed in (10, 1, 3, 4, 5, 8, 30, 250)
            for leakage in (0.5, 0, 0.2, 0.75, 0.9)
        ],
        answer=_acid_eaters,
        mistakes={
            "an abundance cannot be negative: return 0 when too little acid is made.": (
                lambda feed, leakage: leakage * (feed - 1 / (1 - leakage)) - 1
            ),
            "the sugar eater breaks even at 2 only if it leaks half: use 1 / (1 - leakage).": (
                lambda feed, leakage: max(leakage * (feed - 2) - 1, 0)
            ),
            "the acid eater leaves a level of 1 to the pump: take that from the acid made.": (
                lambda feed, leakage: max(leakage * (feed - 1 / (1 - leakage)), 0)
            ),
            "only the sugar that is eaten can leak: first take away the level that is left.": (
                lambda feed, leakage: max(leakage * feed - 1, 0)
            ),
            "the share that becomes acid is leakage; 1 - leakage becomes sugar eaters.": (
                lambda feed, leakage: max((1 - leakage) * feed - 2, 0)
            ),
            "a leaky cell needs more sugar to break even: a level of 1 / (1 - leakage), not 1.": (
                lambda feed, leakage: max(leakage * (feed - 1) - 1, 0)
            ),
        },
    ),
    "distance between wells": Exercise(
        cases=[
            (np.array([3, 1]), np.array([4, 4])),
            (np.array([2, 6]), np.array([1, 3])),
            (np.array([5, 0]), np.array([0, 2])),
            *((_well(species), _well(species)) for species in (3, 4, 5, 6, 8, 12) * 3),
        ],
        answer=_well_distance,
        mistakes={
            "replacing one cell mends two gaps, a surplus and a shortage: halve the sum.": (
                lambda first, second: _gaps(first, second).sum()
            ),
            "the totals differ: divide each well by its own total before you compare them.": (
                lambda first, second: np.abs(first - second).sum() / (first + second).sum()
            ),
            "compare shares and not counts: divide each well by its total.": (
                lambda first, second: np.abs(first - second).sum() / 2
            ),
            "surpluses and shortages cancel: take np.abs of each gap before you add them.": (
                lambda first, second: 0.0
            ),
            "that is the share that the wells have in common: the distance is the rest.": (
                lambda first, second: 1 - _well_distance(first, second)
            ),
            "every species' gap counts, and not only the largest: add them, and halve the sum.": (
                lambda first, second: _gaps(first, second).max()
            ),
            "do not average over the species: add their gaps, and halve the sum.": (
                lambda first, second: _gaps(first, second).mean()
            ),
        },
    ),
}
