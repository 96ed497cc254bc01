"""Put one argument's entries in the order of an axis, by their labels."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from crmlib.core.axes import Axis, moved, quoted
from crmlib.core.errors import warn_the_caller
from crmlib.core.labels import Labelled, Labels, Pieces, place_of, plain, positions, unpack

#: The position of a name that the data leaves out.
ABSENT = -1


def match(argument: str, axis: Axis, labels: tuple[str, ...], sparse: bool = False) -> list[int]:
    """Return the position among the labels of each name. A ``sparse`` argument may lack some."""
    names = axis.names or ()
    if (order := positions(names, labels)) is not None:
        return order
    ours, theirs = [*map(plain, names)], [*map(plain, labels)]
    # A whole set of other names can only be meant by position.
    if sparse and (len(ours) != len(theirs) or set(ours) & set(theirs)):
        places = [axis.index_of(argument, label) for label in labels]
        if twice := [names[k] for k in places if places.count(k) > 1]:
            raise ValueError(f"{argument} has the name {twice[0]!r} more than once")
        return [places.index(k) if k in places else ABSENT for k in range(len(names))]
    parts = [
        f"{verb} {quoted(odd)}"
        for verb, odd in (
            ("lacks", [name for name in names if plain(name) not in theirs]),
            ("has the unknown", [label for label in labels if plain(label) not in ours]),
        )
        if odd
    ]
    mismatch = f"{argument} is not labelled like the {axis.noun}s: it "
    mismatch += ", and ".join(parts) or f"has {quoted(labels)} for {quoted(names)}"
    if len(ours) != len(theirs):
        raise ValueError(f"{mismatch}. Give one entry for each {axis.noun} ({len(names)})")
    if astray := moved(names, labels):
        raise ValueError(
            f"{mismatch}. Nor can they be paired by position, as {astray[0]!r} is in another "
            "place. Use the same labels in both"
        )
    warn_the_caller(f"{mismatch}. They are paired by position")
    return [*range(len(names))]


def belong(labels: Labels, axis: Axis) -> bool:
    """Tell whether there are labels, and each is one of the axis's names."""
    names = axis.names or ()
    return bool(labels) and (
        labels == names or all(place_of(label, names) for label in labels or ())
    )


def reordered(values: Any, order: list[int], dimension: int = 0) -> NDArray[Any]:
    """Rearrange unchecked values as :func:`match` says, with 0 for the absent."""
    array = np.asarray(values).take(order, axis=dimension)
    array.swapaxes(0, dimension)[np.equal(order, ABSENT)] = 0
    return array


def shared_labels(argument: str, pieces: Pieces) -> Labels:
    """Return the labels of the first piece that has any, which all that have must share."""
    labelled = {key: own[0] for key, (_, own) in pieces.vectors.items() if own and own[0]}
    first = next(iter(labelled), None)
    for key, own in labelled.items():
        if positions(labelled[first], own) is None:
            raise ValueError(
                f"{argument}[{key!r}] must have the same entries as {argument}[{first!r}], but has "
                f"{quoted(own)} for {quoted(labelled[first])}; write 0 for a zero"
            )
    return labelled.get(first)


def assembled(argument: str, pieces: Pieces, vectors: list[Any], names: Labels) -> Labelled:
    """Join a matrix's pieces, as ``vectors`` that are already in the order of ``names``."""
    keys = [*pieces.vectors]
    rows = [[*vector] if np.iterable(vector) else [] for vector in vectors]
    for key, row, vector in zip(keys, rows, vectors, strict=True):
        if not row or len(row) != len(rows[0]):
            raise ValueError(
                f"{argument}[{key!r}] must have the same entries as the rest of {argument}, but "
                f"has {vector!r}; write 0 for a zero"
            )
    if pieces.axis == 0:
        return Labelled(rows, (pieces.labels, names))
    return Labelled([*zip(*rows, strict=True)], (names, pieces.labels))


def lined_up(argument: str, data: object, axes: Sequence[Axis] = ()) -> Labelled:
    """Return unchecked values and their labels, in the order of any ``axes`` that have names.

    This is for data that stands alone. The arguments of a call go through ``resolve`` together.
    """
    given = unpack(data)
    if isinstance(given, Pieces):
        parts, names = given.vectors.items(), shared_labels(argument, given)
        first = [Axis("entry", names=names)]
        vectors = [lined_up(f"{argument}[{key!r}]", part, first).values for key, part in parts]
        given = assembled(argument, given, vectors, names)
    values, labels = given.values, [*given.labels]
    for k, (axis, own) in enumerate(zip(axes, given.labels, strict=False)):
        if axis.names and own:
            values, labels[k] = reordered(values, match(argument, axis, own), k), axis.names
    return Labelled(values, tuple(labels))


def diagonal_by_name(argument: str, data: object) -> Labelled:
    """Put a matrix's columns in the order of its rows, if they are the same members."""
    given = lined_up(argument, data)
    rows, columns = given.labels if len(given.labels) == 2 else (None, None)
    if rows and columns and (order := positions(rows, columns)):
        return Labelled(reordered(given.values, order, 1), (rows, tuple(columns[k] for k in order)))
    return given
