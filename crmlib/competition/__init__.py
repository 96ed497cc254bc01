"""Part I: communities that only compete (Butler and O'Dwyer 2018)."""

from crmlib.competition.cones import cone_fraction
from crmlib.competition.diets import preferences
from crmlib.competition.invasion import invasion_growth_rates
from crmlib.competition.volumes import inflow_volume, mortality_volume

__all__ = [
    "cone_fraction",
    "inflow_volume",
    "invasion_growth_rates",
    "mortality_volume",
    "preferences",
]
