"""The book's coding exercises: starters, solutions, mistakes and other ways to be right."""

import re
from inspect import signature

import numpy as np
import pandas as pd
import pytest
from notebooks import coding_cells
from scipy.integrate import quad

from crmlib.course import check
from crmlib.course.exercises import EXERCISES as GRADED
from crmlib.course.tasks import TASKS

EXERCISES = GRADED | TASKS
STARTERS, SOLUTIONS = coding_cells("exercise") | coding_cells("task"), coding_cells("solution")
each_exercise = pytest.mark.parametrize("name", EXERCISES)


def function_in(cell):
    scope = {"np": np, "SEED": 0, "check": lambda *_: None}
    exec(cell[1], scope)
    return scope[cell[0]]


def test_each_exercise_has_a_starter_and_a_solution():
    assert GRADED.keys().isdisjoint(TASKS)
    assert STARTERS.keys() == SOLUTIONS.keys() == EXERCISES.keys()


@each_exercise
def test_solutions_pass_and_starters_do_not(name):
    assert check(function_in(SOLUTIONS[name]), name).status == "correct"
    assert check(function_in(STARTERS[name]), name).status == "not attempted yet"


@each_exercise
def test_a_starters_example_is_true_and_feedback_uses_its_names(name):
    starter = function_in(STARTERS[name])
    call, result = re.search(r"Example:(.*)\sgives\s(.*)", starter.__doc__, re.DOTALL).groups()
    scope = {"np": np, starter.__name__: function_in(SOLUTIONS[name])}
    expected = eval(result.strip().removeprefix("about ").removesuffix("."), scope)
    np.testing.assert_allclose(eval(call.strip(), scope), expected, rtol=0.02 * ("about" in result))
    message = check(lambda *_: "no", name).message
    assert re.findall(r"^    (\w+) = ", message, re.MULTILINE) == [*signature(starter).parameters]


@each_exercise
def test_typical_mistakes_fail_and_are_named(name):
    assert EXERCISES[name].mistakes
    for advice, mistake in EXERCISES[name].mistakes.items():
        feedback = check(mistake, name)
        assert (feedback.status, feedback.message.splitlines()[0]) == ("not yet right", advice)


@each_exercise
def test_the_input_that_is_shown_can_be_pasted_and_has_the_answer_shown(name):
    message = check(lambda *_: "no", name).message.replace("\n    ", "\n")
    arguments, answer = re.search(
        r"those is\n(.*)\nfor which.*the answer is\n(.*)", message, re.DOTALL
    ).groups()
    given = {}
    exec(arguments, {"np": np}, given)
    result = function_in(SOLUTIONS[name])(**given)
    np.testing.assert_allclose(result, eval(answer), rtol=max(EXERCISES[name].tolerance, 1e-5))


@each_exercise
@pytest.mark.parametrize(
    "form",
    [
        lambda x: x.tolist(),
        lambda x: x + 0j,
        lambda x: x.reshape(-1, 1) if x.ndim < 2 else pd.DataFrame(x),
        lambda x: pd.Series(x.ravel()) if x.ndim < 2 else tuple(map(tuple, x)),
        lambda x: (row for row in np.atleast_1d(x)),
    ],
    ids=["list", "complex", "column", "series", "generator"],
)
def test_a_right_answer_passes_in_any_ordinary_form(name, form):
    solution = function_in(SOLUTIONS[name])
    assert check(lambda *case: form(np.asarray(solution(*case))), name).status == "correct"


def nestedness_by_pairs(links):
    pairs = [(a, b) for i, a in enumerate(links.T) for b in links.T[:i]]
    return sum((a & b).sum() for a, b in pairs) / sum(min(a.sum(), b.sum()) for a, b in pairs)


def euler_in_place(rates, state, dt, steps):
    for _ in range(steps):
        state += dt * rates(state)
    return state


def unseeded_darts(edges):
    darts = np.random.default_rng().standard_normal((200_000, len(edges)))
    return np.all(darts @ np.linalg.inv(edges).T >= 0, axis=1).mean()


def first_positive_crossing(C, R, N, outflow, nu):
    sizes = -N / (np.linalg.inv(np.diag(R) @ C) @ (R * (outflow + C @ N) * nu))
    return min(size for size in sizes if size > 0)


def when_rare_by(mean):
    def growth(invader, resident, medium, dilution):
        def ratio(u):
            R = medium * (1 - dilution ** (u - 1))
            return invader[0] * (resident[1] + R) / (resident[0] * (invader[1] + R))

        return (mean(ratio) - 1) * np.log(dilution)

    return growth


@pytest.mark.parametrize(
    ("name", "attempt"),
    [
        ("winner", lambda C, mu, eps: max(range(len(C)), key=lambda i: eps[i] * C[i] / mu[i])),
        ("euler", euler_in_place),
        ("sampled share", unseeded_darts),
        ("nestedness", nestedness_by_pairs),
        ("bearable", lambda a, d: np.where(d**2 >= 2 * a, a, d * np.sqrt(a - d**2 / 4))),
        ("first loss", first_positive_crossing),
        ("environment", lambda C, P, R, N, e: [R * (C @ N) - P @ N, e * R @ C - P.sum(0)]),
        ("growth when rare", when_rare_by(lambda f: quad(f, 0, 1)[0])),
        ("growth when rare", when_rare_by(lambda f: f(np.linspace(0, 1, 10_000)).mean())),
        ("growth when rare", when_rare_by(lambda f: f(np.arange(0.0005, 1, 0.001)).mean())),
    ],
)
def test_another_way_to_the_answer_passes(name, attempt):
    assert check(attempt, name).status == "correct"


def darts_in_a_cube(edges):
    darts = np.random.default_rng(0).uniform(-1, 1, (len(edges), 200_000))
    return (np.linalg.solve(edges, darts) > 0).all(axis=0).mean()


def jacobian_of_one_efficiency(C, R, N, _):
    return EXERCISES["jacobian"].answer(C, R, N, 0.25)


@pytest.mark.parametrize(
    ("name", "attempt", "words"),
    [
        ("winner", lambda C, mu, eps: np.argmax(eps * C - mu), "fastest at R = 1"),
        ("winner", lambda C, mu, eps: np.argmax(eps * C), "mortality too"),
        ("winner", lambda C, mu, eps: np.argmax(C), "it fails on"),
        ("coexist", lambda C, mu, rho: (np.linalg.solve(C, rho) > 0).all(), "it fails on"),
        ("bearable", lambda a, d: a if d >= a else d * (a - d**2 / 4) ** 0.5, "where d = a"),
        ("bearable", lambda a, d: a if d**2 >= 1.9 * a else d * (a - d**2 / 4) ** 0.5, "it fails"),
        ("jacobian", jacobian_of_one_efficiency, "it fails on"),
        ("sampled share", darts_in_a_cube, "corners"),
    ],
)
def test_a_plausible_wrong_answer_fails_and_is_not_taken_for_another(name, attempt, words):
    feedback = check(attempt, name)
    assert feedback.status == "not yet right"
    assert words in feedback.message.splitlines()[0]


def test_a_forgotten_transpose_is_named_although_it_also_raises():
    function, source = SOLUTIONS["jacobian"]
    forgetful = function_in((function, source.replace("C.T", "C")))
    assert check(forgetful, "jacobian").message.startswith("the lower left block needs C.T")
