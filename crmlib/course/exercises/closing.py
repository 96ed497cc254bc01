"""The coding exercise of Chapter 11."""

import numpy as np

from crmlib.core.checks import Array
from crmlib.course.exercise import Case
from crmlib.course.exercises.drawing import SHAPES, WIDE_SHAPES, Draws, repeated, short
from crmlib.course.exercises.slips import Slips, exercise
from crmlib.models.substitutable import Substitutable

_draw = Draws(5)


def _environment(C: Array, P: Array, R: Array, N: Array, efficiency: float) -> Array:
    model = Substitutable.at_equilibrium(
        resources=R, consumers=N, consumption=C, production=P, efficiency=efficiency
    )
    return np.concatenate([model.inflow, model.mortality])


def _community(m: int, n: int) -> Case:
    """Draw one whose inflows and mortalities are all positive."""
    while True:
        C, P = _draw.diets(m, n), _draw.sparse(m, n, low=0.01, high=0.2)
        R, N, efficiency = _draw.array(m), _draw.array(n), _draw.number(0.2, 2)
        if min(*(R[:, None] * C - P) @ N, *efficiency * R @ C - P.sum(axis=0)) > 0.01:
            pace = _draw.rng.choice([1, 20])
            return short(pace * C), short(pace * P), R, N, efficiency


def _slips(C: Array, P: Array, R: Array, N: Array, eps: float) -> Slips:
    eaten, released, growth, cost = R * (C @ N), P @ N, eps * R @ C, P.sum(axis=0)
    rho, mu = eaten - released, growth - cost

    def joined(inflow: Array = rho, mortality: Array = mu) -> Array:
        return np.concatenate([inflow, mortality])

    return {
        "the inflows come first, and then the mortalities.": lambda: joined(mu, rho),
        "those are the inflows; the mortalities should follow.": lambda: rho,
        "those are the mortalities; the inflows should come before them.": lambda: mu,
        "you add the two arrays; join them end to end.": lambda: rho + mu,
        "the matrices are transposed: rows are resources.": lambda: joined(
            (R[:, None] * C.T - P.T) @ N, eps * C @ R - P.sum(axis=1)
        ),
        "production is missing from both equations.": lambda: joined(eaten, growth),
        "production has the wrong sign in both equations.": lambda: joined(
            eaten + released, growth + cost
        ),
        "both halves have the wrong sign.": lambda: -joined(),
        "the inflows have the wrong sign: they make up for what is removed.": lambda: joined(-rho),
        "the inflows leave out what the consumers release.": lambda: joined(eaten),
        "in the inflows, release has the wrong sign: it spares some inflow.": lambda: joined(
            eaten + released
        ),
        "in the inflows, release lacks the abundances.": lambda: joined(eaten - P.sum(axis=1)),
        "in the inflows, release is scaled by the levels, as only uptake should be.": lambda: (
            joined(eaten - R * released)
        ),
        "in the inflows, P is transposed: rows are resources.": lambda: joined(eaten - P.T @ N),
        "in the inflows, C is transposed: rows are resources.": lambda: joined(
            R * (C.T @ N) - released
        ),
        "in the inflows, uptake lacks the resource levels.": lambda: joined(C @ N - released),
        "in the inflows, R scales the columns of C, but resources are its rows.": lambda: joined(
            (C * R) @ N - released
        ),
        "in the inflows, uptake has the efficiency, which belongs to growth only.": lambda: joined(
            eps * eaten - released
        ),
        "the inflows lack the abundances.": lambda: joined(R * C.sum(axis=1) - P.sum(axis=1)),
        "the mortalities have the wrong sign: they balance growth.": lambda: joined(mortality=-mu),
        "the mortalities leave out the cost of production.": lambda: joined(mortality=growth),
        "in the mortalities, production has the wrong sign: it is a cost.": lambda: joined(
            mortality=growth + cost
        ),
        "the cost of production sums along a row of P, but a consumer is a column.": lambda: joined(
            mortality=growth - P.sum(axis=1)
        ),
        "each consumer pays for everyone's production, and should pay for its own.": lambda: joined(
            mortality=growth - P.sum()
        ),
        "the cost of production is scaled by the levels, as only uptake should be.": lambda: joined(
            mortality=growth - R @ P
        ),
        "the cost of production is per head, and needs no abundances.": lambda: joined(
            mortality=growth - cost * N
        ),
        "the mortalities subtract each resource's release, and not each consumer's cost.": lambda: (
            joined(mortality=growth - released)
        ),
        "the efficiency scales the cost of production too, and should scale only uptake.": lambda: (
            joined(mortality=growth - eps * cost)
        ),
        "the mortalities lack the efficiency.": lambda: joined(mortality=R @ C - cost),
        "in the mortalities, growth lacks the resource levels.": lambda: joined(
            mortality=eps * C.sum(axis=0) - cost
        ),
        "in the mortalities, growth uses the abundances where it needs the levels.": lambda: joined(
            mortality=eps * C.T @ N - cost
        ),
        "a mortality is per head, and needs no abundances.": lambda: joined(mortality=mu * N),
        "a .T is missing: a consumer's growth is a sum down its column of C.": lambda: joined(
            mortality=eps * C @ R - cost
        ),
        "in the mortalities, both matrices are transposed: a consumer is a column.": lambda: joined(
            mortality=eps * C @ R - P.sum(axis=1)
        ),
    }


EXERCISES = {
    "environment": exercise(
        [
            *(_community(*shape) for shape in repeated([*SHAPES, *WIDE_SHAPES], 54)),
            # The last resource is only a by-product, and needs no inflow.
            (np.eye(3) * 4, np.eye(3, k=-2) * 2, np.array([2, 1, 0.5]), np.ones(3), 0.5),
        ],
        _environment,
        _slips,
    ),
}
