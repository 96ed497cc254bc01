"""Consumers with a growth function of the user's."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from crmlib.core.arguments import MATRIX
from crmlib.core.checks import Array, Mask, as_count, as_matrix
from crmlib.core.labels import Data
from crmlib.core.matching import lined_up
from crmlib.models.growth_law import GrowthLaw
from crmlib.solvers.system import NEGLIGIBLE, filled

_COMPLEX_STEP = 1e-30
_SMALLEST_STEP = 1e-300
_STEP = 1e-3
_STENCIL = {-2: 1 / 12, -1: -8 / 12, 1: 8 / 12, 2: -1 / 12}
_NO_DERIVATIVE = (
    "growth cannot be differentiated automatically: write it with NumPy operations that accept "
    "complex numbers (no abs, math or float arrays), or pass gradient"
)


class CustomGrowth(GrowthLaw):
    r"""Consumers with any smooth growth function, whose derivative sets their uptake.

    .. math::

        B_{\alpha i} = P_{\alpha i} - R_\alpha \frac{\partial G_i}{\partial R_\alpha}, \qquad
        g_i = G_i(R) - \sum_\alpha P_{\alpha i} - \mu_i

    This is Eq. 7 of Butler and O'Dwyer (2019). It suits growth that is limited by finding
    resources, such as sums of products of powers. It is not Monod's model: where growth
    saturates, this uptake falls toward zero.

    Parameters
    ----------
    growth : callable
        Takes the vector of resources and returns each consumer's gross growth, :math:`G`.
    shape : tuple of int
        The numbers of resources and of consumers.
    inflow, mortality, production, outflow : array_like
        As in :class:`Substitutable`.
    gradient : callable, optional
        Returns the derivative of ``growth`` as ``[resource, consumer]``. By default it is found
        to full precision by calling ``growth`` with complex numbers. Either way it is checked
        once against finite differences, which also supply the Jacobian's second derivatives.

    Examples
    --------
    >>> def growth(R):
    ...     return [R[0] * R[1] + 0.5 * R[1], R[0]]
    >>> model = CustomGrowth(growth=growth, shape=(2, 2), inflow=1, mortality=[3, 1])
    >>> model.equilibrium().resources
    array([1., 2.])
    """

    growth: Callable[[NDArray[Any]], ArrayLike]
    gradient: Callable[[Array], ArrayLike] | None
    _layouts = GrowthLaw._layouts | {"growth": MATRIX._replace(function=True)}
    _shaped_by = "shape"

    def __init__(
        self,
        *,
        growth: Callable[[NDArray[Any]], ArrayLike],
        shape: tuple[int, int],
        inflow: Data,
        mortality: Data,
        production: Data = 0,
        outflow: Data = 0,
        gradient: Callable[[Array], ArrayLike] | None = None,
    ) -> None:
        if not callable(growth) or not (gradient is None or callable(gradient)):
            raise ValueError("growth and gradient must be functions of the vector of resources")
        if np.shape(shape) != (2,):
            raise ValueError(f"shape must be (resources, consumers), not {shape!r}")
        self._set_shape([as_count("each entry of shape", size) for size in shape])
        self._take(
            growth=growth,
            inflow=inflow,
            mortality=mortality,
            production=production,
            outflow=outflow,
        )
        self._store(gradient=gradient)
        self._check_gradient()

    def _columns(self, chosen: NDArray[np.intp]) -> dict[str, Any]:
        return super()._columns(chosen) | {
            "shape": (self.shape[0], len(chosen)),
            "growth": partial(_of_consumers, self._call_growth, chosen),
            "gradient": self.gradient and partial(_of_consumers, self._growth_gradient, chosen),
        }

    def _call_growth(self, R: NDArray[Any]) -> NDArray[Any]:
        G = self.growth(R.copy())
        if not isinstance(G, np.ndarray):
            G = lined_up("growth", G, [self._consumers]).values
        G = np.atleast_1d(G)
        if G.shape != (self.shape[1],) or G.dtype.kind not in "iufc" or not np.isfinite(G).all():
            raise ValueError(
                f"growth must return one finite number per consumer ({self.shape[1]}), "
                f"but at resources {R.real} it returned {G}"
            )
        return G

    def _gross_growth(self, R: Array) -> Array:
        return self._call_growth(R).astype(float)

    def _growth_gradient(self, R: Array) -> Array:
        if self.gradient is not None:
            return as_matrix("gradient(resources)", self._call_gradient(R), self.shape, signed=True)
        steps = np.maximum(_COMPLEX_STEP * R, _SMALLEST_STEP)
        if not R.all():
            steps = np.where(R > 0, steps, self._just_above_zero())
        nudged = R + 1j * np.diag(steps)
        return np.array([self._call_growth(state).imag for state in nudged]) / steps[:, None]

    def _call_gradient(self, R: Array) -> ArrayLike:
        if R.all():
            return self._given_gradient(R.copy())
        # A law such as sqrt(R) is infinitely steep at 0, and its slope is then taken just above.
        with np.errstate(divide="ignore", invalid="ignore"):
            slopes = np.asarray(self._given_gradient(R.copy()), dtype=float)
        if np.isfinite(slopes).all():
            return slopes
        above = self._given_gradient(np.where(R > 0, R, self._just_above_zero()))
        return np.where(np.isfinite(slopes), slopes, above)

    def _given_gradient(self, R: Array) -> ArrayLike:
        assert self.gradient is not None
        return lined_up("gradient", self.gradient(R), (self._resources, self._consumers)).values

    def _impact(self, R: Array) -> Array:
        return self.production - R[:, None] * self._growth_gradient(R)

    def _impact_gradient(self, R: Array, N: Array) -> Array:
        R = np.where(R > NEGLIGIBLE, R, 1e-9 * filled(self._resource_scale()))
        # Only the curvature is differenced, so that linear growth gives an exact Jacobian.
        slope = self._growth_gradient(R) @ N
        curvature = _differences(lambda level: self._growth_gradient(level) @ N - slope, R)
        total = -np.diag(slope) - R[:, None] * curvature.T
        # Where the two cancel, what is left is the error of the differences.
        return np.where(np.abs(total) <= 1e-10 * np.abs(np.diag(slope)), 0.0, total)

    def _steep_at_zero(self) -> Mask:
        typical = filled(self._resource_scale())

        def is_steep(resource: Array) -> bool:
            try:
                near, nearer = (
                    resource @ self._growth_gradient(typical * share**resource)
                    for share in (1e-10, 1e-20)
                )
            except ValueError:
                return False  # The law is not defined so near 0, and may never be asked there.
            return bool((np.abs(nearer) > 2 * np.abs(near)).any())

        with np.errstate(all="ignore"):
            return np.array([is_steep(resource) for resource in np.eye(len(typical))])

    def _check_gradient(self) -> None:
        R = filled(self._resource_scale()) * np.linspace(0.9, 1.1, self.shape[0])
        expected = _differences(self._gross_growth, R)
        try:
            gradient = self._growth_gradient(R)
        except (TypeError, np.exceptions.ComplexWarning) as error:
            raise ValueError(_NO_DERIVATIVE) from error
        size = np.abs(self._gross_growth(R)) + R @ np.abs(expected)
        if (R @ np.abs(gradient - expected) > 1e-5 * size).any():
            raise ValueError(
                _NO_DERIVATIVE
                if self.gradient is None
                else "gradient is not the derivative of growth, as [resource, consumer]"
            )


def _of_consumers(function: Callable[[Array], Array], chosen: NDArray[np.intp], R: Array) -> Array:
    """Return some consumers' part of a result. Unlike a lambda, this can be pickled."""
    return function(R)[..., chosen]


def _differences(function: Callable[[Array], Array], R: Array) -> Array:
    """Differentiate to fourth order, with one row for each resource varied."""
    return np.array(
        [
            sum(weight * function(R + k * step) for k, weight in _STENCIL.items()) / step.sum()
            for step in np.diag(_STEP * R)
        ]
    )
