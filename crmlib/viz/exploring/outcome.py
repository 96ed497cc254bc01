"""Follow a community for no longer than a slider can wait, and say what becomes of it."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np

from crmlib.core.checks import Array, Mask, joined
from crmlib.core.errors import UndecidedError, UnsettledError
from crmlib.models.model import Model, named
from crmlib.solvers.equilibrium import Equilibrium
from crmlib.solvers.integration import Integration
from crmlib.solvers.settling import Swings, attractor
from crmlib.solvers.system import State, System
from crmlib.solvers.variables import Variables

# The solver's steps for the course that is drawn, for finding where it leads, and for both.
_STEPS_SHOWN, _STEPS_BEYOND, _STEPS_IN_ALL = 850, 600, 1100
_TOLERANCE, _POINTS = 1e-6, 301
_MOST_NAMED = 3


@dataclass(frozen=True)
class Course:
    """Amounts through time, as far as they were followed, and why no further."""

    times: Array
    resources: Array
    consumers: Array
    steps: int
    failure: str = ""


@dataclass(frozen=True)
class Outcome:
    """A course, a verdict, and the equilibrium that the verdict rests on, if any."""

    course: Course
    verdict: str
    judged: Equilibrium | None = None


def names_of(own: Sequence[str] | None, noun: str, count: int) -> list[str]:
    """Return their names, or numbers from 1."""
    return list(own or (f"{noun} {k + 1}" for k in range(count)))


def outcome(model: Model, start: State, duration: float) -> Outcome:
    """Run the model from ``start``. Consumers that start at 0 take no part."""
    R, N = start
    if not (present := N > 0).any():
        raise ValueError("nobody is present at the start; tick at least one consumer")
    # So that the solvers' messages count from 1, as the key does.
    foods = names_of(model.resource_names, "resource", len(R))
    model = named(model, (*foods,), (*names_of(model.consumer_names, "consumer", len(N)),))
    course = _follow(model.system.starting_from(R, N, duration), R, N, duration)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        verdict, judged = _Judge(model, present, course).verdict()
    cautions = "".join(dict.fromkeys(f" Beware: {warning.message}." for warning in caught))
    return Outcome(course, verdict + cautions, judged)


def usual_duration(model: Model, start: State) -> float:
    """Return a round length of time in which most of what happens can be seen."""
    unit = 1 / model.system.starting_from(*start).scales.rate
    trial = _follow(model.system.starting_from(*start, 1000 * unit), *start, 1000 * unit, log=True)
    amounts = np.hstack([trial.resources, trial.consumers])
    moving = (np.abs(amounts - amounts[-1]) > 0.01 * amounts.max(axis=0)).any(axis=1)
    length = np.clip(2 * trial.times[moving].max(initial=0), unit, max(trial.times[-1], unit))
    return float(f"{length:.1g}")


def _follow(system: System, R: Array, N: Array, duration: float, *, log: bool = False) -> Course:
    variables, failure = Variables(system, R, N), ""
    steps = {0.0: variables.start}
    shares = np.r_[0, np.geomspace(1e-4, 1, _POINTS)] if log else np.linspace(0, 1, _POINTS)

    def record(time: float, y: Array) -> bool:
        steps[time] = y
        return False

    try:
        run = Integration(variables, _STEPS_SHOWN, _TOLERANCE)
        values = run.follow(variables.start, duration * shares, watcher=record)
    except UnsettledError as error:
        values, failure = None, str(error)
    taken = len(steps)
    if values is not None:
        steps |= dict(zip(duration * shares, values, strict=True))
    times = sorted(steps)
    R, N = variables.state(np.array([steps[time] for time in times]))
    return Course(np.array(times), R, N, taken, failure)


class _Judge:
    def __init__(self, model: Model, present: Mask, course: Course) -> None:
        self._whole, self._present = model, present
        self._model = model if present.all() else model.select(np.flatnonzero(present))
        self._names = np.array(model.consumer_names)
        # One that has sunk below the smallest float could still come back.
        self._last = course.resources[-1], np.maximum(course.consumers[-1, present], 1e-300)
        self._steps_left = min(_STEPS_BEYOND, _STEPS_IN_ALL - course.steps)
        self._failure = course.failure
        self._peak = course.consumers[:, present].max(axis=0)

    def verdict(self) -> tuple[str, Equilibrium | None]:
        if self._failure:
            return self._unsettled(f"does not settle: {self._failure}")
        model, everyone = self._model, np.ones(self._model.shape[1], dtype=bool)
        try:
            end = model._direct_steady_state(everyone) or attractor(
                model.system, *self._last, self._steps_left, follow_ties=False
            )
        except UndecidedError:
            return self._unsettled("has not come to rest, as far as it was followed")
        except UnsettledError as error:
            return self._unsettled(f"does not settle: {str(error).split(': ', 1)[-1]}")
        if isinstance(end, Swings):
            return self._unsettled(f"keeps swinging, with a period of {end.period:.3g}")
        return self._settled(model._result(*end))

    def _unsettled(self, course: str) -> tuple[str, Equilibrium | None]:
        if (together := self._together()) is None:
            return f"This run {course}.", None
        return f"{self._judged(together)} This run {course}.", together

    def _settled(self, end: Equilibrium) -> tuple[str, Equilibrium | None]:
        model, names, alive = self._model, self._names[self._present], end.survivors
        near = np.abs(end.consumers - self._last[1]) <= 0.05 * np.where(
            alive, end.consumers, self._peak
        )
        notes = " The run shown has not got there yet." * (not near.all()) + self._invaders(end)
        if not alive.any():
            cause = "Washout" if model.inflow.any() else "Nothing flows in"
            return f"{cause}: nobody is left.{notes}", end
        if not (model.inflow.any() or model.mortality.any()):
            most = np.argsort(-end.consumers)[:_MOST_NAMED]
            crops = joined([f"{names[k]} at {end.consumers[k]:.2g}" for k in most])
            rest = ", and the others lower" * (len(names) > _MOST_NAMED)
            return f"Closed flask: growth ends with {crops}{rest}.{notes}", end
        if alive.all():
            return f"{self._judged(end)}{notes}", end
        left = f"only {_listed(names[alive], len(names))}"
        if alive.sum() > _MOST_NAMED >= (~alive).sum():
            left = f"all but {joined(list(names[~alive]))}"
        together = self._together()
        if together is not None and together.verdict == "unstable":
            return f"{self._judged(together)} This run ends with {left}.{notes}", together
        if together is not None and together.verdict == "stable":
            notes += " From another start, all could coexist stably."
        return f"{_judged(end, left)}{notes}", end

    def _all(self) -> str:
        names = self._names[self._present]
        return f"all {len(names)} consumers" if len(names) > 2 else joined(list(names))

    def _judged(self, rest: Equilibrium) -> str:
        return _judged(rest, self._all())

    def _together(self) -> Equilibrium | None:
        """Return a feasible equilibrium of all who started, if one is quickly found."""
        model = self._model
        if model.shape[1] > model.shape[0]:
            return None
        for R, N in islice(model._quick_rests(), 3):
            if (N > 0).all() and (R >= 0).all():
                return model._result(R, N)
        return None

    def _invaders(self, end: Equilibrium) -> str:
        growth = self._whole._net_growth(end.resources)
        able = ~self._present & (growth > 1e-9 * self._whole._losses())
        if not (able.any() and self._whole.inflow.any()):
            return ""
        invaders = _listed(self._names[able], (~self._present).sum())
        return f" Of those left out, {invaders} could invade."


def _judged(rest: Equilibrium, who: str) -> str:
    if rest.verdict == "marginal":
        return f"Marginal with {who}: some small pushes neither grow nor fade."
    rate = rest.eigenvalues[0].real
    return f"{rest.verdict.capitalize()} with {who}: the largest real part is {rate:+.2g}."


def _listed(names: Array, out_of: int) -> str:
    return joined(list(names)) if len(names) <= _MOST_NAMED else f"{len(names)} of {out_of}"
