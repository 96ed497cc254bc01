"""Turn what users pass into read-only float arrays, or say what is wrong with it."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import date, timedelta
from numbers import Integral, Number, Real

import numpy as np
from numpy.typing import ArrayLike, NDArray

from crmlib.core.memory import require_room

Array = NDArray[np.float64]
ComplexArray = NDArray[np.complex128]
Mask = NDArray[np.bool_]
Seed = int | np.random.Generator | None

EPSILON = float(np.finfo(float).eps)
_COUNTLESS = 10**15


def frozen(values: ArrayLike) -> Array:
    """Return a read-only copy, so that neither the caller nor we can change the other's data."""
    array = np.array(values, dtype=float, order="C")
    array.flags.writeable = False
    return array


def as_array(
    name: str,
    values: ArrayLike,
    *,
    signed: bool = False,
    infinite: bool = False,
    labels: Sequence[Sequence[str] | None] = (),
) -> Array:
    """Return real numbers, non-negative unless ``signed``, finite unless ``infinite``.

    ``labels``, one set for each axis, say where a bad value is.
    """
    if values is None:
        raise ValueError(f"{name} must be a number or an array of numbers, not None")
    # A range or a broadcast view takes no room until it is copied.
    if isinstance(values, range):
        require_room(name, 6 * abs((values.stop - values.start) // values.step))
    elif isinstance(values, np.ndarray):
        require_room(name, values.size)
    if _holds_times(values):
        raise ValueError(
            f"{name} holds dates or durations, which have no unit of time in common with the "
            "rates. Give plain numbers, as from "
            "[np.timedelta64(t - min(dates)) / np.timedelta64(1, 'h') for t in dates]"
        )
    try:
        if np.iscomplexobj(values):
            raise TypeError("it holds complex numbers")
        if np.ma.is_masked(values):
            raise TypeError("it has masked entries")
        array = frozen(values)
    except (TypeError, ValueError) as error:
        fault = _no_number(name, values, labels) or f"in rows of one length: {error}"
        raise ValueError(f"{name} must be real numbers, {fault}") from None
    if array.size == 0:
        raise ValueError(f"{name} is empty")
    if infinite:
        _refuse(name, array, np.isnan(array), "must hold numbers or inf", labels)
    else:
        _refuse(name, array, ~np.isfinite(array), "must be finite", labels)
    if not signed:
        _refuse(name, array, array < 0, "cannot be negative", labels)
    return array


def _no_number(name: str, values: ArrayLike, labels: Sequence[Sequence[str] | None]) -> str:
    """Point at the first entry that is text, or a missing value such as pandas' NA."""
    with suppress(ValueError):
        for index, value in np.ndenumerate(np.asarray(values, dtype=object)):
            if isinstance(value, Number) or np.ndim(value):
                continue
            try:
                float(value)
            except (TypeError, ValueError):
                return f"but {entry(name, index, labels) if index else 'it'} is {value!r:.60}"
    return ""


def _holds_times(values: ArrayLike) -> bool:
    """Spot dates and durations, which NumPy would turn into counts of nanoseconds."""
    try:
        raw = np.asarray(values)
    except (TypeError, ValueError):
        return False
    kinds = date, timedelta, np.datetime64, np.timedelta64
    return raw.dtype.kind in "mM" or (
        raw.dtype == object and any(isinstance(value, kinds) for value in raw.flat)
    )


def _refuse(
    name: str, array: Array, bad: Mask, rule: str, labels: Sequence[Sequence[str] | None]
) -> None:
    if bad.any():
        index = tuple(int(i) for i in np.argwhere(bad)[0])
        place = entry(name, index, labels) if index else "it"
        value = "NaN" if np.isnan(array[index]) else f"{array[index]:g}"
        raise ValueError(f"{name} {rule}, but {place} is {value}")


def entry(name: str, index: Sequence[int], labels: Sequence[Sequence[str] | None] = ()) -> str:
    """Point at one entry of an argument, by its labels where it has any."""
    labels = labels if len(labels) == len(index) else [None] * len(index)
    return f"{name}{[own[k] if own else int(k) for k, own in zip(index, labels, strict=True)]}"


def is_one_number(value: object) -> bool:
    """Tell whether an unchecked argument is a scalar, which broadcasts."""
    return isinstance(value, Real) or getattr(value, "ndim", None) == 0


def as_number(name: str, value: ArrayLike, *, positive: bool = False) -> float:
    """Return one non-negative number, which must also be non-zero if ``positive``."""
    array = as_array(name, value)
    if array.ndim:
        raise ValueError(f"{name} must be a single number, but has shape {array.shape}")
    if positive and array == 0:
        raise ValueError(f"{name} must be positive, but it is 0")
    return float(array)


def as_share(name: str, value: float) -> float:
    """Return a number from 0 to 1."""
    if (share := as_number(name, value)) > 1:
        raise ValueError(f"{name} must be between 0 and 1, not {share:g}")
    return share


def as_count(name: str, value: object, *, least: int = 1) -> int:
    """Return a whole number of at least ``least``."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise ValueError(f"{name} must be a whole number of at least {least}, not {value!r}")
    if int(value) > _COUNTLESS:
        raise ValueError(f"{name} must be at most {_COUNTLESS:.0e}: no machine could do more")
    return int(value)


def as_vector(name: str, values: ArrayLike, size: int, per: str, *, signed: bool = False) -> Array:
    """Return one value ``per`` resource or consumer; a scalar is repeated."""
    array = as_array(name, values, signed=signed)
    if array.ndim == 0:
        return frozen(np.full(size, array))
    if array.shape != (size,):
        raise ValueError(
            f"{name} must be one number, or one per {per} ({size}), but has shape {array.shape}"
        )
    return array


def as_matrix(
    name: str,
    values: ArrayLike,
    shape: tuple[int, ...] | None = None,
    *,
    axes: str = "[resource, consumer]",
    signed: bool = False,
    infinite: bool = False,
) -> Array:
    """Return a matrix; a scalar fills ``shape``, or is 1 by 1 when no shape is expected."""
    array = as_array(name, values, signed=signed, infinite=infinite)
    if array.ndim == 0:
        return frozen(np.full(shape or (1, 1), array))
    if array.ndim != 2:
        raise ValueError(
            f"{name} must be one number or a matrix {axes}, but has shape {array.shape}"
        )
    if shape is not None and array.shape != shape:
        hint = "; is it transposed?" if array.shape[::-1] == shape else ""
        raise ValueError(f"{name} must have shape {shape}, {axes}, but has {array.shape}{hint}")
    return array


def as_option(name: str, value: object, options: Iterable[str]) -> str:
    """Return one of a fixed set of words."""
    options = list(options)
    if not isinstance(value, str) or value not in options:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, options))}, not {value!r}")
    return value


def as_square(name: str, values: ArrayLike, *, signed: bool = False) -> Array:
    """Return a square matrix."""
    matrix = as_matrix(name, values, axes="with as many rows as columns", signed=signed)
    if matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"{name} must be square, but has shape {matrix.shape}")
    return matrix


def as_generator(seed: Seed) -> np.random.Generator:
    """Return NumPy's generator for ``seed``."""
    try:
        return np.random.default_rng(seed)
    except (TypeError, ValueError):
        raise ValueError(
            f"seed must be a non-negative whole number or a NumPy Generator, not {seed!r}"
        ) from None


def listing(noun: str, indices: Iterable[int]) -> str:
    """Name some resources or consumers in a message: 'consumers 0, 3 and 4'."""
    words = [str(index) for index in indices]
    return f"{noun}{'' if len(words) == 1 else 's'} {joined(words)}"


def joined(words: Sequence[str]) -> str:
    """Write 'a, b and c', cutting a long list short."""
    if len(words) > 6:
        words = [*words[:5], f"{len(words) - 5} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))
