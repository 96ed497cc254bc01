"""``crmlib grade``: run handed-in notebooks, and tabulate what their checks say."""

import math
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import groupby
from pathlib import Path
from threading import Event

from crmlib.core.cpu_count import usable_cores
from crmlib.course.exercises import EXERCISES
from crmlib.course.grading.running import Run, run_notebook
from crmlib.course.grading.submissions import Submission, exercises_in, find_submissions
from crmlib.course.grading.table import Row, new_table_path, write_table

TIME_LIMIT = 180
_WORST_FIRST = ["not checked", "not attempted yet", "not yet right", "correct"]


def grade_folder(folder: Path, output: Path | None, timeout: float, checks: Path | None) -> Path:
    """Grade every notebook under ``folder``, and return the path of the table."""
    if not 0 < timeout < math.inf:
        raise ValueError(f"--timeout must be a positive number of seconds, not {timeout:g}")
    submissions = find_submissions(folder)
    own = list(exercises_in(checks)) if checks else []
    table = new_table_path(folder, output)
    print(f"Running the code in {len(submissions)} notebooks, for up to {timeout:g} s each.")
    for (student, title), count in Counter((one.student, one.title) for one in submissions).items():
        if count > 1 and title:
            print(
                f"Note: {student!r} is taken as one student, but has {count} copies of {title!r}."
            )
    runs, stop = [], Event()
    with ThreadPoolExecutor(usable_cores()) as pool:
        try:
            for run in pool.map(lambda one: run_notebook(one, timeout, checks, stop), submissions):
                print(f"  {run.submission.name!r}: {run.trouble() or 'ran to its end'}", flush=True)
                runs.append(run)
        finally:
            stop.set()
    write_table(table, _rows(runs, own))
    return table


def _rows(runs: list[Run], own: list[str]) -> Iterator[Row]:
    expected = {run.submission.name: _expected(run, runs) for run in runs}
    # Nothing says what an unreadable notebook was for, so assume what most others were.
    usual = Counter(tuple(names) for names in expected.values() if names).most_common(1)
    for student, group in groupby(runs, lambda run: run.submission.student):
        handed_in = list(group)
        rows = [_row(run, name) for run in handed_in for name in expected[run.submission.name]]
        missing = own if rows or not usual else [*usual[0][0], *own]
        troubled = next((run for run in handed_in if run.trouble()), handed_in[0])
        rows += [_row(troubled, name) for name in missing]
        for name in dict.fromkeys(row.exercise for row in rows):
            tries = [row for row in rows if row.exercise == name]
            yield max(tries, key=lambda row: _WORST_FIRST.index(row.status))
        if not rows:
            why = troubled.trouble() or "no coding exercise was found"
            yield Row(student, troubled.submission.name, "", "not checked", 0, why)


def _expected(run: Run, runs: list[Run]) -> list[str]:
    """List a notebook's exercises, with an instructor's that only its classmates reached."""
    alike = [other for other in runs if other.submission.title == run.submission.title]
    added = [name for other in alike for name in other.marks if name not in EXERCISES]
    return list(dict.fromkeys([*run.submission.exercises, *run.marks, *added]))


def _row(run: Run, exercise: str) -> Row:
    one: Submission = run.submission
    why = run.trouble(exercise) or "it was not found"
    status, message = run.marks.get(exercise, ("not checked", why))
    if exercise in one.solved_by_the_book:
        message += " This copy holds the book's own solution."
    return Row(one.student, one.name, exercise, status, int(status == "correct"), message)
