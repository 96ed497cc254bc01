"""Find the numbers that a chapter invites its reader to change."""

import ast
import copy
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from audit.claims import code_cells

_NOT_THE_ARGUMENT = {"setup", "hide-input", "remove-cell", "exercise", "task", "solution"}
# A longer list is halved and doubled as a whole.
_MOST_ENTRIES = 6


class Change(NamedTuple):
    """One parameter, or one of its entries, multiplied by a factor."""

    name: str
    entry: int | None
    factor: float

    def __str__(self) -> str:
        entry = "" if self.entry is None else f", entry {self.entry + 1},"
        return f"{self.name}{entry} {'halved' if self.factor < 1 else 'doubled'}"


def is_visible(tags: list[str]) -> bool:
    """Tell whether a code cell is one that the reader follows the argument in."""
    return _NOT_THE_ARGUMENT.isdisjoint(tags)


def parameter_name(line: ast.stmt) -> str:
    """Return the name that a line gives to numbers that are written out, if it does."""
    match line:
        case ast.Assign(targets=[ast.Name(id=name)], value=value) if _is_written_out(value):
            return name if _numbers(value) and not name.startswith(("SEED", "PICKED")) else ""
    return ""


def changes(path: Path) -> Iterator[Change]:
    """Yield the halving and the doubling of every parameter."""
    for _, tags, tree in code_cells(path):
        for line in tree.body if is_visible(tags) else ():
            if name := parameter_name(line):
                count = len(_numbers(line))
                for entry in range(count) if 1 < count <= _MOST_ENTRIES else [None]:
                    yield from (Change(name, entry, factor) for factor in (0.5, 2))


def changed(tree: ast.Module, change: Change) -> ast.Module | None:
    """Return a cell with the change made, or None if the parameter is not named in it."""
    if change.name not in map(parameter_name, tree.body):
        return None
    tree = copy.deepcopy(tree)
    numbers = _numbers(next(line for line in tree.body if parameter_name(line) == change.name))
    chosen = numbers if change.entry is None else [numbers[change.entry]]
    # A 0 cannot be halved, so it becomes a little and then more.
    for number in [n for n in chosen if n.value] or chosen:
        old: Any = number.value
        new = (old or 0.05) * change.factor
        number.value = round(new) if isinstance(old, int) and old > 1 else new
    return tree


def _numbers(node: ast.AST) -> list[ast.Constant]:
    found = [n for n in ast.walk(node) if isinstance(n, ast.Constant)]
    numbers = [n for n in found if type(n.value) in (int, float)]
    return sorted(numbers, key=lambda n: (n.lineno, n.col_offset))


def _is_written_out(node: ast.expr) -> bool:
    match node:
        case ast.Constant():
            return True
        case ast.UnaryOp(operand=inner):
            return _is_written_out(inner)
        case ast.Call(func=ast.Attribute(attr="array"), args=[inner]):
            return _is_written_out(inner)
        case ast.List(elts=parts) | ast.Tuple(elts=parts) | ast.Dict(values=parts):
            return all(map(_is_written_out, parts))
    return False
