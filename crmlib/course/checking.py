"""Check a student's function against the library."""

from collections.abc import Callable, Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

Answer = Callable[..., Any]


@dataclass(frozen=True)
class Exercise:
    """Inputs to try, the right answer, and the wrong answers that students often give."""

    cases: Sequence[tuple[Any, ...]]
    answer: Answer
    #: Each wrong answer, keyed by what to tell the student who gives it.
    mistakes: Mapping[str, Answer]
    tolerance: float = 1e-6


@dataclass(frozen=True)
class Feedback:
    """What :func:`check` found: a ``status`` and a ``message`` that explains it."""

    status: Literal["correct", "not yet right", "not attempted yet"]
    message: str

    def __repr__(self) -> str:
        return f"{self.status.capitalize()}: {self.message}"


_UNTOUCHED = Feedback("not attempted yet", "replace the ... with your answer, and run this again.")


def mark(attempt: Answer, exercise: Exercise) -> Feedback:
    """Try ``attempt`` on every case. Whatever it does wrong is reported, never raised."""
    results = []
    for case in exercise.cases:
        try:
            # Copies, in case the attempt changes its arguments.
            result = attempt(*deepcopy(case))
        except NotImplementedError:
            return _UNTOUCHED
        except Exception as error:
            shapes = ", ".join(str(np.shape(argument)) for argument in case)
            hint = (
                " Matrices here are [resource, consumer]." if isinstance(error, ValueError) else ""
            )
            return Feedback(
                "not yet right",
                f"on inputs of shapes {shapes} it raised {type(error).__name__}: {error}.{hint}",
            )
        if result is Ellipsis:
            return _UNTOUCHED
        if result is None:
            return Feedback("not yet right", "your function returns nothing. Is `return` missing?")
        results.append(result)
        expected = exercise.answer(*case)
        if not _same(result, expected, exercise.tolerance):
            return Feedback("not yet right", _diagnose(exercise, case, result, expected))
    return Feedback(
        "correct", f"your function gives the right answer on all {len(results)} inputs."
    )


def _same(result: Any, expected: Any, tolerance: float) -> bool:
    try:
        given = np.asarray(result, dtype=complex)
    except (TypeError, ValueError):
        return False
    wanted = np.asarray(expected, dtype=complex)
    floor = 1e-12 * np.abs(wanted[np.isfinite(wanted)]).max(initial=1)
    return given.shape == wanted.shape and np.allclose(given, wanted, rtol=tolerance, atol=floor)


def _diagnose(exercise: Exercise, case: tuple[Any, ...], result: Any, expected: Any) -> str:
    for advice, mistake in exercise.mistakes.items():
        try:
            wrong = mistake(*case)
        except ValueError:  # A transposed matrix does not fit every case.
            continue
        if _same(result, wrong, exercise.tolerance):
            return advice
    if np.ndim(expected) == 2 and _same(result, np.transpose(expected), exercise.tolerance):
        return "your matrix is the transpose of the right one."
    with np.printoptions(precision=4):
        inputs = "\n".join(str(argument) for argument in case)
        return f"on the inputs\n{inputs}\nit returned\n{result}\nbut the answer is\n{expected}"
