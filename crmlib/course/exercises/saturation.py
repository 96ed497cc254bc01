"""The coding exercise of Chapter 12."""

from typing import Any

import numpy as np

from crmlib.core.checks import Array
from crmlib.course.exercise import Case
from crmlib.course.exercises.drawing import Draws, repeated, rounded, short
from crmlib.course.exercises.slips import Slips, exercise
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


def _slips(top: Array, half: Array, dilution: float, feed: float) -> Slips:
    levels, keeps_up = _levels(top, half, dilution), top > dilution
    needs = levels[keeps_up]

    def lowest(values: Array = levels, among: Any = keeps_up) -> float:
        return min([feed, *values[among]])

    def won_by(scores: Array) -> float:
        return min(feed, needs[scores[keeps_up].argmax()]) if needs.size else feed

    return {
        "that is the primer's linear R*, which ignores saturation: see Eq. 12.2.": lambda: lowest(
            half * dilution / top, ...
        ),
        "you leave out the slow strains, but your R* ignores saturation: see Eq. 12.2.": lambda: (
            lowest(half * dilution / top)
        ),
        "in your R*, the dilution rate is added to the top growth rate.": lambda: lowest(
            half * dilution / (top + dilution)
        ),
        "your R* lacks the dilution rate on top.": lambda: lowest(levels / dilution),
        "your R* lacks the half-saturation.": lambda: lowest(levels / half),
        "your R* has the top growth rate on top, in place of the dilution rate.": lambda: lowest(
            levels * top / dilution
        ),
        "the fraction in your R* is upside down.": lambda: lowest(half**2 / levels),
        "the bottom of your R* needs brackets.": lambda: lowest(half * dilution / top - dilution),
        "the bottom of your R* has the wrong sign.": lambda: lowest(-levels),
        "leave out strains that cannot keep up with the pump: their R* is negative.": lambda: (
            lowest(among=...)
        ),
        "the lowest R* may be negative (a strain too slow), or above the feed.": levels.min,
        "a strain that cannot keep up has no R*: dropping the sign does not give it one.": lambda: (
            lowest(abs(levels), ...)
        ),
        "a strain that cannot keep up has no R*: set to 0, it would beat all the rest.": lambda: (
            lowest(levels.clip(0), ...)
        ),
        "you keep only the strains that cannot keep up: the test is reversed.": lambda: lowest(
            among=~keeps_up
        ),
        "one strain that washes out does not take the others with it.": lambda: (
            lowest() if keeps_up.all() else feed
        ),
        "the flask cannot hold more than the feed: if every R* is higher, all wash out.": lambda: (
            min(needs, default=feed)
        ),
        "you never return the feed's level. What is in the flask when all wash out?": needs.min,
        "when all wash out you return more than the feed. What is in the flask then?": lambda: min(
            needs, default=np.inf
        ),
        "it breaks when no strain can keep up with the pump. What is in the flask then?": lambda: (
            min(feed, needs.min())
        ),
        "it breaks when every strain washes out. What is in the flask then?": lambda: needs[
            needs < feed
        ].min(),
        "when no strain can keep up you return 0, but then nobody eats the feed.": lambda: (
            lowest() if needs.size else 0
        ),
        "when all wash out you return 0, but then nobody eats the feed.": lambda: min(
            needs[needs < feed], default=0
        ),
        "you return the feed when it is above the lowest R*, and that R* when it is not.": lambda: (
            max(feed, min(needs, default=feed))
        ),
        "you take the highest R*. Who can still grow when food is scarcest?": lambda: min(
            feed, max(needs, default=feed)
        ),
        "you take the highest R* below the feed. Who can grow when food is scarcest?": lambda: max(
            needs[needs < feed], default=feed
        ),
        "the strain with the highest top growth rate need not win.": lambda: won_by(top),
        "the strain with the lowest half-saturation need not win.": lambda: won_by(-half),
        "you stop at the first strain that keeps up; compare them all.": lambda: won_by(
            -np.arange(len(top), dtype=float)
        ),
        "that is every strain's R*; return the one level at which the flask ends.": lambda: levels,
        "that is the winner's index; return the level.": lambda: np.where(
            keeps_up, levels, np.inf
        ).argmin(),
        "you take the highest R* of all. Who can still grow when food is scarcest?": levels.max,
        "that is what is eaten; return what is left.": lambda: feed - lowest(),
        "that is what is eaten, unless all wash out; return what is left.": lambda: (
            feed - lowest() or feed
        ),
    }


EXERCISES = {
    "leftover": exercise(
        [
            _chemostat(n, pump, richness)
            for pump in (0.02, 0.3, 0.6, 0.98, 1.02)
            for richness, n in zip([20, 1.05, 0.95, 0.2] * 3, repeated([2, 3, 5], 12), strict=True)
        ],
        _leftover,
        _slips,
    ),
}
