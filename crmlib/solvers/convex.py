"""The end state of pure competition, found without integrating.

It minimises the convex function ``cost @ N - inflow @ log(outflow + C @ N)`` over ``N >= 0``.
"""

import numpy as np
from scipy.linalg import blas, lapack

from crmlib.core.axes import RESOURCES, Axis
from crmlib.core.checks import EPSILON, Array, Mask
from crmlib.core.errors import UnsettledError
from crmlib.core.memory import require_room

_MAX_STEPS = 200


def end_state(
    C: Array, inflow: Array, outflow: Array, cost: Array, resources: Axis = RESOURCES
) -> tuple[Array, Array] | None:
    """Return resources and consumers at unit efficiency, or None if the search stalls."""
    supplied = inflow > 0
    stuck = np.flatnonzero(supplied & (outflow == 0) & ~C.any(axis=1))
    if stuck.size:
        raise UnsettledError(
            f"the community never settles: nobody eats {resources.listing(stuck)} and there "
            "is no outflow, so the inflow piles up for ever"
        )
    require_room(f"solving a model of {len(cost):,} consumers", len(cost) ** 2)
    R, N = np.zeros(len(inflow)), np.zeros(len(cost))
    if supplied.any() and len(cost):
        # Measuring each consumer by its share of the total supply removes all units.
        total = inflow.sum()
        shares = _minimise(
            C[supplied] * (total / cost), inflow[supplied] / total, outflow[supplied]
        )
        if shares is None:
            return None
        N = shares * total / cost
    R[supplied] = inflow[supplied] / (outflow + C @ N)[supplied]
    return R, N


def _minimise(A: Array, supply: Array, outflow: Array) -> Array | None:
    """Follow the primal-dual central path until it is clear who survives.

    The conditions are ``level * removal = supply`` for resources and ``share * deficit = 0`` for
    consumers, where ``removal = outflow + A @ share`` and ``deficit = 1 - level @ A``.
    """
    m, n = A.shape
    # One vector holds all that must stay positive; the four names are views of it.
    state = np.empty(2 * (m + n))
    share, deficit, level, removal = np.split(state, [n, 2 * n, 2 * n + m])
    share[:] = 1 / n
    removal[:] = outflow + A @ share
    level[:] = 1 / (removal * max(2 * ((1 / removal) @ A).max(), 1))
    deficit[:] = 1 - level @ A
    shrink, next_attempt = 0.1, 1e-5 / n
    for _ in range(_MAX_STEPS):
        gap = share @ deficit / n
        if gap < next_attempt:
            grip = (A / removal[:, None]).max(axis=0) * share
            if (exact := _polish(A, supply, outflow, share, grip > deficit)) is not None:
                return exact
            next_attempt = gap / 10
        target = shrink * gap
        wanted = np.maximum(supply, target) / removal
        stiffness = level / removal
        d_share = _newton_step(A, stiffness, deficit / share, target / share + wanted @ A - 1)
        if d_share is None:
            return None
        d_removal = A @ d_share
        d_level = wanted - level - stiffness * d_removal
        d_deficit = (target - deficit * d_share) / share - deficit
        step = np.concatenate([d_share, d_deficit, d_level, d_removal])
        length = 0.99 / max(-(step / state).min(), 0.99)
        state += length * step
        shrink = min(max((1 - length) ** 2, 0.02), 0.5)
    return None


def _newton_step(A: Array, weights: Array, diagonal: Array | float, target: Array) -> Array | None:
    """Solve ``(A.T @ diag(weights) @ A + diag(diagonal)) x = target``."""
    matrix = blas.dsyrk(1.0, A.T * np.sqrt(weights))
    # The small ridge keeps identical consumers from making the matrix singular.
    np.fill_diagonal(matrix, matrix.diagonal() * (1 + 1e-11) + diagonal)
    _, solution, failed = lapack.dposv(matrix, target, overwrite_a=True)
    return None if failed else np.asarray(solution)


def _polish(A: Array, supply: Array, outflow: Array, start: Array, alive: Mask) -> Array | None:
    """Solve exactly for the supposed survivors; return None if they are the wrong ones."""
    share = np.where(alive, start, 0.0)
    residents = A[:, alive]
    rounding = 16 * max(A.shape) * EPSILON
    for _ in range(8):
        removal = outflow + A @ share
        if removal.min() <= 0 or share.min() < 0:
            return None
        level = supply / removal
        surplus = level @ A - 1
        if np.abs(surplus[alive]).max(initial=0) <= rounding:
            if surplus.max() > rounding:
                return None
            # A consumer that only just breaks even when absent has a share of pure rounding.
            return np.where((A * share / removal[:, None]).max(axis=0) > 4 * rounding, share, 0.0)
        step = _newton_step(residents, level / removal, 0.0, surplus[alive])
        if step is None:
            return None
        share[alive] += step
    return None
