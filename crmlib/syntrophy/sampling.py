"""From metaparameters to communities (section 2.1.4 of the thesis)."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from crmlib.core.checks import Array, Mask, Seed, as_array, as_count, as_number, as_share
from crmlib.core.labels import Labelled
from crmlib.core.matching import lined_up
from crmlib.core.memory import require_room
from crmlib.core.sweeps import root_seed, stream
from crmlib.models.substitutable import Substitutable
from crmlib.syntrophy.networks import aligned_networks

# The defaults of every function that draws communities.
DRAWS = 300
NOISE = 0.1
EFFICIENCY = 0.25

# Draws come in batches with a random stream each, so no result depends on who computes which.
_BATCH = 32
_RATES_AT_ONCE = 16


class Points(NamedTuple):
    """Metaparameters, as flat arrays of one length."""

    gamma0: Array
    s0: Array
    alpha0: Array

    def select(self, which: slice | Mask | NDArray[np.intp]) -> Points:
        """Return some of the points."""
        return Points(*(values[which] for values in self))

    def distinct_rates(self) -> tuple[Array, Array, NDArray[np.intp]]:
        """Return ``gamma0`` and ``alpha0`` of each distinct pair, and which pair each point has."""
        pairs, row = np.unique(self.gamma0 + 1j * self.alpha0, return_inverse=True)
        return pairs.real, pairs.imag, row


def as_points(
    gamma0: ArrayLike, s0: ArrayLike, alpha0: ArrayLike
) -> tuple[Points, tuple[int, ...]]:
    """Return the points of a map, and its shape."""
    arrays = as_array("gamma0", gamma0), as_array("s0", s0), as_array("alpha0", alpha0)
    try:
        spread = np.broadcast_arrays(*arrays)
    except ValueError:
        raise ValueError(
            "gamma0, s0 and alpha0 must broadcast against each other, but their shapes are "
            f"{', '.join(str(array.shape) for array in arrays)}; for a map, give each an axis of "
            "its own, as np.meshgrid does"
        ) from None
    require_room(f"gamma0, s0 and alpha0 on a map of shape {spread[0].shape}", 12 * spread[0].size)
    return Points(*(array.ravel() for array in spread)), spread[0].shape


def as_point(gamma0: float, s0: float, alpha0: float) -> Points:
    """Return a single point."""
    rates = as_number("gamma0", gamma0, positive=True), as_number("s0", s0, positive=True)
    return as_points(*rates, as_number("alpha0", alpha0))[0]


def as_networks(consumes: ArrayLike, releases: ArrayLike) -> tuple[Array, Array]:
    """Return both networks, of one shape and in one order."""
    (diets, gifts), axes = aligned_networks(consumes=consumes, releases=releases)
    if (starving := np.flatnonzero(~diets.any(axis=0))).size:
        raise ValueError(f"consumes has no link for {axes[1].listing(starving)}: all must eat")
    return diets, gifts


def apply(matrices: Array, vectors: Array) -> Array:
    """Multiply each of a stack of matrices by its own vector."""
    return (matrices @ vectors[..., None])[..., 0]


class Draws(NamedTuple):
    """A stack of communities, each array with the draw as its first axis."""

    C: Array
    P: Array
    R: Array
    N: Array
    inflow: Array
    #: The direction of a kick to inflow, uniform between -1 and 1.
    kick: Array
    efficiency: float

    def at(self, points: Points, which: NDArray[np.intp]) -> Draws:
        """Scale the draws ``which``, made at unit means, to one point each or one for all."""
        gamma0, s0, alpha0 = (values[:, None] for values in points)
        return Draws(
            self.C[which] * gamma0[..., None],
            self.P[which] * alpha0[..., None],
            self.R[which],
            self.N[which] * s0,
            self.inflow[which],
            self.kick[which],
            self.efficiency,
        )

    def conditions(self, points: Points) -> tuple[Mask, Mask]:
        """Tell, as ``[point, draw]``, whether release is affordable and whether inflow suffices.

        Both are linear in the metaparameters, so a few sums per draw serve a whole map.
        """
        budget = min(self.efficiency, 1 - self.efficiency) * (self.R[:, None] @ self.C)[:, 0]
        strain = (np.ones(self.R.shape[1]) @ self.P / budget).max(axis=1)
        eaten = self.R * apply(self.C, self.N) / self.inflow
        returned = apply(self.P, self.N) / self.inflow
        gamma0, alpha0, row = points.distinct_rates()
        gamma0, alpha0 = gamma0[:, None], alpha0[:, None]
        # A few rates at a time, with draws along the last axis, keep the work in the cache.
        taken, given = eaten.T.copy(), returned.T.copy()
        demand = np.empty((len(gamma0), len(eaten)))
        for start in range(0, len(gamma0), _RATES_AT_ONCE):
            few = slice(start, start + _RATES_AT_ONCE)
            demand[few] = (gamma0[few, None] * taken - alpha0[few, None] * given).max(axis=1)
        load = demand[row]
        load *= points.s0[:, None]
        supplied = load < 1
        supplied[points.s0 <= 0] = False
        return (alpha0 * strain < gamma0)[row], supplied

    def feasible(self, points: Points) -> Mask:
        """Tell which draws are feasible, as ``[point, draw]``."""
        return np.logical_and(*self.conditions(points))

    def damping(self) -> Array:
        """Return the rate at which each resource turns over."""
        return (self.inflow + apply(self.P, self.N)) / self.R

    def outflow(self) -> Array:
        """Return the outflow that holds each resource where it was drawn."""
        return self.damping() - apply(self.C, self.N)

    def jacobians(self) -> Array:
        """Return the Jacobians at the states drawn."""
        count, m, n = self.C.shape
        require_room(f"consumes of shape {(m, n)}", 2 * count * (m + n) ** 2)
        J = np.zeros((count, m + n, m + n))
        J[:, range(m), range(m)] = -self.damping()
        # Written in place, as temporary arrays would add a twentieth to a stability map's time.
        np.multiply(-self.R[..., None], self.C, out=J[:, :m, m:])
        J[:, :m, m:] += self.P
        np.multiply(self.efficiency * self.N[..., None], self.C.mT, out=J[:, m:, :m])
        return J


@dataclass(frozen=True, eq=False)
class Ensemble:
    """All that a worker needs to make any batch of draws."""

    consumes: Array
    releases: Array
    draws: int
    root: int
    noise: float
    efficiency: float

    @classmethod
    def checked(
        cls,
        consumes: ArrayLike,
        releases: ArrayLike,
        draws: int,
        seed: Seed,
        noise: float,
        efficiency: float,
    ) -> Self:
        """Build an ensemble from a user's arguments."""
        noise, efficiency = as_share("noise", noise), as_share("efficiency", efficiency)
        if noise == 1 or efficiency in (0, 1):
            raise ValueError("noise must be below 1, and efficiency strictly between 0 and 1")
        networks = as_networks(consumes, releases)
        count = as_count("draws", draws)
        require_room(
            f"consumes of shape {networks[0].shape}", 4 * min(count, _BATCH) * networks[0].size
        )
        return cls(*networks, count, root_seed(seed), noise, efficiency)

    @property
    def batches(self) -> range:
        """The numbers of the batches."""
        return range(-(-self.draws // _BATCH))

    def batch(self, number: int) -> Draws:
        """Make one batch, with every mean at 1."""
        (m, n), count = self.consumes.shape, min(_BATCH, self.draws - number * _BATCH)
        sizes = [m * n, m * n, m, n, m, m]
        factors = stream(self.root, number).random((count, sum(sizes)))
        kick = 2 * factors[:, -m:] - 1
        factors *= 2 * self.noise
        factors += 1 - self.noise
        C, P, R, N, inflow, _ = np.split(factors, np.cumsum(sizes[:-1]), axis=1)
        C, P = C.reshape(-1, m, n) * self.consumes, P.reshape(-1, m, n) * self.releases
        return Draws(C, P, R, N, inflow, kick, self.efficiency)

    def refusal(self, point: Points) -> ValueError:
        """Explain why no draw is feasible at a point."""
        failures = sum(
            (~np.array(self.batch(k).conditions(point))).sum(axis=(1, 2)) for k in self.batches
        )
        overspent = (
            "some consumer would need a negative mortality"
            if self.efficiency <= 0.5
            else "some consumer would release more than it wastes, breaking biomass conservation"
        )
        causes = (
            f"{overspent} (lower alpha0, or raise gamma0)",
            "some resource would be eaten faster than it arrives, needing a negative outflow "
            "(lower gamma0 or s0)",
        )
        found = [
            f"in {count}, {cause}"
            for count, cause in zip(np.ravel(failures), causes, strict=True)
            if count
        ]
        return ValueError(f"no feasible community in {self.draws} tries: {'; '.join(found)}")


def draw_community(
    consumes: ArrayLike,
    releases: ArrayLike,
    *,
    gamma0: float,
    s0: float,
    alpha0: float,
    seed: Seed = None,
    tries: int = 1000,
    noise: float = NOISE,
    efficiency: float = EFFICIENCY,
) -> Substitutable:
    """Return the first feasible draw, with the mortality and outflow that hold it at rest.

    After ``tries`` failures, a ``ValueError`` names the conditions that they broke.
    """
    ensemble = Ensemble.checked(
        consumes, releases, as_count("tries", tries), seed, noise, efficiency
    )
    point = as_point(gamma0, s0, alpha0)
    for draws in map(ensemble.batch, ensemble.batches):
        if (feasible := np.flatnonzero(draws.feasible(point))).size:
            drawn = draws.at(point, feasible[:1])
            return Substitutable.at_equilibrium(
                resources=drawn.R[0],
                consumers=drawn.N[0],
                consumption=Labelled(drawn.C[0], lined_up("consumes", consumes).labels),
                production=drawn.P[0],
                outflow=drawn.outflow()[0],
                efficiency=efficiency,
            )
    raise ensemble.refusal(point)
