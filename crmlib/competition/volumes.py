"""How wide a range of mortalities, or of inflows, lets all coexist."""

from __future__ import annotations

from crmlib.competition.cones import cone_fraction
from crmlib.core.arguments import MATRIX, PER_RESOURCE, resolve
from crmlib.core.checks import (
    Seed,
    as_square,
)
from crmlib.core.labels import Data


def mortality_volume(consumption: Data, efficiency: Data = 1, *, seed: Seed = 0) -> float:
    r"""Return :math:`V_\mu` of Eq. 19, the size of the cone of mortalities with :math:`R^* > 0`.

    As in the paper, it is twice the :func:`cone_fraction`. ``consumption`` must be square.
    """
    given = {"consumption": (consumption, MATRIX), "efficiency": (efficiency, MATRIX)}
    C, yields = resolve(given)[0]
    return 2 * cone_fraction((yields * as_square("consumption", C)).T, seed=seed)


def inflow_volume(consumption: Data, resources: Data, *, seed: Seed = 0) -> float:
    r"""Return :math:`V_\rho` of Eq. 20, the size of the cone of inflows with :math:`N^* > 0`.

    It is twice the :func:`cone_fraction`, at the equilibrium levels ``resources`` and without
    outflow. Like any angle between inflows, it presumes that resources share a unit.
    """
    given = {"consumption": (consumption, MATRIX), "resources": (resources, PER_RESOURCE)}
    C, R = resolve(given)[0]
    return 2 * cone_fraction(R[:, None] * as_square("consumption", C), seed=seed)
