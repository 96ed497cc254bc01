"""``diagnose``: let a community settle, push it, and take away or add each consumer."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple, Self

import numpy as np

from crmlib.core.axes import Axis
from crmlib.core.checks import Array
from crmlib.diagnosis.inflow_findings import inflow_findings
from crmlib.diagnosis.report import Amounts, Cycle, Diagnosis, Outcome, finding
from crmlib.diagnosis.theorem_findings import findings_of_theorems
from crmlib.models.model import Model, named, resting_at, system_of
from crmlib.solvers.alternatives import is_same
from crmlib.solvers.settling import MOST_STEPS, Swings, attractor, default_start, is_isolated
from crmlib.solvers.system import State, require_room_for_jacobian

# A report makes one run per species, so each gives up on an oscillation sooner than usual.
_STEPS_PER_EXPERIMENT = 20_000
# The relative size of the push that shows what an unstable community does.
_PUSH = 0.01
# A newcomer starts at this share of its typical abundance.
_RARE = 1e-6


def diagnose(
    model: Model,
    *,
    resources: Sequence[str] | None = None,
    consumers: Sequence[str] | None = None,
    newcomers: Sequence[str] = (),
) -> Diagnosis:
    """Report whether a community can coexist, why, and what would upset it.

    If not all can coexist, the rest of the report is about those who remain. If they never rest,
    or their equilibrium is unstable, it says what they do instead. It also searches for other
    stable states, as :meth:`Model.stable_states` does, and says if the start decides who wins.

    Parameters
    ----------
    model : Model
    resources, consumers : list of str, optional
        Names, in the model's order, if it has none or you prefer others.
    newcomers : list of str
        Consumers of the model that are not residents. Each is introduced in turn, rare.
    """
    require_room_for_jacobian(*system_of(model).shape)
    foods = _renamed(model.system.resources, resources)
    eaters = _renamed(model.system.consumers, consumers)
    # Results keep real names only, but messages about a part need a fixed name for everyone.
    model = named(model, foods.names, eaters.names)
    food_names, names = foods.distinct_names(), eaters.distinct_names()
    pool = named(model, tuple(food_names), tuple(names))
    visitors = _as_newcomers(pool.system.consumers, newcomers, _as_list(consumers))
    residents = [name for name in names if name not in visitors]

    everyone = pool.select(residents)
    stable = [(state.resources, state.consumers) for state in everyone.stable_states()]
    end, remark = _resting_state(everyone, stable)
    lost = [] if end is None else _lost(end, residents)
    members = [name for name in residents if name not in lost]
    remark = remark if members else "they all die out (washout)"
    start = _Start.after(pool, residents, end)
    arrivals = {name: start.fate([*members, name]) for name in visitors}
    report = Diagnosis(
        resources=food_names,
        lost=lost,
        remark=remark,
        window_for_all=inflow_findings(everyone).window if lost else None,
        additions={name: _outcome(fate, [*members, name]) for name, fate in arrivals.items()},
        neutral=tuple(name for name, fate in arrivals.items() if start.stays_rare(name, fate)),
        alternatives=[
            {
                name: float(amount)
                for name, amount in zip(residents, state[1], strict=True)
                if amount
            }
            for state in stable
            if end is None or isinstance(end, Swings) or not is_same(everyone.system, state, end)
        ],
        start=None if model.inflow.any() else _made_up_start(everyone),
    )
    if isinstance(end, Swings):
        return replace(report, consumers=members, cycle=_cycle(end, food_names, residents))
    if end is None or not members:
        return report

    R, N = end[0], end[1][end[1] > 0]
    rest = resting_at(model.select([names.index(name) for name in members]), R, N)
    community = resting_at(pool.select(members), R, N).model
    tied = rest.verdict == "marginal" and not is_isolated(community.system, R, N)
    supply = inflow_findings(community, tied=tied)
    instead = _after_a_push(community, R, N) if rest.verdict == "unstable" else None
    others = {gone: [name for name in members if name != gone] for gone in members}
    return replace(
        report,
        consumers=members,
        feasible=not lost,
        remark=remark if lost else "",
        equilibrium=rest,
        tied=tied,
        start=_made_up_start(everyone) if tied else report.start,
        instead=None if instead is None else _outcome(instead, members),
        cycle=_cycle(instead, food_names, members) if isinstance(instead, Swings) else None,
        theorems=findings_of_theorems(rest),
        critical_inflow=supply.critical,
        below_critical=supply.below_critical,
        inflow_window=supply.window,
        removals={
            gone: _outcome(start.fate(left), left) if left else Outcome([])
            for gone, left in others.items()
        },
    )


class _Start(NamedTuple):
    """The state from which experiments on a pool begin, with any newcomer rare."""

    pool: Model
    resources: Array
    consumers: dict[str, float]

    @classmethod
    def after(cls, pool: Model, residents: list[str], end: State | Swings | None) -> Self:
        if isinstance(end, Swings):
            end = end.resources[0], end.consumers[0]
        R, N = end or default_start(pool.select(residents).system)
        rare = zip(pool.consumer_names or (), _RARE * default_start(pool.system)[1], strict=True)
        return cls(pool, R, dict(rare) | dict(zip(residents, N, strict=True)))

    def fate(self, present: list[str]) -> State | Swings | str:
        N = np.array([self.consumers[name] for name in present])
        return _fate(self.pool.select(present), self.resources, N, _STEPS_PER_EXPERIMENT)

    def stays_rare(self, newcomer: str, end: State | Swings | str) -> bool:
        """Tell whether a newcomer, listed last, neither took off nor died out."""
        return not isinstance(end, Swings | str) and 0.5 < end[1][-1] / self.consumers[newcomer] < 2


def _renamed(axis: Axis, names: Iterable[str] | None) -> Axis:
    if names is None:
        return axis
    given = [*map(str, _as_list(names))]
    renames = isinstance(names, Mapping) and all(isinstance(new, str) for new in names.values())
    if renames or len(given) != axis.size or len(set(given)) != axis.size:
        raise ValueError(
            f"{axis.noun}s must be a list of {axis.size} different names, one for each, "
            f"not {names if renames else given}"
        )
    return axis._replace(names=tuple(axis.renamed(f"{axis.noun}s", given)))


def _as_list(names: Any) -> list[Any]:
    if names is None:
        return []
    return [*names] if np.iterable(names) and not isinstance(names, str) else [names]


def _as_newcomers(consumers: Axis, newcomers: Iterable[str], as_given: list[Any]) -> list[str]:
    names = consumers.distinct_names()
    # A strain number that has just been given as a name is no index.
    given = [str(one) if one in as_given else one for one in _as_list(newcomers)]
    with suppress(ValueError):
        visitors = [names[k] for k in consumers.indices("newcomers", given)]
        if set(visitors) != set(names):
            return visitors
    raise ValueError(f"newcomers must be some, but not all, of {names}, as text, not {given}")


def _made_up_start(community: Model) -> Amounts:
    R, N = (amounts.tolist() for amounts in default_start(community.system))
    foods, eaters = community.resource_names or (), community.consumer_names or ()
    return Amounts(dict(zip(foods, R, strict=True)), dict(zip(eaters, N, strict=True)))


def _resting_state(community: Model, stable: list[State]) -> tuple[State | Swings | None, str]:
    """Return the feasible equilibrium, or else the end, with any reason why there is none."""
    remark = ""
    try:
        if (rest := community.equilibrium()).feasible:
            return (rest.resources, rest.consumers), remark
    except ValueError as error:
        remark = finding(error)
    if stable and stable[0][1].all():
        return stable[0], ""
    end = _fate(community, *default_start(community.system), MOST_STEPS)
    return (None, end) if isinstance(end, str) else (end, remark)


def _fate(community: Model, R: Array, N: Array, steps: int) -> State | Swings | str:
    """Return where a community ends up from this start, or why that is nowhere."""
    system = community.system
    try:
        end = system.direct_steady_state(N > 0)
        # The direct solution knows nothing of the start, which decides a tie.
        return end if end and is_isolated(system, *end) else attractor(system, R, N, steps)
    except ValueError as error:
        return finding(error)


def _after_a_push(community: Model, R: Array, N: Array) -> State | Swings | str:
    push = np.random.default_rng(0).uniform(1 - _PUSH, 1 + _PUSH, len(N))
    return _fate(community, R, N * push, MOST_STEPS)


def _lost(end: State | Swings, names: list[str]) -> list[str]:
    amounts = end.consumers.max(axis=0) if isinstance(end, Swings) else end[1]
    return [name for name, amount in zip(names, amounts, strict=True) if amount == 0]


def _outcome(end: State | Swings | str, names: list[str]) -> Outcome:
    if isinstance(end, str):
        return Outcome([], end)
    if isinstance(end, Swings):
        period = f"with a period of {end.period:.3g} time units"
        return Outcome(_lost(end, names), f"the community oscillates for ever, {period}")
    return Outcome(_lost(end, names))


def _cycle(swings: Swings, foods: list[str], names: list[str]) -> Cycle:
    def ranges(labels: list[str], course: Array) -> dict[str, tuple[float, float]]:
        columns = zip(labels, course.T, strict=True)
        return {label: (float(column.min()), float(column.max())) for label, column in columns}

    staying = {name: span for name, span in ranges(names, swings.consumers).items() if span[1]}
    return Cycle(swings.period, ranges(foods, swings.resources), staying)
