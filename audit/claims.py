"""Run one notebook with other settings, carrying on past each assertion that fails."""

import ast
import io
import json
import reprlib
import time
import warnings
from collections.abc import Iterator, Mapping
from contextlib import chdir, contextmanager, redirect_stdout
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any


@dataclass
class Report:
    """How many claims were tried, and a line for each that failed."""

    claims: int = 0
    failures: list[str] = field(default_factory=list)
    seconds: float = 0


def code_cells(path: Path) -> Iterator[tuple[int, list[str], ast.Module]]:
    """Yield each code cell's position (from 1), tags and syntax tree."""
    for number, cell in enumerate(json.loads(path.read_text(encoding="utf-8"))["cells"], 1):
        if cell["cell_type"] == "code":
            yield number, cell["metadata"].get("tags", []), ast.parse("".join(cell["source"]))


def switches(path: Path) -> set[str]:
    """Return the names that a notebook sets to a constant, such as ``SEED``."""
    return {_switch(line) for _, _, tree in code_cells(path) for line in tree.body} - {""}


def run(path: Path, settings: Mapping[str, int]) -> Report:
    """Run a notebook in this process, with ``settings`` in place of its own constants."""
    if missing := settings.keys() - switches(path):
        raise ValueError(f"{path.name} has no line that sets {', '.join(sorted(missing))}")
    start, recorder = time.perf_counter(), Recorder()
    scope = {"__name__": "__main__", "_recorder": recorder}
    cells = list(code_cells(path))
    with chdir(path.parent), redirect_stdout(io.StringIO()):
        for number, tags, tree in cells:
            recorder.cell = number
            try:
                with warnings.catch_warnings(record=True) as caught:
                    exec(compile(rewritten(tree, settings), path.name, "exec"), scope)
            except Exception as error:
                recorder.fail(f"raises {type(error).__name__}: {error}")
                # Nothing may depend on a cell of assertions, but much does on the others.
                if "remove-cell" not in tags:
                    break
            for warning in caught:
                recorder.fail(f"warns: {warning.message}")
    return Report(len(recorder.tried), recorder.failures, time.perf_counter() - start)


class Recorder:
    """Notes each assertion that fails, in a notebook that has been ``rewritten``."""

    def __init__(self) -> None:
        self.cell = 0
        self.tried: set[tuple[int, str]] = set()
        self.failures: list[str] = []
        self._sides: list[object] = []

    def fail(self, what: str) -> None:
        """Note a failure in the current cell."""
        self.failures.append(f"cell {self.cell}: {what}")

    def side(self, value: Any) -> Any:
        """Note one side of a comparison."""
        self._sides.append(value)
        return value

    @contextmanager
    def claim(self, text: str) -> Iterator[None]:
        """Try one assertion."""
        self.tried.add((self.cell, text))
        self._sides.clear()
        try:
            yield
        except AssertionError:
            found = ", ".join(" ".join(reprlib.repr(side).split()) for side in self._sides)
            self.fail(f"{text}  (found {found})" if found else text)
        except Exception as error:
            self.fail(f"{text}  (raises {type(error).__name__}: {error})")


class _RecordClaims(ast.NodeTransformer):
    def visit_Assert(self, node: ast.Assert) -> ast.With:
        text, test = ast.unparse(node.test), node.test
        if isinstance(test, ast.Compare):
            test.left, *test.comparators = map(_recorded, [test.left, *test.comparators])
        return ast.With([ast.withitem(_call("claim", ast.Constant(text)))], [node])


def _recorded(side: ast.expr) -> ast.expr:
    return side if isinstance(side, ast.Constant) else _call("side", side)


def _call(method: str, argument: ast.expr) -> ast.Call:
    return ast.Call(
        ast.Attribute(ast.Name("_recorder", ast.Load()), method, ast.Load()), [argument], []
    )


def _switch(line: ast.stmt) -> str:
    match line:
        case ast.Assign(targets=[ast.Name(id=name)], value=ast.Constant()):
            return name
    return ""


def rewritten(tree: ast.Module, settings: Mapping[str, int]) -> ast.Module:
    """Put ``settings`` in place, and have each assertion report to ``_recorder``."""
    for line in tree.body:
        if isinstance(line, ast.Assign) and (name := _switch(line)) in settings:
            line.value = ast.Constant(settings[name])
    return ast.fix_missing_locations(_RecordClaims().visit(tree))
