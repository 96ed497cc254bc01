"""The solver in threads, over many calls, and when it gets stuck."""

import gc
import sys
import tracemalloc
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from communities import KINDS, community
from numpy.testing import assert_allclose, assert_array_equal
from oracles import plain_trajectory

from crmlib import CustomGrowth, Substitutable
from crmlib.solvers import integration

ONE = Substitutable(consumption=1, inflow=1, mortality=1, outflow=0.1)
TIMES = np.linspace(0, 20, 11)


def work(kind):
    """Every kind of run, and a check of the filters from inside one."""
    model, R, N = community(kind, 0, 2, gifts=0.5, outflow=0.1)
    filters = list(warnings.filters)

    def inflow(time):
        assert warnings.filters == filters
        return model.inflow * (1 + (time > 7))

    return np.vstack(
        [
            model.simulate(2 * R, N, TIMES).consumers,
            model.simulate(R, N, TIMES, inflow=inflow).consumers,
            model.steady_state(2 * R, N).consumers,
        ]
    )


def test_threads_give_the_same_numbers_and_leave_the_filters_alone():
    filters, interval = list(warnings.filters), sys.getswitchinterval()
    alone = [work(kind) for kind in KINDS]
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(4) as pool:
            together = list(pool.map(work, 2 * KINDS))
    finally:
        sys.setswitchinterval(interval)
    assert_array_equal(together, 2 * alone)
    assert warnings.filters == filters


def test_building_a_custom_model_leaves_the_filters_alone():
    filters = list(warnings.filters)

    def growth(R):
        assert warnings.filters == filters
        return R

    CustomGrowth(growth=growth, shape=(1, 1), inflow=1, mortality=1)


def test_no_memory_is_kept_between_calls():
    model, R, N = community("substitutable", 0, 18, gifts=0.5, outflow=0.1)

    def kept_after(calls):
        for _ in range(calls):
            model.steady_state(2 * R, N)
            model.simulate(R, N, [0, 1], inflow=lambda _: 1)
        gc.collect()
        return tracemalloc.get_traced_memory()[0]

    tracemalloc.start()
    try:
        first = kept_after(2)
        growth = kept_after(8) - first
    finally:
        tracemalloc.stop()
    # The solver's work array is 13 kB here, and there were 16 runs.
    assert growth < 30_000


def test_a_jump_too_sharp_for_lsoda_is_crossed_without_a_warning():
    tank = Substitutable(consumption=1, inflow=0, mortality=0, outflow=1)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        for jump in np.linspace(1, 9, 17):
            run = tank.simulate(0, 0, [0, 5, 10], inflow=lambda t, jump=jump: 1e9 * (t > jump))
            assert_allclose(run.resources[-1], -1e9 * np.expm1(jump - 10), rtol=1e-5)
    assert not caught


@pytest.mark.parametrize("retreats", [1, 2])
def test_the_fallback_solver_carries_on_from_where_the_first_stuck(monkeypatch, retreats):
    monkeypatch.setattr(integration, "_MOST_RETREATS", retreats)
    run = ONE.simulate(30, 1e-3, TIMES)
    expected = plain_trajectory(ONE, [30], [1e-3], TIMES)
    assert_allclose(np.hstack([run.resources, run.consumers]), expected, rtol=1e-4)
    assert_allclose(ONE.steady_state(30, 1e-3).consumers, 0.9)


def test_an_inflow_may_itself_come_from_a_simulation():
    def upstream(time):
        return ONE.simulate(0, 0, [0, time]).resources[-1]

    tank = Substitutable(consumption=1, inflow=0, mortality=0)
    run = tank.simulate(0, 0, [0, 1], inflow=upstream)
    assert_allclose(run.resources[-1], 10 + 100 * np.expm1(-0.1), rtol=1e-5)
