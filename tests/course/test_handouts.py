"""The notebooks in a kernel, as a student runs them. `make lowest` repeats this as on Colab."""

import nbformat
import pytest
from nbclient import NotebookClient
from notebooks import CHAPTERS

from crmlib.cli import main

pytestmark = pytest.mark.slow

WIDGET = "application/vnd.jupyter.widget-view+json"
REMEMBER = """
import crmlib.viz

def _at_the_far_end(explorer):
    *controls, image, _ = explorer._widget().children
    before = bytes(image.value)
    for control in controls:
        control.index = len(control.options) - 1
    if bytes(image.value) == before:
        controls[0].index = 0
    assert bytes(image.value) != before
    return bytes(image.value)

def _remember(*arguments, _make=crmlib.viz.Explorer, **options):
    explorer = _make(*arguments, **options)
    _made.append((explorer, _at_the_far_end(explorer), In[-1]))
    return explorer

_made, crmlib.viz.Explorer = [], _remember
"""
COMPARE = """
assert len(_made) >= 2
for _explorer, _picture, _cell in list(_made):
    assert _at_the_far_end(_explorer) == _picture, _explorer._caption
    exec(_cell)
    assert _made[-1][1] == _picture, "run again: " + _explorer._caption
"""


@pytest.fixture(scope="module")
def handouts(tmp_path_factory):
    folder = tmp_path_factory.mktemp("course") / "week 1"
    main(["course", str(folder)])
    return folder


def run(notebook, folder):
    NotebookClient(notebook, timeout=600, store_widget_state=False).execute(cwd=str(folder))
    return [output for cell in notebook.cells for output in cell.get("outputs", [])]


@pytest.mark.sweep(2)
@pytest.mark.parametrize("name", [path.name for path in CHAPTERS])
def test_a_handout_runs_untouched_and_later_cells_change_no_explorer(handouts, tmp_path, name):
    text = (handouts / name).read_text(encoding="utf-8")
    assert "Hint" in text
    assert "Solution" not in text
    notebook = nbformat.reads(text, as_version=4)
    nbformat.validate(notebook)
    notebook.cells.insert(0, nbformat.v4.new_code_cell(REMEMBER))
    notebook.cells.append(nbformat.v4.new_code_cell(COMPARE))
    # In an empty folder, as if it had been downloaded alone.
    outputs = run(notebook, tmp_path)
    assert "Not attempted yet" in str(outputs)
    assert "Warning" not in "".join(output.get("text", "") for output in outputs)
    assert sum(WIDGET in output.get("data", {}) for output in outputs) >= 2


def test_a_changed_number_stops_no_reader_even_in_the_source(tmp_path, monkeypatch):
    monkeypatch.delenv("CRMLIB_CLAIMS", raising=False)
    text = CHAPTERS[0].read_text(encoding="utf-8")
    changed = text.replace("outflow = 0.25", "outflow = 0.3")
    assert "N* = 0.7\\n" in str(run(nbformat.reads(changed, as_version=4), tmp_path))
