"""The paper's random communities."""

import numpy as np

from crmlib.core.checks import Array, Seed, as_count, as_generator, as_option
from crmlib.core.memory import require_room
from crmlib.models.colimited import Colimited
from crmlib.models.model import Model
from crmlib.models.substitutable import Substitutable
from crmlib.solvers.linear import has_independent_columns


def random_community(kind: str, size: int = 20, *, seed: Seed = None) -> Model:
    """Draw a community like those of the paper's Figs. 1-3, with every rate positive.

    Amounts, uptake rates and a fifth of the exchange strengths are half-normal. Taken literally
    that needs negative rates, so each consumer's growth is then set 5% above the larger of what
    its gifts cost and what the gifts that it receives would support.

    Parameters
    ----------
    kind : str
        ``"specialist"``; ``"substitutable"``, where each consumer has a second resource; or
        ``"colimited"``, where each needs one, two or three units (with chances 0.6, 0.3 and 0.1)
        of its own resource and of others, 30% in all.
    size : int
        The number of resources, and of consumers.
    seed : int or Generator
    """
    as_option("kind", kind, ["specialist", "substitutable", "colimited"])
    n, rng = as_count("size", size, least=2), as_generator(seed)
    require_room(f"size {n}", 16 * n**2)
    R, N, own, second = np.abs(rng.normal(size=(4, n)))
    Theta = np.abs(rng.normal(size=(n, n))) * (rng.random((n, n)) < 0.2)
    if kind == "colimited":
        W = _requirements(n, rng)
    else:
        W = R[:, None] * np.diag(own)
        if kind == "substitutable":
            ring = rng.permutation(n)
            W[np.roll(ring, 1), ring] = R[np.roll(ring, 1)] * second
        W /= W.sum(axis=0)
    production = W @ Theta
    growth = 1.05 * np.maximum(production.sum(axis=0), Theta @ N / N)
    growth[growth == 0] = 1
    state = {"resources": R, "consumers": N, "production": production}
    if kind == "colimited":
        return Colimited.at_equilibrium(
            requirements=W, rate=growth / np.exp(np.log(R) @ W), **state
        )
    return Substitutable.at_equilibrium(consumption=W * growth / R[:, None], **state)


def _requirements(n: int, rng: np.random.Generator) -> Array:
    while True:
        needed = np.eye(n, dtype=bool) | (rng.random((n, n)) < (0.3 * n - 1) / (n - 1))
        Q = needed * rng.choice([1.0, 2.0, 3.0], (n, n), p=[0.6, 0.3, 0.1])
        if has_independent_columns(Q):
            return Q
