"""Saturating uptake and leakage, against closed forms and community-simulator's results."""

import numpy as np
import pandas as pd
import pytest
from communities import monod_cases
from numpy.testing import assert_allclose
from oracles import assert_same_spectrum

from crmlib import Monod, Substitutable, diagnose
from crmlib.diagnosis.theorem_findings import findings_of_theorems
from crmlib.inflow import critical_inflow

RING = np.roll(np.eye(3), 1, axis=0)
PLAIN = {"consumption": [[2, 1], [1, 2]], "half_saturation": 1, "inflow": 1, "mortality": 1}
MEASURED = {
    "max_growth": [[1, 2]],
    "half_saturation": 1,
    "efficiency": 1,
    "inflow": 1,
    "mortality": 1,
}


@pytest.mark.parametrize(("model", "case"), monod_cases())
def test_it_agrees_with_community_simulator(model, case):
    run = model.simulate(model.inflow, 1, case["times"])
    for end in (model.steady_state(model.inflow, 1), model.steady_state()):
        for kind in ("resources", "consumers"):
            assert_allclose(getattr(run, kind), case[kind], rtol=1e-4, atol=1e-9)
            assert_allclose(getattr(end, kind), case[f"end_{kind}"], rtol=1e-7)


@pytest.mark.parametrize("shape", [(3, 3), (5, 2), (2, 4)])
@pytest.mark.parametrize("seed", range(3))
@pytest.mark.sweep(3)
def test_without_saturation_or_leakage_it_is_substitutable(shape, seed):
    rng = np.random.default_rng(seed)
    rates = {
        "consumption": rng.random(shape),
        "efficiency": rng.uniform(0.5, 1, shape) if seed else 0.5,
        "inflow": rng.uniform(1, 2, shape[0]),
        "outflow": 0.1,
        "mortality": rng.uniform(0.5, 1, shape[1]),
    }
    ours, theirs = Monod(half_saturation=np.inf, **rates), Substitutable(**rates)
    state = rng.normal(size=shape[0]), rng.random(shape[1])
    assert_allclose(ours.rhs(*state), theirs.rhs(*state), rtol=1e-13)
    assert_allclose(ours.jacobian(*state), theirs.jacobian(*state), rtol=1e-13)
    assert repr(ours.steady_state()) == repr(theirs.steady_state())
    if shape[0] >= shape[1]:
        assert repr(ours.equilibrium()) == repr(theirs.equilibrium())
    assert diagnose(ours).lost == diagnose(theirs).lost


def test_ten_units_of_substrate_make_ten_of_biomass():
    flask = Monod.from_growth(
        max_growth=1, half_saturation=0.1, efficiency=1, inflow=0, mortality=0
    )
    assert_allclose(flask.steady_state(10, 0.01).consumers, 10.01)


def test_a_chemostat_rests_and_washes_out_where_the_textbook_says():
    def chemostat(D):
        rates = {"inflow": 125 * D, "outflow": D, "mortality": D}
        return Monod.from_growth(max_growth=0.33, half_saturation=0.035, efficiency=0.38, **rates)

    R = 0.035 * 0.3 / 0.03
    rest = chemostat(0.3).equilibrium()
    assert_allclose(np.r_[rest.resources, rest.consumers], [R, 0.38 * (125 - R)])
    assert_allclose(critical_inflow(chemostat(0.3)), R / 125, rtol=1e-6)
    assert not chemostat(0.34).steady_state().consumers.any()
    with pytest.raises(ValueError, match="fastest growth of consumer 0"):
        chemostat(0.34).equilibrium()
    assert critical_inflow(chemostat(0.34)) == np.inf


