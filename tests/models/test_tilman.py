"""Essential resources with saturating growth, against Tilman's diagram and a known cycle."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from crmlib import Tilman, UnsettledError, diagnose, liebig
from crmlib.inflow import critical_inflow

# At a dilution rate of 1/2 each break-even level equals the half-saturation.
PAIR = {
    "max_growth": 1,
    "half_saturation": [[2, 1], [1, 2]],
    "efficiency": [[0.5, 1], [1, 0.5]],
    "inflow": 4,
    "outflow": 0.5,
    "mortality": 0.5,
}


@pytest.mark.parametrize(
    ("supply", "consumers", "resources"),
    [
        ([8, 8], [2, 2], [2, 2]),
        ([12, 4], [3, 0], [6, 1]),
        ([4, 12], [0, 3], [1, 6]),
        ([12, 0.9], [0, 0], [12, 0.9]),
    ],
)
def test_the_supply_point_decides_who_stays(supply, consumers, resources):
    end = Tilman(**PAIR).replace(inflow=0.5 * np.array(supply)).steady_state()
    assert_allclose(np.r_[end.resources, end.consumers], np.r_[resources, consumers])
    assert end.verdict == "stable"


def test_each_must_use_more_of_what_limits_it():
    rest = Tilman(**PAIR).equilibrium()
    assert (rest.limiting.tolist(), rest.consistent, rest.verdict) == ([0, 1], True, "stable")
    assert_allclose(critical_inflow(rest.model), 0.25, rtol=1e-6)
    swapped = rest.model.replace(efficiency=[[1, 0.5], [0.5, 1]])
    assert swapped.equilibrium().verdict == "unstable"
    assert swapped.steady_state(2, [2.1, 2]).survivors.tolist() == [True, False]
    assert swapped.steady_state(2, [2, 2.1]).survivors.tolist() == [False, True]


def test_three_consumers_on_three_essential_resources_cycle():
    model = Tilman(
        max_growth=1,
        half_saturation=[[1, 0.75, 0.25], [0.25, 1, 0.75], [0.75, 0.25, 1]],
        efficiency=1 / np.array([[0.1, 0.2, 0.15], [0.15, 0.1, 0.2], [0.2, 0.15, 0.1]]),
        inflow=2.5,
        outflow=0.25,
        mortality=0.25,
    )
    report = diagnose(model)
    assert_allclose(report.equilibrium.resources, 1 / 3)
    assert_allclose(list(report.cycle.consumers.values()), [[6.62, 34.31]] * 3, atol=0.01)
    with pytest.raises(UnsettledError, match="oscillates"):
        model.steady_state()


@pytest.mark.parametrize(
    "unneeded",
    [
        {"half_saturation": 2 * np.eye(2)},
        {"efficiency": [[0.5, np.inf], [np.inf, 0.5]]},
        {"half_saturation": 2 * np.eye(2), "efficiency": 0.5 * np.eye(2)},
    ],
)
def test_a_resource_that_is_not_needed_neither_limits_nor_is_used(unneeded):
    model = Tilman(**PAIR | unneeded)
    assert_allclose(model.net_growth([6, 0]), [0.25, -0.5])
    assert_allclose(model.impact([6, 2]), -np.diag([1.5, 1]))
    assert_allclose(model.equilibrium().consumers, 3)


def test_with_a_spare_resource_the_one_in_shortest_supply_limits():
    alone = Tilman(**PAIR).select([0])
    for supply, limit in ([8, 8], 0), ([12, 4], 1):
        rest = alone.replace(inflow=0.5 * np.array(supply)).equilibrium()
        assert rest.limiting.tolist() == [limit]
        assert_allclose(rest.consumers, 3)


def test_uniform_arguments_keep_their_shape_through_a_copy():
    model = Tilman(**PAIR | {"half_saturation": 1, "efficiency": np.ones((3, 2))})
    assert model.shape == model.replace(inflow=1).shape == (3, 2)
    assert model.replace(half_saturation=np.ones((2, 4))).shape == (2, 4)
    assert model.replace(half_saturation=2).shape == (3, 2)
    scalars = PAIR | {"half_saturation": 1, "efficiency": 1}
    assert Tilman(**scalars | {"max_growth": {"A": 1, "B": 2}}).consumer_names == ["A", "B"]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"half_saturation": [[0, 1], [0, 2]]}, "half_saturation is 0.* consumer 0"),
        ({"half_saturation": np.inf}, "half_saturation must be finite"),
        ({"efficiency": [[1, 1], [0, 1]]}, r"efficiency\[1, 0\] is 0"),
        ({"max_growth": [1, 1, 1]}, "max_growth must be one number, or one per consumer"),
    ],
)
def test_bad_arguments_are_named(change, message):
    with pytest.raises(ValueError, match=message):
        Tilman(**PAIR | change)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"max_growth": [1, 0.5]}, "fastest growth of consumer 1"),
        ({"half_saturation": [[2, 1], [2, 1]]}, "would share one limiting resource"),
    ],
)
def test_the_cause_of_exclusion_is_named(change, message):
    model = Tilman(**PAIR | change)
    with pytest.raises(ValueError, match=message):
        model.equilibrium()
    assert len(diagnose(model).lost) == 1


def test_the_criteria_of_the_other_liebig_model_refuse_it():
    with pytest.raises(ValueError, match="must be a result of Liebig"):
        liebig.criteria(Tilman(**PAIR).equilibrium())
