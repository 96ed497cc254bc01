"""What one community does after a finite shock (sections 2.2.1 and 2.3 of the thesis)."""

from dataclasses import dataclass

import numpy as np

from crmlib.core.checks import Array, Seed, as_generator, as_share
from crmlib.core.display import describe
from crmlib.models.model import Model
from crmlib.solvers.equilibrium import Equilibrium
from crmlib.solvers.simulation import Trajectory
from crmlib.solvers.springs import blocks

_SETTLED = 0.01
_TIMES_PER_DECADE = 50


@dataclass(frozen=True, eq=False, repr=False)
class Response:
    """What followed a kick.

    Fields
    ------
    trajectory : Trajectory
        From the kick until well after the community has settled, on a logarithmic clock.
    end : Equilibrium
        Where it ended up.
    return_time : float
        When every amount came, for good, within 1% of its old size from its final value.
    extinctions : int
        How many consumers were lost.
    angle : float
        The angle in radians between the old and new states, each as one vector of all amounts.
    """

    trajectory: Trajectory
    end: Equilibrium
    return_time: float
    extinctions: int
    angle: float

    def __repr__(self) -> str:
        fields = {name: getattr(self, name) for name in ("return_time", "extinctions", "angle")}
        return describe("Response to a kick", fields)


def kick_abundances(equilibrium: Equilibrium, size: float, *, seed: Seed = None) -> Response:
    """Multiply each resource and consumer by its own factor, uniform within ``1 ± size``."""
    blocks(equilibrium)
    m = len(equilibrium.resources)
    start = _as_vector(equilibrium) * _factors(size, sum(equilibrium.model.shape), seed)
    return _follow(equilibrium, equilibrium.model, start[:m], start[m:])


def kick_inflow(equilibrium: Equilibrium, size: float, *, seed: Seed = None) -> Response:
    """Multiply each inflow, for good, by its own factor, uniform within ``1 ± size``."""
    blocks(equilibrium)
    model = equilibrium.model
    changed = model.replace(inflow=model.inflow * _factors(size, model.shape[0], seed))
    return _follow(equilibrium, changed, equilibrium.resources, equilibrium.consumers)


def _factors(size: float, count: int, seed: Seed) -> Array:
    return 1 + as_share("size", size) * as_generator(seed).uniform(-1, 1, count)


def _as_vector(equilibrium: Equilibrium) -> Array:
    return np.concatenate([equilibrium.resources, equilibrium.consumers])


def _follow(before: Equilibrium, model: Model, R: Array, N: Array) -> Response:
    end = model.steady_state(R, N)
    old, new = _as_vector(before), _as_vector(end)
    rates = np.abs(end.eigenvalues.real)
    first = 0.01 / max(rates.max(), model.system.scales.rate)
    last = 30 / rates[rates > 1e-14 * rates.max()].min()
    while True:
        count = int(_TIMES_PER_DECADE * np.log10(last / first))
        course = model.simulate(R, N, np.concatenate([[0], np.geomspace(first, last, count)]))
        gaps = (np.abs(np.hstack([course.resources, course.consumers]) - new) / old).max(axis=1)
        if gaps[-1] <= _SETTLED or last > 1e20 * first:
            break
        last *= 100
    away = np.flatnonzero(gaps[:-1] > _SETTLED)
    old, new = old / np.linalg.norm(old), new / np.linalg.norm(new)
    return Response(
        trajectory=course,
        end=end,
        return_time=float(course.times[away[-1] + 1]) if away.size else 0.0,
        extinctions=int((~end.survivors).sum()),
        angle=float(2 * np.arcsin(np.linalg.norm(old - new) / 2)),
    )