def test_from_growth_keeps_labels_and_its_meaning_under_leakage():
    top = pd.DataFrame([[1.0, 0], [0.5, 2]], ["glc", "ace"], ["A", "B"])
    model = Monod.from_growth(
        max_growth=top,
        half_saturation=pd.DataFrame([[3, 5], [0, 2]], ["ace", "glc"], ["B", "A"]),
        efficiency=0.4,
        leakage={"ace": 0, "glc": 0.25},
        leaked_products={"glc": {"glc": 0, "ace": 1}, "ace": {"glc": 0, "ace": 0}},
        inflow=0,
        mortality={"B": 0.1, "A": 0},
    )
    assert (model.resource_names, model.consumer_names) == (["glc", "ace"], ["A", "B"])
    assert_allclose(model.net_growth({"glc": 2, "ace": 0}), [0.5, -0.1])
    assert_allclose(model.net_growth([0, 1e12]), [0.5, 1.9])
    assert_allclose(model.impact([2, 0])[:, 0], 0.5 / (0.4 * 0.75) * np.array([-1, 0.25]))
    assert model.replace(inflow=1).select("B").half_saturation.tolist() == [[0], [3]]


def test_any_of_the_three_measurements_sets_the_shape():
    model = Monod.from_growth(**MEASURED | {"max_growth": np.array(2), "half_saturation": [[1, 3]]})
    assert_allclose(model.consumption, [[2, 2 / 3]])


def test_infinite_and_finite_half_saturations_mix():
    model = Monod(**PLAIN | {"half_saturation": [[np.inf, 1], [2, np.inf]]})
    assert_allclose(model.impact([3, 2]), -np.array([[6, 0.75], [1, 4]]), rtol=1e-15)
    assert np.isinf(model.replace(half_saturation=np.inf).select([1]).half_saturation).all()


@pytest.mark.parametrize(("factor", "verdict"), [(1 - 1e-6, "unstable"), (1 + 1e-6, "stable")])
def test_the_pair_that_saturates_on_its_favourite_fails_where_the_algebra_says(factor, verdict):
    H = np.where(np.eye(2), factor * (3 - 2 * np.sqrt(2)), 1)
    model = Monod.at_equilibrium(
        resources=1, consumers=1, consumption=[[2, 1], [1, 2]] / H, half_saturation=H
    )
    assert model.equilibrium().verdict == verdict


@pytest.mark.parametrize("seed", range(20))
@pytest.mark.sweep(6)
def test_shared_saturation_is_stable_and_the_report_proves_it(seed):
    rng = np.random.default_rng(seed)
    n = 2 + seed % 3
    traits = {
        "resources": rng.uniform(0.5, 2, n),
        "consumers": 1,
        "consumption": rng.random((n, n)),
    }
    H = rng.lognormal(0, 1, (n, n))
    shared = Monod.at_equilibrium(half_saturation=H[:, [0] * n], **traits)
    assert_allclose(shared.equilibrium().resources, traits["resources"])
    assert shared.equilibrium().verdict == "stable"
    if seed < 3:
        assert diagnose(shared).theorems["Competition alone"].applies
        own = diagnose(Monod.at_equilibrium(half_saturation=H, **traits))
        assert own.theorems["Competition alone"] == (False, "saturation or efficiencies differ")


def test_specialists_are_covered_whatever_their_saturation():
    model = Monod(**PLAIN | {"consumption": 3 * np.eye(2), "half_saturation": [[1, 5], [7, 2]]})
    assert diagnose(model).theorems["Competition alone"].applies


@pytest.mark.slow
def test_a_leaky_ring_has_the_spectrum_and_the_threshold_worked_by_hand():
    ring = Monod.at_equilibrium(
        resources=1,
        consumers=1,
        consumption=np.eye(3),
        half_saturation=np.inf,
        leakage=0.5,
        leaked_products=RING,
    )
    modes = 1 - 0.5 * np.linalg.eigvals(RING)
    expected = np.concatenate([np.roots([1, z, z / 2]) for z in modes])
    assert_same_spectrum(ring.equilibrium().eigenvalues, expected)
    assert_allclose(critical_inflow(ring), 3 / 70, rtol=1e-6)
    assert diagnose(ring).theorems["Competition alone"] == (False, "there is leakage")
    assert diagnose(ring).theorems["Reciprocal leakage"] == (False, "leakage is not returned")


