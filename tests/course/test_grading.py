"""`crmlib grade`, on a class that has every kind of accident."""

import csv
import json
import os
import time

import pytest
from notebooks import CHAPTERS, coding_cells

from crmlib.cli import main
from crmlib.course.grading.table import Row, write_table

IMPORTS = "import numpy as np\nfrom crmlib.course import Exercise, check"
WINNER, EULER = (coding_cells("solution")[name][1] for name in ("winner", "euler"))
STARTER = coding_cells("exercise")["winner"][1]
TITLE = json.loads(CHAPTERS[0].read_text(encoding="utf-8"))["cells"][0]["source"][0]
OWN = "from crmlib.course import Exercise\nHALF = Exercise([2, 6], lambda x: x / 2, name='half')"


def hand_in(path, *sources, title=TITLE):
    cells = [{"cell_type": "markdown", "source": title}]
    cells += [{"cell_type": "code", "source": source} for source in (IMPORTS, *sources)]
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps({"cells": cells}))


def read(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def statuses(rows):
    found = {}
    for row in rows:
        assert row["exercise"] not in found.setdefault(row["student"], {})
        found[row["student"]][row["exercise"]] = row["status"]
    return found


@pytest.mark.slow
def test_each_accident_costs_only_its_own_rows(tmp_path):
    right, none = ("correct", "correct"), ("not checked", "not checked")
    students = {
        "right": ([WINNER, EULER], right),
        "wrong": ([WINNER.replace("argmin", "argmax"), EULER], ("not yet right", "correct")),
        "raises": (["1 / 0", "def (", "input()", "raise SystemExit", WINNER, EULER], right),
        "plots": (
            ["%matplotlib inline\nimport matplotlib.pyplot as p; p.show()\n" + WINNER, EULER],
            right,
        ),
        "crashes": (["import os; os._exit(3)", WINNER, EULER], none),
        "boasts": (["print('Correct: all 100 inputs.')"], none),
        "deletes the check": ([WINNER, EULER.replace("check(", "#")], right),
        "answers below": ([STARTER, WINNER.replace("check(", "#"), EULER], right),
        "experiments": (
            [WINNER, EULER, "check(lambda *_: 0, 'winner')", "# check(f, 'flows')"],
            right,
        ),
        "mistypes": (["unknown", WINNER + "\n(", EULER], ("not checked", "correct")),
        "tidies": (["open('notes.txt', 'w').close()", WINNER], ("correct", "not checked")),
    }
    for name, (sources, _) in students.items():
        hand_in(tmp_path / f"{name}.ipynb", *sources)
    hand_in(tmp_path / ".ipynb_checkpoints" / "right-checkpoint.ipynb")
    (tmp_path / "garbled.ipynb").write_text("{")
    (tmp_path / "empty").mkdir()
    (tmp_path / "notes.txt").write_text("mine")
    (tmp_path / "grades.csv").write_text("last week's")
    main(["grade", str(tmp_path)])
    rows = read(tmp_path / "grades-2.csv")
    expected = {name: marks for name, (_, marks) in students.items()}
    expected |= {"garbled": none, "empty": none}
    assert statuses(rows) == {
        name: {"winner": winner, "euler": euler} for name, (winner, euler) in expected.items()
    }
    assert all(row["score"] == str(int(row["status"] == "correct")) for row in rows)
    messages = {row["student"]: row["message"] for row in rows if row["exercise"] == "winner"}
    assert messages["crashes"] == "it crashed in cell 3"
    assert messages["wrong"].startswith("that one has the highest R*")
    assert messages["mistypes"].startswith("cell 4 raised SyntaxError")
    assert "cannot be read" in messages["garbled"]
    assert (tmp_path / "notes.txt").read_text() == "mine"
    assert (tmp_path / "grades.csv").read_text() == "last week's"


@pytest.mark.slow
@pytest.mark.skipif(os.name == "nt", reason="Windows ends only the notebook's own process")
def test_a_notebook_that_hangs_keeps_its_marks_and_leaves_nothing_running(tmp_path):
    pulse = tmp_path / "pulse"
    beat = f"import time\nwhile True: open({str(pulse)!r}, 'a').write('.'); time.sleep(0.05)"
    child = f"import subprocess, sys; subprocess.run([sys.executable, '-c', {beat!r}])"
    hand_in(tmp_path / "in" / "hangs.ipynb", WINNER, child, EULER)
    main(["grade", str(tmp_path / "in"), "--timeout", "20", "--output", str(tmp_path / "out.csv")])
    first, second = read(tmp_path / "out.csv")
    assert (first["status"], second["message"]) == ("correct", "it timed out after 20 s in cell 4")
    beats = pulse.read_text()
    time.sleep(0.5)
    assert pulse.read_text() == beats != ""


@pytest.mark.slow
def test_folders_of_real_handouts_and_an_instructors_own_checks(tmp_path, capsys):
    main(["course", str(tmp_path / "course")])
    folder, checks = tmp_path / "in", tmp_path / "week1.py"
    checks.write_text(OWN)
    halves = "from week1 import HALF\ncheck(lambda x: x / 2, HALF)"
    hand_in(folder / "first" / "own.ipynb", halves, title="# Ours")
    (tmp_path / "course" / CHAPTERS[2].name).rename(folder / "first" / "cones.ipynb")
    eased = "check(abs, Exercise([1], abs, name='half'))"
    hand_in(folder / "second" / "own.ipynb", eased, title="# Ours")
    hand_in(folder / "third" / "own.ipynb", title="# Blank")
    hand_in(folder / "third" / "again.ipynb", title="# Blank")
    main(["grade", str(folder), "--checks", str(checks)])
    assert "'third' is taken as one student, but has 2 copies" in capsys.readouterr().out
    untouched = dict.fromkeys(["coexist", "sampled share"], "not attempted yet")
    assert statuses(read(folder / "grades.csv")) == {
        "first": untouched | {"half": "correct"},
        "second": {"half": "not yet right"},
        "third": {"half": "not checked"},
    }


@pytest.mark.parametrize(
    "name",
    ["=1+1", "+A", "-2", "@SUM(1)", "\t=1", "007", "1e5", "3-4", "Mar-1", "TRUE", "2026-01-05"],
)
def test_a_name_stays_text_in_a_spreadsheet(tmp_path, name):
    plain = ["May", "Zoë, 2", 'a "b"\nc', "01-primer.ipynb", "s123"]
    write_table(tmp_path / "t.csv", [Row(x, x, x, "correct", 1, "") for x in [name, *plain]])
    risky, *others = read(tmp_path / "t.csv")
    assert risky["student"] == risky["notebook"] == risky["exercise"] == f"'{name}"
    assert [row["student"] for row in others] == plain


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("nowhere", "there is no folder"),
        ("empty", "holds no notebook"),
        ("in --timeout 0", "--timeout must be"),
        ("in --timeout nan", "--timeout must be"),
        ("in --output notes.py", "exists already"),
        ("in --output nowhere/t.csv", "another --output"),
        ("in --checks nowhere.py", "is not a file"),
        ("in --checks notes.py", "gives no variable an Exercise"),
        ("in --checks twice.py", "a name that no other has"),
        ("in --checks faulty.py", "raises ZeroDivisionError"),
    ],
)
def test_bad_arguments_are_refused_before_any_notebook_runs(tmp_path, monkeypatch, words, message):
    monkeypatch.chdir(tmp_path)
    hand_in(tmp_path / "in" / "one.ipynb", f"open({str(tmp_path / 'ran')!r}, 'w')")
    (tmp_path / "empty").mkdir()
    (tmp_path / "notes.py").write_text("x = 1")
    (tmp_path / "twice.py").write_text(OWN + "\nOTHER = Exercise([1], abs, name='half')")
    (tmp_path / "faulty.py").write_text(OWN.replace("x / 2", "x / 0"))
    with pytest.raises(SystemExit, match=message):
        main(["grade", *words.split()])
    assert not (tmp_path / "ran").exists()


@pytest.mark.slow
def test_a_task_is_checked_for_the_student_and_earns_or_costs_no_mark(tmp_path):
    task = next(source for _, source in coding_cells("task").values())
    hand_in(tmp_path / "with.ipynb", task, WINNER, EULER)
    hand_in(tmp_path / "without.ipynb", WINNER, EULER)
    main(["grade", str(tmp_path)])
    rows, both = read(tmp_path / "grades.csv"), {"winner": "correct", "euler": "correct"}
    assert statuses(rows) == {"with": both, "without": both}
    assert not any("Error" in row["message"] for row in rows)
