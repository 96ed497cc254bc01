"""Simpler systems that stand in for a community: consumers only, and the mean field."""

import numpy as np
from scipy.linalg import helmert

from crmlib.core.checks import Array, ComplexArray, as_count, as_number
from crmlib.core.memory import require_room
from crmlib.solvers.equilibrium import Equilibrium
from crmlib.solvers.linear import invert
from crmlib.solvers.springs import blocks
from crmlib.syntrophy.sampling import EFFICIENCY


def effective_jacobian(equilibrium: Equilibrium) -> Array:
    r"""Return :math:`\Gamma D^{-1} B`, the consumers' Jacobian if resources adjust at once."""
    damping, impact, response = blocks(equilibrium)
    return (
        response @ invert(damping, "the damping is singular, so resources do not adjust") @ impact
    )


def flux_ratio(equilibrium: Equilibrium) -> float:
    """Return all that the community releases, over all the biomass that it makes (Eq. 2.127)."""
    blocks(equilibrium)
    model, N = equilibrium.model, equilibrium.consumers
    if not hasattr(model, "production") or not model.system.losses.any():
        raise ValueError("equilibrium must be that of a growing model with a production matrix")
    return float((model.production @ N).sum() / (model.system.losses @ N))


def _leading_first(values: ComplexArray) -> ComplexArray:
    return values[np.lexsort((-values.imag, -values.real))].astype(complex)


def mean_field_spectrum(
    resources: int,
    consumers: int,
    *,
    gamma0: float,
    s0: float,
    alpha0: float,
    efficiency: float = EFFICIENCY,
) -> ComplexArray:
    """Return the spectrum when all eat and release everything, without noise; leading first."""
    m, n = as_count("resources", resources), as_count("consumers", consumers)
    gamma0, s0 = as_number("gamma0", gamma0, positive=True), as_number("s0", s0, positive=True)
    alpha0, efficiency = as_number("alpha0", alpha0), as_number("efficiency", efficiency)
    require_room(f"{m:,} resources and {n:,} consumers", 10 * (m + n))
    damping = 1 + n * alpha0 * s0
    stiffness = m * n * (gamma0 - alpha0) * efficiency * gamma0 * s0
    pair = np.roots([1, damping, stiffness])
    return _leading_first(np.concatenate([np.zeros(n - 1), np.full(m - 1, -damping), pair]))


def first_order_spectrum(equilibrium: Equilibrium) -> ComplexArray:
    """Return the mean-field spectrum corrected to first order in this community's noise.

    It suits fully connected networks with little noise. The mean field has three kinds of mode:
    all move together, resources trade places, and consumers trade places. To first order, noise
    does not mix them, and the last kind stays at exactly 0.
    """
    damping, impact, response = blocks(equilibrium)
    m, n = impact.shape
    together = [[-damping.sum() / m, impact.sum() / m], [response.sum() / n, 0]]
    contrasts = helmert(m)
    swaps = np.linalg.eigvals(-contrasts @ damping @ contrasts.T)
    return _leading_first(np.concatenate([np.zeros(n - 1), swaps, np.linalg.eigvals(together)]))
