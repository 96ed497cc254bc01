"""Serial transfer, against closed forms, community-simulator and a plain loop of solvers."""

import pickle
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import numpy as np
import pandas as pd
import pytest
from communities import KINDS, SEASONAL_PAIR, community, flask, monod_cases
from numpy.testing import assert_allclose, assert_array_equal
from scipy.integrate import solve_ivp

from crmlib import Monod, Substitutable, UnsettledError
from crmlib.core import sweeps
from crmlib.culture import random_pool, transfer

CLOSED = {"inflow": 0, "mortality": 0}
TWINS = Substitutable(consumption=[[1, 1]], **CLOSED)
DAILY = {"medium": 1, "consumers": [0.005, 0.005], "dilution": 100, "period": 24, "transfers": 2}
NAMED = Substitutable(consumption={"A": {"glc": 1, "ace": 0}, "B": {"glc": 0, "ace": 1}}, **CLOSED)


def plain_loop(model, *, medium, consumers, dilution, period, transfers):
    m, y, ends = model.shape[0], np.r_[medium, consumers], []

    def rhs(_, y):
        R, N = np.maximum(y[:m], 0), y[m:]
        return np.r_[model.inflow - model._removal(R, N), N * model._net_growth(R)]

    for _ in range(transfers):
        ends.append(solve_ivp(rhs, (0, period), y, "LSODA", rtol=1e-10, atol=1e-16).y[:, -1])
        y = ends[-1] / dilution
        y[:m] += (1 - 1 / dilution) * np.asarray(medium)
    return np.split(np.array(ends), [m], axis=1)


def assert_wells_agree(model, plate, wells, **protocol):
    run = transfer(model, consumers=plate, **protocol)
    for well in wells:
        R, N = plain_loop(model, consumers=plate[well], **protocol)
        assert_allclose(run.consumers[:, well], N, rtol=1e-4, atol=1e-11)
        assert_allclose(run.resources[:, well], R, rtol=1e-4, atol=1e-6)


@pytest.mark.parametrize(("model", "case"), monod_cases())
@pytest.mark.parametrize("wells", [(), (5,)])
def test_it_agrees_with_community_simulator(model, case, wells):
    start = np.full((*wells, model.shape[1]), 0.001)
    protocol = DAILY | {"medium": case["medium"], "consumers": start, "transfers": 6}
    run = transfer(model.replace(outflow=0, **CLOSED), **protocol)
    assert run.consumers.shape == (6, *start.shape)
    last_well = run.consumers[:, -1] if wells else run.consumers
    assert_allclose(last_well, case["transfers"], rtol=1e-4, atol=1e-10)


@pytest.mark.parametrize("start", [[0.099, 0.001], [0.001, 0.099]])
@pytest.mark.sweep(1)
def test_two_share_one_resource_from_either_side(start):
    protocol = {"medium": 10, "consumers": start, "dilution": 100, "period": 48, "transfers": 250}
    assert_allclose(transfer(SEASONAL_PAIR, **protocol).consumers[-1], [6.32605, 3.67395], 1e-4)


@pytest.mark.parametrize("kind", KINDS)
def test_every_model_agrees_with_a_plain_loop_under_its_own_flows(kind):
    model, R, N = community(kind, 1, 3, gifts=0.5, outflow=0.1)
    plate = N * np.random.default_rng(0).lognormal(-2, 1, (5, 3))
    plate[0, 1] = plate[1] = 0
    assert_wells_agree(model, plate, [0, 1, 4], medium=2 * R, dilution=3, period=4, transfers=3)


@pytest.mark.parametrize("kind", KINDS)
def test_a_closed_flask_keeps_its_mass(kind):
    model, R, N, weights = flask(kind, 3, order=0.5, leaky=True)
    run = transfer(model, medium=R, consumers=[N] * 4, dilution=10, period=30, transfers=3)
    mass = run.resources.sum(axis=2) + run.consumers @ weights
    assert_allclose(mass.T, [R.sum() + N @ weights / [1, 10, 100]] * 4, rtol=1e-5)


@pytest.mark.parametrize("scarcity", [1, 1e-2, 1e-6])
@pytest.mark.parametrize("flows", [{}, {"inflow": 0.01, "mortality": 0.02, "efficiency": "own"}])
@pytest.mark.sweep(1, each="scarcity")
def test_stiff_wells_are_right_beside_easy_ones(scarcity, flows):
    rng, pool = np.random.default_rng(0), random_pool(resources=4, consumers=6, breadth=2, seed=0)
    H = scarcity * rng.lognormal(0, 1, (4, 6))
    model = Monod(
        consumption=pool.consumption / H,
        half_saturation=H,
        leakage=0.4,
        leaked_products=pool.leaked_products,
        **CLOSED | flows | {"efficiency": rng.uniform(0.5, 1, (4, 6)) if flows else 0.8},
    )
    plate = np.geomspace(1e-9, 1, 6)[:, None] * rng.random((6, 6))
    assert_wells_agree(
        model, plate, [0, 5], medium=[10, 0, 0, 0], dilution=50, period=48, transfers=2
    )


