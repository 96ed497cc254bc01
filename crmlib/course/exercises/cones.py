"""The coding exercises of Chapter 3."""

from typing import Any

import numpy as np
from numpy.linalg import inv, solve

from crmlib.competition import cone_fraction
from crmlib.core.checks import Array
from crmlib.course.exercise import Case
from crmlib.course.exercises.drawing import Draws, repeated, short
from crmlib.course.exercises.slips import Slips, exercise
from crmlib.models.substitutable import Substitutable

_draw = Draws(7)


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


def _coexist_slips(C: Array, mu: Array, rho: Array) -> Slips:
    R = solve(C.T, mu)
    intakes = R[:, None] * C
    N = solve(intakes, rho)

    def both(levels: Any = R, edges: Array | None = None) -> bool:
        edges = levels[:, None] * C if edges is None else edges
        return bool((levels > 0).all() and (solve(edges, rho) > 0).all())

    return {
        "you say True whenever the levels are positive, but every abundance must be too.": lambda: (
            R > 0
        ).all(),
        "you say True for every input: all the levels and abundances must be positive.": lambda: (
            True
        ),
        "an abundance of exactly 0 is not coexistence.": lambda: (R >= 0).all() and (N >= 0).all(),
        ".all() tests only for zeros: compare with 0 first, and then ask about all.": lambda: (
            N.all()
        ),
        "you return a verdict for each consumer or resource; return one for all.": lambda: (
            (R > 0) & (N > 0)
        ),
        "you return a verdict for each consumer; return one for all.": lambda: N > 0,
        "C is transposed in both cones: its rows are resources.": lambda: both(
            levels := solve(C, mu), levels[:, None] * C.T
        ),
        "a .T is missing: the edges of the mortality cone are the rows of C.": lambda: both(
            solve(C, mu)
        ),
        "the levels do not move your inflow cone, but each should scale a row of C.": lambda: both(
            edges=C
        ),
        "your mortality cone has C's columns as edges, and your inflow cone its rows.": lambda: (
            both(solve(C, mu), C.T)
        ),
        "your inflow cone has the rows of C as edges, but an intake is a column.": lambda: both(
            edges=C.T
        ),
        "both your cones have the columns of C as edges; each needs its own.": lambda: both(
            solve(C, mu), C
        ),
        "the inflow cone uses C transposed: each of its edges belongs to a consumer.": lambda: both(
            edges=R[:, None] * C.T
        ),
        "the intakes keep only their diagonal: * is not a matrix product.": lambda: both(
            edges=np.diag(R) * C
        ),
        "the intakes are divided by the levels, but more food means more intake.": lambda: both(
            edges=C / R[:, None]
        ),
        "mortality and inflow have changed places.": lambda: (
            (levels := solve(C.T, rho)).min() > 0 and solve(levels[:, None] * C, mu).min() > 0
        ),
        "you multiply the mortalities by the edges; the weights come from solving.": lambda: both(
            C.T @ mu
        ),
    }


def _sampled_share(edges: Array) -> float:
    return cone_fraction(edges, seed=0)


def _share_slips(edges: Array) -> Slips:
    n = len(edges)

    def share(cone: Any = edges) -> float:
        return _sampled_share(cone)

    def in_a_box(low: float) -> float:
        darts = np.random.default_rng(0).uniform(low, 1, (n, 200_000))
        return float((inv(edges) @ darts > 0).all(axis=0).mean())

    def among_positive() -> float:
        darts = np.abs(np.random.default_rng(0).normal(size=(n, 200_000)))
        return float((inv(edges) @ darts > 0).all(axis=0).mean())

    return {
        "the edges are the columns, not the rows.": lambda: share(edges.T),
        "sample all directions, not only those with positive coordinates.": among_positive,
        "your darts fill a box of positive numbers; aim them in all directions alike.": lambda: (
            in_a_box(0)
        ),
        "a cube of darts favours its corners, so it fails on slanted cones.": lambda: in_a_box(-1),
        "you multiply the darts by the edges; their weights come from solving.": lambda: share(
            inv(edges)
        ),
        "you test each dart's angle with the edges, and not its weights.": lambda: share(
            inv(edges.T)
        ),
        "your result ignores the edges: test the weights, and not the darts themselves.": lambda: (
            0.5**n
        ),
        "one positive weight is not enough: a dart is inside only if all are.": lambda: 1 - share(),
        "you get a half for any cone: count darts whose weights are all positive.": lambda: 0.5,
        "you always get 0. Ask of each dart apart whether its weights are all positive.": lambda: 0,
        "you always get 1. Count only the darts whose weights are all above 0.": lambda: 1,
        "that is the number of hits; return their share.": lambda: 200_000 * share(),
        "that is a percentage; return a share of 1.": lambda: 100 * share(),
        "that is twice the share, as if the opposite cone counted too.": lambda: 2 * share(),
        "you divide the hits by the count of all coordinates, and not of darts.": lambda: (
            share() / n
        ),
        "you divide the hits by the number of edges, and not of darts.": lambda: (
            200_000 * share() / n
        ),
        "that is scaled to the positive directions; return the share of all.": lambda: (
            2**n * share()
        ),
        "it works only with two edges: a dart needs a coordinate for each edge.": lambda: share(
            edges @ np.eye(2)
        ),
        "it works only with three edges: a dart needs a coordinate for each edge.": lambda: share(
            edges @ np.eye(3)
        ),
    }


EXERCISES = {
    "coexist": exercise(
        [
            *(
                _near_a_face(n, side)
                for n in repeated([2, 3, 4], 30)
                for side in ("inside", "inflow", "inside", "mortality")
            ),
            # On the face itself, one consumer has an abundance of exactly 0.
            (np.diag([1.0, 2.0]), np.array([1.0, 1.0]), np.array([1.0, 0.0])),
        ],
        _coexist,
        _coexist_slips,
    ),
    "sampled share": exercise(
        # Few, as each costs 200,000 darts. All are so wide that the tolerance is 5 standard errors.
        [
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
        _sampled_share,
        _share_slips,
        tolerance=0.06,
    ),
}
