"""The coding exercises of Chapters 8 and 9."""

from typing import Any

import numpy as np

from crmlib.core.checks import Array
from crmlib.course.exercise import Case
from crmlib.course.exercises.drawing import SHAPES, Draws, repeated, rounded
from crmlib.course.exercises.slips import Slips, exercise
from crmlib.syntrophy import nestedness

_draw = Draws(4)


def _nestedness(links: Array) -> float:
    return nestedness(links)


def _network(m: int, n: int) -> Case:
    """Draw whole numbers, with which both ``&`` and ``@`` count shared links."""
    while True:
        links = 1 * (_draw.rng.random((m, n)) < _draw.number(0.3, 0.8))
        if links.any(axis=0).all() and links.any(axis=1).all():
            return (links,)


def _nestedness_slips(links: Array) -> Slips:
    shared, sizes = links.T @ links, links.sum(axis=0)
    i, j = np.triu_indices(len(sizes), 1)
    both, smaller = shared[i, j], np.minimum(sizes[i], sizes[j])
    top, bottom, every = both.sum(), smaller.sum(), np.minimum.outer(sizes, sizes)

    def among(*pairs: Any) -> float:
        return shared[pairs].sum() / every[pairs].sum()

    return {
        "the network is transposed: compare columns, which are the consumers.": lambda: nestedness(
            links.T
        ),
        "leave out each consumer's overlap with itself.": lambda: shared.sum() / every.sum(),
        "your pairs include each consumer with itself: start above the diagonal.": lambda: among(
            *np.triu_indices(len(sizes))
        ),
        "the top counts each consumer's overlap with itself, and each pair twice.": lambda: (
            shared.sum() / bottom
        ),
        "the top counts each consumer's overlap with itself.": lambda: (
            np.triu(shared).sum() / bottom
        ),
        "the top counts each pair twice as often as the bottom does.": lambda: 2 * top / bottom,
        "the bottom counts each pair twice as often as the top does.": lambda: top / bottom / 2,
        "the bottom counts each consumer with itself, and each pair twice.": lambda: (
            top / every.sum()
        ),
        "you compare only neighbouring columns; every pair counts.": lambda: among(
            i[j == i + 1], j[j == i + 1]
        ),
        "you compare only the first two columns; every pair counts.": lambda: among(0, 1),
        "you compare only the last two columns; every pair counts.": lambda: among(-2, -1),
        "your pairs run over the number of resources, and not of consumers.": lambda: among(
            *np.triu_indices(len(links), 1)
        ),
        "a pair can share no more than its smaller diet, and you divide by the larger.": lambda: (
            top / np.maximum(sizes[i], sizes[j]).sum()
        ),
        "you divide by the sum of each pair's diets, and not by the smaller.": lambda: (
            top / (sizes[i] + sizes[j]).sum()
        ),
        "you divide by the product of each pair's diets, and not by the smaller.": lambda: (
            top / (sizes[i] * sizes[j]).sum()
        ),
        "you divide by all that either of a pair eats, and not by the smaller diet.": lambda: (
            top / (sizes[i] + sizes[j] - both).sum()
        ),
        "you divide by the first diet of each pair, which need not be the smaller.": lambda: (
            top / sizes[i].sum()
        ),
        "you use the smallest diet of all for every pair; each pair has its own.": lambda: (
            top / (sizes.min() * len(i))
        ),
        "you divide by one smallest diet; the bottom is a sum over pairs.": lambda: (
            top / sizes.min()
        ),
        "you take one minimum of two sums; take the minimum within each pair.": lambda: (
            top / min(sizes[i].sum(), sizes[j].sum())
        ),
        "your diets are sums along rows, but a consumer is a column.": lambda: (
            top / np.minimum(links.sum(axis=1)[i], links.sum(axis=1)[j]).sum()
        ),
        "you divide by the number of pairs, and not by what they could share.": both.mean,
        "that is the number of shared links; divide by what could be shared.": both.sum,
        "you average the pairs' ratios; Eq. 8.1 is a ratio of two sums.": lambda: np.mean(
            both / smaller
        ),
        "you add up the pairs' ratios; Eq. 8.1 is a ratio of two sums.": lambda: np.sum(
            both / smaller
        ),
        "the ratio is upside down.": lambda: bottom / top,
    }


