"""The coding exercises of Part IV."""

import numpy as np

from crmlib.core.checks import Array
from crmlib.core.liebig import Liebig
from crmlib.course.checking import Exercise

_rng = np.random.default_rng(3)


def _growth(C: Array, efficiency: Array, R: Array) -> Array:
    model = Liebig(
        consumption=C,
        efficiency=efficiency,
        leakage=0,
        excess_products=np.eye(len(C)),
        inflow=0,
        mortality=0,
    )
    return model.net_growth(R)


def _dampings(D: Array, K: Array) -> Array:
    """Read each mode's damping off the Jacobian itself, in deep scarcity."""
    scarcity = 1e-8
    values = np.linalg.eigvals(np.block([[-np.sqrt(scarcity) * D, -K], [np.eye(len(D)), 0 * D]]))
    return np.sort(-2 * values.real[values.imag > 0] / np.sqrt(scarcity))


def _springs(n: int) -> tuple[Array, Array]:
    modes = np.eye(n) + _rng.uniform(-0.6, 0.6, (n, n))
    return _rng.uniform(0, 1, (n, n)) + np.eye(n), modes @ np.diag(
        1.0 + np.arange(n)
    ) @ np.linalg.inv(modes)


EXERCISES = {
    "liebig growth": Exercise(
        cases=[
            (
                _rng.uniform(0.5, 2, (m, n)) * mask,
                _rng.uniform(0.2, 1, (m, n)),
                _rng.uniform(0.5, 2, m),
            )
            for m, n, mask in [(3, 3, np.ones(1)), (4, 2, np.ones(1)), (3, 3, np.tri(3))]
        ],
        answer=_growth,
        mistakes={
            "take the minimum over resources (axis 0), not over consumers.": lambda C, eps, R: (
                eps * C * R[:, None]
            ).min(axis=1),
            "leave out resources that are not taken up.": lambda C, eps, R: (
                eps * C * R[:, None]
            ).min(axis=0),
            "that is the sum; Liebig's law takes the minimum.": lambda C, eps, R: R @ (eps * C),
        },
    ),
    "mode dampings": Exercise(
        cases=[_springs(n) for n in (2, 3, 5)],
        answer=_dampings,
        mistakes={
            "the left eigenvectors are rows of inv(V), not of V.T.": lambda D, K: np.sort(
                np.diag(np.linalg.eig(K)[1].T @ D @ np.linalg.eig(K)[1])
            ),
            "D is on the wrong side of the change of basis: it is inv(V) @ D @ V.": lambda D, K: (
                np.sort(np.diag(np.linalg.eig(K)[1] @ D @ np.linalg.inv(np.linalg.eig(K)[1])))
            ),
        },
        tolerance=1e-4,
    ),
}
