"""How the book shows an ensemble: never a middle without its spread."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike
from scipy.special import betaincinv

from crmlib.core.checks import as_array


def plot_spread(
    ax: Axes,
    x: ArrayLike,
    samples: ArrayLike,
    *,
    between: tuple[float, float] = (10, 90),
    **look: Any,
) -> None:
    """Plot the median of ``samples[x, draw]``, in a band ``between`` two percentiles.

    ``look``, such as a label or one of ``style.CASES``, goes to ``ax.plot``.
    """
    values = as_array("samples", samples, signed=True)
    if values.ndim != 2 or np.shape(x) != values.shape[:1]:
        raise ValueError(
            f"samples must have a row for each of the {np.size(x)} x, not shape {values.shape}"
        )
    low, middle, high = np.percentile(values, [between[0], 50, between[1]], axis=1)
    (line,) = ax.plot(x, middle, **look)
    ax.fill_between(np.asarray(x), low, high, color=line.get_color(), alpha=0.18, linewidth=0)


def plot_share(ax: Axes, x: ArrayLike, count: ArrayLike, out_of: ArrayLike, **look: Any) -> None:
    """Plot ``count / out_of``, with exact 95% intervals for independent draws."""
    hits, trials = np.broadcast_arrays(as_array("count", count), as_array("out_of", out_of))
    if (hits > trials).any() or not trials.all():
        raise ValueError("out_of must be positive, and at least as large as count")
    share, misses = hits / trials, trials - hits
    low = np.where(hits > 0, betaincinv(np.maximum(hits, 1), misses + 1, 0.025), 0)
    high = np.where(misses > 0, betaincinv(hits + 1, np.maximum(misses, 1), 0.975), 1)
    ax.errorbar(x, share, [share - low, high - share], **{"elinewidth": 1, "capsize": 2, **look})
