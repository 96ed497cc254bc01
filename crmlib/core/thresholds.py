"""Where stability changes along one parameter, however many times it does."""

from collections.abc import Callable, Iterator
from functools import cache

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from crmlib.core.checks import Array
from crmlib.core.stability import Spectrum

#: The spectrum at a value of the parameter, or None where the community cannot exist.
Probe = Callable[[float], Spectrum | None]


def changes(probe: Probe, grid: Array) -> Iterator[tuple[float, bool]]:
    """Walk along a positive grid, up or down, and yield ``(value, stable from here on)``.

    The first item is the state at the start, and each later one is a change. Wherever a mode
    comes closest to the axis between grid points, a narrower window is looked for there.
    """
    probe = cache(probe)
    last: tuple[float, bool] | None = None
    for value in _samples(probe, [float(value) for value in grid]):
        if (stable := _is_stable(probe(value))) is None:
            continue
        if last is None:
            yield value, stable
        elif stable != last[1]:
            edge = brentq(
                lambda x: _growth(probe(x)), last[0], value, xtol=1e-300, rtol=1e-10, maxiter=500
            )
            yield float(edge), stable
        last = value, stable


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


def _samples(probe: Probe, grid: list[float]) -> Iterator[float]:
    """Yield the grid in order, with the most promising point of any gap that may hide a window."""
    yield grid[0]
    found: list[float] = []
    for before, value, after in zip(grid, grid[1:], [*grid[2:], None], strict=False):
        if after is not None and _is_stable(probe(before)) == _is_stable(probe(value)):
            found += _nearest_approach(probe, before, value, after)
        passed = [x for x in found if min(before, value) < x < max(before, value)]
        yield from sorted(passed, reverse=value < before)
        yield value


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
