"""The equilibrium at which every consumer breaks even."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from crmlib.core import settling
from crmlib.core.checks import Array
from crmlib.core.display import counted
from crmlib.core.linear import invert, solve
from crmlib.core.newton import find_rest, imbalance_gradient, typical_state
from crmlib.core.simulation import UnsettledError

if TYPE_CHECKING:
    from crmlib.core.model import Model

_UNDETERMINED = (
    "the equilibrium is singular: some consumers respond to the resources or change them in the "
    "same way, or their production cancels their consumption, so the inflow does not determine "
    "their abundances; steady_state() shows who is left"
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


def search(model: "Model", *, allow_negative_resources: bool = False) -> tuple[Array, Array]:
    """Find the equilibrium by Newton's method from several starts, preferring a feasible one."""
    require_enough_resources(model)
    everyone = np.ones(model.shape[1], dtype=bool)
    found, tried = None, []
    for start in _starts(model):
        tried.append(start)
        if (state := find_rest(model, *start, everyone)) is None:
            continue
        if (state[1] > 0).all():
            found = state
            break
        found = found or state
    for start in tried if allow_negative_resources else []:
        found = found or find_rest(model, *start, everyone, allow_negative_resources=True)
    if found is None:
        raise ExclusionError(
            "found no state at which every consumer breaks even: with this mortality and inflow "
            "some consumers exclude others; steady_state() shows who is left"
        )
    invert(imbalance_gradient(model, *found, everyone), _UNDETERMINED)
    return found


def _starts(model: "Model") -> Iterator[tuple[Array, Array]]:
    if model._anchor is not None:
        yield model._anchor
    R, N = typical_state(model)
    yield R, N
    try:
        end = model._direct_steady_state(N > 0)
        end = end or settling.settle(model, *settling.default_start(model), max_steps=3000)
    except UnsettledError:
        pass  # An unstable equilibrium may still exist, and the other starts look for it.
    else:
        yield end
    scatter = np.random.default_rng(0)
    for _ in range(_SCATTERED_STARTS):
        yield R * scatter.lognormal(-1, 1, len(R)), N * scatter.lognormal(0, 1, len(N))
