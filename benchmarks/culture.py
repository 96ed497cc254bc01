"""Plates and leaky chemostats, against the plain way of solving them."""

from collections.abc import Callable

import numpy as np
from scipy.integrate import odeint

from benchmarks.common import lsoda, seconds, show
from crmlib import Monod, culture
from crmlib.core.checks import Array

_WELLS, _FLASKS, _PERIOD, _DILUTION = 96, 3, 24, 100


def report() -> None:
    """Print the ratios of Part VI."""
    own = np.random.default_rng(0).lognormal(0, 0.5, (20, 50))
    _plate("linear", np.inf, target=5)
    _plate("saturating", own, target=5)
    _plate("stiff", 1e-3 * own, target=8)
    for resources in (20, 100):
        _chemostat(resources)


def _leaky(resources: int, consumers: int, half_saturation: Array | float) -> Monod:
    pool = culture.random_pool(resources=resources, consumers=consumers, families=4, seed=0)
    return Monod(
        consumption=2 * pool.consumption / np.minimum(half_saturation, 1),
        half_saturation=half_saturation,
        leakage=0.6,
        leaked_products=pool.leaked_products,
        inflow=0,
        mortality=0,
    )


def _closed_flask(model: Monod) -> Callable[[Array, float], Array]:
    C, H, m = model.consumption, model.half_saturation, model.shape[0]
    assert model.leaked_products is not None
    conversion = model.leaked_products * model.leakage - np.eye(m)
    kept, is_linear = 1 - model.leakage, np.isinf(H).all()

    def rhs(y: Array, _: float) -> Array:
        R, N = y[:m], y[m:]
        if is_linear:
            return np.concatenate([conversion @ (R * (C @ N)), N * ((kept * R) @ C)])
        uptake = C * R[:, None] / (1 + R[:, None] / H)
        return np.concatenate([conversion @ (uptake @ N), N * (kept @ uptake)])

    return rhs


def _plate(name: str, half_saturation: Array | float, target: int) -> None:
    model, medium = _leaky(20, 50, half_saturation), 10 * np.eye(20)[0]
    start, rhs = (
        0.002 * np.random.default_rng(0).lognormal(0, 1, (_WELLS, 50)),
        _closed_flask(model),
    )
    ends: dict[str, Array] = {}

    def loop() -> None:
        ends["plain"] = np.empty(start.shape)
        for well, N in enumerate(start):
            y = np.concatenate([medium, N])
            for _ in range(_FLASKS):
                y = odeint(rhs, y, [0, _PERIOD], rtol=1e-8, atol=1e-10, mxstep=10**5)[1]
                ends["plain"][well], y = y[20:], y / _DILUTION
                y[:20] += (1 - 1 / _DILUTION) * medium

    def plate() -> None:
        ends["ours"] = culture.transfer(
            model,
            medium=medium,
            consumers=start,
            dilution=_DILUTION,
            period=_PERIOD,
            transfers=_FLASKS,
        ).consumers[-1]

    plain, ours = seconds(loop, plate, repeats=1 if name == "stiff" else 3)
    gap = (np.abs(ends["ours"] - ends["plain"]) / (ends["plain"] + 1e-3)).max()
    result = f"{plain / ours:.1f} times faster, agreeing to {gap:.0e}"
    show(f"plate of {_WELLS} wells, {name}", result, plain > target * ours and gap < 1e-4)


def _chemostat(m: int) -> None:
    model = _leaky(m, 100, np.inf).replace(inflow=1000 * np.eye(m)[0], outflow=1, mortality=1)
    assert model.leaked_products is not None
    C, gain = model.consumption, (1 - model.leakage[:, None]) * model.consumption
    conversion = model.leaked_products * model.leakage - np.eye(m)

    def rhs(_: float, y: Array) -> Array:
        R, N = y[:m], y[m:]
        return np.concatenate([model.inflow - R + conversion @ (R * (C @ N)), N * (R @ gain - 1)])

    def jacobian(_: float, y: Array) -> Array:
        R, N = y[:m], y[m:]
        return np.block(
            [
                [conversion * (C @ N) - np.eye(m), conversion @ (R[:, None] * C)],
                [N[:, None] * gain.T, np.diag(R @ gain - 1)],
            ]
        )

    plain, ours = seconds(
        lambda: lsoda(rhs, jacobian, m + 100), lambda: model.steady_state(1, 1), repeats=7
    )
    end, expected = model.steady_state(1, 1), lsoda(rhs, jacobian, m + 100)[-1, m:]
    gap = np.abs(end.consumers - expected).max() / expected.max()
    show(
        f"steady_state, 100 on {m} leaked ({end.survivors.sum()} survive)",
        f"{plain / ours:.1f} times faster, agreeing to {gap:.0e}",
        plain > 3 * ours and gap < 1e-4,
    )
