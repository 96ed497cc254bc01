"""The paper's random communities, and how often they coexist."""

from __future__ import annotations

from collections.abc import Sequence
from concurrent.futures import Executor
from functools import partial
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike

from crmlib.core.checks import Array, Seed, as_array, as_count, as_generator
from crmlib.core.errors import ExclusionError
from crmlib.core.memory import require_room
from crmlib.core.sweeps import root_seed, stream, sweep
from crmlib.liebig.family import Family
from crmlib.liebig.networks import consumption_matrix, product_matrix
from crmlib.models.liebig import LiebigEquilibrium
from crmlib.solvers.stability import leading_real_parts

_PRODUCTS = {"circulant": "circulant", "unstructured": "random"}


def random_family(
    structure: str,
    size: int = 15,
    *,
    leakage: float = 0.5,
    mean: float = 1,
    spread: float = 0.5,
    correlation: float = 0.9,
    seed: Seed = None,
) -> Family:
    """Draw a :func:`consumption_matrix` with the products that the paper pairs with it.

    Those are circulant for ``"circulant"``, random for ``"unstructured"``, and otherwise constant.
    Excess and leaked products are drawn separately.
    """
    rng = as_generator(seed)
    C = consumption_matrix(
        structure, size, mean=mean, spread=spread, correlation=correlation, seed=rng
    )
    X, L = (product_matrix(_PRODUCTS.get(structure, "constant"), size, seed=rng) for _ in range(2))
    return Family(C, leakage=leakage, excess_products=X, leaked_products=L)


def coexistence_probability(
    structure: str,
    diagonals: Sequence[float] | ArrayLike,
    inflows: Sequence[float] | ArrayLike,
    *,
    draws: int = 25,
    seed: Seed = None,
    executor: Executor | None = None,
    **family: Any,
) -> Array:
    """Return the share of communities that coexist on one supplied resource, as in Fig. 5.

    To count, the equilibrium must be feasible and stable, and Liebig's law must limit consumer
    ``i`` by resource ``i``. Mortality is 1, and only the first resource flows in.

    Parameters
    ----------
    structure : str
    diagonals, inflows : array_like
        The values of :math:`C_d` and of the inflow. The result is ``[inflow, diagonal]``.
    draws : int
        The number of random families. The same ones serve every point.
    seed : int or Generator
    executor : concurrent.futures.Executor, optional
        Runs the draws, with the same result.
    family
        Further arguments of :func:`random_family`, such as ``leakage`` and ``size``.
    """
    grids = as_array("diagonals", diagonals).ravel(), as_array("inflows", inflows).ravel()
    require_room("diagonals and inflows", 3 * grids[0].size * grids[1].size)
    task = partial(_coexists, structure, family, *grids, root_seed(seed))
    pieces = range(as_count("draws", draws))
    return sum(sweep(task, pieces, executor=executor, label="communities"), np.zeros(1)) / draws


def _coexists(
    structure: str, options: dict[str, Any], diagonals: Array, inflows: Array, root: int, draw: int
) -> Array:
    family = random_family(structure, seed=stream(root, draw), **options)
    n = family.model(1, inflow=0).shape[0]
    require_room("inflows and size", 2 * len(inflows) * (2 * n) ** 2)
    outcome = np.zeros((len(inflows), len(diagonals)))
    for column, diagonal in enumerate(diagonals):
        model = family.model(diagonal, inflow=np.eye(n)[0])
        try:
            rest = model.equilibrium()
        except ExclusionError:
            continue
        if rest.feasible and (cast(LiebigEquilibrium, rest).limiting == np.arange(n)).all():
            # Inflow scales the abundances, and with them the Jacobian's left half.
            jacobians = np.tile(rest.jacobian, (len(inflows), 1, 1))
            jacobians[:, :, :n] *= inflows[:, None, None]
            outcome[:, column] = leading_real_parts(jacobians) < 0
    return outcome
