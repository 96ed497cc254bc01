"""How likely a community is to be stable."""

from __future__ import annotations

import math
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike, NDArray

from crmlib.core.checks import Array, Mask, Seed
from crmlib.core.display import describe
from crmlib.core.memory import require_room
from crmlib.core.sweeps import sweep
from crmlib.solvers.stability import leading_real_parts
from crmlib.syntrophy.feasible import GRID, count_feasible, largest_syntrophy
from crmlib.syntrophy.sampling import DRAWS, EFFICIENCY, NOISE, Draws, Ensemble, Points, as_points

_POINTS_PER_TASK = 8
_BISECTIONS = 8


@dataclass(frozen=True, eq=False, repr=False)
class StabilityMap:
    """The outcome of :func:`stability`, in the shape of the metaparameters.

    Fields
    ------
    feasible : ndarray
        The share of draws that are feasible.
    stable : ndarray
        The share that are feasible and stable.
    leading : masked array
        The mean real part of the leading eigenvalue over feasible draws; masked if there are none.
    """

    feasible: Array
    stable: Array
    leading: np.ma.MaskedArray[tuple[int, ...], np.dtype[np.float64]]

    def __repr__(self) -> str:
        return describe("StabilityMap", vars(self) | {"leading": str(self.leading.round(8))})


