"""Where a community ends up: integrate until the outcome is plain, then polish it."""

from typing import TYPE_CHECKING

import numpy as np

from crmlib.core.checks import Array, Mask, listing
from crmlib.core.equilibrium import Equilibrium
from crmlib.core.newton import find_rest, rate_scale, typical_state
from crmlib.core.simulation import Integration, UnsettledError
from crmlib.core.stability import spectrum

if TYPE_CHECKING:
    from crmlib.core.model import Model

# The longest wait, in lifetimes of the shortest-lived consumer.
_HORIZON = 1e14
# How near, relative to each amount, the trajectory must have come to the polished state.
_NEAR = 0.02


def default_start(model: "Model") -> tuple[Array, Array]:
    """Return a typical state with everyone present."""
    R, N = typical_state(model)
    # A symmetric start could slide exactly onto an unstable equilibrium.
    return R, N * np.random.default_rng(0).uniform(0.99, 1.01, len(N))


def settle(model: "Model", R: Array, N: Array, max_steps: int = 150_000) -> tuple[Array, Array]:
    """Return the state that the community reaches from ``R`` and ``N``."""
    lifetime = 1 / rate_scale(model)
    run = Integration(model, R, N, _HORIZON * lifetime)
    next_look, peak = 8 * lifetime, N
    for _ in run.steps(max_steps):
        if run.solver.t >= next_look or run.solver.status == "finished":
            next_look = 1.5 * run.solver.t
            R, N = run.state(run.solver.y)
            peak = np.maximum(peak, N)
            if (end := _destination(model, R, N, peak, run.present)) is not None:
                return end.resources, end.consumers
        if run.solver.status == "finished":
            break
    raise UnsettledError(f"the community never settles: {_cause(model, R, N, run.solver.t)}")


def _destination(
    model: "Model", R: Array, N: Array, peak: Array, introduced: Mask
) -> Equilibrium | None:
    """Return the attractor that this state has all but reached, if there is one."""
    growth = model._net_growth(R)
    # Losers dwindle at a steady rate, whereas the growth of survivors tends to zero.
    dwindled = (1e-4 * peak >= N) & (N * model._losses() <= -1e4 * growth * peak)
    alive = (N > 0) & ~dwindled
    if (np.abs(growth[alive]) > _NEAR * rate_scale(model)).any():
        return None
    if (rest := find_rest(model, R, N, alive)) is None:
        return None
    end = Equilibrium(model, *rest)
    leeway = _NEAR * np.where(end.resources > 0, end.resources, 1e-3 * model._resource_scale())
    if (np.abs(end.resources - R) > leeway).any():
        return None
    if (np.abs(end.consumers - N) > _NEAR * end.consumers)[alive].any():
        return None
    # Only a consumer that was introduced can upset the outcome.
    involved = np.concatenate([np.ones(len(R), dtype=bool), introduced])
    return None if spectrum(end.jacobian[np.ix_(involved, involved)]).verdict == "unstable" else end


def _cause(model: "Model", R: Array, N: Array, time: float) -> str:
    typical_R, typical_N = typical_state(model)
    if (swollen := np.flatnonzero(1e8 * typical_N < N)).size:
        return f"growth of {listing('consumer', swollen)} outruns mortality for ever"
    if (piled := np.flatnonzero((1e4 * typical_R < R) & (model.outflow == 0))).size:
        return (
            f"too little eats {listing('resource', piled)} and there is no outflow, "
            "so the inflow piles up for ever"
        )
    return (
        f"after {time:.3g} time units it still oscillates, or drifts too slowly to follow; "
        "simulate() shows what it does"
    )
