"""Consumers whose uptake saturates, and who leak a share of it."""

from __future__ import annotations

from typing import Any, Self

import numpy as np

from crmlib.core.arguments import CONVERSIONS, MATRIX, PER_RESOURCE, resolve
from crmlib.core.checks import Array, frozen, joined
from crmlib.core.errors import WHO_IS_LEFT, ExclusionError, warn_the_caller
from crmlib.core.labels import Data, Labelled, Labels
from crmlib.core.memory import require_room
from crmlib.models.additive import Additive
from crmlib.models.conversions import conserving
from crmlib.solvers import coexistence
from crmlib.solvers.system import Plate, Slopes, State

# Stands for an infinite half-saturation beside finite ones: no level could tell the difference.
_ENORMOUS = 1e150


class Monod(Additive):
    r"""Consumers of substitutable resources, with saturating uptake and leakage.

    With uptake :math:`U_{\alpha i} = C_{\alpha i} R_\alpha / (1 + R_\alpha / H_{\alpha i})`,

    .. math::

        B = L\,[\theta]\,U - U, \qquad
        g_i = \sum_\alpha \epsilon_{\alpha i} (1 - \theta_\alpha) U_{\alpha i} - \mu_i

    This is the model of Marsland et al. (2019). Leakage turns one resource into another, so with
    it all resources share a unit. Without it, and with :math:`H` infinite, the model is
    :class:`Substitutable`. :meth:`from_growth` builds it from measured growth rates.

    Parameters
    ----------
    consumption : array_like, [resource, consumer]
        Uptake per consumer and per unit of a scarce resource, :math:`C`. The most is :math:`CH`.
    half_saturation : array_like, [resource, consumer]
        The level at which uptake is half its most, :math:`H`. ``inf`` makes uptake linear.
    inflow, mortality, efficiency, outflow : array_like
        As in :class:`Substitutable`. Efficiency applies to the uptake that does not leak.
    leakage : array_like, [resource]
        The share of uptake that is released again, :math:`0 \le \theta \le 1`.
    leaked_products : array_like, [to, from]
        What it is released as, :math:`L`. The column of each resource that leaks sums to 1,
        to within 0.002.

    Examples
    --------
    >>> model = Monod(consumption=2, half_saturation=1, inflow=3, mortality=1)
    >>> model.equilibrium().resources
    array([1.])
    """

    half_saturation: Array
    leakage: Array
    leaked_products: Array | None
    _kept: Array
    _leaks: bool
    _conversion: Array
    # The half-saturations, all finite, and the largest uptakes.
    _half: Array
    _most: Array
    # One over each resource's half-saturation, if all who eat it have the same.
    _shared: Array | None
    # For each resource, the slope and intercept of one over uptake per level.
    _handling: Array
    # Each consumer's efficiency, if it is the same on every resource.
    _skill: Array | None
    # What the user has fixed: "consumption", "from_growth", or "max_growth" once it is replaced.
    _given: str = "consumption"
    _layouts = Additive._layouts | {
        "half_saturation": MATRIX._replace(infinite=True),
        "leakage": PER_RESOURCE,
        "leaked_products": CONVERSIONS._replace(optional=True),
    }

    def __init__(
        self,
        *,
        consumption: Data,
        half_saturation: Data,
        inflow: Data,
        mortality: Data,
        efficiency: Data = 1,
        outflow: Data = 0,
        leakage: Data = 0,
        leaked_products: Data | None = None,
    ) -> None:
        self._take(
            consumption=consumption,
            half_saturation=half_saturation,
            inflow=inflow,
            mortality=mortality,
            efficiency=efficiency,
            outflow=outflow,
            leakage=leakage,
            leaked_products=leaked_products,
        )
        C, H, yields, theta = self.consumption, self.half_saturation, self.efficiency, self.leakage
        self._forbid("leakage", theta > 1, f"is above 1 ({theta.max():g}), but it is a share")
        self._forbid(
            "half_saturation",
            (C > 0) & (H == 0),
            "is 0 for a resource that is taken up; it must be positive, or inf for linear uptake",
        )
        if self.leaked_products is not None:
            L = conserving("leaked_products", self.leaked_products, self._resources, theta > 0)
        elif theta.any():
            raise ValueError(
                "leakage is not 0, so leaked_products must say what it becomes: "
                "a matrix [to, from] whose columns sum to 1"
            )
        else:
            L = None
        require_room(f"consumption of shape {C.shape}", 2 * len(C) ** 2 + 10 * C.size)
        half = np.where(C > 0, np.minimum(H, _ENORMOUS), _ENORMOUS)
        lowest = half.min(axis=1, keepdims=True)
        shared = np.where(lowest < _ENORMOUS, 1 / lowest, 0)[:, 0]
        kept, eats = yields * (1 - theta[:, None]), C > 1 / _ENORMOUS
        search = np.divide(1, C, out=np.full(C.shape, np.inf), where=eats)
        self._store(
            leaked_products=L,
            _kept=kept,
            _gain=frozen(kept * C),
            _leaks=bool(theta.any()),
            _conversion=(0 if L is None else L * theta) - np.eye(len(C)),
            _half=half,
            _most=C * half,
            _handling=np.stack([np.where(eats, search, 0) / half, search], axis=1),
            _skill=yields[0] if (yields == yields[0]).all() else None,
            _shared=shared if ((half == lowest) | (C == 0)).all() else None,
        )

    @classmethod
    def from_growth(
        cls, *, max_growth: Data, half_saturation: Data, efficiency: Data, **others: Any
    ) -> Self:
        r"""Build the model from the three numbers that a laboratory reports.

        All are ``[resource, consumer]``, and ``others`` are the model's other arguments. On one
        resource a consumer then grows at :math:`G^{\max} R / (H + R)`, before mortality and
        whatever its leakage. Its yield on that resource is :math:`\epsilon (1 - \theta)`.
        To change one of the three and keep the others, see :meth:`replace`.

        Examples
        --------
        >>> flask = Monod.from_growth(
        ...     max_growth=1, half_saturation=4, efficiency=0.5, inflow=0, mortality=0
        ... )
        >>> flask.net_growth(4)
        array([0.5])
        """
        if "consumption" in others:
            raise ValueError("from_growth derives consumption itself, so leave it out")
        measured = {"half_saturation": half_saturation, "efficiency": efficiency}
        first = {"max_growth": (max_growth, MATRIX)} | cls._laid_out(measured)
        laid_out = first | cls._laid_out(others)
        arrays, (foods, eaters) = resolve(laid_out)
        given = others | dict(zip(laid_out, arrays, strict=True))
        top = given.pop("max_growth")
        draft = cls._built(given | {"consumption": 0}, foods.names, eaters.names)
        return draft._growing_at(top, "from_growth")

    @property
    def max_growth(self) -> Array:
        """Growth on each resource alone when it is plentiful; ``inf`` if uptake is linear."""
        return frozen(self._gain * np.where(self._gain > 0, self.half_saturation, 0))

    def replace(self, **changes: Any) -> Self:
        """Return a copy with some arguments changed. ``max_growth`` may stand for ``consumption``.

        Whichever of those two was last passed here is held, in this call and in later ones, as
        ``half_saturation``, ``efficiency`` or ``leakage`` change. At first it is ``consumption``,
        even after :meth:`from_growth`, and a warning then says so if ``max_growth`` moves.

        Examples
        --------
        >>> flask = Monod.from_growth(
        ...     max_growth=1, half_saturation=4, efficiency=0.5, inflow=0, mortality=0
        ... )
        >>> flask.replace(max_growth=1, half_saturation=12).net_growth(4)
        array([0.25])
        """
        if "consumption" in changes:
            if "max_growth" in changes:
                raise ValueError("max_growth sets consumption, so leave one of them out")
            model = super().replace(**changes)
            model._store(_given="consumption")
            return model
        movers = [name for name in ("half_saturation", "efficiency", "leakage") if name in changes]
        if movers and self._given == "max_growth":
            names = self._resources.names, self._consumers.names
            changes.setdefault("max_growth", Labelled(self.max_growth, names))
        if "max_growth" in changes:
            top = {"max_growth": (changes.pop("max_growth"), MATRIX)}
            given, axes = self._lined_up(changes, (self._resources, self._consumers), after=top)
            rates, given["consumption"] = given.pop("max_growth"), np.zeros(self.shape)
            draft = self._rebuilt(given, *(axis.names for axis in axes))
            return draft._growing_at(np.broadcast_to(rates, self.shape).astype(float), "max_growth")
        model = super().replace(**changes)
        if movers and self._given == "from_growth":
            # Whoever makes uptake linear knows that growth then has no top.
            moved = ~np.isclose(model.max_growth, self.max_growth, rtol=1e-9, atol=0)
            for at in map(tuple, np.argwhere(moved & np.isfinite(model.max_growth))[:1]):
                warn_the_caller(
                    f"replacing {joined(movers)} holds consumption, so max_growth goes from "
                    f"{self.max_growth[at]:.4g} to {model.max_growth[at]:.4g}. To hold max_growth, "
                    "add max_growth=model.max_growth; if this is meant, add "
                    "consumption=model.consumption"
                )
        return model

    def _growing_at(self, top: Array, given: str) -> Self:
        """Return the copy whose consumption gives these top growth rates."""
        H, grows = self.half_saturation, top > 0
        for argument, impossible, value in (
            ("half_saturation", grows & (H == 0), "0"),
            ("half_saturation", grows & np.isinf(H), "inf"),
            ("efficiency", grows & (self.efficiency == 0), "0"),
            ("leakage", grows.any(axis=1) & (self.leakage == 1), "1"),
        ):
            self._forbid(argument, impossible, f"is {value}, so no uptake could give max_growth")
        per_uptake = self._kept * np.where(grows, H, 1)
        model = self.replace(consumption=np.divide(top, per_uptake, out=0 * top, where=grows))
        model._store(_given=given)
        return model

    def _rebuilt(self, changes: dict[str, Any], resources: Labels, consumers: Labels) -> Self:
        model = super()._rebuilt(changes, resources, consumers)
        model._store(_given=self._given)
        return model

    def _replaceable(self) -> tuple[str, ...]:
        return (*super()._replaceable(), "max_growth")

    def _per_level(self, R: Array) -> Array:
        """Return uptake per unit of resource."""
        total = self._half + R[:, None]
        return np.divide(self._most, total, out=total)

    def _uptake(self, R: Array) -> Array:
        if self._shared is not None:
            return (R / (1 + R * self._shared))[:, None] * self.consumption
        return R[:, None] * self._per_level(R)

    def _slope(self, R: Array) -> Array:
        """Return the derivative of uptake by the resource's level."""
        if self._shared is not None:
            return self.consumption / ((1 + R * self._shared) ** 2)[:, None]
        return self.consumption / (1 + R[:, None] / self._half) ** 2

    def _impact(self, R: Array) -> Array:
        return self._conversion @ self._uptake(R) if self._leaks else -self._uptake(R)

    def _release(self, R: Array) -> Array | float:
        return (self._conversion + np.eye(len(R))) @ self._uptake(R) if self._leaks else 0.0

    def _removal(self, R: Array, N: Array) -> Array:
        if self._shared is None:
            return self._loss(R, R * self._per_level(R).dot(N))
        return self._loss(R, R / (1 + R * self._shared) * self.consumption.dot(N))

    def _loss(self, R: Array, eaten: Array) -> Array:
        return self.outflow * R - (eaten.dot(self._conversion.T) if self._leaks else -eaten)

    def _net_growth(self, R: Array) -> Array:
        if self._shared is None:
            return R.dot(self._kept * self._per_level(R)) - self.mortality
        return (R / (1 + R * self._shared)).dot(self._gain) - self.mortality

    def _plate(self) -> Plate:
        return Plate(self._plate_rates, self._plate_slopes)

    def _plate_rates(self, R: Array, N: Array) -> State:
        if self._shared is not None:
            level = R / (1 + R * self._shared)
            eaten, growth = level * N.dot(self.consumption.T), level.dot(self._gain)
        else:
            # A matrix product fills [resource, well, consumer] far faster than broadcasting does.
            levels = np.ones((*R.T.shape, 2))
            levels[:, :, 0] = R.T
            rates = levels @ self._handling
            rates = np.divide(1, rates, out=rates).transpose(1, 0, 2)
            eaten = R * (rates @ N[:, :, None])[:, :, 0]
            if self._skill is None:
                growth = (R[:, None] @ np.multiply(rates, self._kept, out=rates))[:, 0]
            else:
                growth = ((R * (1 - self.leakage))[:, None] @ rates)[:, 0] * self._skill
        return self._loss(R, eaten), growth - self.mortality

    def _plate_slopes(self, R: Array, N: Array) -> Slopes:
        unsaturated = self._half / (self._half + R[:, :, None])
        per_level = self.consumption * unsaturated
        slope = np.multiply(per_level, unsaturated, out=unsaturated)
        feedback = self._conversion * (slope @ N[:, :, None]).mT - np.diag(self.outflow)
        # In place, as each new array of this size costs more than the arithmetic.
        per_level *= N[:, None]
        slope *= self._kept
        return feedback, (self._conversion * R[:, None]) @ per_level, slope.mT

    def _impact_gradient(self, R: Array, N: Array) -> Array:
        return self._conversion * self._slope(R).dot(N)

    def _growth_gradient(self, R: Array) -> Array:
        return self._kept * self._slope(R)

    def _checked_state(self, resources: Data, consumers: Data, *, signed: bool = False) -> State:
        R, N = super()._checked_state(resources, consumers, signed=signed)
        self._forbid(
            "resources",
            -self._half.min(axis=1) >= R,
            "is negative by more than a half_saturation, where uptake means nothing",
        )
        return R, N

    def _only_competes_linearly(self) -> bool:
        return not self._leaks and self._shared is not None and not self._shared.any()

    def _coexistence_state(self) -> State:
        self._require_food_for_all()
        fastest = (self._kept * self._most).sum(axis=0)
        coexistence.require_fast_enough(self.system, fastest <= self.mortality)
        if self._shared is None:
            # Curves that saturate differently can cross more than once, at unusual levels.
            system = self.system
            bends = np.where(self._half < _ENORMOUS, self._half, system.scales.resources[:, None])
            crossings = coexistence.break_even_states(system, np.median(bends, axis=1))
            return coexistence.search(system, crossings)
        # Growth is linear in R / (1 + R / H), which is then the same for everyone.
        if (level := self._linear_break_even()) is None:
            return coexistence.search(self.system, allow_negative_resources=not self._shared.any())
        if (full := np.flatnonzero(level * self._shared >= 1)).size:
            raise ExclusionError(
                f"for every consumer to break even, uptake of {self._resources.listing(full)} "
                f"would have to pass its saturation; {WHO_IS_LEFT}"
            )
        R = level / (1 - level * self._shared)
        return R, coexistence.balancing_consumers(self.system, R)
