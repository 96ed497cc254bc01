"""The book's sources: the shape of a chapter, and pages that must agree with the code."""

import ast
import json
import re

import numpy as np
import pytest
from crmbook import cover
from notebooks import CHAPTERS, cells
from PIL import Image

from crmlib.course import check

each_chapter = pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)


def prose(path):
    return "\n".join(source for kind, _, source in cells(path) if kind == "markdown")


@each_chapter
def test_a_notebook_is_committed_clean_and_reads_in_jupyterlab(path):
    notebook = json.loads(path.read_text(encoding="utf-8"))
    assert "widgets" not in notebook["metadata"]
    assert len({cell["id"] for cell in notebook["cells"]}) == len(notebook["cells"])
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in notebook["cells"])
    assert not re.search(r"```\{|\{\w+\}`|\$\$ *\(", prose(path))
    for cell in notebook["cells"]:
        if "solution" in cell["metadata"].get("tags", []):
            hidden = cell["metadata"].get("jupyter", {}).get("source_hidden")
            label = cell["metadata"].get("mystnb", {}).get("code_prompt_show")
            assert cell["source"][0].startswith("<details>") or (
                hidden and label == "Solution" and "hide-cell" in cell["metadata"]["tags"]
            )


@each_chapter
def test_no_assertion_or_plotting_code_is_in_a_readers_way(path):
    for cell in json.loads(path.read_text(encoding="utf-8"))["cells"]:
        tags, source = cell["metadata"].get("tags", []), "".join(cell["source"])
        if cell["cell_type"] != "code":
            continue
        if "hide-input" in tags or re.search(r"\b(figure|Explorer)\(", source):
            assert cell["metadata"]["jupyter"]["source_hidden"]
        statements = ast.parse(source).body
        if "remove-cell" in tags and "CHECK_CLAIMS =" not in source:
            (guard,) = statements
            assert ast.unparse(guard.test) == "CHECK_CLAIMS"
        else:
            assert not any(isinstance(x, ast.Assert) for s in statements for x in ast.walk(s))


@each_chapter
def test_each_explanation_is_folded_and_follows_its_prediction(path):
    marks = re.findall(r"\*\*(Predict|Explain)|<summary>(Explain)<", prose(path))
    steps = "".join("e" if folded else bold[0] for bold, folded in marks)
    assert re.fullmatch("(P+e){2,3}", steps)


@each_chapter
def test_each_exercise_has_a_hint_and_a_solution(path):
    marks = "".join(
        "S" if "solution" in tags else "Q" if "<summary>Hint" in source else "c"
        for _, tags, source in cells(path)
        if {"exercise", "solution"} & set(tags) and "task" not in tags
    )
    assert re.fullmatch("(Qc?S){4,6}", marks)


PLACES = r"(left|right|top|bottom|middle|upper|lower)"
BY_PLACE = re.compile(
    rf"(^|[.;] ){PLACES}( \w+)?[:,] |\b{PLACES}(-hand)? (panel|picture|plot|map|row)s?\b"
    rf"|(^|[.;] )(on|at) the {PLACES}[:,]|\({PLACES}\)|\b{PLACES} of the figure",
    re.IGNORECASE,
)


@each_chapter
def test_no_panel_is_named_by_its_place_as_panels_stack_on_a_phone(path):
    captions = [
        part.value
        for kind, tags, source in cells(path)
        if kind == "code" and "setup" not in tags
        for node in ast.walk(ast.parse(source))
        if isinstance(node, ast.keyword) and node.arg in ("caption", "alt")
        for part in ast.walk(node)
        if isinstance(part, ast.Constant) and isinstance(part.value, str)
    ]
    assert captions
    assert [found[0] for text in (*captions, prose(path)) if (found := BY_PLACE.search(text))] == []


@each_chapter
def test_a_chapter_keeps_within_its_words(path):
    text = "\n".join(
        cell for kind, tags, cell in cells(path) if kind == "markdown" and "solution" not in tags
    )
    # Displayed equations are not counted, and a formula in a sentence is one word.
    text = re.sub(r"\$[^$]+\$", "x", re.sub(r"\$\$.*?\$\$", "", text, flags=re.DOTALL))
    assert len(text.split()) <= 3500


