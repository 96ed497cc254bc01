"""Checks for the book's coding exercises."""

from crmlib.core.checks import as_option
from crmlib.course.checking import Answer, Feedback, mark
from crmlib.course.exercises import EXERCISES

__all__ = ["Feedback", "check"]


def check(attempt: Answer, exercise: str) -> Feedback:
    """Try a function on several inputs, and say whether it solves the named exercise.

    An untouched starter is "not attempted yet", and a common mistake is named. Errors in
    ``attempt`` are reported, not raised, so a notebook always runs to its end.
    """
    if not callable(attempt):
        raise ValueError("attempt must be the function itself, without brackets after its name")
    return mark(attempt, EXERCISES[as_option("exercise", exercise, EXERCISES)])
