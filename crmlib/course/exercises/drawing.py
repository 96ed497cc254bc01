"""Random inputs that are short enough to show in full."""

from collections.abc import Iterator
from itertools import cycle, islice
from typing import TypeVar

import numpy as np

from crmlib.core.checks import Array

_Item = TypeVar("_Item")
# Square and tall, so that a transposed matrix sometimes fits and sometimes does not.
SHAPES = [(2, 2), (3, 2), (3, 3), (4, 2), (4, 4), (5, 3)]
# More consumers than resources, so that the shorter side is not always the consumers'.
WIDE_SHAPES = [(2, 3), (2, 4), (3, 5)]


def repeated(items: list[_Item], count: int = 48) -> Iterator[_Item]:
    """Go round ``items`` until there have been ``count``."""
    return islice(cycle(items), count)


def rounded(value: float, digits: int) -> float:
    """Round to a few significant digits."""
    return float(f"{value:.{digits}g}")


def short(values: Array, digits: int = 2) -> Array:
    """Round each entry to a few significant digits."""
    return np.reshape([rounded(value, digits) for value in values.flat], values.shape)


class Draws:
    """Positive numbers of two digits, spread evenly on a logarithmic scale."""

    def __init__(self, seed: int) -> None:
        self.rng = np.random.default_rng(seed)

    def array(self, *shape: int, low: float = 0.2, high: float = 5) -> Array:
        """Draw an array."""
        return short(np.exp(self.rng.uniform(np.log(low), np.log(high), shape)))

    def number(self, low: float = 0.2, high: float = 5) -> float:
        """Draw one number."""
        return self.array(1, low=low, high=high).item()

    def sparse(self, *shape: int, low: float = 0.2, high: float = 5) -> Array:
        """Draw an array with zeros in about a third of its places."""
        return self.array(*shape, low=low, high=high) * (self.rng.random(shape) < 0.7)

    def diets(self, resources: int, consumers: int) -> Array:
        """Draw a matrix with some zeros, no idle row or column, and clearly full rank."""
        while True:
            C = self.sparse(resources, consumers)
            if C.any(axis=0).all() and C.any(axis=1).all() and np.linalg.cond(C) < 30:
                return C
