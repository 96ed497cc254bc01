"""Run many independent pieces of work, here or on an executor, with the same numbers."""

from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import ExitStack
from functools import partial
from typing import TypeVar

import numpy as np
from tqdm import tqdm

from crmlib.core.blas import on_one_thread
from crmlib.core.checks import Seed, as_generator
from crmlib.core.cpu_count import usable_cores

Piece = TypeVar("Piece")
Result = TypeVar("Result")

_IN_FLIGHT = 256
_QUIET_SECONDS = 3


def root_seed(seed: Seed) -> int:
    """Reduce any seed to one integer that can be sent to a worker."""
    return int(as_generator(seed).integers(2**63))


def stream(root: int, *key: int) -> np.random.Generator:
    """Return the random numbers that belong to ``key``, whoever asks and in whatever order."""
    return np.random.default_rng(np.random.SeedSequence(root, spawn_key=key))


def sweep(
    task: Callable[[Piece], Result],
    pieces: Sequence[Piece],
    *,
    executor: Executor | None = None,
    label: str = "sweep",
    threads: bool = False,
) -> Iterator[Result]:
    """Yield ``task(piece)`` in order, with a progress bar once it has taken a few seconds.

    Few results wait at any time, so memory stays bounded if the caller adds them up as they
    come. For a process pool or a cluster, ``task`` must be picklable. Without an executor,
    ``threads`` uses all the cores allowed, which pays if the task is mostly LAPACK. Wherever
    a task runs, BLAS has one thread for as long as it lasts.
    """
    if executor is not None and not hasattr(executor, "submit"):
        raise ValueError(f"executor must be a concurrent.futures.Executor, not {executor!r}")
    # Limited task by task, as nothing obliges a caller to finish this generator.
    task = partial(on_one_thread, task)
    with ExitStack() as stack:
        if threads:
            executor = executor or stack.enter_context(ThreadPoolExecutor(usable_cores()))
        results = _in_order(task, pieces, executor) if executor else (task(p) for p in pieces)
        stack.callback(results.close)
        yield from with_progress(results, len(pieces), label)


def with_progress(items: Iterable[Result], total: int, label: str) -> Iterable[Result]:
    """Pass the items on, with a progress bar once they have taken a few seconds."""
    return tqdm(items, total=total, desc=label, delay=_QUIET_SECONDS, leave=False)


def _in_order(
    task: Callable[[Piece], Result], pieces: Sequence[Piece], executor: Executor
) -> Generator[Result]:
    waiting: deque[Future[Result]] = deque()
    try:
        for piece in pieces:
            waiting.append(executor.submit(task, piece))
            if len(waiting) >= _IN_FLIGHT:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
    finally:
        for future in waiting:
            future.cancel()
