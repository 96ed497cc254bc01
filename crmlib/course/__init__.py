"""Checks for coding exercises, the book's or your own."""

from crmlib.core.checks import as_option
from crmlib.course.checking import Feedback, mark
from crmlib.course.exercise import Answer, Exercise
from crmlib.course.exercises import EXERCISES
from crmlib.course.export import write_sample_data
from crmlib.course.tasks import TASKS

__all__ = ["Exercise", "Feedback", "check", "write_sample_data"]


def check(attempt: Answer, exercise: str | Exercise) -> Feedback:
    """Try a function on many inputs, and say whether it solves an exercise.

    ``exercise`` is the name of one in the book, or an :class:`Exercise`. An untouched starter is
    "not attempted yet". A wrong answer is shown its smallest failing input, and a common mistake
    is named if it explains every result. Errors in ``attempt`` are reported, not raised, so a
    notebook always runs to its end.
    """
    if not callable(attempt):
        raise ValueError("attempt must be the function itself, without brackets after its name")
    if not isinstance(exercise, Exercise):
        known = EXERCISES | TASKS
        exercise = known[as_option("exercise", exercise, known)]
    return mark(attempt, exercise)
