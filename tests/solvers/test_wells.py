"""Wells side by side: the two methods' orders, and stiff plates against the careful solver."""

import numpy as np
import pytest
from communities import community
from numpy.testing import assert_allclose

from crmlib import Monod, Substitutable, Tilman
from crmlib.culture import random_pool, transfer
from crmlib.solvers import wells
from crmlib.solvers.well_steps import explicit_step, implicit_step


@pytest.mark.parametrize(("implicit", "order"), [(False, 5), (True, 4)])
def test_each_method_has_its_order_on_logistic_growth(implicit, order):
    def rates(y, out):
        out[:] = np.c_[-y[:, 0] * np.exp(y[:, 1]), y[:, 0]]
        return out

    step = np.array([[0.04], [0.02]])
    y = np.tile([3.0, 0.0], (2, 1))
    change = rates(y, y.copy())
    if implicit:
        slopes = tuple(np.full((2, 1, 1), slope) for slope in (-1.0, -3.0, 1.0))
        new, error, _ = implicit_step(rates, y, change, step, slopes)
    else:
        new, error, _ = explicit_step(rates, y, change, step)
    missed = np.abs(new[:, 1] + np.log((1 + 3 * np.exp(-4 * step[:, 0])) / 4))
    assert np.log2(missed[0] / missed[1]) == pytest.approx(order + 1, abs=0.35)
    assert (missed < np.abs(error).max(axis=1)).all()


@pytest.mark.parametrize("kind", ["substitutable", "monod", "tilman"])
def test_a_plates_slopes_are_the_jacobians_blocks(kind):
    model, R, N = community(kind, 0, 3, gifts=0.5, outflow=0.1, spare=1)
    rng = np.random.default_rng(0)
    R, N = R * rng.lognormal(0, 1, (5, 4)), N * rng.lognormal(0, 1, (5, 3))
    feedback, impact, response = model.system.plate.slopes(R, N)
    for k, J in enumerate(map(model.jacobian, R, N)):
        assert_allclose(feedback[k], J[:4, :4], atol=1e-14)
        assert_allclose(impact[k], J[:4, 4:] * N[k], atol=1e-14)
        assert_allclose(np.broadcast_to(response, (5, 3, 4))[k] * N[k, :, None], J[4:, :4])


def laboratory(kind, r=1.0, n=1.0, t=1.0, *, inflow=0, mortality=0):
    """Half-saturations in µM, a medium in mM and hours, or those units times r, n and t."""
    rng = np.random.default_rng(2)
    H, top = 1e-3 * rng.lognormal(0, 1, (3, 4)) * r, rng.uniform(0.5, 1, 4) / t
    rates = {"inflow": inflow * r / t, "mortality": mortality / t}
    if kind == "tilman":
        yields = rng.uniform(0.5, 2, (3, 4)) * n / r
        return Tilman(max_growth=top, half_saturation=H, efficiency=yields, **rates)
    if kind == "linear":
        C = rng.uniform(0.5, 1, (3, 4)) * [[0.05], [1000], [0.01]] / (n * t)
        return Substitutable(consumption=C, efficiency=n / r, **rates)
    pool = random_pool(resources=3, consumers=4, breadth=2, seed=1)
    leaks = {"leakage": 0.5, "leaked_products": pool.leaked_products}
    return Monod.from_growth(
        max_growth=pool.consumption / t, half_saturation=H, efficiency=n / r, **leaks, **rates
    )


MEDIUM = np.array([10, 6, 8])
PLATE = np.array([[1, 1, 1, 1], [1e-9, 1, 0, 1], [1e-4, 0, 0, 0], [3, 0, 2, 1e-3]]) * 0.01


@pytest.fixture
def implicit_only(monkeypatch):
    """Leave all to the implicit method: no explicit steps before it, and no solver after."""
    monkeypatch.setattr(wells, "_MOST_ROUNDS", 0)

    def grown(model, plate, **protocol):
        with monkeypatch.context() as patch:
            patch.delattr("crmlib.culture.plate.grow_flask")
            return transfer(model, consumers=plate, dilution=100, **protocol)

    return grown


@pytest.mark.parametrize("kind", ["monod", "tilman", "linear"])
@pytest.mark.parametrize(
    ("period", "rates"),
    [(24, {}), (2000, {"mortality": 0.01}), (500, {"mortality": 0.02, "inflow": 1e-3})],
    ids=["a day", "long starvation", "a trickle of food"],
)
@pytest.mark.sweep(1, each="kind")
def test_implicit_steps_agree_with_each_well_run_alone(implicit_only, kind, period, rates):
    model, protocol = (
        laboratory(kind, **rates),
        {"medium": MEDIUM, "period": period, "transfers": 2},
    )
    run = implicit_only(model, PLATE, **protocol)
    for well, start in enumerate(PLATE):
        alone = transfer(model, consumers=start, dilution=100, **protocol)
        assert_allclose(run.consumers[:, well], alone.consumers, rtol=1e-4)
        assert_allclose(run.resources[:, well], alone.resources, rtol=1e-4, atol=1e-5)


@pytest.mark.parametrize("kind", ["monod", "tilman", "linear"])
def test_implicit_steps_keep_the_mass_of_a_closed_flask(implicit_only, kind):
    model = laboratory(kind)
    run = implicit_only(model, PLATE, medium=MEDIUM, period=1000, transfers=1)
    R, grown = run.resources[0], run.consumers[0] - PLATE
    assert R.min(axis=1).max() < 1e-6
    if kind == "tilman":
        assert_allclose(R + grown @ (1 / model.efficiency).T, [MEDIUM] * 4, rtol=1e-5)
    else:
        assert_allclose(R.sum(axis=1) + grown.sum(axis=1), MEDIUM.sum(), rtol=1e-5)


@pytest.mark.parametrize("kind", ["monod", "tilman"])
def test_implicit_steps_do_not_depend_on_units(implicit_only, kind):
    def end(r, n, t):
        protocol = {"medium": MEDIUM * r, "period": 24 * t, "transfers": 1}
        return implicit_only(laboratory(kind, r, n, t), PLATE * n, **protocol).consumers / n

    for units in [(1e-3, 1e11, 3600), (1e6, 1e-9, 1 / 24)]:
        assert_allclose(end(*units), end(1, 1, 1), rtol=1e-6)


def test_a_well_that_uses_up_its_steps_is_finished_alone(monkeypatch):
    protocol = {"medium": MEDIUM, "dilution": 100, "period": 24, "transfers": 1}
    expected = transfer(laboratory("monod"), consumers=PLATE, **protocol).consumers
    monkeypatch.setattr(wells, "_MOST_ROUNDS", 1)
    monkeypatch.setattr(wells, "_MOST_IMPLICIT_STEPS", 5)
    assert_allclose(
        transfer(laboratory("monod"), consumers=PLATE, **protocol).consumers, expected, rtol=1e-4
    )
