"""Who releases what: the four release networks, and the annealer that finds one of them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from operator import itemgetter

import numpy as np
from numpy.typing import ArrayLike, NDArray

from crmlib.core.checks import Array, Seed, as_count, as_generator, as_number, as_option, frozen
from crmlib.core.display import describe
from crmlib.core.memory import require_room
from crmlib.syntrophy.networks import aligned_networks, as_network

_STAGES = 500
_COOLING = 0.99


def release_network(consumes: ArrayLike, kind: str, *, seed: Seed = None) -> Array:
    """Return a release network for the given diets.

    ``kind`` is ``"fully connected"``; ``"no coprophagy"``, in which each consumer releases all
    that it does not eat; ``"annealed"``, the result of :func:`anneal_releases`; or ``"random"``,
    which has as many links as ``consumes``, placed anywhere with equal chance.
    """
    diets = as_network("consumes", consumes)
    as_option("kind", kind, ["fully connected", "no coprophagy", "annealed", "random"])
    if kind == "annealed":
        return anneal_releases(diets, seed=seed).releases
    if kind == "random":
        return _scattered(diets, as_generator(seed))
    return 1 - diets * (kind == "no coprophagy")


def _scattered(diets: Array, rng: np.random.Generator) -> Array:
    return rng.permutation(diets.ravel()).reshape(diets.shape)


def release_energy(
    consumes: ArrayLike, releases: ArrayLike, *, ratio: float | None = None
) -> float:
    """Return the thesis's Eq. 2.102, over ``gamma0``: how far release is from cancelling overlap.

    ``ratio`` is ``alpha0 / gamma0``. By default it is the thesis's: a quarter of the number of
    resources, the largest that any network could make feasible at efficiency 0.25.
    """
    (diets, gifts), _ = aligned_networks(consumes=consumes, releases=releases)
    return float(np.abs(_residual(diets, gifts, _checked_ratio(ratio, diets))).sum())


def _checked_ratio(ratio: float | None, diets: Array) -> float:
    return len(diets) / 4 if ratio is None else as_number("ratio", ratio, positive=True)


def _residual(diets: Array, gifts: Array, ratio: float) -> Array:
    return ratio * gifts @ diets.T - diets @ diets.T * (1 - np.eye(len(diets)))


@dataclass(frozen=True, eq=False, repr=False)
class Annealing:
    """The outcome of :func:`anneal_releases`.

    Fields
    ------
    releases : ndarray, [resource, consumer]
        The best network found.
    energies : ndarray, [stage]
        The energy at the start and after each stage of cooling.
    history : ndarray, [stage, resource, consumer]
        The network at the same moments, as booleans.
    """

    releases: Array
    energies: Array
    history: NDArray[np.bool_]

    def __repr__(self) -> str:
        energies = {
            "first energy": float(self.energies[0]),
            "best energy": float(self.energies.min()),
        }
        return describe(f"Annealing of {self.releases.sum():.0f} release links", energies)


def anneal_releases(
    consumes: ArrayLike, *, ratio: float | None = None, steps: int = 100_000, seed: Seed = None
) -> Annealing:
    """Lower :func:`release_energy` by moving links, as in section 2.2.4 of the thesis.

    It starts from a random network with as many links as ``consumes``. Moves run along a row
    and a column in turn, and never take away a row's or a column's last link. The temperature
    falls by 1% at each of 500 stages, or rises if a whole stage changed nothing.
    """
    diets, rng = as_network("consumes", consumes), as_generator(seed)
    ratio, steps = _checked_ratio(ratio, diets), as_count("steps", steps)
    if not diets.any():
        raise ValueError("consumes has no links, so there is nothing to anneal")
    require_room(f"steps {steps:,}", 20 * steps // _STAGES)
    require_room(
        f"consumes of shape {diets.shape}", _STAGES * diets.size // 4 + 20 * diets.shape[1] ** 2
    )
    walk = ReleaseWalk(diets, _scattered(diets, rng), ratio)
    temperature, energies, history = 2 * ratio, [walk.energy], [walk.network()]
    for stage in np.diff(np.linspace(0, steps, min(steps, _STAGES) + 1).astype(int)):
        moved = walk.advance(stage, temperature, rng)
        temperature *= _COOLING if moved else 1 / _COOLING
        energies.append(walk.energy)
        history.append(walk.network())
    return Annealing(frozen(history[int(np.argmin(energies))]), frozen(energies), np.array(history))


class ReleaseWalk:
    """A Metropolis walk that keeps, for each entry of the residual, the cost of a step up or down.

    A link touches only the entries of one row that lie in its consumer's diet, so a move costs a
    few additions. At that size plain lists are several times faster than arrays.
    """

    def __init__(self, diets: Array, gifts: Array, ratio: float) -> None:
        residual = _residual(diets, gifts, ratio)
        self.energy = float(np.abs(residual).sum())
        self._ratio, self._residual = ratio, residual.tolist()
        # Each row ends in a spare 0, which pads the short diets that itemgetter would not unpack.
        self._up, self._down = (
            np.pad(np.abs(residual + step) - np.abs(residual), ((0, 0), (0, 1))).tolist()
            for step in (ratio, -ratio)
        )
        self._diets = [np.flatnonzero(column).tolist() for column in diets.T]
        self._pick = [_picker(diet) for diet in self._diets]
        self._pick_own = [
            [_picker(sorted(set(diet) - set(other))) for other in self._diets]
            for diet in self._diets
        ]
        self._linked = [bytearray(row) for row in gifts.astype(np.uint8)]
        self._links: list[tuple[int, int]] = [
            (row, column) for row, column in np.argwhere(gifts).tolist()
        ]
        self._in_row, self._in_column = gifts.sum(axis=1).tolist(), gifts.sum(axis=0).tolist()
        self._taken = 0

    def network(self) -> NDArray[np.bool_]:
        """Return the network as it stands."""
        return np.frombuffer(b"".join(self._linked), dtype=bool).reshape(len(self._linked), -1)

    def advance(self, steps: int, temperature: float, rng: np.random.Generator) -> bool:
        """Propose ``steps`` moves, and tell whether any was made."""
        up, down, linked, links, moved = self._up, self._down, self._linked, self._links, False
        along_row = (self._taken + np.arange(steps)) % 2 == 0
        self._taken += steps
        which, where = rng.random((2, steps))
        proposals = zip(
            along_row.tolist(),
            (which * len(links)).astype(int).tolist(),
            (where * np.where(along_row, len(self._diets), len(linked))).astype(int).tolist(),
            rng.exponential(temperature, steps).tolist(),
            strict=True,
        )
        for same_row, index, place, allowance in proposals:
            row, column = links[index]
            if same_row:
                if linked[row][place] or self._in_column[column] == 1:
                    continue
                change = sum(self._pick_own[column][place](down[row]))
                change += sum(self._pick_own[place][column](up[row]))
            else:
                if linked[place][column] or self._in_row[row] == 1:
                    continue
                change = sum(self._pick[column](down[row])) + sum(self._pick[column](up[place]))
            if change <= allowance:
                self._toggle(row, column, -1)
                row, column = links[index] = (row, place) if same_row else (place, column)
                self._toggle(row, column, 1)
                self.energy += change
                moved = True
        return moved

    def _toggle(self, row: int, column: int, sign: int) -> None:
        self._linked[row][column] += sign
        self._in_row[row] += sign
        self._in_column[column] += sign
        residual, up, down, ratio = self._residual[row], self._up[row], self._down[row], self._ratio
        for entry in self._diets[column]:
            value = residual[entry] = residual[entry] + sign * ratio
            up[entry] = abs(value + ratio) - abs(value)
            down[entry] = abs(value - ratio) - abs(value)


def _picker(entries: list[int]) -> Callable[[list[float]], Sequence[float]]:
    return itemgetter(*entries, *[-1] * (2 - len(entries)))
