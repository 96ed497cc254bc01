"""Follow coexistence as all inflow is multiplied by one factor, and find where it is stable."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from crmlib.core.blas import on_one_thread
from crmlib.core.checks import Array
from crmlib.core.errors import ExclusionError
from crmlib.models.model import Model, system_of
from crmlib.solvers.coexistence import balancing_consumers
from crmlib.solvers.newton import find_rest
from crmlib.solvers.stability import Spectrum, is_plain, quick_spectrum, rough_spectrum, spectrum
from crmlib.solvers.system import State
from crmlib.solvers.thresholds import Probe, changes, thinned

# Turnover of resources is scanned from 1e-14 to 1e10 times that of consumers.
_GRID = np.logspace(-14, 10, 24 * 8 + 1)
# Where the equilibrium has to be followed numerically, the scan stops at 1e6.
_POINTS_WHEN_FOLLOWED = 20 * 8 + 1
# The scan comes this close, relatively, to a factor at which somebody is lost.
_CLOSEST = 1e-9
# Up to this many resources and consumers together, every point of the grid is affordable.
_SMALL = 64


def critical_inflow(model: Model) -> float:
    """Return the factor on inflow above which coexistence stays feasible and stable.

    It is 0 if that holds at every inflow, and ``inf`` if it fails however high the inflow. With
    outflow it is never 0, since too little inflow washes somebody out. Stability may change
    several times; this is the highest change, to a relative 1e-6 or better.

    The search covers resource turnover from 1e-14 to 1e10 times the consumers' death rate, at
    eight points a decade, and looks between them wherever a mode nears the imaginary axis.
    With both spare resources and outflow it stops at 1e6, and follows one branch of equilibria.
    Past 64 resources and consumers in all, it skips points where the spectrum changes evenly.
    For a community that persists only in a window of inflow, see :func:`crmlib.diagnose`.
    """
    branch = branch_of(model)
    return np.inf if branch is None else branch.critical_factor()


class Branch(NamedTuple):
    """The state at which everyone breaks even, as a function of the factor on inflow."""

    model: Model
    #: None where there is no such state; abundances may be negative.
    state_at: Callable[[float], State | None]
    grid: Array
    #: The range outside which it is known not to be feasible.
    lowest: float = 0.0
    highest: float = np.inf

    def windows(self, *, every_point: bool = False) -> Iterator[tuple[float, float]]:
        """Yield each range of factors in which it is feasible and stable, from the highest."""
        top = None
        for factor, stable in self.edges(every_point=every_point):
            if top is not None and not stable:
                yield factor, top
            top = factor if stable else None
        if top is not None:
            yield self.lowest, top

    def edges(self, *, every_point: bool = False) -> Iterator[tuple[float, bool]]:
        """Yield ``(factor, stable below it)``, first for ``highest`` and then for each change."""
        system, span = self.model.system, self.highest - self.lowest
        careful = every_point or sum(system.shape) <= _SMALL

        def factor(x: float) -> float:
            """Map all positive numbers onto the range, so that the grid crowds at both its ends."""
            return self.lowest + x / (1 + x / span)

        def judged(judge: Callable[[Array], Spectrum], x: float) -> Spectrum | None:
            state = self.state_at(factor(x))
            if state is None or (state[1] <= 0).any() or (state[0] < 0).any():
                return None
            # The Jacobian does not contain the inflow, so the model need not be rebuilt.
            return judge(system.resting_jacobian(*state))

        def probe_with(judge: Callable[[Array], Spectrum]) -> Probe:
            return partial(on_one_thread, partial(judged, judge))

        probe = cache(probe_with(spectrum if careful else _Judge()))

        grid = self.grid[(self.grid > _CLOSEST * self.lowest) & (self.grid < span / _CLOSEST)]
        present = []
        if self.lowest < 1 < self.highest:
            # However narrow its window, the scan must agree with the model's own verdict.
            present = [(1 - self.lowest) / (1 - (1 - self.lowest) / span)]
            grid = np.append(grid[np.abs(grid / present[0] - 1) > 1e-3], present)
        points = sorted(grid.tolist(), reverse=True)
        if careful:
            walk = changes(probe, points)
        else:
            walk = changes(probe, thinned(probe, points, present), probe_with(rough_spectrum))
        for count, (x, stable) in enumerate(walk):
            yield factor(x) if count else self.highest, stable

    def critical_factor(self, *, every_point: bool = False) -> float:
        """Return the factor above which it stays feasible and stable."""
        if self.highest < np.inf:
            return np.inf
        downward = self.edges(every_point=every_point)
        _, stable_at_top = next(downward, (np.inf, False))
        return next(downward, (self.lowest, False))[0] if stable_at_top else np.inf


class _Judge:
    """Judges neighbouring Jacobians, and skips the quick look while the last one needed care."""

    _plain = False

    def __call__(self, jacobian: Array) -> Spectrum:
        result = (quick_spectrum if self._plain else spectrum)(jacobian)
        self._plain = is_plain(result)
        return result


def branch_of(model: Model) -> Branch | None:
    """Return the model's branch, or None if no inflow makes coexistence feasible."""
    if not system_of(model).inflow.any():
        raise ValueError("inflow is 0 for every resource, so no factor on it changes anything")
    if model.shape[0] > model.shape[1] and model.outflow.any():
        grid = _grid(model, model.system.scales.resources)[:_POINTS_WHEN_FOLLOWED]
        return Branch(model, _follow_equilibrium(model, grid), grid)
    try:
        rest = model.equilibrium()
    except ExclusionError:
        return None
    # Resources stay where they are, so abundances are linear in the factor.
    R, gain, drain = rest.resources, rest.consumers, np.zeros(model.shape[1])
    if model.outflow.any():
        drain = -balancing_consumers(model.replace(inflow=0).system, R)
        gain = balancing_consumers(model.replace(outflow=0).system, R)
    lowest = float((drain[gain > 0] / gain[gain > 0]).max(initial=0))
    highest = float((drain[gain < 0] / gain[gain < 0]).min(initial=np.inf))
    if (R < 0).any() or (drain[gain == 0] >= 0).any() or highest <= lowest:
        return None
    return Branch(
        model, lambda factor: (R, factor * gain - drain), _grid(model, R), lowest, highest
    )


def _grid(model: Model, R: Array) -> Array:
    return _GRID * model.system.scales.rate / (model.inflow[R > 0] / R[R > 0]).max()


def _follow_equilibrium(model: Model, factors: Array) -> Callable[[float], State | None]:
    """Return the state at any factor, continued in small steps from the nearest feasible one."""
    known: dict[float, State] = {}
    everyone = np.ones(model.shape[1], dtype=bool)
    for factor in [1.0, *factors[factors > 1][::16]]:
        with suppress(ExclusionError):
            state = model.replace(inflow=factor * model.inflow).system.coexistence_state()
            if (state[1] > 0).all():
                known[factor] = state
                break

    def state_at(target: float) -> State | None:
        stride = 1.0
        while known and target not in known:
            nearest = min(known, key=lambda other: abs(np.log(other / target)))
            distance = np.log(target / nearest)
            factor = (
                target if abs(distance) <= stride else nearest * np.exp(np.sign(distance) * stride)
            )
            R, N = known[nearest]
            state = find_rest(
                model.replace(inflow=factor * model.inflow).system,
                R,
                N * factor / nearest,
                everyone,
            )
            if state is not None and (state[1] > 0).all():
                known[factor] = state
            elif (stride := min(stride, abs(distance)) / 4) < 1e-9:
                break
        return known.get(target)

    return state_at
