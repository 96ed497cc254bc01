"""Imports run one way, down the layers of the contributing page's table."""

import ast
import re
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in (ROOT / "crmlib").rglob("*.py")
}
PAGE = (ROOT / "book" / "contributing.md").read_text(encoding="utf-8")
LAYER = {
    package: int(layer)
    for layer, packages in re.findall(r"^\| (\d) \| (.*?) \|", PAGE, re.MULTILINE)
    for package in re.findall(r"`(\w+)", packages)
}


def imports(module):
    """Yield every module that one names in any import, also in a function or for types only."""
    for node in ast.walk(ast.parse(MODULES[module].read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{module} has a relative import"
            for alias in node.names:
                inner = f"{node.module}.{alias.name}"
                yield inner if inner in MODULES else node.module


def package(module):
    return module.split(".")[1]


def ours(module):
    return {name for name in imports(module) if name.split(".")[0] == "crmlib"}


def test_every_package_has_a_layer():
    assert {package(module) for module in MODULES if module != "crmlib"} == set(LAYER)


@pytest.mark.parametrize("own", LAYER)
def test_a_package_imports_only_from_lower_layers(own):
    for module in [name for name in MODULES if name != "crmlib" and package(name) == own]:
        for other in ours(module):
            # The top of the package is for users, and an alias for their old programs.
            assert other in MODULES.keys() - {"crmlib"}, f"{module} imports {other}"
            assert package(other) == own or LAYER[package(other)] < LAYER[own], (module, other)
        if LAYER[own] < LAYER["viz"]:
            tools = {name.split(".")[0] for name in imports(module)}
            assert not tools & {"matplotlib", "ipywidgets", "IPython"}, module


def test_no_modules_import_each_other_in_a_circle():
    graph = {module: ours(module) for module in MODULES}
    assert set(TopologicalSorter(graph).static_order()) == set(MODULES)
