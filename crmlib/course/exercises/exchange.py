"""The coding exercises of Parts II and III."""

from typing import Any

import numpy as np
from numpy.linalg import inv, solve

from crmlib.core.checks import Array
from crmlib.course.exercise import Case
from crmlib.course.exercises.drawing import Draws, repeated, rounded, short
from crmlib.course.exercises.slips import Slips, exercise
from crmlib.models.substitutable import Substitutable
from crmlib.reciprocity import Specialists, exchange_strengths

_draw = Draws(2)


def _strengths(C: Array, P: Array, R: Array) -> Array:
    model = Substitutable.at_equilibrium(resources=R, consumers=1, consumption=C, production=P)
    return exchange_strengths(model.equilibrium())


def _givers(n: int, pace: int) -> Case:
    """Draw gifts so small, beside uptake, that no inflow or mortality need be negative."""
    C, R = _draw.diets(n, n), _draw.array(n, low=0.5, high=4)
    return short(pace * C), short(pace * _draw.sparse(n, n, low=0.002, high=0.09 / n)), R


def _strength_slips(C: Array, P: Array, R: Array) -> Slips:
    uptake, G = R[:, None] * C, R @ C
    W = uptake / G
    return {
        "each column of W must sum to 1: divide by the consumer's growth.": lambda: solve(
            uptake, P
        ),
        "W is multiplied by the growth, where it should be divided.": lambda: solve(uptake * G, P),
        "the resource levels are missing: a meal depends on how much there is of each.": lambda: (
            solve(C / C.sum(axis=0), P)
        ),
        "the levels are in the growth, but missing from the top of W.": lambda: solve(C / G, P),
        "the levels are in the top of W, but missing from the growth.": lambda: solve(
            uptake / C.sum(axis=0), P
        ),
        "you solve with C itself; first turn it into the meals, W.": lambda: solve(C, P),
        "C is transposed: its rows are resources.": lambda: solve(R[:, None] * C.T / (C @ R), P),
        "your growth sums along a row of C, but a consumer is a column.": lambda: solve(
            uptake / (C @ R), P
        ),
        "your growth sums the uptake over consumers, and should sum over resources.": lambda: solve(
            uptake / uptake.sum(axis=1), P
        ),
        "the rows of your W sum to 1, but a meal is a column.": lambda: solve(
            uptake / uptake.sum(axis=1)[:, None], P
        ),
        "each consumer has a growth of its own, and you divide by the total.": lambda: solve(
            uptake / G.sum(), P
        ),
        "the growth divides the rows of W, but consumers are its columns.": lambda: solve(
            uptake / G[:, None], P
        ),
        "R scales the columns of W, but resources are its rows.": lambda: solve(C * R / G, P),
        "R scales the columns of C, and the growth sums its rows: swap both axes.": lambda: solve(
            C * R / (C @ R), P
        ),
        "R and the growth each scale the wrong axis of W.": lambda: solve(C * R / G[:, None], P),
        "W keeps only its diagonal: * is not a matrix product.": lambda: solve(
            np.diag(R) * C / G, P
        ),
        "W is transposed: it is [resource, consumer], like P.": lambda: solve(W.T, P),
        "P is transposed: it is [resource, consumer], like W.": lambda: solve(W, P.T),
        "your result is [giver, receiver]; it should be [receiver, giver].": lambda: solve(W, P).T,
        "W and P have changed places: you solve P @ Theta = W.": lambda: solve(P, W),
        "you solve Theta @ W = P, and the order of a matrix product matters.": lambda: P @ inv(W),
        "you multiply P by W; Theta comes from solving.": lambda: W @ P,
        "you multiply P by the transpose of W, which is not its inverse.": lambda: W.T @ P,
        "you multiply entry by entry: * is not a matrix product.": lambda: inv(W) * P,
        "you divide entry by entry, which does not solve a matrix equation.": lambda: P / W,
        "that is W; go on to solve for Theta.": lambda: W,
        "a strength can be negative: keep its sign.": lambda: abs(solve(W, P)),
    }


def _threshold(P: Array, c: float, r: float, s: float) -> float:
    return Specialists(P, consumption=c, resources=r, consumers=s).critical_inflow()


