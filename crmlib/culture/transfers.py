"""Grow, dilute, and grow again."""

from __future__ import annotations

from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from math import ceil
from typing import Any

import numpy as np

from crmlib.core.arguments import LEVELS, PER_CONSUMER, resolve
from crmlib.core.checks import Array, Seed, as_count, as_generator, frozen
from crmlib.core.display import by_name, counted, describe
from crmlib.core.errors import UnsettledError
from crmlib.core.frames import amounts_frame
from crmlib.core.labels import Data
from crmlib.core.memory import require_room
from crmlib.core.sweeps import sweep, with_progress
from crmlib.culture.inoculum import flask_or_plate
from crmlib.culture.plate import grow_plate
from crmlib.culture.protocol import Protocol
from crmlib.models.model import Model, system_of
from crmlib.solvers.system import State

# Wells are grouped alike with or without an executor, so that it cannot change the rounding.
_AMOUNTS_SIDE_BY_SIDE = 7000
_WELLS_ONE_BY_ONE = 4


@dataclass(frozen=True, eq=False, repr=False)
class Transfers:
    """A culture at the end of each flask, just before it is diluted.

    Fields
    ------
    resources : ndarray, [transfer, resource] or [transfer, well, resource]
    consumers : ndarray, [transfer, consumer] or [transfer, well, consumer]
    resource_names, consumer_names, well_names : list of str, or None
        The model's labels, and those of the rows of a plate.
    """

    resources: Array
    consumers: Array
    resource_names: list[str] | None = None
    consumer_names: list[str] | None = None
    well_names: list[str] | None = None

    def to_frame(self) -> Any:
        """Return a pandas frame with a column for each resource and consumer.

        Its index is ``transfer``, and for a plate also ``well``. Both count from 0.
        """
        index: dict[str, Any] = {"transfer": range(len(self.consumers))}
        if self.consumers.ndim == 3:
            index["well"] = self.well_names or range(self.consumers.shape[1])
        return amounts_frame(self, index)

    def __repr__(self) -> str:
        R, N, which = self.resources[-1], self.consumers[-1], "final"
        title = f"Transfers: {counted(len(self.consumers), 'flask')}"
        if N.ndim == 2:
            title += f" in each of {counted(len(N), 'well')}"
            R, N, which = R.mean(axis=0), N.mean(axis=0), "mean final"
        return describe(
            title,
            {
                f"{which} resources": by_name(self.resource_names, R),
                f"{which} consumers": by_name(self.consumer_names, N),
            },
        )


def transfer(
    model: Model,
    *,
    medium: Data,
    consumers: Data,
    dilution: float,
    period: float,
    transfers: int,
    cell: Data | None = None,
    seed: Seed = None,
    executor: Executor | None = None,
) -> Transfers:
    """Grow a culture in a series of flasks, each started from the last.

    The model's own inflow, outflow and mortality act throughout, so set them to 0 for a closed
    flask. A run of more than a few seconds shows a progress bar.

    Parameters
    ----------
    model : Model
    medium : array_like, [resource]
        The level of each resource in fresh medium, and so in the first flask. Here and in
        ``consumers``, a name left out means none.
    consumers : array_like, [consumer] or [well, consumer]
        What the first flask holds. A matrix is a plate of separate wells.
    dilution : float
        Each later flask is ``1 / dilution`` of the last, and the rest is medium. At least 1.
    period : float
        The time in each flask.
    transfers : int
        The number of flasks, counting the first.
    cell : array_like, [consumer], optional
        The abundance that one cell makes in a flask. With it, each cell is carried over with the
        chance ``1 / dilution``, so that species drift and can be lost. Growth stays deterministic.
    seed : int or Generator, optional
    executor : concurrent.futures.Executor, optional
        Shares out the wells of a large plate. The numbers do not depend on it.

    Examples
    --------
    >>> from crmlib import Substitutable
    >>> flask = Substitutable(consumption=1, efficiency=0.5, inflow=0, mortality=0)
    >>> routine = {"medium": 10, "dilution": 10, "period": 24}
    >>> run = transfer(flask, consumers=1, transfers=3, **routine)
    >>> run.consumers[:, 0].round(3)
    array([6.  , 5.1 , 5.01])
    """
    system, rng, count = system_of(model), as_generator(seed), as_count("transfers", transfers)
    layout, wells = flask_or_plate(system.consumers, consumers)
    given = {
        "medium": (medium, LEVELS),
        "consumers": (consumers, layout),
        "cell": (cell, PER_CONSUMER._replace(optional=True)),
    }
    (fresh, start, size), (*_, wells) = resolve(given, (system.resources, system.consumers, wells))
    if size is not None and not size.all():
        raise ValueError("cell must be positive; leave it out to dilute without drawing cells")
    protocol = Protocol.checked(fresh, dilution, period)
    N = np.atleast_2d(start)
    held = 2 * count * len(N) * sum(system.shape)
    require_room(f"{count:,} transfers of {counted(len(N), 'well')}", held)
    R = np.tile(protocol.medium, (len(N), 1))
    ends = np.empty((count, *R.shape)), np.empty((count, *N.shape))
    together = _AMOUNTS_SIDE_BY_SIDE // sum(system.shape) if system.plate else 0
    groups = ceil(len(N) / max(together, _WELLS_ONE_BY_ONE))
    task = partial(_grow, model, protocol.period)
    for flask in with_progress(range(count), count, "transfers"):
        pieces = [*zip(np.array_split(R, groups), np.array_split(N, groups), strict=True)]
        try:
            grown = [*sweep(task, pieces, executor=executor, label="wells")]
        except UnsettledError as error:
            raise UnsettledError(f"in flask {flask + 1} of {count}, {error}") from None
        ends[0][flask], ends[1][flask] = R, N = [*map(np.vstack, zip(*grown, strict=True))]
        R = protocol.refreshed(R)
        N = N / protocol.dilution if size is None else protocol.sampled(N, size, rng)
    R, N = (frozen(end if start.ndim == 2 else end[:, 0]) for end in ends)
    return Transfers(R, N, model.resource_names, model.consumer_names, wells.name_list())


def _grow(model: Model, period: float, wells: State) -> State:
    return grow_plate(model.system, *wells, period)
