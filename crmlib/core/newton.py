"""Newton's method for a state at which resources rest and chosen consumers break even."""

from typing import TYPE_CHECKING

import numpy as np

from crmlib.core.checks import Array, Mask
from crmlib.core.linear import equilibrate

if TYPE_CHECKING:
    from crmlib.core.model import Model

_CONVERGED = 1e-11


def rate_scale(model: "Model") -> float:
    """Return a typical rate, in the model's unit of time."""
    return float(model._losses().max() or model.outflow.max() or 1.0)


def typical_state(model: "Model") -> tuple[Array, Array]:
    """Return a positive state of the right order of magnitude, in the model's units."""
    R = model._resource_scale()
    # Each consumer is as abundant as the supply of its foods could keep it, shared evenly.
    uptake = np.maximum(-model._impact(R), 0)
    uptake = np.where(uptake.any(axis=0), uptake, np.abs(model._impact(R)))
    turnover = (model.inflow / R).mean() or rate_scale(model)
    appetite = (uptake / R[:, None]).sum(axis=0)
    return R, np.divide(turnover, appetite, out=np.ones(len(appetite)), where=appetite > 0)


def imbalance(model: "Model", R: Array, N: Array, present: Mask) -> Array:
    """Return the change in each resource, then the net growth of each consumer present."""
    change = model.inflow - model._removal(R, N)
    return np.concatenate([change, model._net_growth(R)[present]])


def imbalance_gradient(model: "Model", R: Array, N: Array, present: Mask) -> Array:
    """Return the derivative of :func:`imbalance` by resources and the consumers present."""
    return np.block(
        [
            [model._impact_gradient(R, N) - np.diag(model.outflow), model._impact(R)[:, present]],
            [model._growth_gradient(R).T[present], np.zeros((present.sum(), present.sum()))],
        ]
    )


def find_rest(
    model: "Model", R: Array, N: Array, present: Mask, *, allow_negative_resources: bool = False
) -> tuple[Array, Array] | None:
    """Refine a state until it rests, with the others at 0; return None if that fails."""
    N = np.where(present, N, 0.0)
    scale, typical_N = typical_state(model)
    previous = np.inf
    for _ in range(80):
        residual = imbalance(model, R, N, present)
        gradient = imbalance_gradient(model, R, N, present)
        # Each equation is judged against the size of its own terms.
        sizes = np.abs(np.concatenate([R, N[present]])) + 1e-40 * np.r_[scale, typical_N[present]]
        magnitude = np.abs(gradient) @ sizes + np.r_[model.inflow, model._losses()[present]]
        magnitude[magnitude == 0] = 1
        error = np.abs(residual / magnitude).max()
        # Once converged, carry on while it still helps: verdicts need full precision.
        if error < 1e-15 or previous / 4 <= error < _CONVERGED:
            return R, np.where(np.abs(N) < 1e-40 * typical_N, 0.0, N)
        previous = error
        step = _least_step(gradient / magnitude[:, None], -residual / magnitude)
        dR, dN = step[: len(R)], step[len(R) :]
        length = 1 / max(1.0, (np.abs(dR) / (np.abs(R) + scale)).max() / 2)
        N[present] += length * dN
        moved = R + length * dR
        exhausted = _exhausted(model, moved, N, np.abs(moved) <= 1e-9 * (np.abs(R) + scale))
        R = np.where(exhausted, 0, moved if allow_negative_resources else np.maximum(moved, R / 10))
        if max(np.abs(R / scale).max(), np.abs(N / typical_N).max()) > 1e30:
            return None
    return None


def _exhausted(model: "Model", R: Array, N: Array, tiny: Mask) -> Mask:
    """Find tiny resources that nothing supplies: they end at 0, which Newton only approaches."""
    suspects = tiny & (model.inflow == 0)
    if not suspects.any():
        return suspects
    return suspects & (model._removal(np.where(suspects, 0, np.abs(R)), N) == 0)


def _least_step(matrix: Array, target: Array) -> Array:
    """Solve for a step, leaving alone any direction in which nothing changes."""
    columns = np.abs(matrix).max(axis=0)
    columns[columns == 0] = 1
    scaled, rows, more = equilibrate(matrix / columns)
    return np.asarray(np.linalg.lstsq(scaled, target / rows, rcond=1e-14)[0] / (columns * more))
