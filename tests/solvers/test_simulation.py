from datetime import timedelta

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from oracles import plain_trajectory
from scipy.interpolate import interp1d

from crmlib import Colimited, CustomGrowth, Substitutable, UnsettledError

PAIR = Substitutable(consumption=[[2, 1], [1, 2]], inflow=[4, 5], mortality=3, outflow=0.1)
ONE = Substitutable(consumption=1, inflow=1, mortality=1, outflow=0.1)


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


def test_a_pulse_is_seen_where_the_times_are_fine():
    times = np.r_[0, np.linspace(499, 505, 601)]
    run = ONE.simulate(1, 0.9, times, inflow=lambda t: 1 + 100 * (500 <= t < 500.1))
    R, N = plain_trajectory(ONE.replace(inflow=101), [1], [0.9], [500, 500.1])[-1]
    expected = plain_trajectory(ONE, [R], [N], times[times > 500.1 - 1e-9].clip(500.1))
    assert_allclose(run.consumers[-len(expected) :, 0], expected[:, 1], rtol=1e-5)


@pytest.mark.parametrize("unit", [1e-20, 1e9])
@pytest.mark.parametrize("seed", range(5))
def test_a_pulse_as_long_as_any_gap_arrives_whole(seed, unit):
    rng = np.random.default_rng(seed)
    times = np.cumsum(10 ** rng.uniform(-3, 2, 40))
    k = np.diff(times).argsort()[seed]
    gap, tank = times[k + 1] - times[k], Substitutable(consumption=1, inflow=0, mortality=0)
    run = tank.simulate(0, 0, times, inflow=lambda t: unit / gap * (times[k] <= t < times[k + 1]))
    assert_allclose(run.resources[-1], unit, rtol=1e-4)


@pytest.mark.parametrize(
    ("first", "last"), [(4.6, 29.2), (0.1, 0.3), (-7.7, 0.3), (1e9, 1e9 + 0.7)]
)
def test_inflow_is_asked_only_within_the_times(first, last):
    measured = interp1d([first, last], [1, 2])
    run = ONE.simulate(0, 0, np.linspace(first, last, 5), inflow=measured)
    x = 0.1 * (last - first)
    assert_allclose(run.resources[-1], 10 * (2 - np.exp(-x) + np.expm1(-x) / x), rtol=1e-5)


@pytest.mark.parametrize(
    "times",
    [
        np.arange(3).astype("timedelta64[h]"),
        np.arange(3).astype("datetime64[D]"),
        [timedelta(0), timedelta(1)],
        [0, np.timedelta64(1, "h")],
        pd.to_timedelta([0, 1], unit="h"),
        pd.Series(pd.date_range("2024-01-01", periods=2, tz="UTC")),
    ],
)
def test_dates_and_durations_are_refused(times):
    with pytest.raises(ValueError, match="times holds dates or durations"):
        ONE.simulate(1, 1, times)


def test_a_resource_may_run_out_in_a_finite_time():
    model = Colimited(requirements=[[0.5], [0.5]], rate=1, inflow=0, mortality=0)
    run = model.simulate([1, 4], 0.01, [0, 50])
    assert_allclose([*run.resources[-1], *run.consumers[-1]], [0, 3, 2.01], rtol=1e-5, atol=1e-9)


def test_a_steep_law_lives_on_a_trickle():
    model = Colimited(requirements=0.25, rate=1, inflow=1e-5, mortality=0)
    assert_allclose(model.simulate(1, 1, [0, 1e5]).consumers[-1], 1 + 2 / 0.25, rtol=1e-5)


def test_a_growth_law_need_not_be_defined_near_zero():
    model = CustomGrowth(growth=lambda R: np.sqrt(R - 0.1), shape=(1, 1), inflow=1, mortality=1)
    assert_allclose(model.simulate(1, 1, [0, 500]).resources[-1], 1.1, rtol=1e-5)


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
