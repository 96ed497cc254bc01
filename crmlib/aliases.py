"""Released module paths whose files have moved. Imports and pickles that name them still work."""

import sys
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "crmlib.cones": "crmlib.competition.cones",
    "crmlib.core.additive": "crmlib.models.additive",
    "crmlib.core.coexistence": "crmlib.solvers.coexistence",
    "crmlib.core.colimited": "crmlib.models.colimited",
    "crmlib.core.convex": "crmlib.solvers.convex",
    "crmlib.core.cores": "crmlib.core.cpu_count",
    "crmlib.core.custom_growth": "crmlib.models.custom_growth",
    "crmlib.core.cycles": "crmlib.solvers.cycles",
    "crmlib.core.equilibrium": "crmlib.solvers.equilibrium",
    "crmlib.core.essential": "crmlib.models.essential",
    "crmlib.core.growth_law": "crmlib.models.growth_law",
    "crmlib.core.integration": "crmlib.solvers.integration",
    "crmlib.core.liebig": "crmlib.models.liebig",
    "crmlib.core.linear": "crmlib.solvers.linear",
    "crmlib.core.model": "crmlib.models.model",
    "crmlib.core.monod": "crmlib.models.monod",
    "crmlib.core.newton": "crmlib.solvers.newton",
    "crmlib.core.settling": "crmlib.solvers.settling",
    "crmlib.core.shifted": "crmlib.solvers.block_jacobian",
    "crmlib.core.simulation": "crmlib.solvers.simulation",
    "crmlib.core.sketch": "crmlib.solvers.rough_trajectory",
    "crmlib.core.springs": "crmlib.solvers.springs",
    "crmlib.core.stability": "crmlib.solvers.stability",
    "crmlib.core.substitutable": "crmlib.models.substitutable",
    "crmlib.core.system": "crmlib.solvers.system",
    "crmlib.core.thresholds": "crmlib.solvers.thresholds",
    "crmlib.core.tilman": "crmlib.models.tilman",
    "crmlib.core.variables": "crmlib.solvers.variables",
    "crmlib.field_of_values": "crmlib.inflow.bound",
    "crmlib.inflow_findings": "crmlib.diagnosis.inflow_findings",
    "crmlib.inflow_scan": "crmlib.inflow.scan",
    "crmlib.report": "crmlib.diagnosis.report",
    "crmlib.specialists": "crmlib.reciprocity.specialists",
    "crmlib.theorem_findings": "crmlib.diagnosis.theorem_findings",
}


class _Redirect(MetaPathFinder, Loader):
    """Answers an import of an old path with the module itself, so that no class exists twice."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MOVED[module.__name__])


def _moved_member(package: str, name: str) -> ModuleType:
    if f"{package}.{name}" not in MOVED:
        raise AttributeError(f"module {package!r} has no attribute {name!r}")
    return import_module(f"{package}.{name}")


def install() -> None:
    """Serve the old paths, in imports and as attributes of their packages."""
    # First in line, as an upgrade in place may have left an old file behind.
    sys.meta_path.insert(0, _Redirect())
    for package in {old.rpartition(".")[0] for old in MOVED}:
        vars(import_module(package))["__getattr__"] = partial(_moved_member, package)
