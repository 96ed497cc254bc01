"""Advance many wells side by side. Wells are rows.

Each well takes its own steps, and all share each evaluation of the rates. SciPy's solvers would
give them one step and one average error, in which a single bad well is lost. Explicit steps cost a
quarter of implicit ones, so they are taken until they grow too short, as on a stiff plate.
"""

import numpy as np
from numpy.typing import NDArray

from crmlib.core.checks import Array
from crmlib.solvers.system import Plate, Slopes, System
from crmlib.solvers.well_steps import explicit_step, implicit_step

_TOLERANCE = 3e-6
# The implicit method's estimate of its error in a resource is the gloomier.
_IMPLICIT_SLACK = 6
# A step across a corner underestimates its own error.
_CAUTION_AT_CORNERS = 30
# The error allowed in a resource near 0, as a share of the most that there has been.
_FLOOR = 1e-8
# Explicit steps come in rounds, and end once most wells would need too many more of those.
_ROUND, _MOST_ROUNDS = 25, 16
_MOST_IMPLICIT_STEPS = 3000


def advance(system: System, plate: Plate, R: Array, N: Array, period: float) -> tuple[Array, ...]:
    """Return each well's resources, the logarithm of its growth, and any time that it has left."""
    wells = _Wells(system, plate, R, N, period)
    # A step that overflows is rejected like any other that is too long.
    with np.errstate(over="ignore", invalid="ignore", divide="ignore"):
        wells.choose_first_steps()
        for _ in range(_MOST_ROUNDS):
            before = wells.left.copy()
            wells.run(_ROUND, implicit=False)
            if np.mean(wells.left > _MOST_ROUNDS * (before - wells.left)) > 0.5:
                break
        wells.run(_MOST_IMPLICIT_STEPS, implicit=True)
    return *np.hsplit(wells.y, [R.shape[1]]), wells.left


def _felt_levels(system: System, typical: Array, period: float) -> Array:
    """Return the level of each resource that gives its keenest consumer one e-fold in a period."""
    lacking = typical * (1 - np.eye(len(typical)))
    keenest = [system.growth_gradient(levels)[k].max() for k, levels in enumerate(lacking)]
    return 1 / np.maximum(np.array(keenest) * period, 1e-100 / typical)


class _Wells:
    """The variables are the resources, and the logarithm of each consumer over its inoculum."""

    def __init__(self, system: System, plate: Plate, R: Array, N: Array, period: float) -> None:
        self._plate, self._inflow, self._split = plate, system.inflow, R.shape[1]
        self._tolerance = _TOLERANCE / (_CAUTION_AT_CORNERS if system.has_corners else 1)
        typical = system.starting_from(R.max(axis=0), N.max(axis=0), period).scales.resources
        self._felt, self._period = _felt_levels(system, typical, period), period
        self._highest_floor = _TOLERANCE / 10 * self._felt
        lowest_floor = _FLOOR * np.minimum(typical, self._felt)
        self._floor = np.clip(_FLOOR * R, lowest_floor, self._highest_floor)
        self.y, self.left = np.hstack([R, np.zeros(N.shape)]), np.full(len(R), period)
        self._step, self._every_inoculum = self.left.copy(), N
        self._attend_to(np.arange(len(R)))

    def choose_first_steps(self) -> None:
        R, change = self.y[:, : self._split], self._rates(self.y, np.empty(self.y.shape))
        sizes = np.hstack([R + self._floor / _FLOOR, np.ones(self._inoculum.shape)])
        self._step = 0.05 / (np.abs(change / sizes).max(axis=1) + 1 / self._period)

    def run(self, steps: int, *, implicit: bool) -> None:
        """Take up to so many steps in each well that has time left."""
        m, wells = self._split, np.flatnonzero(self.left)
        if not wells.size:
            return
        self._attend_to(wells)
        y, left, step, floor = (a[wells] for a in (self.y, self.left, self._step, self._floor))
        change, trend = self._rates(y, np.empty(y.shape)), np.full(len(y), np.inf)
        for _ in range(steps):
            step = np.minimum(step, left)
            new, slope, error = self._try(y, change, step[:, None], floor, implicit)
            failed = ~(error <= 1)
            new[failed], slope[failed] = y[failed], change[failed]
            y, change, left = new, slope, left - np.where(failed, 0, step)
            best = step * 0.9 * np.fmax(error, 1e-9) ** (-0.25 if implicit else -0.2)
            best[np.isnan(error)] = 0
            # As a food runs out, each step must be shorter than the last (Gustafsson's rule).
            shrinking = np.where(failed | np.isinf(trend), 1, np.minimum(best / trend, 1))
            trend = np.where(failed, trend, best) if implicit else trend
            step = np.clip(best * shrinking, 0.2 * step, 8 * step)
            R = y[:, :m]
            np.maximum(floor, np.minimum(_FLOOR * R, self._highest_floor), out=floor)
            # The last trace of a food would keep explicit steps short long after growth has ended.
            spent = R < 0 if implicit else (3 * floor > R) & (R * change[:, :m] < 0) | (R < 0)
            if spent.any():
                R[spent] = 0
                change = self._rates(y, change)
            self.y[wells], self.left[wells] = y, left
            if not (going := left > 0).all():
                running = y, change, left, step, floor, trend
                y, change, left, step, floor, trend = (a[going] for a in running)
                if not (wells := wells[going]).size:
                    break
                self._attend_to(wells)
        self._step[wells], self._floor[wells] = step, floor

    def _attend_to(self, wells: NDArray[np.intp]) -> None:
        self._inoculum = self._every_inoculum[wells]
        self._present = 1.0 * (self._inoculum > 0)

    def _try(
        self, y: Array, change: Array, step: Array, floor: Array, implicit: bool
    ) -> tuple[Array, Array, Array]:
        """Return the variables one step on, their slope, and each well's scaled error."""
        m = self._split
        if implicit:
            slopes = self._slopes(y)
            new, slip, slope = implicit_step(self._rates, y, change, step, slopes)
            # Below 0 the rates are flat, which hides the error of a step past the end of a food.
            slip[:, :m] = np.maximum(np.abs(slip[:, :m]), -new[:, :m]) / _IMPLICIT_SLACK
            # An error in a resource that turns over fast is felt for only that long.
            turnovers = self._period * np.abs(slopes[0].diagonal(axis1=1, axis2=2))
            floor = np.maximum(floor, np.minimum(turnovers * self._highest_floor, self._felt / 100))
        else:
            new, slip, slope = explicit_step(self._rates, y, change, step)
        slip = np.abs(slip)
        slip[:, :m] /= np.maximum(y[:, :m], new[:, :m]) + floor / self._tolerance
        return new, slope, slip.max(axis=1) / self._tolerance

    def _state(self, y: Array) -> tuple[Array, Array]:
        N = np.exp(y[:, self._split :])
        N *= self._inoculum
        return np.maximum(y[:, : self._split], 0), N

    def _rates(self, y: Array, out: Array) -> Array:
        removal, growth = self._plate.rates(*self._state(y))
        np.subtract(self._inflow, removal, out=out[:, : self._split])
        np.multiply(growth, self._present, out=out[:, self._split :])
        return out

    def _slopes(self, y: Array) -> Slopes:
        feedback, impact, response = self._plate.slopes(*self._state(y))
        return feedback, impact, response * self._present[:, :, None]
