"""Where a community ends up: integrate until the outcome is plain, then polish it."""

from collections import deque
from typing import NamedTuple

import numpy as np

from crmlib.core.checks import Array
from crmlib.core.errors import UndecidedError, UnsettledError
from crmlib.solvers.cycles import closed_orbit
from crmlib.solvers.integration import TOLERANCE, Integration
from crmlib.solvers.linear import has_independent_columns
from crmlib.solvers.newton import exhausted, find_rest, imbalance_gradient
from crmlib.solvers.rough_trajectory import rough_end
from crmlib.solvers.stability import spectrum
from crmlib.solvers.system import State, System, require_room_for_jacobian
from crmlib.solvers.variables import Variables

MOST_STEPS = 150_000
# The longest wait, in lifetimes of the shortest-lived consumer.
_HORIZON = 1e14
# Without inflow, resources that run out together may fade only as a small power of time.
_HORIZON_WITHOUT_INFLOW = 1e80
# From this many resources and consumers together, a rough trajectory is tried first.
_LARGE = 60
_STEPS_RECORDED = 8000
# A consumer that has fallen this far below its peak, and goes on falling, is no part of a cycle.
_VANISHED = 1e-8


class _Care(NamedTuple):
    """How closely the trajectory is followed."""

    tolerance: float
    #: How near, relative to each amount, it must have come to the polished state.
    near: float
    #: The share of its peak below which a dwindling consumer no longer matters.
    dwindled: float


# Polishing finds an isolated equilibrium exactly, so the trajectory need only point it out.
_USUAL = _Care(TOLERANCE, 0.02, 1e-4)
# Along a line of equilibria, as in a closed flask or a tie, only the trajectory says where it ends.
_ALL_THE_WAY = _Care(1e-11, 1e-7, 1e-10)


class Swings(NamedTuple):
    """One turn of a cycle, as ``[time, resource]`` and ``[time, consumer]``; the lost are 0."""

    period: float
    resources: Array
    consumers: Array


def default_start(system: System) -> State:
    """Return a typical state with everyone present."""
    R, N, _ = system.scales
    # A symmetric start could slide exactly onto an unstable equilibrium.
    return R, N * np.random.default_rng(0).uniform(0.99, 1.01, len(N))


def settle(system: System, R: Array, N: Array, max_steps: int = MOST_STEPS) -> State:
    """Return the state that the community reaches from ``R`` and ``N``."""
    end = attractor(system, R, N, max_steps)
    if isinstance(end, Swings):
        raise UnsettledError(
            "the community never settles: however long it runs it still oscillates, with a period "
            f"of {end.period:.3g} time units; simulate() shows what it does"
        )
    return end


def attractor(
    system: System, R: Array, N: Array, max_steps: int = MOST_STEPS, *, follow_ties: bool = True
) -> State | Swings:
    """Return the state or the cycle that the community reaches, or raise if there is neither.

    Without ``follow_ties``, an end that is one of a line of equilibria is only near the true one.
    """
    require_room_for_jacobian(*system.shape)
    system = system.starting_from(R, N)
    if sum(system.shape) >= _LARGE and (rough := rough_end(system, R, N)):
        return rough
    end = _Journey(system, R, N, max_steps, _USUAL).end()
    if isinstance(end, Swings) or not follow_ties or is_isolated(system, *end):
        return end
    return _Journey(system, R, N, max_steps, _ALL_THE_WAY).end()


def is_isolated(system: System, R: Array, N: Array) -> bool:
    """Tell whether the rates fix this equilibrium, or it is one of a line of them."""
    return has_independent_columns(imbalance_gradient(system, R, N, N > 0))


