"""Put every question of the book to one community."""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

import numpy as np

from crmlib.core.checklist import Checklist
from crmlib.core.checks import Array
from crmlib.core.equilibrium import Equilibrium
from crmlib.core.liebig import Liebig
from crmlib.core.linear import has_independent_columns
from crmlib.core.model import Model
from crmlib.core.settling import default_start, settle
from crmlib.core.substitutable import Substitutable
from crmlib.inflow import critical_inflow, inflow_bound
from crmlib.liebig import criteria
from crmlib.reciprocity import conditions
from crmlib.report import Diagnosis, Finding, Outcome
from crmlib.syntrophy import repaired_criterion

Result = TypeVar("Result")

# A report makes one run per species, so each gives up on an oscillation sooner than usual.
_STEPS_PER_EXPERIMENT = 20_000


def diagnose(
    model: Model,
    *,
    resources: Sequence[str] | None = None,
    consumers: Sequence[str] | None = None,
    newcomers: Sequence[str] = (),
) -> Diagnosis:
    """Report whether a community can coexist, why, and what would upset it.

    If not all can coexist, the rest of the report is about those who remain.

    Parameters
    ----------
    model : Model
    resources, consumers : list of str, optional
        Names, such as the ``rows`` and ``columns`` from :func:`read_matrix`.
    newcomers : list of str
        Consumers of the model that are not residents. Each is introduced in turn, rare.
    """
    if not isinstance(model, Model):
        raise ValueError(f"model must be one of crmlib's models, not a {type(model).__name__}")
    foods = _as_names("resource", resources, model.shape[0])
    names = _as_names("consumer", consumers, model.shape[1])
    visitors = [newcomers] if isinstance(newcomers, str) else list(newcomers)
    if any(name not in names for name in visitors) or set(visitors) == set(names):
        raise ValueError(f"newcomers must be some, but not all, of {names}, not {visitors}")

    def attempt(members: Sequence[int], work: Callable[[Model], Result]) -> Result | str:
        """Return the result for some consumers, or the reason that there is none, with names."""
        try:
            return work(model.select(members))
        except ValueError as error:
            return _with_names(str(error), foods, [names[k] for k in members])

    residents = [k for k, name in enumerate(names) if name not in visitors]
    rest = attempt(residents, lambda part: part.equilibrium())
    feasible = isinstance(rest, Equilibrium) and rest.feasible
    members, state, remark = residents, rest, "" if isinstance(rest, Equilibrium) else rest
    if not feasible:
        state = attempt(residents, lambda part: part.steady_state())
        if isinstance(state, Equilibrium):
            members = [k for k, alive in zip(residents, state.survivors, strict=True) if alive]
    feasible = isinstance(state, Equilibrium) and state.feasible
    amounts = np.zeros(len(names))
    if isinstance(state, str) or not members:
        lost = [] if isinstance(state, str) else [names[k] for k in residents]
        return Diagnosis(
            resources=foods, lost=lost, remark=state if isinstance(state, str) else remark
        )
    amounts[residents], R = state.consumers, state.resources
    community = model.select(members)
    community._store(_anchor=(R, amounts[members]))
    state = community._result(R, amounts[members])

    def experiment(present: list[int], start: Array) -> Outcome:
        if not present:
            return Outcome([])
        end = attempt(present, lambda part: _end_state(part, R, start[present]))
        if isinstance(end, str):
            return Outcome([], end)
        return Outcome([names[k] for k, amount in zip(present, end, strict=True) if amount == 0])

    threshold = attempt(members, lambda _: critical_inflow(community))
    rare = np.where(amounts > 0, amounts, 1e-6 * default_start(model)[1])
    return Diagnosis(
        resources=foods,
        consumers=[names[k] for k in members],
        feasible=feasible,
        lost=[names[k] for k in residents if k not in members],
        remark=remark,
        equilibrium=state,
        theorems=_theorems(state),
        critical_inflow=None if isinstance(threshold, str) else threshold,
        below_critical=threshold
        if isinstance(threshold, str)
        else _below(community, threshold, [names[k] for k in members]),
        removals={names[k]: experiment([j for j in members if j != k], amounts) for k in members},
        additions={name: experiment([*members, names.index(name)], rare) for name in visitors},
    )


