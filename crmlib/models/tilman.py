"""Consumers of essential resources, who take up only what they use."""

from __future__ import annotations

import numpy as np

from crmlib.core.arguments import MATRIX, PER_CONSUMER
from crmlib.core.checks import Array, Mask
from crmlib.core.labels import Data
from crmlib.models.essential import TIE, Essential, Indices
from crmlib.solvers.linear import has_independent_columns
from crmlib.solvers.system import Plate, Slopes, State


class Tilman(Essential):
    r"""Consumers whose growth saturates, and is set by the scarcest resource that they need.

    .. math::

        G_i = G^{\max}_i \min_\alpha \frac{R_\alpha}{H_{\alpha i} + R_\alpha}, \qquad
        B_{\alpha i} = -G_i / \epsilon_{\alpha i}, \qquad g_i = G_i - \mu_i

    Unlike :class:`Liebig`, a consumer takes up only what it builds into cells, and releases
    nothing, so each resource may have its own unit. Results are a :class:`LiebigEquilibrium`.

    Parameters
    ----------
    max_growth : array_like, [consumer]
        Growth when everything is plentiful, :math:`G^{\max}`.
    half_saturation : array_like, [resource, consumer]
        The level that allows half of it, :math:`H`.
    efficiency : array_like, [resource, consumer]
        Biomass made per unit of each resource, :math:`\epsilon`. A consumer neither needs nor
        takes up a resource for which this is ``inf``, or for which ``half_saturation`` is 0.
    inflow, mortality, outflow : array_like
        As in :class:`Substitutable`.

    Examples
    --------
    >>> model = Tilman(
    ...     max_growth=1, half_saturation=[[1], [3]], efficiency=1,
    ...     inflow=2, outflow=0.5, mortality=0.5,
    ... )
    >>> model.equilibrium().limiting
    array([1])
    """

    max_growth: Array
    half_saturation: Array
    efficiency: Array
    _needed: Mask
    _quota: Array
    _half: Array
    _unneeded: Array
    _layouts = Essential._layouts | {
        "max_growth": PER_CONSUMER,
        "half_saturation": MATRIX,
        "efficiency": MATRIX._replace(infinite=True),
    }
    _shaped_by = "half_saturation"
    _defined_below_zero = False

    def __init__(
        self,
        *,
        max_growth: Data,
        half_saturation: Data,
        efficiency: Data,
        inflow: Data,
        mortality: Data,
        outflow: Data = 0,
    ) -> None:
        self._take(
            max_growth=max_growth,
            half_saturation=half_saturation,
            efficiency=efficiency,
            inflow=inflow,
            mortality=mortality,
            outflow=outflow,
        )
        H, yields = self.half_saturation, self.efficiency
        needed = (H > 0) & np.isfinite(yields)
        if (idle := np.flatnonzero(~needed.any(axis=0))).size:
            raise ValueError(
                f"half_saturation is 0, or efficiency inf, for every resource of "
                f"{self._consumers.listing(idle)}: nothing limits it"
            )
        self._forbid(
            "efficiency",
            needed & (yields == 0),
            "is 0, so the consumer would need an infinite amount; for a resource that it does "
            "not need, make half_saturation 0",
        )
        self._store(
            _needed=needed,
            _quota=np.divide(1, yields, out=np.zeros(H.shape), where=needed),
            _half=np.where(needed, H, 1),
            _unneeded=np.where(needed, 0, np.inf),
        )

    def _potential(self, R: Array) -> Array:
        return R[..., None] / self._half + self._unneeded

    def _gross_growth(self, R: Array) -> Array:
        scarcest = self._potential(R).min(axis=-2)
        return self.max_growth * scarcest / (1 + scarcest)

    def _impact(self, R: Array) -> Array:
        return -self._quota * self._gross_growth(R)

    def _net_growth(self, R: Array) -> Array:
        return self._gross_growth(R) - self.mortality

    def _plate(self) -> Plate:
        return Plate(self._plate_rates, self._plate_slopes)

    def _plate_rates(self, R: Array, N: Array) -> State:
        growth = self._gross_growth(R)
        return self.outflow * R + (growth * N).dot(self._quota.T), growth - self.mortality

    def _plate_slopes(self, R: Array, N: Array) -> Slopes:
        response, use = self._growth_gradient(R).mT, self._quota * N[:, None]
        return (
            -use @ response - np.diag(self.outflow),
            -use * self._gross_growth(R)[:, None],
            response,
        )

    def _growth_gradient(self, R: Array) -> Array:
        limits = np.arange(self.shape[0])[:, None] == self._limiting_at(R)[..., None, :]
        return limits * self.max_growth * self._half / (self._half + R[..., None]) ** 2

    def _impact_gradient(self, R: Array, N: Array) -> Array:
        return -(self._quota * N) @ self._growth_gradient(R).T

    def _break_even_levels(self) -> Array:
        spare = self.max_growth - self.mortality
        share = np.divide(self.mortality, spare, out=np.full(len(spare), np.inf), where=spare > 0)
        return np.where(self._needed, self._half * share, 0)

    def _rest_with_limits(self, choice: Indices) -> State | None:
        # At rest everyone grows at its mortality, so the balance of resources is linear.
        R, use = self._levels_with_limits(choice), self._quota * self.mortality
        spare = ~np.isin(np.arange(len(R)), choice)
        if not (self.outflow[spare].all() and has_independent_columns(use[choice])):
            return None
        N = np.linalg.solve(use[choice], (self.inflow - self.outflow * R)[choice]).astype(float)
        R[spare] = (self.inflow - use @ N)[spare] / self.outflow[spare]
        return (R, N) if (self._break_even_levels().max(axis=1) * (1 - TIE) <= R).all() else None
