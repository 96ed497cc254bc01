"""A quick, rough trajectory, which finds where a large community ends up.

It takes a few dozen long steps of the Rosenbrock method RODAS3 (Sandu et al. 1997, Atmospheric
Environment 31: 3459), where LSODA takes a thousand, and its last steps are Newton's. It follows
the path, and does not just solve for an end, because the start may choose between several ends.
Whenever the outcome is in doubt, it leaves the question to the careful solver.
"""

import numpy as np
from numpy.typing import NDArray

from crmlib.core.blas import on_one_thread
from crmlib.core.checks import EPSILON, Array
from crmlib.solvers.block_jacobian import Linearised, Solver, a_push_fades
from crmlib.solvers.newton import exhausted
from crmlib.solvers.stability import quick_spectrum
from crmlib.solvers.system import State, System

_TOLERANCE = 0.05
# Errors are carried along, and near the divide between two ends they grow to several times this.
_MOST_DRIFT = 0.3
_DOUBT = 0.015
# Long steps damp oscillations. They could take a cycle for an end that rings more than this.
_LEAST_DAMPING_RATIO = 0.03
_MOST_STEPS = 300
# In lifetimes of the shortest-lived consumer.
_HORIZON = 1e10
# A consumer with less influence than this is not worth a column of the Jacobian.
_UNFELT = 0.1
# The logarithm of a consumer's share that counts as extinct, and bounds any trial step.
_GONE = -100.0


def rough_end(system: System, R: Array, N: Array) -> State | None:
    """Return the stable state that the community reaches from ``R`` and ``N``, if that is plain."""
    if system.steep_at_zero().any() or not N.any():
        return None
    # NumPy and SciPy each have a BLAS, and in small calls by turns their threads get in the way.
    return on_one_thread(_checked_end, _RoughTrajectory(system, R, N))


def _checked_end(trajectory: "_RoughTrajectory") -> State | None:
    # A step that overflows is rejected like any other that is too long.
    with np.errstate(all="ignore"):
        end = trajectory.end()
        return end if end is not None and trajectory.is_attractor(*end) else None


def _stretch(error: float, failed_before: bool) -> float:
    """Return the factor on the next step. Once all is at rest, the steps turn into Newton's."""
    if error < 1e-5:
        return 1000
    wary = failed_before or error > 1
    longest = 100 if error < 1e-3 else 1 if wary else 5
    return float(min(max((0.9 if wary else 1.05) * error ** (-1 / 3), 0.2), longest))


