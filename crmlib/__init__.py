"""Consumer-resource models of microbes that compete for resources and feed each other."""

from crmlib.core.colimited import Colimited
from crmlib.core.custom_growth import CustomGrowth
from crmlib.core.equilibrium import Equilibrium
from crmlib.core.liebig import Liebig, LiebigEquilibrium
from crmlib.core.model import Model
from crmlib.core.simulation import Trajectory, UnsettledError
from crmlib.core.substitutable import Substitutable
from crmlib.diagnosis import diagnose
from crmlib.reading import Table, read_matrix
from crmlib.report import Diagnosis

__all__ = [
    "Diagnosis",
    "Table",
    "diagnose",
    "read_matrix",
    "Colimited",
    "CustomGrowth",
    "Equilibrium",
    "Liebig",
    "LiebigEquilibrium",
    "Model",
    "Substitutable",
    "Trajectory",
    "UnsettledError",
]
