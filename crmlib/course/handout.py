"""Turn a chapter's cells into the copy that a class works in."""

import json
from collections.abc import Iterator
from typing import Any

Cell = dict[str, Any]
_NO_ADDRESS = 'ADDRESS = ""'


def handout_cells(cells: list[Cell], *, solutions: bool, address: str) -> Iterator[Cell]:
    """Drop the claims, and make room for answers. ``address`` is where pip finds the library."""
    for cell, following in zip(cells, [*cells[1:], None], strict=True):
        tags, text = _tags(cell), "".join(cell["source"])
        if "remove-cell" in tags or ("solution" in tags and not solutions):
            continue
        if "setup" in tags or "hide-input" in tags:
            yield _folded(cell, text.replace(_NO_ADDRESS, f"ADDRESS = {json.dumps(address)}"))
        else:
            yield cell
        if "exercise" in tags and cell["cell_type"] == "markdown" and not _is_starter(following):
            if "(open)" in cell["source"][0]:
                yield _answer(cell, "code", "# Your code, if you need any.")
            yield _answer(cell, "markdown", "**Your answer.** Double-click here to write it.")


def _tags(cell: Cell) -> list[str]:
    return cell["metadata"].get("tags", [])


def _is_starter(cell: Cell | None) -> bool:
    return cell is not None and cell["cell_type"] == "code" and "exercise" in _tags(cell)


def _folded(cell: Cell, code: str) -> Cell:
    """JupyterLab folds a cell to its first line, a comment, and Colab to the title made of that."""
    source = f"# @title {code.removeprefix('# ')}".splitlines(keepends=True)
    return cell | {"metadata": cell["metadata"] | {"cellView": "form"}, "source": source}


def _answer(question: Cell, kind: str, text: str) -> Cell:
    cell = {
        "cell_type": kind,
        "id": f"{question['id']}-{kind}",
        "metadata": {"tags": ["answer"]},
        "source": [text],
    }
    return cell | {"execution_count": None, "outputs": []} if kind == "code" else cell
