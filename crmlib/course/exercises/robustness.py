"""The coding exercise of Chapter 10."""

from typing import Any

import numpy as np
from numpy.linalg import solve

from crmlib.core.checks import Array
from crmlib.course.exercise import Case
from crmlib.course.exercises.drawing import Draws, repeated
from crmlib.course.exercises.slips import Slips, exercise
from crmlib.models.substitutable import Substitutable

_draw = Draws(10)


def _first_loss(C: Array, R: Array, N: Array, outflow: Array, nu: Array) -> float:
    model = Substitutable.at_equilibrium(resources=R, consumers=N, consumption=C, outflow=outflow)
    change = model.replace(inflow=model.inflow * (1 + nu)).equilibrium().consumers - N
    return float(1 / (-change / N).max())


def _kick(n: int, sparse: bool) -> Case:
    """Draw a community, and a kick from which some consumers gain and some lose."""
    while True:
        C, (R, N, outflow) = _draw.diets(n, n), _draw.array(3, n, low=0.02)
        nu = _draw.rng.uniform(-0.9, 0.9, n).round(2)
        if sparse:
            outflow[_draw.rng.integers(n)] = nu[_draw.rng.integers(n)] = 0
        change = np.linalg.solve(C, (outflow + C @ N) * nu)
        if change.min() < -1e-3 and change.max() > 1e-3:
            return C, R, N, outflow, nu


def _loss_slips(C: Array, R: Array, N: Array, eta: Array, nu: Array) -> Slips:
    intakes, rho = R[:, None] * C, R * (eta + C @ N)
    w = solve(intakes, rho * nu)
    sizes = -N[w < 0] / w[w < 0]
    # Dividing by 0 gives either infinity, according to the spelling.
    moved = np.where(w == 0, np.nan, w)

    def first(change: Any) -> float:
        return float(np.min(-N[change < 0] / change[change < 0]))

    def loss(inflow: Array | float = rho, edges: Array = intakes) -> float:
        return first(solve(edges, inflow * nu))

    return {
        "the inflow covers outflow as well as uptake.": lambda: loss(R * (C @ N)),
        "the inflow covers uptake as well as outflow.": lambda: loss(R * eta),
        "in the inflow, the outflow has the wrong sign.": lambda: loss(R * (C @ N - eta)),
        "in the inflow, the outflow is a rate, and lacks the level that it acts on.": lambda: loss(
            eta + R * (C @ N)
        ),
        "in the inflow, the uptake lacks the resource levels.": lambda: loss(R * eta + C @ N),
        "the levels are in B but not in the inflow.": lambda: loss(eta + C @ N),
        "in the inflow, C is transposed: its rows are resources.": lambda: loss(
            R * (eta + C.T @ N)
        ),
        "in the inflow, R scales the columns of C, but resources are its rows.": lambda: loss(
            R * eta + (C * R) @ N
        ),
        "the kick is a share of each inflow, and you apply nu as an amount.": lambda: loss(1),
        "you use the whole kicked inflow, and need only its change.": lambda: first(
            solve(intakes, rho * (1 + nu))
        ),
        "the levels are in the inflow but not in B.": lambda: loss(edges=C),
        "in B, R scales the columns of C, but resources are its rows.": lambda: loss(edges=C * R),
        "in B and the inflow, R scales the columns, but resources are the rows.": lambda: loss(
            R * eta + (C * R) @ N, C * R
        ),
        "B keeps only its diagonal: * is not a matrix product.": lambda: loss(edges=np.diag(R) * C),
        "B is transposed: its rows are resources.": lambda: loss(edges=intakes.T),
        "in B, C is transposed: its rows are resources.": lambda: loss(edges=R[:, None] * C.T),
        "you multiply the kick by B; the change in abundances comes from solving.": lambda: first(
            intakes @ (rho * nu)
        ),
        "you follow the consumers that gain, and not those that fall: check signs.": lambda: first(
            -w
        ),
        "you count consumers that gain, and they are never lost.": lambda: np.min(N / abs(w)),
        "your least size is negative: it belongs to a consumer that gains.": lambda: np.min(
            -N / moved
        ),
        "that is the size at which the last loser goes; the first is wanted.": sizes.max,
        "that is the last loser's size, and negative: a falling abundance has w < 0.": lambda: (
            -sizes.max()
        ),
        "you take the largest of all the sizes; the first loss comes soonest.": lambda: np.max(
            N / abs(moved)
        ),
        "that is the right size with the wrong sign.": lambda: -sizes.min(),
        "the consumer that falls fastest need not be the first to reach 0.": lambda: (
            -N[w.argmin()] / w.min()
        ),
        "the rarest of the losers need not be the first to reach 0.": lambda: sizes[
            N[w < 0].argmin()
        ],
        "the abundances are missing: a common consumer has further to fall.": lambda: -1 / w.min(),
        "your ratio is upside down: it is the slowest loss per unit of kick.": lambda: (
            1 / sizes.max()
        ),
        "your ratio is upside down: it is the fastest loss per unit of kick.": lambda: (
            1 / sizes.min()
        ),
        "that is a size for every consumer; return the first loser's.": lambda: -N / moved,
        "that is the change in the abundances; go on to the size of the kick.": lambda: w,
        "that is a size for every loser; return the one that comes first.": lambda: sizes,
        "that is the index of the first consumer lost; return the size of the kick.": lambda: (
            w / N
        ).argmin(),
        "the size may exceed 1: do not cap it.": lambda: min(sizes.min(), 1),
    }


EXERCISES = {
    "first loss": exercise(
        [
            *(_kick(n, sparse=k % 4 == 3) for k, n in enumerate(repeated([2, 3, 6]))),
            # The kick leaves the last consumer exactly as it was.
            (np.eye(4), *np.ones((3, 4)), np.array([-0.5, -0.25, 0.5, 0])),
            # Everyone loses by this one.
            (
                np.eye(4) + 0.2,
                *_draw.array(3, 4, low=1, high=2),
                np.array([-0.5, -0.4, -0.6, -0.5]),
            ),
        ],
        _first_loss,
        _loss_slips,
    ),
}
