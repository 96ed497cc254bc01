"""The coding exercises of Part IV."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.linalg import inv

from crmlib.core.checks import Array
from crmlib.course.exercise import Case
from crmlib.course.exercises.drawing import SHAPES, WIDE_SHAPES, Draws, repeated
from crmlib.course.exercises.slips import Slips, exercise
from crmlib.models.liebig import Liebig

_draw = Draws(3)


def _growth(C: Array, efficiency: Array, R: Array) -> Array:
    model = Liebig(
        consumption=C,
        efficiency=efficiency,
        leakage=0,
        excess_products=np.eye(len(C)),
        inflow=0,
        mortality=0,
    )
    return model.net_growth(R)


def _eaters(m: int, n: int, scale: float, exhausted: bool) -> Case:
    R = _draw.array(m)
    R[_draw.rng.integers(m)] *= not exhausted
    return _draw.diets(m, n) * scale, _draw.array(m, n, low=0.05), R


def _growth_slips(C: Array, eps: Array, R: Array) -> Slips:
    levels = R[:, None]
    possible = eps * C * levels

    def least(values: Array = possible, among: Any = C > 0, axis: int | None = 0) -> Array:
        return np.where(among, values, np.inf).min(axis=axis)

    def limited_by(values: Array) -> Array:
        return possible[np.where(C > 0, values, np.inf).argmin(axis=0), range(C.shape[1])]

    return {
        "you take the minimum over consumers; each consumer needs one over resources.": lambda: (
            least(axis=1)
        ),
        "you take one minimum for all; each consumer needs its own.": lambda: least(axis=None),
        "leave out resources that are not taken up.": lambda: possible.min(axis=0),
        "you take the minimum over consumers, and keep resources that are not taken up.": lambda: (
            possible.min(axis=1)
        ),
        "you keep only the resources that are not taken up: the test is reversed.": lambda: least(
            among=C == 0
        ),
        "a resource that is not taken up counts as 1; it must never be the minimum.": lambda: (
            np.where(C > 0, possible, 1).min(axis=0)
        ),
        "a resource that has run out still limits: leave out only those with C = 0.": lambda: least(
            among=possible > 0
        ),
        "R scales the columns, but each row belongs to a resource.": lambda: least(eps * C * R),
        "the efficiency is missing.": lambda: least(C * levels),
        "the resource levels are missing.": lambda: least(eps * C),
        "the uptake rates, C, are missing.": lambda: least(eps * levels),
        "you divide by the efficiency, but a more efficient consumer grows faster.": lambda: least(
            C * levels / eps
        ),
        "efficiency and C need a product entry by entry, and not a matrix product.": lambda: least(
            eps @ C * levels
        ),
        "that is the sum; Liebig's law takes the minimum.": lambda: possible.sum(axis=0),
        "that is the mean; Liebig's law takes the minimum.": lambda: possible.mean(axis=0),
        "that is the most that any resource allows; the least decides.": lambda: possible.max(
            axis=0
        ),
        "you take a maximum, so the inf of an unneeded resource wins; the least decides.": lambda: (
            np.where(C > 0, possible, np.inf).max(axis=0)
        ),
        "the resource with the lowest level need not allow the least growth.": lambda: limited_by(
            levels
        ),
        "the resource taken up most slowly need not allow the least growth.": lambda: limited_by(
            C * levels
        ),
        "that is the index of the limiting resource; return the growth that it allows.": lambda: (
            np.where(C > 0, possible, np.inf).argmin(axis=0)
        ),
        "that is the growth that each resource allows; each consumer gets only one.": lambda: (
            np.where(C > 0, possible, np.inf)
        ),
    }


def _mode_dampings(D: Array, K: Array) -> Array:
    """Read each mode's damping off the Jacobian itself, in deep scarcity."""
    scarcity = 1e-11
    values = np.linalg.eigvals(np.block([[-np.sqrt(scarcity) * D, -K], [np.eye(len(D)), 0 * D]]))
    return np.sort(-2 * values.real[values.imag > 0] / np.sqrt(scarcity))


def _springs(n: int) -> Case:
    """Draw a stiffness with real, positive eigenvalues that are well apart."""
    while True:
        K = _draw.sparse(n, n, high=1) + np.diag(_draw.rng.permutation(n) + 1)
        stiffnesses = np.sort(np.linalg.eigvals(K).real)
        if stiffnesses[0] > 0.1 and np.diff(stiffnesses).min() > 0.3:
            return _draw.array(n, n), K


