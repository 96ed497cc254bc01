"""The share of all directions that lies inside a cone."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, special
from scipy.stats import qmc

from crmlib.core.checks import Array, Seed, as_generator, as_square
from crmlib.core.errors import warn_the_caller
from crmlib.core.matching import lined_up
from crmlib.solvers.linear import has_independent_columns

_REPLICATES = 8
_RELATIVE_ERROR = 0.003
_POINTS = (2**10, 2**12, 2**14, 2**16)


def cone_fraction(edges: ArrayLike, *, seed: Seed = 0) -> float:
    """Return the share of all directions inside the cone spanned by the columns of ``edges``.

    Exact up to three dimensions. Beyond, it is a quasi-Monte Carlo estimate with minimax tilting
    (Botev 2017), refined until its standard error is 0.3%, however tiny the cone; a warning says
    so if that is not reached. A flat cone, whose edges are linearly dependent, holds 0.

    Parameters
    ----------
    edges : array_like, [coordinate, edge]
        A square matrix. The lengths of its columns do not matter.
    seed : int or Generator
        Scrambles the sample points above three dimensions.

    Examples
    --------
    >>> cone_fraction([[1, 0], [0, 1]])
    0.25
    """
    E = as_square("edges", lined_up("edges", edges).values, signed=True)
    rng = as_generator(seed)
    if not has_independent_columns(E):
        return 0.0
    E = E / np.abs(E).max(axis=0)
    E /= np.linalg.norm(E, axis=0)
    cosines, volume = E.T @ E, abs(np.linalg.det(E))
    if len(E) == 1:
        return 0.5
    if len(E) == 2:
        return float(np.arctan2(volume, cosines[0, 1]) / (2 * np.pi))
    if len(E) == 3:
        # The area of a spherical triangle, by Van Oosterom and Strackee's formula.
        return float(np.arctan2(volume, 1 + np.triu(cosines, 1).sum()) / (2 * np.pi))
    return _estimate(_triangular_faces(np.linalg.inv(E)), rng)


def _truncated_mean(t: Array) -> Array:
    """Return the mean of a standard normal that is known to exceed ``-t``."""
    return np.sqrt(2 / np.pi) / special.erfcx(-t / np.sqrt(2))


def _triangular_faces(normals: Array) -> Array:
    """Rotate so that face k involves the first k coordinates only, tightest faces first.

    A standard normal x is then in the cone when ``x + faces @ x >= 0``.
    """
    n = len(normals)
    rest, faces, expected = normals.copy(), np.zeros((n, n)), np.zeros(n)
    for k in range(n):
        lengths = np.linalg.norm(rest[k:], axis=1)
        room = faces[k:] @ expected / lengths
        tightest = int(np.argmin(room))
        for matrix in (rest, faces):
            matrix[[k, k + tightest]] = matrix[[k + tightest, k]]
        axis = rest[k] / lengths[tightest]
        faces[k:, k] = rest[k:] @ axis
        rest[k:] -= np.outer(faces[k:, k], axis)
        expected[k] = _truncated_mean(room)[tightest]
    return faces / faces.diagonal()[:, None] - np.eye(n)


def _tilt(faces: Array) -> Array:
    """Return the shift of each coordinate that makes the largest sample weight smallest."""
    whole = faces + np.eye(len(faces))
    gram = np.linalg.inv(whole).T @ np.linalg.inv(whole)
    spread = np.sqrt(gram.diagonal())
    cosines = gram / np.outer(spread, spread)

    # At the saddle point, mean(t) = gram @ (t + mean(t)); this form suits narrow cones.
    def mismatch(t: Array) -> tuple[Array, Array]:
        mean = _truncated_mean(t)
        slope = -mean * (t + mean)
        value = (gram @ (t + mean) - mean) / spread
        return value, (gram * (1 + slope) - np.diag(slope)) / spread[:, None]

    guess = spread * np.sqrt(np.abs(cosines).sum(axis=1))
    # Any tilt gives an unbiased estimate; a poor one shows as a large standard error.
    t = optimize.root(mismatch, 1 / guess - guess, jac=True, method="lm").x
    return faces.T @ _truncated_mean(t)


def _log_mean_weight(faces: Array, tilt: Array, uniform: Array) -> float:
    """Draw coordinates one by one, each forced inside its face, and weigh the draws."""
    x, log_weight = np.zeros_like(uniform), np.zeros(uniform.shape[1])
    for k, shift in enumerate(tilt):
        log_inside = special.log_ndtr(shift + faces[k, :k] @ x[:k])
        x[k] = shift - special.ndtri_exp(np.log(uniform[k]) + log_inside)
        log_weight += log_inside + shift * (shift / 2 - x[k])
    return float(special.logsumexp(log_weight) - np.log(len(log_weight)))


def _estimate(faces: Array, rng: np.random.Generator) -> float:
    tilt = _tilt(faces)
    for points in _POINTS:
        # Half a grid step keeps the points off 0, whose logarithm is infinite.
        samples = (
            qmc.Sobol(len(faces), rng=rng).random(points).T + 2.0**-31 for _ in range(_REPLICATES)
        )
        logs = np.array([_log_mean_weight(faces, tilt, sample) for sample in samples])
        ratios = np.exp(logs - logs.max())
        error = ratios.std(ddof=1) / ratios.mean() / np.sqrt(_REPLICATES)
        if error < _RELATIVE_ERROR:
            break
    else:
        warn_the_caller(f"cone_fraction has a standard error of {error:.1%}")
    if logs.max() < np.log(np.finfo(float).tiny):
        raise ValueError(
            f"edges span about 1e{logs.max() / np.log(10):.0f} of all directions, "
            "too little for a float"
        )
    return float(np.exp(logs.max()) * ratios.mean())
