import numpy as np
import pytest
from communities import EXCHANGING, community
from numpy.testing import assert_allclose
from oracles import assert_same_spectrum, simulated_verdict

from crmlib import Colimited, CustomGrowth, Substitutable
from crmlib import reciprocity as rec

RING = np.roll(np.eye(3), 1, axis=0)


def exchanging(kind, seed, pattern, abundance=1e-4):
    rest = community(kind, seed, abundance=abundance)[0].equilibrium()
    Theta = rec.exchange_pattern(rest, pattern, share=0.9, seed=seed)
    return rec.with_exchange(rest, Theta).equilibrium(), rest, Theta


def failures(rest):
    return [name for name, condition in vars(rec.conditions(rest)).items() if not condition.holds]


@pytest.mark.parametrize("kind", EXCHANGING)
def test_reciprocity_implies_stability_at_any_abundance(kind):
    for seed in range(25):
        rest, before, Theta = exchanging(kind, seed, "reciprocal", 10.0 ** (2 - seed % 10))
        assert_allclose(rest.consumers, before.consumers)
        assert_allclose(rec.exchange_strengths(rest), Theta, atol=1e-9)
        assert rec.conditions(rest).guaranteed
        assert rest.verdict == "stable"


@pytest.mark.parametrize("kind", EXCHANGING)
def test_without_reciprocity_some_are_unstable(kind):
    cycles = [exchanging(kind, seed, "cyclic")[0] for seed in range(15)]
    if kind == "colimited":
        # Large meals make exchange weak, so it takes evenly matched consumers to feel it.
        even = Colimited.at_equilibrium(
            resources=1, consumers=1e-3, requirements=2 * np.eye(3) + RING, rate=1
        ).equilibrium()
        cycles.append(rec.with_exchange(even, rec.exchange_pattern(even, "cyclic")).equilibrium())
    assert all(failures(rest) == ["reciprocal"] for rest in cycles)
    assert_allclose([rec.distance_from_reciprocity(rest) for rest in cycles], 1)
    worst = max(cycles, key=lambda rest: rest.eigenvalues[0].real)
    assert worst.verdict == simulated_verdict(worst) == "unstable"


def test_acyclic_exchange_is_safe_for_specialists_only():
    assert {exchanging("specialist", seed, "acyclic")[0].verdict for seed in range(20)} == {
        "stable"
    }
    assert "unstable" in {
        exchanging("substitutable", seed, "acyclic")[0].verdict for seed in range(20)
    }


def test_without_affordability_reciprocal_gifts_run_away():
    rest = Substitutable.at_equilibrium(
        resources=1,
        consumers=1,
        consumption=np.eye(2),
        production=[[0, 2], [2, 0]],
        efficiency=3,
        outflow=2,
    ).equilibrium()
    assert (failures(rest), rest.verdict) == (["affordable"], "unstable")
    assert_allclose(rec.conditions(rest).affordable.margin, -1)


def test_without_depletion_or_the_mirror_a_community_can_be_unstable():
    sated = CustomGrowth.at_equilibrium(
        resources=3, consumers=1, growth=lambda R: R / (1 + R), shape=(1, 1)
    )
    wasteful = Substitutable.at_equilibrium(
        resources=1, consumers=1, consumption=[[2, 1], [1, 2]], efficiency=[[0.2, 1], [1, 0.2]]
    )
    for model, cause in ((sated, "depleting"), (wasteful, "mirrored")):
        assert (failures(model.equilibrium()), model.equilibrium().verdict) == ([cause], "unstable")


def test_without_distinct_meals_it_is_marginal():
    rest = Substitutable(consumption=np.ones((2, 2)), inflow=1, mortality=1).steady_state()
    assert "distinct" in failures(rest)
    assert rest.verdict == "marginal"


def test_meals_are_diet_shares_or_requirements():
    Q, state = np.array([[2, 1], [1, 3]]), {"resources": [1, 2], "consumers": 1}
    assert_allclose(
        rec.dependence(Colimited.at_equilibrium(requirements=Q, rate=1, **state).equilibrium()), Q
    )
    assert_allclose(
        rec.dependence(Substitutable.at_equilibrium(consumption=Q, **state).equilibrium()),
        [[1 / 2, 1 / 7], [1 / 2, 6 / 7]],
    )


@pytest.mark.parametrize("one_way", [0, 0.25, 1])
def test_distance_is_the_share_not_returned(one_way):
    P = 0.3 * ((1 + one_way) * RING + (1 - one_way) * RING.T)
    assert_allclose(
        rec.distance_from_reciprocity(rec.Specialists(P).model().equilibrium()), one_way
    )


def test_specialists_closed_forms_agree_with_the_jacobian():
    outcomes = set()
    for seed in range(200):
        rng = np.random.default_rng(seed)
        P = rng.random((5, 5)) ** 4
        group = rec.Specialists(
            P,
            consumption=2,
            resources=1.1 * max(P.sum(0).max(), P.sum(1).max()),
            consumers=10 ** rng.uniform(-4, 0.5),
            efficiency=0.5,
        )
        rest = group.model().equilibrium()
        assert_same_spectrum(group.eigenvalues(), rest.eigenvalues)
        assert (
            (group.exact_margin() > 0)
            == (rest.verdict == "stable")
            == (group.critical_inflow() < 1)
        )
        outcomes.add((group.gershgorin_margin() > 0, rest.verdict))
    assert outcomes == {(True, "stable"), (False, "stable"), (False, "unstable")}


def test_unsuitable_equilibria_are_refused():
    with pytest.raises(ValueError, match="not feasible"):
        rec.conditions(Substitutable(consumption=1, inflow=0, mortality=1).equilibrium())
    with pytest.raises(ValueError, match="as many resources as consumers"):
        rec.exchange_strengths(
            Substitutable(consumption=[[1], [1]], inflow=1, mortality=1).equilibrium()
        )
    with pytest.raises(ValueError, match="must be a result of"):
        rec.dependence(Substitutable(consumption=1, inflow=1, mortality=1))