def _skewed_springs(n: int) -> Case:
    """Draw modes so far from perpendicular that one has a negative damping."""
    while True:
        V, D = np.eye(n) + _draw.sparse(n, n, high=1), np.diag(_draw.array(n))
        if np.linalg.cond(V) < 30:
            K = (V * (_draw.rng.permutation(n) + 1) @ inv(V)).round(2)
            stiffnesses, V = np.linalg.eig(K)
            apart = np.diff(np.sort(stiffnesses.real), prepend=0).min() > 0.3
            if apart and abs(dampings := np.diag(inv(V) @ D @ V)).min() > 0.1 > dampings.min():
                return D, K


def _damping_slips(D: Array, K: Array) -> Slips:
    k, V = np.linalg.eig(K)
    W = inv(V)
    d = np.diag(W @ D @ V)

    def between(left: Array, right: Array, middle: Array = D) -> Array:
        return np.sort(np.diag(left @ middle @ right))

    def unscaled(order: Callable[[Array], Any]) -> Array:
        values, left = np.linalg.eig(K.T)
        return between(left[:, order(values)].T, V[:, order(k)])

    return {
        "you use the right eigenvectors on both sides; the left ones differ from them.": lambda: (
            between(V.T, V)
        ),
        "you use rows of V on both sides; the right eigenvectors are its columns.": lambda: between(
            V, V.T
        ),
        "you use the left eigenvectors on both sides.": lambda: between(W, W.T),
        "V and its inverse have changed places.": lambda: between(V, W),
        "you take columns of the inverse, but the left eigenvectors are its rows.": lambda: between(
            W.T, V
        ),
        "you take rows of V, but the right eigenvectors are its columns.": lambda: between(W, V.T),
        "you take rows for columns in both V and its inverse.": lambda: between(W.T, V.T),
        "the left and right eigenvectors have changed places, which transposes D.": lambda: between(
            V.T, W.T
        ),
        "scale each left eigenvector so that its product with the right one is 1.": lambda: (
            unscaled(np.argsort)
        ),
        "left eigenvectors from eig(K.T) are not scaled or paired with the right ones.": lambda: (
            unscaled(lambda _: slice(None))
        ),
        "the inverse of a matrix is not 1 over each entry.": lambda: between(1 / V, V),
        "the right eigenvectors are missing.": lambda: between(W, np.eye(len(D))),
        "you multiply entry by entry: * is not a matrix product.": lambda: np.sort(
            np.diag(W * D * V)
        ),
        "that is the diagonal of D, which damps resources; each mode mixes them.": lambda: np.sort(
            np.diag(D)
        ),
        "those are the eigenvalues of D; the modes belong to K.": lambda: np.sort(
            np.linalg.eigvals(D)
        ),
        "those are the stiffnesses, the eigenvalues of K, and not the dampings.": lambda: np.sort(
            k
        ),
        "D and K have changed places.": lambda: between(inv(U := np.linalg.eig(D)[1]), U, K),
        "that is the whole of D in the modes' terms; a mode's own damping is one entry.": lambda: (
            W @ D @ V
        ),
        "you sort the rows of a whole matrix; a mode's own damping is one entry of it.": lambda: (
            np.sort(W @ D @ V)
        ),
        "you sum the rows of a matrix; a mode's own damping is one entry of it.": lambda: np.sort(
            (W @ D @ V).sum(axis=1)
        ),
        "sort the dampings into increasing order.": lambda: d,
        "your dampings are in order of stiffness; sort them by their own values.": lambda: d[
            k.argsort()
        ],
        "your dampings decrease; the smallest comes first.": lambda: np.sort(d)[::-1],
        "that is the order of the dampings; return their values.": d.argsort,
        "a damping can be negative: keep its sign.": lambda: np.sort(abs(d)),
        "that is half of each damping; return d itself.": lambda: np.sort(d / 2),
        "that is -d / 2, from the eigenvalue's real part; return d itself.": lambda: np.sort(
            -d / 2
        ),
        "each damping has the wrong sign.": lambda: np.sort(-d),
    }


EXERCISES = {
    "liebig growth": exercise(
        [
            _eaters(*shape, scale, exhausted=draw == 4)
            for draw in range(5)
            for scale in (1, 0.001, 1000)
            for shape in (*SHAPES[:4], WIDE_SHAPES[0])
        ],
        _growth,
        _growth_slips,
    ),
    "mode dampings": exercise(
        [*map(_springs, repeated([2, 3, 4])), *map(_skewed_springs, repeated([2, 3], 6))],
        _mode_dampings,
        _damping_slips,
        tolerance=1e-4,
    ),
}
