"""Timing, and the communities that the benchmarks share."""

from collections.abc import Callable
from time import perf_counter

import numpy as np

from crmlib import Substitutable


def seconds(*works: Callable[[], object], repeats: int = 3) -> list[float]:
    """Return the best time of each piece of work, taking turns so that drift affects all alike."""
    best = [np.inf] * len(works)
    for _ in range(repeats):
        for index, work in enumerate(works):
            start = perf_counter()
            work()
            best[index] = min(best[index], perf_counter() - start)
    return best


def show(work: str, result: str, met: bool | None = None) -> None:
    """Print one line, with whether its target was met."""
    print(
        f"  {work:<48} {result}{'' if met is None else '  ok' if met else '  MISSED'}", flush=True
    )


def competitors(n: int) -> Substitutable:
    """Return random consumers of about eight resources each, of whom about a third survive."""
    rng = np.random.default_rng(0)
    C = rng.random((n, n)) * ((rng.random((n, n)) < 8 / n) | np.eye(n, dtype=bool))
    mortality = C.sum(axis=0) * rng.uniform(0.4, 1.6, n)
    return Substitutable(
        consumption=C, inflow=rng.uniform(0.5, 1.5, n), outflow=0.1, mortality=mortality
    )
