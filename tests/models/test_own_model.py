"""A model that the library does not have."""

import numpy as np
from numpy.testing import assert_allclose

from crmlib import Model, diagnose
from crmlib.inflow import critical_inflow


class Squared(Model):
    """Growth goes as the square of the one resource."""

    def __init__(self, *, inflow, mortality, outflow=0):
        super().__init__((1, np.size(mortality)), inflow, outflow, mortality)

    def _impact(self, R):
        return np.full(self.shape, -(R[0] ** 2))

    def _net_growth(self, R):
        return R[0] ** 2 - self.mortality

    def _impact_gradient(self, R, N):
        return -2 * R[:, None] * N.sum()

    def _growth_gradient(self, R):
        return np.full(self.shape, 2 * R[0])


def test_four_functions_make_a_whole_model():
    model = Squared(inflow=10, outflow=1, mortality=[4, 9])
    assert_allclose(model.steady_state().consumers, [2, 0])
    assert_allclose(critical_inflow(model.select([0])), 0.2, rtol=1e-7)
    assert diagnose(model).lost == ["consumer 1"]
