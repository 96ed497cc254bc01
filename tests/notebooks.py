"""The chapters as plain data."""

import ast
import json
import re
from pathlib import Path

CHAPTERS = sorted((Path(__file__).parents[1] / "chapters").glob("*.ipynb"))


def cells(path):
    """Return (kind, tags, source) for each cell."""
    return [
        (cell["cell_type"], cell["metadata"].get("tags", []), "".join(cell["source"]))
        for cell in json.loads(path.read_text(encoding="utf-8"))["cells"]
    ]


def cell_with(path, words):
    """Return the source of the one code cell that holds these words."""
    (source,) = [text for kind, _, text in cells(path) if kind == "code" and words in text]
    return source


def false_claim():
    """Return code that is guarded as the chapters' claims are, and fails."""
    return cell_with(CHAPTERS[0], "CHECK_CLAIMS =") + "\nif CHECK_CLAIMS:\n    assert 1 == 2"


def definitions(source):
    """Return a cell's imports and functions, which need nothing of the chapter's to be run."""
    kept = ast.Import | ast.ImportFrom | ast.FunctionDef
    nodes = [node for node in ast.parse(source).body if isinstance(node, kept)]
    return "\n".join(ast.get_source_segment(source, node) for node in nodes)


def coding_cells(tag):
    """Return {exercise: (the function's name, its code and check)} for starters or solutions."""
    return {
        match[2]: (match[1], f"{definitions(source)}\n{match[0]}")
        for path in CHAPTERS
        for kind, tags, source in cells(path)
        if kind == "code" and tag in tags and (tag == "solution" or "solution" not in tags)
        for match in re.finditer(r'^check\((\w+), "(.*)"\)', source, re.MULTILINE)
    }
