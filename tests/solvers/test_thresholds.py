import numpy as np
import pytest
from numpy.testing import assert_allclose

from crmlib.solvers.stability import spectrum
from crmlib.solvers.thresholds import changes

GRID = np.geomspace(0.1, 100, 25)


def probe(growth):
    """An oscillation that grows at the given rate, behind a slow real mode."""
    return lambda x: spectrum(np.array([[growth(x), 1, 0], [-1, growth(x), 0], [0, 0, -1e-9]]))


@pytest.mark.parametrize("direction", [1, -1])
def test_every_change_is_found_in_order(direction):
    start, *found = changes(
        probe(lambda x: -1e-3 * (x - 1) * (x - 5) * (x - 20)), GRID[::direction]
    )
    assert start[1] == (direction == -1)
    assert_allclose([value for value, _ in found], [1, 5, 20][::direction], rtol=1e-9)


@pytest.mark.parametrize("direction", [1, -1])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_window_far_narrower_than_the_grid_is_found(sign, direction):
    _, *found = changes(probe(lambda x: sign * 1e-3 * (x - 3.5) * (x - 3.51)), GRID[::direction])
    assert_allclose(sorted(value for value, _ in found), [3.5, 3.51], rtol=1e-8)
