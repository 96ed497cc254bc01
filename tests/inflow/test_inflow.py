import numpy as np
import pytest
from communities import EXCHANGING, KINDS, coexists, community
from numpy.testing import assert_allclose
from oracles import assert_same_spectrum, simulated_verdict
from scipy.linalg import block_diag

from crmlib import Colimited, Liebig, Substitutable
from crmlib.inflow import critical_inflow, field_of_values, inflow_bound, random_community
from crmlib.inflow.scan import branch_of
from crmlib.reciprocity import Specialists

P = [[1, 0, 2], [1, 1, 0], [0, 1, 1]]
TRIO = Substitutable(
    consumption=4 / 3 * np.eye(3), production=P, inflow=[2, 4, 4], mortality=[2, 2, 1]
)


def test_the_papers_three_species():
    upper = np.array([-0.8241 + 2.8568j, -1.3333 + 1.6919j, -1.8426 + 2.8568j])
    assert_same_spectrum(TRIO.equilibrium().eigenvalues, np.r_[upper, upper.conj()], 1e-4)
    assert_allclose(critical_inflow(TRIO), 0.12299212148, rtol=1e-9)
    assert_allclose(
        Specialists(P, consumption=4 / 3, resources=3, consumers=2).critical_inflow(), 0.12299212148
    )
    for factor, verdict in ((0.12, "unstable"), (0.126, "stable")):
        assert simulated_verdict(TRIO.replace(inflow=factor * TRIO.inflow).equilibrium()) == verdict


@pytest.mark.parametrize("scale", [1e-12, 1e12])
def test_the_threshold_is_found_however_far_away(scale):
    assert_allclose(
        critical_inflow(TRIO.replace(inflow=scale * TRIO.inflow)) * scale, 0.12299212148
    )


def test_always_and_never():
    assert critical_inflow(TRIO.replace(production=np.ones((3, 3)))) == 0
    assert (
        critical_inflow(Substitutable(consumption=[[2, 1], [1, 2]], inflow=[9, 1], mortality=1))
        == np.inf
    )
    hopeless = Substitutable(
        consumption=[[1, 1, 3], [0, 3, 1], [0, 2, 1]],
        production=4 * np.eye(3, k=2),
        inflow=[6, 35, 25],
        mortality=[1, 6, 1],
    )
    assert critical_inflow(hopeless) == np.inf
    bound = inflow_bound(hopeless.equilibrium())
    assert (bound.applies, bound.disc_bound) == (False, np.inf)


@pytest.mark.parametrize("spare", [0, 1])
def test_with_outflow_competitors_last_until_washout(spare):
    model = Substitutable(consumption=[[2]] * (1 + spare), inflow=4, outflow=3, mortality=5)
    assert_allclose(critical_inflow(model), 3 * 5 / (2 * 4 * (1 + spare)), rtol=1e-7)


def test_washout_thresholds_when_the_equilibrium_must_be_followed():
    unsupplied = Substitutable(
        consumption=[[7], [2], [4]],
        efficiency=[[0.2], [0.9], [0.5]],
        production=[[0.2], [0], [0]],
        inflow=[7, 9, 0],
        mortality=0.2,
        outflow=1,
    )
    lopsided = Colimited(
        requirements=[[1], [0], [1]],
        rate=1,
        production=[[0.2], [0], [0]],
        inflow=[8, 8, 6],
        mortality=0.6,
        outflow=1,
    )
    assert_allclose(
        [critical_inflow(unsupplied), critical_inflow(lopsided)],
        [0.4 / 26, (0.8 / 48) ** 0.5],
        rtol=1e-6,
    )
    assert all(coexists(lopsided, factor) for factor in (1e2, 1e4, 1e6))


def test_the_highest_of_several_changes_is_returned():
    model = TRIO.replace(outflow=0.05)
    assert [coexists(model, factor) for factor in (0.05, 0.052, 0.1, 0.13)] == [
        False,
        True,
        False,
        True,
    ]
    assert 0.1 < critical_inflow(model) < 0.13


def with_a_formula_for_its_gradient(model):
    """Spare a scan most of its calls to `growth`. That is quadratic, so its gradient is linear."""
    ones = np.ones(model.shape[0])
    slope = model._growth_gradient(ones)
    bend = np.stack([model._growth_gradient(ones + step) - slope for step in np.diag(ones)], -1)
    return model.replace(gradient=lambda R: slope + bend @ (R - 1))


