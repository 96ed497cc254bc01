import numpy as np
import pytest
from communities import community
from numpy.testing import assert_allclose
from oracles import assert_same_spectrum

from crmlib import Colimited, Substitutable
from crmlib.solvers.stability import spectrum


def test_one_species_has_the_closed_form():
    rest = Substitutable(
        consumption=2, efficiency=0.5, mortality=3, outflow=1, inflow=9
    ).equilibrium()
    assert_allclose([rest.resources[0], rest.consumers[0]], [3, 1])
    assert_same_spectrum(rest.eigenvalues, np.roots([1, 3, 6]))


def test_eigenvectors_match_the_sorted_eigenvalues():
    rng = np.random.default_rng(0)
    rest = Substitutable.at_equilibrium(
        resources=1, consumers=rng.random(4), consumption=rng.random((6, 4))
    ).equilibrium()
    assert (np.diff(rest.eigenvalues.real) <= 0).all()
    assert_allclose(
        rest.jacobian @ rest.eigenvectors, rest.eigenvectors * rest.eigenvalues, atol=1e-12
    )


@pytest.mark.parametrize("spare", [0, 1])
@pytest.mark.parametrize("mortality", [[3, 3], [1, 9]])
def test_an_infeasible_equilibrium_is_still_a_rest_point(spare, mortality):
    C = [[2, 1], [1, 2], [1, 1]][: 2 + spare]
    model = Substitutable(consumption=C, inflow=[9, 1, 1][: 2 + spare], mortality=mortality)
    rest = model.equilibrium()
    assert not rest.feasible
    assert "not feasible" in repr(rest)
    assert_allclose(model.net_growth(rest.resources), 0, atol=1e-10)
    assert_allclose(model.rhs(rest.resources, rest.consumers), 0, atol=1e-9)


@pytest.mark.parametrize("seed", range(20))
def test_equilibrium_with_spare_resources_is_found_without_a_hint(seed):
    rng = np.random.default_rng(seed)
    N = rng.uniform(0.2, 2, 4)
    traits = {
        "consumption": rng.uniform(0, 2, (7, 4)),
        "production": 0.05 * rng.random((7, 4)),
        "outflow": 0.2,
    }
    known = Substitutable.at_equilibrium(resources=rng.uniform(0.5, 2, 7), consumers=N, **traits)
    fresh = Substitutable(inflow=known.inflow, mortality=known.mortality, **traits)
    assert_allclose(fresh.equilibrium().consumers, N, rtol=1e-8)


def test_an_equilibrium_far_below_the_typical_abundance_is_found_without_a_hint():
    known, _, N = community("colimited", 30617, 2, gifts=0.95, outflow=0.1, spare=2)
    names = "requirements", "rate", "production", "inflow", "outflow", "mortality"
    fresh = Colimited(**{name: getattr(known, name) for name in names})
    assert_allclose(fresh.equilibrium().consumers, N, rtol=1e-8)


def test_an_abundance_of_exactly_zero_is_not_feasible():
    rest = Substitutable(
        consumption=[[0.3, 0.1], [0.1, 0.3]], inflow=[0.9, 0.3], mortality=0.7
    ).equilibrium()
    assert rest.consumers[1] == 0
    assert (rest.feasible, rest.verdict) == (False, "marginal")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"consumption": [[1, 2]]}, "more consumers than resources"),
        ({"consumption": [[1, 1], [2, 2]]}, "consumption is singular"),
        ({"consumption": [[2, 1], [1, 2]], "efficiency": [[0.5, 1], [1, 0.5]]}, "by efficiency"),
        ({"consumption": [[2, 1], [0.5, 1]], "efficiency": [[0.5, 1], [1, 1]]}, "at exactly 0"),
        ({"consumption": [[1, 1], [2, 2], [3, 3]]}, "consumption is singular"),
        ({"consumption": np.arange(1, 10).reshape(3, 3) / 10}, "consumption is singular"),
        ({"consumption": [[1, 2], [0, 0]], "outflow": 1}, "nobody eats resource 1"),
        ({"consumption": [[1], [0]]}, "nobody eats resource 1"),
        ({"consumption": [[1, 0], [2, 0]]}, "consumer 1: a consumer that grows on nothing"),
        ({"consumption": 1, "production": 1, "efficiency": 2}, "production cancels"),
    ],
)
def test_no_isolated_equilibrium_gets_its_biological_cause(arguments, message):
    with pytest.raises(ValueError, match=message):
        Substitutable(inflow=1, mortality=1, **arguments).equilibrium()


def test_a_resource_that_nobody_eats_rests_where_outflow_puts_it():
    rest = Substitutable(
        consumption=[[1], [0]], inflow=3, outflow=[0, 2], mortality=1
    ).equilibrium()
    assert_allclose(rest.resources, [1, 1.5])


@pytest.mark.parametrize("abundance", [1e-20, 1e-10, 1, 1e10])
def test_verdict_survives_extreme_separation_of_time_scales(abundance):
    rest = Substitutable.at_equilibrium(
        resources=1, consumers=abundance, consumption=[[2, 1], [1, 3]]
    ).equilibrium()
    assert rest.verdict == "stable"


def test_nearly_identical_species_are_stable_however_slowly():
    rest = Substitutable.at_equilibrium(
        resources=1, consumers=1, consumption=[[1, 1 - 1e-5], [1 - 1e-5, 1]]
    ).equilibrium()
    assert rest.verdict == "stable"
    assert_allclose(rest.eigenvalues[0], -1e-10 / 2, rtol=1e-3)


@pytest.mark.parametrize("time_unit", [1e-12, 1, 1e12])
@pytest.mark.parametrize(
    ("blocks", "verdict"),
    [
        ([[0, 1, 0], [-1, 0, 0], [0, 0, -1]], "marginal"),
        ([[0, 0, 0], [0, -1, 0], [0, 0, -2]], "marginal"),
        ([[0, 1, 0], [0, 0, 0], [0, 0, -2]], "marginal"),
        ([[-1, 1, 0], [0, -1, 1], [0, 0, -1]], "stable"),
        ([[-1e-9, 1, 0], [-1, -1e-9, 0], [0, 0, -1]], "stable"),
        ([[1e-9, 0, 0], [0, 0, 0], [0, 0, -1]], "unstable"),
    ],
)
def test_verdict_on_known_spectra_in_any_basis_and_units(blocks, verdict, time_unit):
    for seed in range(20):
        rng = np.random.default_rng(seed)
        rotation, units = np.linalg.qr(rng.normal(size=(3, 3)))[0], 10 ** rng.uniform(-9, 9, 3)
        matrix = rotation @ blocks @ rotation.T
        assert spectrum(time_unit * matrix * units / units[:, None]).verdict == verdict


def test_critical_damping_and_long_one_way_chains_are_stable():
    assert Substitutable(consumption=1, inflow=4, mortality=1).equilibrium().verdict == "stable"
    chain = Substitutable.at_equilibrium(
        resources=1, consumers=1e-4, consumption=np.eye(30), production=0.9 * np.eye(30, k=-1)
    ).equilibrium()
    assert chain.verdict == "stable"
    assert_allclose(chain.eigenvalues.real, -0.5e-4)
