"""Identical specialists that exchange resources: the case with a closed form."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from crmlib.core.arguments import MATRIX, resolve
from crmlib.core.checks import Array, ComplexArray, as_number, as_square
from crmlib.core.display import describe
from crmlib.core.labels import Data, Labelled, Labels
from crmlib.core.matching import diagonal_by_name
from crmlib.models.substitutable import Substitutable


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Specialists:
    r"""Consumers that each eat a resource of their own, at equal rates and in equal amounts.

    These are the closed forms of Butler and O'Dwyer (2018, Eqs. 24-32), without outflow.

    Parameters
    ----------
    production : array_like, [resource, consumer]
        A square matrix, :math:`P`. The first consumer eats the first resource, and so on.
    consumption, resources, consumers, efficiency : float
        The numbers :math:`c`, :math:`r`, :math:`s` and :math:`\epsilon` that all share.
    """

    production: Array
    consumption: float
    resources: float
    consumers: float
    efficiency: float
    _labels: tuple[Labels, ...] = field(default=(), repr=False, compare=False)

    def __init__(
        self,
        production: Data,
        *,
        consumption: float = 1,
        resources: float = 1,
        consumers: float = 1,
        efficiency: float = 1,
    ) -> None:
        (P,), axes = resolve({"production": (diagonal_by_name("production", production), MATRIX)})
        vars(self).update(
            production=as_square("production", P),
            _labels=tuple(axis.names for axis in axes),
            consumption=as_number("consumption", consumption, positive=True),
            resources=as_number("resources", resources, positive=True),
            consumers=as_number("consumers", consumers, positive=True),
            efficiency=as_number("efficiency", efficiency, positive=True),
        )

    def model(self) -> Substitutable:
        """Return the model that rests here, or raise if it would need a negative rate."""
        return Substitutable.at_equilibrium(
            resources=self.resources,
            consumers=self.consumers,
            consumption=self.consumption * np.eye(len(self.production)),
            production=Labelled(self.production, self._labels),
            efficiency=self.efficiency,
        )

    def eigenvalues(self) -> ComplexArray:
        """Return the Jacobian's spectrum from that of :math:`P`, largest real part first."""
        damping = self.consumption * self.consumers
        stiffness = self.efficiency * damping * self._shortfalls()
        fast = -damping / 2 - np.sqrt(damping**2 / 4 - stiffness)
        # The product of the roots gives the slow one without cancellation.
        values = np.concatenate([stiffness / fast, fast]).astype(np.complex128)
        return values[np.argsort(-values.real, kind="stable")]

    def exact_margin(self) -> float:
        """Return the least slack in Eq. 28, which is positive exactly when they are stable."""
        gap = self._shortfalls()
        return float((self._width() * gap.real - gap.imag**2).min())

    def gershgorin_margin(self) -> float:
        """Return the least slack in Eq. 8. A positive one guarantees stability."""
        own = self.production.diagonal()
        received = self.production.sum(axis=1) - own
        room = self.consumption * self.resources - own - self._width() / 4
        return float((self._width() * room - received**2).min())

    def critical_inflow(self) -> float:
        """Return the factor on inflow above which they are stable (2019, Eq. 19)."""
        gap = self._shortfalls()
        if (gap.real <= 0).any():
            return np.inf
        return float((gap.imag**2 / gap.real).max() / self._width())

    def _width(self) -> float:
        return self.consumption * self.consumers / self.efficiency

    def _shortfalls(self) -> ComplexArray:
        """Return ``c r`` less each eigenvalue of the production matrix."""
        P = self.production
        values = np.linalg.eigvalsh(P) if (P == P.T).all() else np.linalg.eigvals(P)
        return self.consumption * self.resources - values.astype(complex)

    def __repr__(self) -> str:
        return describe("Specialists", {k: v for k, v in vars(self).items() if k != "_labels"})
