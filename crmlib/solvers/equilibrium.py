"""The result of ``equilibrium`` and ``steady_state``."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import linear_sum_assignment

from crmlib.core.checks import Array, ComplexArray, Mask, frozen
from crmlib.core.display import by_name, counted, describe
from crmlib.core.frames import frame, member_names
from crmlib.solvers.stability import Spectrum, Verdict, spectrum


@dataclass(frozen=True, eq=False, repr=False)
class Equilibrium:
    """A state at which nothing changes. Its spectrum is computed when first asked for.

    Fields
    ------
    model : Model
        The community that rests here.
    resources : ndarray
        Resource levels, :math:`R^*`.
    consumers : ndarray
        Abundances, :math:`N^*`. The extinct are exactly 0.
    """

    # A Model. Models import this module, so it cannot import theirs.
    model: Any
    resources: Array
    consumers: Array

    def __post_init__(self) -> None:
        object.__setattr__(self, "resources", frozen(self.resources))
        object.__setattr__(self, "consumers", frozen(self.consumers))

    @property
    def resource_names(self) -> list[str] | None:
        """The model's labels for ``resources``, or None."""
        names: list[str] | None = self.model.resource_names
        return names

    @property
    def consumer_names(self) -> list[str] | None:
        """The model's labels for ``consumers``, or None."""
        names: list[str] | None = self.model.consumer_names
        return names

    def to_frame(self) -> Any:
        """Return a pandas frame indexed by name, with the columns ``kind`` and ``amount``."""
        system = self.model.system
        kinds = ["resource"] * len(self.resources) + ["consumer"] * len(self.consumers)
        columns: dict[str, ArrayLike] = {
            "kind": kinds,
            "amount": np.r_[self.resources, self.consumers],
        }
        return frame(columns, {"name": member_names(system.resources, system.consumers)})

    @property
    def survivors(self) -> Mask:
        """For each consumer, whether its abundance is positive."""
        return self.consumers > 0

    @property
    def feasible(self) -> bool:
        """Whether every consumer is present and no resource is negative."""
        return bool(self.survivors.all() and (self.resources >= 0).all())

    @cached_property
    def jacobian(self) -> Array:
        """The Jacobian here, resources first."""
        return frozen(self.model.system.resting_jacobian(self.resources, self.consumers))

    @cached_property
    def _spectrum(self) -> Spectrum:
        return spectrum(self.jacobian)

    @property
    def eigenvalues(self) -> ComplexArray:
        """The Jacobian's eigenvalues, largest real part first."""
        return self._spectrum.eigenvalues

    @cached_property
    def eigenvectors(self) -> ComplexArray:
        """Unit eigenvectors as columns, in the order of ``eigenvalues``, resources first."""
        values, vectors = np.linalg.eig(self.jacobian)
        _, order = linear_sum_assignment(np.abs(self.eigenvalues[:, None] - values))
        ordered = vectors[:, order].astype(complex)
        ordered.flags.writeable = False
        return ordered

    @property
    def verdict(self) -> Verdict:
        """``"stable"``, ``"unstable"``, or ``"marginal"`` when rounding hides the sign.

        The verdict concerns the eigenvalues alone, so ask for ``feasible`` too.
        """
        return self._spectrum.verdict

    def __repr__(self) -> str:
        if self.feasible:
            status = "feasible"
        elif (self.consumers < 0).any() or (self.resources < 0).any():
            status = "not feasible (negative amounts)"
        else:
            status = f"{self.survivors.sum()} of {len(self.consumers)} consumers present"
        leading = self.eigenvalues[0]
        turning = f" ± {abs(leading.imag):.4g}i" if leading.imag else ""
        return describe(
            f"Equilibrium: {status}, {self.verdict}",
            {
                "resources": by_name(self.resource_names, self.resources),
                "consumers": by_name(self.consumer_names, self.consumers),
                "leading eigenvalue": f"{leading.real:.4g}{turning}",
            },
        )


class StableStates(list[Equilibrium]):
    """A list that says, when shown, that it need not be complete."""

    def __repr__(self) -> str:
        title = f"A search found {counted(len(self), 'stable state')}; it may have missed some."
        return "\n".join([title, *map(repr, self)])