@each_chapter
def test_a_chapter_has_further_reading_and_all_that_it_cites_is_listed(path, root):
    text = prose(path)
    assert re.search(r"## Take-aways\n.*## Further reading\n.*## Exercises", text, re.DOTALL)
    entries = (root / "book" / "references.md").read_text(encoding="utf-8").splitlines()
    cited = re.findall(r"([A-Z][\w'-]+?)(?:'s)?(?: et al\.)?,? \(?((?:19|20)\d\d)[),;]", text)
    assert cited
    links = [[link] for link in re.findall(r"\]\((http[^ ]+)\)", text)]
    unlisted = [
        parts
        for parts in cited + links
        if not any(all(part in entry for part in parts) for entry in entries)
    ]
    assert unlisted == []


@pytest.mark.parametrize(
    "name",
    [
        *("Michaelis–Menten", "Lyapunov function", "ZNGI", "elasticity", "relative nonlinearity"),
        *("Hopf bifurcation", "Wright–Fisher", "Bray–Curtis", "priority effect", "diauxie"),
        *(r"\mu_{\max}", "K_s", "invasion fitness"),
    ],
)
def test_the_glossary_leads_to_a_section_that_uses_the_fields_name(root, name):
    page = (root / "book" / "glossary.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| \[(.*?)\]\(\.\./(.*?)#(.*?)\) \|(.*?)\|", page, re.MULTILINE)
    taught = [
        section
        for term, file, anchor, names in rows
        if name.lower() in f"{term} {names}".lower()
        for section in re.split(r"(?m)^#+ ", prose(root / file))
        if re.sub(r"\W", "", section.lower()).startswith(anchor.replace("-", ""))
    ]
    assert any(name.lower() in section.lower() for section in taught)


def test_the_glossarys_two_tables_say_the_same(root):
    page = (root / "book" / "glossary.md").read_text(encoding="utf-8")
    forward, backward = (
        [row.split("|")[1:3] for row in table.splitlines() if "](" in row and row[0] == "|"]
        for table in page.split("## From the papers to this book")
    )
    there = {(a.strip(), b.strip().lower()) for a, names in forward for b in names.split(";")}
    back = {(a.strip(), b.strip().lower()) for b, terms in backward for a in terms.split(";")}
    assert len(back) > 100
    assert {(term, name) for term, name in there if name} == back


def test_every_equation_and_exercise_that_is_cited_exists(root):
    text = "\n".join(map(prose, CHAPTERS))
    assert set(re.findall(r"Eqs?\. (\d+\.\d+)", text)) <= set(re.findall(r"\\tag\{(.*?)\}", text))
    teaching = (root / "book" / "teaching.md").read_text(encoding="utf-8")
    cited = re.findall(r"Exercise (\d+\.\d+)", text) + re.findall(r"[|,] (\d+\.\d)\b", teaching)
    assert set(cited) <= set(re.findall(r"### (\d+\.\d+)", text))


def test_the_table_of_results_names_real_sections(root):
    table = (root / "book" / "recomputed.md").read_text(encoding="utf-8")
    rows = re.findall(r"\]\(\.\./(chapters/.*?)\) \| (.*) \|", table)
    assert len(rows) > 40
    assert [heading for name, heading in rows if f"## {heading}\n" not in prose(root / name)] == []


@pytest.mark.parametrize(
    "name", ["README.md", pytest.param("book/sources.md", marks=pytest.mark.slow)]
)
def test_the_code_on_a_page_runs(root, name):
    blocks = re.findall(
        r"```python\n(.*?)```", (root / name).read_text(encoding="utf-8"), re.DOTALL
    )
    assert blocks
    exec("\n".join(blocks), {})


def test_the_instructors_example_works_as_the_page_says(root):
    page = (root / "book" / "grading.md").read_text(encoding="utf-8")
    scope = {"check": check}
    exec("\n".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL)), scope)
    assert check(scope["crop"], scope["CROP"]).status == "not attempted yet"
    assert "cannot be negative" in check(lambda a, b, R: (a - b * R) / R, scope["CROP"]).message
    assert scope["CROP"].answer(3, 1, 1) == 2


def test_the_readmes_picture_is_current(root):
    with Image.open(root / "book" / "_static" / "cover.png") as saved:
        difference = np.abs(np.asarray(saved, dtype=float) - np.asarray(cover.draw().wide))
    assert (difference > 60).mean() < 0.002
