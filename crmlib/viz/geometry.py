"""Arrows, cones and discs."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle, Wedge
from numpy.typing import ArrayLike

from crmlib.core.checks import Array, as_option
from crmlib.models.essential import Essential, break_even_levels
from crmlib.viz.plots import mark_modes
from crmlib.viz.style import CONSUMERS, INK, NEUTRAL, RESOURCES, STABLE, UNSTABLE

# Rows: right, up and toward the viewer, who looks down the diagonal of the positive octant.
_VIEW = np.array([[-1, 1, 0], [-1, -1, 2], [1, 1, 1]]) / np.sqrt([[2], [6], [3]])


def draw_arrow(
    ax: Axes, start: ArrayLike, end: ArrayLike, color: str = INK, label: str = ""
) -> None:
    """Draw an arrow, with a label just past its tip."""
    tail, tip = np.asarray(start, dtype=float), np.asarray(end, dtype=float)
    style = {"arrowstyle": "-|>", "color": color, "lw": 1.8, "shrinkA": 0, "shrinkB": 0}
    ax.annotate("", tuple(tip), tuple(tail), arrowprops=style, annotation_clip=False, zorder=4)
    if label:
        x, y = (tip - tail) / np.linalg.norm(tip - tail)
        ax.annotate(
            label,
            tuple(tip),
            (4 * x, 4 * y),
            textcoords="offset points",
            ha="left" if x > 0.3 else "right" if x < -0.3 else "center",
            va="bottom" if y > 0.3 else "top" if y < -0.3 else "center",
            fontsize=8.5,
        )


def plot_cone(
    ax: Axes, edges: ArrayLike, kind: str, point: ArrayLike | None = None, **settings: Any
) -> None:
    """Shade the wedge between two columns, each of which belongs to a resource or a consumer."""
    unit = np.asarray(edges, dtype=float) / np.linalg.norm(np.asarray(edges, dtype=float), axis=0)
    palette = RESOURCES if kind == "resource" else CONSUMERS
    ax.set(**{"xlim": (0, 1.5), "ylim": (0, 1.5), "aspect": "equal", **settings})
    reach = ax.get_xlim()[1]
    angles = np.degrees(np.arctan2(unit[1], unit[0]))
    low, high = np.sort(angles)
    ax.add_patch(Wedge((0, 0), 2 * reach, low, high, color=palette[2], alpha=0.25, linewidth=0))
    for k, edge in enumerate(unit.T):
        draw_arrow(ax, (0, 0), 0.62 * reach * edge, palette[k])
        # Each name lies along its arrow: outside the wedge, unless an axis is in the way.
        is_lower = k == angles.argmin()
        inside = angles[k] < 12 if is_lower else angles[k] > 78
        past_the_tip = inside and high - low < 22
        ax.annotate(
            f"{kind} {k + 1}",
            tuple((0.82 if past_the_tip else 0.42) * reach * edge),
            tuple((7 if is_lower != inside else -7) * edge[::-1] * [1, -1]),
            textcoords="offset points",
            rotation=angles[k],
            rotation_mode="anchor",
            ha="center",
            va="center",
            fontsize=8.5,
        )
    if point is not None:
        ax.plot(*np.asarray(point), "*", color=INK, markersize=12, zorder=5)


def _on_sphere(corners: Array) -> Array:
    """Project the closed path of great-circle arcs through the columns."""
    share = np.linspace(0, 1, 40)
    path = np.hstack(
        [
            np.outer(start, 1 - share) + np.outer(end, share)
            for start, end in zip(corners.T, np.roll(corners.T, -1, axis=0), strict=True)
        ]
    )
    return _VIEW[:2] @ (path / np.linalg.norm(path, axis=0))


def plot_solid_cone(ax: Axes, edges: ArrayLike, **settings: Any) -> None:
    """Draw the patch that a cone of three mortalities cuts from the unit sphere."""
    unit = np.asarray(edges, dtype=float) / np.linalg.norm(np.asarray(edges, dtype=float), axis=0)
    ax.fill(*_on_sphere(np.eye(3)), facecolor="#F3F3F3", edgecolor=NEUTRAL, linewidth=0.8)
    for k, (x, y) in enumerate(_VIEW[:2].T):
        ax.plot([0, 1.1 * x], [0, 1.1 * y], color=NEUTRAL, linewidth=0.8, linestyle=":")
        ax.text(1.2 * x, 1.2 * y, rf"$\mu_{k + 1}$", ha="center", va="center")
    ax.fill(*_on_sphere(unit), facecolor=RESOURCES[2], edgecolor=INK, alpha=0.5, linewidth=1)
    for k, (x, y) in enumerate((_VIEW[:2] @ unit).T):
        ax.plot(x, y, "o", color=RESOURCES[0], markersize=12)
        ax.text(x, y, str(k + 1), color="white", ha="center", va="center_baseline", fontsize=8)
    ax.set(**{"xlim": (-1, 1), "ylim": (-0.72, 1.08), "aspect": "equal", **settings})
    ax.set_axis_off()


def draw_discs(
    ax: Axes, centres: ArrayLike, radii: Sequence[float] | Array, color: str = NEUTRAL
) -> None:
    """Shade discs centred on the real axis."""
    for centre, radius in zip(np.ravel(centres), radii, strict=True):
        ax.add_artist(
            Circle(
                (centre, 0), radius, facecolor=color, alpha=min(0.08, 0.3 / len(radii)), linewidth=0
            )
        )
        ax.add_artist(Circle((centre, 0), radius, fill=False, edgecolor=color, linewidth=0.5))


def plot_parabola(
    ax: Axes,
    tip: float,
    width: float,
    points: ArrayLike = (),
    *,
    shade: str = "stable",
    **settings: Any,
) -> None:
    """Draw the stable region ``imag**2 < width * (real - tip)``, and mark ``points`` against it.

    A negative ``width`` opens it to the left. ``shade`` is ``"stable"`` to shade the inside blue,
    or ``"unstable"`` to shade the outside orange, as in a spectrum.
    """
    inside = as_option("shade", shade, ["stable", "unstable"]) == "stable"
    ax.set(**{"xlabel": "real part", "ylabel": "imaginary part", **settings})
    left, right = ax.get_xlim()
    # Sampled only as far as it is in view, or a narrow parabola would get too few points.
    far, near = (right, left) if width > 0 else (left, right)
    reach = min(np.sqrt(max(width * (far - tip), 0)), np.abs(ax.get_ylim()).max())
    y = np.sort([*ax.get_ylim(), *np.linspace(-reach, reach, 801)])
    x = tip + y**2 / width
    ax.fill_betweenx(
        y,
        np.clip(x, left, right),
        far if inside else near,
        color=STABLE if inside else UNSTABLE,
        alpha=0.12 if inside else 0.08,
        linewidth=0,
    )
    ax.plot(x, y, color=STABLE if inside else INK, linewidth=0.8, scalex=False, scaley=False)
    values = np.asarray(points, dtype=complex)
    mark_modes(ax, values, values.imag**2 >= width * (values.real - tip))


def draw_field(ax: Axes, corners: ArrayLike) -> None:
    """Outline a field of values."""
    outline = np.asarray(corners, dtype=complex)
    ax.fill(outline.real, outline.imag, facecolor=(0, 0, 0, 0.12), edgecolor=INK, linewidth=1)


def plot_isoclines(ax: Axes, model: Essential, **settings: Any) -> None:
    """Draw Tilman's picture of two consumers on two essential resources that flow out."""
    names = [name.replace("$", r"\$") for name in model.resource_names or ()]
    across, up = names or ("resource $R_1$", "resource $R_2$")
    ax.set(**{"xlabel": across, "ylabel": up, "aspect": "equal", **settings})
    far, R = ax.get_xlim()[1], model.equilibrium().resources
    impacts = model.impact(R) / np.linalg.norm(model.impact(R), axis=0)
    ax.fill(
        *(R[:, None] - 3 * far * np.c_[[0, 0], impacts]), color=NEUTRAL, alpha=0.15, linewidth=0
    )
    for k, (x, y) in enumerate(break_even_levels(model).T):
        ax.plot([x, x, far], [far, y, y], color=CONSUMERS[k], linestyle=["-", "--"][k])
        ax.plot(*np.c_[R, R - 3 * far * impacts[:, k]], ":", color=CONSUMERS[k], linewidth=1.2)
        draw_arrow(ax, R, R + 0.85 * impacts[:, k], CONSUMERS[k])
    ax.plot(*model.inflow / model.outflow, "*", color=INK, markersize=12)
    ax.annotate("supply", tuple(model.inflow / model.outflow), (8, -3), textcoords="offset points")
