"""Run a stiff solver on a system, in any thread, and stop it when it goes wrong.

SciPy's step-by-step LSODA cannot run in two threads before 1.17, and leaks its work array from
then on, so the solver is ``odeint``. That reports failure by a warning, which cannot be caught
without changing the filters of the whole process. So it is watched through the calls that it
makes, and is stopped just before it would give up.
"""

from collections.abc import Callable
from contextvars import ContextVar
from typing import Any

import numpy as np
from scipy.integrate import ODEintWarning, Radau, odeint

from crmlib.core.checks import Array
from crmlib.solvers.variables import Variables

#: Sees the time and the variables after each step, and returns True to end the run.
Watcher = Callable[[float, Array], bool]

TOLERANCE = 1e-7
# With higher orders LSODA lingers in its non-stiff method long after the community turns stiff.
_ADAMS_ORDER = 6
# LSODA gives up when one step has failed ten times.
_MOST_RETREATS = 9
_MOST_CALLS_IN_A_STEP = 3000
# Started on a smooth, stiff path, LSODA may never notice, and take tiny steps for ever.
_LONG_STRETCH = 1000
_STEPS_BETWEEN_CHECKS = 8
# A step of the fallback solver is charged as this many, so that a hopeless run ends in seconds.
_COST_OF_FALLBACK = 100
# Before SciPy 1.17, odeint would wait for ever on its own lock if a user's function simulated.
_INSIDE_ODEINT = ContextVar("inside_odeint", default=False)


class _Stuck(Exception):
    """LSODA cannot take its next step."""


class _Ended(Exception):
    """The watcher has seen enough, or the steps are used up."""


class Integration:
    """Runs of the solver that share one allowance of steps."""

    def __init__(self, variables: Variables, steps: int, tolerance: float = TOLERANCE) -> None:
        self._variables, self._steps_left, self._tolerance = variables, steps, tolerance
        #: How far the last run has come.
        self.time = 0.0

    def follow(
        self, y: Array, times: Array, *, max_step: float = np.inf, watcher: Watcher | None = None
    ) -> Array | None:
        """Return the variables at ``times``, which rise strictly, given ``y`` at the first.

        Returns None if the watcher ends the run, or the steps are used up.
        """
        self.time = times[0]
        variables = self._variables
        first_step = min(1e-6 / variables.pace(times[0], y), times[-1] - times[0], max_step)
        # SciPy's stubs allow only one number, although its solvers take one for each variable.
        atol: Any = np.where(np.arange(len(y)) < variables.split, variables.floor, self._tolerance)
        settings = first_step, max_step, atol
        try:
            try:
                values = self._lsoda(y, times, *settings, watcher)
            except _Stuck:
                # What it had found is lost with it, but it will repeat the same steps.
                head = np.append(times[times < self.time], self.time)
                try:
                    values = self._lsoda(y, head, *settings, None) if len(head) > 1 else y[None]
                except _Stuck:
                    head, values = times[:1], y[None]
                rest = np.append(head[-1], times[len(head) - 1 :])
                tail = self._radau(values[-1], rest, max_step, atol, watcher)
                values = np.vstack([values[:-1], tail])
        except _Ended:
            return None
        for row in np.flatnonzero(~variables.is_sound(values))[:1]:
            raise variables.failure(times[row], values[row])
        return values

    def _lsoda(
        self,
        y: Array,
        times: Array,
        first_step: float,
        max_step: float,
        atol: Any,
        watcher: Watcher | None,
    ) -> Array:
        if _INSIDE_ODEINT.get():
            raise _Stuck
        rhs = self._variables.rhs
        reached = tried = times[0]
        trial, retreats, calls = y, 0, 0
        mark, steps = (reached, y), 0

        # A step has been accepted once the solver asks about a later time.
        def watched_rhs(time: float, y: Array) -> Array:
            nonlocal reached, tried, trial, retreats, calls, mark, steps
            if time > tried > reached:
                reached, retreats, calls = tried, 0, 0
                self._stepped(reached, trial, 1, watcher)
                if (steps := steps + 1) == _LONG_STRETCH:
                    if self._crawls(*mark, reached, trial, max_step):
                        raise _Stuck
                    mark, steps = (reached, trial), 0
            retreats, calls = retreats + (time < tried), calls + 1
            if retreats >= _MOST_RETREATS or calls > _MOST_CALLS_IN_A_STEP:
                raise _Stuck
            tried, trial = time, y.copy()
            return rhs(time, y)

        inside = _INSIDE_ODEINT.set(True)
        try:
            values, report = odeint(
                watched_rhs,
                y,
                times,
                Dfun=self._variables.jacobian,
                rtol=self._tolerance,
                atol=atol,
                tcrit=times[-1:],
                h0=first_step,
                hmax=max_step if max_step < np.inf else 0,
                mxstep=10**9,
                mxordn=_ADAMS_ORDER,
                tfirst=True,
                full_output=True,
            )
        except ODEintWarning:
            raise _Stuck from None
        finally:
            _INSIDE_ODEINT.reset(inside)
        if report["message"] != "Integration successful.":
            raise _Stuck
        return values

    def _crawls(self, then: float, before: Array, now: float, y: Array, max_step: float) -> bool:
        """Tell whether a long stretch of short steps has only followed a straight line."""
        if now - then > _LONG_STRETCH * max_step / 2:
            return False
        bend = self._variables.rhs(now, y) * (now - then) - (y - before)
        noise = 10 * _LONG_STRETCH * self._tolerance * (1 + np.abs(y))
        return bool((np.abs(bend) <= 0.1 * np.abs(y - before) + noise).all())

    def _radau(
        self, y: Array, times: Array, max_step: float, atol: Any, watcher: Watcher | None
    ) -> Array:
        """Return the variables at all but the first time, from a slower and sturdier solver."""
        solver = Radau(
            self._variables.rhs,
            times[0],
            y,
            times[-1],
            max_step=max_step,
            rtol=self._tolerance,
            atol=atol,
            jac=self._variables.jacobian,
        )
        values, done = [np.empty((0, len(y)))], 1
        while done < len(times):
            # A trial that overflows is rejected, like any other that does not converge.
            with np.errstate(over="ignore"):
                complaint = solver.step()
            if complaint is not None:
                raise self._variables.failure(solver.t, solver.y)
            self._stepped(solver.t, solver.y, _COST_OF_FALLBACK, watcher)
            if (reached := int(np.searchsorted(times, solver.t, side="right"))) > done:
                values.append(solver.dense_output()(times[done:reached]).T)
                done = reached
        return np.vstack(values)

    def _stepped(self, time: float, y: Array, cost: int, watcher: Watcher | None) -> None:
        self.time, self._steps_left = time, self._steps_left - cost
        is_due = self._steps_left % _STEPS_BETWEEN_CHECKS < cost
        if is_due and not self._variables.is_sound(y):
            raise self._variables.failure(time, y)
        if (watcher is not None and watcher(time, y)) or self._steps_left <= 0:
            raise _Ended
