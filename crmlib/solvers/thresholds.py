"""Where stability changes along one parameter, however many times it does."""

from collections.abc import Callable, Collection, Iterable, Iterator
from functools import cache
from itertools import chain, pairwise

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from crmlib.solvers.stability import Spectrum

#: The spectrum at a value of the parameter, or None where the community cannot exist.
Probe = Callable[[float], Spectrum | None]

# In points of the grid, which has eight to a decade.
_LONGEST_GAP = 16
_LONGEST_CHANGING_GAP = 4
# Departures from a power law, in the logarithm of a cosine.
_STEADY = 0.02
_UNEVEN = 0.15


def changes(
    probe: Probe, grid: Iterable[float], rough: Probe | None = None
) -> Iterator[tuple[float, bool]]:
    """Walk along a positive grid, up or down, and yield ``(value, stable from here on)``.

    The first item is the state at the start, and each later one is a change. Wherever a mode
    comes closest to the axis between grid points, a narrower window is looked for there. The
    search for an edge needs no verdicts, and uses ``rough`` if it is given.
    """
    probe = cache(probe)
    rough = rough or probe
    last: tuple[float, bool] | None = None
    for value in _samples(probe, map(float, grid)):
        if (stable := _is_stable(probe(value))) is None:
            continue
        if last is None:
            yield value, stable
        elif stable != last[1]:
            yield _edge(probe, rough, *((value, last[0]) if stable else (last[0], value))), stable
        last = value, stable


def thinned(probe: Probe, grid: list[float], keep: Collection[float] = ()) -> Iterator[float]:
    """Yield only those points of a fine grid of inflows that a walk along it needs.

    Damping grows as the inflow and frequency as its root, so far from any threshold the cosine of
    each eigenvalue's angle is constant or grows as that root. A gap is halved until that is so.
    ``probe`` should remember its results.
    """

    def within(first: int, last: int) -> Iterator[float]:
        if last - first > 1 and not _is_even(probe, grid[first], grid[last], last - first):
            yield from within(first, (first + last) // 2)
            yield from within((first + last) // 2, last)
        else:
            yield grid[last]

    stops = {*range(0, len(grid), _LONGEST_GAP), len(grid) - 1, *map(grid.index, keep)}
    yield from grid[:1]
    for first, last in pairwise(sorted(stops) if grid else ()):
        yield from within(first, last)


def _is_even(probe: Probe, one: float, other: float, points: int) -> bool:
    low, high = probe(min(one, other)), probe(max(one, other))
    if low is None or high is None:
        return low is high and points <= _LONGEST_CHANGING_GAP
    if "marginal" in (low.verdict, high.verdict):
        return low.verdict == high.verdict or points <= _LONGEST_CHANGING_GAP
    before, after = (np.sort(np.cos(np.angle(end.eigenvalues))) for end in (low, high))
    if (before * after <= 0).any():
        return False
    rise, root = np.log(after / before), abs(np.log(one / other)) / 2
    if points > _LONGEST_CHANGING_GAP:
        return bool((np.minimum(np.abs(rise), np.abs(rise - root)) < _STEADY).all())
    return bool(rise.min() > -_UNEVEN and rise.max() < root + _UNEVEN)


def _edge(probe: Probe, rough: Probe, stable: float, unstable: float) -> float:
    beyond = probe(unstable)
    measure = _tilt if beyond is not None and beyond.eigenvalues[0].imag else _growth

    def excess(x: float) -> float:
        return measure((probe if x in (stable, unstable) else rough)(x))

    return float(brentq(excess, stable, unstable, xtol=1e-300, rtol=1e-10, maxiter=500))


def _is_stable(result: Spectrum | None) -> bool | None:
    """Return None for a marginal spectrum, which is evidence for neither side."""
    if result is None:
        return False
    return None if result.verdict == "marginal" else result.verdict == "stable"


def _growth(result: Spectrum | None) -> float:
    return 1.0 if result is None else float(result.eigenvalues[0].real)


def _tilt(result: Spectrum | None) -> float:
    """Return the largest cosine of an eigenvalue's angle: slow real modes cannot mask it."""
    return 1.0 if result is None else float(np.cos(np.angle(result.eigenvalues)).max())


def _samples(probe: Probe, grid: Iterator[float]) -> Iterator[float]:
    """Yield the grid in order, with the most promising point of any gap that may hide a window."""
    if (before := next(grid, None)) is None:
        return
    yield before
    found: list[float] = []
    for value, after in pairwise(chain(grid, [None])):
        assert value is not None
        if after is not None and _is_stable(probe(before)) == _is_stable(probe(value)):
            found += _nearest_approach(probe, before, value, after)
        passed = [x for x in found if min(before, value) < x < max(before, value)]
        yield from sorted(passed, reverse=value < before)
        yield value
        before = value


def _nearest_approach(probe: Probe, before: float, value: float, after: float) -> list[float]:
    """Look for a peak that reaches the axis if stable here, and for a dip if unstable."""
    sign = -1 if _is_stable(probe(value)) else 1
    left, middle, right = (sign * _tilt(probe(x)) for x in (before, value, after))
    if not (0 < middle < min(left, right) and middle < 4 * (max(left, right) - middle)):
        return []
    nearest = minimize_scalar(
        lambda x: sign * _tilt(probe(x)),
        bounds=(min(before, after), max(before, after)),
        method="bounded",
        options={"xatol": 1e-5 * abs(after - before)},
    )
    return [float(nearest.x)]
