"""What models share whose growth is a sum over the resources eaten."""

from abc import abstractmethod

import numpy as np

from crmlib.core.checks import Array, Mask
from crmlib.core.errors import WHO_IS_LEFT
from crmlib.models.model import Model
from crmlib.solvers import coexistence, convex
from crmlib.solvers.linear import has_independent_columns, solve
from crmlib.solvers.system import State

_ALIKE = (
    "consumption is singular, as it stands or once weighted by efficiency: one consumer's diet is "
    "the same as another's, or a mixture of others', so there is no single equilibrium with all of "
    f"them; {WHO_IS_LEFT}"
)


class Additive(Model):
    """Consumers that grow by ``_gain`` for each unit of a resource, at least while it is scarce."""

    consumption: Array
    efficiency: Array
    _gain: Array

    @abstractmethod
    def _only_competes_linearly(self) -> bool: ...

    def _resource_scale(self) -> Array:
        # The lowest level at which the resource alone would sustain somebody.
        losses = self._losses()
        level = np.divide(
            losses,
            self._gain,
            out=np.full(self.shape, np.inf),
            where=(self._gain > 1e-300 * losses) & (losses > 0),
        ).min(axis=1)
        return np.where(np.isfinite(level), level, super()._resource_scale())

    def _require_food_for_all(self) -> None:
        coexistence.require_enough_resources(self.system)
        starving = np.flatnonzero(~self._gain.any(axis=0))
        if starving.size:
            raise ValueError(
                f"consumption (or efficiency) is zero for {self._consumers.listing(starving)}: "
                "a consumer that grows on nothing cannot break even"
            )
        uneaten = ~self.consumption.any(axis=1)
        if (~uneaten).sum() < self.shape[1] or (uneaten & (self.outflow == 0)).any():
            cause = (
                "which leaves more consumers than usable resources"
                if (~uneaten).sum() < self.shape[1]
                else "and without outflow nothing sets the level"
            )
            spare = self._resources.listing(np.flatnonzero(uneaten))
            raise ValueError(f"consumption: nobody eats {spare}, {cause}")

    def _linear_break_even(self) -> Array | None:
        """Return the levels at which linear growth meets all losses, unless resources are spare."""
        if self.shape[0] == self.shape[1]:
            return solve(self._gain.T, self._losses(), _ALIKE)
        if not has_independent_columns(self._gain):
            raise ValueError(_ALIKE)
        return None

    def _direct_steady_state(self, present: Mask) -> State | None:
        if (weights := competition_weights(self)) is None or not self.mortality.all():
            return None
        worth, skill = weights
        cost = (self.mortality / skill)[present]
        state = convex.end_state(
            self.consumption[:, present], worth * self.inflow, self.outflow, cost, self._resources
        )
        if state is None:
            return None
        N = np.zeros(self.shape[1])
        N[present] = state[1]
        return state[0] / worth, N


def competition_weights(model: Model) -> tuple[Array, Array] | None:
    """For pure competition, factor efficiency into resources' worth and consumers' skill."""
    if not (
        isinstance(model, Additive) and model._only_competes_linearly() and model.efficiency.all()
    ):
        return None
    worth, skill = model.efficiency[:, 0], model.efficiency[0] / model.efficiency[0, 0]
    separable = np.allclose(np.outer(worth, skill), model.efficiency, rtol=1e-14, atol=0)
    return (worth, skill) if separable else None
