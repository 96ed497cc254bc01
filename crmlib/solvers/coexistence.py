"""The equilibrium at which every consumer breaks even."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import chain

import numpy as np
from scipy.optimize import least_squares

from crmlib.core.checks import Array, Mask
from crmlib.core.display import counted
from crmlib.core.errors import WHO_IS_LEFT, UnsettledError
from crmlib.core.errors import ExclusionError as ExclusionError
from crmlib.solvers import settling
from crmlib.solvers.linear import beyond_rounding, invert, solve
from crmlib.solvers.newton import find_rest, imbalance_gradient
from crmlib.solvers.system import State, System, require_room_for_jacobian

_UNDETERMINED = (
    "the equilibrium is singular, so the rates do not determine it: some consumers act alike, "
    "their production cancels their consumption, a resource would have to be at exactly 0, or "
    f"resources without mortality or outflow to pin them can drift; {WHO_IS_LEFT}"
)
_SCATTERED_STARTS = 12
_FAR_STARTS = 60
_INOCULUM = 1e-4


def require_enough_resources(system: System) -> None:
    """Refuse a community that competitive exclusion rules out."""
    resources, consumers = system.shape
    if consumers > resources:
        raise ValueError(
            f"more consumers than resources: {consumers} consumers cannot coexist stably on "
            f"{counted(resources, 'resource')} (competitive exclusion). {WHO_IS_LEFT}. "
            "Matrices are [resource, consumer]; is yours transposed?"
        )
    require_room_for_jacobian(resources, consumers)


def require_fast_enough(system: System, too_slow: Mask) -> None:
    """Refuse a community in which these consumers' growth saturates below their losses."""
    if too_slow.any():
        raise ExclusionError(
            f"mortality is at least the fastest growth of "
            f"{system.consumers.listing(np.flatnonzero(too_slow))}, so no amount of food is "
            f"enough; {WHO_IS_LEFT}"
        )


def balancing_consumers(system: System, R: Array) -> Array:
    """Return the abundances that hold the resources of a square community at ``R``."""
    (impact, terms), loss = system.net_impact(R), system.outflow * R
    return solve(impact, loss - system.inflow, _UNDETERMINED, (terms, np.abs(loss) + system.inflow))


def search(
    system: System,
    guesses: Iterable[State] = (),
    *,
    allow_negative_resources: bool = False,
) -> State:
    """Find the equilibrium by Newton's method from several starts.

    A state given to ``at_equilibrium`` comes first, then a stable one, then any feasible one.
    """
    require_enough_resources(system)
    everyone = np.ones(system.shape[1], dtype=bool)
    feasible = infeasible = None
    tried, starts = [], _starts(system, lambda: not feasible)
    for start in chain(filter(None, [system.anchor]), guesses, starts):
        tried.append(start)
        if (state := find_rest(system, *start, everyone)) is None:
            continue
        if not (state[1] > 0).all():
            infeasible = infeasible or state
        elif start is system.anchor or system.verdict(*state) != "unstable":
            feasible = state
            break
        elif not feasible and (feasible := _stable_above(system, *state)):
            break
        else:
            feasible = feasible or state
    found = feasible or infeasible
    for start in tried if allow_negative_resources else []:
        found = found or find_rest(system, *start, everyone, allow_negative_resources=True)
    if found is None:
        raise ExclusionError(
            "found no state at which every consumer breaks even: with this mortality and inflow, "
            f"some starve or are excluded; {WHO_IS_LEFT}"
        )
    R, N = found
    gradient = imbalance_gradient(system, R, N, everyone)
    terms = np.abs(gradient)
    terms[: len(R), len(R) :] = system.net_impact(R)[1]
    inverse = invert(gradient, _UNDETERMINED, terms)
    sizes = terms @ np.abs(np.concatenate(found)) + np.concatenate([system.inflow, system.losses])
    return R, beyond_rounding(N, inverse[len(R) :], sizes)


def break_even_states(system: System, around: Array) -> Iterator[State]:
    """Yield guesses for a square community, from levels scattered ``around`` some."""
    m, rate, scatter = len(around), system.scales.rate, np.random.default_rng(0)

    def levels(logs: Array) -> Array:
        return around * np.exp(np.clip(logs, -30, 30))

    def growth(logs: Array) -> Array:
        return system.net_growth(levels(logs)) / rate

    def slopes(logs: Array) -> Array:
        return system.growth_gradient(levels(logs)).T * levels(logs) / rate

    # In many dimensions a few starts more would find nothing, and each is dear.
    for _ in range(_FAR_STARTS // m if system.shape[1] == m else 0):
        found = least_squares(growth, scatter.normal(0, 2, m), slopes, method="lm", max_nfev=100)
        if found.cost < 1e-16:
            R = levels(found.x)
            with suppress(ValueError):
                yield R, balancing_consumers(system, R)


def _stable_above(system: System, R: Array, N: Array) -> State | None:
    """Look past an unstable state, which may be the least crowd that can feed itself by leakage."""
    end = _end_from(system, R, 2 * N) if len(R) > len(N) else None
    return end if end and end[1].all() else None


def _starts(system: System, none_is_feasible: Callable[[], bool]) -> Iterator[State]:
    R, N = system.scales[:2]
    yield R, N
    uneven = settling.default_start(system)[1]
    if end := system.direct_steady_state(N > 0) or _end_from(system, R, uneven):
        yield end
    scatter = np.random.default_rng(0)
    for _ in range(_SCATTERED_STARTS):
        yield R * scatter.lognormal(-1, 1, len(R)), N * scatter.lognormal(0, 1, len(N))
    # Typical abundances can be far too high, and the crash that follows too hard to trace.
    if end is None and none_is_feasible() and (end := _end_from(system, R, _INOCULUM * uneven)):
        yield end


def _end_from(system: System, R: Array, N: Array) -> State | None:
    """Return where this start soon settles, if anywhere."""
    try:
        return settling.settle(system, R, N, max_steps=15_000)
    except UnsettledError:
        return None  # An unstable equilibrium may still exist, and the other starts look for it.
