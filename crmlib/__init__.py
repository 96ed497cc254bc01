"""Consumer-resource models of microbes that compete for resources and feed each other."""

from crmlib import aliases
from crmlib.core.errors import UnsettledError
from crmlib.diagnosis import Diagnosis, diagnose
from crmlib.models.colimited import Colimited
from crmlib.models.custom_growth import CustomGrowth
from crmlib.models.liebig import Liebig, LiebigEquilibrium
from crmlib.models.model import Model
from crmlib.models.monod import Monod
from crmlib.models.substitutable import Substitutable
from crmlib.models.tilman import Tilman
from crmlib.reading import Table, read_matrix
from crmlib.solvers.equilibrium import Equilibrium
from crmlib.solvers.simulation import Trajectory

# In the order in which the reference presents them.
__all__ = [  # noqa: RUF022
    "Substitutable",
    "Colimited",
    "CustomGrowth",
    "Liebig",
    "Monod",
    "Tilman",
    "Model",
    "Equilibrium",
    "LiebigEquilibrium",
    "Trajectory",
    "UnsettledError",
    "read_matrix",
    "Table",
    "diagnose",
    "Diagnosis",
]

aliases.install()
