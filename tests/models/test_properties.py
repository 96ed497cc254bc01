"""What must hold for every model, on seeded random communities."""

from inspect import signature

import numpy as np
import pytest
from communities import EXCHANGING, KINDS, community, flask
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from oracles import assert_same_spectrum, finite_difference_jacobian, simulated_verdict

from crmlib import (
    Colimited,
    CustomGrowth,
    Liebig,
    Monod,
    Substitutable,
    Tilman,
    liebig,
    reciprocity,
)
from crmlib.inflow import inflow_bound
from crmlib.syntrophy import repaired_criterion, strong_lri

pytestmark = pytest.mark.parametrize("kind", KINDS)


def options(**changes):
    return st.fixed_dictionaries(
        {
            "seed": st.integers(0, 10**6),
            "size": st.integers(1, 5),
            "abundance": st.sampled_from([1e-3, 0.03, 1, 30]),
            "gifts": st.sampled_from([0, 0.5, 0.95]),
            "outflow": st.sampled_from([0, 0.1]),
            "spare": st.sampled_from([0, 0, 2]),
        }
        | changes
    )


def arguments(model):
    return {name: getattr(model, name) for name in signature(type(model)).parameters}


@given(options())
def test_jacobian_matches_finite_differences_away_from_equilibrium(kind, drawn):
    model, R, N = community(kind, **drawn)
    rng = np.random.default_rng(drawn["seed"])
    R, N = R * rng.lognormal(0, 1, len(R)), N * rng.lognormal(0, 1, len(N))
    state = np.concatenate([R, N])
    J = model.jacobian(R, N) * state
    expected = finite_difference_jacobian(model, R, N) * state
    assert (np.abs(J - expected).max(axis=1) <= 1e-6 * np.abs(J).max(axis=1) + 1e-9).all()


@given(options())
def test_equilibria_are_rest_points_found_without_a_hint(kind, drawn):
    model, R, N = community(kind, **drawn)
    rest = type(model)(**arguments(model)).equilibrium()
    assert rest.feasible
    assert_allclose(model.rhs(rest.resources, rest.consumers), 0, atol=1e-9 * (1 + N.sum()))
    if not drawn["spare"]:
        assert_allclose(np.r_[rest.resources, rest.consumers], np.r_[R, N], rtol=1e-7)


@given(options())
def test_relabelling_changes_nothing(kind, drawn):
    model, R, N = community(kind, **drawn)
    rng = np.random.default_rng(drawn["seed"])
    rows, columns = rng.permutation(len(R)), rng.permutation(len(N))
    orders = {
        "inflow": rows,
        "outflow": rows,
        "mortality": columns,
        "rate": columns,
        "max_growth": columns,
        "leakage": rows,
        "excess_products": np.ix_(rows, rows),
        "leaked_products": np.ix_(rows, rows),
    }
    shuffled = {
        name: value[orders.get(name, np.ix_(rows, columns))]
        if isinstance(value, np.ndarray)
        else value
        for name, value in arguments(model).items()
    }
    if kind == "custom":
        shuffled["growth"] = lambda level: model.growth(level[np.argsort(rows)])[columns]
    before, after = model.equilibrium(), type(model)(**shuffled).equilibrium()
    assert_allclose(after.consumers, before.consumers[columns], rtol=1e-7)
    assert_same_spectrum(
        after.eigenvalues, before.eigenvalues, 1e-6 * np.abs(before.eigenvalues).max()
    )
    assert after.verdict == before.verdict


