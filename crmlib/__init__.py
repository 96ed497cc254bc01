"""Consumer-resource models of microbes that compete for resources and feed each other."""

from crmlib.core.equilibrium import Equilibrium
from crmlib.core.model import Model
from crmlib.core.simulation import Trajectory, UnsettledError
from crmlib.core.substitutable import Substitutable

__all__ = [
    "Equilibrium",
    "Model",
    "Substitutable",
    "Trajectory",
    "UnsettledError",
]
