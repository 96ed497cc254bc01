"""Print every figure of the performance page; name groups to run only those."""

import platform
import sys

from benchmarks import budgets, exploring, ratios, scale
from crmlib.core.cpu_count import usable_cores

GROUPS = {
    "ratios": ratios.report,
    "scale": scale.report,
    "budgets": budgets.report,
    "explore": exploring.report,
}

if __name__ == "__main__":
    chosen = sys.argv[1:] or list(GROUPS)
    if not set(chosen) <= set(GROUPS):
        sys.exit(f"The groups are: {', '.join(GROUPS)}.")
    print(f"{usable_cores()} cores, {platform.machine()}, Python {platform.python_version()}")
    for name in chosen:
        print(f"\n{name.capitalize()}")
        GROUPS[name]()
