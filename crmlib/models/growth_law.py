"""What the models of Butler and O'Dwyer (2019) share: uptake follows from the law of growth."""

from abc import abstractmethod
from functools import cached_property

import numpy as np

from crmlib.core.checks import Array
from crmlib.models.model import Model
from crmlib.solvers.system import filled


class GrowthLaw(Model):
    """Consumers that grow at ``G(R)``, take up ``R * dG/dR`` and release ``production``."""

    production: Array
    _defined_below_zero = False

    @abstractmethod
    def _gross_growth(self, R: Array) -> Array: ...

    def _release(self, R: Array) -> Array:
        return self.production

    def _just_above_zero(self) -> Array:
        """Return the levels at which a slope that is infinite at 0 is taken instead."""
        return 1e-30 * filled(self._resource_scale())

    def _losses(self) -> Array:
        return self.mortality + self.production.sum(axis=0)

    def _net_growth(self, R: Array) -> Array:
        return self._gross_growth(R) - self._losses()

    def _resource_scale(self) -> Array:
        if self._anchor is not None or not self._losses().any():
            return super()._resource_scale()
        return self._break_even_scale

    @cached_property
    def _break_even_scale(self) -> Array:
        """Return levels, in the proportions of the inflow, at which growth about meets losses."""
        supply = np.where(self.inflow > 0, self.inflow, self.inflow.mean() or 1.0)
        level = supply / self._losses().max()
        too_rich = np.median(self._net_growth(level)) > 0
        for doublings in range(1, 100):
            trial = level * (0.5 if too_rich else 2.0) ** doublings
            if (np.median(self._net_growth(trial)) > 0) != too_rich:
                return trial
        return level
