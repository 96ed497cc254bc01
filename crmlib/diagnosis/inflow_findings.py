"""What a diagnosis says about inflow: the window that is safe, and what fails at its ends."""

from typing import NamedTuple

import numpy as np

from crmlib.diagnosis.report import Window, finding
from crmlib.inflow.scan import Branch, branch_of
from crmlib.models.model import Model
from crmlib.solvers.stability import spectrum

# How far, relatively, to step over the end of a window.
_STEP = 1e-6


class InflowFindings(NamedTuple):
    """The threshold and its failure, or None and why there is none; and the nearest window."""

    critical: float | None
    below_critical: str = ""
    window: Window | None = None


def inflow_findings(model: Model, *, tied: bool = False) -> InflowFindings:
    """Scan the inflow of a community, which is ``tied`` if its amounts depend on the start."""
    if tied and model.inflow.any():
        return InflowFindings(None, "the amounts depend on the start")
    try:
        branch = branch_of(model)
    except ValueError as error:
        return InflowFindings(None, finding(error))
    if branch is None:
        return InflowFindings(np.inf)
    windows = []
    for low, high in branch.windows():
        windows.append(Window(low, high, _failure(branch, low, high), _failure(branch, high, low)))
        if low <= 1:
            break
    if not windows:
        return InflowFindings(np.inf)
    nearest = min(windows, key=lambda window: max(window.low, 1 / window.high, 1))
    if windows[0].high < np.inf:
        return InflowFindings(np.inf, "", nearest)
    return InflowFindings(windows[0].low, windows[0].below, nearest)


def _failure(branch: Branch, end: float, other_end: float) -> str:
    """Say what goes wrong just past this end of a window."""
    if end in (0, np.inf):
        return ""
    system, outward = branch.model.system, np.sign(end - other_end) * _STEP
    if (state := branch.state_at(end * (1 + outward))) is not None:
        gone = state[1] <= 0
        if not gone.any():
            leading = spectrum(system.resting_jacobian(*state)).eigenvalues[0]
            return "it oscillates" if leading.imag else "it runs away from coexistence"
    else:
        # Whoever is about to vanish is in proportion to the distance from the end.
        near, far = (branch.state_at(end * (1 - k * outward)) for k in (1, 10))
        gone = (
            np.zeros(system.shape[1], dtype=bool)
            if near is None or far is None
            else near[1] < far[1] / 2
        )
        if not gone.any():
            return "this equilibrium ceases to exist"
    verbs = ("washes out", "wash out") if outward < 0 else ("is crowded out", "are crowded out")
    return f"{system.consumers.listing(np.flatnonzero(gone))} {verbs[int(gone.sum() > 1)]}"
