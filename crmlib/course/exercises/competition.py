"""The coding exercises of the primer and Part I."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from crmlib.competition import cone_fraction
from crmlib.core.checks import Array
from crmlib.course.exercise import Case, Exercise
from crmlib.course.exercises.drawing import SHAPES, Draws, repeated, short
from crmlib.models.substitutable import Substitutable

_draw = Draws(1)


def _winner(C: Array, mortality: Array, efficiency: Array) -> int:
    model = Substitutable(consumption=[C], efficiency=[efficiency], inflow=1, mortality=mortality)
    return int(model.steady_state().consumers.argmax())


def _rivals(n: int) -> Case:
    """Draw consumers that trade one trait against another, so that no single trait decides."""
    while True:
        C, efficiency = _draw.array(n), _draw.array(n, low=0.1, high=1)
        mortality = short(efficiency * C * _draw.number(0.02, 50) * _draw.array(n, low=1, high=2))
        best, second = np.sort(mortality / (efficiency * C))[:2]
        if second > 1.001 * best:
            return C, mortality, efficiency


@dataclass(frozen=True, repr=False)
class _RateFunction:
    """A flask's equations, as the plain function that a student's integrator calls."""

    inflow: list[float]
    growth: list[float]
    effects: list[list[float]]

    def __call__(self, state: ArrayLike) -> Array:
        x = np.asarray(state, dtype=float)
        return self.inflow + x * (self.growth + np.dot(self.effects, x))

    def __repr__(self) -> str:
        return f"lambda x: {self.inflow} + x * ({self.growth} + np.dot({self.effects}, x))"


def _flask(consumers: int) -> tuple[_RateFunction, Array]:
    C, effects = _draw.array(consumers, high=2), np.zeros((consumers + 1, consumers + 1))
    effects[0, 1:], effects[1:, 0] = -C, C / 2
    losses = -_draw.array(consumers + 1, high=1)
    rates = _RateFunction(
        [_draw.number(high=2)] + [0] * consumers, losses.tolist(), effects.tolist()
    )
    return rates, _draw.array(consumers + 1, high=2)


def _euler_path(rates: _RateFunction, state: Array, dt: float, steps: int) -> Array:
    path = [state]
    for _ in range(steps):
        path.append(path[-1] + dt * rates(path[-1]))
    return np.array(path)


def _euler(rates: _RateFunction, state: Array, dt: float, steps: int) -> Array:
    return _euler_path(rates, state, dt, steps)[-1]


def _jacobian(C: Array, R: Array, N: Array, efficiency: float) -> Array:
    model = Substitutable.at_equilibrium(
        resources=R, consumers=N, consumption=C, efficiency=efficiency
    )
    return model.equilibrium().jacobian


def _jacobian_with(C: Array, R: Array, N: Array, efficiency: float, response: Array) -> Array:
    jacobian = _jacobian(C, R, N, efficiency).copy()
    jacobian[len(R) :, : len(R)] = response
    return jacobian


def _coexist(C: Array, mortality: Array, inflow: Array) -> bool:
    return Substitutable(consumption=C, mortality=mortality, inflow=inflow).equilibrium().feasible


def _near_a_face(n: int, side: str) -> Case:
    """Draw an environment inside both cones, or just outside the one that ``side`` names."""
    while True:
        C = _draw.diets(n, n)
        R, N = _draw.array(2, n, low=0.05, high=10) * _draw.number(0.05, 20)
        if side != "inside":
            (R if side == "mortality" else N)[_draw.rng.integers(n)] *= -0.3
        mortality, inflow = short(C.T @ R), short(np.abs(R) * (C @ N))
        if mortality.min() > 0 and inflow.min() > 0:
            R = np.linalg.solve(C.T, mortality)
            # Nearer to a face than this, rounding would decide.
            if np.abs(R).min() > 1e-6 and np.abs(np.linalg.solve(C, inflow / R)).min() > 1e-6:
                return C, mortality, inflow


def _sampled_share(edges: Array) -> float:
    return cone_fraction(edges, seed=0)


EXERCISES = {
    "winner": Exercise(
        cases=[_rivals(n) for n in repeated([2, 3, 4, 7], 100)],
        answer=_winner,
        mistakes={
            "that is the highest R*; the lowest wins.": lambda C, mu, eps: np.argmax(
                mu / (eps * C)
            ),
            "you returned the lowest R* itself; return its index.": lambda C, mu, eps: np.min(
                mu / (eps * C)
            ),
            "an index counts from 0.": lambda C, mu, eps: np.argmin(mu / (eps * C)) + 1,
            "R* depends on efficiency too.": lambda C, mu, eps: np.argmin(mu / C),
            "that one grows fastest at R = 1, but R will not stay there.": lambda C, mu, eps: (
                np.argmax(eps * C - mu)
            ),
            "R* depends on mortality too.": lambda C, mu, eps: np.argmax(eps * C),
            "R* depends on more than mortality.": lambda C, mu, eps: np.argmin(mu),
        },
    ),
    "euler": Exercise(
        cases=[
            (*_flask(consumers), _draw.number(0.01, 0.1), steps)
            for consumers in (1, 1, 2, 3)
            for steps in (1, 2, 3, 20, 250, 0)
        ],
        answer=_euler,
        mistakes={
            "multiply the rates by dt.": lambda f, x, dt, n: _euler(f, x, 1, n),
            "that is one step; is `return` inside the loop?": lambda f, x, dt, n: (
                _euler(f, x, dt, 1) if n else None
            ),
            "you took one step too few.": lambda f, x, dt, n: _euler(f, x, dt, n - 1),
            "you took one step too many.": lambda f, x, dt, n: _euler(f, x, dt, n + 1),
            "call rates again after every step.": lambda f, x, dt, n: x + n * dt * f(x),
            "that is the whole path; return only its last state.": _euler_path,
            "those are all the steps; return only the last.": lambda f, x, dt, n: _euler_path(
                f, x, dt, n
            )[1:],
        },
    ),
    "jacobian": Exercise(
        cases=[
            (_draw.diets(m, n), _draw.array(m), _draw.array(n), _draw.number(0.1, 2))
            for m, n in repeated(SHAPES)
        ],
        answer=_jacobian,
        mistakes={
            "C is transposed: its rows are resources.": lambda C, R, N, eps: _jacobian(
                C.T, R, N, eps
            ),
            "the lower left block needs C.T: its rows are consumers.": lambda C, R, N, eps: (
                _jacobian_with(C, R, N, eps, eps * np.diag(N) @ C)
            ),
            "the lower left block needs the efficiency.": lambda C, R, N, eps: _jacobian(
                C, R, N, 1
            ),
            "the lower left block needs the abundances.": lambda C, R, N, eps: _jacobian_with(
                C, R, N, eps, eps * C.T
            ),
        },
    ),
    "coexist": Exercise(
        cases=[
            *(
                _near_a_face(n, side)
                for n in repeated([2, 3, 4], 30)
                for side in ("inside", "inflow", "inside", "mortality")
            ),
            # On the face itself, one consumer has an abundance of exactly 0.
            (np.diag([1.0, 2.0]), np.array([1.0, 1.0]), np.array([1.0, 0.0])),
        ],
        answer=_coexist,
        mistakes={
            "the abundances must be positive too.": lambda C, mu, rho: (
                np.linalg.solve(C.T, mu) > 0
            ).all(),
            "C is transposed: R comes from C.T, and N from C.": lambda C, mu, rho: _coexist(
                C.T, mu, rho
            ),
            "a .T is missing: the levels solve C.T @ R = mortality.": lambda C, mu, rho: (
                ((R := np.linalg.solve(C, mu)) > 0).all()
                and (np.linalg.solve(R[:, None] * C, rho) > 0).all()
            ),
            "the abundances solve (R[:, None] * C) @ N = inflow.": lambda C, mu, rho: (
                (np.linalg.solve(C.T, mu) > 0).all() and (np.linalg.solve(C, rho) > 0).all()
            ),
        },
    ),
    "sampled share": Exercise(
        # Few, as each costs 200,000 darts. All are so wide that the tolerance is 5 standard errors.
        cases=[
            (np.array(edges, dtype=float),)
            for edges in [
                [[2, 1.5], [0.2, 1]],
                [[1, 4], [0, 1]],
                [[3, 0], [4, 0.2]],
                [[40, 0], [5, 0.1]],
                [[0.1, 1], [1, 2]],
                [[1, -3], [0.5, 1]],
                [[2, 1, 0], [0, 3, 0.5], [0, 0, 1.5]],
                [[1, 0, 0], [0, 1, 1], [0, 0, 1]],
                [[1, 2, 0], [0, 5, 1], [0.2, 0, 4]],
                np.eye(4),
            ]
        ],
        answer=_sampled_share,
        mistakes={
            "the edges are the columns, not the rows.": lambda edges: _sampled_share(edges.T),
            "sample all directions, not only those with positive coordinates.": lambda edges: (
                _sampled_share(edges) * 2 ** len(edges) if edges.min() >= 0 else None
            ),
        },
        tolerance=0.06,
    ),
}
