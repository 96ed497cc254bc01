"""How many cores this process may use.

``joblib.cpu_count`` does much the same, but it reads only the topmost control group, and so misses
the quota of a batch job or a JupyterHub user on a shared machine.
"""

import math
import os
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

_PROCESS = Path("/proc/self")


def usable_cores() -> int:
    """Count the cores that affinity allows, or fewer under a container's quota of CPU time."""
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min([allowed or 1, *filter(None, map(_quota, control_groups("cpu")))])


def control_groups(limited: str) -> Iterator[Path]:
    """Yield the folder of each group that could limit ``"cpu"`` or ``"memory"``, ours first."""
    # Version 2 has a single hierarchy, whose list of controllers is empty.
    groups = {
        controller: PurePosixPath(path)
        for _, controllers, path in (line.split(":", 2) for line in lines_of(_PROCESS / "cgroup"))
        for controller in controllers.split(",")
    }
    for line in lines_of(_PROCESS / "mountinfo"):
        mount, _, system = (part.split(" ") for part in line.partition(" - "))
        if system[0] == "cgroup2":
            group = groups.get("")
        elif system[0] == "cgroup" and limited in system[-1].split(","):
            group = groups.get(limited)
        else:
            continue
        # A container mounts only its own branch, whatever name the host has for it.
        branch, folder = mount[3:5]
        inside = group.relative_to(branch) if group and group.is_relative_to(branch) else Path()
        yield from (Path(folder, level) for level in (inside, *inside.parents))


def _quota(group: Path) -> int | None:
    """Return a group's share of CPU time in whole cores, if it has one."""
    names = "cpu.max", "cpu.cfs_quota_us", "cpu.cfs_period_us"
    match [word for name in names for line in lines_of(group / name) for word in line.split()]:
        # No limit is written as "max" or as -1.
        case [quota, period] if quota.isdecimal() and period.isdecimal():
            return math.ceil(int(quota) / int(period))
    return None


def lines_of(path: Path) -> list[str]:
    """Return a file's lines, or none if it cannot be read."""
    try:
        return [os.fsdecode(line) for line in path.read_bytes().splitlines()]
    except OSError:
        return []
