"""The matrix B, and the criteria that make it decide stability."""

from dataclasses import dataclass

import numpy as np

from crmlib.core.checklist import Checklist, Condition, balanced, positive
from crmlib.core.checks import Array
from crmlib.models.liebig import Liebig, LiebigEquilibrium
from crmlib.solvers.equilibrium import Equilibrium
from crmlib.solvers.springs import blocks


def _checked(equilibrium: Equilibrium) -> LiebigEquilibrium:
    if not (isinstance(equilibrium, LiebigEquilibrium) and isinstance(equilibrium.model, Liebig)):
        raise ValueError("equilibrium must be a result of Liebig(...).equilibrium()")
    return equilibrium


def interaction_matrix(equilibrium: Equilibrium) -> Array:
    """Return :math:`B`, whose row ``i`` is each consumer's impact on what limits ``i``."""
    rest = _checked(equilibrium)
    return rest.model.impact(rest.resources)[rest.limiting]


@dataclass(frozen=True, repr=False)
class Criteria(Checklist):
    """The paper's two criteria, and the two things that their proof takes from its setting.

    Fields
    ------
    symmetric : Condition
        Consumption, excess products and :math:`B` are symmetric. The margin is minus the largest
        relative asymmetry.
    negative : Condition
        Every eigenvalue of :math:`B` has a negative real part. The margin is the distance of the
        nearest from the axis, over the largest in size.
    uniform : Condition
        Each population responds equally strongly to its limiting resource, as when abundances,
        diagonal consumption and its efficiency are equal. The margin is minus the relative range.
    damped : Condition
        The symmetric part of the damping is positive definite; the margin is its smallest
        eigenvalue over its largest. The other three imply this when amounts are equal, leaked
        products are symmetric, and efficiency is one number on the diagonal and one off it.
    """

    symmetric: Condition
    negative: Condition
    uniform: Condition
    damped: Condition


def criteria(equilibrium: Equilibrium) -> Criteria:
    """Check the criteria at a feasible equilibrium with as many resources as consumers."""
    rest = _checked(equilibrium)
    damping, _, response = blocks(rest)
    if len(rest.resources) != len(rest.consumers):
        raise ValueError("the criteria need as many resources as consumers")
    order, B = rest.limiting, interaction_matrix(rest)
    matrices = rest.model.consumption[order], rest.model.excess_products[np.ix_(order, order)], B
    interactions, responses = np.linalg.eigvals(B), response.max(axis=1)
    frictions = np.linalg.eigvalsh(damping + damping.T)
    return Criteria(
        symmetric=balanced(max(np.abs(M - M.T).max() / (np.abs(M).max() or 1) for M in matrices)),
        negative=positive(-interactions.real.max() / (np.abs(interactions).max() or 1)),
        uniform=balanced(np.ptp(responses) / responses.max()),
        damped=positive(frictions[0] / (np.abs(frictions).max() or 1)),
    )