@pytest.mark.sweep(2, each="kind")
# With the other two seeds, a single scan can take ten seconds.
@pytest.mark.parametrize("seed", [0, pytest.param(1, marks=pytest.mark.sampled), 2])
@pytest.mark.parametrize(("outflow", "spare"), [(0, 0), (1e-5, 0), (0, 1), (1e-5, 1)])
@pytest.mark.parametrize("kind", KINDS)
def test_it_is_stable_at_every_inflow_above_and_not_just_below(kind, outflow, spare, seed):
    model = community(kind, seed, gifts=0.95, outflow=outflow, spare=spare)[0]
    if kind == "custom":
        model = with_a_formula_for_its_gradient(model)
    threshold = critical_inflow(model)
    if threshold == np.inf:
        assert not coexists(model, 1e6)
        return
    assert threshold == 0 or not coexists(model, threshold * (1 - 1e-6))
    assert all(coexists(model, F) for F in np.geomspace((threshold or 1e-8) * (1 + 1e-6), 100, 8))


@pytest.mark.parametrize("kind", EXCHANGING)
def test_the_bounds_lie_above_the_threshold(kind, full_sweeps):
    applied, seeds = 0, range(8 if full_sweeps else 2)
    for seed in seeds:
        model = community(kind, seed, gifts=0.9)[0]
        if (bound := inflow_bound(model.equilibrium())).applies:
            applied += 1
            assert critical_inflow(model) <= bound.parabola_bound <= bound.disc_bound < np.inf
            assert np.abs(bound.field - bound.centre).max() <= bound.radius < bound.centre
    assert applied > len(seeds) / 2


def test_the_bound_refuses_outflow():
    with pytest.raises(ValueError, match="outflow"):
        inflow_bound(TRIO.replace(outflow=0.1).equilibrium())


def test_fields_of_values_with_known_shapes():
    assert_allclose(np.abs(field_of_values([[3, 2], [0, 3]]) - 3), 1, rtol=1e-4)
    segment = field_of_values([[2, 1], [1, 2]])
    assert_allclose(
        [segment.real.min(), segment.real.max(), np.abs(segment.imag).max()], [1, 3, 0], atol=1e-9
    )


@pytest.mark.parametrize("kind", ["specialist", "substitutable", "colimited"])
def test_random_communities_have_positive_rates_and_are_stable_in_plenty(kind):
    for seed in range(20):
        model = random_community(kind, seed=seed)
        assert min(model.inflow.min(), model.mortality.min()) > 0
        assert coexists(model, 1)


def test_an_impact_made_of_rounding_feeds_nobody():
    model = Liebig(
        consumption=[[2, 2], [0, 1]],
        efficiency=[[0.35, 0.8], [1, 0.8]],
        leakage=0,
        excess_products=[[0.4, 0.4], [0.6, 0.6]],
        inflow=[1, 0],
        outflow=0.1,
        mortality=0.8,
    )
    assert critical_inflow(model) == np.inf


def test_a_large_community_has_the_windows_of_the_trio_hidden_in_it():
    crowd = np.random.default_rng(0).lognormal(0, 2, 30)
    model = Substitutable(
        consumption=block_diag(TRIO.consumption, np.eye(30)),
        production=block_diag(TRIO.production, np.zeros((30, 30))),
        efficiency=TRIO.efficiency[0, 0],
        inflow=np.r_[TRIO.inflow, crowd],
        outflow=[0.05] * 3 + [0] * 30,
        mortality=np.r_[TRIO.mortality, np.ones(30)],
    )
    expected = list(branch_of(TRIO.replace(outflow=0.05)).windows())
    assert len(expected) == 2
    np.testing.assert_allclose(list(branch_of(model).windows()), expected, rtol=1e-8)


@pytest.mark.parametrize("kind", ["specialist", "substitutable"])
def test_skipping_points_of_the_scan_changes_no_threshold(kind):
    model = random_community(kind, 33, seed=0)
    threshold = branch_of(model).critical_factor(every_point=True)
    assert 0 < threshold < np.inf
    assert critical_inflow(model) == pytest.approx(threshold, rel=1e-7)
