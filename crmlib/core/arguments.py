"""Resolve all the arguments of a call together: their sizes, their names and their order.

An axis keeps the names that it has. One that has none takes those of the first argument with
labels along it. Labelled arguments are put in that order, and bare ones are taken to be in it.
"""

from collections.abc import Iterator, Mapping, Sequence
from math import prod
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from crmlib.core.axes import CONSUMERS, RESOURCES, Axis, quoted
from crmlib.core.checks import as_array, as_matrix, as_vector, joined
from crmlib.core.errors import warn_the_caller
from crmlib.core.labels import NUMBERED, Labelled, Labels, Pieces, place_of, unpack
from crmlib.core.matching import (
    ABSENT,
    assembled,
    belong,
    lined_up,
    match,
    reordered,
    shared_labels,
)
from crmlib.core.memory import require_room


class Layout(NamedTuple):
    """What an argument runs over, and what it may hold."""

    nouns: tuple[str, ...]
    signed: bool = False
    infinite: bool = False
    #: A name left out means 0, as in a medium or a start.
    sparse: bool = False
    #: None is allowed, and is left as it is.
    optional: bool = False
    #: Its entries need not be numbers, and the caller checks them.
    unchecked: bool = False
    #: It is a function, which goes by position and is left as it is.
    function: bool = False
    #: Its dimensions as a message gives them, if not by their nouns.
    shown: str = ""


MATRIX = Layout(("resource", "consumer"))
PER_RESOURCE, PER_CONSUMER = Layout(("resource",)), Layout(("consumer",))
LEVELS, ABUNDANCES = Layout(("resource",), sparse=True), Layout(("consumer",), sparse=True)
CONVERSIONS = Layout(("resource", "resource"), shown="[to, from]")


def resolve(
    arguments: Mapping[str, tuple[Any, Layout]], axes: Sequence[Axis] = (RESOURCES, CONSUMERS)
) -> tuple[list[Any], list[Axis]]:
    """Return each argument as a checked array, and the axes with their sizes and names.

    ``arguments`` must be in the order of the call's signature. An axis of size 0 takes its size
    from them, and keeps its names if they fit.
    """
    call = _Call({axis.noun: axis for axis in axes})
    given = {
        name: (call.read(name, data, layout), layout)
        for name, (data, layout) in arguments.items()
        if not (layout.function or (layout.optional and data is None))
    }
    call.learn([extent for name, pair in given.items() for extent in _extents(name, *pair)])
    shapes = {name: [call.axes[noun].size for noun in given[name][1].nouns] for name in given}
    if shapes:
        largest = max(shapes, key=lambda name: prod(shapes[name]))
        require_room(
            f"{largest} of shape {tuple(shapes[largest])}", 2 * sum(map(prod, shapes.values()))
        )
    arrays = {name: call.place(name, *pair) for name, pair in given.items()}
    for name, (_, layout) in arguments.items():
        for noun in layout.nouns * layout.function:
            call.bare.setdefault(noun, []).append(name)
    call.warn_of_doubt()
    return [arrays.get(name, data) for name, (data, _) in arguments.items()], [*call.axes.values()]


class _Extent(NamedTuple):
    """One argument along one axis."""

    argument: str
    noun: str
    size: int
    labels: Labels
    of_matrix: bool


def _extents(name: str, given: Labelled | Pieces, layout: Layout) -> Iterator[_Extent]:
    nouns = layout.nouns
    if isinstance(given, Pieces):
        for values, labels in given.vectors.values():
            if np.iterable(values):
                own = labels[0] if labels else None
                yield _Extent(name, nouns[1 - given.axis], len([*values]), own, True)
        yield _Extent(name, nouns[given.axis], len(given.vectors), given.labels, True)
    elif given.values.ndim == len(nouns):
        every = given.labels or [None] * len(nouns)
        for noun, size, own in zip(nouns, given.values.shape, every, strict=True):
            yield _Extent(name, noun, size, own, len(nouns) == 2)


