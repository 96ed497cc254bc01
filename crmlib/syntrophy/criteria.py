"""Tests of stability that come from Gershgorin's discs. They suit any model."""

from dataclasses import dataclass

import numpy as np

from crmlib.core.checklist import Condition, positive
from crmlib.core.checks import Array
from crmlib.core.display import describe
from crmlib.solvers.equilibrium import Equilibrium
from crmlib.solvers.springs import blocks


@dataclass(frozen=True, eq=False, repr=False)
class Discs:
    """The Gershgorin discs of a Jacobian's rows, resources first.

    Fields
    ------
    centres, radii : ndarray
    critical_radius : float
        The largest radius, :math:`R_C`. It bounds the size of every eigenvalue whose real part
        is not negative, but not of the others.
    """

    centres: Array
    radii: Array
    critical_radius: float

    def __repr__(self) -> str:
        return describe("Gershgorin discs", vars(self))


def _off_diagonal(matrix: Array) -> Array:
    return np.abs(matrix) * (1 - np.eye(len(matrix)))


def gershgorin_discs(equilibrium: Equilibrium) -> Discs:
    """Return the discs of Eqs. 2.66-2.72. They depend on the units of resources and consumers."""
    blocks(equilibrium)
    radii = _off_diagonal(equilibrium.jacobian).sum(axis=1)
    return Discs(equilibrium.jacobian.diagonal(), radii, float(radii.max()))


def _dominance(equilibrium: Equilibrium, extra: float) -> Condition:
    K = blocks(equilibrium).stiffness
    slack = K.diagonal() - _off_diagonal(K).sum(axis=1) - extra
    return positive(slack.min() / (np.abs(K).max() or 1))


def weak_lri(equilibrium: Equilibrium) -> Condition:
    """Test whether each row of the stiffness is dominated by its diagonal (Theorem 2).

    With diagonal damping, that rules out a runaway, but not a growing oscillation.
    """
    return _dominance(equilibrium, 0)


def strong_lri(equilibrium: Equilibrium) -> Condition:
    """Test the hypothesis of Theorem 1, dominance by :math:`R_C^2`. It can never hold."""
    return _dominance(equilibrium, gershgorin_discs(equilibrium).critical_radius ** 2)


def repaired_criterion(equilibrium: Equilibrium, *, best_units: bool = True) -> Condition:
    r"""Test whether each resource's own spring outweighs its couplings, which proves stability.

    With own stiffness :math:`a > 0` and own damping :math:`d > 0`, a resource can bear couplings
    that sum to :math:`a` if :math:`d^2 \ge 2a`, and to :math:`d \sqrt{a - d^2/4}` otherwise. Any
    damping off the diagonal counts too, relative to :math:`d`. The margin is 1 less the largest
    load, as a share of what can be borne, or ``-inf`` if a resource has no spring of its own.

    Rescaling resources changes the loads but not the eigenvalues. By default the most favourable
    scaling is used, so the answer is the same in any units; ``best_units=False`` takes the rows
    as they stand. The test can pass only with as many resources as consumers.
    """
    springs = blocks(equilibrium)
    K, D = springs.stiffness, springs.damping
    a, d = K.diagonal(), D.diagonal()
    if min(a.min(), d.min()) <= 0:
        return Condition(False, -np.inf)
    bearable = np.where(d**2 >= 2 * a, a, d * np.sqrt(np.maximum(a - d**2 / 4, 0)))
    loads = _off_diagonal(K) / bearable[:, None] + _off_diagonal(D) / d[:, None]
    # The least largest row sum over all scalings is the spectral radius (Perron and Frobenius).
    return positive(
        1 - (np.abs(np.linalg.eigvals(loads)) if best_units else loads.sum(axis=1)).max()
    )