class _Journey:
    """One run of the solver, which looks where it is heading at ever longer intervals."""

    def __init__(self, system: System, R: Array, N: Array, steps: int, care: _Care) -> None:
        self._system, self._care = system, care
        self._variables = Variables(system, R, N)
        self._run = Integration(self._variables, steps, care.tolerance)
        self._next_look, self._peak, self._seen = 8 / system.scales.rate, N, (R, N)
        self._record: deque[tuple[float, Array]] = deque(maxlen=_STEPS_RECORDED)
        self._found: State | Swings | None = None

    def end(self) -> State | Swings:
        system, variables = self._system, self._variables
        horizon = _HORIZON if system.inflow.any() else _HORIZON_WITHOUT_INFLOW
        times = np.array([0, horizon / system.scales.rate])
        values = self._run.follow(variables.start, times, watcher=self._watch)
        if self._found is None and (values is not None or self._record):
            self._look(self._record[-1][1] if values is None else values[-1])
        if self._found is None:
            if cause := _runaway(system, *self._seen):
                raise UnsettledError(f"the community never settles: {cause}")
            raise UndecidedError(
                f"the community never settles: after {self._run.time:.3g} time units it still "
                "oscillates, or drifts too slowly to follow; simulate() shows what it does"
            )
        return self._found

    def _watch(self, time: float, y: Array) -> bool:
        if not self._record or time > self._record[-1][0]:
            self._record.append((time, y))
        if time >= self._next_look:
            self._next_look = 1.5 * time
            self._look(y)
            self._record.clear()
        return self._found is not None

    def _look(self, y: Array) -> None:
        self._seen = R, N = self._variables.state(y)
        self._peak = np.maximum(self._peak, N)
        self._found = self._destination(R, N) or self._cycle()

    def _destination(self, R: Array, N: Array) -> State | None:
        """Return the attractor that this state has all but reached, if there is one."""
        system, peak, (_, near, share) = self._system, self._peak, self._care
        growth = system.net_growth(R)
        # Losers dwindle at a steady rate, whereas the growth of survivors tends to zero.
        dwindled = (share * peak >= N) & (N * system.losses <= -growth * peak / share)
        alive = (N > 0) & ~dwindled
        if (np.abs(growth[alive]) > near * system.scales.rate).any():
            return None
        trace = near * 1e-3 * system.scales.resources
        start = np.where(exhausted(system, R, N * alive, trace >= R), 0, R)
        if (rest := find_rest(system, start, N, alive)) is None:
            return None
        end_R, end_N = rest
        if (np.abs(end_R - R) > np.where(end_R > 0, near * end_R, trace)).any():
            return None
        if (np.abs(end_N - N) > near * end_N)[alive].any():
            return None
        # Only a consumer that was introduced can upset the outcome.
        involved = np.concatenate([np.ones(len(R), dtype=bool), self._variables.present])
        jacobian = system.resting_jacobian(*rest)[np.ix_(involved, involved)]
        return None if spectrum(jacobian).verdict == "unstable" else rest

    def _cycle(self) -> Swings | None:
        """Return the cycle that the community has kept to since the last look, if any."""
        # A second, closer run is known to end at rest, and its last faint swings are no cycle.
        if len(self._record) < 200 or self._care is _ALL_THE_WAY:
            return None
        times, values = (np.array(column) for column in zip(*self._record, strict=True))
        N, m, half = self._variables.state(values)[1], self._system.shape[0], len(values) // 2
        falling = values[half:, m:].max(axis=0) < values[:half, m:].max(axis=0) - 0.1
        rare = (N.max(axis=0) <= _VANISHED * self._peak)[self._variables.present]
        stays = np.concatenate([np.ones(m, dtype=bool), ~(falling & rare)])
        if (orbit := closed_orbit(times, values[:, stays])) is None:
            return None
        turn = np.full((len(orbit.values), len(stays)), -np.inf)
        turn[:, stays] = orbit.values
        return Swings(orbit.period, *self._variables.state(turn))


def _runaway(system: System, R: Array, N: Array) -> str:
    typical_R, typical_N, _ = system.scales
    if (swollen := np.flatnonzero(1e8 * typical_N < N)).size:
        return f"growth of {system.consumers.listing(swollen)} outruns mortality for ever"
    if (piled := np.flatnonzero((1e4 * typical_R < R) & (system.outflow == 0))).size:
        return (
            f"too little eats {system.resources.listing(piled)} and there is no outflow, "
            "so the inflow piles up for ever"
        )
    return ""
