"""The coding exercises of the primer."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from crmlib.core.checks import Array
from crmlib.course.exercise import Case
from crmlib.course.exercises.drawing import Draws, repeated, short
from crmlib.course.exercises.slips import Slips, exercise
from crmlib.models.substitutable import Substitutable

_draw = Draws(1)


def _winner(C: Array, mortality: Array, efficiency: Array) -> int:
    model = Substitutable(consumption=[C], efficiency=[efficiency], inflow=1, mortality=mortality)
    return int(model.steady_state().consumers.argmax())


def _rivals(n: int) -> Case:
    """Draw consumers that trade one trait against another, so that no single trait decides."""
    while True:
        C, efficiency = _draw.array(n), _draw.array(n, low=0.1, high=3)
        mortality = short(efficiency * C * _draw.number(0.02, 50) * _draw.array(n, low=1, high=2))
        best, second = np.sort(mortality / (efficiency * C))[:2]
        if second > 1.001 * best:
            return C, mortality, efficiency


def _winner_slips(C: Array, mu: Array, eps: Array) -> Slips:
    levels = mu / (eps * C)
    return {
        "that one has the highest R*. Who can grow when food is scarcest?": levels.argmax,
        "you returned the lowest R* itself; return its index.": levels.min,
        "you returned the highest R*; return the index of the winner.": levels.max,
        "you returned every R*; return the index of the winner.": lambda: levels,
        "you ranked all the consumers; return one index.": levels.argsort,
        "you marked the winner among all the consumers; return its index.": lambda: (
            levels == levels.min()
        ),
        "an index counts from 0.": lambda: levels.argmin() + 1,
        "R* depends on efficiency too.": (mu / C).argmin,
        "R* depends on the consumption rate too.": (mu / eps).argmin,
        "R* depends on mortality too.": (eps * C).argmax,
        "R* depends on more than mortality.": mu.argmin,
        "R* depends on more than efficiency.": eps.argmax,
        "that one grows fastest at R = 1, but R will not stay there.": (eps * C - mu).argmax,
        "that one grows slowest at R = 1. Compare the levels at which they break even.": (
            eps * C - mu
        ).argmin,
        "your R* rises with C, but a faster eater needs less. Are brackets missing?": (
            mu / eps * C
        ).argmin,
        "your R* rises with efficiency, but an efficient consumer needs less.": (
            mu * eps / C
        ).argmin,
        "your R* rises with both C and efficiency, but each lowers the need for food.": (
            mu * eps * C
        ).argmin,
        "your R* falls with mortality, but one that dies faster needs more.": (mu * eps * C).argmax,
        "growth is a product of efficiency and uptake, and not their sum.": (mu / (eps + C)).argmin,
    }


@dataclass(frozen=True, repr=False)
class _RateFunction:
    """A flask's equations, as the plain function that a student's integrator calls."""

    inflow: list[float]
    growth: list[float]
    effects: list[list[float]]

    def __call__(self, state: ArrayLike) -> Array:
        x = np.asarray(state, dtype=float)
        return self.inflow + x * (self.growth + np.dot(self.effects, x))

    def __repr__(self) -> str:
        return f"lambda x: {self.inflow} + x * ({self.growth} + np.dot({self.effects}, x))"


def _flask(consumers: int) -> tuple[_RateFunction, Array]:
    C, effects = _draw.array(consumers, high=2), np.zeros((consumers + 1, consumers + 1))
    effects[0, 1:], effects[1:, 0] = -C, C / 2
    losses = -_draw.array(consumers + 1, high=1)
    rates = _RateFunction(
        [_draw.number(high=2)] + [0] * consumers, losses.tolist(), effects.tolist()
    )
    return rates, _draw.array(consumers + 1, high=2)


def _overdrawn(dt: float, steps: int) -> Case:
    """Draw a state that starts below 0 in one entry, and is driven below 0 in the other."""
    rates = _RateFunction([-_draw.number(2, 4), 0], [-0.5, -0.2], [[0, -0.1], [0.1, 0]])
    return rates, _draw.array(2, high=1) * [1, -1], dt, steps


def _euler_path(rates: _RateFunction, state: Array, dt: float, steps: int) -> Array:
    path = [state]
    for _ in range(steps):
        path.append(path[-1] + dt * rates(path[-1]))
    return np.array(path)


def _euler(rates: _RateFunction, state: Array, dt: float, steps: int) -> Array:
    return _euler_path(rates, state, dt, steps)[-1]


def _euler_slips(f: _RateFunction, start: Array, dt: float, steps: int) -> Slips:
    def repeat(step: Callable[[Array], Array], count: int = steps) -> Array:
        state = start
        for _ in range(count):
            state = step(state)
        return state

    def forward(x: Array) -> Array:
        return x + dt * f(x)

    def in_turn(x: Array) -> Array:
        x = x.copy()
        for k in range(len(x)):
            x[k] = forward(x)[k]
        return x

    return {
        "multiply the rates by dt.": lambda: repeat(lambda x: x + f(x)),
        "you divide the rates by dt, so a shorter step goes further.": lambda: repeat(
            lambda x: x + f(x) / dt
        ),
        "dt is added to the state; it should scale the rates.": lambda: repeat(
            lambda x: x + dt + f(x)
        ),
        "dt scales your whole state; it should scale only the rates.": lambda: repeat(
            lambda x: (x + f(x)) * dt
        ),
        "dt is the length of one step, and not of the whole run.": lambda: repeat(
            lambda x: x + dt / steps * f(x)
        ),
        "each of your steps is as long as the whole run.": lambda: repeat(
            lambda x: x + dt * steps * f(x)
        ),
        "your steps go backward in time: check the sign.": lambda: repeat(lambda x: x - dt * f(x)),
        "each step replaces the state by its change; the change should be added.": lambda: repeat(
            lambda x: dt * f(x)
        ),
        "the rates are not per head: do not multiply them by the state.": lambda: repeat(
            lambda x: x + dt * f(x) * x
        ),
        "your steps use the state itself as its rate: call rates.": lambda: repeat(
            lambda x: x + dt * x
        ),
        "each of your steps sets out from the first state, and not the latest.": lambda: repeat(
            lambda x: start + dt * f(x)
        ),
        "find all the rates before you change any entry of the state.": lambda: repeat(in_turn),
        "Euler's method does not stop at 0: a state may be negative.": lambda: repeat(
            lambda x: np.maximum(forward(x), 0)
        ),
        "that is one step; is `return` inside the loop?": lambda: forward(start) if steps else None,
        "you never get past one step: each must start where the last ended.": lambda: repeat(
            forward, min(steps, 1)
        ),
        "you take exactly one step, even when steps is 0.": lambda: forward(start),
        "you took one step too few.": lambda: repeat(forward, steps - 1),
        "you took one step too many.": lambda: repeat(forward, steps + 1),
        "steps is a count of steps, and not a length of time.": lambda: repeat(
            forward, int(steps / dt)
        ),
        "with 0 steps, the state should come back as it was given.": lambda: (
            repeat(forward) if steps else None
        ),
        "call rates again after every step.": lambda: start + steps * dt * f(start),
        "the state comes back unchanged: keep the result of each step.": lambda: start,
        "that is the change in the state; return the state itself.": lambda: (
            repeat(forward) - start
        ),
        "those are the last rates; return the state.": lambda: f(repeat(forward)),
        "that is the whole path; return only its last state.": lambda: _euler_path(
            f, start, dt, steps
        ),
        "those are all the steps; return only the last.": lambda: _euler_path(f, start, dt, steps)[
            1:
        ],
    }


EXERCISES = {
    "winner": exercise([_rivals(n) for n in repeated([2, 3, 4, 7], 100)], _winner, _winner_slips),
    "euler": exercise(
        [
            *(
                (*_flask(consumers), _draw.number(0.01, 0.1), steps)
                for consumers in (1, 1, 2, 3)
                for steps in (1, 2, 3, 20, 250, 0)
            ),
            *(_overdrawn(dt, steps) for dt, steps in [(0.1, 5), (0.1, 20), (1.5, 2)]),
        ],
        _euler,
        _euler_slips,
    ),
}
