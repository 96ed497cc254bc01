"""Each check rejects every slip in its solution, unless the slip changes no result.

Whether it does is judged on inputs that owe nothing to the checks' own: wide-ranging ones, and
small whole numbers, which often land exactly on a boundary.
"""

import ast
import warnings
from contextlib import suppress
from dataclasses import replace
from functools import wraps

import numpy as np
import pytest
from mutants import mutants
from notebooks import coding_cells

from crmlib.course import check
from crmlib.course.checking import _tried
from crmlib.course.comparing import same
from crmlib.course.exercises import EXERCISES

SOLUTIONS = coding_cells("solution")


def other_inputs(name, rng):
    whole, n = rng.random() < 0.5, rng.integers(2, 6)
    m = n + rng.integers(3)

    def x(*shape):
        return 1.0 * rng.integers(1, 4, shape) if whole else rng.lognormal(0, 1.5, shape)

    def sparse(*shape):
        return x(*shape) * (rng.random(shape) < 0.6)

    def square():
        return sparse(n, n) + np.diag(x(n))

    def shares(A):
        return A / A.sum(axis=0)

    def specialists(P, c):
        return P, c, (P.sum() + 1) / c, x()

    def springs(V):
        return x(n, n), V @ np.diag(1.0 + np.arange(n)) @ np.linalg.inv(V)

    return {
        "winner": lambda: (x(n), x(n), x(n)),
        "euler": lambda: (np.cos, x(n), x() / 10, rng.integers(9)),
        "jacobian": lambda: (sparse(m, n), x(m), x(n), x()),
        "coexist": lambda: (square(), x(n), sparse(n)),
        "sampled share": lambda: (np.eye(2) + rng.uniform(0, 0.5, (2, 2)),),
        "strengths": lambda: (square(), sparse(n, n), x(n)),
        "threshold": lambda: specialists(sparse(n, n), x()),
        "liebig growth": lambda: (sparse(m, n) + np.eye(m, n), x(m, n), sparse(m)),
        "mode dampings": lambda: springs(np.eye(n) + rng.uniform(-0.2, 0.2, (n, n))),
        "nestedness": lambda: (1 * (sparse(m, n) > 0),),
        "bearable": lambda: (float(x()), float(x())),
        "first loss": lambda: (square(), x(n), x(n), sparse(n), (x(n) - 2).clip(max=1)),
        "environment": lambda: (sparse(m, n), sparse(m, n), x(m), x(n), x()),
        "leftover": lambda: (x(n), x(n), x(), x()),
        "growth when rare": lambda: ((x(), 1 + x()), (x(), 1 + x()), x(), 1 + x()),
        "flows": lambda: (shares(square()), rng.choice([0, 0.3, 0.9]), sparse(n)),
        "uptake from samples": lambda: (x(m).cumsum(), x(m, n), x(m)),
    }[name]()


def compiled(source):
    scope = {"np": np, "SEED": 0}
    exec(source, scope)
    return scope[ast.parse(source).body[0].name]


def trials(name, solution):
    rng, found = np.random.default_rng(2024), []
    for _ in range(5 if name == "sampled share" else 300):
        case = other_inputs(name, rng)
        # A singular matrix, or a kick that costs nobody, is no input to the exercise.
        with suppress(ValueError):
            if np.abs(result := solution(*case)).max() < 1e9:
                found.append((case, result))
    return found


def differs(mutant, trials, tolerance):
    # An integral that nearly cancels cannot be held to a share of itself.
    floor = 1e-3 if mutant.__name__ == "growth_when_rare" else 1e-9
    # Leaving the two halves unjoined gives the same answer in another form.
    form = np.hstack if mutant.__name__ == "environment" else np.asarray
    try:
        return not all(
            np.allclose(form(mutant(*case)), end, tolerance, floor) for case, end in trials
        )
    except (ValueError, IndexError):
        return True