class _RoughTrajectory:
    """The variables are the resources, and the logarithms of the consumers that are present."""

    def __init__(self, system: System, R: Array, N: Array) -> None:
        self._system, self._split, self._present = system, len(R), np.flatnonzero(N)
        self._living = slice(None) if N.all() else self._present
        self._typical = system.scales.consumers[self._living]
        self._least_flows = 1e-3 * system.scales.resources * system.scales.rate
        self._start = np.concatenate([R, np.log(N[self._living] / self._typical)])

    def end(self) -> State | None:
        m, (scale, _, rate) = self._split, self._system.scales
        y, time, jacobian, failed = self._start, 0.0, None, False
        change, trace, drift = self._rhs(y), 1e-3 * scale, np.zeros((len(y), 2))
        # The errors may happen to cancel, so a slightly different start is followed as well.
        drift[m:, 1] = np.random.default_rng(0).normal(0, _DOUBT, len(y) - m)
        step = 2 / max(rate, np.abs(change[:m] / (y[:m] + trace)).max(), np.abs(change[m:]).max())
        for _ in range(_MOST_STEPS):
            if jacobian is None:
                R, N = self._state(y)
                impact = self._impact(R, N)
                influence = self._influence(R, impact) + np.minimum(y[m:] - _GONE, 0)
                felt = np.flatnonzero(influence > np.log(_UNFELT / max(1, step * rate)))
                jacobian = self._linearised(R, N, impact, felt)
            solve = jacobian.solver(2 / step)
            new, slip = self._step(y, change, step, solve)
            weights = np.maximum(y, new)
            shares = np.minimum(influence + (weights[m:] - y[m:]), 0)
            # The less influence a consumer has, the less an error in its logarithm matters.
            weights[:m] = np.abs(weights[:m]) + trace
            weights[m:] = np.maximum(shares / -3, 1)
            error = min(1e9, float(np.abs(slip / weights).max()) / _TOLERANCE + 1e-9)
            if error <= 1:
                drift = 4 / step**2 * solve(solve(drift))
                drift[:, 0] += slip
                # An error that all consumers share favours nobody.
                common = (amounts := np.exp(shares)).dot(drift[m:]) / amounts.sum()
                if np.abs((drift[m:] - common) / weights[m:, None]).max() > _MOST_DRIFT:
                    return None
                before, y, time, jacobian, change = y, new, time + step, None, self._rhs(new)
                if time * rate > _HORIZON and self._is_still(np.abs(y - before) / weights, y):
                    return self._cleaned(y)
                if time * rate > _HORIZON**2:
                    return None
            step, failed = step * _stretch(error, failed), error > 1
        return None

    def is_attractor(self, R: Array, N: Array) -> bool:
        """Tell whether this state rests to full precision, repels invaders and is well damped."""
        system, alive = self._system, np.flatnonzero(N)
        if not len(alive):
            return False
        jacobian = self._linearised(R, N, self._impact(R, N), np.flatnonzero(N[self._living]))
        growth, rounding = system.net_growth(R), 64 * EPSILON * np.sqrt(len(R) + len(N))
        flows = system.inflow + system.outflow * R + np.abs(jacobian.impact).sum(axis=1)
        if not (
            (np.abs(system.inflow - system.removal(R, N)) <= rounding * flows).all()
            and (np.abs(growth[alive]) <= rounding * system.losses[alive]).all()
            # A strain that ties with a resident may have been lost to rounding.
            and (growth < -1e-9 * system.losses)[self._present][N[self._living] == 0].all()
        ):
            return False
        residents = jacobian._replace(
            response=jacobian.response[jacobian.felt], felt=np.arange(len(alive))
        )
        if a_push_fades(
            residents,
            np.concatenate([np.where(R > 0, R, system.scales.resources), np.ones(len(alive))]),
        ):
            return True
        values, verdict = quick_spectrum(residents.matrix())
        return verdict == "stable" and min(-values.real / abs(values)) > _LEAST_DAMPING_RATIO

    def _is_still(self, moves: Array, y: Array) -> bool:
        """Tell whether the last step moved nothing but the extinct."""
        moves[self._split :] *= y[self._split :] > _GONE
        return bool(moves.max() < 1e-7)

    def _step(self, y: Array, change: Array, step: float, solve: Solver) -> tuple[Array, Array]:
        """Return the variables one step on, and an estimate of their error."""
        first = solve(change)
        lag = (first - solve(change + 4 / step * first)) / step
        y = y + 2 * first
        third = solve(self._rhs(y) + lag)
        y += third
        fourth = solve(self._rhs(y) + (lag - 8 / 3 / step * third))
        return y + fourth, fourth

    def _state(self, y: Array) -> State:
        N = self._typical * np.exp(np.minimum(np.maximum(y[self._split :], _GONE), -_GONE))
        if self._living is self._present:
            N, present = np.zeros(self._system.shape[1]), N
            N[self._present] = present
        return np.maximum(y[: self._split], 0), N

    def _cleaned(self, y: Array) -> State:
        R, N = self._state(y)
        N[self._living] *= y[self._split :] > _GONE
        tiny = 1e-30 * self._system.scales.resources >= R
        return np.where(exhausted(self._system, R, N, tiny), 0, R), N

    def _rhs(self, y: Array) -> Array:
        system, (R, N) = self._system, self._state(y)
        growth = system.net_growth(R)[self._living]
        return np.concatenate([system.inflow - system.removal(R, N), growth])

    def _impact(self, R: Array, N: Array) -> Array:
        """Return the impact of each whole population."""
        return (self._system.impact(R) * N)[:, self._living]

    def _influence(self, R: Array, impact: Array) -> Array:
        """Return the logarithm of each consumer's largest impact, against others' on that resource.

        Abundance is no guide: a rare pair may decide its own race beside a crowd that eats apart.
        """
        system, sizes = self._system, np.abs(impact)
        flows = system.inflow + system.outflow * R + self._least_flows
        sizes /= np.maximum(sizes.max(axis=1), flows / len(self._present))[:, None]
        return np.log(sizes.max(axis=0) + 1e-300)

    def _linearised(self, R: Array, N: Array, impact: Array, felt: NDArray[np.intp]) -> Linearised:
        system = self._system
        if len(felt) < impact.shape[1]:
            impact = impact.take(felt, axis=1)
        slopes = system.impact_gradient(R, N)
        if np.count_nonzero(slopes != 0) == np.count_nonzero(slopes.diagonal()):
            feedback = slopes.diagonal() - system.outflow
        else:
            feedback = slopes - np.diag(system.outflow)
        return Linearised(feedback, impact, system.growth_gradient(R).T[self._living], felt)
