"""Chapter 11, with its one cell edited to read other tables."""

import ast

import pytest
from notebooks import CHAPTERS, cells

import crmlib.viz
from crmlib.viz.exploring.open_explorer import OpenExplorer

pytestmark = pytest.mark.slow

EDITED = """
eats = read_matrix("eats.csv"){turn}
gives = {gives}
model = Substitutable(consumption=eats, production=gives, {rates})
newcomers = {newcomers}
"""
TABLES = {
    "square, with no production": (
        ",A,B,C\nx,2,0.3,0.1\ny,0.2,1.5,0.4\nz,0.1,0.2,1\n",
        {"rates": "inflow=1, mortality=0.5, outflow=0.01"},
        ["Yes: all the residents", "150 of 150 are"],
    ),
    "tall, unlabelled, with production": (
        "2,0.1\n0.2,1\n1,0\n0,1\n0.5,0.5\n",
        {"gives": 'read_matrix("gives.csv")', "rates": "inflow=1, mortality=2, outflow=0.1"},
        ["Without consumer 2"],
    ),
    "more strains than foods, in rows": (
        "strain,x,y\nA,2,0.1\nB,0.1,2\nC,0.5,0.4\nD,3,0.1\n",
        {"turn": ".T", "rates": "inflow=1e-3, mortality=1e-2", "newcomers": ["d"]},
        ["Lost: C.", "invasion growth rate of D"],
    ),
    "a food that nothing supplies": (
        ",A,B\nx,2,0.1\ny,0.1,2\nz,1,1\n",
        {"rates": "inflow=[1, 1, 0], mortality=1, outflow=0.1"},
        ["z 0."],
    ),
    "unstable": (
        ",A,B\nx,1,0.8\ny,0.8,1\n",
        {"gives": "0.4 * np.eye(2)", "rates": "inflow=1, mortality=1.4, outflow=0.1"},
        ["A push grows"],
    ),
    "one of each": (",A\nx,1\n", {"rates": "inflow=1, mortality=1, outflow=0.5"}, ["A 0.5."]),
    "a tie": (",A,B\nx,1,1\n", {"rates": "inflow=1, mortality=1"}, ["fix no one equilibrium"]),
    "washout": (",A,B\nx,1,2\n", {"rates": "inflow=0.1, mortality=1, outflow=1"}, ["No consumer"]),
}


# How the first frame of each explorer begins: the feed, the experiments and the open one.
VERDICTS = {
    "square, with no production": ["Stable", "Lost in the end: nobody else", "Stable"],
    "unstable": ["Unstable", "Lost in the end: nobody else", "Unstable"],
    "a tie": ["These rates fix no one", "Lost in the end: nobody else", "Marginal"],
    "washout": ["Not feasible", "No consumer stays", "Washout"],
}


def run(source, scope):
    """Run a cell, and return what Jupyter would show of its last line."""
    lines = ast.parse(source).body
    last = lines.pop().value if isinstance(lines[-1], ast.Expr) else ast.Constant(None)
    exec(compile(ast.Module(lines, []), "<cell>", "exec"), scope)
    return eval(ast.unparse(last), scope)


@pytest.mark.parametrize("name", TABLES)
def test_the_chapter_runs_to_its_end_and_its_controls_work(
    name, tmp_path, monkeypatch, capsys, full_sweeps
):
    table, choices, findings = TABLES[name]
    (tmp_path / "eats.csv").write_text(table)
    (tmp_path / "gives.csv").write_text("0,0.2\n0.3,0\n0,0\n0.1,0\n0,0\n")
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("CRMLIB_CLAIMS", raising=False)
    monkeypatch.setattr("crmlib.viz.figures.display", lambda *_, **__: None)
    # Every picture is drawn, but nobody will open one.
    monkeypatch.setattr("crmlib.viz.figures.encode", lambda *_: b"")
    edited, scope = EDITED.format(**{"turn": "", "gives": 0, "newcomers": []} | choices), {}
    shown = [
        run(edited if "read_matrix(" in source else source, scope)
        for kind, _, source in cells(CHAPTERS[10])
        if kind == "code"
    ]
    explorers = [x for x in shown if isinstance(x, crmlib.viz.Explorer)]
    (opened,) = (x for x in shown if isinstance(x, OpenExplorer))
    assert len(explorers) == 2
    assert opened.model.shape == scope["model"].shape
    # It turns an error into words, so the words must be read.
    assert not opened.verdict.startswith("No picture")
    assert opened._widgets()
    verdicts = [*(explorer._first[0] for explorer in explorers), opened.verdict]
    said = capsys.readouterr().out + repr(scope["report"]) + " ".join(verdicts)
    assert [words for words in findings if words not in said] == []
    for verdict, opening in zip(verdicts, VERDICTS.get(name, ()), strict=False):
        assert verdict.startswith(opening)
    for explorer in explorers:
        # Drawing a frame raises if it fails, and the site's frames are of every position.
        if full_sweeps:
            assert explorer._html().count("data:image") > 4
        else:
            assert explorer._frame([len(c.values) - 1 for c in explorer._controls.values()])
