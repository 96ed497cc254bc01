"""Grow many wells for one period, side by side.

Each well takes its own Dormand-Prince steps, and all share each evaluation of the rates. SciPy's
solvers would give them one step and one average error, in which a single bad well is lost. A well
that needs many steps is stiff, and the careful solver finishes it.
"""

from collections.abc import Callable

import numpy as np
from scipy.integrate import RK45

from crmlib.core.checks import Array
from crmlib.solvers.simulation import simulate
from crmlib.solvers.system import State, System

_TOLERANCE = 3e-6
# The error allowed in a resource near 0, as a share of the most that there has been.
_FLOOR = 1e-8
_MOST_STEPS = 400
# With fewer, the careful solver is quicker.
_FEWEST_WELLS = 4
# Growth by more e-folds than this may be unbounded, which the careful solver judges.
_SUSPICIOUS = 60


def grow_flask(system: System, R: Array, N: Array, period: float) -> State:
    """Return the state of one flask after ``period``."""
    course = simulate(system, R, N, [0, period], None)
    return course.resources[-1], course.consumers[-1]


def grow_plate(system: System, R: Array, N: Array, period: float) -> State:
    """Return the state of each well after ``period``. Wells are rows."""
    R, N, left = R.copy(), N.copy(), np.full(len(R), period)
    if system.plate_rates and len(R) >= _FEWEST_WELLS:
        wells = _Wells(system, system.plate_rates, R, N, period)
        # A step that overflows is rejected like any other that is too long.
        with np.errstate(over="ignore", invalid="ignore", divide="ignore"):
            y, remaining = wells.advance()
        m = system.shape[0]
        sound = y[:, m:].max(axis=1) < _SUSPICIOUS
        R[sound], left[sound] = y[sound, :m], remaining[sound]
        N[sound] *= np.exp(y[sound, m:])
    for well in np.flatnonzero(left):
        R[well], N[well] = grow_flask(system, R[well], N[well], left[well])
    return R, N


def _floors(system: System, R: Array, N: Array, period: float) -> tuple[Array, Array]:
    """Return the least and the most error to allow in each resource when it is near 0."""
    typical = system.starting_from(R.max(axis=0), N.max(axis=0), period).scales.resources
    lacking = typical * (1 - np.eye(len(typical)))
    keenest = np.array(
        [system.growth_gradient(levels)[k].max() for k, levels in enumerate(lacking)]
    )
    # At this level, a whole period would give the keenest consumer one e-fold of growth.
    felt = 1 / np.maximum(keenest * period, 1e-100 / typical)
    return _FLOOR * np.minimum(typical, felt), _TOLERANCE / 10 * felt


class _Wells:
    """The variables are the resources, and the logarithm of each consumer over its start."""

    def __init__(
        self,
        system: System,
        rates: Callable[[Array, Array], State],
        R: Array,
        N: Array,
        period: float,
    ) -> None:
        self._rates, self._inflow, self._split = rates, system.inflow, system.shape[0]
        # A step across a corner underestimates its own error.
        self._period, self._tolerance = period, _TOLERANCE / (30 if system.has_corners else 1)
        lowest_floor, self._highest_floor = _floors(system, R, N, period)
        self._start = np.hstack([R, np.zeros(N.shape)])
        # These three keep a row for each well that is still running.
        self._inoculum, self._present = N, 1.0 * (N > 0)
        self._floor = np.clip(_FLOOR * R, lowest_floor, self._highest_floor)

    def advance(self) -> tuple[Array, Array]:
        """Return how far each well has come, and the time that it has left."""
        y, m, period = self._start, self._split, self._period
        end, remaining, running = y.copy(), np.full(len(y), period), np.arange(len(y))
        left, change = remaining.copy(), self._rhs(y, np.empty(y.shape))
        sizes = np.hstack([y[:, :m] + self._floor / _FLOOR, np.ones(self._present.shape)])
        pace = np.abs(change / sizes).max(axis=1)
        step = 0.05 / (pace + 1 / period)
        for _ in range(_MOST_STEPS):
            step = np.minimum(step, left)
            new, slope, error = self._step(y, change, step[:, None])
            failed = ~(error <= 1)
            new[failed], slope[failed] = y[failed], change[failed]
            y, change, left = new, slope, left - np.where(failed, 0, step)
            step = step * np.fmin(np.fmax(0.9 * error**-0.2, 0.2), 8)
            R = y[:, :m]
            np.maximum(self._floor, np.minimum(_FLOOR * R, self._highest_floor), out=self._floor)
            # The last trace of a food would keep the steps short long after growth has ended.
            spent = (3 * self._floor > R) & (R * change[:, :m] < 0) | (R < 0)
            if spent.any():
                R[spent] = 0
                change = self._rhs(y, change)
            end[running], remaining[running] = y, left
            if not (going := left > 0).all():
                if not going.any():
                    break
                y, change, left, step = y[going], change[going], left[going], step[going]
                self._inoculum, self._present = self._inoculum[going], self._present[going]
                self._floor, running = self._floor[going], running[going]
        return end, remaining

    def _step(self, y: Array, change: Array, step: Array) -> tuple[Array, Array, Array]:
        """Return the variables one step on, their slope, and each well's scaled error."""
        m, slopes = self._split, np.empty((len(RK45.E), *y.shape))
        slopes[0], rows = change, slopes.reshape(len(slopes), -1)
        for k, weights in enumerate([*RK45.A[1:], RK45.B], 1):
            new = weights[:k].dot(rows[:k]).reshape(y.shape)
            new *= step
            new += y
            self._rhs(new, slopes[k])
        slip = np.abs(RK45.E.dot(rows).reshape(y.shape))
        slip[:, :m] /= np.maximum(y[:, :m], new[:, :m]) + self._floor / self._tolerance
        return new, slopes[-1], slip.max(axis=1) * step[:, 0] / self._tolerance

    def _rhs(self, y: Array, out: Array) -> Array:
        m = self._split
        N = np.exp(y[:, m:])
        N *= self._inoculum
        removal, growth = self._rates(np.maximum(y[:, :m], 0), N)
        np.subtract(self._inflow, removal, out=out[:, :m])
        np.multiply(growth, self._present, out=out[:, m:])
        return out
