"""Who eats what: two measures of a network's shape, and a generator that prescribes both."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, NDArray

from crmlib.core.arguments import MATRIX, resolve
from crmlib.core.axes import Axis
from crmlib.core.checks import Array, Seed, as_count, as_generator, as_share, entry
from crmlib.core.labels import Data
from crmlib.core.memory import require_room

_TOLERANCE = 0.005
_STEPS_PER_LINK = 300


def as_network(name: str, values: Data) -> Array:
    """Return a matrix of 0 and 1."""
    return aligned_networks(**{name: values})[0][0]


def aligned_networks(**given: Data) -> tuple[list[Array], list[Axis]]:
    """Return matrices of 0 and 1, of one shape and in one order, and their axes."""
    networks, axes = resolve({name: (values, MATRIX) for name, values in given.items()})
    for name, network in zip(given, networks, strict=True):
        if (other := np.argwhere((network != 0) & (network != 1))).size:
            place = entry(name, other[0], [axis.names for axis in axes])
            raise ValueError(
                f"{name} must hold only 0 and 1, but {place} is "
                f"{network[tuple(other[0])]:g}; for a matrix of rates, put 1 for each above 0"
            )
    return networks, axes


def connectance(network: ArrayLike) -> float:
    """Return the share of possible links that are present."""
    return float(as_network("network", network).mean())


def nestedness(network: ArrayLike) -> float:
    """Return how much consumers' diets overlap, from 0 (not at all) to 1 (each within the next).

    Over all pairs of consumers, it is the resources that they share divided by the most that
    they could share. It is 0 if no pair could share any.
    """
    links = as_network("network", network)
    return _overlap(links.sum(axis=1), links.sum(axis=0))


def _overlap(eaters: NDArray[np.number], diets: NDArray[np.number]) -> float:
    """Nestedness depends on the degrees alone."""
    possible = np.sort(diets) @ np.arange(len(diets))[::-1]
    return float(eaters @ (eaters - 1) / (2 * possible)) if possible else 0.0


def random_network(
    resources: int, consumers: int, *, connectance: float, nestedness: float, seed: Seed = None
) -> Array:
    """Return a full-rank network with the given connectance and, within 0.005, nestedness.

    The diagonal is filled (and wrapped, so that all eat and all are eaten), links are added at
    random, and these are then moved by simulated annealing. Raises ``ValueError``, with the
    nearest value that could be had, if the pair is out of reach.
    """
    m, n = as_count("resources", resources), as_count("consumers", consumers)
    links, target = (
        round(as_share("connectance", connectance) * m * n),
        as_share("nestedness", nestedness),
    )
    require_room(f"{m:,} resources and {n:,} consumers", 4 * m * n + 2 * _STEPS_PER_LINK * links)
    rng, backbone = as_generator(seed), np.arange(max(m, n))
    if links < len(backbone):
        raise ValueError(
            f"connectance {connectance:g} is out of reach: for all to eat and be eaten it must be "
            f"at least 1/{min(m, n)}"
        )
    lowest = _overlap(*(np.bincount(np.arange(links) % size) for size in (m, n)))
    if target < lowest - _TOLERANCE:
        raise ValueError(
            f"nestedness {target:g} is out of reach: at connectance {connectance:g} diets cannot "
            f"overlap by less than {lowest:.3f}"
        )
    network = np.zeros((m, n))
    network[backbone % m, backbone % n] = 1
    places = rng.permutation(np.flatnonzero(network == 0))
    present, absent = np.split(places, [links - len(backbone)])
    network.flat[present] = 1
    nearest = _anneal(network, present, absent, target, rng)
    if nearest is not None:
        raise ValueError(
            f"nestedness {target:g} is out of reach for a full-rank network of connectance "
            f"{connectance:g}: the search came no nearer than {nearest:.3f}"
            + (", and only by losing rank" if abs(nearest - target) <= _TOLERANCE else "")
        )
    return network


def _anneal(
    network: Array,
    present: NDArray[np.intp],
    absent: NDArray[np.intp],
    target: float,
    rng: np.random.Generator,
) -> float | None:
    """Move links in place until the network will do; failing that, return the nearest value."""
    n = network.shape[1]
    eaters, diets = network.sum(axis=1), network.sum(axis=0)

    def move(source: int, destination: int) -> None:
        for place, change in ((source, -1), (destination, 1)):
            network.flat[place] += change
            eaters[place // n] += change
            diets[place % n] += change

    value = nearest = _overlap(eaters, diets)
    steps = _STEPS_PER_LINK * len(present) * bool(len(absent))
    # One move shifts nestedness by about 1 / (links * consumers).
    temperatures = np.geomspace(0.5, 0.01, steps) / (network.sum() * n)
    for step in range(steps + 1):
        near = abs(value - target) <= _TOLERANCE and (step % 10 == 0 or step == steps)
        if near and np.linalg.matrix_rank(network) == min(network.shape):
            return None
        if step == steps:
            break
        link, gap = rng.integers(len(present)), rng.integers(len(absent))
        move(present[link], absent[gap])
        trial = _overlap(eaters, diets)
        # Within the tolerance all moves are free, which lets the walk find a full-rank network.
        worsening = max(abs(trial - target), _TOLERANCE / 2) - max(
            abs(value - target), _TOLERANCE / 2
        )
        if worsening <= temperatures[step] * rng.exponential():
            value, present[link], absent[gap] = trial, absent[gap], present[link]
            nearest = min(nearest, value, key=lambda other: abs(other - target))
        else:
            move(absent[gap], present[link])
    return nearest
