"""Grow a flask, or the wells of a plate, for one period."""

import numpy as np

from crmlib.core.checks import Array
from crmlib.solvers.simulation import simulate
from crmlib.solvers.system import State, System, require_room_for_jacobian
from crmlib.solvers.wells import advance

# With fewer, the careful solver is quicker.
_FEWEST_WELLS = 4
# Growth by more e-folds than this may be unbounded, which the careful solver judges.
_SUSPICIOUS = 60


def grow_flask(system: System, R: Array, N: Array, period: float) -> State:
    """Return the state of one flask after ``period``."""
    course = simulate(system, R, N, [0, period], None)
    return course.resources[-1], course.consumers[-1]


def grow_plate(system: System, R: Array, N: Array, period: float) -> State:
    """Return the state of each well after ``period``. Wells are rows."""
    R, N, left = R.copy(), N.copy(), np.full(len(R), period)
    if system.plate and len(R) >= _FEWEST_WELLS:
        require_room_for_jacobian(R.shape[1], 0)
        levels, growth, remaining = advance(system, system.plate, R, N, period)
        sound = growth.max(axis=1) < _SUSPICIOUS
        R[sound], left[sound] = levels[sound], remaining[sound]
        N[sound] *= np.exp(growth[sound])
    # A well that could not be finished beside the others is finished alone.
    for well in np.flatnonzero(left):
        R[well], N[well] = grow_flask(system, R[well], N[well], left[well])
    return R, N
