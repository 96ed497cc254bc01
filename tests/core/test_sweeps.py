import threading
import tracemalloc
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import nullcontext
from functools import cache
from multiprocessing import get_context
from types import SimpleNamespace

import numpy as np
import pytest
from threadpoolctl import ThreadpoolController

from crmlib import liebig, syntrophy
from crmlib.core import blas, sweeps

DIETS = syntrophy.random_network(8, 6, connectance=0.4, nestedness=0.45, seed=0)


def every_sweep(executor):
    shared = {"draws": 70, "seed": 3, "executor": executor}
    plane = {"gamma0": np.linspace(0.3, 1, 5), "s0": np.linspace(0.05, 0.4, 4)[:, None], **shared}
    stable = syntrophy.stability(DIETS, 1, alpha0=0.01, **plane)
    return [
        syntrophy.feasibility(DIETS, 1, alpha0=0.01, **plane),
        stable.stable,
        stable.leading.filled(0),
        syntrophy.fully_stable(DIETS, 1, alpha0=0.01, **plane),
        syntrophy.critical_syntrophy(DIETS, 1, **plane),
        syntrophy.critical_perturbation(DIETS, 1, gamma0=0.75, s0=0.05, alpha0=0.01, **shared),
        liebig.coexistence_probability(
            "unstructured", [4, 8], [0.01, 1], size=5, leakage=0.9, **shared
        ),
    ]


@cache
def serial_sweeps():
    return every_sweep(None)


def assert_identical_to_serial(executor):
    for serial, spread in zip(serial_sweeps(), every_sweep(executor), strict=True):
        assert np.any(serial)
        assert np.array_equal(serial, spread)


def test_threads_give_identical_numbers():
    with ThreadPoolExecutor(3) as threads:
        assert_identical_to_serial(threads)


@pytest.mark.slow
def test_processes_give_identical_numbers():
    with ProcessPoolExecutor(2, get_context("spawn")) as processes:
        assert_identical_to_serial(processes)


@pytest.mark.slow
def test_a_local_dask_cluster_gives_identical_numbers():
    from distributed import Client  # The run at the lowest versions does not install it.

    local = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"},
    }
    with Client(n_workers=2, threads_per_worker=1, **local) as client:
        assert_identical_to_serial(client.get_executor())


@pytest.mark.slow
@pytest.mark.parametrize("function", [syntrophy.feasibility, syntrophy.stability])
def test_memory_does_not_grow_with_draws(function):
    def peak(draws):
        tracemalloc.start()
        # A small community shows a float kept per draw as well as a large one does.
        function(np.eye(2), 1, gamma0=0.75, s0=0.05, alpha0=0.01, draws=draws, seed=0)
        try:
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    peak(32)
    # Python's own free lists come and go by 100 kB. One float kept per draw would add 320 kB.
    assert peak(50_000) - peak(10_000) < 200_000


def test_only_long_sweeps_show_progress(monkeypatch, capsys):
    assert list(sweeps.sweep(abs, [-1, -2], label="counting")) == [1, 2]
    assert capsys.readouterr().err == ""
    monkeypatch.setattr(sweeps, "_QUIET_SECONDS", 0)
    list(sweeps.sweep(abs, [-1, -2], label="counting"))
    assert "counting" in capsys.readouterr().err


BLAS = ThreadpoolController().select(user_api="blas")
MATRIX = np.random.default_rng(0).random((300, 300))


def in_a_thread(function):
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(function).result()


def blas_threads(_=None):
    return {library["num_threads"] for library in BLAS.info()}


@pytest.fixture
def three_blas_threads():
    if {library.get("threading_layer") for library in BLAS.info()} != {"pthreads"}:
        pytest.skip("this BLAS may have no count of threads for the whole process")
    # Not from this thread, to which threadpoolctl would then reserve every change.
    limit = in_a_thread(lambda: BLAS.limit(limits=3))
    yield
    in_a_thread(limit.restore_original_limits)


def overlap(measure, threads=False):
    """Run two sweeps, of which the first to start is the first to end.

    Return what `measure` gives in the second once the first is over, and in each caller afterwards.
    """
    first_began, second_began, first_over = (threading.Event() for _ in range(3))

    def run(began, awaited):
        def task(_):
            began.set()
            assert awaited.wait(60)
            return measure()

        return list(sweeps.sweep(task, [0], threads=threads))

    with ThreadPoolExecutor(1) as one, ThreadPoolExecutor(1) as other:
        first = one.submit(run, first_began, second_began)
        assert first_began.wait(60)
        second = other.submit(run, second_began, first_over)
        first.result()
        first_over.set()
        (during,) = second.result()
        return during, [pool.submit(measure).result() for pool in (one, other)]


@pytest.mark.usefixtures("three_blas_threads")
@pytest.mark.parametrize("threads", [False, True])
class TestBlasThreads:
    def test_overlapping_sweeps_share_one_limit(self, threads):
        assert overlap(blas_threads, threads) == ({1}, [{3}, {3}])

    def test_overlapping_sweeps_round_as_one_alone_does(self, threads):
        def solve(_=None):
            return np.linalg.solve(MATRIX, MATRIX[0])

        (alone,) = sweeps.sweep(solve, [0], threads=threads)
        assert np.array_equal(overlap(solve, threads)[0], alone)

    def test_an_abandoned_sweep_holds_no_limit(self, threads, monkeypatch):
        # So that no task is still running when the caller walks away.
        monkeypatch.setattr(sweeps, "_IN_FLIGHT", 1)
        results = sweeps.sweep(blas_threads, range(5), threads=threads)
        assert next(results) == {1}
        assert blas_threads() == {3}
        assert next(results) == {1}

    def test_a_failed_sweep_holds_no_limit(self, threads):
        with pytest.raises(ZeroDivisionError):
            list(sweeps.sweep(lambda x: 1 / x, range(50), threads=threads))
        assert blas_threads() == {3}


def test_a_blas_that_counts_by_thread_is_put_back_in_each(monkeypatch):
    class Library(threading.local):
        num_threads = 3

        def set_num_threads(self, count):
            self.num_threads = count

    library = Library()
    controller = SimpleNamespace(lib_controllers=[library], limit=nullcontext)
    monkeypatch.setattr(blas, "_blas", lambda: controller)
    assert overlap(lambda: library.num_threads) == (1, [3, 3])