@pytest.mark.parametrize("seed", range(10))
def test_reciprocal_leakage_is_stable_in_any_scarcity_and_the_report_proves_it(seed):
    rng = np.random.default_rng(seed)
    exchanged = rng.uniform(1, 2, (3, 3))
    R = (exchanged := exchanged + exchanged.T).sum(axis=0)
    model = Monod.at_equilibrium(
        resources=R,
        consumers=np.full(2 + seed % 2, 1e-6),
        consumption=rng.uniform(1, 2, (3, 2 + seed % 2)),
        half_saturation=np.inf,
        leakage=0.4,
        leaked_products=exchanged / R,
        outflow=1e-7,
    )
    assert (rest := model.equilibrium()).verdict == "stable"
    assert findings_of_theorems(rest)["Reciprocal leakage"].applies
    for change in ({"half_saturation": 1e9}, {"outflow": [1e-7, 1e-7, 2e-7]}):
        other = model.replace(**change).equilibrium()
        assert not findings_of_theorems(other)["Reciprocal leakage"].applies


def test_of_two_states_at_which_all_break_even_the_stable_one_is_found_without_a_hint():
    traits = {
        "consumption": [[0.7212, 0.5788], [8.318, 0.3007]],
        "half_saturation": [[0.04211, 0.2783], [0.0533, 1.724]],
        "outflow": 0.03891,
    }
    known = Monod.at_equilibrium(resources=[1.584, 6.897], consumers=[7.17, 1.259], **traits)
    fresh = Monod(inflow=known.inflow, mortality=known.mortality, **traits)
    assert_allclose(fresh.equilibrium().consumers, [7.17, 1.259])
    assert_allclose(critical_inflow(fresh), critical_inflow(known))


def test_a_consumer_that_needs_its_own_leak_is_found_at_its_stable_abundance():
    model = Monod(
        consumption=[[0.3763], [0.5786], [0.1826]],
        half_saturation=[[4.095], [1.681], [4.1]],
        efficiency=[[0.4483], [2.048], [6.223]],
        leakage=0.6267,
        leaked_products=[[0, 0.247, 0.3844], [0.325, 0, 0.6156], [0.675, 0.753, 0]],
        inflow=[0.3174, 0, 0],
        outflow=0.1914,
        mortality=0.1914,
    )
    assert model.net_growth(model.inflow / model.outflow) < 0
    settled = model.simulate(1, 10, [0, 1e4]).consumers[-1]
    assert settled > 0.1
    assert_allclose(model.equilibrium().consumers, settled, rtol=1e-5)


def test_a_sharp_saturation_is_not_stepped_over():
    leaks = {"leakage": 0.2, "leaked_products": [[0, 1], [1, 0]], "inflow": 0, "mortality": 0}
    model = Monod.from_growth(
        max_growth=[[1], [1]], half_saturation=1e-11, efficiency=1e11, **leaks
    )
    assert_allclose(model.simulate([1e-2, 0], 1e4, [0, 48]).consumers[-1], 1.00001e9, rtol=1e-5)


def test_a_demand_past_saturation_is_named():
    model = Monod(**PLAIN | {"consumption": [[1, 0], [0.1, 1]], "mortality": [1.05, 0.1]})
    with pytest.raises(ValueError, match="resource 0 would have to pass its saturation"):
        model.equilibrium()


