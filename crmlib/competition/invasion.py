"""Whether a rare consumer grows among the others."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from crmlib.core.axes import Selection
from crmlib.core.checks import (
    Array,
)
from crmlib.models.model import Model


def invasion_growth_rates(model: Model, residents: Selection | None = None) -> Array:
    """Return each consumer's growth per head when it is rare.

    By default each consumer meets the steady state of all the others. Given some ``residents``,
    by name or index, all consumers meet their steady state, and the residents who persist get 0.
    """
    count = model.shape[1]
    if residents is None:
        return np.array([_growth_without(model, [i])[i] for i in range(count)])
    return _growth_without(
        model, np.flatnonzero(~model.system.consumers.mask("residents", residents)).tolist()
    )


def _growth_without(model: Model, absent: Sequence[int]) -> Array:
    return model.steady_state(without=absent).jacobian.diagonal()[model.shape[0] :].copy()