def _specialists(n: int, pattern: str) -> Case:
    P = _draw.sparse(n, n)
    if pattern == "symmetric":
        P = np.maximum(P, P.T) + np.eye(n)
    elif pattern == "irregular":
        P = P + np.roll(np.eye(n), 1, axis=0)
    else:
        P = short(
            np.roll(np.diag(_draw.array(n, low=2)), 1, axis=0) + 0.1 * P * (pattern != "ring")
        )
    c, busiest = _draw.number(), max(P.sum(axis=0).max(), P.sum(axis=1).max())
    return P, c, rounded(busiest / c * _draw.number(1.1, 2), 2), _draw.number(0.02)


def _threshold_slips(P: Array, c: float, r: float, s: float) -> Slips:
    omega = np.linalg.eigvals(P)
    x, y = omega.real, omega.imag
    gap = c * r - x
    ratios = y**2 / (c * s * gap)

    def worst(top: Any = y**2, width: float = c * s, gap: Array | float = gap) -> float:
        return float(np.max(top / (width * gap)))

    return {
        "take the largest ratio, not the largest imaginary part.": lambda: ratios[y.argmax()],
        "take the largest ratio, not the leftmost eigenvalue.": lambda: ratios[x.argmin()],
        "you always get 0, as a real eigenvalue does; the worst mode decides.": lambda: 0,
        "that is a ratio for every eigenvalue; return the one that decides.": lambda: ratios,
        "that is the index of the largest ratio; return the ratio.": ratios.argmax,
        "you add the ratios up, but the worst mode alone decides.": ratios.sum,
        "you average the ratios, but the worst mode alone decides.": ratios.mean,
        "you pair the largest top with another eigenvalue's bottom.": lambda: worst(np.max(y**2)),
        "you divide the largest top by the largest bottom; each mode has its own.": lambda: worst(
            gap=gap.max()
        ),
        "the imaginary part is not squared.": lambda: worst(y),
        "you square the whole ratio, and not only the imaginary part.": lambda: np.max(
            (y / (c * s * gap)) ** 2
        ),
        "the imaginary part is doubled: a power is written **.": lambda: worst(2 * y),
        "the top has the eigenvalue's whole size, and needs only its imaginary part.": lambda: (
            worst(abs(omega) ** 2)
        ),
        "you take the imaginary part of the square, and not the square of that part.": lambda: (
            worst((omega**2).imag)
        ),
        "the real and imaginary parts have changed places.": lambda: worst(x**2, gap=c * r - y),
        "the factor c * s is missing from the bottom.": lambda: worst(width=1),
        "a factor s is missing from the bottom.": lambda: worst(width=c),
        "a factor c is missing from the bottom.": lambda: worst(width=s),
        "you divide by c alone, and multiply by the rest: bracket the whole bottom.": lambda: (
            np.max(y**2 / c * s * gap)
        ),
        "you divide by c * s, and multiply by the rest: bracket the whole bottom.": lambda: np.max(
            y**2 / (c * s) * gap
        ),
        "c * s multiplies only c * r, and not the real part: brackets are missing.": lambda: worst(
            width=1, gap=c * s * c * r - x
        ),
        "the real part enters with the wrong sign.": lambda: worst(gap=c * r + x),
        "the real part has lost its sign.": lambda: worst(gap=c * r - abs(x)),
        "the real part is missing from the bottom.": lambda: worst(gap=c * r),
        "inside the bracket, r lacks its factor c.": lambda: worst(gap=r - x),
        "inside the bracket, c multiplies the real part too.": lambda: worst(gap=c * (r - x)),
        "r and s have changed places.": lambda: worst(width=c * r, gap=c * s - x),
        "the bottom has s in place of r.": lambda: worst(gap=c * s - x),
        "the bottom has r in place of s.": lambda: worst(width=c * r),
    }


EXERCISES = {
    "strengths": exercise(
        [_givers(n, pace) for pace in (1, 100) for n in repeated([2, 3, 5], 24)],
        _strengths,
        _strength_slips,
    ),
    "threshold": exercise(
        [
            _specialists(n, pattern)
            for n in repeated([3, 4, 7, 12], 16)
            for pattern in ("ring", "ring with extras", "symmetric", "irregular")
        ],
        _threshold,
        _threshold_slips,
    ),
}
