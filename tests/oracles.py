"""Slow, plain ways to the same answers, which share no code with the library's."""

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import linear_sum_assignment


def flat_rhs(model):
    m = model.shape[0]
    return lambda state: model.rhs(state[:m], state[m:])


def finite_difference_jacobian(model, resources, consumers):
    state, rhs = np.concatenate([resources, consumers]), flat_rhs(model)
    steps = np.diag(1e-6 * np.abs(state))
    return np.transpose([(rhs(state + h) - rhs(state - h)) / (2 * h.sum()) for h in steps])


def plain_trajectory(model, resources, consumers, times):
    rhs, start = flat_rhs(model), np.concatenate([resources, consumers])
    span = times[0], times[-1]
    return solve_ivp(lambda t, y: rhs(y), span, start, "DOP853", times, rtol=1e-11, atol=1e-14).y.T


def simulated_verdict(equilibrium):
    """Push along the leading mode and see whether the push has grown two e-folding times later."""
    rest = np.concatenate([equilibrium.resources, equilibrium.consumers])
    m, leading = len(equilibrium.resources), equilibrium.eigenvalues[0]
    mode = equilibrium.eigenvectors[:, 0].real / rest
    start = rest * (1 + 1e-4 * mode / np.abs(mode).max())
    duration = 2 / abs(leading.real)
    if leading.imag:
        period = 2 * np.pi / abs(leading.imag)
        duration = period * np.ceil(duration / period)
    run = equilibrium.model.simulate(start[:m], start[m:], [0, duration])
    end = np.concatenate([run.resources[-1], run.consumers[-1]])
    return "unstable" if np.abs(end / rest - 1).max() > 1e-4 else "stable"


def assert_same_spectrum(first, second, atol=1e-9):
    distance = np.abs(np.subtract.outer(first, second))
    assert len(first) == len(second)
    assert distance[linear_sum_assignment(distance)].max() < atol