def in_other_units(model, r, n, t):
    """Multiply the numbers for resources by r, for consumers by n, and for times by t."""
    rates = {
        "inflow": model.inflow * r / t,
        "outflow": model.outflow / t,
        "mortality": model.mortality / t,
    }
    if isinstance(model, Liebig | Monod | Substitutable):
        rates |= {
            "consumption": model.consumption / (n * t),
            "efficiency": model.efficiency * n / r,
        }
    if isinstance(model, Monod | Tilman):
        rates["half_saturation"] = model.half_saturation * r
    if isinstance(model, Tilman):
        rates |= {"max_growth": model.max_growth / t, "efficiency": model.efficiency * n / r}
    if isinstance(model, Colimited):
        rates["rate"] = model.rate / r ** model.requirements.sum(axis=0) / t
    if isinstance(model, CustomGrowth):
        rates["growth"] = lambda level: model.growth(level / r) / t
    if hasattr(model, "production"):
        rates["production"] = model.production / t
    return type(model)(**arguments(model) | rates)


@given(
    options(),
    st.sampled_from([1e-6, 1e9]),
    st.sampled_from([1e-9, 1e9]),
    st.sampled_from([1e-4, 86400]),
)
def test_units_change_nothing(kind, drawn, r, n, t):
    model, R, N = community(kind, **drawn)
    if kind in ("colimited", "custom") or (kind in EXCHANGING and drawn["gifts"]):
        n = r  # These count consumers in units of resource.
    other = in_other_units(model, r, n, t)
    before, after = model.equilibrium(), other.equilibrium()
    assert after.verdict == before.verdict
    assert_allclose(after.consumers / n, before.consumers, rtol=1e-7)
    assert_same_spectrum(
        after.eigenvalues * t, before.eigenvalues, 1e-6 * np.abs(before.eigenvalues).max()
    )
    times = np.linspace(0, 20, 5)
    run, converted = (
        model.simulate(2 * R, N / 2, times),
        other.simulate(2 * R * r, N / 2 * n, times * t),
    )
    assert_allclose(converted.consumers / n, run.consumers, rtol=1e-4)
    assert_allclose(converted.resources / r, run.resources, rtol=1e-4)


