import numpy as np
import pytest
from numpy.testing import assert_allclose
from oracles import plain_trajectory

from crmlib import Substitutable, UnsettledError

PAIR = Substitutable(consumption=[[2, 1], [1, 2]], inflow=[4, 5], mortality=3, outflow=0.1)


def test_matches_an_explicit_solver():
    times = np.linspace(3, 30, 50)
    model = PAIR.replace(production=[[0, 0.4], [0.1, 0]], efficiency=[[1, 0.5], [0.7, 0.9]])
    run = model.simulate([0, 4], [0.1, 3], times)
    expected = plain_trajectory(model, [0, 4], [0.1, 3], times)
    assert_allclose(np.hstack([run.resources, run.consumers]), expected, rtol=1e-5)


@pytest.mark.parametrize("start", [1e-20, 1e-200])
def test_a_rare_invader_grows_at_its_invasion_rate_then_takes_over(start):
    model = Substitutable(consumption=[[1, 1]], inflow=1, mortality=[1, 0.5])
    run = model.simulate(1, [1, start], [0, 40, 1e4])
    assert_allclose(run.consumers[1, 1], start * np.exp(0.5 * 40), rtol=1e-6)
    assert_allclose(run.consumers[2], [0, 2], atol=1e-6)


def test_an_absent_consumer_stays_absent():
    assert not PAIR.simulate(1, [1, 0], np.linspace(0, 1000, 9)).consumers[:, 1].any()
    run = PAIR.simulate(0, 0, [0, 7])
    assert_allclose(run.resources[-1], PAIR.inflow / 0.1 * (1 - np.exp(-0.7)), rtol=1e-6)


def test_a_stiff_community_is_followed_and_stays_non_negative():
    model = Substitutable(consumption=[[1e7, 0], [1, 1]], inflow=[1, 1], mortality=[1, 0.1])
    run = model.simulate(5, 1, np.geomspace(1e-9, 1e6, 200))
    assert min(run.resources.min(), run.consumers.min()) >= 0
    assert_allclose(run.resources[-1], model.equilibrium().resources, rtol=1e-5)


def test_without_inflow_everything_starves():
    run = PAIR.replace(inflow=0).simulate(1, 1, np.linspace(0, 1e4, 50))
    assert min(run.resources.min(), run.consumers.min()) >= 0
    assert_allclose([run.resources[-1], run.consumers[-1]], 0, atol=1e-12)


def test_inflow_may_change_in_time_and_a_late_pulse_is_not_skipped():
    tank = Substitutable(consumption=1, inflow=0, mortality=1)
    run = tank.simulate(0, 0, np.linspace(100, 1100, 501), inflow=lambda t: 2.0 * (900 < t < 905))
    assert_allclose(run.resources[-1], 10, rtol=1e-5)
    assert run.resources[399] == 0


def test_one_time_or_repeated_times_are_fine():
    assert PAIR.simulate(1, [2, 3], [5]).consumers.tolist() == [[2, 3]]
    run = PAIR.simulate(1, 1, [0, 0, 2, 2])
    assert_allclose(run.consumers[[0, 2]], run.consumers[[1, 3]])


def test_a_run_that_blows_up_says_so():
    model = Substitutable(consumption=1, inflow=1, mortality=0.1, production=1, efficiency=3)
    with pytest.raises(UnsettledError, match=r"without bound.*consumer 0"):
        model.simulate(1, 1, [0, 1e4])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"times": [0, 2, 1]}, "times must be sorted"),
        ({"times": 10}, "times must be a list"),
        ({"times": [0, np.nan]}, "times must be finite"),
        ({"consumers": [1, -1]}, "consumers cannot be negative"),
        ({"resources": [1, 1, 1]}, "resources must be one number, or one per resource"),
        ({"inflow": 2}, "inflow must be a function of time"),
        ({"inflow": lambda t: 0.5 - t}, r"inflow\(.*\) cannot be negative"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        PAIR.simulate(**{"resources": 1, "consumers": 1, "times": [0, 1]} | arguments)
