"""The chapters as plain data."""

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


def coding_cells(tag):
    """Return {exercise: (the function's name, the cell's source)} for starters or solutions."""
    return {
        match[2]: (match[1], source)
        for path in CHAPTERS
        for kind, tags, source in cells(path)
        if kind == "code" and tag in tags and (tag == "solution" or "solution" not in tags)
        for match in re.finditer(r'^check\((\w+), "(.*)"\)', source, re.MULTILINE)
    }
