"""Integrate a model through time."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from crmlib.core.arguments import PER_RESOURCE, resolve
from crmlib.core.axes import Axis
from crmlib.core.checks import Array, as_array, as_vector, frozen
from crmlib.core.display import by_name, counted, describe
from crmlib.core.errors import UnsettledError as UnsettledError
from crmlib.core.frames import amounts_frame
from crmlib.core.labels import Data, Labelled, Labels
from crmlib.core.matching import lined_up
from crmlib.core.memory import require_room
from crmlib.solvers.integration import Integration
from crmlib.solvers.system import System
from crmlib.solvers.variables import Variables

_MAX_STEPS = 1_000_000
# Starting the solver afresh costs about this many steps.
_COST_OF_RESTART = 50


@dataclass(frozen=True, eq=False, repr=False)
class Trajectory:
    """The course of a community through time.

    Fields
    ------
    times : ndarray, [time]
    resources : ndarray, [time, resource]
    consumers : ndarray, [time, consumer]
    resource_names, consumer_names : list of str, or None
        The model's labels.
    """

    times: Array
    resources: Array
    consumers: Array
    resource_names: list[str] | None = None
    consumer_names: list[str] | None = None

    def to_frame(self) -> Any:
        """Return a pandas frame indexed by time, with a column for each resource and consumer."""
        return amounts_frame(self, {"time": self.times})

    def __repr__(self) -> str:
        return describe(
            f"Trajectory: {counted(len(self.times), 'time')} "
            f"from {self.times[0]:g} to {self.times[-1]:g}",
            {
                "final resources": by_name(self.resource_names, self.resources[-1]),
                "final consumers": by_name(self.consumer_names, self.consumers[-1]),
            },
        )


def simulate(
    system: System,
    R: Array,
    N: Array,
    times: ArrayLike,
    inflow: Callable[[float], Array] | None,
) -> Trajectory:
    """Carry out :meth:`Model.simulate` from a checked state."""
    times = _checked_times(times)
    require_room(f"{len(times):,} times", 4 * len(times) * sum(system.shape))
    elapsed, places = np.unique(times - times[0], return_inverse=True)
    resources, consumers = np.tile(R, (len(elapsed), 1)), np.tile(N, (len(elapsed), 1))
    if len(elapsed) > 1:
        supply, stretches = None, [(0, len(elapsed) - 1, np.inf)]
        if inflow is not None:
            supply, stretches = _since_start(inflow, times), list(_stretches(elapsed))
            # The typical amounts must be those of the inflow that really comes.
            system = replace(system, inflow=sum(map(supply, elapsed), 0 * R) / len(elapsed))
        system = system.starting_from(R, N, duration=elapsed[-1])
        steps = _MAX_STEPS + _COST_OF_RESTART * len(times) * (inflow is not None)
        variables = Variables(system, R, N, supply)
        run, y = Integration(variables, steps), variables.start
        for first, last, max_step in stretches:
            if (values := run.follow(y, elapsed[first : last + 1], max_step=max_step)) is None:
                raise UnsettledError(
                    f"the community swings too fast to follow past time {times[0] + run.time:.3g} "
                    "in a reasonable number of steps; make the run shorter"
                )
            y, span = values[-1], slice(first + 1, last + 1)
            resources[span], consumers[span] = variables.state(values[1:])
    names = system.resources.name_list(), system.consumers.name_list()
    return Trajectory(times, frozen(resources[places]), frozen(consumers[places]), *names)


def _stretches(times: Array) -> Iterator[tuple[int, int, float]]:
    """Split times where their spacing changes, as (first index, last index, longest step)."""
    gaps = np.minimum(np.diff(times), times[-1] / (len(times) - 1)).tolist()
    first, finest, needed = 0, np.inf, 0.0
    for k, gap in enumerate(gaps):
        own = (times[k + 1] - times[k]) / gap
        # One step length serves for as long as it wastes less than a fresh start would.
        if (times[k + 1] - times[first]) / min(finest, gap) > 2 * (needed + own) + _COST_OF_RESTART:
            yield first, k, finest
            first, finest, needed = k, np.inf, 0.0
        finest, needed = min(finest, gap), needed + own
    yield first, len(gaps), finest


def _checked_times(values: ArrayLike) -> Array:
    times = as_array("times", values, signed=True)
    if times.ndim != 1:
        raise ValueError(
            "times must be a list of the times to report, such as np.linspace(0, 100, 201), "
            f"but has shape {times.shape}"
        )
    back = np.flatnonzero(np.diff(times) < 0)
    if back.size:
        raise ValueError(
            f"times must be sorted in increasing order, but {times[back[0] + 1]:g} comes after "
            f"{times[back[0]]:g}; the community starts at times[0] and runs forward"
        )
    return times


def checked_inflow(
    inflow: Callable[[float], Data], axes: Sequence[Axis]
) -> Callable[[float], Array]:
    """Return a user's function of time, with its results checked and in the order of the axes."""
    if not callable(inflow):
        raise ValueError(
            "inflow must be a function of time; for a constant one use model.replace(inflow=...)"
        )

    @cache
    def order(labels: tuple[Labels, ...], shape: tuple[int, ...]) -> NDArray[np.intp]:
        """Match labels once, not at every step. The first name the resources, if nothing has."""
        nonlocal axes
        places = Labelled(np.arange(np.prod(shape)).reshape(shape), labels)
        (found,), axes = resolve({"inflow": (places, PER_RESOURCE)}, axes)
        return found.astype(int)

    def supply(time: float) -> Array:
        argument = f"inflow({time:g})"
        values, labels = lined_up(argument, inflow(time))
        if not labels:
            return as_vector(argument, values, axes[0].size, "resource")
        rates = as_array(argument, values, labels=labels)
        return rates.ravel()[order(labels, rates.shape)]

    return supply


def _since_start(inflow: Callable[[float], Array], times: Array) -> Callable[[float], Array]:
    start, end = float(times[0]), float(times[-1])
    # Rounding could otherwise ask an interpolated inflow about a time past its last.
    return lambda elapsed: inflow(min(start + float(elapsed), end))
