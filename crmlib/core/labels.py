"""Take the labels off frames, series, dictionaries and tables."""

from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

Labels = tuple[str, ...] | None
#: The labels of an axis that is merely numbered from 0.
NUMBERED: Labels = ()


class Labelled(NamedTuple):
    """Unchecked values, and the labels along each of their axes. Plain arrays have ``()``."""

    values: Any
    labels: tuple[Labels, ...] = ()


class Pieces(NamedTuple):
    """The rows or the columns of a matrix, each with labels of its own or with none."""

    #: Each under the key that points at it in a message.
    vectors: dict[Any, Labelled]
    labels: Labels
    #: 0 if they are rows, and 1 if columns.
    axis: int
    #: The name of each row that has one, when they are too few or too alike to be ``labels``.
    stray_names: tuple[tuple[int, str], ...] = ()


#: Numbers, with or without labels.
Data = ArrayLike | Mapping[Any, Any] | Sequence[Any] | Labelled


def unpack(data: object) -> Labelled | Pieces:
    """Separate values from labels, without importing pandas."""
    if isinstance(data, Labelled):
        return data
    if isinstance(data, Mapping):
        return _from_dictionary(data)
    if isinstance(data, list | tuple):
        return _from_rows(data)
    # Text has a method called index.
    rows = getattr(data, "index", None)
    rows = None if callable(rows) else rows
    if (columns := getattr(data, "columns", None)) is not None or hasattr(data, "rows"):
        rows = getattr(data, "rows", None) if rows is None else rows
        return Labelled(data, (None if callable(rows) else _as_labels(rows), _as_labels(columns)))
    return Labelled(data, () if rows is None else (_as_labels(rows),))


def plain(label: str) -> str:
    """Return what two labels must share to be the same one."""
    return label.strip().casefold()


def positions(wanted: tuple[str, ...], given: tuple[str, ...]) -> list[int] | None:
    """Return where each wanted label is among those given, if they are one set."""
    # As written comes first, since cobalt (Co) and carbon monoxide (CO) may both be there.
    for form in (str, str.strip, plain):
        ours, theirs = [*map(form, wanted)], [*map(form, given)]
        if ours == theirs:
            return [*range(len(ours))]
        places = {label: k for k, label in enumerate(theirs)}
        if len(places) == len(theirs) == len(ours) and places.keys() == set(ours):
            return [places[label] for label in ours]
    return None


def place_of(name: str, names: Sequence[str]) -> list[int]:
    """Return where a name is among some: nowhere, in one place, or in several."""
    for form in (str, str.strip, plain):
        if matches := [k for k, own in enumerate(names) if form(own) == form(name)]:
            break
    return matches


def _as_labels(labels: Iterable[object] | None) -> Labels:
    if labels is None:
        return None
    given = list(labels)
    if all(isinstance(label, Integral) and int(label) == k for k, label in enumerate(given)):
        return NUMBERED
    return tuple(map(_as_text, given))


def _as_text(label: object) -> str:
    if isinstance(label, tuple):
        return " ".join(map(_as_text, label))
    # A column of strain numbers turns to floats as soon as it has had a gap.
    whole = isinstance(label, float | np.floating) and float(label).is_integer()
    return f"{label:.0f}" if whole else str(label)


def _from_rows(data: Sequence[Any]) -> Labelled | Pieces:
    """Read a list of rows, any of which may be a series or a dictionary."""
    if all(isinstance(row, list | tuple | float | int | np.ndarray | np.number) for row in data):
        return Labelled(data)
    rows = dict(enumerate(map(_vector, data)))
    if not any(row.labels for row in rows.values()):
        return Labelled(data)
    names = [getattr(row, "name", None) for row in data]
    if None not in names and len(set(names)) == len(names):
        return Pieces(rows, _as_labels(names), 0)
    strays = [(k, _as_text(name)) for k, name in enumerate(names) if name is not None]
    return Pieces(rows, None, 0, tuple(strays))


def _from_dictionary(data: Mapping[Any, Any]) -> Labelled | Pieces:
    """Read ``{label: value}``, or ``{column: {row: value}}`` as pandas does."""
    keys = list(data)
    if all(isinstance(key, Integral) for key in keys) and sorted(keys) == [*range(len(keys))]:
        keys.sort()
    if any(np.iterable(value) and not isinstance(value, str) for value in data.values()):
        return Pieces({key: _vector(data[key]) for key in keys}, _as_labels(keys), axis=1)
    return Labelled([data[key] for key in keys], (_as_labels(keys),))


def _vector(data: object) -> Labelled:
    """Unpack a row or a column. Anything deeper is left for the check of numbers to refuse."""
    found = unpack(data)
    return found if isinstance(found, Labelled) and len(found.labels) < 2 else Labelled(data)
