"""Random species, in families of similar diet."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from crmlib.core.checks import Array, Seed, as_count, as_generator, as_number, as_share, frozen
from crmlib.core.display import counted, describe
from crmlib.core.memory import require_room

_WIDEST = 10


@dataclass(frozen=True, eq=False, repr=False)
class Pool:
    """The diets of some species, and the chemistry that they share, for :class:`~crmlib.Monod`.

    Fields
    ------
    consumption : ndarray, [resource, consumer]
    leaked_products : ndarray, [to, from]
    consumer_family : ndarray of int, [consumer]
        Each consumer's family, counted from 0.
    resource_family : ndarray of int, [resource]
        The family that prefers each resource.
    """

    consumption: Array
    leaked_products: Array
    consumer_family: NDArray[np.intp]
    resource_family: NDArray[np.intp]

    def __repr__(self) -> str:
        m, n = self.consumption.shape
        return describe(f"Pool: {counted(m, 'resource')}, {counted(n, 'consumer')}", vars(self))


def random_pool(
    *,
    resources: int,
    consumers: int,
    families: int = 1,
    preference: float = 0.9,
    breadth: float = 4,
    spread: float = 0.1,
    seed: Seed = None,
) -> Pool:
    """Draw species whose families each prefer their own block of the resources.

    Each diet is a Dirichlet draw, and so are the products of each resource, which is turned into
    any resource but itself.

    Parameters
    ----------
    resources, consumers, families : int
        How many. Resources and consumers are shared among the families evenly, in order.
    preference : float
        The mean share of a consumer's uptake that is on its family's resources.
    breadth : float
        The Dirichlet concentration, at least 1: roughly the number of foods that matter in a
        diet, and of products that matter for a resource.
    spread : float
        The standard deviation of the logarithm of a consumer's total uptake, whose median is 1.
    seed : int or Generator, optional

    Examples
    --------
    >>> random_pool(resources=4, consumers=6, families=2, seed=0).consumer_family
    array([0, 0, 0, 1, 1, 1])
    """
    m, n = as_count("resources", resources), as_count("consumers", consumers)
    if (kinds := as_count("families", families)) > min(m, n):
        raise ValueError(
            f"families must be at most {min(m, n)}, not {kinds}: each needs a food and a member"
        )
    share, scatter = as_share("preference", preference), as_number("spread", spread)
    if (concentration := as_number("breadth", breadth)) < 1:
        raise ValueError(f"breadth must be at least 1, not {concentration:g}")
    if scatter > _WIDEST:
        raise ValueError(
            f"spread is of a logarithm, and must be at most {_WIDEST}, not {scatter:g}"
        )
    require_room(f"{m:,} resources and {n:,} consumers", 5 * m * (m + n))
    rng = as_generator(seed)
    foods, eaters = np.arange(m) * kinds // m, np.arange(n) * kinds // n
    own = foods[:, None] == eaters
    mean = own / own.sum(axis=0)
    if kinds > 1:
        mean = share * mean + (1 - share) * ~own / (~own).sum(axis=0)
    others = (1 - np.eye(m)) / (m - 1) if m > 1 else np.ones((1, 1))
    # In this order, a seed keeps its chemistry and total uptakes when the preference changes.
    products, totals = _dirichlet(concentration * others, rng), rng.lognormal(0, scatter, n)
    diets = _dirichlet(concentration * mean, rng) * totals
    return Pool(frozen(diets), frozen(products), eaters, foods)


def _dirichlet(concentrations: Array, rng: np.random.Generator) -> Array:
    """Draw each column with its own concentrations, which may be 0."""
    weights = rng.gamma(concentrations)
    # A small concentration gives shares like 1e-300, which mean nothing and slow the arithmetic.
    weights[weights < 1e-9 * weights.max(axis=0)] = 0
    return weights / weights.sum(axis=0)
