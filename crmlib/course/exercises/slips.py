"""Write an exercise's mistakes as one table, whose rows share their working."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

from crmlib.course.exercise import Answer, Case, Exercise

#: Each piece of advice, with what the mistake behind it gives on one case.
Slips = Mapping[str, Callable[[], Any]]


def exercise(
    cases: Sequence[Case], answer: Answer, slips: Callable[..., Slips], tolerance: float = 1e-6
) -> Exercise:
    """Make an exercise whose ``slips`` takes the same arguments as its answer.

    Advice describes what the result amounts to, as many spellings lead to the same numbers.
    """

    def mistake(advice: str, *case: Any) -> Any:
        return slips(*case)[advice]()

    mistakes = {advice: partial(mistake, advice) for advice in slips(*cases[0])}
    return Exercise(cases, answer, mistakes, tolerance)
