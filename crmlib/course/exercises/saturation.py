"""The coding exercise of Chapter 12."""

from crmlib.core.checks import Array
from crmlib.course.exercise import Case, Exercise
from crmlib.course.exercises.drawing import Draws, repeated, rounded, short
from crmlib.models.monod import Monod

_draw = Draws(12)


def _leftover(max_growth: Array, half_saturation: Array, dilution: float, feed: float) -> float:
    chemostat = Monod.from_growth(
        max_growth=[max_growth],
        half_saturation=[half_saturation],
        efficiency=1,
        inflow=dilution * feed,
        outflow=dilution,
        mortality=dilution,
    )
    return float(chemostat.steady_state().resources[0])


def _chemostat(n: int, pump: float, richness: float) -> Case:
    """Draw gleaners and opportunists, with a pump and a feed in these ratios to their limits."""
    while True:
        top = _draw.array(n, low=0.1, high=3)
        half = short(top**2 * _draw.array(n, low=1, high=3) * _draw.number(0.01, 100))
        dilution = rounded(pump * top.max(), 3)
        if dilution not in top:
            least = min(_levels(top, half, dilution)[top > dilution], default=half.max())
            return top, half, dilution, rounded(richness * least, 3)


def _levels(top: Array, half: Array, dilution: float) -> Array:
    return half * dilution / (top - dilution)


EXERCISES = {
    "leftover": Exercise(
        cases=[
            _chemostat(n, pump, richness)
            for pump in (0.02, 0.3, 0.6, 0.98, 1.02)
            for richness, n in zip([20, 1.05, 0.95, 0.2] * 3, repeated([2, 3, 5], 12), strict=True)
        ],
        answer=_leftover,
        mistakes={
            "that is the primer's linear R*; divide by max_growth - dilution.": (
                lambda top, half, dilution, feed: min(feed, *(half * dilution / top))
            ),
            "leave out strains that cannot keep up with the pump: their R* is negative.": (
                lambda top, half, dilution, feed: min(feed, *_levels(top, half, dilution))
            ),
            "the flask cannot hold more than the feed: if every R* is higher, all wash out.": (
                lambda top, half, dilution, feed: min(
                    _levels(top, half, dilution)[top > dilution], default=feed
                )
            ),
        },
    ),
}
