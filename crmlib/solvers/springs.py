"""An equilibrium as a network of damped springs: x'' + damping x' + stiffness x = 0."""

from typing import NamedTuple

from crmlib.core.checks import Array
from crmlib.solvers.equilibrium import Equilibrium


class Blocks(NamedTuple):
    """The Jacobian is ``[[-damping, impact], [response, 0]]``."""

    damping: Array
    impact: Array
    response: Array

    @property
    def stiffness(self) -> Array:
        """What a surplus of one resource does to another, by way of the consumers."""
        return -self.impact @ self.response


def blocks(equilibrium: Equilibrium) -> Blocks:
    """Split the Jacobian of a feasible equilibrium, and refuse any other argument."""
    if not isinstance(equilibrium, Equilibrium):
        raise ValueError(
            "equilibrium must be a result of model.equilibrium(), "
            f"not a {type(equilibrium).__name__}"
        )
    if not (equilibrium.feasible and equilibrium.resources.all()):
        raise ValueError(
            "equilibrium is not feasible: every consumer and resource must be positive"
        )
    J, m = equilibrium.jacobian, len(equilibrium.resources)
    return Blocks(-J[:m, :m], J[:m, m:], J[m:, :m])
