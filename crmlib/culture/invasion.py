"""Whether a rare newcomer gains or loses in a culture's daily cycle."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from crmlib.core.arguments import ABUNDANCES, LEVELS, resolve
from crmlib.core.checks import Array, Mask
from crmlib.core.errors import UnsettledError
from crmlib.core.labels import Data
from crmlib.core.sweeps import with_progress
from crmlib.culture.plate import grow_flask
from crmlib.culture.protocol import Protocol
from crmlib.models.model import Model, system_of
from crmlib.solvers.simulation import simulate
from crmlib.solvers.system import System

_MOST_FLASKS = 2000
# A cycle repeats once no amount changes by more than this share, a little above the solver's error.
_REPEATS = 2e-6
# A consumer that has fallen to this share of its peak, and still falls, no longer matters.
_DWINDLED = 1e-8
_TINY = np.finfo(float).tiny


def invasion_growth(
    model: Model, *, medium: Data, consumers: Data, dilution: float, period: float
) -> Array:
    """Return the logarithm of the factor by which each consumer, if rare, multiplies in a cycle.

    The residents, who start at ``consumers``, are transferred until their cycle repeats. Give
    each invader 0, or leave its name out. It can invade if its result, which includes the
    dilution, is positive. Residents that stay get 0. Other arguments are as in :func:`transfer`.
    Raises :class:`~crmlib.UnsettledError` if the cycle does not repeat within 2,000 flasks.

    Examples
    --------
    The second consumer doubles twice whenever the first doubles once:

    >>> from crmlib import Substitutable
    >>> flask = Substitutable(consumption=[[1, 2]], inflow=0, mortality=0)
    >>> routine = {"medium": 1, "dilution": 10, "period": 24}
    >>> growth = invasion_growth(flask, consumers=[1, 0], **routine)
    >>> np.exp(growth).round(3)
    array([ 1., 10.])
    """
    system = system_of(model)
    given = {"medium": (medium, LEVELS), "consumers": (consumers, ABUNDANCES)}
    (R, N), _ = resolve(given, (system.resources, system.consumers))
    protocol, peak = Protocol.checked(R, dilution, period), N
    for _ in with_progress(range(_MOST_FLASKS), _MOST_FLASKS, "transfers"):
        old_R, old_N = R, N
        R, N = grow_flask(system, R, N, protocol.period)
        R, N = protocol.refreshed(R), N / protocol.dilution
        peak = np.maximum(peak, N)
        typical = system.starting_from(R, N, protocol.period).scales.resources
        stays = (N > 0) & (np.abs(N - old_N) <= _REPEATS * N)
        going = ~stays & (_DWINDLED * peak >= N) & (old_N >= N)
        if (stays | going).all() and (np.abs(R - old_R) <= _REPEATS * (R + 1e-6 * typical)).all():
            growth = _growth_of_traces(system, R, N * stays, protocol.period)
            growth -= np.log(protocol.dilution)
            # A resident that is merely settling from a large inoculum falls unlike a rare one.
            doubted = going & (np.abs(N - old_N * np.exp(np.minimum(growth, 1))) > 1e-3 * N + _TINY)
            if not doubted.any():
                return np.where(stays, 0, growth)
            peak = np.where(doubted, N, peak)
    raise UnsettledError(
        f"after {_MOST_FLASKS:,} flasks the residents' cycle does not yet repeat: they swing from "
        "flask to flask, or one gains very slowly on another; transfer() shows what they do"
    )


def _growth_of_traces(system: System, R: Array, N: Array, period: float) -> Array:
    """Return each consumer's net growth summed over one flask, which the absent do not affect."""
    felt: Mask = N > 0
    # The absent grow in slow motion, so that however long the period they stay within floats. A
    # first run shows about how much they will grow, perhaps on food that is not there yet.
    times = period * np.union1d(np.linspace(0, 1, 50), np.geomspace(1e-9, 1, 100))
    rates = np.abs([*map(system.net_growth, simulate(system, R, N, times, None).resources)])
    speed = np.where(felt, 1, 1 / (1 + np.trapezoid(rates, times, axis=0)))
    traced = replace(
        system,
        impact=lambda R: system.impact(R) * felt,
        removal=lambda R, N: system.removal(R, N * felt),
        impact_gradient=lambda R, N: system.impact_gradient(R, N * felt),
        net_growth=lambda R: system.net_growth(R) * speed,
        growth_gradient=lambda R: system.growth_gradient(R) * speed,
    )
    start = np.where(felt, N, 1e-200)
    return (np.log(grow_flask(traced, R, start, period)[1]) - np.log(start)) / speed
