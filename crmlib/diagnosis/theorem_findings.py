"""What a diagnosis says about each theorem of the book."""

import numpy as np
from scipy.sparse import csr_array

from crmlib.core.checklist import Checklist
from crmlib.core.checks import Array
from crmlib.diagnosis.report import Finding
from crmlib.inflow import inflow_bound
from crmlib.liebig import criteria
from crmlib.models.additive import competition_weights
from crmlib.models.liebig import Liebig
from crmlib.models.monod import Monod
from crmlib.models.substitutable import Substitutable
from crmlib.reciprocity import conditions
from crmlib.solvers.equilibrium import Equilibrium
from crmlib.solvers.linear import has_independent_columns
from crmlib.syntrophy import repaired_criterion


def _from_checklist(checklist: Checklist) -> Finding:
    failed = [name for name, condition in vars(checklist).items() if not condition.holds]
    return Finding(not failed, f"not {', not '.join(failed)}" if failed else "all conditions hold")


def _saturates_in_step(rest: Equilibrium, model: Monod) -> bool:
    """Tell whether response over impact is a resource's factor times a consumer's."""
    rows, columns = np.nonzero(model.consumption)
    ratios = model.efficiency[rows, columns] / (
        1 + rest.resources[rows] / model.half_saturation[rows, columns]
    )
    if not ratios.all():
        return False
    # In logarithms the factors add up, and least squares finds them if they exist.
    m, logs = model.shape[0], np.log(ratios)
    count, nodes = sum(model.shape), np.c_[rows, m + columns]
    links = csr_array(
        (np.ones(nodes.size), (np.arange(nodes.size) // 2, nodes.ravel())), (len(logs), count)
    )
    factors = np.linalg.lstsq((links.T @ links).toarray(), links.T @ logs)[0]
    return bool(np.abs(links @ factors - logs).max(initial=0) < 1e-10)


def _why_not_mirrored(rest: Equilibrium) -> str:
    """Say what parts impact from response, if anything does."""
    model = rest.model
    if competition_weights(model) is not None:
        return ""
    if isinstance(model, Substitutable):
        return "there is production" if model.production.any() else "efficiencies differ"
    if not isinstance(model, Monod):
        return "it is proved for the substitutable model"
    if model.leakage.any():
        return "there is leakage"
    return "" if _saturates_in_step(rest, model) else "saturation or efficiencies differ"


def _competition_alone(rest: Equilibrium) -> Finding:
    if reason := _why_not_mirrored(rest):
        return Finding(False, reason)
    model = rest.model
    if not rest.jacobian.diagonal()[: model.shape[0]].all():
        return Finding(False, "some resource is neither eaten nor lost")
    if has_independent_columns(model.impact(rest.resources)):
        return Finding(True, "diets are independent")
    if has_independent_columns(model.consumption) and not rest.resources.all():
        return Finding(False, "food that they need is exhausted")
    return Finding(False, "diets are not independent")


def _reciprocal_leakage(rest: Equilibrium, model: Monod, products: Array) -> Finding:
    flows, eaten = products * rest.resources, model.consumption > 0
    hypotheses = {
        "uptake saturates": np.isinf(model.half_saturation[eaten]).all(),
        "leakage, outflow or efficiency is not one number": not any(
            np.ptp(rates) for rates in (model.leakage, model.outflow, model.efficiency)
        ),
        "some resource is exhausted or uneaten": rest.resources.all() and eaten.any(axis=1).all(),
        "diets are not independent": has_independent_columns(model.consumption),
        "leakage is not returned": np.allclose(flows, flows.T, rtol=1e-10, atol=0),
    }
    failed = [fault for fault, holds in hypotheses.items() if not holds]
    return Finding(not failed, failed[0] if failed else "all conditions hold")


def findings_of_theorems(rest: Equilibrium) -> dict[str, Finding]:
    """Tell which theorems prove a feasible equilibrium stable, and why the others do not."""
    model, findings = rest.model, {"Competition alone": _competition_alone(rest)}
    if (
        isinstance(model, Monod)
        and model.leaked_products is not None
        and 0 < model.leakage.max() < 1
    ):
        findings["Reciprocal leakage"] = _reciprocal_leakage(rest, model, model.leaked_products)
    if model.shape[0] != model.shape[1] or not rest.resources.all():
        reason = "they need as many consumers as resources, and none of those exhausted"
        return findings | {"The other theorems": Finding(False, reason)}
    if isinstance(model, Liebig):
        findings["Symmetry"] = _from_checklist(criteria(rest))
    elif hasattr(model, "production") and model.system.losses.all():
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
