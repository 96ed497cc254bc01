"""Refuse a size that cannot be held, before any work is done."""

import os
from functools import cache

import numpy as np

from crmlib.core.cpu_count import control_groups, lines_of

_BYTES_PER_NUMBER = 8


def require_room(cause: str, numbers: int) -> None:
    """Refuse to go on if ``cause``, which names the arguments, needs more numbers than fit."""
    needed, limit = _BYTES_PER_NUMBER * numbers, _usable_memory()
    if needed > limit if limit else not _is_granted(numbers):
        size = f"{needed / 10**9:.3g}" if needed < 10**300 else "over 1e+290"
        have = f"the {limit / 1e9:.3g} GB" if limit else "the memory"
        raise ValueError(
            f"{cause} would need {size} GB, more than {have} of this machine; ask for less at once"
        )


@cache
def _usable_memory() -> int | None:
    """Return the bytes of the machine, or of a container such as Binder's, if it tells."""
    if not hasattr(os, "sysconf"):
        return None
    names = "memory.max", "memory.limit_in_bytes"
    limits = [
        int(line)
        for group in control_groups("memory")
        for name in names
        for line in lines_of(group / name)
        if line.isdecimal()
    ]
    return min([os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"), *limits])


def _is_granted(numbers: int) -> bool:
    """Ask for the memory. Windows, unlike the others, grants only what it can deliver."""
    try:
        np.empty(numbers)
    except (MemoryError, ValueError, OverflowError):
        return False
    return True
