import numpy as np
import pytest
from communities import LIEBIG_PAIR as PAIR
from numpy.testing import assert_allclose
from oracles import plain_trajectory

from crmlib import Liebig, UnsettledError


def random_model(seed, density):
    rng = np.random.default_rng(seed)
    X, L = rng.dirichlet(np.ones(5), (2, 5)).transpose(0, 2, 1)
    return Liebig(
        consumption=rng.uniform(0.5, 2, (5, 3)) * (rng.random((5, 3)) < density) + np.eye(5, 3),
        efficiency=rng.uniform(0.2, 1, (5, 3)),
        leakage=0.3,
        excess_products=X,
        leaked_products=L,
        inflow=rng.random(5),
        outflow=0.2,
        mortality=rng.uniform(0.1, 0.3, 3),
    )


@pytest.mark.parametrize("density", [1, 0.4])
@pytest.mark.parametrize("seed", range(5))
def test_rhs_is_the_equation_written_out_and_conserves_mass(seed, density):
    model = random_model(seed, density)
    R, N = np.split(np.random.default_rng(seed).uniform(0.1, 2, 8), [5])
    C, eps = model.consumption, model.efficiency
    expected, content = model.inflow - 0.2 * R, np.zeros(3)
    for i in range(3):
        needed = np.flatnonzero(C[:, i])
        growth = min(eps[a, i] * C[a, i] * R[a] for a in needed)
        for a in needed:
            used = growth / eps[a, i]
            content[i] += 1 / eps[a, i]
            expected[a] -= C[a, i] * R[a] * N[i]
            expected += N[i] * (
                model.excess_products[:, a] * (C[a, i] * R[a] - used)
                + 0.3 * model.leaked_products[:, a] * used
            )
    change = model.rhs(R, N)
    assert_allclose(change[:5], expected)
    assert_allclose(
        change[:5].sum() + content @ change[5:],
        model.inflow.sum() - 0.2 * R.sum() - content @ (model.mortality * N),
    )


def test_equilibrium_finds_the_limiting_resources_off_the_diagonal():
    rest = PAIR.select([1, 0]).equilibrium()
    assert rest.limiting.tolist() == [1, 0]
    assert_allclose(rest.consumers, 2 / 1.2)
    assert rest.consistent


@pytest.mark.parametrize("change", [{"mortality": [1, 0.5]}, {"limiting": [0, 0]}])
def test_two_consumers_on_one_resource_are_named(change):
    with pytest.raises(ValueError, match="consumers 0 and 1 would share one limiting resource"):
        PAIR.replace(**change).equilibrium()


def test_a_fixed_assignment_that_liebigs_law_rejects_is_said_to_be():
    with pytest.warns(UserWarning, match="consumer 0 is limited by resource 0, not 1"):
        rest = PAIR.replace(limiting=[1, 0]).equilibrium()
    assert not rest.consistent
    assert "NOT what Liebig's law picks" in repr(rest)
    assert_allclose(rest.resources, 0.8)
    assert PAIR.replace(limiting=[0, 1]).equilibrium().consistent


def test_simulation_follows_switches_of_the_limiting_resource():
    times = np.linspace(0, 20, 200)
    run = PAIR.simulate([6, 0.01], [1, 1], times)
    assert len({int(np.argmin(R * [1, 1.25])) for R in run.resources}) == 2
    assert_allclose(
        np.hstack([run.resources, run.consumers]),
        plain_trajectory(PAIR, [6, 0.01], [1, 1], times),
        rtol=1e-5,
    )


def test_a_fixed_assignment_cannot_quietly_overdraw_a_resource():
    model = PAIR.replace(limiting=[0, 1], excess_products=np.eye(2), inflow=[30, 0])
    with pytest.raises(UnsettledError, match="use resource 1 although none is left"):
        model.simulate(1, 1, [0, 10])


@pytest.mark.parametrize("seed", range(8))
def test_steady_state_is_where_a_long_simulation_ends(seed):
    model = random_model(seed, 0.6)
    end = model.steady_state(1, 1)
    assert_allclose(
        end.consumers, model.simulate(1, 1, [0, 1e6]).consumers[-1], rtol=1e-5, atol=1e-9
    )


def test_of_several_equilibria_the_stable_one_is_returned():
    shared = {"leakage": 0.1, "excess_products": [[0, 1], [1, 0]], "mortality": 0.1, "outflow": 1}
    free = Liebig(consumption=[[5], [1]], efficiency=[[0.1], [1]], inflow=[0.6525, 0], **shared)
    rest = free.equilibrium()
    assert (rest.feasible, rest.verdict) == (True, "stable")

    fixed = Liebig(
        consumption=[[5], [2]], efficiency=0.8, inflow=[0.04, 0.02], limiting=[0], **shared
    )
    with pytest.warns(UserWarning, match="limited by resource 1, not 0"):
        rest = fixed.equilibrium()
    assert (rest.feasible, rest.verdict) == (True, "stable")


def test_leaked_products_follow_excess_products_unless_given():
    assert_allclose(PAIR.replace(excess_products=np.eye(2)).leaked_products, np.eye(2))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (
            {"excess_products": [[0.3, 0.7], [0.6, 0.4]]},
            "excess_products .* column 0 sums to 0.9.*transpose",
        ),
        ({"leaked_products": [[1, 1], [1, 0]]}, r"leaked_products .* column 0 sums to 2\. If"),
        ({"leakage": 1}, "leakage must be below 1"),
        ({"efficiency": np.eye(2)}, r"efficiency\[0, 1\] is 0"),
        ({"consumption": [[1, 0], [1, 0]]}, "consumption is zero for consumer 1"),
        ({"limiting": [0, 2]}, "limiting must hold indices"),
        (
            {"limiting": [1, 0], "consumption": np.eye(2)},
            "limiting names a resource that is not taken up",
        ),
    ],
)
def test_bad_arguments_are_named(change, message):
    with pytest.raises(ValueError, match=message):
        PAIR.replace(**change)
