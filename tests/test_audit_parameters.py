"""The audit of parameters, on small notebooks whose faults are known."""

import nbformat
import pytest
from notebooks import CHAPTERS

from audit.__main__ import main
from audit.parameters import Change, changes
from audit.playing import play

IMPORTS = "import numpy as np\nfrom crmlib.viz import Explorer, Slider, figure\nSEED = 0"
TAGS = {"# Any": ["remove-cell", "any-numbers"], "# Own": ["remove-cell"], "# Fol": ["hide-input"]}
PLOT = "with figure(caption='', alt='') as ax:\n    ax.plot([0, 1, 2], [0, rate, rate])\n"


@pytest.fixture
def notebook(tmp_path):
    def write(*sources):
        cells = [
            nbformat.v4.new_code_cell(source, metadata={"tags": TAGS.get(source[:5], [])})
            for source in (IMPORTS, *sources)
        ]
        nbformat.write(nbformat.v4.new_notebook(cells=cells), tmp_path / "01-play.ipynb")
        return tmp_path / "01-play.ipynb"

    return write


def test_each_written_number_of_a_visible_cell_is_halved_and_doubled(notebook, tmp_path):
    path = notebook(
        "n = 5\nC = np.array([[4.0, -0.1]])\nname = 'x'\nPICKED = 3\nFULL_SCALE = False\nm = n + 1",
        "# Folded\nhidden = 3",
        "print(n, *C[0])",
    )
    play(path, found := list(changes(path)), tmp_path)
    folders = [str(change).replace(",", "").replace(" ", "-") for change in found]
    printed = [(tmp_path / path.stem / name / "04.txt").read_text().strip() for name in folders]
    assert printed == [
        *("2 4.0 -0.1", "10 4.0 -0.1", "5 2.0 -0.1", "5 8.0 -0.1", "5 4.0 -0.05", "5 4.0 -0.2")
    ]


@pytest.mark.parametrize(
    ("cell", "fault"),
    [
        ("# Any\nassert rate * 25 == 0.5 * 25", "rate * 25 == 0.5 * 25  (found 25.0"),
        ("[0][int(rate)]", "raises IndexError"),
        ("np.arange(1 - int(rate)).max()", "raises ValueError: zero-size"),
        ("int('1' if rate < 1 else 'x')", "raises ValueError: invalid literal"),
        ("print(np.log(np.float64(1 - rate)))", "warns: divide by zero"),
        ("print('rate', np.nan if rate == 1 else 0)", "shows 'rate nan'"),
        (PLOT + "    ax.set(ylim=(0, 0.6))", "panel a of picture 1 shows 33%"),
        (
            "Explorer(lambda ax, x: str(1 / (x - rate)), {'x': Slider('x', [0, 1])},"
            " caption='', alt='', panels=1)",
            "x: 1: raises ZeroDivisionError",
        ),
    ],
)
def test_a_fault_that_only_the_changed_number_brings_is_found(notebook, cell, fault):
    first, doubled = play(notebook("rate = 0.5", cell), [Change("rate", None, 2)])
    assert first.faults == []
    assert [fault in line for line in doubled.faults] == [True]


def test_a_refusal_in_our_own_words_and_the_books_own_claims_are_no_fault(notebook):
    path = notebook(
        "rate = 0.5",
        "# Own\nassert rate == 0.5",
        PLOT + "    ax.set(ylim=(0, 1.2 * rate))",
        "if rate > 0.6:\n    raise ValueError('rate is too high')",
        "import crmlib\ncrmlib.Substitutable(consumption=1, inflow=rate - 0.3, mortality=1)",
    )
    _, halved, doubled = play(path, list(changes(path)))
    assert halved.faults == doubled.faults == []
    assert "inflow" in halved.stop
    assert "rate is too high" in doubled.stop


def shown(path, chosen, folder, **options):
    play(path, chosen, folder, **options)
    found = {}
    for change in ["unchanged", *(str(c).replace(",", "").replace(" ", "-") for c in chosen)]:
        own = {file.name: file.read_bytes() for file in (folder / path.stem / change).iterdir()}
        found[change] = found.get("unchanged", {}) | own
    return found


def test_skipping_the_cells_that_a_change_cannot_reach_changes_no_result(notebook, tmp_path):
    path = notebook(
        "def late():\n    return rate\nlog, table = [], np.zeros(2)",
        "rate = 0.5\nother = 3",
        "log.append(late())",
        "table[0] = other",
        "print(log)",
        "print(table)",
    )
    chosen = list(changes(path))
    quick = shown(path, chosen, tmp_path / "quick")
    assert quick == shown(path, chosen, tmp_path / "all", every_cell=True)
    assert quick["rate-doubled"]["06.txt"].strip() == b"[1.0]"
    assert not (tmp_path / "quick" / path.stem / "rate-doubled" / "07.txt").exists()


@pytest.mark.slow
def test_nor_does_it_in_a_chapter(tmp_path):
    chosen = list(changes(CHAPTERS[0]))[-1:]
    quick = shown(CHAPTERS[0], chosen, tmp_path / "quick")
    assert quick == shown(CHAPTERS[0], chosen, tmp_path / "all", every_cell=True)


@pytest.mark.slow
def test_the_command_fails_on_a_parameter_that_is_typed_again(notebook, capsys, monkeypatch):
    for name in ("CRMLIB_CLAIMS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "TQDM_DISABLE"):
        monkeypatch.setenv(name, "1")
    path = str(notebook("rate = 0.5\ncrop = 3", "print(0.5 * crop)"))
    assert main([path, "--parameters"]) == 1
    assert "rate changes nothing that is shown" in capsys.readouterr().out
    assert main([path, "--parameters", "--only", "crop", "--sample", "1"]) == 0
    assert "1 changes, 0 refused, 0 failed" in capsys.readouterr().out
    with pytest.raises(SystemExit):
        main([path, "--parameters", "--only", "typo"])
