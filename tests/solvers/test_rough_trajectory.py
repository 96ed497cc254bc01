"""The quick path for large communities gives the careful solver's answer, or none."""

import numpy as np
import pytest
from communities import KINDS, community
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp
from scipy.linalg import block_diag

from crmlib import Substitutable, UnsettledError
from crmlib.solvers.block_jacobian import Linearised, a_push_fades
from crmlib.solvers.rough_trajectory import rough_end


def sketch(model, R, N):
    return rough_end(model.system.starting_from(R, N), R, N)


def lsoda(model, R, N):
    m = len(R)
    run = solve_ivp(
        lambda _, y: model.rhs(y[:m], y[m:]),
        (0, 1e6),
        np.r_[R, N],
        "LSODA",
        jac=lambda _, y: model.jacobian(y[:m], y[m:]),
        rtol=1e-9,
        atol=1e-20,
    )
    return run.y[m:, -1]


def producers(seed, m=35, n=40):
    rng = np.random.default_rng(seed)
    C, P = rng.random((2, m, n)) * (rng.random((2, m, n)) < 0.25)
    return Substitutable(
        consumption=C + 0.1 * np.eye(m, n),
        production=0.2 * P,
        inflow=rng.uniform(0.5, 1.5, m),
        outflow=0.1,
        mortality=rng.uniform(2, 6, n),
    )


@pytest.mark.parametrize("seed", range(4))
def test_it_finds_the_survivors_that_lsoda_finds(seed):
    model, R, N = producers(seed), np.ones(35), 1.0 * (np.arange(40) >= seed)
    end, expected = sketch(model, R, N), np.zeros(40)
    expected[seed:] = lsoda(model.select(range(seed, 40)), R, N[seed:])
    assert 5 < np.count_nonzero(end[1]) < 35
    assert np.array_equal(end[1] > 0, expected > 1e-12)
    assert_allclose(end[1], expected, rtol=1e-6, atol=1e-12)
    assert np.array_equal(model.steady_state(R, N).consumers, end[1])


@pytest.mark.parametrize("kind", KINDS)
def test_it_returns_to_the_known_state_of_every_model(kind):
    model, R, N = community(kind, 0, 4, abundance=5, gifts=0.2, outflow=0.1)
    assert_allclose(np.r_[sketch(model, 1.2 * R, 0.7 * N)], np.r_[R, N], rtol=1e-9)


@pytest.mark.parametrize("lead", [3, 1.01, 1 + 1e-5])
def test_the_start_chooses_among_alternative_ends_however_close_the_race(lead):
    # In each of 15 wasteful pairs, whoever starts ahead wins.
    model = Substitutable.at_equilibrium(
        resources=1,
        consumers=1,
        consumption=block_diag(*[[[2, 1], [1, 2]]] * 15),
        efficiency=np.tile([[0.1, 1], [1, 0.1]], (15, 15)),
        outflow=0.05,
    )
    ahead = np.arange(30) % 2 == np.repeat(np.random.default_rng(0).integers(2, size=15), 2)
    assert np.array_equal(model.steady_state(1, 0.1 * lead**ahead).survivors, ahead)


@pytest.mark.parametrize("second", [0.0535, 0.0547, 0.056])
def test_a_rare_pair_decides_its_own_race_beside_a_crowd(second):
    pair = Substitutable(
        consumption=[[0.9, 1.8], [2.1, 1.1]],
        efficiency=[[2, 0.5], [0.5, 2]],
        inflow=[1.87, 1.76],
        mortality=[1.04, 1.07],
        outflow=0.1,
    )
    crowded = pair.replace(
        consumption=block_diag(pair.consumption, np.eye(30)),
        efficiency=block_diag(pair.efficiency, np.eye(30)),
        inflow=np.r_[pair.inflow, [1000] * 30],
        mortality=np.r_[pair.mortality, [1] * 30],
    )
    end = crowded.steady_state([0.2, 0.9] + [1] * 30, [0.1, second] + [1000] * 30)
    assert_allclose(end.consumers[:2], lsoda(pair, [0.2, 0.9], [0.1, second]), atol=1e-6)


def test_a_ring_that_cycles_within_a_calm_crowd_is_not_taken_for_an_end():
    model = Substitutable.at_equilibrium(
        resources=1,
        consumers=[0.3] * 3 + [5] * 27,
        consumption=np.eye(30),
        production=block_diag(0.8 * np.roll(np.eye(3), 1, 0), np.zeros((27, 27))),
    )
    with pytest.raises(UnsettledError, match="oscillates"):
        model.steady_state()


def test_twins_in_a_crowd_keep_their_ratio():
    best = producers(0).steady_state().consumers.argmax()
    model = producers(0).select([*range(40), best])
    end = model.steady_state(1, [1] * 40 + [1e-6]).consumers
    assert end[40] / end[best] == pytest.approx(1e-6, rel=1e-5)


def random_jacobian(rng, m, n, diagonal):
    feedback = -rng.uniform(0.5, 2, m) * 10 ** rng.uniform(-1, 1)
    response = rng.normal(size=(n, m)) * 10 ** rng.uniform(-2, 0, (n, 1))
    impact = -response.T * (1 + rng.choice([0.3, 2]) * rng.normal(size=(m, n)))
    coupling = np.diag(feedback) + 0.02 * rng.normal(size=(m, m))
    return Linearised(feedback if diagonal else coupling, impact, response, np.arange(n))


@pytest.mark.parametrize("diagonal", [True, False])
@pytest.mark.parametrize(("m", "n"), [(7, 4), (4, 9)])
def test_the_block_solver_agrees_with_a_dense_one(m, n, diagonal):
    rng = np.random.default_rng(0)
    whole, target = random_jacobian(rng, m, n, diagonal), rng.normal(size=m + n)
    # The first consumer is too rare to be felt.
    whole.impact[:, 0] = 0
    solve = whole._replace(impact=whole.impact[:, 1:], felt=np.arange(1, n)).solver(0.7)
    assert_allclose(solve(target), np.linalg.solve(0.7 * np.eye(m + n) - whole.matrix(), target))


def test_a_push_fades_only_if_every_eigenvalue_decays():
    rng = np.random.default_rng(0)
    jacobians = [random_jacobian(rng, 8, 6, k % 2) for k in range(100)]
    stable = np.array([np.linalg.eigvals(J.matrix()).real.max() < 0 for J in jacobians])
    fades = np.array([a_push_fades(J, np.ones(14)) for J in jacobians])
    assert 20 < stable.sum() < 80
    assert not fades[~stable].any()
    assert fades[stable].mean() > 0.7
