"""Eigenvalues of a Jacobian, and a verdict that trusts a sign only beyond its rounding error."""

from typing import Literal, NamedTuple

import numpy as np
from scipy import linalg
from scipy.sparse.csgraph import connected_components

from crmlib.core.checks import EPSILON, Array, ComplexArray, Mask

Verdict = Literal["stable", "unstable", "marginal"]

# A real part this large, relative to the largest eigenvalue, is far beyond usual rounding.
_PLAIN = 1e-10


class Spectrum(NamedTuple):
    """Eigenvalues, largest real part first, and what they say about stability."""

    eigenvalues: ComplexArray
    verdict: Verdict


def spectrum(jacobian: Array) -> Spectrum:
    """Judge a Jacobian, whatever the units of its variables and of time."""
    # Groups with no feedback between them are solved apart. That is exact, and it spares extinct
    # consumers and one-way chains the large errors of repeated eigenvalues.
    count, group = connected_components(jacobian != 0, connection="strong")
    blocks = [_judge_block(jacobian[np.ix_(group == k, group == k)]) for k in range(count)]
    values = np.concatenate([values for values, _ in blocks])
    certain = np.concatenate([certain for _, certain in blocks])
    verdict: Verdict = "stable" if certain.all() else "marginal"
    if (values.real[certain] > 0).any():
        verdict = "unstable"
    values = values[np.lexsort((-values.imag, -values.real))]
    values.flags.writeable = False
    return Spectrum(values, verdict)


def quick_spectrum(jacobian: Array) -> Spectrum:
    """Judge one of many Jacobians, estimating errors only when the leading real part is tiny."""
    rough = rough_spectrum(jacobian)
    return rough if is_plain(rough) else spectrum(jacobian)


def rough_spectrum(jacobian: Array) -> Spectrum:
    """Take the computed signs on trust."""
    values = np.linalg.eigvals(jacobian).astype(complex)
    values = values[np.argsort(-values.real)]
    return Spectrum(values, "stable" if values[0].real < 0 else "unstable")


def is_plain(result: Spectrum) -> bool:
    """Tell whether the leading real part is too large to be rounding."""
    return bool(abs(result.eigenvalues[0].real) > _PLAIN * np.abs(result.eigenvalues).max())


def leading_real_parts(jacobians: Array) -> Array:
    """Do the same for a stack of Jacobians; a marginal one gets exactly 0."""
    values = np.linalg.eigvals(jacobians)
    leading = values.real.max(axis=-1)
    for index in np.flatnonzero(np.abs(leading) <= _PLAIN * np.abs(values).max(axis=-1)):
        careful = spectrum(jacobians[index])
        leading[index] = 0 if careful.verdict == "marginal" else careful.eigenvalues[0].real
    return leading


def _judge_block(block: Array) -> tuple[ComplexArray, Mask]:
    """Return the eigenvalues, and for each whether the sign of its real part is certain."""
    if len(block) == 1:
        return block[0].astype(complex), block[0] != 0
    balanced: Array = linalg.lapack.dgebal(block, scale=1)[0]
    # SciPy's stubs leave out the left eigenvectors.
    values, left, right = linalg.eig(balanced, left=True)  # type: ignore[misc]
    rounding = 4 * len(block) * EPSILON
    noise = rounding * np.linalg.norm(balanced, 1)

    # First-order error of each eigenvalue, entry by entry, so that slow modes keep their sign.
    residual = np.abs(balanced @ right - right * values)
    slack = 4 * residual + rounding * (np.abs(balanced) @ np.abs(right))
    error = (np.abs(left) * slack).sum(axis=0) + rounding * noise
    certain = np.abs(values.real) * np.abs((left.conj() * right).sum(axis=0)) > error

    # That estimate is too gloomy for repeated eigenvalues. Ask directly whether rounding
    # could have put one on the imaginary axis.
    frequencies = np.abs(values.imag)
    for frequency in np.unique(frequencies[~certain & (np.abs(values.real) > noise)]):
        if linalg.svdvals(balanced - 1j * frequency * np.eye(len(block)))[-1] > noise:
            certain[frequencies == frequency] = True
    return np.asarray(values, dtype=complex), certain