@pytest.mark.parametrize("wells", [1, 4])
@pytest.mark.parametrize(("seed", "level"), [(7, 1e-7), (22, 1e-7), (9, 1e-6), (0, 1e-11)])
@pytest.mark.sweep(1, each="wells")
def test_a_leaky_flask_in_molar_and_seconds_runs_dry_and_keeps_its_mass(wells, seed, level):
    pool, rng = random_pool(resources=3, consumers=3, seed=seed), np.random.default_rng(seed)
    model = Monod.from_growth(
        max_growth=2e-4 * pool.consumption,
        half_saturation=level * 10 ** rng.uniform(-1, 1, (3, 3)),
        efficiency=1e11,
        leakage=0.4,
        leaked_products=pool.leaked_products,
        **CLOSED,
    )
    start = np.full((wells, 3), 1e7 / 3)
    run = transfer(
        model, medium=[1e-2, 0, 0], consumers=start, dilution=100, period=172800, transfers=4
    )
    assert_allclose(run.consumers.sum(axis=2)[:, 0], 1e9 + 1e7 / 100.0 ** np.arange(4), rtol=1e-5)


def test_a_sparse_well_is_not_judged_by_its_dense_neighbour():
    leaks = {"leakage": [0.3, 0], "leaked_products": [[0, 0], [1, 1]]}
    model = Monod.from_growth(
        max_growth=np.eye(2), half_saturation=1e-8, efficiency=1e11, **leaks, **CLOSED
    )
    plate = np.array([[1, 1e6]] * 3 + [[1e9, 0]])
    run = transfer(model, medium=[1e-2, 0], consumers=plate, dilution=100, period=8, transfers=1)
    # The cross-feeder gets nearly all that the first strain leaks.
    assert_allclose(run.consumers[0, 0, 1] - 1e6, 0.3 / 0.7 * np.expm1(8), rtol=0.005)


def test_errors_do_not_pile_up_over_many_flasks():
    plate = np.array([[0.05, 0.05], [1e-12, 0.1], [0.1, 1e-12], [0.01, 0.09]])
    assert_wells_agree(
        SEASONAL_PAIR, plate, [1], medium=[10], dilution=100, period=48, transfers=25
    )


@pytest.mark.parametrize("wells", [1, 6])
@pytest.mark.parametrize(("r", "n", "t"), [(1e-9, 1e12, 3600), (1e9, 1e-9, 1e-3)])
def test_units_change_nothing(wells, r, n, t):
    def end(r, n, t):
        model = Monod(
            consumption=np.array([[1, 0.5], [0, 2]]) / (n * t),
            half_saturation=np.array([[1, 2], [3, 4]]) * r,
            efficiency=n / r,
            leakage=[0.5, 0],
            leaked_products=[[0, 0], [1, 0]],
            **CLOSED,
        )
        start = np.full((wells, 2), 0.01 * n)
        run = transfer(
            model, medium=[5 * r, 0], consumers=start, dilution=20, period=15 * t, transfers=4
        )
        return np.dstack([run.resources / r, run.consumers / n])

    assert_allclose(end(r, n, t), end(1, 1, 1), rtol=1e-6, atol=1e-9)


def test_uneaten_food_is_carried_over_and_no_dilution_is_one_long_flask():
    run = transfer(TWINS, **DAILY | {"dilution": 1, "period": 2, "transfers": 3})
    course = TWINS.simulate(1, 0.005, [0, 2, 4, 6])
    assert_allclose(run.consumers, course.consumers[1:], rtol=1e-5)
    assert_allclose(run.resources, course.resources[1:], rtol=1e-5)


def test_neutral_drift_has_the_binomial_variance_and_fixes_in_proportion():
    # The bottleneck holds 20 cells on average.
    plate = np.tile([0.003, 0.007], (3000, 1))
    run = transfer(TWINS, **DAILY | {"consumers": plate, "transfers": 30}, cell=5e-4, seed=0)
    share = run.consumers[..., 0] / run.consumers.sum(axis=2)
    assert_allclose(share[0], 0.3, rtol=1e-6)
    assert_allclose(share[1].var(), 0.3 * 0.7 / 19, rtol=0.08)
    assert_allclose(share[-1].mean(), 0.3, atol=0.025)
    assert_allclose((share * (1 - share))[-1].mean(), 0.21 * (1 - 1 / 19) ** 29, rtol=0.15)
    lost = share == 0
    assert lost[-1].mean() > 0.4
    assert (lost[1:] >= lost[:-1]).all()


