"""Part III: how the supply of resources decides stability (Butler and O'Dwyer 2019).

For inflow that changes in time, pass a function to :meth:`crmlib.Model.simulate`. The specialists'
closed form is :meth:`crmlib.reciprocity.Specialists.critical_inflow`.
"""

from crmlib.inflow.bound import InflowBound, field_of_values, inflow_bound
from crmlib.inflow.communities import random_community
from crmlib.inflow.scan import critical_inflow

__all__ = ["InflowBound", "critical_inflow", "field_of_values", "inflow_bound", "random_community"]
