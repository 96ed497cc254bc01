"""Consumers that can grow on any of the resources they eat."""

from __future__ import annotations

import numpy as np

from crmlib.core.checks import Array, frozen
from crmlib.core.labels import Data
from crmlib.models.additive import Additive
from crmlib.models.additive import competition_weights as competition_weights
from crmlib.solvers import coexistence
from crmlib.solvers.system import Plate, Slopes, State


class Substitutable(Additive):
    r"""Consumers whose growth is the sum of what each resource yields.

    .. math::

        B_{\alpha i} = P_{\alpha i} - C_{\alpha i} R_\alpha, \qquad
        g_i = \sum_\alpha (\epsilon_{\alpha i} C_{\alpha i} R_\alpha - P_{\alpha i}) - \mu_i

    This is Eqs. 1 and 5 of Butler and O'Dwyer (2018). Any number stands for an array filled
    with it.

    Parameters
    ----------
    consumption : array_like, [resource, consumer]
        Uptake per consumer and per unit of resource, :math:`C`.
    inflow : array_like, [resource]
        Supply from outside, :math:`\rho`.
    mortality : array_like, [consumer]
        Death and washout per head, :math:`\mu`.
    production : array_like, [resource, consumer]
        Release per head, :math:`P`. It is paid for one for one out of biomass, so a model with
        production measures resources and consumers in the same unit.
    outflow : array_like, [resource]
        Loss per unit of resource, :math:`\eta`.
    efficiency : array_like, [resource, consumer]
        Biomass made per unit of resource eaten, :math:`\epsilon`. A yield, so it may exceed 1.

    Examples
    --------
    >>> model = Substitutable(consumption=[[2, 1], [1, 2]], inflow=3, mortality=3)
    >>> model.equilibrium().verdict
    'stable'
    """

    production: Array
    _loss: Array
    _produces: bool

    def __init__(
        self,
        *,
        consumption: Data,
        inflow: Data,
        mortality: Data,
        production: Data = 0,
        outflow: Data = 0,
        efficiency: Data = 1,
    ) -> None:
        self._take(
            consumption=consumption,
            inflow=inflow,
            mortality=mortality,
            production=production,
            outflow=outflow,
            efficiency=efficiency,
        )
        self._store(
            _produces=bool(self.production.any()),
            _gain=frozen(self.efficiency * self.consumption),
            _loss=frozen(self.mortality + self.production.sum(axis=0)),
        )

    def _impact(self, R: Array) -> Array:
        impact = -R[:, None] * self.consumption
        impact += self.production
        return impact

    def _removal(self, R: Array, N: Array) -> Array:
        loss = R * (self.outflow + self.consumption.dot(N))
        return loss - self.production.dot(N) if self._produces else loss

    def _net_growth(self, R: Array) -> Array:
        return R.dot(self._gain) - self._loss

    def _plate(self) -> Plate:
        return Plate(self._plate_rates, self._plate_slopes)

    def _plate_rates(self, R: Array, N: Array) -> State:
        loss = R * (self.outflow + N.dot(self.consumption.T))
        return loss - N.dot(self.production.T) if self._produces else loss, self._net_growth(R)

    def _plate_slopes(self, R: Array, N: Array) -> Slopes:
        turnover = self.outflow + N.dot(self.consumption.T)
        impact = (self.production - R[:, :, None] * self.consumption) * N[:, None]
        return -turnover[:, None] * np.eye(R.shape[1]), impact, self._gain.T

    def _impact_gradient(self, R: Array, N: Array) -> Array:
        return np.diag(-self.consumption.dot(N))

    def _growth_gradient(self, R: Array) -> Array:
        return self._gain

    def _release(self, R: Array) -> Array:
        return self.production

    def _losses(self) -> Array:
        return self._loss

    def _only_competes_linearly(self) -> bool:
        return not self.production.any()

    def _coexistence_state(self) -> State:
        self._require_food_for_all()
        if (R := self._linear_break_even()) is None:
            return coexistence.search(self.system, allow_negative_resources=True)
        return R, coexistence.balancing_consumers(self.system, R)
