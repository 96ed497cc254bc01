"""Say how a wrong answer is off, when no known mistake accounts for it.

Each statement holds on every case, within the exercise's tolerance, and is made only on enough
evidence that chance is an unlikely cause.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import permutations, product
from math import comb, prod
from typing import Any

import numpy as np

from crmlib.core.checks import Array
from crmlib.course.comparing import numbers, same, shaped_like, wrong_entries

_FEWEST = 4  # Different values, or failing cases, on which a statement may rest.
_FEWEST_ON_ONE_SIDE = 10
_CHANCE = 0.002


@dataclass(frozen=True)
class Trial:
    """One case: its arguments by name, what came of them, and what should have."""

    arguments: Mapping[str, Any]
    result: Any
    expected: Any
    failed: bool


@dataclass(frozen=True)
class _Pair:
    """A result and its answer as real arrays of one shape, with the numerical arguments."""

    given: Array
    wanted: Array
    wrong: Any
    arguments: Mapping[str, Array]

    def where_wrong(self) -> "_Pair":
        arguments = {
            name: value[self.wrong] if value.ndim else value
            for name, value in self.arguments.items()
            if value.shape in ((), self.wanted.shape)
        }
        return _Pair(self.given[self.wrong], self.wanted[self.wrong], True, arguments)


def how_it_is_off(trials: Sequence[Trial], tolerance: float) -> str:
    """Return a sentence or a few on what the failures share, or none."""
    with np.errstate(all="ignore"):
        if whole := _as_a_whole(trials, tolerance):
            return whole
        found = [_branch(trials, tolerance)]
        pairs = [pair for trial in trials if (pair := _paired(trial, tolerance))]
        if len(pairs) == len(trials) and not all(_is_truth(trial.expected) for trial in trials):
            if relation := _relation(pairs, tolerance):
                return f"Your result is always {relation}."
            failing = [pair for pair in pairs if pair.wrong.any()]
            parts = [pair.where_wrong() for pair in failing]
            relation = _relation(parts, tolerance) or _side(parts)
            found += [_place(failing), relation and f"Where it is wrong, it is always {relation}."]
        return " ".join(filter(None, found))


def _is_truth(value: Any) -> bool:
    return isinstance(value, bool | np.bool_)


def _real(value: Any) -> Array | None:
    array = numbers(value)
    return None if array is None or np.isnan(array).any() or array.imag.any() else array.real


def _reals(values: Mapping[str, Any]) -> dict[str, Array]:
    return {name: array for name, value in values.items() if (array := _real(value)) is not None}


def _paired(trial: Trial, tolerance: float) -> _Pair | None:
    if (wanted := _real(trial.expected)) is None:
        return None
    if (given := _real(shaped_like(trial.result, wanted))) is None:
        return None
    wrong = np.zeros(given.shape, dtype=bool)
    for index in wrong_entries(given, wanted.astype(complex), tolerance) or ():
        wrong[tuple(index)] = True
    return _Pair(given, np.atleast_1d(wanted), wrong, _reals(trial.arguments))


def _as_a_whole(trials: Sequence[Trial], tolerance: float) -> str:
    """Look for the right values in other places, or for one result to every input."""
    results, answers = [trial.result for trial in trials], [_real(t.expected) for t in trials]
    wanted = [answer for answer in answers if answer is not None]
    if len(wanted) < len(trials):
        return ""

    def always(change: Callable[[Array], Any], given: Sequence[Any] = results) -> bool:
        return all(same(a, change(b), tolerance) for a, b in zip(given, wanted, strict=True))

    failing = [answer.ravel() for answer, t in zip(wanted, trials, strict=True) if t.failed]
    if len(failing) >= _FEWEST and (first := _real(results[0])) is not None and first.size == 1:
        truths = all(_is_truth(trial.expected) for trial in trials)
        if always(lambda _: first):
            value = bool(first.item()) if _is_truth(results[0]) else f"{first.item() + 0:.6g}"
            return f"Your result is {value} for every input."
        if truths and len(failing) >= 2 * _FEWEST and always(np.logical_not):
            return "Your result is always the opposite of the answer."
    if len(failing) < 2 or len(np.unique(np.concatenate(failing))) < _FEWEST:
        return ""
    if always(np.transpose):
        return "Your matrix is the transpose of the right one."
    if all(answer.ndim == 1 for answer in wanted):
        if always(np.flip):
            return "Your values are right, but in reverse order."
        rows = [shaped_like(a, b) for a, b in zip(results, wanted, strict=True)]
        if always(np.sort, [None if row is None else np.sort(row) for row in rows]):
            return "Your values are right, but in another order."
    return ""


# Each gives two arrays that agree if the relation holds.
_Relation = Callable[[_Pair], tuple[Array, Array]]
_PLAIN: dict[str, _Relation] = {
    "the answer with its sign reversed": lambda p: (-p.given, p.wanted),
    "the answer without its sign": lambda p: (p.given, np.abs(p.wanted)),
    "1 divided by the answer": lambda p: (1 / p.given, p.wanted),
    "1 minus the answer": lambda p: (1 - p.given, p.wanted),
    "the square of the answer": lambda p: (p.given, p.wanted**2),
    "the square root of the answer": lambda p: (p.given, np.sqrt(p.wanted)),
}
_WITH_AN_ARGUMENT: dict[str, Callable[[Array, Array], Array]] = {
    "times {}": np.multiply,
    "divided by {}": np.divide,
    "times {} squared": lambda wanted, x: wanted * x**2,
    "divided by {} squared": lambda wanted, x: wanted / x**2,
    "plus {}": np.add,
    "minus {}": np.subtract,
}


def _relation(pairs: Sequence[_Pair], tolerance: float) -> str:
    """Name a formula that turns each answer into its result."""
    given = np.concatenate([pair.given[pair.wrong].ravel() for pair in pairs])
    wanted = np.concatenate([pair.wanted[pair.wrong].ravel() for pair in pairs])
    telling = np.isfinite(given) & np.isfinite(wanted) & (wanted != 0)
    given, wanted = given[telling], wanted[telling]
    if len(pairs) < 2 or min(len(np.unique(given)), len(np.unique(wanted))) < _FEWEST:
        return ""

    def holds(relation: _Relation) -> bool:
        return all(same(*relation(pair), tolerance) for pair in pairs)

    def written(number: float) -> str:
        exact = tolerance <= 1e-4 and np.isclose(float(f"{number:.4g}"), number, 1e-6, 0)
        return f"{number:.4g}" if exact else f"about {number:.{3 if tolerance > 1e-4 else 4}g}"

    factor, offset = float(np.median(given / wanted)), float(np.median(given - wanted))
    relations = _PLAIN | {
        f"{written(factor)} times the answer": lambda p: (p.given / factor, p.wanted),
        f"too {'high' if offset > 0 else 'low'} by {written(abs(offset))}": lambda p: (
            p.given - offset,
            p.wanted,
        ),
    }
    for words, relation in relations.items():
        if holds(relation):
            return words
    for name, (words, formula) in product(pairs[0].arguments, _WITH_AN_ARGUMENT.items()):
        if all(
            (x := pair.arguments.get(name)) is not None
            and x.shape in ((), pair.wanted.shape)
            and same(pair.given, formula(pair.wanted, x), tolerance)
            for pair in pairs
        ):
            return f"the answer {words.format(name)}"
    return ""


def _side(parts: Sequence[_Pair]) -> str:
    errors = np.concatenate([part.given - part.wanted for part in parts])
    if len(parts) < _FEWEST_ON_ONE_SIDE:
        return ""
    return "too high" if (errors > 0).all() else "too low" if (errors < 0).all() else ""


def _regions(pair: _Pair) -> Iterator[tuple[str, Any]]:
    """Yield parts of the answer, as masks. The arguments' lengths say where blocks may meet."""
    places = np.indices(pair.wanted.shape)
    # A vector's length names a block better than a matrix's does.
    by_rank = sorted(pair.arguments.items(), key=lambda item: item[1].ndim)
    cuts = {f"len({name})": len(value) for name, value in by_rank if value.ndim}
    if pair.wanted.ndim == 1:
        yield "in the first entry", places[0] == 0
        yield "in the last entry", places[0] == len(pair.wanted) - 1
        for length, cut in cuts.items():
            yield f"in the first {length} entries", places[0] < cut
            yield f"after the first {length} entries", places[0] >= cut
    elif pair.wanted.ndim == 2:
        rows, columns = places
        yield "on the diagonal", rows == columns
        for (length, cut), low, right in product(cuts.items(), (False, True), (False, True)):
            corner = f"{'lower' if low else 'upper'} {'right' if right else 'left'}"
            yield (
                f"in the {corner} block, if rows and columns are cut after {length}",
                ((rows >= cut) == low) & ((columns >= cut) == right),
            )
        yield "above the diagonal", rows < columns
        yield "below the diagonal", rows > columns
        yield "off the diagonal", rows != columns


