"""The search for stable states, against every state listed by hand."""

import pickle
from itertools import combinations, permutations

import numpy as np
import pytest
from communities import KINDS, community
from numpy.testing import assert_allclose

from crmlib import Monod, Substitutable, Tilman
from crmlib.reciprocity import Specialists

D = 0.2


def chemostat(half_saturation, efficiency, supply=25, max_growth=1):
    rates = {"inflow": D * np.asarray(supply), "outflow": D, "mortality": D}
    return Tilman(
        max_growth=max_growth, half_saturation=half_saturation, efficiency=efficiency, **rates
    )


def random_chemostat(seed):
    """Those that need much of a resource tend to use little of it, so the first comer gains."""
    rng = np.random.default_rng(seed)
    m, n = rng.integers(2, 5), rng.integers(3, 9)
    H = rng.dirichlet(np.full(m, 3), n).T
    return chemostat(H, H * rng.lognormal(0, 0.5, (m, n)), rng.uniform(5, 15, m))


def every_stable_state(model):
    """Try each group of consumers with each choice of limiting resources."""
    (m, n), supply = model.shape, model.inflow / D
    need, quota = model.half_saturation * D / (model.max_growth - D), 1 / model.efficiency
    for size in range(m + 1):
        for group in map(list, combinations(range(n), size)):
            for limits in map(list, permutations(range(m), size)):
                N, use = np.zeros(n), quota[limits][:, group]
                N[group] = np.linalg.solve(use, supply[limits] - need[limits, group])
                R = supply - quota @ N
                spare = (R[:, None] - need).min(axis=0)
                rests = (N[group] > 0).all() and (spare[group] > -1e-9).all()
                uninvaded = rests and (np.delete(spare, group) < 0).all()
                if uninvaded and np.linalg.eigvals(model.jacobian(R, N)).real.max() < 0:
                    yield N


def test_whichever_of_two_comes_first_wins():
    model = chemostat([[1, 3, 5], [3, 1, 5]], [[1, 3, 1], [3, 1, 1]])
    states = model.stable_states()
    # A is limited by the first resource, which it draws down from 25 to 1 * 0.2 / 0.8.
    assert_allclose([state.consumers for state in states], [[24.75, 0, 0], [0, 24.75, 0]])
    for state in states:
        late = state.consumers + 1e-3
        assert_allclose(
            model.simulate(25, late, [0, 1000]).consumers[-1], state.consumers, atol=1e-4
        )
    assert "A search found 2 stable states; it may have missed some" in repr(states)
    assert repr(pickle.loads(pickle.dumps(states))) == repr(states)


@pytest.mark.parametrize("seed", range(40))
@pytest.mark.sweep(5)
def test_it_finds_what_a_full_listing_finds(seed):
    model = random_chemostat(seed)
    found = sorted(state.consumers.tolist() for state in model.stable_states())
    assert_allclose(found, sorted(N.tolist() for N in every_stable_state(model)), rtol=1e-8)


def test_the_listings_above_include_many_with_several_states():
    counts = [len([*every_stable_state(random_chemostat(seed))]) for seed in range(12)]
    assert sum(count > 1 for count in counts) >= 6


def test_a_crowd_that_feeds_itself_is_stable_beside_washout():
    # It grows only on what it leaks, so N / (1 + N) must be high enough.
    model = Monod(
        consumption=[[1], [1]],
        half_saturation=np.inf,
        leakage=[1, 0],
        leaked_products=[[0, 0], [1, 0]],
        inflow=[10, 0],
        outflow=1,
        mortality=1,
    )
    # The second resource rests at 10 N / (1 + N)^2, and must be 1.
    assert_allclose([state.consumers for state in model.stable_states()], [[4 + 15**0.5], [0]])


@pytest.mark.parametrize("kind", KINDS)
def test_every_model_has_the_state_at_which_it_was_built(kind):
    model, _, N = community(kind, 0, 2, gifts=0.1, outflow=0.1)
    assert_allclose(model.stable_states(seed=1)[0].consumers, N)


@pytest.mark.parametrize(
    "model",
    [
        Substitutable(consumption=[[1, 2]], inflow=0, mortality=0),
        Substitutable(consumption=[[1, 1]], inflow=1, mortality=1),
        Substitutable(consumption=[[1], [0]], inflow=1, mortality=1),
        Specialists(0.9 * np.roll(np.eye(3), 1, 0), consumers=0.2).model(),
    ],
    ids=["closed flask", "twins", "food piles up", "cycle"],
)
def test_what_has_no_stable_state_gives_an_empty_list(model):
    assert model.stable_states() == []


@pytest.mark.parametrize(("r", "n"), [(1e-9, 1e12), (1e9, 1e-12)])
@pytest.mark.sweep(1)
def test_units_change_nothing(r, n):
    plain = random_chemostat(1)
    scaled = chemostat(plain.half_saturation * r, plain.efficiency * n / r, plain.inflow / D * r)
    expected = [state.consumers * n for state in plain.stable_states()]
    assert_allclose([state.consumers for state in scaled.stable_states()], expected)
