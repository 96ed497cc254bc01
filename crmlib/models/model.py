"""The system that every model shares."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from typing import Any, ClassVar, Self, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from crmlib.core.arguments import (
    ABUNDANCES,
    LEVELS,
    PER_CONSUMER,
    PER_RESOURCE,
    resolve,
)
from crmlib.core.axes import CONSUMERS, RESOURCES, Axis, Selection
from crmlib.core.checks import Array, Mask, Seed, as_generator, frozen
from crmlib.core.display import counted, describe, wrapped
from crmlib.core.labels import Data, Labels
from crmlib.models.parameters import Parameters
from crmlib.solvers import alternatives, coexistence, settling, simulation
from crmlib.solvers.equilibrium import Equilibrium, StableStates
from crmlib.solvers.newton import find_rest
from crmlib.solvers.simulation import Trajectory
from crmlib.solvers.system import CANCELLED, Plate, State, System

Kind = TypeVar("Kind", bound="Model")


class Model(Parameters, ABC):
    r"""What all models share. Create one of its subclasses; they are immutable.

    .. math::

        \dot R = \rho - \eta R + B(R)\,N, \qquad \dot N = N\,g(R)

    with inflow :math:`\rho`, outflow :math:`\eta`, impact :math:`B` and net growth :math:`g`.
    Each argument of a model is kept as a read-only attribute of the same name.

    Arguments and states may be labelled: pandas frames and series, dictionaries, or a
    :class:`Table`. They are lined up by label, in the order of the first in the signature that has
    labels, and plain arrays follow that order. In a start, a name left out means none of it.
    The :doc:`page on files </book/files>` has the rules.
    """

    inflow: Array
    outflow: Array
    mortality: Array
    # Where the search for an equilibrium starts, once `at_equilibrium` has supplied one.
    _anchor: State | None = None
    _has_corners: ClassVar[bool] = False
    # Powers, logarithms and minima of a negative resource mean nothing.
    _defined_below_zero: ClassVar[bool] = True

    def __init__(
        self, shape: tuple[int, ...], inflow: Data, outflow: Data, mortality: Data
    ) -> None:
        self._set_shape(shape)
        self._take(inflow=inflow, outflow=outflow, mortality=mortality)

    @classmethod
    def at_equilibrium(cls, *, resources: Data, consumers: Data, **traits: Any) -> Self:
        """Build the model whose inflow and mortality hold it at the given state.

        ``traits`` are the model's other arguments, and their labels come before those of the
        state. Raises ``ValueError`` if the state would need a negative inflow or mortality.
        """
        for derived in ("inflow", "mortality"):
            if derived in traits:
                raise ValueError(f"at_equilibrium derives {derived} itself, so leave it out")
        state = {"resources": (resources, PER_RESOURCE), "consumers": (consumers, PER_CONSUMER)}
        given, axes = cls._lined_up(traits, (RESOURCES, CONSUMERS), after=state)
        R, N = given.pop("resources"), given.pop("consumers")
        bare = cls._built(given | {"inflow": 0, "mortality": 0}, *(axis.names for axis in axes))
        return held_at(bare, *bare._state(R, N)[0])

    def replace(self, **changes: Any) -> Self:
        """Return a copy with some arguments changed, as in ``model.replace(inflow=2)``."""
        given, axes = self._lined_up(changes, self._axes_after(changes))
        return self._rebuilt(given, *(axis.names for axis in axes))

    def select(self, consumers: Selection) -> Self:
        """Return the community of just these consumers, by name or index and in that order."""
        if not (chosen := self._consumers.indices("consumers", consumers)).size:
            raise ValueError("consumers must list at least one")
        names = self._consumers.names and tuple(self._consumers.names[k] for k in chosen)
        return self._rebuilt(self._columns(chosen), self._resources.names, names)

    @property
    def resource_names(self) -> list[str] | None:
        """The resources' labels, or None if no argument had any."""
        return self._resources.name_list()

    @property
    def consumer_names(self) -> list[str] | None:
        """The consumers' labels, or None if no argument had any."""
        return self._consumers.name_list()

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of resources and of consumers."""
        return len(self.inflow), len(self.mortality)

    @property
    def system(self) -> System:
        """The equations, as the solvers see them.

        :meta private:
        """
        return System(
            resources=self._resources,
            consumers=self._consumers,
            inflow=self.inflow,
            outflow=self.outflow,
            losses=self._losses(),
            impact=self._impact,
            net_growth=self._net_growth,
            impact_gradient=self._impact_gradient,
            growth_gradient=self._growth_gradient,
            removal=self._removal,
            release=self._release,
            plate=self._plate(),
            resource_scale=self._resource_scale,
            steep_at_zero=self._steep_at_zero,
            coexistence_state=self._coexistence_state,
            direct_steady_state=self._direct_steady_state,
            rests_of=lambda group: self.select(group)._quick_rests(),
            anchor=self._anchor,
            has_corners=self._has_corners,
        )

    def impact(self, resources: Data) -> Array:
        """Return :math:`B`, what each consumer adds per head, as ``[resource, consumer]``."""
        return self.system.net_impact(self._checked_state(resources, 0, signed=True)[0])[0]

    def net_growth(self, resources: Data) -> Array:
        """Return :math:`g`, each consumer's growth per head after all its losses."""
        return self._net_growth(self._checked_state(resources, 0, signed=True)[0])

    def rhs(self, resources: Data, consumers: Data) -> Array:
        """Return the rates of change as one vector, resources first."""
        R, N = self._checked_state(resources, consumers, signed=True)
        return np.concatenate([self.inflow - self._removal(R, N), N * self._net_growth(R)])

    def jacobian(self, resources: Data, consumers: Data) -> Array:
        """Return the analytic derivative of :meth:`rhs` at any state."""
        return self.system.jacobian(*self._checked_state(resources, consumers, signed=True))

    def equilibrium(self) -> Equilibrium:
        """Find the state at which every consumer breaks even, feasible or not.

        With more resources than consumers, or with saturation that differs between consumers, there
        can be several. A stable one is preferred, and then a feasible one.
        Raises ``ValueError``, with the biological cause, when there is no isolated one.
        """
        return self._result(*self._coexistence_state())

    def steady_state(
        self,
        resources: Data | None = None,
        consumers: Data | None = None,
        *,
        without: Selection = (),
    ) -> Equilibrium:
        """Find where the community ends up, with the extinct at exactly 0.

        Every consumer is introduced, except those listed, by name or index, in ``without``. The
        starting state chooses between alternative end states, and sets the amounts in a closed
        flask or a tie, where the verdict is "marginal". The default is a typical state.
        Raises :class:`UnsettledError` if the community keeps oscillating or
        something accumulates for ever.
        """
        if resources is None and consumers is None:
            present = ~self._consumers.mask("without", without)
            if end := self._direct_steady_state(present):
                return self._result(*end)
        (R, N), (_, eaters) = self._state(
            0 if resources is None else resources, 0 if consumers is None else consumers
        )
        present = ~eaters.mask("without", without)
        system = self.system
        typical = settling.default_start(system)
        R, N = typical[0] if resources is None else R, typical[1] if consumers is None else N
        return self._result(*settling.settle(system, R, N * present))

    def stable_states(self, seed: Seed = 0) -> list[Equilibrium]:
        """Search for the distinct stable equilibria that no absent consumer can invade.

        If there are several, the start decides which is reached (a priority effect). Those with
        the most survivors come first, and washout counts if nobody can grow from rarity. Cycles
        and marginal states, as in a tie or a closed flask, are left out, so the list may be empty.

        This is a search, and can miss a state that few starts lead to. It solves for every group
        of consumers and follows 6 starts or, past 255 groups (8 consumers), follows 26.

        Examples
        --------
        Each uses most of what the other needs most, so whichever comes first wins:

        >>> from crmlib import Tilman
        >>> needs = [[1, 3], [3, 1]]
        >>> model = Tilman(
        ...     max_growth=1, half_saturation=needs, efficiency=needs,
        ...     inflow=5, outflow=0.2, mortality=0.2,
        ... )
        >>> [state.survivors.tolist() for state in model.stable_states()]
        [[True, False], [False, True]]
        """
        found = alternatives.stable_states(self.system, as_generator(seed))
        return StableStates(self._result(*state) for state in found)

    def simulate(
        self,
        resources: Data,
        consumers: Data,
        times: ArrayLike,
        *,
        inflow: Callable[[float], Data] | None = None,
    ) -> Trajectory:
        """Follow the community from the given state at ``times[0]`` through all of ``times``.

        ``inflow``, a function of time, replaces the model's constant inflow. It is sampled at
        least once in every gap of ``times``, and never outside them, so around a pulse make them
        finer than the pulse.
        Raises :class:`UnsettledError` if the community grows without bound.
        """
        (R, N), axes = self._state(resources, consumers)
        supply = None if inflow is None else simulation.checked_inflow(inflow, axes)
        return simulation.simulate(self.system, R, N, times, supply)

    # A model defines these four, on arrays that are already checked.

    @abstractmethod
    def _impact(self, R: Array) -> Array: ...

    @abstractmethod
    def _net_growth(self, R: Array) -> Array: ...

    @abstractmethod
    def _impact_gradient(self, R: Array, N: Array) -> Array:
        """Return the derivative of ``impact(R) @ N``, as [resource changed, resource varied]."""

    @abstractmethod
    def _growth_gradient(self, R: Array) -> Array:
        """Return the derivative of net growth, as [resource, consumer]."""

    # It may refine these.

    def _plate(self) -> Plate | None:
        """Return the rates and slopes of many wells at once, if there is a quick way to them."""
        return None

    def _removal(self, R: Array, N: Array) -> Array:
        """Return the net loss of each resource, by outflow and to all consumers together."""
        return self.outflow * R - self._impact(R) @ N

    def _release(self, R: Array) -> Array | float:
        """Return what each consumer gives off per head, where that could cancel its uptake."""
        return 0.0

    def _losses(self) -> Array:
        """Return what growth must make up for, per head."""
        return self.mortality

    def _resource_scale(self) -> Array:
        """Return a typical level of each resource, in its unit, or 0 if the rates set none."""
        if self._anchor is not None:
            return self._anchor[0]
        washed = self.outflow > 0
        return np.divide(self.inflow, self.outflow, out=np.zeros(self.shape[0]), where=washed)

    def _steep_at_zero(self) -> Mask:
        """Mark the resources from which growth rises with an infinite slope, as sqrt(R) does."""
        return np.zeros(self.shape[0], dtype=bool)

    def _coexistence_state(self) -> State:
        return coexistence.search(self.system)

    def _quick_rests(self) -> Iterable[State]:
        """Return the states found without a search at which every consumer breaks even."""
        system, everyone = self.system, np.ones(self.shape[1], dtype=bool)
        return filter(None, [find_rest(system, *system.scales[:2], everyone)])

    def _direct_steady_state(self, present: Mask) -> State | None:
        """Return the end state if it can be found without integrating."""
        return None

    def _result(self, R: Array, N: Array) -> Equilibrium:
        return Equilibrium(self, R, N)

    def _checked_state(self, resources: Data, consumers: Data, *, signed: bool = False) -> State:
        """Return a state at which the rates are defined. A model may refuse more."""
        return self._state(resources, consumers, signed)[0]

    def _state(
        self, resources: Data, consumers: Data, signed: bool = False
    ) -> tuple[State, list[Axis]]:
        """Return a state, and the axes with any names that it gives them for this call."""
        state = {
            "resources": (resources, LEVELS._replace(signed=signed and self._defined_below_zero)),
            "consumers": (consumers, ABUNDANCES._replace(signed=signed)),
        }
        (R, N), axes = resolve(state, (self._resources, self._consumers))
        return (R, N), axes

    def _rebuilt(self, changes: dict[str, Any], resources: Labels, consumers: Labels) -> Self:
        """Return a copy with these names, and with changes that are already in their order."""
        model = self._built(self._arguments() | changes, resources, consumers)
        if model.shape == self.shape:
            model._store(_anchor=self._anchor)
        return model

    def __setstate__(self, state: dict[str, object]) -> None:
        # Copying and pickling make arrays writeable again.
        for value in state.values():
            if isinstance(value, np.ndarray):
                value.flags.writeable = False
        self._store(**state)
        # Pickles of the first release have no axes.
        self._set_shape(self.shape)

    def __repr__(self) -> str:
        size = f"{counted(self.shape[0], 'resource')}, {counted(self.shape[1], 'consumer')}"
        names = {f"{axis.noun}s": axis.names for axis in (self._resources, self._consumers)}
        shown = {noun: wrapped(own) for noun, own in names.items() if own}
        return describe(f"{type(self).__name__}: {size}", shown | self._arguments())


