import numpy as np
import pytest
from numpy.testing import assert_allclose

from crmlib import syntrophy as syn

DIETS = syn.random_network(10, 8, connectance=0.35, nestedness=0.4, seed=0)
SQUARE = syn.random_network(25, 25, connectance=0.33, nestedness=0.35, seed=0)


def plain_feasibility(gamma0, s0, alpha0, efficiency, draws=4000):
    rng, passed = np.random.default_rng(1), 0
    for _ in range(draws):
        C, P = (
            gamma0 * DIETS * rng.uniform(0.9, 1.1, (10, 8)),
            alpha0 * rng.uniform(0.9, 1.1, (10, 8)),
        )
        R, inflow, N = (
            rng.uniform(0.9, 1.1, 10),
            rng.uniform(0.9, 1.1, 10),
            s0 * rng.uniform(0.9, 1.1, 8),
        )
        passed += (
            (efficiency * R @ C > P.sum(axis=0)).all()
            and ((1 - efficiency) * R @ C >= P.sum(axis=0)).all()
            and (inflow + P @ N > R * (C @ N)).all()
        )
    return passed / draws


@pytest.mark.parametrize("efficiency", [0.25, 0.8])
@pytest.mark.parametrize(("of_wall", "of_ceiling"), [(0, 0.97), (0.97, 0.5), (0.95, 0.93)])
def test_feasibility_matches_a_plain_loop(of_wall, of_ceiling, efficiency):
    alpha0 = of_wall * syn.largest_syntrophy(DIETS, 1, gamma0=0.6, efficiency=efficiency)
    s0 = of_ceiling * syn.largest_abundance(DIETS, 1, gamma0=0.6, alpha0=alpha0)
    chance = syn.feasibility(
        DIETS, 1, gamma0=0.6, s0=s0, alpha0=alpha0, efficiency=efficiency, draws=20_000, seed=0
    )
    assert 0.05 < chance < 0.95
    assert_allclose(chance, plain_feasibility(0.6, s0, alpha0, efficiency), atol=0.03)


def test_without_noise_the_bounds_are_exact():
    wall, near = syn.largest_syntrophy(DIETS, 1, gamma0=0.6), np.array([1 - 1e-9, 1 + 1e-9])
    ceiling = syn.largest_abundance(DIETS, 1, gamma0=0.6, alpha0=wall / 2)
    assert syn.feasibility(DIETS, 1, gamma0=0.6, s0=0.01, alpha0=wall * near, noise=0).tolist() == [
        1,
        0,
    ]
    assert syn.feasibility(
        DIETS, 1, gamma0=0.6, s0=ceiling * near, alpha0=wall / 2, noise=0
    ).tolist() == [1, 0]


def test_a_point_gets_the_same_number_alone_as_in_a_map():
    gamma0, s0, alpha0 = (
        np.linspace(0.5, 1, 6),
        np.linspace(0.2, 0.4, 5)[:, None],
        np.array([0, 0.01])[:, None, None],
    )
    whole = syn.feasibility(DIETS, 1, gamma0=gamma0, s0=s0, alpha0=alpha0, draws=70, seed=5)
    assert whole.shape == (2, 5, 6)
    for k, j, i in np.ndindex(whole.shape):
        assert whole[k, j, i] == syn.feasibility(
            DIETS, 1, gamma0=gamma0[i], s0=s0[j, 0], alpha0=alpha0[k, 0, 0], draws=70, seed=5
        )


def test_volumes_match_the_area_under_the_hyperbola():
    options = {"alpha0": 0, "grid": np.linspace(0.0025, 0.9975, 200), "noise": 0, "draws": 1}
    four, two = (np.ones((4, 4)), 0), (np.ones((2, 2)), 0)
    assert_allclose(syn.feasible_volume([two], **options), (1 + np.log(2)) / 2, rtol=0.003)
    assert_allclose(syn.feasible_volume([two, four], **options), (1 + np.log(4)) / 4, rtol=0.003)
    assert_allclose(syn.decay_rate([0, 1, 2, 3], [1, np.exp(-2), np.exp(-4), 0]), 2)


