import copy
import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from crmlib import CustomGrowth, Substitutable

GOOD = {"consumption": [[2, 1], [1, 2], [1, 1]], "inflow": 1, "mortality": 1}


def test_rhs_is_the_equation_written_out():
    rng = np.random.default_rng(0)
    C, P, eps = rng.random((3, 3, 2))
    rho, eta, R = rng.random((3, 3))
    mu, N = rng.random((2, 2))
    model = Substitutable(
        consumption=C, production=P, efficiency=eps, inflow=rho, outflow=eta, mortality=mu
    )
    dR = [
        rho[a] - eta[a] * R[a] + sum((P[a, i] - C[a, i] * R[a]) * N[i] for i in range(2))
        for a in range(3)
    ]
    dN = [
        N[i] * (sum(eps[a, i] * C[a, i] * R[a] - P[a, i] for a in range(3)) - mu[i])
        for i in range(2)
    ]
    assert_allclose(model.rhs(R, N), dR + dN)
    assert_allclose(rho - eta * R + model.impact(R) @ N, dR)
    assert_allclose(N * model.net_growth(R), dN)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"consumption": [1, 2]}, r"consumption must be one number or a matrix"),
        ({"consumption": [[1, 2], [3]]}, "consumption must be real numbers, in rows of one length"),
        ({"consumption": [[1, np.nan]]}, r"consumption\[0, 1\] is NaN"),
        ({"consumption": [[]]}, "consumption is empty"),
        ({"consumption": [[1j]]}, "consumption .* complex"),
        ({"consumption": np.ma.masked_equal([[1, 2]], 2)}, "consumption .* masked"),
        ({"inflow": [1, 2]}, r"inflow .* one per resource \(3\)"),
        ({"inflow": np.inf}, "inflow must be finite"),
        ({"inflow": None}, "inflow .* not None"),
        ({"inflow": "plenty"}, "inflow must be real numbers"),
        ({"mortality": [1, -2]}, r"mortality cannot be negative, but mortality\[1\] is -2"),
        ({"outflow": -1}, "outflow cannot be negative"),
        ({"production": np.ones((2, 3))}, "production .* transposed"),
        ({"efficiency": [1, 2]}, "efficiency must be one number or a matrix"),
    ],
)
def test_bad_arguments_are_named(change, message):
    with pytest.raises(ValueError, match=message):
        Substitutable(**GOOD | change)


def test_a_model_cannot_be_changed_from_outside_or_inside():
    C = np.eye(2)
    model = Substitutable(consumption=C, inflow=1, mortality=1)
    C[0, 0] = 9
    assert model.consumption[0, 0] == 1
    with pytest.raises(AttributeError, match="replace"):
        model.inflow = 2
    for twin in (model, copy.deepcopy(model), pickle.loads(pickle.dumps(model))):
        with pytest.raises(ValueError, match="read-only"):
            twin.consumption[0, 0] = 2


def test_replace_makes_a_copy_and_may_change_the_shape():
    model = Substitutable(consumption=1, inflow=1, mortality=1, outflow=0.5)
    wider = model.replace(consumption=np.eye(2))
    assert (model.shape, wider.shape) == ((1, 1), (2, 2))
    assert_allclose(wider.equilibrium().consumers, 0.5)


def test_frames_and_integers_mean_the_same_as_floats():
    floats = Substitutable(consumption=[[2.0, 1.0], [1.0, 3.0]], inflow=[4.0, 5.0], mortality=3.0)
    frames = Substitutable(
        consumption=pd.DataFrame([[2, 1], [1, 3]]), inflow=pd.Series([4, 5]), mortality=np.int8(3)
    )
    assert_allclose(frames.equilibrium().consumers, floats.equilibrium().consumers)
    assert_allclose(
        frames.simulate([1, 1], [1, 2], range(5)).consumers,
        floats.simulate(1.0, [1.0, 2.0], np.arange(5.0)).consumers,
    )


def test_at_equilibrium_derives_the_rates():
    model = Substitutable.at_equilibrium(
        resources=[1, 2], consumers=[3, 4], consumption=[[2, 1], [0, 1]], efficiency=0.5, outflow=1
    )
    assert_allclose(model.mortality, [1, 1.5])
    assert_allclose(model.inflow, [11, 10])


@pytest.mark.parametrize(
    ("traits", "message"),
    [
        ({"production": [[0, 0], [2, 0]]}, "negative mortality for consumer 0"),
        ({"production": [[0, 0], [2, 0]], "efficiency": 3}, "negative inflow for resource 1"),
        ({"inflow": 1}, "derives inflow"),
    ],
)
def test_at_equilibrium_refuses_negative_rates(traits, message):
    with pytest.raises(ValueError, match=message):
        Substitutable.at_equilibrium(resources=1, consumers=1, consumption=np.eye(2), **traits)


@pytest.mark.parametrize(("uptake", "release"), [(0.3, 0.1 + 0.2), (0.1 + 0.2, 0.3)])
def test_at_equilibrium_takes_a_rate_made_of_rounding_as_zero(uptake, release):
    model = Substitutable.at_equilibrium(
        resources=1, consumers=1, consumption=uptake, production=release
    )
    assert (model.inflow[0], model.mortality[0], model.impact(1)[0, 0]) == (0, 0, 0)


def test_a_selection_from_a_custom_law_can_be_pickled():
    model = CustomGrowth(growth=np.sqrt, shape=(2, 2), inflow=1, mortality=1).select([1])
    assert_allclose(pickle.loads(pickle.dumps(model)).net_growth([4, 9]), [2])


def test_models_and_results_print_briefly():
    model = Substitutable(consumption=np.eye(100), inflow=1, mortality=2)
    assert "100 resources, 100 consumers" in repr(model)
    assert "feasible, stable" in repr(model.equilibrium())
    assert "3 times from 0 to 2" in repr(model.simulate(1, 1, [0, 1, 2]))
    assert max(len(repr(thing)) for thing in (model, model.equilibrium())) < 600
