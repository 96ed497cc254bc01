"""Resources and consumers by name: pick some, and speak of them."""

from collections.abc import Iterable, Sequence, Set
from numbers import Integral
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from crmlib.core.checks import Mask, joined, listing
from crmlib.core.labels import Labels, place_of, plain, positions

#: Resources or consumers, each by its name or its index.
Selection = Sequence[int | str] | NDArray[np.intp] | int | str


class Axis(NamedTuple):
    """The resources of a model, or its consumers."""

    noun: str
    #: 0 until a first argument sets it.
    size: int = 0
    names: Labels = None

    def sized(self, size: int) -> "Axis":
        """Return the axis at this size, with its names if they still fit."""
        return Axis(self.noun, size, self.names if len(self.names or ()) == size else None)

    def name_list(self) -> list[str] | None:
        """Return the names as users get them."""
        return None if self.names is None else list(self.names)

    def distinct_names(self) -> list[str]:
        """Return a name of its own for each, numbering those that lack one or share one."""
        if (names := self.names) is None:
            return [f"{self.noun} {k}" for k in range(self.size)]
        return [f"{name} ({k})" if names.count(name) > 1 else name for k, name in enumerate(names)]

    def listing(self, indices: Iterable[int]) -> str:
        """Name some of them in a message."""
        if self.names is None:
            return listing(self.noun, indices)
        names = map(self.distinct_names().__getitem__, indices)
        # A bare strain number would read as an amount, or as an index.
        return joined([f"{self.noun} {name!r}" if name.isdigit() else name for name in names])

    def indices(self, argument: str, chosen: Selection) -> NDArray[np.intp]:
        """Return the indices of those chosen, in order. Text is a name, and a number an index."""
        found = []
        # Flattening takes in what np.where returns.
        for one in np.array([*chosen] if isinstance(chosen, Set) else chosen, dtype=object).flat:
            if isinstance(one, str) and self.names is not None:
                found.append(self.index_of(argument, one))
            elif (
                isinstance(one, Integral)
                and not isinstance(one, bool)
                and 0 <= int(one) < self.size
            ):
                found.append(int(one))
            else:
                names = f", or as text by their names, {quoted(self.names)}" if self.names else ""
                remark = "; the model has no names" if isinstance(one, str) else ""
                raise ValueError(
                    f"{argument} must list {self.noun}s by their indices, 0 to {self.size - 1}"
                    f"{names}, not {chosen!r}{remark}"
                )
        return np.array(found, dtype=np.intp)

    def mask(self, argument: str, chosen: Selection) -> Mask:
        """Mark those chosen."""
        return np.bincount(self.indices(argument, chosen), minlength=self.size) > 0

    def renamed(self, argument: str, given: Iterable[object]) -> list[str]:
        """Return names to show in place of its own, which must not swap any of them."""
        names, own = tuple(map(str, given)), self.names or ()
        if len(names) != len(own):
            return [*names]
        if (order := positions(own, names)) is not None:
            return [names[k] for k in order]
        if astray := moved(own, names):
            raise ValueError(
                f"{argument} must be in the order of {quoted(own)}, but {astray[0]!r} is elsewhere"
            )
        return [*names]

    def index_of(self, argument: str, name: str) -> int:
        """Return the index of the one with this name."""
        names = self.names or ()
        if len(matches := place_of(name, names)) != 1:
            problem = (
                f"fits {listing(self.noun, matches)}; choose by index"
                if matches
                else f"is not among the {self.noun}s, {quoted(names)}"
            )
            raise ValueError(f"{argument} has the name {name!r}, which {problem}")
        return matches[0]


RESOURCES, CONSUMERS = Axis("resource"), Axis("consumer")


def moved(names: tuple[str, ...], labels: tuple[str, ...]) -> list[str]:
    """Return the labels that are among the names, but at another position."""
    ours = [*map(plain, names)]
    pairs = zip(ours, labels, strict=True)
    return [label for own, label in pairs if plain(label) != own and plain(label) in ours]


def quoted(labels: Sequence[str]) -> str:
    """List some labels in a message."""
    return joined([repr(label) for label in labels])
