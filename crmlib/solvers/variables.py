"""A system in the variables that it is integrated in, which have no units."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from crmlib.core.checks import Array, Mask
from crmlib.core.errors import UnsettledError
from crmlib.solvers.system import State, System, require_room_for_jacobian

# Growth to this many times both the starting and the typical amount counts as unbounded.
_RUNAWAY = 1e30
# A resource this far below zero, relative to its typical level, is no error of the solver's.
_OVERDRAWN = -1e-4


class Variables:
    """Resources over their typical level, and the logarithm of each consumer over its start.

    Logarithms keep consumers positive and make an invader at 1e-20 as accurate as a resident.
    Consumers that start at 0 are left out.
    """

    def __init__(
        self, system: System, R: Array, N: Array, inflow: Callable[[float], Array] | None = None
    ) -> None:
        self._system, self._inflow = system, inflow
        self.present = N > 0
        require_room_for_jacobian(len(R), int(self.present.sum()))
        # A slice spares every step a copy.
        self._living = slice(None) if self.present.all() else self.present
        self._scale, typical, _ = system.scales
        #: Where the resources end and the consumers begin.
        self.split = len(R)
        self._log_start = np.log(N[self.present])
        log_typical = np.log(typical[self.present])
        self._limit = np.concatenate(
            [
                _RUNAWAY * np.maximum(R, self._scale.max()) / self._scale,
                np.log(_RUNAWAY) + np.maximum(log_typical - self._log_start, 0),
            ]
        )
        # The solver's trial steps can overshoot wildly; the cap keeps them finite.
        self._cap = self._limit[self.split :] + 5
        self.start = np.concatenate([R / self._scale, np.zeros(self.present.sum())])
        self._steep = np.flatnonzero(system.steep_at_zero())
        #: The error allowed in a resource near 0.
        self.floor = 1e-14
        if inflow is not None:
            # Finding a jump in inflow must not need steps finer than floats can count time.
            self.floor = min(1e-14 + 1e-12 * system.duration * self.pace(0, self.start), 1e-7)

    def pace(self, time: float, y: Array) -> float:
        """Return the rate at which the fastest variable changes, or else a typical one."""
        return max(self._system.scales.rate, np.abs(self.rhs(time, y) / (1 + np.abs(y))).max())

    def state(self, y: Array) -> State:
        """Convert the variables (along the last axis) to resources and consumers."""
        R = np.maximum(y[..., : self.split], 0.0) * self._scale
        living = np.exp(np.minimum(y[..., self.split :], self._cap) + self._log_start)
        if self._living is not self.present:
            return R, living
        N = np.zeros((*y.shape[:-1], len(self.present)))
        N[..., self.present] = living
        return R, N

    def rhs(self, time: float, y: Array) -> Array:
        """Return the rate of change of the variables."""
        if not (len(self._steep) and len(scarce := self._scarce(y))):
            return self._exact_rhs(time, y)
        # No solver can follow an infinite slope, so over the last trace of such a resource the
        # rates are interpolated from those at its two ends. Whatever was conserved still is.
        corner = y.copy()
        corner[scarce] = 0
        rates = below = self._exact_rhs(time, corner)
        for resource in scarce[np.argsort(-y[scarce])]:
            corner[resource] = self._trace
            above = self._exact_rhs(time, corner)
            rates, below = rates + y[resource] / self._trace * (above - below), above
        return rates

    def jacobian(self, time: float, y: Array) -> Array:
        """Return the derivative of :meth:`rhs`."""
        system, m, scale = self._system, self.split, self._scale
        if len(self._scarce(y)):
            steps = 1e-7 * np.where(np.arange(len(y)) < m, np.maximum(np.abs(y), self._trace), 1)
            nudged = np.array([self.rhs(time, y + step) for step in np.diag(steps)])
            return (nudged - self.rhs(time, y)).T / steps
        R, N = self.state(y)
        mirrored = np.abs(y[:m]) * scale
        jacobian = np.zeros((len(y), len(y)))
        jacobian[:m, :m] = system.feedback(mirrored, N) * scale / scale[:, None]
        jacobian[:m, m:] = (system.impact(R) * N / scale[:, None])[:, self._living]
        jacobian[m:, :m] = system.growth_gradient(mirrored).T[self._living] * scale
        return jacobian

    def is_sound(self, y: Array) -> Mask:
        """Tell whether nothing has run away, and no resource is overdrawn."""
        return (y < self._limit).all(axis=-1) & (y[..., : self.split].min(axis=-1) >= _OVERDRAWN)

    def failure(self, time: float, y: Array) -> UnsettledError:
        """Say why the solver cannot go on from here."""
        foods, eaters = self._system.resources, self._system.consumers
        when, over = f"{time:.3g} time units", np.flatnonzero(y >= self._limit)
        if (overdrawn := np.flatnonzero(y[: self.split] < _OVERDRAWN)).size:
            return UnsettledError(
                f"after {when}, consumers use {foods.listing(overdrawn)} "
                "although none is left: their growth law (or a fixed limiting resource) does not "
                "hold this far from equilibrium"
            )
        if over.size == 0:
            return UnsettledError(f"the community changes too abruptly to follow after {when}")
        consumers = np.flatnonzero(self.present)[over[over >= self.split] - self.split]
        who = eaters.listing(consumers) if consumers.size else foods.listing(over)
        return UnsettledError(
            f"growth without bound: after {when}, {who} had multiplied over {_RUNAWAY:g} times. "
            "Production and efficiency together may be making biomass out of nothing"
        )

    @property
    def _trace(self) -> float:
        return 100 * self.floor

    def _scarce(self, y: Array) -> NDArray[np.intp]:
        """Return the indices of the steep resources of which only a trace is left."""
        return self._steep[y[self._steep] < self._trace]

    def _exact_rhs(self, time: float, y: Array) -> Array:
        system = self._system
        R, N = self.state(y)
        removal, growth = system.removal(R, N), system.net_growth(R)
        if np.count_nonzero(R) < len(R) and (levels := y[: self.split]).min() < 0:
            # The rates run on smoothly below 0. Were they flat there, a step could jump past a
            # sharp saturation unnoticed, or the solver could stall on the corner.
            mirrored = np.abs(levels) * self._scale
            removal = 2 * removal - system.removal(mirrored, N)
            growth = 2 * growth - system.net_growth(mirrored)
        inflow = system.inflow if self._inflow is None else self._inflow(time)
        return np.concatenate([(inflow - removal) / self._scale, growth[self._living]])
