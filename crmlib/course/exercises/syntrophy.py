"""The coding exercises of Part V."""

import numpy as np

from crmlib.core.checks import Array
from crmlib.course.exercise import Case, Exercise
from crmlib.course.exercises.drawing import SHAPES, Draws, repeated, rounded
from crmlib.models.substitutable import Substitutable
from crmlib.syntrophy import nestedness

_draw = Draws(4)


def _nestedness(links: Array) -> float:
    return nestedness(links)


def _network(m: int, n: int) -> Case:
    """Draw whole numbers, with which both ``&`` and ``@`` count shared links."""
    while True:
        links = 1 * (_draw.rng.random((m, n)) < _draw.number(0.3, 0.8))
        if links.any(axis=0).all() and links.any(axis=1).all():
            return (links,)


def _distance_to_parabola(a: float, d: float) -> float:
    along = np.linspace(0, a, 50_001)
    return float(np.sqrt(((along - a) ** 2 + d**2 * along).min()))


def _spring(ratio: float) -> Case:
    """Draw ``a`` and ``d`` with about this ``d**2 / a``. The two cases meet at 2."""
    a = _draw.number(0.01, 100)
    return a, rounded(np.sqrt(ratio * a), 3)


def _first_loss(C: Array, R: Array, N: Array, outflow: Array, nu: Array) -> float:
    model = Substitutable.at_equilibrium(resources=R, consumers=N, consumption=C, outflow=outflow)
    change = model.replace(inflow=model.inflow * (1 + nu)).equilibrium().consumers - N
    return float(1 / (-change / N).max())


def _kick(n: int) -> Case:
    """Draw a community, and a kick from which some consumers gain and some lose."""
    while True:
        C, (R, N, outflow) = _draw.diets(n, n), _draw.array(3, n, low=0.02)
        nu = _draw.rng.uniform(-0.9, 0.9, n).round(2)
        change = np.linalg.solve(C, (outflow + C @ N) * nu)
        if change.min() < -1e-3 and change.max() > 1e-3:
            return C, R, N, outflow, nu


EXERCISES = {
    "nestedness": Exercise(
        cases=[
            *(_network(*shape) for shape in repeated([*SHAPES[1:], (3, 5), (9, 6)], 56)),
            (np.eye(3, dtype=int),),
            (np.tri(4, dtype=int),),
        ],
        answer=_nestedness,
        mistakes={
            "the network is transposed: compare columns, which are the consumers.": lambda links: (
                nestedness(links.T)
            ),
            "leave out each consumer's overlap with itself.": lambda links: (
                (links.T @ links).sum()
                / np.minimum.outer(links.sum(axis=0), links.sum(axis=0)).sum()
            ),
        },
    ),
    "bearable": Exercise(
        cases=[
            _spring(ratio)
            for ratio in repeated([0.5, 3, 0.05, 1, 1.5, 1.9, 1.96, 2.04, 2.1, 2.5, 5, 50], 60)
        ],
        answer=_distance_to_parabola,
        mistakes={
            "when d**2 >= 2 * a the nearest point is the tip, at distance a.": lambda a, d: (
                d * np.sqrt(a - d**2 / 4)
            ),
            "the tip is the nearest point only when d**2 >= 2 * a.": lambda a, d: a,
            "the two cases meet where d**2 = 2 * a, not where d = a.": lambda a, d: (
                a if d >= a else d * np.sqrt(a - d**2 / 4)
            ),
        },
    ),
    "first loss": Exercise(
        cases=[
            *(_kick(n) for n in repeated([2, 3, 6])),
            # The kick leaves the last consumer exactly as it was.
            (np.eye(4), *np.ones((3, 4)), np.array([-0.5, -0.25, 0.5, 0])),
        ],
        answer=_first_loss,
        mistakes={
            "the inflow covers outflow as well as uptake.": lambda C, R, N, eta, nu: _first_loss(
                C, R, N, 0 * eta, nu
            ),
            "the sign is reversed: look for falling abundances.": lambda C, R, N, eta, nu: (
                _first_loss(C, R, N, eta, -nu)
            ),
        },
    ),
}
