"""The paper's generalists and specialists."""

import numpy as np

from crmlib.core.checks import (
    Array,
    Seed,
    as_count,
    as_generator,
    as_option,
)
from crmlib.core.memory import require_room

_DIAGONAL_BONUS = {"random generalists": 1, "random specialists": 6}
_RING_WIDTH = {"ring generalists": 7, "ring specialists": 1}


def preferences(structure: str, size: int = 20, *, seed: Seed = None) -> Array:
    """Return one of the four consumption matrices of the paper's Fig. 1, with unit Frobenius norm.

    Parameters
    ----------
    structure : str
        ``"random generalists"`` and ``"random specialists"`` have half-normal entries plus 1 or 6
        on the diagonal. ``"ring generalists"`` and ``"ring specialists"`` place resources on a
        ring, and uptake is a Gaussian of distance from the favourite, with deviation 7 or 1.
    size : int
        The number of resources, and of consumers.
    seed : int or Generator
    """
    as_option("structure", structure, [*_DIAGONAL_BONUS, *_RING_WIDTH])
    size, rng = as_count("size", size), as_generator(seed)
    require_room(f"size {size}", 4 * size**2)
    if structure in _DIAGONAL_BONUS:
        C = np.abs(rng.normal(size=(size, size))) + _DIAGONAL_BONUS[structure] * np.eye(size)
    else:
        gap = np.abs(np.subtract.outer(np.arange(size), np.arange(size)))
        C = np.exp(-((np.minimum(gap, size - gap) / _RING_WIDTH[structure]) ** 2) / 2)
    return C / np.linalg.norm(C)
