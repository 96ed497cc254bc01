"""A resource at the very end of the range of floats acts as none, and raises no warning."""

import pytest
from communities import KINDS, flask
from numpy.testing import assert_allclose

from crmlib.culture import transfer


@pytest.mark.parametrize("trace", [1e-300, 5e-324])
@pytest.mark.parametrize("which", [0, slice(None)])
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.sweep(2, each="kind")
def test_a_trace_of_a_resource_is_as_good_as_none(kind, which, trace):
    model, R, N, _ = flask(kind, 3)

    def ends(level):
        R[which] = level
        plate = transfer(model, medium=R, consumers=[N] * 4, dilution=2, period=5, transfers=1)
        course = model.simulate(R, N, [0, 5])
        return [*course.consumers[-1], *plate.consumers[0, 0], *model.steady_state(R, N).consumers]

    assert_allclose(ends(trace), ends(0), rtol=1e-6)