def _as_names(noun: str, names: Iterable[str] | None, count: int) -> list[str]:
    if names is None:
        return [f"{noun} {k}" for k in range(count)]
    given = [names] if isinstance(names, str) else [str(name) for name in names]
    if len(given) != count or len(set(given)) != count:
        raise ValueError(f"{noun}s must be {count} different names, one for each, not {given}")
    return given


def _with_names(message: str, resources: list[str], consumers: list[str]) -> str:
    """Replace the indices that the library's messages use, and drop their advice on calls."""

    def name(match: re.Match[str]) -> str:
        names = resources if match[1] == "resource" else consumers
        return re.sub(r"\d+\b(?! more)", lambda index: names[int(index[0])], match[2])

    finding = re.split(r"[;.] (?:steady_state|simulate)\(\)", message)[0]
    return re.sub(r"\b(resource|consumer)s? (\d+(?:, \d+)*(?: and \d+(?: more)?)?)", name, finding)


def _end_state(model: Model, R: Array, N: Array) -> Array:
    return (model._direct_steady_state(N > 0) or settle(model, R, N, _STEPS_PER_EXPERIMENT))[1]


def _below(model: Model, threshold: float, names: list[str]) -> str:
    """Say what goes wrong just below the critical inflow."""
    if threshold in (0, np.inf):
        return ""
    try:
        rest = model.replace(inflow=0.999 * threshold * model.inflow).equilibrium()
    except ValueError:
        return "they cannot all break even"
    if not rest.feasible:
        return f"{', '.join(np.array(names)[~rest.survivors])} washes out"
    return "it oscillates" if rest.eigenvalues[0].imag else "it runs away from coexistence"


def _from_checklist(checklist: Checklist) -> Finding:
    failed = [name for name, condition in vars(checklist).items() if not condition.holds]
    return Finding(not failed, f"not {', not '.join(failed)}" if failed else "all conditions hold")


def _theorems(rest: Equilibrium) -> dict[str, Finding]:
    model, findings = rest.model, {}
    if not isinstance(model, Substitutable) or model._convex_weights() is None:
        findings["Competition alone"] = Finding(False, "impact does not mirror response")
    else:
        distinct = has_independent_columns(model.consumption * (rest.resources > 0)[:, None])
        reason = "diets are distinct" if distinct else "diets are not distinct"
        if not (damped := rest.jacobian.diagonal()[: model.shape[0]].all()):
            reason = "some resource is neither eaten nor lost"
        findings["Competition alone"] = Finding(bool(distinct and damped), reason)
    if model.shape[0] != model.shape[1] or not rest.resources.all():
        reason = "they need as many consumers as resources, and none of those exhausted"
        return findings | {"The other theorems": Finding(False, reason)}
    if isinstance(model, Liebig):
        findings["Symmetry"] = _from_checklist(criteria(rest))
    elif model._losses().all():
        findings["Reciprocity"] = _from_checklist(conditions(rest))
    if model.outflow.any():
        findings["High inflow"] = Finding(False, "it assumes no outflow")
    elif (bound := inflow_bound(rest)).applies:
        least = bound.parabola_bound
        reach = f"above {least:.3g} times this inflow" if least else "at every inflow"
        findings["High inflow"] = Finding(least < 1, f"proved {reach}")
    else:
        findings["High inflow"] = Finding(False, "its hypothesis on damping and stiffness fails")
    discs = repaired_criterion(rest)
    findings["Repaired criterion"] = Finding(discs.holds, f"margin {discs.margin:.2g}")
    return findings
