"""How arguments become the attributes of a model, and are read back to make a copy."""

from collections.abc import Mapping, Sequence
from functools import cache
from inspect import signature
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import NDArray

from crmlib.core.arguments import MATRIX, PER_CONSUMER, PER_RESOURCE, Layout, resolve
from crmlib.core.axes import CONSUMERS, RESOURCES, Axis
from crmlib.core.checks import Mask, entry, is_one_number
from crmlib.core.labels import Labels


class Parameters:
    """Read-only attributes, one for each argument of the constructor, over two named axes."""

    _resources: Axis = RESOURCES
    _consumers: Axis = CONSUMERS
    # What each array argument runs over. A model adds any of its own.
    _layouts: ClassVar[dict[str, Layout]] = {
        "consumption": MATRIX,
        "efficiency": MATRIX,
        "production": MATRIX,
        "inflow": PER_RESOURCE,
        "outflow": PER_RESOURCE,
        "mortality": PER_CONSUMER,
    }
    # The argument by which `replace` can change the shape, if that is not the first.
    _shaped_by: ClassVar[str] = ""

    def _set_shape(self, shape: Sequence[int]) -> None:
        self._store(
            _resources=self._resources.sized(shape[0]), _consumers=self._consumers.sized(shape[1])
        )

    def _take(self, **arguments: Any) -> None:
        """Check, align and keep all the array arguments of a model that is being built."""
        laid_out = self._laid_out(arguments)
        arrays, (foods, eaters) = resolve(laid_out, (self._resources, self._consumers))
        self._store(**dict(zip(laid_out, arrays, strict=True)), _resources=foods, _consumers=eaters)

    @classmethod
    def _laid_out(cls, arguments: Mapping[str, Any]) -> dict[str, tuple[Any, Layout]]:
        """Pair each array argument with its layout, in the order of the signature."""
        names = [name for name in (*cls._parameters(), *arguments) if name in arguments]
        return {key: (arguments[key], cls._layouts[key]) for key in names if key in cls._layouts}

    @classmethod
    def _lined_up(
        cls,
        arguments: dict[str, Any],
        axes: Sequence[Axis],
        after: Mapping[str, tuple[Any, Layout]] | None = None,
    ) -> tuple[dict[str, Any], list[Axis]]:
        """Resolve some arguments ahead of building. Single numbers are left to fit any shape."""
        laid_out = cls._laid_out(arguments) | dict(after or {})
        arrays, found = resolve(laid_out, axes)
        return arguments | {
            name: data if is_one_number(data) and name != cls._shaping() else array
            for (name, (data, _)), array in zip(laid_out.items(), arrays, strict=True)
        }, found

    @classmethod
    @cache
    def _parameters(cls) -> tuple[str, ...]:
        return tuple(signature(cls).parameters)

    @classmethod
    def _shaping(cls) -> str:
        return cls._shaped_by or cls._parameters()[0]

    def _replaceable(self) -> tuple[str, ...]:
        return self._parameters()

    def _axes_after(self, changes: Mapping[str, Any]) -> list[Axis]:
        """Return the axes, whose sizes are open if these changes can give them others."""
        axes = [self._resources, self._consumers]
        reshapes = not is_one_number(changes.get(self._shaping(), 0))
        return [axis._replace(size=0) for axis in axes] if reshapes else axes

    def _forbid(self, argument: str, wrong: Mask, fault: str) -> None:
        """Refuse the first ``wrong`` entry of a matrix, or of a vector over resources."""
        if wrong.any():
            names = (self._resources.names, self._consumers.names)[: wrong.ndim]
            raise ValueError(f"{entry(argument, np.argwhere(wrong)[0], names)} {fault}")

    @classmethod
    def _built(cls, arguments: Mapping[str, Any], resources: Labels, consumers: Labels) -> Self:
        """Return the model with these names, unless its size outgrows them."""
        model = object.__new__(cls)
        model._store(
            _resources=RESOURCES._replace(names=resources),
            _consumers=CONSUMERS._replace(names=consumers),
        )
        cls.__init__(model, **arguments)
        return model

    def _arguments(self) -> dict[str, Any]:
        """Return the arguments, each as one number if it is uniform and does not hold the shape."""
        arguments = {name: getattr(self, name) for name in self._parameters()}
        for name, value in arguments.items():
            uniform = isinstance(value, np.ndarray) and (value == value.flat[0]).all()
            if uniform and name != self._shaping():
                arguments[name] = value.flat[0]
        return arguments

    def _columns(self, chosen: NDArray[np.intp]) -> dict[str, Any]:
        """Return the arguments that have an entry per consumer, for the chosen ones."""
        return {
            name: value[..., chosen]
            for name in self._parameters()
            if isinstance(value := getattr(self, name), np.ndarray)
            and self._layouts.get(name, PER_RESOURCE).nouns[-1] == "consumer"
        }

    def _store(self, **attributes: object) -> None:
        vars(self).update(attributes)

    def __setattr__(self, name: str, value: object) -> None:
        remedy = f"; use model.replace({name}=...) for a copy" * (name in self._replaceable())
        raise AttributeError(f"models cannot be changed{remedy}")

    def __delattr__(self, name: str) -> None:
        self.__setattr__(name, None)