def system_of(model: Model) -> System:
    """Return the equations of an argument that must be a model."""
    if not isinstance(model, Model):
        raise ValueError(f"model must be one of crmlib's models, not a {type(model).__name__}")
    return model.system


def held_at(model: Kind, R: Array, N: Array) -> Kind:
    """Return the model with the inflow and mortality that hold it at this state."""
    bare = model.replace(inflow=0, mortality=0) if model.mortality.any() else model
    (impact, terms), loss = bare.system.net_impact(R), bare.outflow * R
    mortality = _needed_rate(
        "mortality",
        bare._net_growth(R),
        bare._losses(),
        model._consumers,
        "release costs more than growth brings in; raise resources or lower production",
    )
    inflow = _needed_rate(
        "inflow",
        loss - impact @ N,
        loss + terms @ N,
        model._resources,
        "more is released than is used; raise its consumption or outflow, or release less",
    )
    held = bare.replace(inflow=inflow, mortality=mortality)
    held._store(_anchor=(R, N) if N.all() else None)
    return held


def named(model: Kind, resources: Labels, consumers: Labels) -> Kind:
    """Return a copy with these names, in the model's order."""
    return model._rebuilt({}, resources, consumers)


def resting_at(model: Model, R: Array, N: Array) -> Equilibrium:
    """Return a known equilibrium, on a copy of the model whose searches start from it."""
    anchored = model.replace()
    anchored._store(_anchor=(R, N))
    return anchored._result(R, N)


def _needed_rate(name: str, rate: Array, magnitude: Array, axis: Axis, cause: str) -> Array:
    """Refuse a negative rate, and make one within the rounding of its terms exactly 0."""
    negative = np.flatnonzero(rate < -CANCELLED * magnitude)
    if negative.size:
        raise ValueError(
            f"this state needs a negative {name} for {axis.listing(negative)} "
            f"(down to {rate.min():.3g}): {cause}"
        )
    return frozen(np.where(rate > CANCELLED * magnitude, rate, 0))