def _distance_to_parabola(a: float, d: float) -> float:
    along = np.linspace(0, a, 50_001)
    return float(np.sqrt(((along - a) ** 2 + d**2 * along).min()))


def _spring(ratio: float) -> Case:
    """Draw ``a`` and ``d`` with about this ``d**2 / a``. The two cases meet at 2."""
    a = _draw.number(0.01, 100)
    return a, rounded(np.sqrt(ratio * a), 3)


def _bearable_slips(a: float, d: float) -> Slips:
    damped = d**2 >= 2 * a

    def root(inside: float = a - d**2 / 4) -> float:
        return float(np.sqrt(inside))

    def h(first: bool = damped, tip: float = a, side: float | None = None) -> float:
        return tip if first else d * root() if side is None else side

    return {
        "you use the square root even with strong damping, when the tip is nearest.": lambda: h(
            False
        ),
        "you always return a, but the tip is nearest only with strong damping.": lambda: a,
        "the two cases have changed places.": lambda: h(not damped),
        "your cases meet where d = a, and not where Eq. 9.4 says.": lambda: h(d >= a),
        "in your test for the first case, d is not squared.": lambda: h(d >= 2 * a),
        "in your test for the first case, a lacks its factor.": lambda: h(d**2 >= a),
        "you use the square root for as long as it is real; the cases meet sooner.": lambda: h(
            d**2 >= 4 * a
        ),
        "in your test for the first case, the 2 is on the wrong side.": lambda: h(2 * d**2 >= a),
        "in your test for the first case, a is squared too.": lambda: h(d**2 >= 2 * a**2),
        "in the first case you return the damping, and not the stiffness.": lambda: h(tip=d),
        "in the first case you return 0, but the tip is some way off.": lambda: h(tip=0),
        "in the first case you return the square root of the distance.": lambda: h(tip=root(a)),
        "the factor before the square root is missing.": lambda: h(side=root()),
        "the factor before the square root is squared.": lambda: h(side=d**2 * root()),
        "the factor before the square root is a, where it should be the damping.": lambda: h(
            side=a * root()
        ),
        "the square root is missing.": lambda: h(side=d * (a - d**2 / 4)),
        "you halve where you should take a root: ** 1 / 2 needs brackets.": lambda: h(
            side=d * (a - d**2 / 4) / 2
        ),
        "the first factor has slipped under the square root.": lambda: h(
            side=root(d * (a - d**2 / 4))
        ),
        "under the root, d**2 is divided by the wrong number.": lambda: h(
            side=d * root(a - d**2 / 2)
        ),
        "under the root, d**2 is not divided by anything.": lambda: h(side=d * root(a - d**2)),
        "under the root, d is not squared.": lambda: h(side=d * root(a - d / 4)),
        "under the root, the 4 is squared along with d.": lambda: h(
            side=d * root(a - (d / 4) ** 2)
        ),
        "under the root, the 4 divides a as well.": lambda: h(side=d * root((a - d**2) / 4)),
        "under the root, the second term has the wrong sign.": lambda: h(
            side=d * root(a + d**2 / 4)
        ),
        "the root covers only a, and should cover both terms.": lambda: h(
            side=d * root(a) - d**2 / 4
        ),
        "that is the parabola's height straight above a; its nearest point is closer.": lambda: h(
            side=d * root(a)
        ),
        "in your formulas, d is doubled: a power is written **.": lambda: h(
            d * 2 >= 2 * a, side=d * root(a - d / 2)
        ),
        "a and d have changed places.": lambda: h(a**2 >= 2 * d, d, a * root(d - a**2 / 4)),
    }


EXERCISES = {
    "nestedness": exercise(
        [
            *(_network(*shape) for shape in repeated([*SHAPES[1:], (3, 5), (9, 6)], 56)),
            (np.eye(3, dtype=int),),
            (np.tri(4, dtype=int),),
        ],
        _nestedness,
        _nestedness_slips,
    ),
    "bearable": exercise(
        [
            _spring(ratio)
            for ratio in repeated([0.5, 3, 0.05, 1, 1.5, 1.9, 1.96, 2.04, 2.1, 2.5, 5, 50], 60)
        ],
        _distance_to_parabola,
        _bearable_slips,
    ),
}
