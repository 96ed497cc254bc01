"""Part IV: essential resources, and the cross-feeding that they cause (Gibbs et al. 2022)."""

from crmlib.liebig.ensembles import coexistence_probability, random_family
from crmlib.liebig.family import Family
from crmlib.liebig.networks import consumption_matrix, product_matrix
from crmlib.liebig.symmetry import Criteria, criteria, interaction_matrix

__all__ = [
    "Criteria",
    "Family",
    "coexistence_probability",
    "consumption_matrix",
    "criteria",
    "interaction_matrix",
    "product_matrix",
    "random_family",
]
