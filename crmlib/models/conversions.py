"""Matrices that say what one resource is released as."""

import numpy as np

from crmlib.core.axes import Axis
from crmlib.core.checks import Array, Mask, frozen

# Shares that were typed to three decimals, such as 0.333, miss a sum of one by less than this.
_ROUNDED = 2e-3
_EXACT = 1e-12


def conserving(argument: str, matrix: Array, resources: Axis, used: Mask | bool = True) -> Array:
    """Return a matrix ``[to, from]`` whose ``used`` columns sum to one, mending only rounding."""
    columns, rows = (np.where(used, matrix.sum(axis=axis), 1) for axis in (0, 1))
    if abs(columns[worst := int(np.abs(columns - 1).argmax())] - 1) <= _ROUNDED:
        return frozen(matrix / np.where(np.abs(columns - 1) > _EXACT, columns, 1))
    if np.abs(rows - 1).max() <= _ROUNDED:
        remedy = "Its rows do, so pass its transpose"
    elif columns.all():
        remedy = "If they are meant as shares, divide each column by its sum"
    else:
        remedy = "Put a 1 on the diagonal for a resource that is released unchanged"
    column = (resources.names or range(len(matrix)))[worst]
    raise ValueError(
        f"{argument} is [to, from], and each column must sum to one to conserve mass, but "
        f"column {column!r} sums to {columns[worst]:.10g}. {remedy}"
    )
