"""What the controls stand at, and the model, the start and the code that follow from it."""

import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from crmlib.core.arguments import CONVERSIONS, MATRIX
from crmlib.core.axes import Axis
from crmlib.core.checks import Array, as_option
from crmlib.models.model import Model
from crmlib.models.monod import Monod
from crmlib.solvers.system import State

#: How many times rarer than usual the others start, when one has a head start.
HEAD_START = 100
# The arguments that each factor multiplies.
_SCALED = {
    "supply": ("inflow",),
    "dilution": ("inflow", "outflow", "mortality"),
    "mortality": ("mortality",),
    "outflow": ("outflow",),
}


class Entry(NamedTuple):
    """One number of one argument."""

    argument: str
    place: tuple[int, ...]


class Original:
    """The model and the start that the explorer was given."""

    def __init__(self, model: Model, start: State, entry: Sequence[Any] | str | None) -> None:
        self.model, self.start = model, start
        entry = (entry,) if isinstance(entry, str) else entry
        if entry is not None and (not isinstance(entry, tuple | list) or not entry):
            raise ValueError(f"entry must be such as ('inflow', 0), not {entry!r}")
        #: Each argument that holds rates or shares, and the axes that it runs over.
        self.axes = {name: self._axes_of(name) for name in self._arguments(entry and entry[0])}
        self.entry = self._entry(entry)

    @property
    def factors(self) -> list[str]:
        """What can be scaled as a whole. In a chemostat, one pump sets three rates."""
        losses = np.r_[self.model.outflow, self.model.mortality]
        if losses.all() and np.allclose(losses, losses[0], rtol=1e-9, atol=0):
            return ["supply", "dilution"]
        return ["supply", *(n for n in ("mortality", "outflow") if getattr(self.model, n).any())]

    def values(self, argument: str) -> Array:
        """Return a copy of an argument."""
        return np.array(getattr(self.model, argument), dtype=float)

    def is_conversion(self, argument: str) -> bool:
        """Tell whether each column of an argument must sum to 1."""
        return self.model._layouts.get(argument, MATRIX).nouns == CONVERSIONS.nouns

    def _arguments(self, first: object) -> list[str]:
        model = self.model
        given = {name: getattr(model, name) for name in model._parameters()}
        names = [name for name, value in given.items() if np.asarray(value).dtype.kind == "f"]
        if given.get("leaked_products", ()) is None:
            names.remove("leakage")
        # Whoever gave top growth rates expects them to stay as a half-saturation changes.
        if isinstance(model, Monod) and first != "consumption":
            is_measured = model._given in ("from_growth", "max_growth") or first == "max_growth"
            if is_measured and np.isfinite(model.max_growth).all():
                names[0] = "max_growth"
        return names

    def _axes_of(self, argument: str) -> list[Axis]:
        axes = {axis.noun: axis for axis in (self.model._resources, self.model._consumers)}
        nouns = self.model._layouts.get(argument, MATRIX).nouns
        return [axes[noun] for noun in nouns[: self.values(argument).ndim]]

    def _entry(self, entry: Sequence[Any] | None) -> Entry:
        argument, *chosen = entry or [next(iter(self.axes))]
        axes = self.axes[as_option("entry[0]", argument, self.axes)]
        if not chosen:
            return Entry(argument, (0,) * len(axes))
        if len(chosen) != len(axes) or any(np.ndim(one) for one in chosen):
            shape = ", ".join([repr(argument), *(axis.noun for axis in axes)])
            raise ValueError(f"entry must be ({shape}), not {entry!r}")
        pairs = zip(axes, chosen, strict=True)
        return Entry(argument, tuple(int(axis.indices("entry", one)[0]) for axis, one in pairs))


@dataclass(frozen=True)
class Setting:
    """The original with its entries edited, and then scaled by the factors."""

    original: Original
    duration: float
    factors: Mapping[str, float] = field(default_factory=dict)
    edits: Mapping[Entry, float] = field(default_factory=dict)
    absent: frozenset[int] = frozenset()
    leader: int | None = None

    def edited(self, argument: str) -> Array:
        """Return an argument before any factor."""
        values = self.original.values(argument)
        for (name, place), value in self.edits.items():
            if name == argument:
                if self.original.is_conversion(name) and len(values) > 1:
                    _make_room(values[:, place[1]], place[0], value)
                values[place] = value
        return values

    @cached_property
    def model(self) -> Model:
        """The model as it stands."""
        if self.duration <= 0 or min(self.factors.values(), default=0) < 0:
            raise ValueError("the length of the run must be above 0, and no factor below 0")
        return self.original.model.replace(**self._changes())

    @property
    def start(self) -> State:
        """The amounts at time 0. In a closed flask, they hold all the supply."""
        R, N = self.original.start
        if not self.original.model.inflow.any():
            R = R * self.factors.get("supply", 1)
        everyone = np.arange(len(N))
        if self.leader is not None:
            N = np.where(everyone == self.leader, N, N / HEAD_START)
        return R, np.where(np.isin(everyone, list(self.absent)), 0, N)

    def code(self) -> str:
        """Return code that builds the model and runs it."""
        model, kind = self.model, type(self.model).__name__
        arguments = model._arguments()
        if type(model).__module__.startswith("crmlib.") and not any(
            map(callable, arguments.values())
        ):
            head, call = f"from crmlib import {kind}\n", kind
        else:
            head, call = "# Your model is here called model.\n", "model.replace"
            arguments = self._changes()
        for name, axis in (("inflow", model._resources), ("mortality", model._consumers)):
            if call == kind and axis.names and len(set(axis.names)) == axis.size:
                arguments[name] = dict(zip(axis.names, getattr(model, name), strict=True))
        lines = "".join(
            f"    {name}={_written(value, len(name) + 5)},\n"
            for name, value in arguments.items()
            if value is not None
        )
        R, N = (_written(amounts, 14) for amounts in self.start)
        return (
            f"import numpy as np\n{head}\nexplored = {call}(\n{lines})\n"
            f"explored_course = explored.simulate(\n    resources={R},\n    consumers={N},\n"
            f"    times=np.linspace(0, {self.duration:g}, 401),\n)\nexplored_course\n"
        )

    def _changes(self) -> dict[str, Any]:
        changes = {entry.argument: self.edited(entry.argument) for entry in self.edits}
        if changes and isinstance(self.original.model, Monod):
            held = next(iter(self.original.axes))
            changes[held] = self.edited(held)
        for name, factor in self.factors.items():
            for argument in _SCALED[name] * (factor != 1):
                changes[argument] = factor * changes.get(argument, self.original.values(argument))
        return changes


def _make_room(column: Array, row: int, share: float) -> None:
    """Scale the other shares of a column so that with this one they sum to 1."""
    others = np.arange(len(column)) != row
    weights = column[others] if column[others].any() else np.ones(others.sum())
    column[others] = (1 - share) * weights / weights.sum()


def _written(value: Any, indent: int) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key!r}: {_number(x)}" for key, x in value.items()) + "}"
    return np.array2string(
        np.asarray(value),
        separator=", ",
        prefix=" " * indent,
        threshold=sys.maxsize,
        max_line_width=sys.maxsize,
        formatter={"float_kind": _number},
    )


def _number(value: Any) -> str:
    return "np.inf" if np.isinf(value) else f"{value:.15g}"
