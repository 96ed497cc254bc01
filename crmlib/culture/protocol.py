"""What is done to a culture between two flasks."""

from typing import NamedTuple, Self

import numpy as np

from crmlib.core.checks import Array, as_number

# NumPy's binomial counts in 64-bit integers, and a float counts exactly only to about 1e15.
_MOST_TRIALS, _COUNTLESS = 2.0**62, 1e15


class Protocol(NamedTuple):
    """The medium, and how much and how often the culture is diluted into it."""

    medium: Array
    dilution: float
    period: float

    @classmethod
    def checked(cls, medium: Array, dilution: float, period: float) -> Self:
        """Check a user's dilution and period."""
        if (factor := as_number("dilution", dilution)) < 1:
            raise ValueError(
                f"dilution must be at least 1, not {factor:g}: it is a factor, so 100 carries "
                "a hundredth of the culture over"
            )
        return cls(medium, factor, as_number("period", period, positive=True))

    def refreshed(self, R: Array) -> Array:
        """Return the resources at the start of the next flask."""
        return R / self.dilution + (1 - 1 / self.dilution) * self.medium

    def sampled(self, N: Array, cell: Array, rng: np.random.Generator) -> Array:
        """Return the consumers carried over, when each cell has the same chance."""
        cells = N / np.maximum(cell, 1e-300 * N)
        expected = cells / self.dilution
        # Rounding at random adds no bias.
        whole = np.minimum(np.floor(cells + rng.random(N.shape)), _MOST_TRIALS)
        chance = np.minimum(np.maximum(cells / _MOST_TRIALS, 1) / self.dilution, 1)
        drawn = rng.binomial(whole.astype(np.int64), chance)
        # NumPy 2.0 loses so small a chance to rounding. The count is Poisson by then.
        rare = (chance < 1e-10) & (expected < _COUNTLESS)
        drawn[rare] = rng.poisson(expected[rare])
        return np.where(expected < _COUNTLESS, cell * drawn, N / self.dilution)
