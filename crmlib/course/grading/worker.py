"""The process in which one notebook runs. It logs each mark as it comes, in case it is killed."""

import faulthandler
import json
import os
import sys
from pathlib import Path
from typing import Any

from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

from crmlib import course
from crmlib.course.exercise import Answer, Exercise
from crmlib.course.exercises import EXERCISES
from crmlib.course.grading.submissions import exercises_in
from crmlib.course.tasks import TASKS


class _Shell(InteractiveShell):
    """Runs cells as a kernel would, magics included, with no screen."""

    def enable_gui(self, gui: Any = None) -> None:
        """Let ``%matplotlib inline`` pass."""


def main(job: dict[str, Any]) -> None:
    """Run the cells, and then check the final version of each function that has not passed."""
    # In case the grader itself is killed, and cannot end this process.
    faulthandler.dump_traceback_later(min(float(job["seconds"]), 1e6) + 10, exit=True)
    sys.path.insert(0, os.getcwd())
    own = exercises_in(Path(job["checks"])) if job["checks"] else {}
    check, passed = course.check, {}

    def log(*entry: object) -> None:
        with open(job["log"], "a", encoding="utf-8") as file:
            print(json.dumps(entry), file=file)

    def logged_check(attempt: Answer, exercise: str | Exercise) -> course.Feedback:
        if isinstance(exercise, str) and exercise in TASKS.keys() - own.keys():
            return check(attempt, exercise)
        name = exercise.name if isinstance(exercise, Exercise) else exercise
        # The book's and the instructor's versions count, whatever the notebook has made of them.
        feedback = check(attempt, EXERCISES.get(name) or own.get(name, exercise))
        passed[name] = feedback.status == "correct"
        log("mark", name, feedback.status, feedback.message)
        return feedback

    course.check = logged_check
    shell: InteractiveShell = _Shell.instance(config=Config(HistoryManager=Config(enabled=False)))
    for place, source in job["code"]:
        log("cell", place)
        outcome = shell.run_cell(source)
        if error := outcome.error_before_exec or outcome.error_in_exec:
            log("error", place, f"{type(error).__name__}: {str(error)[:200]}")
    functions = {name: getattr(one.answer, "__name__", name) for name, one in own.items()}
    for name, function in (functions | job["functions"]).items():
        if not passed.get(name) and callable(shell.user_ns.get(function)):
            logged_check(shell.user_ns[function], name)
    log("end")


if __name__ == "__main__":
    main(json.loads(Path(sys.argv[1]).read_text(encoding="utf-8")))
    # A thread that the notebook left running would hold up an ordinary exit.
    os._exit(0)