def test_a_drawn_community_rests_within_its_noise():
    model = syn.draw_community(DIETS, 1 - DIETS, gamma0=0.5, s0=0.1, alpha0=0.005, seed=0)
    rest = model.equilibrium()
    factors = np.r_[
        model.consumption[DIETS > 0] / 0.5,
        model.production[DIETS == 0] / 0.005,
        model.inflow,
        rest.resources,
        rest.consumers / 0.1,
    ]
    assert 0.09 < np.abs(factors - 1).max() <= 0.1
    assert not (model.production * model.consumption).any()
    assert min(model.mortality.min(), model.outflow.min()) > 0


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"alpha0": 0.5}, "50 tries: in 50, some consumer would need a negative mortality[^;]*$"),
        ({"alpha0": 0.02, "efficiency": 0.9}, "biomass conservation"),
        ({"s0": 5}, "50 tries: in 50, some resource .* negative outflow"),
        ({"gamma0": -1}, "gamma0 cannot be negative"),
        ({"releases": np.ones((8, 10))}, "releases .* transposed"),
        ({"consumes": np.eye(3) * [1, 1, 0]}, "consumes has no link for consumer 2"),
        ({"seed": -1}, "seed must be"),
    ],
)
def test_a_failed_draw_names_its_cause(change, message):
    with pytest.raises(ValueError, match=message):
        syn.draw_community(
            **{"consumes": DIETS, "releases": 1, "gamma0": 0.5, "s0": 0.1, "alpha0": 0, "tries": 50}
            | change
        )


def test_the_stability_map_agrees_with_single_communities():
    gifts, verdicts = syn.release_network(SQUARE, "annealed", seed=0), set()
    for seed in range(15):
        point = {"gamma0": 1, "s0": 0.04, "alpha0": 0.04, "seed": seed}
        rest = syn.draw_community(SQUARE, gifts, **point).equilibrium()
        result = syn.stability(SQUARE, gifts, draws=1, **point)
        assert_allclose(result.leading, rest.eigenvalues[0].real, rtol=1e-5)
        assert result.stable == (rest.verdict == "stable")
        verdicts.add(rest.verdict)
    assert verdicts == {"stable", "unstable"}


def test_full_stability_and_critical_syntrophy_agree_with_the_map():
    gifts = syn.release_network(SQUARE, "annealed", seed=0)
    plane = {"gamma0": [0.5, 1], "s0": [[0.03], [0.5]], "draws": 10, "seed": 0}
    critical = syn.critical_syntrophy(SQUARE, gifts, **plane)
    alpha0 = critical * np.array([0, 1, 1.05])[:, None, None]
    result = syn.stability(SQUARE, gifts, alpha0=alpha0, **plane)
    assert (syn.fully_stable(SQUARE, gifts, alpha0=alpha0, **plane) == (result.stable == 1)).all()
    assert (result.stable == 1).any(axis=(1, 2)).tolist() == [True, True, False]
    assert (result.leading.mask == (result.feasible == 0)).all()
    assert result.leading.mask.any()


def test_critical_perturbation_of_specialists_has_a_closed_form():
    found = syn.critical_perturbation(
        np.eye(4), 0, gamma0=0.75, s0=0.05, alpha0=0, noise=0, draws=4000, seed=0
    )
    assert_allclose(found, 0.0375 / (2**0.75 - 1), rtol=0.03)


@pytest.mark.parametrize("alpha0", [0, pytest.param(0.01, marks=pytest.mark.slow)])
def test_at_the_critical_perturbation_half_of_the_simulated_draws_lose_a_species(alpha0):
    point = {"gamma0": 0.75, "s0": 0.1, "alpha0": alpha0}
    size, rng = (
        syn.critical_perturbation(DIETS, 1, draws=2000, seed=0, **point),
        np.random.default_rng(1),
    )
    lost = []
    for _ in range(150):
        model = syn.draw_community(DIETS, 1, seed=rng, **point)
        lost.append(
            not model.replace(inflow=model.inflow * (1 + size * rng.uniform(-1, 1, 10)))
            .steady_state()
            .feasible
        )
    assert abs(np.mean(lost) - 0.5) < 0.1


def test_critical_perturbation_copes_with_a_nearly_singular_square_network():
    ring = np.eye(4) + np.roll(np.eye(4), 1, axis=0)
    fragile, sturdy = (
        syn.critical_perturbation(G, 0, gamma0=0.75, s0=0.05, alpha0=0, seed=0)
        for G in (ring, np.eye(4))
    )
    assert 0 < fragile < sturdy / 3


def test_critical_perturbation_needs_a_community():
    with pytest.raises(ValueError, match="no feasible community"):
        syn.critical_perturbation(DIETS, 0, gamma0=1, s0=1, alpha0=0)
    with pytest.raises(ValueError, match="more consumers than resources"):
        syn.critical_perturbation(DIETS.T, 0, gamma0=1, s0=0.01, alpha0=0)
