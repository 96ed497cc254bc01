"""Plots of one quantity over many networks, or over many strengths of syntrophy."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from crmlib.viz.plots import plot_map


def plot_by_shape(
    left: Axes, right: Axes, values: Mapping[tuple[float, float], float], **settings: Any
) -> None:
    """Plot values keyed by (connectance, nestedness) against each, with a line for the other."""
    for ax, (across, between) in ((left, (0, 1)), (right, (1, 0))):
        levels = sorted({shape[between] for shape in values})
        shades = colormaps["cividis"](np.linspace(0, 0.85, len(levels)))
        for level, shade, marker in zip(levels, shades, "os^Dv<>p", strict=False):
            line = sorted(
                (shape[across], y) for shape, y in values.items() if shape[between] == level
            )
            ax.plot(
                *np.transpose(line), color=shade, marker=marker, linewidth=1.2, label=f"{level:g}"
            )
        names = ["connectance", "nestedness"]
        ax.set(xlabel=names[across], **settings)
        ax.legend(
            title=names[between],
            title_fontsize=8.5,
            loc="upper left",
            bbox_to_anchor=(1, 1),
            handlelength=1.2,
            borderpad=0,
        )


def plot_reach(
    ax: Axes,
    grid: ArrayLike,
    alpha0: ArrayLike,
    passed: ArrayLike,
    *,
    key: bool = False,
    **settings: Any,
) -> None:
    """Shade each point by the largest ``alpha0`` at which ``passed[alpha0, s0, gamma0]`` holds."""
    strengths = 1000 * np.asarray(alpha0, dtype=float)
    reach = np.ma.masked_array(
        strengths[:, None, None] * np.ones(np.shape(passed)), np.logical_not(passed)
    )
    label = r"largest $\alpha_0 \times 1000$" if key else None
    settings = {"xlabel": r"$\gamma_0$", "ylabel": "$S_0$", **settings}
    plot_map(
        ax,
        grid,
        grid,
        reach.max(axis=0),
        "syntrophy",
        label=label,
        limits=(0, strengths.max()),
        **settings,
    )


def plot_unstable_share(ax: Axes, grid: ArrayLike, found: ArrayLike, **settings: Any) -> None:
    """Shade the percentage of ``found[draw, s0, gamma0]`` that holds, leaving out masked draws.

    Cells are hatched where more than a tenth of the draws are masked, as infeasible.
    """
    draws: np.ma.MaskedArray[Any, Any] = np.ma.asarray(found)
    if draws.shape[1:] != (np.size(grid),) * 2:
        raise ValueError(f"found must be [draw, s0, gamma0] on the grid, not shape {draws.shape}")
    share = np.ma.masked_where(draws.count(axis=0) < 0.9 * len(draws), 100 * draws.mean(axis=0))
    settings = {"xlabel": r"$\gamma_0$", "ylabel": "$S_0$", **settings}
    limits = (0, float(share.filled(0).max()) or 1)
    plot_map(
        ax, grid, grid, share, "unstable", label="unstable draws (%)", limits=limits, **settings
    )
