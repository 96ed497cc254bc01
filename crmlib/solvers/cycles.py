"""Recognise an oscillation that repeats itself."""

from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline

from crmlib.core.checks import Array

# Repeats must agree to this share of each variable's swing, from the first seen to the last.
_AGREEMENT = 1e-3
# A swing this small is the solver's error.
_NOISE = 1e-4
_FEWEST_REPEATS = 3
_POINTS = 2001


class Orbit(NamedTuple):
    """One turn of a cycle, as ``[time, variable]``."""

    period: float
    values: Array


def closed_orbit(times: Array, values: Array) -> Orbit | None:
    """Return the last turn of a record ``[time, variable]``, if it repeats throughout."""
    swing = np.ptp(values, axis=0)
    noise = _NOISE * np.abs(values).max(axis=0).clip(1)
    widest = int((swing / noise).argmax())
    if swing[widest] < 10 * noise[widest]:
        return None
    beat = values[:, widest] - values[:, widest].min() - swing[widest] / 2
    rising = np.flatnonzero((beat[:-1] < 0) & (beat[1:] >= 0))
    if len(rising) <= _FEWEST_REPEATS:
        return None
    course = CubicSpline(times, values)
    roots = CubicSpline(times, beat).roots(extrapolate=False)
    beats = roots[np.searchsorted(roots, times[rising]).clip(max=len(roots) - 1)]
    states = course(beats)
    same = (np.abs(states - states[-1]) <= _AGREEMENT * swing + noise).all(axis=1)[::-1]
    # One turn may hold several beats, if they differ.
    for lag in range(1, (len(beats) - 1) // _FEWEST_REPEATS + 1):
        if same[::lag].all() and not same[1:lag].any():
            turn = np.linspace(beats[-1 - lag], beats[-1], _POINTS)
            return Orbit(float(turn[-1] - turn[0]), course(turn))
    return None
