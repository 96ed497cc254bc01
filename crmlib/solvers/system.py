"""All that a solver may know about a community. Models build it; solvers import no model."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from crmlib.core.axes import Axis
from crmlib.core.checks import EPSILON, Array, Mask
from crmlib.core.memory import require_room
from crmlib.solvers.stability import Verdict, spectrum

# Terms that cancel to within this share of their size have left only rounding.
CANCELLED = 64 * EPSILON

#: In any unit that people use, a level below this is too little to measure anything against.
NEGLIGIBLE = 1e-150

#: Resources, then consumers.
State = tuple[Array, Array]


#: For each well, the blocks of the Jacobian in resources and the logarithms of abundances:
#: [well, resource, resource], [well, resource, consumer] and [well, consumer, resource].
Slopes = tuple[Array, Array, Array]


class Plate(NamedTuple):
    """Functions of the resources and consumers of many wells at once, each a row."""

    #: Removal and net growth.
    rates: Callable[[Array, Array], State]
    slopes: Callable[[Array, Array], Slopes]


class Scales(NamedTuple):
    """Positive amounts and a rate of the right order of magnitude, in the model's units."""

    resources: Array
    consumers: Array
    rate: float


@dataclass(frozen=True, eq=False, kw_only=True)
class System:
    """``dR/dt = inflow - outflow R + impact(R) @ N`` and ``dN/dt = N net_growth(R)``.

    Its functions take arrays that are already checked. :class:`~crmlib.Model` says what each means.
    """

    resources: Axis
    consumers: Axis
    inflow: Array
    outflow: Array
    losses: Array
    impact: Callable[[Array], Array]
    net_growth: Callable[[Array], Array]
    impact_gradient: Callable[[Array, Array], Array]
    growth_gradient: Callable[[Array], Array]
    removal: Callable[[Array, Array], Array]
    release: Callable[[Array], Array | float]
    #: None unless the model can do many wells at once.
    plate: Plate | None
    resource_scale: Callable[[], Array]
    steep_at_zero: Callable[[], Mask]
    coexistence_state: Callable[[], State]
    direct_steady_state: Callable[[Mask], State | None]
    rests_of: Callable[[list[int]], Iterable[State]]
    anchor: State | None
    #: Whether the slope of growth jumps, as it does under a law of the minimum.
    has_corners: bool
    start: State | None = None
    duration: float = 1.0

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of resources and of consumers."""
        return len(self.inflow), len(self.losses)

    def starting_from(self, R: Array, N: Array, duration: float = 1.0) -> "System":
        """Return the system with a starting state, which sets the scales that the rates do not."""
        return replace(self, start=(np.where(R > NEGLIGIBLE, R, 0.0), N), duration=duration)

    @cached_property
    def scales(self) -> Scales:
        """What tolerances are measured against, so that no result depends on the units."""
        R, rate = self.resource_scale(), float(self.losses.max() or self.outflow.max())
        if self.start is not None:
            R0, N0 = self.start
            rate = rate or self._pace(R0, N0) or 1 / self.duration
            supplied = self.inflow > 0
            if not (R.all() and supplied.all()):
                reach = R0 + (self.inflow + np.maximum(self.net_impact(R0)[0], 0) @ N0) / rate
                reach[reach < NEGLIGIBLE] = 0
                R = np.where((R == 0) | (~supplied & (reach > 0) & (reach < R)), reach, R)
        R, rate = filled(R), rate or 1.0
        # Each consumer is as abundant as the supply of its foods could keep it, shared evenly.
        impact = self.net_impact(R)[0]
        uptake = np.maximum(-impact, 0)
        uptake = np.where(uptake.any(axis=0), uptake, np.abs(impact))
        turnover = (self.inflow / R).mean() or rate
        appetite = (uptake / R[:, None]).sum(axis=0)
        N = np.divide(turnover, appetite, out=np.ones(len(appetite)), where=appetite > 0)
        return Scales(R, N, rate)

    def _pace(self, R: Array, N: Array) -> float:
        """Return the fastest growth of a consumer, or turnover of a resource, at this state."""
        turnover = (np.maximum(-self.impact(R), 0) @ N)[R > 0] / R[R > 0]
        return float(np.abs(self.net_growth(R)).max() or turnover.max(initial=0))

    def net_impact(self, R: Array) -> tuple[Array, Array]:
        """Return the impact, exactly 0 where release cancels uptake, and the size of its terms."""
        impact = self.impact(R)
        terms = np.abs(impact) + 2 * np.abs(self.release(R))
        return np.where(np.abs(impact) <= CANCELLED * terms, 0.0, impact), terms

    def verdict(self, R: Array, N: Array) -> Verdict:
        """Judge an equilibrium."""
        return spectrum(self.resting_jacobian(R, N)).verdict

    def feedback(self, R: Array, N: Array) -> Array:
        """Return the derivative of the resources' change by the resources: minus the damping."""
        return self.impact_gradient(R, N) - np.diag(self.outflow)

    def jacobian(self, R: Array, N: Array) -> Array:
        """Return the derivative of the rates of change, resources first."""
        require_room_for_jacobian(*self.shape)
        return np.block(
            [
                [self.feedback(R, N), self.net_impact(R)[0]],
                [N[:, None] * self.growth_gradient(R).T, np.diag(self.net_growth(R))],
            ]
        )

    def resting_jacobian(self, R: Array, N: Array) -> Array:
        """Return the Jacobian at an equilibrium."""
        jacobian, growth = self.jacobian(R, N), self.net_growth(R)
        # Residents break even by definition, and so do their twins: what is left is rounding.
        rounding = 256 * len(jacobian) * EPSILON * self.losses
        growth[(N != 0) | (np.abs(growth) <= rounding)] = 0
        np.fill_diagonal(jacobian[len(R) :, len(R) :], growth)
        return jacobian


def require_room_for_jacobian(resources: int, consumers: int) -> None:
    """Refuse a community too large for the solvers, which all hold a few dense Jacobians."""
    cause = f"solving a model of {resources:,} resources and {consumers:,} consumers"
    require_room(cause, 3 * (resources + consumers) ** 2)


def filled(levels: Array) -> Array:
    """Give the resources that have no typical level of their own that of the others."""
    return np.where(levels > 0, levels, levels.max() or 1.0)
