"""Plots that recur through the book: spectra, time courses, matrices and maps."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colorbar import Colorbar
from matplotlib.colors import LinearSegmentedColormap, LogNorm
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import ScaledTranslation
from numpy.typing import ArrayLike

from crmlib.core.axes import Axis
from crmlib.core.checks import ComplexArray, Mask, as_option
from crmlib.core.labels import Data
from crmlib.core.matching import lined_up
from crmlib.solvers.equilibrium import Equilibrium
from crmlib.solvers.simulation import Trajectory
from crmlib.viz.style import CONSUMERS, INK, RESOURCES, SHADES, STABLE, UNSTABLE

# A dash of its own for each line in a legend, since the colours are all of one family.
DASHES = ("-", "--", "-.", ":", (0, (7, 1)), (0, (3, 1, 1, 1, 1, 1)), (0, (2, 3)), (0, (1, 3)))
_MOST_LABELS = 30


def verdict_words(equilibrium: Equilibrium) -> str:
    """State an equilibrium's verdict in a sentence, as an explorer's picture does."""
    if (equilibrium.consumers < 0).any() or (equilibrium.resources < 0).any():
        return "Not feasible: coexistence would need a negative amount."
    rate = f"{equilibrium.eigenvalues[0].real:+.2g}".replace("-", "−")
    if equilibrium.verdict == "marginal":
        return "Marginal: a small push neither grows nor fades."
    return f"{equilibrium.verdict.capitalize()}: the largest real part is {rate}."


def _complex_plane(ax: Axes, settings: dict[str, Any]) -> None:
    ax.set(**{"xlabel": "real part", "ylabel": "imaginary part", **settings})
    low, high = ax.get_xlim()
    ax.set_xlim(low, max(high, -0.08 * low))
    ax.axvspan(0, ax.get_xlim()[1], color=UNSTABLE, alpha=0.08, linewidth=0)
    ax.axvline(0, color=INK, linewidth=0.8)
    if ax.get_xscale() == "linear":
        ax.xaxis.set_major_locator(
            MaxNLocator(5 if ax.bbox.width > 300 else 2, min_n_ticks=1, steps=[1, 2, 5, 10])
        )


def mark_modes(ax: Axes, values: ComplexArray, grows: Mask) -> None:
    """Mark points of the complex plane as stable or growing."""
    size = 5 if len(values) <= 60 else 2.5
    ax.plot(values[~grows].real, values[~grows].imag, "o", color=STABLE, ms=size, mew=0, zorder=3)
    ax.plot(
        values[grows].real, values[grows].imag, "X", color=UNSTABLE, ms=size + 2, mew=0, zorder=3
    )


def plot_spectrum(ax: Axes, eigenvalues: ArrayLike, **settings: Any) -> None:
    """Plot eigenvalues: blue dots where they decay, orange crosses where they grow.

    In every plot function, ``settings`` such as ``xlim`` or ``title`` go to ``ax.set``.
    """
    values = np.ravel(np.asarray(eigenvalues, dtype=complex))
    mark_modes(ax, values, values.real > 1e-13 * np.abs(values).max())
    _complex_plane(ax, settings)


def plot_spectrum_density(ax: Axes, eigenvalues: ArrayLike, **settings: Any) -> None:
    """Plot many spectra at once, darker where eigenvalues crowd; growing ones are crosses."""
    values = np.ravel(np.asarray(eigenvalues, dtype=complex))
    counts, x, y = np.histogram2d(values.real, values.imag, bins=(110, 61))
    shades = LinearSegmentedColormap.from_list("density", ["#B5D9EF", STABLE, "#00182B"])
    ax.pcolormesh(x, y, np.ma.masked_equal(counts.T, 0), cmap=shades, norm=LogNorm())
    growing = values[values.real > 0]
    ax.plot(growing.real, growing.imag, "X", color=UNSTABLE, ms=4, mew=0)
    _complex_plane(ax, settings)


def plot_amounts(
    ax: Axes,
    x: ArrayLike,
    amounts: ArrayLike,
    kind: str = "consumer",
    *,
    names: Sequence[str] | None = None,
    **settings: Any,
) -> None:
    """Plot one line per column of ``amounts``, in the colours of consumers or of resources."""
    palette = (
        CONSUMERS if as_option("kind", kind, ["consumer", "resource"]) == "consumer" else RESOURCES
    )
    values, labels = lined_up("amounts", amounts)
    columns = np.asarray(values).T
    names = _shown("names", names, labels[1] if len(labels) == 2 else None)
    few = len(columns) <= len(DASHES)
    lines = [
        ax.plot(
            x,
            column,
            color=palette[k % len(palette)],
            linestyle=DASHES[k] if few else "-",
            linewidth=1.8 if few else 0.8,
        )[0]
        for k, column in enumerate(columns)
    ]
    if few and (len(lines) > 1 if names is None else len(names)):
        names = [f"{kind} {k + 1}" for k in range(len(lines))] if names is None else names
        # Named afterwards, as matplotlib 3.9 drops a label that starts with an underscore.
        legend = ax.legend(
            lines, [""] * len(names), ncols=1 + (len(lines) > 4), loc=settings.pop("legend", "best")
        )
        for text, name in zip(legend.get_texts(), names, strict=False):
            text.set(text=name, parse_math=False)
    settings.pop("legend", None)
    ax.set(
        **{"ylabel": "abundance $N$" if kind == "consumer" else "resource level $R$", **settings}
    )


def _shown(
    argument: str, given: Sequence[str] | None, own: Sequence[str] | None
) -> list[str] | None:
    """Return the names to show: those given, which may not swap any, or else the data's own."""
    axis = Axis(argument, names=tuple(own) if own else None)
    return axis.name_list() if given is None else axis.renamed(argument, given)