def test_total_leakage_converts_without_growth():
    model = Monod(**PLAIN, leakage=[1, 0], leaked_products=[[0, 0], [1, 0]])
    assert_allclose(model.net_growth([5, 0]), -1)
    assert_allclose(model.impact([5, 0]).sum(axis=0), 0)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"leakage": 1.2, "leaked_products": np.eye(2)}, r"leakage\[0\] is above 1"),
        ({"leakage": -0.1}, "leakage cannot be negative"),
        ({"leakage": [0.1] * 3}, "leakage must be one number, or one per resource"),
        ({"leakage": 0.2}, "leaked_products must say"),
        ({"leakage": 0.2, "leaked_products": np.zeros((2, 2))}, "leaked_products .* sums to 0"),
        ({"leakage": 0.2, "leaked_products": [[0, 1], [0, 1]]}, "pass its transpose"),
        ({"half_saturation": [[1, 0], [1, 1]]}, r"half_saturation\[0, 1\] is 0"),
        ({"half_saturation": np.nan}, "half_saturation must hold numbers or inf"),
        ({"half_saturation": -np.inf}, "half_saturation cannot be negative"),
        ({"half_saturation": [1, 2]}, "half_saturation must be one number or a matrix"),
        ({"consumption": np.inf}, "consumption must be finite"),
    ],
)
def test_bad_arguments_are_named(change, message):
    with pytest.raises(ValueError, match=message):
        Monod(**PLAIN | change)


@pytest.mark.parametrize(
    "change",
    [
        {"half_saturation": np.inf},
        {"half_saturation": 0},
        {"efficiency": 0},
        {"leakage": 1, "leaked_products": 1},
        {"consumption": 1},
        {"max_growth": -1},
    ],
)
def test_from_growth_names_what_it_cannot_convert(change):
    with pytest.raises(ValueError, match=next(iter(change))):
        Monod.from_growth(**MEASURED | change)


def test_a_level_at_the_pole_of_uptake_is_refused():
    with pytest.raises(ValueError, match=r"resources\[1\] is negative"):
        Monod(**PLAIN).rhs([1, -1], 1)


LABORATORY = {
    "max_growth": 0.9,
    "half_saturation": 2,
    "efficiency": 0.5,
    "inflow": 0,
    "mortality": 0,
}
MOVES = [{"half_saturation": 20}, {"efficiency": 5}, {"leakage": 0.5, "leaked_products": 1}]


def top_rate(model):
    return model.net_growth(1e12)[0]


@pytest.mark.parametrize(("change", "rate"), [*zip(MOVES, [9, 9, 0.45], strict=True)])
def test_replacing_a_measurement_holds_consumption_and_says_so(change, rate):
    flask = Monod.from_growth(**LABORATORY).replace(inflow=1).select([0])
    with pytest.warns(UserWarning, match=f"max_growth goes from 0.9 to {rate}\\. To hold") as seen:
        assert top_rate(flask.replace(**change)) == pytest.approx(rate)
    assert [warning.filename for warning in seen] == [__file__]


@pytest.mark.parametrize("change", MOVES)
def test_max_growth_can_be_replaced_and_is_then_held(change):
    flask = Monod.from_growth(**LABORATORY)
    assert top_rate(flask.replace(max_growth=0.9, **change)) == pytest.approx(0.9)
    faster = flask.replace(max_growth=2).replace(outflow=1).replace(**change)
    assert_allclose([top_rate(faster), faster.max_growth[0, 0]], 2)
    direct = faster.replace(consumption=faster.consumption)
    assert top_rate(direct.replace(half_saturation=2 * direct.half_saturation)) == pytest.approx(4)


def test_no_warning_comes_where_max_growth_was_never_given_or_does_not_move():
    flask = Monod.from_growth(**LABORATORY)
    assert top_rate(flask.replace(half_saturation=4, efficiency=0.25)) == pytest.approx(0.9)
    assert flask.replace(half_saturation=np.inf).max_growth == np.inf
    assert Monod(**PLAIN).replace(half_saturation=3).half_saturation.max() == 3


@pytest.mark.parametrize("third", [0.333, 0.333333, 0.3334])
def test_shares_that_were_rounded_are_accepted_and_conserve_mass(third):
    leaks = {"leakage": 1, "leaked_products": np.full((3, 3), third)}
    model = Monod(consumption=np.eye(3), half_saturation=1, inflow=0, mortality=0, **leaks)
    assert_allclose(model.impact([1, 2, 3]).sum(axis=0), 0, atol=1e-15)
    with pytest.raises(ValueError, match=r"sums to 0\.99\. If they are meant as shares"):
        model.replace(leaked_products=0.33)
