"""Part II: who feeds whom, and when that is safe (Butler and O'Dwyer 2018, 2019)."""

from crmlib.core.checklist import Condition
from crmlib.reciprocity.exchange import (
    Conditions,
    conditions,
    dependence,
    distance_from_reciprocity,
    exchange_pattern,
    exchange_strengths,
    with_exchange,
)
from crmlib.reciprocity.specialists import Specialists

__all__ = [
    "Condition",
    "Conditions",
    "Specialists",
    "conditions",
    "dependence",
    "distance_from_reciprocity",
    "exchange_pattern",
    "exchange_strengths",
    "with_exchange",
]
