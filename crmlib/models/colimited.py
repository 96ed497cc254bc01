"""Consumers that need several resources at once."""

from __future__ import annotations

import numpy as np

from crmlib.core.arguments import MATRIX, PER_CONSUMER
from crmlib.core.checks import Array, Mask, entry
from crmlib.core.errors import WHO_IS_LEFT
from crmlib.core.labels import Data
from crmlib.models.growth_law import GrowthLaw
from crmlib.solvers import coexistence
from crmlib.solvers.linear import has_independent_columns, solve
from crmlib.solvers.system import State

_ALIKE = (
    "requirements is singular: a consumer needs nothing, or what others need in the same "
    f"proportions, so there is no single equilibrium with all of them; {WHO_IS_LEFT}"
)


class Colimited(GrowthLaw):
    r"""Consumers whose growth is a product over the resources that they need.

    .. math::

        G_i = A_i \prod_\alpha R_\alpha^{Q_{\alpha i}}, \qquad
        B_{\alpha i} = P_{\alpha i} - Q_{\alpha i} G_i, \qquad
        g_i = G_i - \sum_\alpha P_{\alpha i} - \mu_i

    This is Eq. 5 of Butler and O'Dwyer (2019). The requirements count units of resource per
    unit of consumer, so all amounts share one unit.

    Parameters
    ----------
    requirements : array_like, [resource, consumer]
        Units of each resource that make one new consumer, :math:`Q`.
    rate : array_like, [consumer]
        Growth when all resources are at level 1, :math:`A`.
    inflow, mortality, production, outflow : array_like
        As in :class:`Substitutable`.
    """

    requirements: Array
    rate: Array
    _layouts = GrowthLaw._layouts | {"requirements": MATRIX, "rate": PER_CONSUMER}

    def __init__(
        self,
        *,
        requirements: Data,
        rate: Data,
        inflow: Data,
        mortality: Data,
        production: Data = 0,
        outflow: Data = 0,
    ) -> None:
        self._take(
            requirements=requirements,
            rate=rate,
            inflow=inflow,
            mortality=mortality,
            production=production,
            outflow=outflow,
        )

    def jacobian(self, resources: Data, consumers: Data) -> Array:
        """Return the analytic derivative of :meth:`Model.rhs`, where it is finite."""
        R, N = self._checked_state(resources, consumers, signed=True)
        if (steep := np.flatnonzero((R == 0) & self._steep_at_zero())).size:
            raise ValueError(
                f"{entry('resources', [steep[0]], [self._resources.names])} is 0, where growth has "
                "no finite derivative because a requirement for it lies between 0 and 1"
            )
        return self.system.jacobian(R, N)

    def _steep_at_zero(self) -> Mask:
        return np.asarray(((self.requirements > 0) & (self.requirements < 1)).any(axis=1))

    def _gross_growth(self, R: Array) -> Array:
        return self.rate * (R[:, None] ** self.requirements).prod(axis=0)

    def _impact(self, R: Array) -> Array:
        return self.production - self.requirements * self._gross_growth(R)

    def _growth_gradient(self, R: Array) -> Array:
        Q, empty = self.requirements, R == 0
        gradient = Q * self._gross_growth(R) / np.where(empty, 1, R)[:, None]
        for resource in np.flatnonzero(empty):
            others = np.where(np.arange(len(R)) == resource, 1, R)
            power = Q[resource]
            # A power below 1 is infinitely steep at 0, and its slope is taken just above.
            slope = self._just_above_zero()[resource] ** np.minimum(power - 1, 0)
            gradient[resource] = ((power > 0) & (power <= 1)) * slope * self._gross_growth(others)
        return gradient

    def _impact_gradient(self, R: Array, N: Array) -> Array:
        return -(self.requirements * N) @ self._growth_gradient(R).T

    def _coexistence_state(self) -> State:
        coexistence.require_enough_resources(self.system)
        if not has_independent_columns(self.requirements):
            raise ValueError(_ALIKE)
        for name, values in (("rate", self.rate), ("mortality", self._losses())):
            if not values.all():
                raise ValueError(
                    f"{name} is 0 for {self._consumers.listing(np.flatnonzero(values == 0))}, "
                    "so no positive resource levels balance growth and loss"
                )
        if self.shape[0] > self.shape[1]:
            return coexistence.search(self.system)
        log_levels = solve(self.requirements.T, np.log(self._losses() / self.rate), _ALIKE)
        if np.abs(log_levels).max() * max(self.requirements.sum(axis=0).max(), 1) > 700:
            raise ValueError(
                "requirements is so nearly singular that coexistence would need resource levels "
                f"of about 1e{log_levels[np.abs(log_levels).argmax()] / np.log(10):.0f}"
            )
        R = np.exp(log_levels)
        return R, coexistence.balancing_consumers(self.system, R)