class _Call:
    """The axes of one call, and which arguments relied on their order or contradicted it."""

    def __init__(self, axes: dict[str, Axis]) -> None:
        self.axes = axes
        self.bare: dict[str, list[str]] = {}
        self._shuffled: dict[str, list[str]] = {}
        self._namer: dict[str, str] = {}

    def read(self, name: str, data: Any, layout: Layout) -> Labelled | Pieces:
        """Take off the labels, and check the numbers while they are where the user put them."""
        given = unpack(0 if layout.sparse and isinstance(data, Mapping) and not data else data)
        if isinstance(given, Pieces):
            if len(layout.nouns) == 2:
                return given
            given = lined_up(name, data)
        array, labels = _numbers(name, given, layout), given.labels
        if len(layout.nouns) == 1 and len(labels) == 2 and 1 in array.shape:
            # A table is two-dimensional even with a single row or column.
            rows, columns = labels
            named_across = len(array) == 1 and belong(columns, self.axes[layout.nouns[0]])
            labels = (columns if array.shape[1] > 1 or named_across else rows,)
            array = array.ravel()
        return Labelled(array, labels if len(labels) == array.ndim else ())

    def learn(self, extents: list[_Extent]) -> None:
        """Give each axis the size and the names that it lacks."""
        for noun, axis in self.axes.items():
            along = [extent for extent in extents if extent.noun == noun]
            sizer = None if axis.size else max(along, key=lambda e: e.of_matrix, default=None)
            axis = axis.sized(axis.size or (sizer.size if sizer else len(axis.names or "1")))
            namer = next((e for e in along if e.labels and e.size == axis.size), None)
            doubted = [extent for extent in along if extent.labels == NUMBERED]
            if namer and not axis.names:
                axis, self._namer[noun] = axis._replace(names=namer.labels), namer.argument
                doubted = [namer] * (sizer is None or sizer.argument != namer.argument) + doubted
            self.axes[noun] = axis
            if doubted and _is_shuffled_numbering(axis.names):
                # Default numbering is no label, but beside these it may mean to be.
                warn_the_caller(
                    f"{doubted[0].argument} and the model number their {noun}s from 0 in different "
                    "orders. They are paired by position; to match by number, make the numbers "
                    "text in both"
                )

    def place(self, name: str, given: Labelled | Pieces, layout: Layout) -> NDArray[Any]:
        """Return the argument at its full size, in the order of its axes."""
        axes = [self.axes[noun] for noun in layout.nouns]
        placed = None
        if isinstance(given, Pieces):
            placed = 1 - given.axis
            self._refuse_if_swapped(name, axes[given.axis], given.labels)
            _warn_of_strays(name, given, axes[given.axis])
            if not layout.sparse or axes[placed].noun in self._namer:
                shared_labels(name, given)
            vectors = [
                self._piece(name, key, vector, axes[placed], layout.sparse)
                for key, vector in given.vectors.items()
            ]
            given = assembled(name, given, vectors, axes[placed].names)
            given = given._replace(values=_numbers(name, given, layout))
        array, labels = given
        if array.ndim == len(axes):
            labels = labels or (None,) * len(axes)
            for axis, own in zip(axes, labels, strict=True):
                self._refuse_if_swapped(name, axis, own)
            for k, (axis, own) in enumerate(zip(axes, labels, strict=True)):
                if k != placed:
                    array = self._along(name, name, array, k, own, axis, layout.sparse)
        if layout.unchecked:
            return array
        if len(axes) == 1:
            return as_vector(name, array, axes[0].size, axes[0].noun, signed=True)
        shape, shown = (axes[0].size, axes[1].size), layout.shown or f"[{', '.join(layout.nouns)}]"
        return as_matrix(name, array, shape, axes=shown, signed=True, infinite=True)

    def warn_of_doubt(self) -> None:
        """Warn where there are two orders that a bare argument could have been meant to follow."""
        for noun, shuffled in self._shuffled.items():
            first = self._namer.get(noun, "the model")
            bare = [*dict.fromkeys(self.bare.get(noun, ()))]
            if rivals := [name for name in shuffled if name != first]:
                who = f"{first} and {rivals[0]} list"
            else:
                # To the other arguments, one that contradicts itself has the order it began with.
                who, bare = f"{first} lists", [first] * (first in bare)
            if bare:
                warn_the_caller(
                    f"{who} the {noun}s in different orders. What has no labels ({joined(bare)}) "
                    f"is read in the first, {quoted(self.axes[noun].names or ())}. Label "
                    f"everything, or list the {noun}s in one order"
                )

    def _piece(self, name: str, key: Any, vector: Labelled, axis: Axis, sparse: bool) -> Any:
        if not np.iterable(vector.values):
            return [vector.values] * axis.size
        own, entries = vector.labels[0] if vector.labels else None, [*vector.values]
        if sparse and not entries:
            return [0] * axis.size
        self._refuse_if_swapped(name, axis, own)
        array = np.fromiter(entries, object)
        return self._along(name, f"{name}[{key!r}]", array, 0, own, axis, sparse).tolist()

    def _along(
        self, name: str, part: str, array: Any, k: int, own: Labels, axis: Axis, sparse: bool
    ) -> NDArray[Any]:
        if not (own and axis.names):
            if axis.names and _varies(array, k):
                self.bare.setdefault(axis.noun, []).append(name)
            return array
        order = match(part, axis, own, sparse)
        if (present := [place for place in order if place != ABSENT]) != sorted(present):
            self._shuffled.setdefault(axis.noun, []).append(name)
        return reordered(array, order, k)

    def _refuse_if_swapped(self, name: str, axis: Axis, own: Labels) -> None:
        if own and axis.names and not belong(own, axis):
            for other in self.axes.values():
                if len(own) == other.size and belong(own, other):
                    raise ValueError(
                        f"{name} has the {other.noun}s' names, {quoted(own)}, where the "
                        f"{axis.noun}s' belong. Matrices are [resource, consumer]; transpose any "
                        "that is the other way round, as with a frame's or a table's .T"
                    )


def _warn_of_strays(name: str, pieces: Pieces, axis: Axis) -> None:
    for row, own in pieces.stray_names:
        if (places := place_of(own, axis.names or ())) and row not in places:
            warn_the_caller(
                f"{name}[{row}] is named {own!r}, but the rows are read in the order of "
                f"{quoted(axis.names or ())}. Give every row a name of its own, or none"
            )
            return


def _numbers(name: str, given: Labelled, layout: Layout) -> NDArray[Any]:
    if layout.unchecked:
        return np.array(given.values, dtype=object)
    rules = {"signed": layout.signed, "infinite": layout.infinite}
    return as_array(name, given.values, labels=given.labels, **rules)


def _varies(array: NDArray[Any], dimension: int) -> bool:
    """Tell whether the order along a dimension matters."""
    # As text, entries that are not yet checked can be compared whatever they are.
    entries = array if array.dtype != object else np.vectorize(str, otypes=[object])(array)
    return entries.size > 0 and bool((entries != entries.take([0], axis=dimension)).any())


def _is_shuffled_numbering(names: Labels) -> bool:
    counted = tuple(map(str, range(len(names or ()))))
    return names is not None and names != counted and sorted(names) == sorted(counted)
