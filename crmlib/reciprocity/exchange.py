"""The strength of each gift, and the theorem on gifts that are returned."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from crmlib.core.arguments import Layout, resolve
from crmlib.core.checklist import ROUNDING, Checklist, Condition, balanced, positive
from crmlib.core.checks import Array, Seed, as_generator, as_number, as_option, frozen
from crmlib.core.labels import Data
from crmlib.models.model import Model, held_at
from crmlib.solvers.equilibrium import Equilibrium
from crmlib.solvers.linear import has_independent_columns, invert
from crmlib.solvers.springs import blocks

_NOT_DISTINCT = (
    "exchange strengths are undefined: one consumer depends on the resources in the same way as "
    "a mixture of others (W is singular)"
)


class _Budget(NamedTuple):
    """Uptake is ``W * meals`` when impact mirrors response."""

    production: Array
    uptake: Array
    growth: Array
    W: Array
    meals: Array


def _budget(equilibrium: Equilibrium) -> _Budget:
    _, impact, response = blocks(equilibrium)
    production = getattr(equilibrium.model, "production", None)
    if production is None:
        raise ValueError("equilibrium must be that of a model with a production matrix")
    growth, uptake = equilibrium.model.system.losses, production - impact
    sensitivity = equilibrium.resources[:, None] * response.T / equilibrium.consumers
    if not (growth.all() and sensitivity.any(axis=0).all()):
        raise ValueError("equilibrium has a consumer that does not grow on any resource")
    W = sensitivity / growth
    return _Budget(
        production, uptake, growth, W, np.abs(uptake).sum(axis=0) / np.abs(W).sum(axis=0)
    )


def dependence(equilibrium: Equilibrium) -> Array:
    """Return :math:`W`: the percentage more growth from 1% more of a resource (2019, Eq. 8)."""
    return _budget(equilibrium).W


def exchange_strengths(equilibrium: Equilibrium) -> Array:
    r"""Return :math:`\Theta = W^{-1} P`, as ``[receiver, giver]`` (2019, Eq. 9).

    It needs as many resources as consumers.
    """
    budget = _budget(equilibrium)
    if budget.W.shape[0] != budget.W.shape[1]:
        raise ValueError(
            f"exchange strengths need as many resources as consumers, not {budget.W.shape}"
        )
    return invert(budget.W, _NOT_DISTINCT) @ budget.production


def distance_from_reciprocity(equilibrium: Equilibrium) -> float:
    r"""Return the share of exchange that is not returned: 0 if reciprocal, 1 if all one-way.

    What :math:`j` gives :math:`i` counts as :math:`\Theta_{ij} N_j / G_i`, relative to the
    geometric mean of the two consumers' own uptake in the same measure.
    """
    budget = _budget(equilibrium)
    own = np.sqrt(budget.meals * equilibrium.consumers / budget.growth)
    gifts = exchange_strengths(equilibrium) * equilibrium.consumers / budget.growth[:, None]
    gifts = gifts / np.outer(own, own)
    np.fill_diagonal(gifts, 0)
    unreturned = np.abs(gifts - gifts.T)
    if unreturned.max() <= ROUNDING:
        return 0.0
    return float(unreturned.sum() / (2 * np.abs(gifts).sum()))


@dataclass(frozen=True, repr=False)
class Conditions(Checklist):
    r"""The hypotheses of the reciprocity theorem (2019, section 3.1 and Eq. 26).

    Fields
    ------
    distinct : Condition
        :math:`W` is not singular. The margin is its smallest singular value over its largest.
    affordable : Condition
        Each consumer gives less than it takes up. The margin is the smallest share kept.
    reciprocal : Condition
        The margin is minus the :func:`distance_from_reciprocity`, so 0 is the best there is.
    depleting : Condition
        More resource means more depletion. The margin is the smallest eigenvalue of the damping,
        over the fastest turnover of a resource. It must be positive, not just non-negative.
    mirrored : Condition
        Uptake is proportional to the effect on growth, as the paper's models assume; a matrix of
        efficiencies can break this. The margin is minus the largest relative mismatch.
    """

    distinct: Condition
    affordable: Condition
    reciprocal: Condition
    depleting: Condition
    mirrored: Condition


def conditions(equilibrium: Equilibrium) -> Conditions:
    """Check each hypothesis of the reciprocity theorem at a feasible equilibrium."""
    _, uptake, _, W, meals = _budget(equilibrium)
    R, N = equilibrium.resources, equilibrium.consumers
    if has_independent_columns(W):
        kept = float((1 - np.abs(exchange_strengths(equilibrium)).sum(axis=0) / meals).min())
        distance = distance_from_reciprocity(equilibrium)
        distinct = Condition(True, float(1 / np.linalg.cond(W)))
    else:
        kept, distance, distinct = -np.inf, np.inf, Condition(False, 0.0)
    damping = blocks(equilibrium).damping * np.sqrt(R / R[:, None])
    turnover = (np.abs(uptake) @ N / R + equilibrium.model.outflow).max()
    weakest = float(np.linalg.eigvalsh((damping + damping.T) / 2)[0] / turnover)
    mismatch = float((np.abs(uptake - W * meals) / np.abs(uptake).max(axis=0)).max())
    return Conditions(
        distinct=distinct,
        affordable=positive(kept),
        reciprocal=balanced(distance),
        depleting=positive(weakest),
        mirrored=balanced(mismatch),
    )


def exchange_pattern(
    equilibrium: Equilibrium, pattern: str, *, share: float = 0.5, seed: Seed = None
) -> Array:
    r"""Return exchange strengths :math:`\Theta` of a given pattern, for :func:`with_exchange`.

    Parameters
    ----------
    equilibrium : Equilibrium
    pattern : str
        ``"reciprocal"``: random gifts between all pairs, each returned in full. ``"cyclic"``:
        each consumer feeds the next, and the last feeds the first. ``"acyclic"``: random gifts
        to later consumers only.
    share : float
        The most that any consumer spends of its growth, or receives of its uptake. Below 1,
        mortality and inflow stay positive.
    seed : int or Generator
    """
    as_option("pattern", pattern, ["reciprocal", "cyclic", "acyclic"])
    share, budget, N = as_number("share", share), _budget(equilibrium), equilibrium.consumers
    if len(N) < 2:
        raise ValueError("equilibrium has one consumer, and exchange takes two")
    onward = np.tril(as_generator(seed).uniform(0, 1, (len(N), len(N))), -1)
    if pattern == "cyclic":
        onward = np.roll(np.eye(len(N)), 1, axis=0)
    gifts = onward + onward.T if pattern == "reciprocal" else onward
    strengths = gifts * budget.growth[:, None] / N
    spent = (budget.W @ strengths).sum(axis=0) / budget.growth
    received = strengths @ N / (budget.meals * N)
    return frozen(strengths * share / max(spent.max(), received.max()))


def with_exchange(equilibrium: Equilibrium, strengths: Data) -> Model:
    r"""Return the model that rests at the same state with production :math:`W \Theta`.

    Its mortality and inflow are derived anew, and a ``ValueError`` says if either is negative.
    """
    W, model = dependence(equilibrium), equilibrium.model
    layout = Layout(("consumer", "consumer"), signed=True, shown="[receiver, giver]")
    (Theta,), _ = resolve({"strengths": (strengths, layout)}, [model.system.consumers])
    return held_at(
        model.replace(production=W @ Theta), equilibrium.resources, equilibrium.consumers
    )
