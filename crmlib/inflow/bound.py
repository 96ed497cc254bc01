"""The field of values of a matrix, and the inflow that it proves sufficient."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import minimize_scalar

from crmlib.core.checks import EPSILON, Array, ComplexArray, as_count, as_square
from crmlib.core.display import describe
from crmlib.core.matching import diagonal_by_name
from crmlib.core.memory import require_room
from crmlib.solvers.equilibrium import Equilibrium
from crmlib.solvers.springs import blocks

_SIDES = 360


def field_of_values(matrix: ArrayLike, sides: int = _SIDES) -> ComplexArray:
    r"""Return the corners of a polygon around every :math:`\bar x^T A x` with :math:`|x| = 1`.

    Each side touches the field of values, and the leftmost side is vertical.
    """
    A = as_square("matrix", diagonal_by_name("matrix", matrix).values, signed=True)
    sides = as_count("sides", sides, least=3)
    require_room(f"sides {sides}", 12 * sides)
    turns = -np.exp(2j * np.pi * np.arange(sides) / sides)
    reach = np.array([np.linalg.eigvalsh((A / turn + A.T * turn) / 2)[-1] for turn in turns])
    angle = 2 * np.pi / sides
    return turns * (reach + 1j * (np.roll(reach, -1) - reach * np.cos(angle)) / np.sin(angle))


@dataclass(frozen=True, eq=False, repr=False)
class InflowBound:
    """Factors on inflow above which stability is proved; both are ``inf`` unless it ``applies``.

    Fields
    ------
    applies : bool
        Whether the damping is symmetric and positive definite, and the field of values of the
        stiffness lies right of the imaginary axis.
    disc_bound : float
        Eq. 50 of Butler and O'Dwyer (2019), for the enclosing disc that makes it smallest.
    parabola_bound : float
        The smaller factor at which the stability parabola holds the whole field of values.
    field : ndarray
        The :func:`field_of_values` of the stiffness.
    centre, radius : float
        The disc, or 0 and ``inf`` if none fits right of the axis.
    damping : float
        The smallest eigenvalue of the damping's symmetric part.
    """

    applies: bool
    disc_bound: float
    parabola_bound: float
    field: ComplexArray
    centre: float
    radius: float
    damping: float

    def __repr__(self) -> str:
        fields = {"left edge of field": float(self.field.real.min()), "least damping": self.damping}
        if not self.applies:
            return describe("No inflow is proved sufficient: the hypothesis fails", fields)
        bounds = {"by the disc": self.disc_bound, "by the parabola": self.parabola_bound}
        return describe("Stable above this factor on inflow", bounds | fields)


def inflow_bound(equilibrium: Equilibrium) -> InflowBound:
    """Check the hypothesis of the high-inflow theorem, and give the inflow that it guarantees.

    The equilibrium must be feasible and have no outflow. Resources are measured relative to the
    square root of their level, so the bounds are tightest when all resources share a unit.
    """
    springs = blocks(equilibrium)
    if equilibrium.model.outflow.any():
        raise ValueError("the bound assumes that outflow is 0; critical_inflow allows for it")
    weights = np.sqrt(equilibrium.resources / equilibrium.resources[:, None])
    D, field = springs.damping * weights, field_of_values(springs.stiffness * weights)
    damping = float(np.linalg.eigvalsh((D + D.T) / 2)[0])
    rounding = 1e3 * len(D) * EPSILON
    if not (
        np.abs(D - D.T).max() <= 1e-9 * damping
        and damping > rounding * np.abs(D).max()
        and field.real.min() > rounding * np.abs(field).max()
    ):
        return InflowBound(False, np.inf, np.inf, field, 0.0, np.inf, damping)
    centre, radius = _best_disc(field)
    disc = 2 * radius**2 / (damping**2 * (centre - radius))
    is_real = np.abs(field.imag).max() <= _SIDES * rounding * np.abs(field).max()
    parabola = 0.0 if is_real else float((field.imag**2 / field.real).max() / damping**2)
    return InflowBound(True, disc, parabola, field, centre, radius, damping)


def _best_disc(field: ComplexArray) -> tuple[float, float]:
    """Return the disc around the field, clear of the axis, with the least r^2 / (c - r)."""
    # A disc centred further left than this cannot hold every corner and avoid the origin.
    nearest = (np.abs(field) ** 2 / (2 * field.real)).max()

    def cost(log_excess: float) -> float:
        centre = nearest * (1 + np.exp(log_excess))
        radius = np.abs(field - centre).max()
        gap: Array = (2 * centre * field.real - np.abs(field) ** 2).min() / (centre + radius)
        return float(radius**2 / gap)

    centre = nearest * (1 + np.exp(minimize_scalar(cost, bounds=(-20, 3), method="bounded").x))
    return float(centre), float(np.abs(field - centre).max())
