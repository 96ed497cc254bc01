"""The equilibrium at which every consumer breaks even."""

from collections.abc import Iterable, Iterator
from itertools import chain
from typing import TYPE_CHECKING

import numpy as np

from crmlib.core import settling
from crmlib.core.checks import Array
from crmlib.core.display import counted
from crmlib.core.equilibrium import Equilibrium
from crmlib.core.linear import invert, solve
from crmlib.core.newton import find_rest, imbalance_gradient, typical_state
from crmlib.core.simulation import UnsettledError

if TYPE_CHECKING:
    from crmlib.core.model import Model

_UNDETERMINED = (
    "the equilibrium is singular, so the rates do not determine it: some consumers act alike, "
    "their production cancels their consumption, or resources without mortality or outflow to "
    "pin them can drift; steady_state() shows who is left"
)
_SCATTERED_STARTS = 12


class ExclusionError(ValueError):
    """No state lets every consumer break even, although the model is sound."""


def require_enough_resources(model: "Model") -> None:
    """Refuse a community that competitive exclusion rules out."""
    resources, consumers = model.shape
    if consumers > resources:
        raise ValueError(
            f"more consumers than resources: {consumers} consumers cannot coexist stably on "
            f"{counted(resources, 'resource')} (competitive exclusion). steady_state() shows who "
            "is left. Matrices are [resource, consumer]; is yours transposed?"
        )


def balancing_consumers(model: "Model", R: Array) -> Array:
    """Return the abundances that hold the resources of a square community at ``R``."""
    return solve(model._impact(R), model.outflow * R - model.inflow, _UNDETERMINED)


def search(
    model: "Model",
    guesses: Iterable[tuple[Array, Array]] = (),
    *,
    allow_negative_resources: bool = False,
) -> tuple[Array, Array]:
    """Find the equilibrium by Newton's method from several starts.

    A state given to ``at_equilibrium`` comes first, then a stable one, then any feasible one.
    """
    require_enough_resources(model)
    everyone = np.ones(model.shape[1], dtype=bool)
    feasible = infeasible = None
    tried = []
    for start in chain(filter(None, [model._anchor]), guesses, _starts(model)):
        tried.append(start)
        if (state := find_rest(model, *start, everyone)) is None:
            continue
        if not (state[1] > 0).all():
            infeasible = infeasible or state
        elif start is model._anchor or Equilibrium(model, *state).verdict != "unstable":
            feasible = state
            break
        else:
            feasible = feasible or state
    found = feasible or infeasible
    for start in tried if allow_negative_resources else []:
        found = found or find_rest(model, *start, everyone, allow_negative_resources=True)
    if found is None:
        raise ExclusionError(
            "found no state at which every consumer breaks even: with this mortality and inflow, "
            "some starve or are excluded; steady_state() shows who is left"
        )
    invert(imbalance_gradient(model, *found, everyone), _UNDETERMINED)
    return found


def _starts(model: "Model") -> Iterator[tuple[Array, Array]]:
    R, N = typical_state(model)
    yield R, N
    try:
        end = model._direct_steady_state(N > 0)
        end = end or settling.settle(model, *settling.default_start(model), max_steps=15_000)
    except UnsettledError:
        pass  # An unstable equilibrium may still exist, and the other starts look for it.
    else:
        yield end
    scatter = np.random.default_rng(0)
    for _ in range(_SCATTERED_STARTS):
        yield R * scatter.lognormal(-1, 1, len(R)), N * scatter.lognormal(0, 1, len(N))