@settings(max_examples=settings().max_examples // 3)
@given(
    st.integers(0, 10**6),
    st.sampled_from([0.25, 0.5, 1]),
    st.booleans(),
    st.sampled_from([(1e-12, 1e9, 3600), (1e15, 1e-6, 1e-3)]),
)
def test_a_closed_flask_keeps_its_mass_and_ends_alike_in_any_units(kind, seed, order, leaky, units):
    model, R, N, content = flask(kind, seed, order=order, leaky=leaky)
    end, run = model.steady_state(R, N), model.simulate(R, N, [0, 10, 1e9])
    assert_allclose(
        run.resources.sum(axis=1) + run.consumers @ content, R.sum() + N @ content, 1e-4
    )
    assert_allclose(end.resources.sum() + end.consumers @ content, R.sum() + N @ content, 1e-7)
    assert_allclose(end.consumers, run.consumers[-1], rtol=1e-4)
    assert end.verdict == "marginal"
    if not leaky:
        assert not model.net_growth(end.resources).any()
    r, n, t = units
    if kind in ("colimited", "custom") or (kind in EXCHANGING and leaky):
        n = r
    converted = in_other_units(model, r, n, t).steady_state(R * r, N * n)
    assert_allclose(converted.consumers / n, end.consumers, rtol=1e-6)
    assert_allclose(converted.resources / r, end.resources, rtol=1e-6)


@settings(max_examples=5)
@given(st.integers(0, 10**6), st.sampled_from([0.5, 1]))
def test_a_flask_whose_cells_die_keeps_what_they_had_not_eaten(kind, seed, order):
    model, R, N, _ = flask(kind, seed, order=order)
    model = model.replace(mortality=0.7 * model.net_growth(R))
    end = model.steady_state(R, N)
    assert not end.consumers.any()
    assert_allclose(end.resources, model.simulate(R, N, [0, 1e4]).resources[-1], 1e-3, 1e-9)


@settings(max_examples=5)
@given(st.integers(0, 10**6), st.sampled_from([1e-6, 0.3, 40]))
def test_neutral_strains_keep_their_proportions(kind, seed, ratio):
    model, R, N = community(kind, seed, 2, gifts=0.3, outflow=0.1)
    end = model.select([0, 0, 1]).steady_state(R, [0.5 * N[0], 0.5 * N[0] * ratio, N[1]])
    whole = model.steady_state(R, [0.5 * N[0] * (1 + ratio), N[1]]).consumers
    shared = whole[0] * np.array([1, ratio]) / (1 + ratio)
    assert_allclose(end.consumers, [*shared, whole[1]], rtol=1e-6)


@given(options(outflow=st.just(0.1)))
def test_exactly_at_washout_nobody_is_present_by_rounding(kind, drawn):
    model, R, _ = community(kind, **drawn | {"spare": 0})
    assert not model.replace(inflow=model.outflow * R).equilibrium().consumers.any()


@given(options())
def test_trajectories_stay_finite_and_non_negative(kind, drawn):
    model, R, N = community(kind, **drawn)
    rng = np.random.default_rng(drawn["seed"])
    R, N = (x * rng.choice([0, 1e-12, 1, 100], len(x)) for x in (R, N))
    run = model.simulate(R, N, np.linspace(0, 50, 30))
    everything = np.hstack([run.resources, run.consumers])
    assert np.isfinite(everything).all()
    assert everything.min() >= 0
    assert not run.consumers[:, N == 0].any()


@given(options())
def test_verdicts_agree_with_simulation(kind, drawn):
    rest = community(kind, **drawn)[0].equilibrium()
    assume(abs(rest.eigenvalues[0].imag) < 300 * abs(rest.eigenvalues[0].real))
    assert simulated_verdict(rest) == rest.verdict


def test_no_sufficient_criterion_certifies_an_unstable_community(kind, full_sweeps):
    certified = unstable = 0
    for seed in range(200):
        # The first 28 seeds try each size at each abundance.
        if not full_sweeps and seed >= 28 and min(certified, unstable) > 0:
            break
        rest = community(kind, seed, 2 + seed % 4, 10.0 ** (1 - seed % 7), gifts=0.95)[
            0
        ].equilibrium()
        proofs = [
            (kind == "liebig" and liebig.criteria(rest).guaranteed)
            or (kind in EXCHANGING and reciprocity.conditions(rest).guaranteed),
            repaired_criterion(rest).holds,
            repaired_criterion(rest, best_units=False).holds,
            seed % 4 == 1 and inflow_bound(rest).parabola_bound < 1,
        ]
        assert rest.verdict == "stable" or not any(proofs)
        assert proofs[1] or not proofs[2]
        assert not strong_lri(rest).holds
        certified, unstable = certified + any(proofs), unstable + (rest.verdict == "unstable")
    # Both outcomes must occur, or the test would be empty.
    assert min(certified, unstable) > 0


@pytest.mark.parametrize("size", [1, 3])
def test_without_inflow_everyone_starves(kind, size):
    model = community(kind, 0, size, outflow=0.1)[0].replace(inflow=0)
    assert not model.equilibrium().feasible
    end = model.steady_state()
    assert not end.consumers.any()
    assert_allclose(end.resources, 0, atol=1e-12)


def test_identical_species_are_named_as_the_cause(kind):
    model = community(kind, 0, 3, outflow=0.1)[0].select([0, 0, 1])
    with pytest.raises(ValueError, match=r"singular|would share|nobody eats"):
        model.equilibrium()
    assert model.steady_state().verdict == "marginal"


def test_selecting_consumers_is_the_same_as_leaving_the_others_out(kind):
    model, R, N = community(kind, 0, gifts=0.5, outflow=0.1)
    part = model.select([2, 0]).rhs(R, N[[2, 0]])
    assert_allclose(part, model.rhs(R, N * [1, 0, 1, 0])[[0, 1, 2, 3, 6, 4]], atol=1e-12)
