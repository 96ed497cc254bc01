"""How large a lasting change of inflow a community can take."""

from __future__ import annotations

from concurrent.futures import Executor
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from crmlib.core.checks import Array, Seed
from crmlib.core.memory import require_room
from crmlib.core.sweeps import sweep
from crmlib.solvers.linear import has_independent_columns
from crmlib.solvers.stability import leading_real_parts
from crmlib.syntrophy.sampling import (
    DRAWS,
    EFFICIENCY,
    NOISE,
    Draws,
    Ensemble,
    Points,
    apply,
    as_point,
)

_LONGEST_STEP = 0.1
_ITERATIONS = 80


def critical_perturbation(
    consumes: ArrayLike,
    releases: ArrayLike,
    *,
    gamma0: float,
    s0: float,
    alpha0: float,
    draws: int = DRAWS,
    seed: Seed = None,
    noise: float = NOISE,
    efficiency: float = EFFICIENCY,
    executor: Executor | None = None,
) -> float:
    """Return the size of a kick to inflow at which half of the feasible draws lose a species.

    Each inflow is multiplied by ``1 + size * nu``, with ``nu`` uniform between -1 and 1, and the
    equilibrium is followed by Newton's method until an abundance reaches zero. A draw that is
    unstable to begin with counts as lost at once; stability is not checked again on the way.
    The result is ``inf`` if half survive a size of 1, past which inflows could be negative.
    """
    ensemble = Ensemble.checked(consumes, releases, draws, seed, noise, efficiency)
    point = as_point(gamma0, s0, alpha0)
    if ensemble.consumes.shape[1] > ensemble.consumes.shape[0]:
        raise ValueError(
            "consumes has more consumers than resources, so any kick loses one; is it transposed?"
        )
    require_room(f"{draws:,} draws", 3 * draws)
    task = partial(_batch_limits, ensemble, point)
    limits = np.concatenate(list(sweep(task, ensemble.batches, executor=executor, label="kicks")))
    if not limits.size:
        raise ensemble.refusal(point)
    return float(np.median(limits))


def _batch_limits(ensemble: Ensemble, point: Points, batch: int) -> Array:
    unit = ensemble.batch(batch)
    feasible = np.flatnonzero(unit.feasible(point))
    drawn = unit.at(point, feasible)
    # Pure competition with distinct diets is stable, by the theorem of Part I.
    stable = np.array([has_independent_columns(C) for C in drawn.C], dtype=bool)
    if drawn.P.any():
        stable &= leading_real_parts(drawn.jacobians()) < 0
    limits = np.zeros(len(feasible))
    if stable.any():
        limits[stable] = _first_losses(unit.at(point, feasible[stable]))
    return limits


def _first_losses(drawn: Draws) -> Array:
    """Solve for the abundances and for the size that takes the first of them to zero."""
    C, P, outflow = drawn.C, drawn.P, drawn.outflow()
    N, size, push = drawn.N.copy(), np.zeros(len(C)), drawn.inflow * drawn.kick
    if C.shape[1] == C.shape[2]:
        # Resources stay put and abundances move in a straight line, however ill-conditioned.
        speeds = np.linalg.solve(drawn.R[..., None] * C - P, push[..., None])[..., 0]
        size = _room(N, np.asarray(speeds, dtype=float))
        return np.where(size < 1, size, np.inf)
    break_even = apply(C.mT, drawn.R)
    for iteration in range(_ITERATIONS):
        removal = outflow + apply(C, N)
        R = (drawn.inflow + size[:, None] * push + apply(P, N)) / removal
        slope = C.mT @ ((P - R[..., None] * C) / removal[..., None])
        targets = np.stack([break_even - apply(C.mT, R), -apply(C.mT, push / removal)], axis=-1)
        correction, tangent = np.moveaxis(np.linalg.solve(slope, targets), -1, 0)
        step = np.clip(
            np.minimum(_room(N + correction, tangent), 1 - size), -size / 2, _LONGEST_STEP
        )
        N += correction + step[:, None] * tangent
        size += step
        # Rounding keeps a nearly singular draw from converging fully, so the demand eases.
        if max(np.abs(correction / drawn.N).max(), np.abs(step).max()) < 1e-9 * 1.2**iteration:
            return np.where(size < 1 - 1e-9, size, np.inf)
    raise ValueError(
        "Newton's method cannot follow the equilibrium of some draws, whose diets are nearly "
        "dependent or whose syntrophy is strong; kick_inflow simulates them instead"
    )


def _room(N: Array, speeds: Array) -> Array:
    """Return, for each draw, how far it can go before an abundance reaches zero."""
    return np.divide(N, -speeds, out=np.full(N.shape, np.inf), where=speeds < 0).min(axis=1)