def _place(failing: Sequence[_Pair]) -> str:
    """Name the smallest part of the answer that holds every wrong entry."""
    regions = [dict(_regions(pair)) for pair in failing]
    chances = {
        words: prod(mask.mean() ** wrong.sum() for mask, wrong in masks)
        for words in regions[0]
        if all(words in known for known in regions)
        for masks in [[(r[words], pair.wrong) for r, pair in zip(regions, failing, strict=True)]]
        if all(mask[wrong].all() for mask, wrong in masks)
    }
    best = min(chances, key=chances.__getitem__, default="")
    enough = best and len(failing) >= _FEWEST and chances[best] * len(regions[0]) < _CHANCE
    return f"It is wrong only {best}." if enough else ""


def _conditions(trial: Trial, tolerance: float) -> Iterator[str]:
    """Yield what is true of one case, in the terms on which an answer may branch."""
    arguments, wanted = _reals(trial.arguments), _real(trial.expected)
    scalars = {name: value for name, value in arguments.items() if not value.ndim}
    if _is_truth(trial.expected) or isinstance(trial.expected, str):
        yield f"the answer is {trial.expected if wanted is not None else repr(trial.expected)}"
    elif wanted is not None and not wanted.ndim:
        yield "the answer is 0" if wanted == 0 else "the answer is not 0"
        if wanted != 0:
            yield f"the answer is {'negative' if wanted < 0 else 'positive'}"
        for name, value in scalars.items():
            yield f"the answer {'equals' if same(wanted, value, tolerance) else 'is not'} {name}"
    elif wanted is not None:
        arguments = {"the answer": wanted, **arguments}
    for name, value in arguments.items():
        if (value == 0).any():
            yield f"{name} {'holds a' if value.ndim else 'is'} 0"
        if (value < 0).any():
            yield f"{name} {'holds a negative number' if value.ndim else 'is negative'}"
        if value.ndim == 2:
            yield f"{name} is {'square' if len(value) == len(value.T) else 'not square'}"
            if not np.array_equal(value, value.T):
                yield f"{name} is not symmetric"
        if value.ndim:
            yield from (f"len({name}) > {size}" for size in (1, 2, 3) if len(value) > size)
        elif value != 1:
            yield from (f"{name} is not 1", f"{name} {'>' if value > 1 else '<'} 1")
    for (name, value), (other, bound) in permutations(arguments.items(), 2):
        if not value.ndim and not bound.ndim and value >= bound:
            yield f"{name} {'>' if value > bound else 'equals'} {other}"
        elif value.ndim and not bound.ndim and name != "the answer":
            for words, holds in (("above", value > bound), ("below", value < bound)):
                if holds.any():
                    yield f"some entry of {name} is {words} {other}"
                    if holds.all():
                        yield f"every entry of {name} is {words} {other}"


def _branch(trials: Sequence[Trial], tolerance: float) -> str:
    """Name the narrowest condition that every failing case meets."""
    met = [dict.fromkeys(_conditions(trial, tolerance)) for trial in trials]
    failing = [facts for facts, trial in zip(met, trials, strict=True) if trial.failed]
    counts = {
        fact: sum(fact in facts for facts in met)
        for fact in failing[0]
        if all(fact in facts for facts in failing)
    }
    if not counts or len(failing) < _FEWEST:
        return ""
    best = min(counts, key=counts.__getitem__)
    # How often so many failures, placed at random, would all meet one of the conditions.
    chance = comb(counts[best], len(failing)) / comb(len(trials), len(failing))
    if chance * len(set().union(*met)) >= _CHANCE:
        return ""
    return f"It fails {'exactly' if counts[best] == len(failing) else 'only'} where {best}."
