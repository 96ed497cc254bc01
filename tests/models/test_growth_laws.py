import math

import numpy as np
import pytest
from communities import community
from numpy.testing import assert_allclose

from crmlib import Colimited, CustomGrowth


def test_colimited_is_the_equation_written_out():
    model = Colimited(
        requirements=[[2], [1]],
        rate=0.5,
        production=[[0], [0.25]],
        inflow=[1, 2],
        outflow=0.1,
        mortality=1,
    )
    growth = 0.5 * 3**2 * 4
    assert_allclose(
        model.rhs([3, 4], 2),
        [1 - 0.3 - 2 * growth * 2, 2 - 0.4 + (0.25 - growth) * 2, 2 * (growth - 1.25)],
    )


def test_colimited_jacobian_at_an_empty_resource():
    model = Colimited(requirements=[[1, 2], [1, 0]], rate=2, inflow=1, mortality=1)
    assert_allclose(model.jacobian([0, 3], 1), model.jacobian([1e-12, 3], 1), atol=1e-10)
    with pytest.raises(ValueError, match="no finite derivative"):
        model.replace(requirements=[[0.5, 2], [1, 0]]).jacobian([0, 3], 1)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"requirements": [[1, 2], [1, 2]]}, "requirements is singular"),
        ({"requirements": [[1, 2]]}, "more consumers than resources"),
        ({"requirements": [[1, 1], [1, 1.0001]], "rate": [1, 2]}, "nearly singular"),
        ({"rate": [1, 0]}, "rate is 0 for consumer 1"),
        ({"rate": [1, 2, 3]}, "rate must be one number"),
    ],
)
def test_colimited_names_what_is_wrong(change, message):
    with pytest.raises(ValueError, match=message):
        Colimited(
            **{"requirements": np.eye(2), "rate": 1, "inflow": 1, "mortality": 1} | change
        ).equilibrium()


@pytest.mark.parametrize("kind", ["specialist", "substitutable", "colimited"])
def test_the_general_model_reproduces_the_special_ones(kind):
    special, R, N = community(kind, 1, gifts=0.5, outflow=0.1)

    def growth(level):
        if kind == "colimited":
            return special.rate * np.prod(level[:, None] ** special.requirements, axis=0)
        return level @ special.consumption

    rates = {
        name: getattr(special, name) for name in ("inflow", "outflow", "mortality", "production")
    }
    general = CustomGrowth(growth=growth, shape=special.shape, **rates)
    assert_allclose(general.rhs(2 * R, N), special.rhs(2 * R, N), atol=1e-12)
    assert_allclose(general.jacobian(2 * R, N), special.jacobian(2 * R, N), atol=1e-8)
    assert_allclose(general.equilibrium().consumers, N)
    assert_allclose(
        general.simulate(R, 2 * N, [0, 3]).consumers,
        special.simulate(R, 2 * N, [0, 3]).consumers,
        rtol=1e-6,
    )


def test_a_consumer_with_two_pathways_takes_up_what_each_needs():
    model = CustomGrowth(
        growth=lambda R: R[0] * R[1] ** 2 + 3 * R[2], shape=(3, 1), inflow=1, mortality=1
    )
    assert_allclose(model.impact([2, 3, 5]).ravel(), [-18, -36, -15])


def test_damping_that_cancels_exactly_is_marginal():
    model = CustomGrowth(growth=lambda R: R / (1 + R), shape=(1, 1), inflow=1, mortality=0.5)
    assert model.equilibrium().verdict == "marginal"


def test_a_consumer_whose_food_is_not_supplied_has_abundance_zero():
    rest = CustomGrowth(growth=np.sqrt, shape=(2, 2), inflow=[1, 0], mortality=1).equilibrium()
    assert_allclose(rest.consumers, [2, 0])


@pytest.mark.slow
def test_a_run_that_defeats_the_fast_solver_still_gets_its_cause():
    model = Colimited(
        requirements=[[2, 1, 1], [1, 1, 1], [1, 1, 2]],
        rate=[2, 2, 3],
        inflow=[1, 7, 0],
        mortality=[0.1, 0.6, 0.3],
        production=[[0, 0.2, 0.3], [0.2, 0, 0], [0, 0, 0]],
    )
    with pytest.raises(ValueError, match="piles up"):
        model.steady_state(1, 1)


def test_a_gradient_can_stand_in_for_complex_arithmetic():
    settings = {"growth": lambda R: math.sqrt(R[0]), "shape": (1, 1), "inflow": 1, "mortality": 2}
    with pytest.raises(ValueError, match="or pass gradient"):
        CustomGrowth(**settings)
    rest = CustomGrowth(gradient=lambda R: [0.5 / np.sqrt(R)], **settings).equilibrium()
    assert_allclose([rest.resources[0], rest.consumers[0]], [4, 1])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"growth": np.abs}, "cannot be differentiated"),
        ({"growth": lambda R: R[:1]}, "one finite number per consumer"),
        ({"growth": lambda R: R + np.nan}, "one finite number per consumer"),
        ({"growth": 3}, "must be functions"),
        ({"gradient": lambda R: np.ones((2, 2))}, "gradient is not the derivative"),
        ({"shape": 2}, "shape must be"),
    ],
)
def test_a_bad_growth_function_is_refused(change, message):
    with pytest.raises(ValueError, match=message):
        CustomGrowth(
            **{"growth": lambda R: R, "shape": (2, 2), "inflow": 1, "mortality": 1} | change
        )
