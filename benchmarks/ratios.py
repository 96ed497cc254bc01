"""Each fast path against the plain way of doing the same work."""

from concurrent.futures import ThreadPoolExecutor
from math import isclose
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks import culture
from benchmarks.common import (
    TIMES,
    competitors,
    lsoda,
    producers,
    seconds,
    show,
    syntrophs,
    undiluted,
)
from crmlib import Model, Substitutable, syntrophy
from crmlib.core.checks import Array
from crmlib.inflow import critical_inflow, random_community
from crmlib.inflow.scan import branch_of
from crmlib.syntrophy.sampling import Ensemble, as_points

_GRID = np.linspace(0.01, 1, 30)
_DIETS = syntrophy.random_network(25, 25, connectance=0.23, nestedness=0.35, seed=0)


def report() -> None:
    """Print every ratio. Linear algebra gets one thread on both sides."""
    with threadpool_limits(1):
        for n in (25, 100, 400):
            _dynamics(n)
        for n in (100, 250):
            _with_production(f"{n} producers", producers(n))
            _with_production(f"{n} syntrophs", syntrophs(n))
        _threshold("250 syntrophs", undiluted(syntrophs(250)))
        _threshold("250 specialists", random_community("specialist", 250, seed=1))
        _feasibility()
        _stability()
        _annealing()
        culture.report()


def _lsoda(model: Substitutable) -> Array:
    C, P, inflow, outflow = model.consumption, model.production, model.inflow, model.outflow
    n, gain, loss, produces = len(C), model.efficiency * C, model.mortality + P.sum(axis=0), P.any()

    def rhs(_: float, y: Array) -> Array:
        R, N = y[:n], y[n:]
        supply = inflow + P @ N if produces else inflow
        return np.concatenate([supply - R * (outflow + C @ N), N * (R @ gain - loss)])

    def jacobian(_: float, y: Array) -> Array:
        R, N = y[:n], y[n:]
        return np.block(
            [
                [np.diag(-outflow - C @ N), P - R[:, None] * C],
                [N[:, None] * gain.T, np.diag(R @ gain - loss)],
            ]
        )

    return lsoda(rhs, jacobian, 2 * n)[:, n:]


def _dynamics(n: int) -> None:
    model = competitors(n)
    plain, simulated = seconds(
        lambda: _lsoda(model), lambda: model.simulate(1, 1, TIMES), repeats=max(3, 500 // n)
    )
    (direct,) = seconds(model.steady_state, repeats=10)
    expected = _lsoda(model)
    gap = np.abs(model.simulate(1, 1, TIMES).consumers - expected).max() / expected.max()
    left = model.steady_state().survivors.sum()
    show(
        f"steady_state, {n} species ({left} survive)",
        f"{plain / direct:.0f} times faster",
        plain > 15 * direct,
    )
    result = f"{plain / simulated:.2f} times faster, agreeing to {gap:.0e}"
    show(f"simulate, {n} species", result, plain >= simulated and gap < 1e-4)


def _with_production(name: str, model: Substitutable) -> None:
    plain, ours = seconds(lambda: _lsoda(model), lambda: model.steady_state(1, 1), repeats=7)
    left = model.steady_state(1, 1).survivors.sum()
    result = f"{plain / ours:.1f} times faster"
    show(f"steady_state, {name} ({left} survive)", result)


def _threshold(name: str, model: Model) -> None:
    branch, found = branch_of(model), []
    assert branch is not None
    plain, ours = seconds(
        lambda: found.append(branch.critical_factor(every_point=True)),
        lambda: found.append(critical_inflow(model)),
        repeats=1,
    )
    result = f"{plain / ours:.1f} times faster, finding {found[1]:.6g} for {found[0]:.6g}"
    show(f"critical_inflow, {name}", result, plain > 4 * ours and isclose(*found, rel_tol=1e-6))


def _feasibility() -> None:
    def loop() -> Array:
        rng, passed = np.random.default_rng(0), np.zeros((30, 30))
        for row, column in np.ndindex(passed.shape):
            for _ in range(300):
                C = _GRID[column] * _DIETS * rng.uniform(0.9, 1.1, (25, 25))
                P = 0.002 * rng.uniform(0.9, 1.1, (25, 25))
                R, inflow, N = rng.uniform(0.9, 1.1, (3, 25))
                # At this efficiency a positive mortality implies that biomass is conserved.
                affordable = (P.sum(axis=0) < 0.25 * R @ C).all()
                passed[row, column] += (
                    affordable & (inflow > _GRID[row] * (R * (C @ N) - P @ N)).all()
                )
        return passed / 300

    def fast() -> Array:
        return syntrophy.feasibility(
            _DIETS, 1, gamma0=_GRID, s0=_GRID[:, None], alpha0=0.002, seed=0
        )

    maps: list[Array] = []
    (plain,), (ours,) = seconds(lambda: maps.append(loop()), repeats=1), seconds(fast, repeats=10)
    result = (
        f"{plain / ours:,.0f} times faster, mean difference {np.abs(maps[0] - fast()).mean():.3f}"
    )
    show("feasibility map", result, plain > 1000 * ours)


def _stability() -> None:
    plane: dict[str, Any] = {
        "gamma0": _GRID,
        "s0": _GRID[:, None],
        "alpha0": 0.002,
        "draws": 64,
        "seed": 0,
    }
    # The baseline gets the very matrices that the map must judge, ready made.
    ensemble, (points, _) = (
        Ensemble.checked(_DIETS, 1, 64, 0, 0.1, 0.25),
        as_points(_GRID, _GRID[:, None], 0.002),
    )
    stacks = []
    for draws in map(ensemble.batch, ensemble.batches):
        point, draw = np.nonzero(draws.feasible(points))
        stacks.append(draws.at(points.select(point), draw).jacobians())
    matrices = np.concatenate(stacks)
    with ThreadPoolExecutor(1) as one, ThreadPoolExecutor(2) as two:
        bare, serial, parallel = seconds(
            lambda: np.linalg.eigvals(matrices),
            lambda: syntrophy.stability(_DIETS, 1, executor=one, **plane),
            lambda: syntrophy.stability(_DIETS, 1, executor=two, **plane),
            repeats=5,
        )
    show(
        f"stability map, {len(matrices):,} matrices, one core",
        f"{serial / bare:.2f} times as long",
        serial <= 1.2 * bare,
    )
    result = f"{serial / parallel:.2f} times faster than on one, {bare / parallel:.2f} than eigvals"
    show("stability map, two cores", result, serial >= 1.7 * parallel)


def _annealing(steps: int = 100_000) -> None:
    overlap, eaten = _DIETS @ _DIETS.T * (1 - np.eye(25)), _DIETS.T.copy()
    gifts = np.random.default_rng(0).permutation(_DIETS)

    # The baseline is the energy alone, with its constant part computed once and no moves made.
    def recompute() -> None:
        for _ in range(steps):
            np.abs(6.25 * (gifts @ eaten) - overlap).sum()

    plain, ours = seconds(recompute, lambda: syntrophy.anneal_releases(_DIETS, steps=steps, seed=0))
    show("annealing step", f"{plain / ours:.1f} times faster", plain > 5 * ours)
