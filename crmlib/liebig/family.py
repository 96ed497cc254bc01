"""Communities that differ only in how fast each consumer takes up its limiting resource."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from crmlib.core.arguments import CONVERSIONS, MATRIX, resolve
from crmlib.core.checks import Array, as_number, as_square
from crmlib.core.labels import Data, Labelled
from crmlib.core.matching import diagonal_by_name
from crmlib.models.liebig import Liebig
from crmlib.solvers.stability import quick_spectrum
from crmlib.solvers.thresholds import changes

# C_d is scanned over these multiples of the largest other uptake rate.
_GRID = np.logspace(-1.5, 3, 9 * 4 + 1)
# Abundance is scanned downward. Like the resource level 1, it is in units of the family's state.
_ABUNDANCES = np.logspace(2, -12, 14 * 2 + 1)


class Family:
    """Liebig communities with everything fixed but the diagonal of consumption, :math:`C_d`.

    Apart from :meth:`model`, the methods study the paper's Eq. 2 with consumer ``i`` limited by
    resource ``i``, all resources at 1 and equal abundances. Like its Figs. 3 and 4, they do not
    ask whether Liebig's law agrees, or whether that state needs a negative inflow. Thresholds are
    sought from 0.03 to 1,000 times the largest other uptake rate.

    Parameters
    ----------
    consumption : array_like
        A square matrix. Its diagonal is ignored.
    leakage, excess_products, leaked_products
        As in :class:`~crmlib.Liebig`.
    efficiency : array_like, optional
        By default the paper's: 0.05 on the diagonal and 1 off it.
    """

    def __init__(
        self,
        consumption: Data,
        *,
        leakage: float,
        excess_products: Data,
        leaked_products: Data | None = None,
        efficiency: Data | None = None,
    ) -> None:
        given = {
            "consumption": (diagonal_by_name("consumption", consumption), MATRIX),
            "excess_products": (excess_products, CONVERSIONS),
            "leaked_products": (leaked_products, CONVERSIONS._replace(optional=True)),
            "efficiency": (efficiency, MATRIX._replace(optional=True)),
        }
        (C, X, L, yields), axes = resolve(given)
        self._identity = np.eye(len(as_square("consumption", C)))
        self._others = C * (1 - self._identity)
        self._template = Liebig(
            consumption=Labelled(self._others + self._identity, tuple(axis.names for axis in axes)),
            efficiency=np.where(self._identity, 0.05, 1) if yields is None else yields,
            leakage=leakage,
            excess_products=X,
            leaked_products=L,
            inflow=0,
            mortality=0,
            limiting=range(len(C)),
        )
        # The Jacobian is linear in C_d, so two values give it everywhere.
        self._unit = float(self._others.max() or 1)
        self._first, second = (self._jacobian_at(k * self._unit) for k in (1, 2))
        self._slope = second - self._first

    def model(self, diagonal: float, *, inflow: Data, mortality: Data = 1) -> Liebig:
        """Return the member with :math:`C_d` = ``diagonal``, under the true minimum."""
        system = self._template.system
        names = system.resources.names, system.consumers.names
        return self._template.replace(
            consumption=Labelled(self._consumption(diagonal), names),
            inflow=inflow,
            mortality=mortality,
            limiting=None,
        )

    def jacobian(self, diagonal: float, consumers: float = 1) -> Array:
        """Return the Jacobian when every consumer has the abundance ``consumers``."""
        diagonal = as_number("diagonal", diagonal, positive=True)
        return self._jacobian(diagonal, as_number("consumers", consumers, positive=True))

    def interaction_matrix(self, diagonal: float) -> Array:
        """Return :math:`B`."""
        n = len(self._others)
        return self.jacobian(diagonal)[:n, n:]

    def predicted_threshold(self) -> float:
        """Return the smallest :math:`C_d` that makes :math:`B` stable, or ``inf``."""
        n = len(self._others)
        walk = changes(lambda x: quick_spectrum(self._jacobian(x, 1)[:n, n:]), self._unit * _GRID)
        return next(self._onsets(walk), np.inf)

    def observed_threshold(self, consumers: float = 1) -> float:
        """Return the smallest :math:`C_d` that makes the Jacobian stable, or ``inf``.

        Stability may be lost again higher up: see :meth:`stable_ranges`.
        """
        return next(self._onsets(self._walk(consumers)), np.inf)

    def stable_ranges(self, consumers: float = 1) -> list[tuple[float, float]]:
        """Return every range of :math:`C_d` in which the Jacobian is stable."""
        found = list(self._walk(consumers))
        ends = [value for value, stable in found[1:] if not stable]
        return list(zip(self._onsets(iter(found)), [*ends, np.inf], strict=False))

    def critical_abundance(self, diagonal: float) -> float:
        """Return the abundance above which the Jacobian is stable, searching from 100 to 1e-12.

        It is 0 if the Jacobian is stable throughout, and ``inf`` if it is unstable at the top.
        """
        diagonal = as_number("diagonal", diagonal, positive=True)
        downward = changes(lambda s: quick_spectrum(self._jacobian(diagonal, s)), _ABUNDANCES)
        _, stable_at_top = next(downward, (np.inf, False))
        return next(downward, (0.0, False))[0] if stable_at_top else np.inf

    def _walk(self, consumers: float) -> Iterator[tuple[float, bool]]:
        abundance = as_number("consumers", consumers, positive=True)
        return changes(lambda x: quick_spectrum(self._jacobian(x, abundance)), self._unit * _GRID)

    @staticmethod
    def _onsets(walk: Iterator[tuple[float, bool]]) -> Iterator[float]:
        return (value if step else 0.0 for step, (value, stable) in enumerate(walk) if stable)

    def _consumption(self, diagonal: float) -> Array:
        return self._others + as_number("diagonal", diagonal, positive=True) * self._identity

    def _jacobian_at(self, diagonal: float) -> Array:
        n = len(self._others)
        jacobian = self._template.replace(consumption=self._consumption(diagonal)).jacobian(1, 1)
        jacobian[n:, n:] = 0
        return jacobian

    def _jacobian(self, diagonal: float, abundance: float) -> Array:
        jacobian = self._first + (diagonal / self._unit - 1) * self._slope
        jacobian[:, : len(self._others)] *= abundance
        return jacobian

    def __repr__(self) -> str:
        return f"Family of {len(self._others)} consumers, leakage {self._template.leakage:g}"