def _over_time(own: Sequence[str] | None, settings: dict[str, Any]) -> dict[str, Any]:
    return {"xlabel": "time", **settings, "names": _shown("names", settings.get("names"), own)}


def plot_consumers(ax: Axes, trajectory: Trajectory, **settings: Any) -> None:
    """Plot each consumer through time, under the model's names or ``names``; ``[]`` means none."""
    settings = _over_time(trajectory.consumer_names, settings)
    plot_amounts(ax, trajectory.times, trajectory.consumers, **settings)


def plot_resources(ax: Axes, trajectory: Trajectory, **settings: Any) -> None:
    """Plot each resource through time, as :func:`plot_consumers` does."""
    settings = _over_time(trajectory.resource_names, settings)
    plot_amounts(ax, trajectory.times, trajectory.resources, "resource", **settings)


def plot_matrix(
    ax: Axes,
    matrix: Data,
    meaning: str = "consumption",
    *,
    rows: Sequence[str] | None = None,
    columns: Sequence[str] | None = None,
    numbers: bool = False,
    **settings: Any,
) -> None:
    """Shade a ``[resource, consumer]`` matrix of ``"consumption"`` or ``"production"``.

    ``rows`` and ``columns`` label it, by default with up to 30 of its own labels, and ``numbers``
    prints each entry.
    """
    data, labels = lined_up("matrix", matrix)
    values = np.asarray(data)
    down, across = (own if len(own or ()) <= _MOST_LABELS else None for own in labels or [None] * 2)
    rows, columns = _shown("rows", rows, down) or [], _shown("columns", columns, across) or []
    shades = SHADES[as_option("meaning", meaning, SHADES)]
    height, width = values.shape
    # A fixed extent lets an explorer change the size of the matrix within the same axes.
    ax.imshow(
        values,
        shades,
        vmin=0,
        vmax=values.max() or 1,
        interpolation="nearest",
        extent=(0, 1, 1, 0),
        aspect=height / width,
    )
    ax.set_xticks(
        (np.arange(len(columns)) + 0.5) / width,
        columns,
        rotation=45,
        ha="right",
        parse_math=False,
    )
    ax.set_yticks((np.arange(len(rows)) + 0.5) / height, rows, parse_math=False)
    for (row, column), value in np.ndenumerate(values) if numbers else ():
        colour = "white" if value > 0.7 * values.max() else INK
        place = (column + 0.5) / width, (row + 0.5) / height
        ax.text(
            *place,
            f"{value + 0:.2f}".replace("-0.00", "0.00"),
            ha="center",
            va="center",
            color=colour,
        )
    ax.spines[:].set_visible(True)
    ax.set(
        **{
            "xlabel": "" if columns else "consumer",
            "ylabel": "" if rows else "resource",
            **settings,
        }
    )


def plot_map(
    ax: Axes,
    x: ArrayLike,
    y: ArrayLike,
    values: ArrayLike,
    meaning: str = "feasible",
    *,
    label: str | None = None,
    limits: tuple[float, float] = (0, 1),
    **settings: Any,
) -> None:
    """Shade ``values[y, x]``, by default a probability; masked cells are hatched.

    ``meaning`` is ``"feasible"``, ``"stable"``, ``"unstable"`` or ``"syntrophy"``. A ``label``
    adds a colour bar.
    """
    shades = SHADES[as_option("meaning", meaning, SHADES)]
    if np.ma.is_masked(values):
        ax.fill(
            [0, 1, 1, 0],
            [0, 0, 1, 1],
            transform=ax.transAxes,
            fill=False,
            hatch="///",
            color="#C8C8C8",
            linewidth=0,
            zorder=0,
        )
    mesh = ax.pcolormesh(
        x, y, values, cmap=shades, vmin=limits[0], vmax=limits[1], shading="nearest"
    )
    if label is not None:
        _colour_bar(ax, mesh, label)
    ax.set(**settings)


def _colour_bar(ax: Axes, shading: ScalarMappable, label: str) -> None:
    # Beside a narrow panel, a bar would squeeze it to half the width of its neighbours.
    below = ax.bbox.width < 350
    lowered = ax.transAxes + ScaledTranslation(0, -0.52, ax.figure.dpi_scale_trans)
    Colorbar(
        ax.inset_axes((0, 0, 1, 0.05), transform=lowered)
        if below
        else ax.inset_axes((1.04, 0, 0.045, 1)),
        shading,
        label=label,
        orientation="horizontal" if below else "vertical",
        ticks=MaxNLocator(4, steps=[1, 2, 5, 10]),
    )
