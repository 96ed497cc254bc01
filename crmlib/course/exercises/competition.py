"""The coding exercises of the primer and Part I."""

import numpy as np

from crmlib.competition import cone_fraction
from crmlib.core.checks import Array
from crmlib.core.substitutable import Substitutable
from crmlib.course.checking import Exercise

_rng = np.random.default_rng(1)


def _winner(C: Array, mortality: Array, efficiency: Array) -> int:
    model = Substitutable(consumption=[C], efficiency=[efficiency], inflow=1, mortality=mortality)
    return int(model.steady_state().consumers.argmax())


def _jacobian(C: Array, R: Array, N: Array, efficiency: float) -> Array:
    model = Substitutable.at_equilibrium(
        resources=R, consumers=N, consumption=C, efficiency=efficiency
    )
    return model.equilibrium().jacobian


def _coexist(C: Array, mortality: Array, inflow: Array) -> bool:
    return Substitutable(consumption=C, mortality=mortality, inflow=inflow).equilibrium().feasible


_SKEWED = np.array([[2.0, 1.5], [0.2, 1.0]])

EXERCISES = {
    "winner": Exercise(
        cases=[
            (np.array([1.0, 3, 2]), np.array([0.2, 0.9, 0.3]), np.array([0.5, 0.5, 0.5])),
            (np.array([1.0, 2, 1]), np.array([0.3, 0.4, 0.9]), np.array([0.9, 0.2, 0.2])),
            tuple(_rng.uniform(0.1, 1, (3, 6))),
        ],
        answer=_winner,
        mistakes={
            "that is the highest R*; the lowest wins.": lambda C, mu, eps: np.argmax(
                mu / (eps * C)
            ),
            "you returned the lowest R* itself; return its index.": lambda C, mu, eps: np.min(
                mu / (eps * C)
            ),
            "R* depends on efficiency too.": lambda C, mu, eps: np.argmin(mu / C),
        },
    ),
    "jacobian": Exercise(
        cases=[
            (_rng.uniform(0.2, 2, (m, n)), _rng.uniform(0.5, 2, m), _rng.uniform(0.5, 2, n), 0.25)
            for m, n in [(2, 2), (3, 3), (4, 2)]
        ],
        answer=_jacobian,
        mistakes={
            "C is transposed: its rows are resources.": lambda C, R, N, eps: _jacobian(
                C.T, R, N, eps
            ),
            "the lower left block needs the efficiency.": lambda C, R, N, eps: _jacobian(
                C, R, N, 1
            ),
        },
    ),
    "coexist": Exercise(
        cases=[
            (_SKEWED, np.array([2.2, 2.5]), np.array([3.5, 1.2])),
            (_SKEWED, np.array([2.2, 2.5]), np.array([1.0, 3.0])),
            (_SKEWED, np.array([3.0, 1.0]), np.array([3.5, 1.2])),
            (_SKEWED, np.array([1.0, 3.0]), np.array([1.0, 1.0])),
            (np.eye(3) + 0.2, np.ones(3), np.array([1.0, 1.2, 0.9])),
        ],
        answer=_coexist,
        mistakes={
            "the abundances must be positive too.": lambda C, mu, rho: (
                np.linalg.solve(C.T, mu) > 0
            ).all(),
            "C is transposed: R comes from C.T, and N from C.": lambda C, mu, rho: _coexist(
                C.T, mu, rho
            ),
        },
    ),
    "sampled share": Exercise(
        cases=[(_SKEWED,), (np.triu(np.ones((3, 3))) * [1, 2, 0.5] + np.eye(3),), (np.eye(4),)],
        answer=cone_fraction,
        mistakes={
            "the edges are the columns, not the rows.": lambda edges: cone_fraction(edges.T),
            "sample all directions, not only those with positive coordinates.": lambda edges: (
                cone_fraction(edges) * 2 ** len(edges)
            ),
        },
        tolerance=0.1,
    ),
}
