"""The paper's structures of consumption and of products."""

import numpy as np
from scipy.linalg import circulant

from crmlib.core.checks import Array, Seed, as_count, as_generator, as_number, as_option, as_share
from crmlib.core.memory import require_room

STRUCTURES = ("tradeoff", "circulant", "unstructured", "banded", "correlated")


def consumption_matrix(
    structure: str,
    size: int = 15,
    *,
    diagonal: float = 1,
    mean: float = 1,
    spread: float = 0.5,
    correlation: float = 0.9,
    seed: Seed = None,
) -> Array:
    """Draw a consumption matrix whose diagonal, :math:`C_d`, pairs consumers with resources.

    Parameters
    ----------
    structure : str
        ``"unstructured"``: independent entries. ``"tradeoff"``: symmetric, with equal row sums.
        ``"circulant"``: symmetric, each row a shift of the last. ``"banded"``: tridiagonal, with
        each row's off-diagonal entries summing to ``mean``. ``"correlated"``: each entry is a
        mixture of its own draw and one shared with its mirror image.
    size : int
    diagonal, mean, spread : float
        Other entries are drawn uniformly within ``mean * (1 ± spread)``, and then shaped.
    correlation : float
        Between mirror-image entries, from 0 to 1. Only ``"correlated"`` uses it.
    seed : int or Generator
    """
    as_option("structure", structure, STRUCTURES)
    n, rng = as_count("size", size, least=2), as_generator(seed)
    mean = as_number("mean", mean, positive=True)
    spread, correlation = as_share("spread", spread), as_share("correlation", correlation)
    require_room(f"size {n}", 7 * n**2)
    C, other = mean * rng.uniform(1 - spread, 1 + spread, (2, n, n)) * (1 - np.eye(n))
    shared = np.triu(other) + np.triu(other).T
    if structure == "tradeoff":
        C = _equalise_rows(shared, (n - 1) * mean)
    elif structure == "circulant":
        C = _symmetric_circulant(C[0])
    elif structure == "banded":
        C = np.triu(np.tril(C, 1), -1)
        C *= mean / C.sum(axis=1, keepdims=True)
    elif structure == "correlated":
        weight = np.sqrt(correlation) / (np.sqrt(correlation) + np.sqrt(1 - correlation))
        C = weight * shared + (1 - weight) * C
    return C + as_number("diagonal", diagonal, positive=True) * np.eye(n)


def product_matrix(structure: str, size: int = 15, *, seed: Seed = None) -> Array:
    """Draw a ``[to, from]`` matrix with a zero diagonal and columns that sum to 1.

    ``structure`` is ``"constant"``, ``"random"`` or ``"circulant"`` (symmetric).
    """
    as_option("structure", structure, ["constant", "random", "circulant"])
    n = as_count("size", size, least=2)
    require_room(f"size {n}", 4 * n**2)
    X = as_generator(seed).random((n, n)) * (1 - np.eye(n))
    if structure != "random":
        X = 1 - np.eye(n) if structure == "constant" else _symmetric_circulant(X[0])
    return X / X.sum(axis=0)


def _symmetric_circulant(row: Array) -> Array:
    return (circulant(row) + circulant(row).T) / 2


def _equalise_rows(C: Array, total: float) -> Array:
    for _ in range(100_000):
        scale = total / C.sum(axis=1, keepdims=True)
        if np.abs(scale - 1).max() < 1e-14:
            break
        C = (C * scale + (C * scale).T) / 2
    return C