def wrongly_accepted(exercise, step=1):
    function, cell = SOLUTIONS[exercise.name]
    tree = next(node for node in ast.parse(cell).body if getattr(node, "name", "") == function)
    # Broken code warns, and must be rejected for its results and not for that.
    with warnings.catch_warnings(action="ignore"):
        others, sources = trials(exercise.name, compiled(ast.unparse(tree))), mutants(tree)
        assert len(others) >= 5
        assert len(sources) >= 40
        return [
            source
            for source in sources[::step]
            if check(compiled(source), exercise).status == "correct"
            and differs(compiled(source), others, exercise.tolerance)
        ]


@pytest.mark.slow
@pytest.mark.parametrize("name", EXERCISES)
def test_every_mutant_that_differs_is_rejected(name, full_sweeps):
    assert wrongly_accepted(EXERCISES[name], step=1 if full_sweeps else 4) == []


def test_a_check_that_lacks_its_boundary_case_is_found_out():
    exercise = EXERCISES["coexist"]
    missed = wrongly_accepted(replace(exercise, cases=exercise.cases[:-1]))
    assert any("N >= 0" in source for source in missed)


TIDYINGS = {
    "abs": np.abs,
    "at least 0": lambda x: np.maximum(x, 0),
    "at most 1": lambda x: np.minimum(x, 1),
    "rising": lambda x: np.sort(x, axis=0),
    "falling": lambda x: np.sort(x, axis=0)[::-1],
    "reversed": lambda x: x[::-1],
    "transposed": lambda x: x.T,
    "symmetric": lambda x: np.maximum(x, x.T),
    "no diagonal": lambda x: x - np.diag(np.diag(x)),
    "upper triangle": np.triu,
    "no more columns than rows": lambda x: x[:, : len(x)],
    "no more rows than columns": lambda x: x[: x.shape[1]],
    "no zeros": lambda x: np.where(x == 0, 1, x),
    "whole": np.round,
}
HARMLESS = {
    # These alter a result only where an inflow or a mortality would have to be negative.
    ("environment", "abs", "result"),
    ("environment", "at least 0", "result"),
    # No case has an answer of 0, as an integral cannot be held to within 0.1% of that.
    ("growth when rare", "no zeros", "result"),
}


def tidied(solution, tidy, place):
    """Return the solution with one argument, or its result, made more regular."""

    @wraps(solution)
    def attempt(*case):
        if place == "result":
            return tidy(np.asarray(solution(*case)))
        return solution(*case[:place], tidy(np.asarray(case[place])), *case[place + 1 :])

    return attempt


def passes(attempt, exercise):
    """Do as the check does, but stop at the first failure."""
    return all(
        same(_tried(attempt, case), expected, exercise.tolerance)
        for case, expected in zip(exercise.cases, exercise._expected, strict=True)
    )


def regularities(exercise):
    """List the ways in which the cases are so regular that a wrong answer can lean on them."""
    function, cell = SOLUTIONS[exercise.name]
    tree = next(node for node in ast.parse(cell).body if getattr(node, "name", "") == function)
    solution = compiled(ast.unparse(tree))
    with warnings.catch_warnings(action="ignore"):
        others = trials(exercise.name, solution)
        return {
            (exercise.name, words, place)
            for words, tidy in TIDYINGS.items()
            for place in ["result", *range(len(exercise.cases[0]))]
            if passes(attempt := tidied(solution, tidy, place), exercise)
            and differs(attempt, others, exercise.tolerance)
        }


@pytest.mark.slow
@pytest.mark.sweep(4)
@pytest.mark.parametrize("name", EXERCISES)
def test_no_wrong_answer_can_lean_on_regular_inputs(name):
    assert regularities(EXERCISES[name]) <= HARMLESS


def test_samples_that_only_fall_are_found_out():
    exercise = EXERCISES["uptake from samples"]
    falling = [case for case in exercise.cases if (np.diff(case[1], axis=0) <= 0).all()]
    assert (exercise.name, "falling", 1) in regularities(replace(exercise, cases=falling))
