"""Search for all the stable states of a community, between which its start decides."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import combinations, islice

import numpy as np

from crmlib.core.errors import UnsettledError
from crmlib.solvers.newton import find_rest
from crmlib.solvers.settling import Swings, attractor, default_start
from crmlib.solvers.system import State, System, require_room_for_jacobian

_MOST_GROUPS = 255
# Random starts, beside a solution for every group and without it.
_FEW_STARTS, _MANY_STARTS = 4, 24
# The latecomers' share of their typical abundance.
_RARE = 1e-9
_STEPS = 10_000
# Following a cycle is slow, so the runs stop once this many in a row have not come to rest.
_MOST_RESTLESS = 3
_SAME = 1e-6


def stable_states(system: System, rng: np.random.Generator) -> list[State]:
    """Return the distinct stable states found, those with the most survivors first."""
    require_room_for_jacobian(*system.shape)
    found: list[State] = []
    for state in _candidates(system, rng):
        possible = min(state[0].min(), state[1].min()) >= 0
        is_new = possible and not any(is_same(system, state, known) for known in found)
        # The Jacobian holds the absent too, so this also asks whether any of them can invade.
        if is_new and system.verdict(*state) == "stable":
            found.append(state)
    return sorted(found, key=lambda s: (-(s[1] > 0).sum(), [*(s[1] == 0)], [*-s[1]]))


def is_same(system: System, one: State, other: State) -> bool:
    """Tell whether two equilibria differ only by rounding."""
    return np.array_equal(one[1] > 0, other[1] > 0) and all(
        np.allclose(a, b, rtol=_SAME, atol=_SAME**2 * typical)
        for a, b, typical in zip(one, other, system.scales[:2], strict=True)
    )


def _candidates(system: System, rng: np.random.Generator) -> Iterator[State]:
    try:
        only = system.direct_steady_state(np.ones(system.shape[1], dtype=bool))
    except UnsettledError:
        return
    if only:
        # Pure competition minimises a convex function, so it has no other end.
        yield only
        return
    with suppress(ValueError):
        yield system.coexistence_state()
    groups, (R, N, _) = _groups(*system.shape), system.scales
    if washout := find_rest(system, R, N, present=np.zeros(len(N), dtype=bool)):
        yield washout
    yield from _rests_of_groups(system, groups)
    restless = 0
    for R, N in _starts(system, rng, _FEW_STARTS if groups else _MANY_STARTS):
        restless += 1
        with suppress(UnsettledError):
            if not isinstance(end := attractor(system, R, N, _STEPS, follow_ties=False), Swings):
                restless = 0
                yield end
        if restless == _MOST_RESTLESS:
            return


def _rests_of_groups(system: System, groups: list[list[int]]) -> Iterator[State]:
    """Solve for the states of each group, which finds even one that few starts lead to."""
    for group in groups:
        for R, amounts in system.rests_of(group):
            N = np.zeros(system.shape[1])
            N[group] = amounts
            yield R, N


def _groups(resources: int, consumers: int) -> list[list[int]]:
    """List every group that might coexist, or none if there are too many."""
    sizes = range(1, min(resources, consumers) + 1)
    every = (group for size in sizes for group in combinations(range(consumers), size))
    groups = [*map(list, islice(every, _MOST_GROUPS + 1))]
    return groups if len(groups) <= _MOST_GROUPS else []


def _starts(system: System, rng: np.random.Generator, count: int) -> Iterator[State]:
    """Yield an even start and a dense one, then single consumers ahead, then random groups."""
    R, N = default_start(system)
    yield R, N
    yield R, 100 * N
    for turn, founder in enumerate(np.resize(rng.permutation(len(N)), count)):
        ahead = np.arange(len(N)) == founder
        if turn >= min(len(N), count / 2):
            ahead |= rng.random(len(N)) < 0.5
        shares = np.where(ahead, 1, _RARE) * rng.lognormal(0, 1, len(N))
        yield R * rng.lognormal(0, 1, len(R)), N * shares
