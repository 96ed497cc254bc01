"""What `check` says, on exercises defined as an instructor would."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest

from crmlib.course import Exercise, check


def column_sums(C, scale):
    return scale * C.sum(axis=0)


SUMS = Exercise(
    cases=[(np.arange(12.0).reshape(3, 4), 2), (np.eye(3), 1), (np.array([[1.0, 2], [3, 4]]), 1)],
    answer=column_sums,
    mistakes={"sum down the columns.": lambda C, scale: scale * C.sum(axis=1)},
)


def test_the_smallest_failing_input_is_shown_with_its_names():
    assert repr(check(lambda A, k: k * A.max(axis=0), SUMS)) == (
        "Not yet right: it fails on 2 of the 3 inputs. The smallest of those is\n"
        "    C = np.array([[1.0, 2.0],\n"
        "                  [3.0, 4.0]])\n"
        "    scale = 1\n"
        "for which your function returns\n"
        "    np.array([3.0, 4.0])\n"
        "but the answer is\n"
        "    np.array([4.0, 6.0])"
    )


def test_a_mistake_is_named_only_if_it_matches_every_input():
    assert check(lambda C, k: k * C.sum(1), SUMS).message.startswith("sum down the columns.\n")
    assert check(lambda C, k: C.sum(1), SUMS).message.startswith("it fails on")


@pytest.mark.parametrize(
    ("attempt", "words"),
    [
        (lambda *_: 1 / 0, "raises ZeroDivisionError"),
        (lambda C: C, "raises TypeError"),
        (lambda C, k: C @ C, "Yours is of shape (2, 2), and the answer is of shape (2,)"),
        (lambda C, k: np.ones(len(C)) @ C.T * k, "it fails on 2"),
        (lambda C, k: C.T @ np.ones(7), "Look for a missing .T"),
        (lambda *_: None, "returns nothing"),
        (lambda C, k: [str(x) for x in k * C.sum(0)], "fails on 3"),
        (lambda C, k: -k * C.sum(0), "its sign reversed"),
        (lambda C, k: k * C.sum(0) + (np.arange(C.shape[1]) == 1), "They differ at [1]."),
        (lambda C, k: C.sum(0) * np.log(-1), "nan"),
        (lambda C, k: [1, [2, 3]], "[1, [2, 3]]"),
        (lambda C, k: C.fill(0) or 0, "the answer is"),
    ],
)
def test_a_broken_attempt_is_reported_and_spoils_nothing(attempt, words):
    feedback = check(attempt, SUMS)
    assert feedback.status == "not yet right"
    assert words in feedback.message
    assert check(column_sums, SUMS).status == "correct"


def test_a_transposed_result_is_named():
    outer = Exercise([([1, 2], [3, 4, 5]), ([1, 2], [3, 4])], np.outer)
    assert "transpose" in check(lambda a, b: np.outer(b, a), outer).message


def test_what_an_attempt_prints_appears_once(capsys):
    check(lambda C, k: print("here") or column_sums(C, k), SUMS)
    assert capsys.readouterr().out == "here\n"


@pytest.mark.parametrize(
    ("right", "accepted", "rejected"),
    [
        ("stable", " Stable", "unstable"),
        ({0, 2}, np.array([2, 0]), [0, 1, 2]),
        ({"R": 1.0, "N": [2, 3]}, {"N": (2, 3), "R": 1}, {"R": 1.0}),
        ((1.5, [2, 3]), [1.5, np.array([2, 3])], [1.5, [2, 4]]),
        (True, np.True_, "True"),
        (3e-20, 3.0000001e-20, 0),
        (0, 1e-16, 1e-3),
        (np.inf, float("inf"), 1e300),
    ],
)
def test_answers_of_other_kinds(right, accepted, rejected):
    exercise = Exercise([1, 2], lambda _: right)
    assert check(lambda _: accepted, exercise).status == "correct"
    assert check(lambda _: rejected, exercise).status == "not yet right"


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"cases": []}, "cases must"),
        ({"cases": 3}, "cases must"),
        ({"answer": 3}, "answer must"),
        ({"mistakes": [abs]}, "mistakes must"),
        ({"mistakes": {abs: "advice"}}, "mistakes must"),
        ({"tolerance": -1}, "tolerance"),
        ({"name": 3}, "name must"),
        ({"cases": [1, 0]}, r"given cases\[1\], raises ZeroDivisionError"),
        ({"cases": [(1, 2)]}, r"given cases\[0\], raises TypeError"),
        ({"answer": lambda x: np.nan}, "cannot be compared"),
        ({"answer": lambda x: None}, "cannot be compared"),
    ],
)
def test_a_faulty_exercise_is_refused_and_not_blamed_on_the_student(change, words):
    with pytest.raises(ValueError, match=words):
        check(abs, Exercise(**{"cases": [1, 2], "answer": lambda x: 1 / x} | change))


def test_of_two_mistakes_that_fit_the_closer_is_named():
    mistakes = {"vague.": lambda x: x + 1 if x < 3 else None, "exact.": lambda x: x + 1}
    assert check(lambda x: x + 1, Exercise([1, 2, 3], abs, mistakes)).message.startswith("exact.")


def test_a_mistake_that_only_breaks_is_named_if_the_attempt_breaks_alike():
    exercise = Exercise([[], [1], [2, 3]], lambda x: max(x, default=0), {"it may be empty.": max})
    assert check(lambda x: np.max(x), exercise).message.startswith("it may be empty.")
    assert check(lambda x: x[-1], exercise).message.startswith("it fails")
    assert check(lambda x: max(x, default=9), exercise).message.startswith("it fails")
    always = Exercise([1, 2], abs, {"never named.": lambda x: 1 / 0})
    assert check(lambda x: x // 0, always).message.startswith("it fails")


RNG = np.random.default_rng(0)
PAIRS = [tuple(row) for row in RNG.uniform(0.5, 4, (60, 2)).round(2)]
GAIN = Exercise(PAIRS, lambda a, b: a * b - 3)
SURPLUS = Exercise(PAIRS, lambda a, b: max(a * a - 4, 0) * b)
LARGER = Exercise(PAIRS, lambda a, b: a + b > 4)
SHAPED = [(RNG.uniform(1, 2, (m, n)), RNG.uniform(1, 2, m)) for m in (2, 3, 4) for n in (2, 3, 4)]
SHAPED += [(C + 1, R + 1) for C, R in SHAPED]
ROWS = Exercise(SHAPED, lambda C, R: R * C.sum(axis=1))
GRAM = Exercise(SHAPED, lambda C, R: R[:, None] * (C @ C.T))
JOINED = Exercise(SHAPED, lambda C, R: np.concatenate([R, R @ C]))
BLOCKS = Exercise(SHAPED, lambda C, R: np.block([[np.diag(R), C], [2 * C.T, C.T @ C]]))


def said(exercise, change):
    """Return what is said of an attempt that applies ``change`` to the right answer."""
    feedback = check(lambda *case: change(exercise.answer(*case), *case), exercise)
    assert feedback.status == "not yet right"
    return feedback.message.splitlines()[0].partition("inputs. ")[2]


def scaled(x, where, factor):
    x[where] *= factor
    return x


def noise(x):
    return np.sin(1e4 * x)


ALWAYS = "Your result is always "
RULES = [
    (GAIN, lambda x, a, b: 2.5 * x, ALWAYS + "2.5 times the answer."),
    (GAIN, lambda x, a, b: x / np.log(10), ALWAYS + "about 0.4343 times the answer."),
    (GAIN, lambda x, a, b: x + 3, ALWAYS + "too high by 3."),
    (GAIN, lambda x, a, b: x - 0.5, ALWAYS + "too low by 0.5."),
    (GAIN, lambda x, a, b: -x, ALWAYS + "the answer with its sign reversed."),
    (GAIN, lambda x, a, b: abs(x), ALWAYS + "the answer without its sign."),
    (GAIN, lambda x, a, b: 1 / x, ALWAYS + "1 divided by the answer."),
    (GAIN, lambda x, a, b: 1 - x, ALWAYS + "1 minus the answer."),
    (GAIN, lambda x, a, b: x * x, ALWAYS + "the square of the answer."),
    (ROWS, lambda x, C, R: x**0.5, ALWAYS + "the square root of the answer."),
    (GAIN, lambda x, a, b: x * b, ALWAYS + "the answer times b."),
    (GAIN, lambda x, a, b: x / a, ALWAYS + "the answer divided by a."),
    (GAIN, lambda x, a, b: x * a * a, ALWAYS + "the answer times a squared."),
    (GAIN, lambda x, a, b: x / b / b, ALWAYS + "the answer divided by b squared."),
    (GAIN, lambda x, a, b: x + a, ALWAYS + "the answer plus a."),
    (GAIN, lambda x, a, b: x - b, ALWAYS + "the answer minus b."),
    (ROWS, lambda x, C, R: list(x / R), ALWAYS + "the answer divided by R."),
    (GAIN, lambda x, a, b: 7, "Your result is 7 for every input."),
    (LARGER, lambda x, a, b: True, "Your result is True for every input."),
    (LARGER, lambda x, a, b: not x, ALWAYS + "the opposite of the answer."),
    (GRAM, lambda x, C, R: x.T, "Your matrix is the transpose of the right one."),
    (ROWS, lambda x, C, R: x[::-1], "Your values are right, but in reverse order."),
    (ROWS, lambda x, C, R: np.roll(x, 1), "Your values are right, but in another order."),
    (GAIN, lambda x, a, b: x + a / b, "Where it is wrong, it is always too high."),
    (GAIN, lambda x, a, b: x - a / b, "Where it is wrong, it is always too low."),
    (GRAM, lambda x, C, R: x + np.diag(noise(R)), "It is wrong only on the diagonal."),
    (GRAM, lambda x, C, R: x + np.triu(noise(x), 1), "It is wrong only above the diagonal."),
    (GRAM, lambda x, C, R: x + np.tril(noise(x), -1), "It is wrong only below the diagonal."),
    (
        GRAM,
        lambda x, C, R: x + noise(x) * (1 - np.eye(len(x))),
        "It is wrong only off the diagonal.",
    ),
    (ROWS, lambda x, C, R: scaled(x, -1, 1 + noise(R[0])), "It is wrong only in the last entry."),
    (ROWS, lambda x, C, R: scaled(x, 0, 1 + noise(R[0])), "It is wrong only in the first entry."),
    (
        JOINED,
        lambda x, C, R: scaled(x, np.s_[len(R) :], 2),
        "It is wrong only after the first len(R) entries. "
        "Where it is wrong, it is always 2 times the answer.",
    ),
    (
        BLOCKS,
        lambda x, C, R: scaled(x, np.s_[len(R) :, : len(R)], -1),
        "It is wrong only in the lower left block, if rows and columns are cut after len(R). "
        "Where it is wrong, it is always the answer with its sign reversed.",
    ),
    (SURPLUS, lambda x, a, b: x or noise(a), "It fails exactly where the answer is 0."),
    (
        GAIN,
        lambda x, a, b: x + noise(a) * (x < 0),
        "It fails exactly where the answer is negative.",
    ),
    (GAIN, lambda x, a, b: x + noise(a) * (a > b), "It fails exactly where a > b."),
    (GAIN, lambda x, a, b: x + noise(a) * (a > b + 0.5), "It fails only where a > b."),
    (LARGER, lambda x, a, b: a + b > 5.5, "It fails only where the answer is True."),
    (ROWS, lambda x, C, R: (C + C.T).size and x, "It fails exactly where C is not square."),
]
SILENCE = "The smallest of those is"


@pytest.mark.parametrize(("exercise", "change", "words"), RULES)
def test_without_a_known_mistake_it_says_how_the_result_is_off(exercise, change, words):
    assert said(exercise, change) == words


@pytest.mark.parametrize(("exercise", "change", "words"), RULES)
def test_one_case_to_the_contrary_silences_a_rule(exercise, change, words):
    def spoiled(x, *case):
        if not all(map(np.array_equal, case, odd)):
            return change(x, *case)
        if exercise is LARGER:
            return not change(x, *case)
        return x + (-1000 if "too high" in words else 1000) + noise(x)

    def is_right(case):
        with suppress(ValueError):
            return np.array_equal(change(exercise.answer(*case), *case), exercise.answer(*case))

    outside = [case for case in exercise.cases if is_right(case)] if "It fails" in words else []
    odd = min(outside, key=lambda case: np.sum(case[0]), default=exercise.cases[-1])
    assert not any(part in said(exercise, spoiled) for part in words.split(". "))


@pytest.mark.parametrize(("exercise", "change", "words"), RULES)
def test_a_handful_of_values_is_no_evidence(exercise, change, words):
    few = replace(exercise, cases=exercise.cases[: 3 if np.ndim(exercise._expected[0]) == 0 else 1])
    message = check(lambda *case: change(few.answer(*case), *case), few).message
    assert message.splitlines()[0].endswith((SILENCE, "inputs."))


@pytest.mark.parametrize("exercise", [GAIN, SURPLUS, LARGER, ROWS, BLOCKS])
def test_errors_at_random_are_seldom_given_a_pattern(exercise):
    rng = np.random.default_rng(1)

    def at_random(x, *_):
        if rng.random() < 0.6:
            return x
        return not x if exercise is LARGER else x + rng.normal(size=np.shape(x))

    assert sum(said(exercise, at_random) != SILENCE for _ in range(20)) <= 1


@pytest.mark.parametrize("exercise", [GAIN, LARGER, ROWS, BLOCKS])
@pytest.mark.parametrize(
    "result",
    [np.inf, np.nan, 1j, 1e308, 10**400, [], {}, "text", np.ones((2, 2, 2)), [[1], [1, 2]]],
)
def test_no_result_breaks_the_search_for_a_pattern(exercise, result):
    assert check(lambda *_: result, exercise).status == "not yet right"
    said(exercise, lambda x, first, _: result if np.sum(first) > 3 else x)
    said(exercise, lambda x, *_: x * result)
