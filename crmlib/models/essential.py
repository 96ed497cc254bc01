"""What models share whose growth is set by the scarcest of the resources needed."""

import itertools
from abc import abstractmethod
from collections.abc import Iterable, Iterator
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from crmlib.core.checks import Array, Mask
from crmlib.core.display import describe, wrapped
from crmlib.core.errors import WHO_IS_LEFT, ExclusionError
from crmlib.models.model import Model
from crmlib.solvers import coexistence
from crmlib.solvers.equilibrium import Equilibrium
from crmlib.solvers.system import State, filled

Indices = NDArray[np.intp]

TIE = 1e-12
_MOST_ASSIGNMENTS = 256


class LiebigEquilibrium(Equilibrium):
    """An :class:`Equilibrium` that also says which resource limits whom."""

    @property
    def limiting(self) -> Indices:
        """For each consumer, the index of the resource that sets its growth."""
        return self.model._limiting_at(self.resources)

    @property
    def consistent(self) -> bool:
        """Whether Liebig's law agrees with ``limiting`` here. Only a fixed assignment can fail."""
        return not self.model._misassigned(self.resources, self.consumers).size

    def __repr__(self) -> str:
        remark = "" if self.consistent else ", NOT what Liebig's law picks"
        names = self.resource_names
        limits = wrapped([names[k] for k in self.limiting]) if names else self.limiting
        return super().__repr__() + describe("", {"limiting resources": f"{limits}{remark}"})


class Essential(Model):
    """Consumers that obey Liebig's law of the minimum."""

    _has_corners = True

    @abstractmethod
    def _potential(self, R: Array) -> Array:
        """Return a measure of the growth that each resource allows; ``inf`` if not needed."""

    @abstractmethod
    def _break_even_levels(self) -> Array: ...

    @abstractmethod
    def _rest_with_limits(self, choice: Indices) -> State | None:
        """Return the rest point at which these resources limit, if Liebig's law agrees."""

    def _limiting_at(self, R: Array) -> Indices:
        return self._potential(R).argmin(axis=-2)

    def _misassigned(self, R: Array, N: Array) -> Indices:
        return np.zeros(0, dtype=np.intp)

    def _resource_scale(self) -> Array:
        levels = self._break_even_levels()
        level = levels.max(axis=1, where=np.isfinite(levels), initial=0)
        return np.where(level > 0, level, super()._resource_scale())

    def _coexistence_state(self) -> State:
        coexistence.require_enough_resources(self.system)
        if not self.mortality.all():
            immortal = self._consumers.listing(np.flatnonzero(self.mortality == 0))
            raise ValueError(
                f"mortality is 0 for {immortal}, so no positive resource level limits it"
            )
        coexistence.require_fast_enough(
            self.system, self._break_even_levels().max(axis=0) == np.inf
        )
        options = self._possible_limits()
        if self.shape[0] > self.shape[1]:
            return coexistence.search(self.system, self._states_with_limits(options))
        R = self._levels_with_limits(np.concatenate(options))
        return R, coexistence.balancing_consumers(self.system, R)

    def _quick_rests(self) -> Iterable[State]:
        if self.mortality.all() and np.isfinite(self._break_even_levels()).all():
            with suppress(ExclusionError):
                return self._states_with_limits(self._possible_limits())
        return ()

    def _levels_with_limits(self, choice: Indices) -> Array:
        """Put each chosen resource where its consumer breaks even, and leave the others ample."""
        R = 2 * filled(self._resource_scale())
        R[choice] = self._break_even_levels()[choice, np.arange(len(choice))]
        return R

    def _states_with_limits(self, options: list[Indices]) -> Iterator[State]:
        choices = itertools.islice(itertools.product(*options), _MOST_ASSIGNMENTS)
        return filter(None, (self._rest_with_limits(np.array(choice)) for choice in choices))

    def _claims(self) -> Mask:
        """Mark who could be limited by each resource: it rests no lower than the neediest needs."""
        levels = self._break_even_levels()
        return (levels > 0) & (levels >= levels.max(axis=1, keepdims=True) * (1 - TIE))

    def _possible_limits(self) -> list[Indices]:
        """List the resources that could limit each consumer while all of them coexist."""
        claims = self._claims()
        sole = claims & (claims.sum(axis=1, keepdims=True) == 1)
        for consumer in np.flatnonzero(~sole.any(axis=0)):
            resource = self._limiting_at(filled(self._resource_scale()))[consumer]
            rivals = sorted({int(consumer), *np.flatnonzero(claims[resource]).tolist()})
            raise ExclusionError(
                f"{self._consumers.listing(rivals)} would share one limiting resource, "
                f"{self._resources.listing([resource])}, and cannot coexist stably on it; "
                f"{WHO_IS_LEFT}"
            )
        return [np.flatnonzero(column) for column in sole.T]

    def _result(self, R: Array, N: Array) -> LiebigEquilibrium:
        return LiebigEquilibrium(self, R, N)


def break_even_levels(model: Essential) -> Array:
    """Return the least of each resource that each consumer can live on; 0 if not needed."""
    return model._break_even_levels()