@pytest.mark.parametrize(("cells", "dilution"), [(0.4, 1), (200, 100), (3e19, 1e19), (1e25, 10)])
def test_cells_are_drawn_whole_and_without_bias_at_any_number(cells, dilution):
    plate, size = np.full((4000, 2), cells) * [1, 3], np.array([1, 3])
    idle = DAILY | {"medium": 0, "consumers": plate, "dilution": dilution}
    drawn = transfer(TWINS, **idle, cell=size, seed=1).consumers[1] / size
    assert_allclose(drawn, drawn.round(), rtol=1e-12)
    assert_allclose(drawn.mean(axis=0), cells / dilution, rtol=0.06)
    if cells == 200:
        assert_allclose((drawn == 0).mean(), 0.99**200, atol=0.015)


@pytest.mark.parametrize(
    "executor",
    [
        ThreadPoolExecutor,
        pytest.param(
            lambda n: ProcessPoolExecutor(n, get_context("spawn")), marks=pytest.mark.slow
        ),
    ],
)
def test_a_seed_fixes_the_numbers_on_any_executor(executor):
    protocol = DAILY | {"consumers": np.full((2500, 2), 0.005), "cell": 1e-4, "transfers": 3}
    here = transfer(TWINS, **protocol, seed=4).consumers
    with executor(2) as pool:
        assert_array_equal(transfer(TWINS, **protocol, seed=4, executor=pool).consumers, here)
    assert (transfer(TWINS, **protocol, seed=5).consumers != here).any()


def test_only_long_runs_show_progress(monkeypatch, capsys):
    transfer(TWINS, **DAILY)
    assert capsys.readouterr().err == ""
    monkeypatch.setattr(sweeps, "_QUIET_SECONDS", 0)
    transfer(TWINS, **DAILY)
    assert "transfers" in capsys.readouterr().err


def test_labels_are_aligned_and_kept():
    protocol = DAILY | {"medium": {"ace": 1, "glc": 3}, "cell": {"B": 1e-12, "A": 1e-13}, "seed": 0}
    plate = pd.DataFrame({"B": [0.01, 0], "A": [0, 0.01]}, ["A1", "A2"])
    run = pickle.loads(pickle.dumps(transfer(NAMED, **protocol | {"consumers": plate})))
    frame = run.to_frame()
    assert (frame.index.names, [*frame]) == (["transfer", "well"], ["glc", "ace", "A", "B"])
    assert_allclose(frame.loc[0, "A2"], [0, 1, 3.01, 0], atol=1e-5)
    assert_allclose(frame.loc[1, "A1"], [3, 0, 0, 1], atol=1e-3)
    assert "2 flasks in each of 2 wells" in repr(run)
    one = transfer(NAMED, **protocol | {"consumers": {"B": 0.01, "A": 0}})
    assert_allclose(one.to_frame().loc[0], [3, 0, 0, 1.01], atol=1e-5)
    assert "A 0, B 1" in repr(one)


@pytest.mark.parametrize("wells", [1, 5])
def test_growth_without_bound_is_reported_with_its_flask(wells):
    model = Substitutable(consumption=1, production=1, efficiency=3, **CLOSED)
    with pytest.raises(UnsettledError, match="in flask 1 of 2, growth without bound"):
        transfer(model, **DAILY | {"consumers": np.ones((wells, 1)), "period": 1000})


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"dilution": 0.01}, "dilution must be at least 1, not 0.01"),
        ({"dilution": np.inf}, "dilution must be finite"),
        ({"period": 0}, "period"),
        ({"transfers": 0}, "transfers"),
        ({"transfers": 2.5}, "transfers"),
        ({"medium": [1, 1, 1]}, r"medium must be one number, or one per resource \(2\)"),
        ({"medium": [1, -1]}, "medium cannot be negative"),
        ({"medium": {"glc": 1, "xyl": 1}}, "medium has the name 'xyl', which is not among"),
        ({"consumers": [1, 1, 1]}, "consumers must be one number, or one per consumer"),
        ({"consumers": np.ones((2, 5))}, r"consumers .* \[well, consumer\].*transpose it"),
        ({"consumers": np.ones((2, 2, 2))}, r"consumers .* has shape \(2, 2, 2\)$"),
        ({"consumers": pd.DataFrame(1, ["A", "B"], ["x", "y"])}, "consumers .* transpose it"),
        ({"consumers": [[1, np.nan]]}, "consumers must be finite"),
        ({"cell": 0}, "cell must be positive"),
        ({"cell": [1, 1, 1]}, "cell must be one number"),
        ({"seed": "a"}, "seed"),
        ({"executor": 2}, "executor"),
        ({"model": np.eye(2)}, "model must be one of crmlib's models"),
    ],
)
def test_bad_arguments_are_named(change, message):
    with pytest.raises(ValueError, match=message):
        transfer(**{"model": NAMED} | DAILY | change)
