"""Try a student's function on every case of an exercise."""

import io
from collections.abc import Iterator
from contextlib import nullcontext, redirect_stdout
from copy import deepcopy
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Literal

import numpy as np

from crmlib.course.comparing import is_comparable, numbers, same
from crmlib.course.exercise import Answer, Case, Exercise
from crmlib.course.patterns import Trial, how_it_is_off
from crmlib.course.showing import failure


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
    cases = exercise.cases
    # What it prints is of use once, and would then bury the feedback.
    results = [_tried(attempt, case, quiet=index > 0) for index, case in enumerate(cases)]
    if all(result is Ellipsis or isinstance(result, NotImplementedError) for result in results):
        return _UNTOUCHED
    expected = exercise._expected
    failed = [
        index
        for index, pair in enumerate(zip(results, expected, strict=True))
        if not same(*pair, exercise.tolerance)
    ]
    if not failed:
        return Feedback(
            "correct", f"your function gives the right answer on all {len(cases)} inputs."
        )
    least = min(failed, key=lambda index: _size(cases[index]))
    shown = failure(
        exercise._named(cases[least]), results[least], expected[least], exercise.tolerance
    )
    tally = f"fails on {len(failed)} of the {len(cases)} inputs."
    if advice := _advice(exercise, results, failed):
        opening = f"{advice}\nIt {tally} The smallest of those is"
    elif pattern := _pattern(exercise, results, failed):
        opening = f"it {tally} {pattern}\nThe smallest input on which it fails is"
    else:
        opening = f"it {tally} The smallest of those is"
    return Feedback("not yet right", f"{opening}\n{shown}")


def _tried(function: Answer, case: Case, *, quiet: bool = True) -> Any:
    """Return the result, or the error."""
    # A right answer may divide by 0 in a branch that it discards. A NaN that it keeps is shown.
    with np.errstate(all="ignore"), redirect_stdout(io.StringIO()) if quiet else nullcontext():
        try:
            # Copies, in case the function changes its arguments.
            result = function(*deepcopy(case))
            return list(result) if isinstance(result, Iterator) else result
        except Exception as error:
            return error


def _size(case: Case) -> int:
    return sum(1 if (array := numbers(value)) is None else array.size for value in case)


@lru_cache(maxsize=4096)
def _mistaken(exercise: Exercise, advice: str, index: int) -> Any:
    return _tried(exercise.mistakes[advice], exercise.cases[index])


def _advice(exercise: Exercise, results: list[Any], failed: list[int]) -> str:
    """Name the mistake that accounts for every result, right or wrong, if one does."""
    scores = {advice: _agreement(exercise, advice, results, failed) for advice in exercise.mistakes}
    best = max(scores, key=scores.__getitem__, default="")
    return best if best and scores[best] else ""


def _agreement(exercise: Exercise, advice: str, results: list[Any], failed: list[int]) -> int:
    """Return 0 unless a mistake fits every result, and otherwise more the closer that it fits."""
    matched, broken = set(), {}
    # The failures come first, as one of them rules out most mistakes.
    for index in dict.fromkeys([*failed, *range(len(results))]):
        wrong = _mistaken(exercise, advice, index)
        if not is_comparable(wrong) and index in failed:
            broken[index] = wrong
        elif _is_near(results[index], wrong, exercise._expected[index], exercise.tolerance):
            matched.add(index)
        else:
            return 0
    alike = sum(_break_alike(results[index], wrong) for index, wrong in broken.items())
    # Where the mistake itself breaks down, its other spellings may fail in other ways. But if it
    # does nothing else wrong, the way that it breaks is all the evidence, and an error that comes
    # on every input could have any cause.
    always_raises = all(isinstance(result, Exception) for result in results)
    if matched.isdisjoint(failed) and (alike < len(broken) or always_raises):
        return 0
    return 2 * len(matched) + alike


def _is_near(result: Any, wrong: Any, expected: Any, tolerance: float) -> bool:
    """Compare with a mistake's result, which is allowed the error that the answer would be."""
    if not is_comparable(wrong):
        return False
    if same(result, wrong, tolerance):
        return True
    given, mistaken, right = numbers(result), numbers(wrong), numbers(expected)
    if given is None or mistaken is None or right is None or not np.isfinite(right).all():
        return False
    with np.errstate(all="ignore"):
        fits = given.shape == mistaken.shape == right.shape
        return fits and bool((abs(given - mistaken) <= tolerance * abs(right)).all())


def _break_alike(result: Any, wrong: Any) -> bool:
    """Tell whether both are the same kind of error, both nothing, or both hold a NaN."""
    if wrong is None or isinstance(wrong, Exception):
        return type(result) is type(wrong)
    return numbers(result) is not None and not is_comparable(result)


def _pattern(exercise: Exercise, results: list[Any], failed: list[int]) -> str:
    trials = [
        Trial(exercise._named(case), results[index], exercise._expected[index], index in failed)
        for index, case in enumerate(exercise.cases)
    ]
    return how_it_is_off(trials, exercise.tolerance)
