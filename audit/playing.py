"""Rerun the student's copy of a chapter with one number changed at a time."""

import ast
import copy
import re
from collections.abc import Iterator, Sequence
from contextlib import chdir
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from audit.claims import Recorder, code_cells, rewritten
from audit.parameters import Change, changed
from audit.watching import Seen, watch
from crmlib.viz.snapshot import names_in

#: The tag of the claims that must hold whatever the parameters are.
ANY_NUMBERS = "any-numbers"
_MUTABLE = (list, dict, set, np.random.Generator)
# A panel fails if less than this share of what was in view still is.
_LEAST_IN_VIEW = 0.7


@dataclass
class Outcome:
    """What came of one change."""

    change: Change | None
    faults: list[str] = field(default_factory=list)
    #: The error that ended the run, if one did.
    stop: str = ""
    shows_a_change: bool = False


@dataclass
class _Cell:
    number: int
    tree: ast.Module
    is_claim: bool
    seen: Seen = field(default_factory=Seen)
    #: The values of the names that it mentions, after it ran with the book's numbers.
    left: dict[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.names = {node.id for node in ast.walk(self.tree) if isinstance(node, ast.Name)}


def play(
    path: Path, changes: Sequence[Change], show: Path | None = None, *, every_cell: bool = False
) -> list[Outcome]:
    """Run the book's numbers, and then each change.

    A cell that mentions nothing that a change has reached gives the same as before, and so is run
    again only with ``every_cell``. Words and pictures are saved in the folder ``show``.
    """
    show = show and show.absolute() / path.stem
    with chdir(path.parent):
        chapter = _Chapter(Path(path.name), show)
        first = chapter.run(None, every_cell=True)
        if first.stop:
            return [Outcome(None, first.faults or [first.stop], first.stop)]
        return [first, *(chapter.run(change, every_cell=every_cell) for change in changes)]


class _Chapter:
    def __init__(self, path: Path, show: Path | None) -> None:
        self._cells = [
            _Cell(number, rewritten(tree, {}), ANY_NUMBERS in tags)
            for number, tags, tree in code_cells(path)
            if ANY_NUMBERS in tags or not {"remove-cell", "solution"} & set(tags)
        ]
        self._show = show
        # One for all runs, since the functions of a cell that is not run again point to it.
        self._scope: dict[str, Any] = {}

    def run(self, change: Change | None, *, every_cell: bool) -> Outcome:
        scope, outcome, reached = self._scope, Outcome(change), set[str]()
        scope.clear()
        scope.update(__name__="__main__", CHECK_CLAIMS=True, _recorder=(recorder := Recorder()))
        for cell in self._cells:
            edited = change and changed(cell.tree, change)
            if not (every_cell or edited or reached & _used(cell.names, scope)):
                scope.update(_copied(cell.left))
                continue
            before, recorder.cell = dict(scope), cell.number
            seen = watch(edited or cell.tree, scope)
            bound = {name for name in scope if scope[name] is not before.get(name)}
            if change is None:
                kept = (cell.names | bound) & scope.keys() - {"_recorder"}
                cell.seen, cell.left = seen, _copied({name: scope[name] for name in kept})
            reached |= {n for n in bound if not _is_same(scope[n], cell.left.get(n))}
            reached |= _altered(cell.tree, scope)
            outcome.faults += [f"cell {cell.number}: {fault}" for fault in _faults(cell, seen)]
            outcome.shows_a_change |= seen.digest() != cell.seen.digest() or bool(seen.stop)
            self._save(change, cell.number, seen)
            if seen.stop and not cell.is_claim:
                outcome.stop = f"cell {cell.number} {seen.stop}"
                break
        outcome.faults += recorder.failures
        return outcome

    def _save(self, change: Change | None, number: int, seen: Seen) -> None:
        if self._show:
            folder = self._show / re.sub(r"\W+", "-", str(change or "unchanged"))
            folder.mkdir(parents=True, exist_ok=True)
            if words := "\n".join(filter(None, [*seen.words, seen.stop])):
                (folder / f"{number:02}.txt").write_text(f"{words}\n", encoding="utf-8")
            for k, picture in enumerate(seen.pictures, 1):
                picture.save(folder / f"{number:02}-{k}.png")


def _faults(cell: _Cell, seen: Seen) -> Iterator[str]:
    yield from seen.faults or [seen.stop] * bool(cell.is_claim and seen.stop)
    for panel, share in seen.in_view.items():
        if share < _LEAST_IN_VIEW * (usual := cell.seen.in_view.get(panel, 0)):
            yield f"{panel} shows {share:.0%} of its points, and {usual:.0%} at the book's numbers"


def _used(names: set[str], scope: dict[str, Any]) -> set[str]:
    """Add the global names that the notebook's functions among these read when they are called."""
    used, waiting = set(), list(names)
    while waiting:
        if (name := waiting.pop()) not in used:
            used.add(name)
            function = getattr(scope.get(name), "__wrapped__", scope.get(name))
            if getattr(function, "__globals__", None) is scope:
                waiting += names_in(function.__code__)  # type: ignore[union-attr]
    return used


def _altered(tree: ast.Module, scope: dict[str, Any]) -> set[str]:
    """Return the names whose values a cell may have changed in place."""
    return {
        node.value.id
        for node in ast.walk(tree)
        if isinstance(node, ast.Subscript | ast.Attribute) and isinstance(node.value, ast.Name)
        if isinstance(node.ctx, ast.Store)
        or (isinstance(node, ast.Attribute) and isinstance(scope.get(node.value.id), _MUTABLE))
    }


def _is_same(value: Any, usual: Any) -> bool:
    is_plain = isinstance(value, int | float | np.ndarray) and type(value) is type(usual)
    return is_plain and np.asarray(value).dtype != object and np.array_equal(value, usual)


def _copied(values: dict[str, Any]) -> dict[str, Any]:
    def copied(value: Any) -> Any:
        if isinstance(value, np.random.Generator):
            return copy.deepcopy(value)
        is_open = isinstance(value, np.ndarray) and value.flags.writeable
        return copy.copy(value) if is_open or isinstance(value, _MUTABLE) else value

    return {name: copied(value) for name, value in values.items()}