def stability(
    consumes: ArrayLike,
    releases: ArrayLike,
    *,
    gamma0: ArrayLike,
    s0: ArrayLike,
    alpha0: ArrayLike,
    draws: int = DRAWS,
    seed: Seed = None,
    noise: float = NOISE,
    efficiency: float = EFFICIENCY,
    executor: Executor | None = None,
) -> StabilityMap:
    """Return the chance of a stable community, and its mean leading eigenvalue, at each point.

    Without an ``executor`` it runs on all cores.
    """
    ensemble = Ensemble.checked(consumes, releases, draws, seed, noise, efficiency)
    points, shape = as_points(gamma0, s0, alpha0)
    feasible, totals = count_feasible(ensemble, points, executor), np.zeros((2, len(points.s0)))
    possible = np.flatnonzero(feasible)
    blocks, task = _blocks(possible), partial(_sum_piece, ensemble, points.select(possible))
    pieces = range(len(blocks) * len(ensemble.batches))
    for piece, sums in enumerate(
        sweep(task, pieces, executor=executor, label="stability", threads=True)
    ):
        totals[:, blocks[piece // len(ensemble.batches)]] += sums
    leading = np.ma.masked_where(feasible == 0, totals[1] / np.maximum(feasible, 1))
    shares = ((counts / draws).reshape(shape)[()] for counts in (feasible, totals[0]))
    return StabilityMap(next(shares), next(shares), leading.reshape(shape))


def _block(number: int) -> slice:
    return slice(number * _POINTS_PER_TASK, (number + 1) * _POINTS_PER_TASK)


def _blocks(indices: NDArray[np.intp]) -> list[NDArray[np.intp]]:
    return [indices[_block(k)] for k in range(math.ceil(len(indices) / _POINTS_PER_TASK))]


def _leading(draws: Draws, points: Points, which: NDArray[np.intp]) -> Array:
    return leading_real_parts(draws.at(points, which).jacobians())


def _sum_piece(ensemble: Ensemble, points: Points, piece: int) -> Array:
    """Count stable draws, and sum leading real parts, for one block of points and one batch."""
    block, batch = divmod(piece, len(ensemble.batches))
    points = points.select(_block(block))
    draws, sums = ensemble.batch(batch), np.zeros((2, len(points.s0)))
    for k, feasible in enumerate(draws.feasible(points)):
        if feasible.any():
            leading = _leading(draws, points.select(slice(k, k + 1)), np.flatnonzero(feasible))
            sums[:, k] = (leading < 0).sum(), leading.sum()
    return sums


def runaways(
    consumes: ArrayLike,
    releases: ArrayLike,
    *,
    gamma0: ArrayLike,
    s0: ArrayLike,
    alpha0: ArrayLike,
    draws: int = DRAWS,
    seed: Seed = None,
    noise: float = NOISE,
    efficiency: float = EFFICIENCY,
) -> np.ma.MaskedArray[tuple[int, ...], np.dtype[np.bool_]]:
    """Tell which draws a determinant proves unstable, as ``[draw, ...]``; masked if infeasible.

    With as many resources as consumers, a negative ``det(J)`` means an odd number of real,
    positive eigenvalues. The test misses growing oscillations and pairs of runaways, so the mean
    over draws is a lower bound on the share of feasible draws that are unstable. It needs no
    eigenvalues, and one determinant serves every ``s0``.
    """
    ensemble = Ensemble.checked(consumes, releases, draws, seed, noise, efficiency)
    m, n = ensemble.consumes.shape
    if m != n:
        raise ValueError(f"consumes must be square, not {m} by {n}; use stability instead")
    points, shape = as_points(gamma0, s0, alpha0)
    require_room(f"{draws:,} draws at {len(points.s0):,} points", draws * len(points.s0) // 2)
    eating, releasing, row = points.distinct_rates()
    flipped, infeasible = [], []
    for number in ensemble.batches:
        batch = ensemble.batch(number)
        if number == 0 and np.linalg.matrix_rank(batch.C[0]) < n:
            raise ValueError("consumes gives linearly dependent diets, so det(J) is always 0")
        feasible, uptake = batch.feasible(points), batch.R[..., None] * batch.C
        plain = np.linalg.slogdet(uptake).sign
        flips = np.zeros((len(eating), len(plain)), dtype=bool)
        for k in np.unique(row[feasible.any(axis=1) & (points.alpha0 > 0)]):
            net = uptake - releasing[k] / eating[k] * batch.P
            flips[k] = np.linalg.slogdet(net).sign * plain < 0
        flipped.append(flips[row] & feasible)
        infeasible.append(~feasible)
    found = np.ma.masked_array(np.hstack(flipped).T, np.hstack(infeasible).T)
    return found.reshape(draws, *shape)


def fully_stable(
    consumes: ArrayLike,
    releases: ArrayLike,
    *,
    gamma0: ArrayLike,
    s0: ArrayLike,
    alpha0: ArrayLike,
    draws: int = DRAWS,
    seed: Seed = None,
    noise: float = NOISE,
    efficiency: float = EFFICIENCY,
    executor: Executor | None = None,
) -> Mask:
    """Tell where every draw is feasible and stable, giving up on a point at its first failure.

    Where instability is rare but possible, the region shrinks as ``draws`` grows. The shares
    from :func:`stability` settle instead.
    """
    ensemble = Ensemble.checked(consumes, releases, draws, seed, noise, efficiency)
    points, shape = as_points(gamma0, s0, alpha0)
    passed = count_feasible(ensemble, points, executor) == draws
    blocks = _blocks(np.flatnonzero(passed))
    parts = [points.select(block) for block in blocks]
    results = sweep(
        partial(_all_stable, ensemble), parts, executor=executor, label="stability", threads=True
    )
    for block, result in zip(blocks, results, strict=True):
        passed[block] = result
    return passed.reshape(shape)[()]


def _all_stable(ensemble: Ensemble, points: Points) -> Mask:
    passing = np.ones(len(points.s0), dtype=bool)
    for draws in map(ensemble.batch, ensemble.batches):
        for k in range(len(draws.N)):
            if not passing.any():
                return passing
            passing[passing] = (
                _leading(draws, points.select(passing), np.full(passing.sum(), k)) < 0
            )
    return passing


def critical_syntrophy(
    consumes: ArrayLike,
    releases: ArrayLike,
    *,
    gamma0: ArrayLike = GRID,
    s0: ArrayLike = GRID[:, None],
    draws: int = DRAWS,
    seed: Seed = None,
    noise: float = NOISE,
    efficiency: float = EFFICIENCY,
    executor: Executor | None = None,
) -> float:
    """Return the largest ``alpha0`` at which some point of a grid is still :func:`fully_stable`.

    The grid is the thesis's by default. The value is found by bisection, to 0.4% of the
    :func:`largest_syntrophy`, presuming that a region that has vanished does not come back.
    Like that region, it tends to fall as ``draws`` grows.
    """
    ensemble = Ensemble.checked(consumes, releases, draws, seed, noise, efficiency)
    grid = as_points(gamma0, s0, 0)[0]
    # Fast eaters bear the most syntrophy, so they are tried first.
    grid = grid.select(np.argsort(-grid.gamma0, kind="stable"))
    low, high = (
        0.0,
        float(largest_syntrophy(consumes, releases, gamma0=grid.gamma0[0], efficiency=efficiency)),
    )
    if high == np.inf:
        raise ValueError("releases has no links, so alpha0 has no effect")

    def survives(alpha0: float) -> bool:
        points = grid._replace(alpha0=np.full(len(grid.s0), alpha0))
        candidates = np.flatnonzero(count_feasible(ensemble, points, executor) == draws)
        parts = [points.select(block) for block in [candidates[:1], *_blocks(candidates[1:])]]
        results = sweep(partial(_all_stable, ensemble), parts, executor=executor, label="stability")
        return any(result.any() for result in results)

    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        low, high = (middle, high) if survives(middle) else (low, middle)
    return low
