"""Tell whether two answers are the same, whatever ordinary form they come in."""

from collections.abc import Mapping, Sequence, Set
from typing import Any

import numpy as np

from crmlib.core.checks import Array, ComplexArray


def numbers(value: Any) -> ComplexArray | None:
    """Return a number, or a regular nest of numbers, as an array. Text is not a number."""
    try:
        array = np.asarray(value)
        return None if value is None or array.dtype.kind in "US" else array.astype(complex)
    except (TypeError, ValueError, OverflowError):
        return None


def is_comparable(value: Any) -> bool:
    """Tell whether a value can serve as a right answer."""
    if isinstance(value, str | Set):
        return True
    if isinstance(value, Mapping):
        return all(map(is_comparable, value.values()))
    if (array := numbers(value)) is not None:
        return not np.isnan(array).any()
    return _is_series(value) and all(map(is_comparable, value))


def same(result: Any, expected: Any, tolerance: float) -> bool:
    """Compare numbers within a relative ``tolerance``, and text whatever its case."""
    if isinstance(expected, str):
        return isinstance(result, str) and result.strip().casefold() == expected.strip().casefold()
    if isinstance(expected, Set):
        members = list(result) if _is_series(result) or isinstance(result, Set) else None
        return members is not None and all(map(np.isscalar, members)) and set(members) == expected
    if isinstance(expected, Mapping):
        return (
            isinstance(result, Mapping)
            and result.keys() == expected.keys()
            and all(same(result[key], expected[key], tolerance) for key in expected)
        )
    if (wanted := numbers(expected)) is not None:
        wrong = wrong_entries(result, wanted, tolerance)
        return wrong is not None and not len(wrong)
    return (
        _is_series(expected)
        and _is_series(result)
        and len(result) == len(expected)
        and all(same(*pair, tolerance) for pair in zip(result, expected, strict=True))
    )


def wrong_entries(result: Any, wanted: ComplexArray, tolerance: float) -> list[list[int]] | None:
    """Return the index of each entry that differs, or None if the shapes do."""
    if (given := shaped_like(result, wanted)) is None:
        return None
    # An entry that should be 0 may hold the rounding error of the others.
    largest = np.abs(wanted[np.isfinite(wanted)]).max(initial=0)
    floor = min(tolerance, 1e-9) * largest or 1e-12
    return np.argwhere(~np.isclose(given, wanted, rtol=tolerance, atol=floor)).tolist()


def shaped_like(result: Any, wanted: Array | ComplexArray) -> ComplexArray | None:
    """Return the result in the shape of the answer, with at least one axis, if it has that."""
    given = _flattened(result) if wanted.ndim < 2 else numbers(result)
    return given if given is not None and given.shape == np.atleast_1d(wanted).shape else None


def _flattened(value: Any) -> ComplexArray | None:
    """Read a row, a column, or a list of pieces as one series of numbers."""
    if isinstance(value, tuple | list) and value:
        pieces = [piece for piece in map(_flattened, value) if piece is not None]
        return np.concatenate(pieces) if len(pieces) == len(value) else None
    array = numbers(value)
    return None if array is None or array.squeeze().ndim > 1 else array.ravel()


def _is_series(value: Any) -> bool:
    if isinstance(value, np.ndarray):
        return value.ndim > 0
    return isinstance(value, Sequence) and not isinstance(value, str)
