"""Consumers whose growth is set by the scarcest of their essential resources."""

from __future__ import annotations

from typing import Any

import numpy as np

from crmlib.core.arguments import CONVERSIONS, PER_CONSUMER
from crmlib.core.checks import Array, Mask, as_number, as_vector
from crmlib.core.errors import warn_the_caller
from crmlib.core.labels import Data
from crmlib.models.conversions import conserving
from crmlib.models.essential import TIE, Essential, Indices
from crmlib.models.essential import LiebigEquilibrium as LiebigEquilibrium
from crmlib.models.essential import break_even_levels as break_even_levels
from crmlib.solvers.newton import find_rest
from crmlib.solvers.system import State


class Liebig(Essential):
    r"""Consumers that need everything they take up, and release what they cannot use.

    Consumer :math:`i` could grow at :math:`G_i = \min_\alpha \epsilon_{\alpha i} C_{\alpha i}
    R_\alpha`, over the resources that it takes up, and for that it uses :math:`u_{\alpha i} =
    G_i / \epsilon_{\alpha i}` of each of them. With uptake :math:`U = [R] C`,

    .. math::

        B = -U + X (U - u) + \theta L u, \qquad g_i = (1 - \theta) G_i - \mu_i

    This is Eq. 1 of Gibbs et al. (2022), or their Eq. 2 when ``limiting`` is given. One resource
    turns into another, so all resources share a unit.

    Parameters
    ----------
    consumption, efficiency : array_like, [resource, consumer]
        As in :class:`Substitutable`. A consumer does not need a resource that it does not take up.
    leakage : float
        The share of what is used for growth that leaks out, :math:`0 \le \theta < 1`.
    excess_products : array_like, [to, from]
        What unused uptake is released as, :math:`X`. Each column sums to 1.
    leaked_products : array_like, [to, from], optional
        What leakage is released as, :math:`L`. By default, ``excess_products``.
    inflow, mortality, outflow : array_like
        As in :class:`Substitutable`.
    limiting : array_like of int or str, optional
        The resource that limits each consumer, by index or name, whatever the minimum says. If
        Liebig's law would pick another at an equilibrium, a warning says so and the result is not
        ``consistent``.
    """

    consumption: Array
    efficiency: Array
    leakage: float
    excess_products: Array
    leaked_products: Array
    limiting: Indices | None
    _gain: Array
    _unneeded: Array
    _recycling: Array
    _per_growth: Array
    _layouts = Essential._layouts | {
        "excess_products": CONVERSIONS,
        "leaked_products": CONVERSIONS._replace(optional=True),
        "limiting": PER_CONSUMER._replace(optional=True, unchecked=True),
    }

    def __init__(
        self,
        *,
        consumption: Data,
        efficiency: Data,
        leakage: float,
        excess_products: Data,
        leaked_products: Data | None = None,
        inflow: Data,
        mortality: Data,
        limiting: Data | None = None,
        outflow: Data = 0,
    ) -> None:
        self._take(
            consumption=consumption,
            efficiency=efficiency,
            excess_products=excess_products,
            leaked_products=leaked_products,
            inflow=inflow,
            mortality=mortality,
            limiting=limiting,
            outflow=outflow,
        )
        C, yields, theta = self.consumption, self.efficiency, as_number("leakage", leakage)
        if theta >= 1:
            raise ValueError(
                f"leakage must be below 1, or nothing is left to grow on, not {theta:g}"
            )
        if (idle := np.flatnonzero(~C.any(axis=0))).size:
            raise ValueError(
                f"consumption is zero for {self._consumers.listing(idle)}: nothing limits it"
            )
        self._forbid(
            "efficiency",
            (C > 0) & (yields == 0),
            "is 0 for a resource that is taken up, so the consumer would need an infinite amount "
            "of it",
        )
        X = L = conserving("excess_products", self.excess_products, self._resources)
        if leaked_products is not None:
            L = conserving("leaked_products", self.leaked_products, self._resources)
        quota = np.divide(1, yields, out=np.zeros(C.shape), where=C > 0)
        self._store(
            leakage=theta,
            excess_products=X,
            leaked_products=L,
            limiting=None if limiting is None else self._assignment(limiting),
            _gain=yields * C,
            _unneeded=np.where(C > 0, 0, np.inf),
            _recycling=X - np.eye(len(C)),
            _per_growth=(theta * L - X) @ quota,
        )

    def _assignment(self, data: Data) -> Indices:
        C, entries = self.consumption, np.array(self.limiting, dtype=object)
        for place, one in np.ndenumerate(entries):
            if isinstance(one, str) and self._resources.names:
                entries[place] = self._resources.index_of("limiting", one)
        numbers = as_vector("limiting", entries, self.shape[1], "consumer")
        if (numbers % 1).any() or numbers.max() >= len(C):
            raise ValueError(
                f"limiting must hold indices of resources, 0 to {len(C) - 1}, not {data!r}"
            )
        indices = numbers.astype(np.intp)
        if (unused := np.flatnonzero(C[indices, np.arange(len(indices))] == 0)).size:
            raise ValueError(
                "limiting names a resource that is not taken up by "
                + self._consumers.listing(unused)
            )
        indices.flags.writeable = False
        return indices

    def _potential(self, R: Array) -> Array:
        return self._gain * R[:, None] + self._unneeded

    def _limiting_at(self, R: Array) -> Indices:
        return super()._limiting_at(R) if self.limiting is None else self.limiting

    def _gross_growth(self, R: Array) -> Array:
        if self.limiting is None:
            return self._potential(R).min(axis=0)
        return self._gain[self.limiting, np.arange(self.shape[1])] * R[self.limiting]

    def _misassigned(self, R: Array, N: Array) -> Indices:
        scarcer = self._potential(R).min(axis=0) < self._gross_growth(R) * (1 - TIE)
        return np.flatnonzero(scarcer & (N != 0) & (self.limiting is not None))

    def _impact(self, R: Array) -> Array:
        uptake = R[:, None] * self.consumption
        return self._recycling @ uptake + self._per_growth * self._gross_growth(R)

    def _release(self, R: Array) -> Array:
        # Excess is uptake less use, so its rounding goes by the uptake.
        products = self.excess_products + self.leakage * self.leaked_products
        return products @ (R[:, None] * self.consumption)

    def _removal(self, R: Array, N: Array) -> Array:
        uptake, growth = R * (self.consumption @ N), self._gross_growth(R) * N
        return self.outflow * R - self._recycling @ uptake - self._per_growth @ growth

    def _net_growth(self, R: Array) -> Array:
        return (1 - self.leakage) * self._gross_growth(R) - self.mortality

    def _gross_gradient(self, R: Array) -> Array:
        return self._gain * (np.arange(len(R))[:, None] == self._limiting_at(R))

    def _growth_gradient(self, R: Array) -> Array:
        return (1 - self.leakage) * self._gross_gradient(R)

    def _impact_gradient(self, R: Array, N: Array) -> Array:
        through_growth = (self._per_growth * N) @ self._gross_gradient(R).T
        return self._recycling * (self.consumption @ N) + through_growth

    def _break_even_levels(self) -> Array:
        needed = self.mortality / (1 - self.leakage)
        return np.divide(needed, self._gain, out=np.zeros(self.shape), where=self._gain > 0)

    def _rest_with_limits(self, choice: Indices) -> State | None:
        fixed, R = self.replace(limiting=choice), self._levels_with_limits(choice)
        system = fixed.system
        state = find_rest(system, R, system.scales.consumers, self.mortality > 0)
        return None if state is None or fixed._misassigned(*state).size else state

    def _claims(self) -> Mask:
        if self.limiting is None:
            return super()._claims()
        return np.arange(self.shape[0])[:, None] == self.limiting

    def _result(self, R: Array, N: Array) -> LiebigEquilibrium:
        rest = LiebigEquilibrium(self, R, N)
        if (wrong := self._misassigned(R, N)).size:
            first, consumers, resources = wrong[0], self._consumers, self._resources
            scarcest = int(self._potential(R)[:, first].argmin())
            fixed = (resources.names or range(len(R)))[rest.limiting[first]]
            warn_the_caller(
                f"limiting is not the assignment that Liebig's law picks for "
                f"{consumers.listing(wrong)}: at this equilibrium {consumers.listing([first])} "
                f"is limited by {resources.listing([scarcest])}, not {fixed}"
            )
        return rest

    def _arguments(self) -> dict[str, Any]:
        follows = self.leaked_products is self.excess_products
        return super()._arguments() | ({"leaked_products": None} if follows else {})
