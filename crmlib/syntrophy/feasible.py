"""How likely a community is to exist."""

from __future__ import annotations

from collections.abc import Iterable
from concurrent.futures import Executor
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from crmlib.core.checks import Array, Mask, Seed, as_array, as_share
from crmlib.core.sweeps import sweep
from crmlib.syntrophy.sampling import (
    DRAWS,
    EFFICIENCY,
    NOISE,
    Ensemble,
    Points,
    as_networks,
    as_points,
)

#: The thesis's values of gamma0, and of s0.
GRID = np.linspace(0.01, 1, 30)
_POINTS_AT_ONCE = 16_384


def feasibility(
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
) -> Array:
    """Return the share of draws that conserve biomass and have positive mortality and outflow.

    Examples
    --------
    >>> feasibility(np.eye(3), 0, gamma0=1, s0=[0.5, 2], alpha0=0, seed=0)
    array([1., 0.])
    """
    ensemble = Ensemble.checked(consumes, releases, draws, seed, noise, efficiency)
    points, shape = as_points(gamma0, s0, alpha0)
    return (count_feasible(ensemble, points, executor) / draws).reshape(shape)[()]


def count_feasible(ensemble: Ensemble, points: Points, executor: Executor | None) -> Array:
    """Count the feasible draws at each point."""
    task = partial(_count_batch, ensemble, points)
    counts = sweep(task, ensemble.batches, executor=executor, label="feasibility")
    return sum(counts, np.zeros(len(points.s0)))


def _count_batch(ensemble: Ensemble, points: Points, batch: int) -> Array:
    draws, starts = ensemble.batch(batch), range(0, len(points.s0), _POINTS_AT_ONCE)
    blocks = (points.select(slice(start, start + _POINTS_AT_ONCE)) for start in starts)
    return np.concatenate([draws.feasible(block).sum(axis=1) for block in blocks])


def largest_syntrophy(
    consumes: ArrayLike, releases: ArrayLike, *, gamma0: ArrayLike, efficiency: float = EFFICIENCY
) -> Array:
    """Return the largest feasible ``alpha0`` without noise: the left half of Eq. 2.29."""
    diets, gifts = as_networks(consumes, releases)
    share, rate = as_share("efficiency", efficiency), as_array("gamma0", gamma0)
    if not gifts.any():
        return np.full(rate.shape, np.inf)[()]
    return min(share, 1 - share) * rate / (gifts.sum(axis=0) / diets.sum(axis=0)).max()


def largest_abundance(
    consumes: ArrayLike, releases: ArrayLike, *, gamma0: ArrayLike, alpha0: ArrayLike
) -> Array:
    """Return the largest feasible ``s0`` without noise: the right half of Eq. 2.29."""
    diets, gifts = as_networks(consumes, releases)
    points, shape = as_points(gamma0, 1, alpha0)
    demand = np.outer(points.gamma0, diets.sum(axis=1)) - np.outer(points.alpha0, gifts.sum(axis=1))
    worst = demand.max(axis=1).reshape(shape)
    return np.divide(1, worst, out=np.full(shape, np.inf), where=worst > 0)[()]


def feasible_region(
    networks: Iterable[tuple[ArrayLike, ArrayLike]],
    *,
    level: float = 1,
    seed: Seed = None,
    **options: Any,
) -> Mask:
    """Tell where :func:`feasibility` reaches ``level`` for every pair ``(consumes, releases)``.

    The ``options``, which include the metaparameters, are those of :func:`feasibility`.
    """
    level, pairs = as_share("level", level), list(networks)
    if not pairs or any(not isinstance(pair, tuple | list) or len(pair) != 2 for pair in pairs):
        raise ValueError("networks must be a list of one or more pairs (consumes, releases)")
    return np.all([feasibility(*pair, seed=seed, **options) >= level for pair in pairs], axis=0)


def feasible_volume(
    networks: Iterable[tuple[ArrayLike, ArrayLike]],
    *,
    alpha0: ArrayLike,
    grid: ArrayLike = GRID,
    **options: Any,
) -> Array:
    """Return, for each ``alpha0``, the share of a square grid in the :func:`feasible_region`.

    One pair of networks gives its own volume, and several their common one. ``grid`` holds the
    values of both ``gamma0`` and ``s0``: by default 30, from 0.01 to 1.
    """
    values, syntrophy = as_array("grid", grid).ravel(), as_array("alpha0", alpha0)
    region = feasible_region(
        networks, gamma0=values, s0=values[:, None], alpha0=syntrophy[..., None, None], **options
    )
    return region.mean(axis=(-2, -1))


def decay_rate(alpha0: ArrayLike, volumes: ArrayLike) -> float:
    """Fit ``volumes`` with ``exp(-rate * alpha0)`` and return the rate.

    Logarithms are fitted, each weighted as a count of grid points, so zeros carry no weight.
    """
    x, y = as_array("alpha0", alpha0), as_array("volumes", volumes)
    if x.ndim != 1 or x.shape != y.shape or len(set(x[y > 0])) < 2:
        raise ValueError("volumes must hold one value per alpha0, and be positive for two of them")
    return float(-np.polyfit(x[y > 0], np.log(y[y > 0]), 1, w=np.sqrt(y[y > 0]))[0])
