from math import factorial

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import block_diag

from crmlib import Substitutable
from crmlib.competition import (
    cone_fraction,
    inflow_volume,
    invasion_growth_rates,
    mortality_volume,
    preferences,
)
from crmlib.course import check
from crmlib.course.exercises import EXERCISES

STRUCTURES = ["random generalists", "random specialists", "ring generalists", "ring specialists"]


@pytest.mark.parametrize("structure", STRUCTURES)
def test_feasible_competition_is_stable(structure):
    rng = np.random.default_rng(0)
    C = preferences(structure, seed=0)
    assert_allclose(np.linalg.norm(C), 1)
    for consumers in (20, 20, 20, 12, 5, 1):
        rest = Substitutable.at_equilibrium(
            resources=rng.random(20),
            consumers=rng.random(consumers),
            consumption=C[:, :consumers],
            efficiency=0.25,
            outflow=rng.random(20) * (consumers % 2),
        ).equilibrium()
        assert (rest.feasible, rest.verdict) == (True, "stable")


def test_preferences_have_the_papers_structure():
    ring = preferences("ring specialists")
    assert_allclose(ring[[1, 19, 2], 0] / ring[0, 0], np.exp([-0.5, -0.5, -2]))
    gap = preferences("random specialists", seed=3) / preferences("random generalists", seed=3)
    assert_allclose(gap[~np.eye(20, dtype=bool)], gap[0, 1])
    assert gap.diagonal().min() > gap[0, 1]
    with pytest.raises(ValueError, match="structure must be one of"):
        preferences("ring")


def test_invasion_growth_rates_follow_the_break_even_levels():
    model = Substitutable(consumption=[[1, 2]], inflow=1, mortality=[1, 3])
    assert_allclose(invasion_growth_rates(model), [1.5 - 1, 2 - 3])
    assert_allclose(invasion_growth_rates(model, residents=[0]), [0, -1])
    assert_allclose(invasion_growth_rates(model.replace(outflow=0.25), residents=[]), [3, 5])


@pytest.mark.parametrize("n", [1, 2, 3, 4, 10, 30, 50])
def test_the_cone_of_sorted_positive_points(n):
    exact = 1 / (2**n * factorial(n))
    assert_allclose(cone_fraction(np.triu(np.ones((n, n)))), exact, rtol=1e-13 if n <= 3 else 0.02)


@pytest.mark.parametrize(
    ("n", "exact"),
    [(5, 1.922043737e-3), (10, 1.583018665e-7), (20, 2.980838831e-17), (50, 5.228305184e-52)],
)
def test_equally_similar_edges(n, exact):
    assert_allclose(cone_fraction(np.linalg.cholesky(0.5 + 0.5 * np.eye(n)).T), exact, rtol=0.02)


@pytest.mark.parametrize("n", [2, 3, 5])
def test_the_cones_of_all_sign_patterns_fill_space(n):
    edges = np.random.default_rng(n).normal(size=(n, n)) * 10.0 ** np.arange(n)
    shares = [cone_fraction(edges * (1 - 2 * np.array(signs))) for signs in np.ndindex((2,) * n)]
    assert_allclose(sum(shares), 1, rtol=1e-12 if n <= 3 else 0.005)


def test_a_rotated_product_of_small_cones_in_48_dimensions():
    rng = np.random.default_rng(0)
    blocks = rng.random((16, 3, 3))
    edges = np.linalg.qr(rng.normal(size=(48, 48)))[0] @ block_diag(*blocks)
    assert_allclose(cone_fraction(edges), np.prod([cone_fraction(b) for b in blocks]), rtol=0.02)


def test_flat_and_malformed_cones():
    assert cone_fraction([[1, 2], [2, 4]]) == cone_fraction(np.ones((5, 5))) == 0
    with pytest.raises(ValueError, match="edges must be square"):
        cone_fraction(np.ones((2, 3)))
    with pytest.raises(ValueError, match="too little for a float"):
        cone_fraction(1 + 2e-5 * np.eye(50))


def test_the_papers_counterexample():
    before = np.triu(np.ones((3, 3))) / np.sqrt([1, 2, 3])
    after = before.copy()
    after[:, 2] = [3**-0.5 - (194 / 75) ** 0.5 / 4, 3**-0.5 + (194 / 75) ** 0.5 / 4, 0.1]
    assert_allclose(
        [mortality_volume(before.T), mortality_volume(after.T)], [2 / 48, 2 * 0.00416891], rtol=1e-6
    )


def test_volumes_count_the_environments_that_are_feasible():
    C, R = np.array([[3, 1, 0], [0.5, 2, 1], [0, 0.2, 1]]), np.array([1, 2, 0.5])
    efficiency = np.array([[1, 0.2, 1], [1, 1, 0.5], [1, 1, 1]])
    darts = np.random.default_rng(0).normal(size=(3, 400_000))
    for volume, matrix in [
        (mortality_volume(C, efficiency), (efficiency * C).T),
        (inflow_volume(C, R), np.diag(R) @ C),
    ]:
        assert_allclose(
            volume / 2, (np.linalg.solve(matrix, darts) > 0).all(axis=0).mean(), rtol=0.03
        )


@pytest.mark.parametrize(
    ("name", "attempt"),
    [
        ("winner", lambda C, mu, eps: np.argmax(eps * C - mu)),
        ("winner", lambda C, mu, eps: np.argmax(C)),
        ("jacobian", lambda C, R, N, eps: EXERCISES["jacobian"].answer(C, R, N, 0.25)),
        (
            "coexist",
            lambda C, mu, rho: min(*np.linalg.solve(C.T, mu), *np.linalg.solve(C, rho)) > 0,
        ),
        ("euler", lambda rates, state, dt, steps: state + 0.1 * steps * rates(state)),
    ],
)
def test_plausible_wrong_answers_are_refused(name, attempt):
    assert check(attempt, name).status == "not yet right"


def test_the_integrator_may_work_in_place_or_on_lists():
    def in_place(rates, state, dt, steps):
        for _ in range(steps):
            state += rates(state) * dt
        return state

    def on_lists(rates, state, dt, steps):
        for _ in range(steps):
            state = [x + dt * slope for x, slope in zip(state, rates(state), strict=True)]
        return tuple(state)

    assert {check(attempt, "euler").status for attempt in (in_place, on_lists)} == {"correct"}
