"""The notebooks that each release wrote for a class still run, and are graded."""

import csv
from zipfile import ZipFile

import pytest
from released.releases import RELEASES

from crmlib.cli import main

# The quickest to run.
SAMPLE = "03-coexistence-range.ipynb"


def notebooks():
    for release in RELEASES:
        with ZipFile(release / "handouts.zip") as archive:
            for name in sorted(name for name in archive.namelist() if name.endswith(".ipynb")):
                marks = [pytest.mark.sampled] * (name == SAMPLE)
                yield pytest.param(release, name, id=f"{release.name} {name}", marks=marks)


@pytest.mark.slow
@pytest.mark.sweep(1, each="release")
@pytest.mark.parametrize(("release", "name"), [*notebooks()])
def test_every_cell_runs_and_every_solution_gets_its_mark(release, name, tmp_path, capsys):
    with ZipFile(release / "handouts.zip") as archive:
        data = [member for member in archive.namelist() if member.startswith("data/")]
        archive.extractall(tmp_path, [name, *data])
    main(["grade", str(tmp_path), "--timeout", "600"])
    assert f"{name!r}: ran to its end" in capsys.readouterr().out
    with (tmp_path / "grades.csv").open(encoding="utf-8-sig") as file:
        marks = {row["exercise"]: row["status"] for row in csv.DictReader(file)}
    # An exercise that came later has a row too, which says that it was not found.
    known = (release / "names.txt").read_text(encoding="utf-8").splitlines()
    assert {status for one, status in marks.items() if f"exercise {one}" in known} == {"correct"}
