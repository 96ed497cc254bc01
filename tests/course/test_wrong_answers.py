"""Wrong answers as students might spell them. A model wrote them, and their labels."""

import numpy as np
import pytest
from numpy.linalg import eig, inv, solve
from scipy.integrate import trapezoid

from crmlib.course import check
from crmlib.course.exercises import EXERCISES


def uptake_from(fall):
    return lambda times, R, N: fall(R) / trapezoid(N, times)


def clipped_euler(rates, state, dt, steps):
    for _ in range(steps):
        state = np.clip(state + rates(state) * dt, 0, None)
    return state


def jacobian_with_zeros(size):
    def jacobian(C, R, N, efficiency):
        top = np.hstack([np.diag(-C @ N), -(C.T * R).T])
        return np.vstack([top, np.hstack([efficiency * (C * N).T, np.zeros([size(C)] * 2)])])

    return jacobian


def unsigned_dampings(D, K):
    V = eig(K)[1]
    return sorted(abs(w @ D @ v) for w, v in zip(inv(V), V.T, strict=True))


def growth_over(levels):
    def growth(invader, resident, medium, dilution):
        R = levels(medium, dilution)
        ratio = (invader[0] * R / (invader[1] + R)) / (resident[0] * R / (resident[1] + R))
        return np.log(dilution) * (ratio.mean() - 1)

    return growth


def darts_in_a_cube(edges):
    darts = 2 * np.random.default_rng(3).random((200_000, len(edges))) - 1
    return np.mean((darts @ inv(edges).T).min(axis=1) > 0)


def levels_on_the_wrong_axis(C, mortality, inflow):
    R = solve(C.T, mortality)
    return min(R) > 0 and min(solve(C @ np.diag(R), inflow)) > 0


@pytest.mark.parametrize(
    ("name", "attempt", "words"),
    [
        # Each of these would pass on inputs that only fall, stay positive or are never wide.
        ("uptake from samples", uptake_from(lambda R: np.log(R.max(0) / R.min(0))), "largest and"),
        ("uptake from samples", uptake_from(lambda R: np.ptp(np.log(R), axis=0)), "largest and"),
        ("uptake from samples", uptake_from(lambda R: np.log(R[0] / R.min(0))), "the last row"),
        ("uptake from samples", uptake_from(lambda R: abs(np.log(R[-1] / R[0]))), "keep the sign"),
        ("euler", clipped_euler, "does not stop at 0"),
        ("mode dampings", unsigned_dampings, "keep its sign"),
        ("jacobian", jacobian_with_zeros(len), "only if C is square"),
        ("leftover", lambda G, H, d, feed: (H * d / (G - d)).min(), "may be negative"),
        (
            "leftover",
            lambda G, H, d, feed: min(x for x in H * d / (G - d) if x > 0),
            "never return",
        ),
        ("growth when rare", growth_over(lambda M, _: np.linspace(0, M, 10_001)[1:]), "from 0 to"),
        ("growth when rare", growth_over(lambda M, _: np.linspace(1e-9, M, 10_000)), "from 0 to"),
        ("growth when rare", growth_over(lambda M, f: M - M * f ** np.linspace(-1, 0)), "u = 1"),
        ("sampled share", darts_in_a_cube, "favours its corners"),
        ("coexist", levels_on_the_wrong_axis, "each should scale a row"),
    ],
)
def test_a_wrong_answer_fails_and_its_mistake_is_named(name, attempt, words):
    advice = check(attempt, name).message.splitlines()[0]
    assert advice in EXERCISES[name].mistakes
    assert words in advice


@pytest.mark.parametrize(
    ("name", "attempt"),
    [
        ("jacobian", jacobian_with_zeros(lambda C: min(C.shape))),
        ("uptake from samples", lambda t, R, N: np.log(R[0] / R[-1]) / trapezoid(np.sort(N), t)),
    ],
)
def test_an_answer_that_leans_on_regular_inputs_fails(name, attempt):
    assert check(attempt, name).status == "not yet right"


@pytest.mark.parametrize(
    ("name", "attempt"),
    [
        ("jacobian", jacobian_with_zeros(lambda C: C.shape[1])),
        ("uptake from samples", uptake_from(lambda R: -np.diff(np.log(R), axis=0).sum(axis=0))),
        ("uptake from samples", uptake_from(lambda R: -np.log(R[-1] / R[0]))),
        # With positive inflows and abundances, no level can be negative.
        ("coexist", lambda C, mu, rho: (solve(solve(C.T, mu)[:, None] * C, rho) > 0).all()),
    ],
)
def test_its_right_neighbour_passes(name, attempt):
    assert check(attempt, name).status == "correct"


@pytest.mark.parametrize("name", EXERCISES)
@pytest.mark.parametrize("attempt", [lambda *_: None, lambda *_: int("x"), lambda *_: "no"])
def test_an_attempt_that_never_gives_numbers_is_not_taken_for_a_known_mistake(name, attempt):
    assert check(attempt, name).message.startswith("it fails on")
