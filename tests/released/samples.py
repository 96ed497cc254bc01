"""One small object of each released kind, and what a user might ask of it."""

import argparse
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest import mock

import numpy as np

import crmlib
from crmlib import cli, course, culture, inflow, liebig, reciprocity, syntrophy, viz

C, P = [[2, 0.5], [0.4, 1.5]], [[0, 0.1], [0.2, 0]]
_LIEBIG = {"consumption": C, "efficiency": [[0.1, 1], [1, 0.1]], "leakage": 0.1}
_SWAP = {"excess_products": [[0, 1], [1, 0]]}
_NAMED = {"A": {"glucose": 2, "acetate": 0.4}, "B": {"glucose": 0.5, "acetate": 1.5}}
_LEAKS = {"leakage": 0.2, "leaked_products": [[0, 1], [1, 0]]}
_NEEDS = {"half_saturation": [[3, 1], [1, 3]], "efficiency": [[1, 3], [3, 1]]}
_TRAITS = {
    "Substitutable": (crmlib.Substitutable, {"consumption": C, "production": P, "efficiency": 0.5}),
    "Colimited": (crmlib.Colimited, {"requirements": [[0.7, 0.2], [0.3, 0.8]], "rate": [1, 2]}),
    "CustomGrowth": (crmlib.CustomGrowth, {"growth": np.sqrt, "shape": (2, 2)}),
    "Liebig": (crmlib.Liebig, _LIEBIG | _SWAP),
    "Liebig, fixed limits": (crmlib.Liebig, _LIEBIG | _SWAP | {"limiting": [0, 1]}),
    "Substitutable, named": (crmlib.Substitutable, {"consumption": _NAMED}),
    "Monod": (crmlib.Monod, {"consumption": _NAMED, "half_saturation": [[2, 3], [4, 5]]} | _LEAKS),
    "Monod, linear": (crmlib.Monod, {"consumption": C, "half_saturation": np.inf}),
    "Tilman": (crmlib.Tilman, {"max_growth": {"A": 1, "B": 1.2}} | _NEEDS),
}
_ROUTINE = {"medium": 1, "dilution": 10, "period": 2, "transfers": 2}
#: Where the models from `at_equilibrium` rest.
STATE = {"resources": [1, 1.2], "consumers": [0.8, 0.7]}


def picklable():
    """Return the models and results, by name."""
    found = {}
    for name, (kind, traits) in _TRAITS.items():
        held = kind.at_equilibrium(**STATE, **traits, outflow=0.5)
        found[f"{name}, at_equilibrium"] = held
        found[name] = kind(**traits, inflow=held.inflow, mortality=held.mortality, outflow=0.5)
    for name in ("Substitutable", "Liebig"):
        fresh, used = (found[f"{name}, at_equilibrium"].equilibrium() for _ in range(2))
        assert used.eigenvectors.size
        found[type(fresh).__name__], found[f"{type(used).__name__}, with spectrum"] = fresh, used
    model = found["Substitutable"]
    rest = found["Substitutable, at_equilibrium"].equilibrium()
    crowded = crmlib.Substitutable(
        consumption=[[2, 1, 0.5, 3], [1, 2, 0.5, 1]], inflow=1, mortality=1, outflow=0.1
    )
    with TemporaryDirectory() as folder:
        file = Path(folder, "rates.csv")
        file.write_text(",A,B\nglucose,2,0.5\nacetate,0.4,1.5\n")
        table = crmlib.read_matrix(file)
    specialists = reciprocity.Specialists([[0, 0.3], [0.2, 0]], consumers=2)
    diets, point = np.eye(3), {"gamma0": 1, "alpha0": 0.01, "seed": 0}
    flask = crmlib.Monod.from_growth(
        max_growth=_NAMED, half_saturation=2, efficiency=0.5, inflow=1, mortality=0.3, **_LEAKS
    )
    ring = reciprocity.Specialists(0.9 * np.roll(np.eye(3), 1, axis=0), consumers=0.2).model()
    return found | {
        "Monod, from_growth": flask,
        "CustomGrowth, selected": found["CustomGrowth"].select([1, 0]),
        "LiebigEquilibrium, of Tilman": found["Tilman"].equilibrium(),
        "Trajectory, named": flask.simulate(1, 1, [0, 1, 2]),
        "Diagnosis, unstable": crmlib.diagnose(ring),
        "Specialists, named": reciprocity.Specialists({"A": [0, 0.3], "B": [0.2, 0]}),
        "Transfers": culture.transfer(flask, consumers=[[1, 2], [2, 1]], **_ROUTINE),
        "Pool": culture.random_pool(resources=3, consumers=4, families=2, seed=0),
        "Trajectory": model.simulate(1, 1, [0, 1, 2]),
        "UnsettledError": crmlib.UnsettledError("the community keeps oscillating"),
        "Table": table,
        "Diagnosis": crmlib.diagnose(model),
        "Diagnosis, with a loss": crmlib.diagnose(crowded, consumers=[*"WXYZ"], newcomers=["Z"]),
        "Specialists": specialists,
        "Conditions": reciprocity.conditions(rest),
        "Condition": syntrophy.weak_lri(rest),
        "InflowBound": inflow.inflow_bound(specialists.model().equilibrium()),
        "Family": liebig.Family(C, leakage=0.1, **_SWAP),
        "Criteria": liebig.criteria(found["Liebig, at_equilibrium"].equilibrium()),
        "Annealing": syntrophy.anneal_releases(diets, steps=10, seed=0),
        "Discs": syntrophy.gershgorin_discs(rest),
        "Response": syntrophy.kick_inflow(rest, 0.1, seed=0),
        "StabilityMap": syntrophy.stability(diets, 1, s0=[0.5, 5], draws=4, **point),
        "Feedback": course.Feedback("correct", "well done."),
    }


def instances():
    """Return an instance of each class that has attributes, by the name of the class."""
    controls = viz.Slider("size", [1, 2]), viz.Choice("case", "ab")
    return {type(sample).__name__: sample for sample in (*picklable().values(), *controls)}


def _rest(equilibrium):
    return [equilibrium.resources, equilibrium.consumers]


def uses(sample):
    """Call an object's methods, and return what each gave."""
    match sample:
        case crmlib.Model():
            return {
                "rhs": sample.rhs(1, 2),
                "jacobian": sample.jacobian(1, 2),
                "equilibrium": _rest(sample.equilibrium()),
                "steady_state": _rest(sample.steady_state()),
                "simulate": sample.simulate(1, 2, [0, 1]).consumers,
                "replace": _rest(sample.replace(inflow=1.1 * sample.inflow).equilibrium()),
                "select": sample.select([1]).rhs(1, 2),
                "transfer": culture.transfer(sample, consumers=[[1, 2]] * 4, **_ROUTINE).consumers,
            }
        case crmlib.Equilibrium():
            vectors = sample.eigenvectors
            return {"eigenvectors": sample.jacobian @ vectors - vectors * sample.eigenvalues}
        case crmlib.Table():
            model = crmlib.Substitutable(consumption=sample, inflow=1, mortality=1)
            return {"array": np.asarray(sample), "equilibrium": _rest(model.equilibrium())}
        case crmlib.UnsettledError():
            return {"message": str(sample), "is a ValueError": isinstance(sample, ValueError)}
        case crmlib.Diagnosis():
            return {
                "theorems": {key: (x.applies, x.reason) for key, x in sample.theorems.items()},
                "removals": {key: (x.lost, x.unsettled) for key, x in sample.removals.items()},
                "additions": {key: (x.lost, x.unsettled) for key, x in sample.additions.items()},
            }
        case reciprocity.Specialists():
            return {
                "model": _rest(sample.model().equilibrium()),
                "eigenvalues": np.sort(sample.eigenvalues()),
                "margins": [sample.exact_margin(), sample.gershgorin_margin()],
            }
        case reciprocity.Condition():
            return {"unpacked": [*sample]}
        case liebig.Family():
            return {
                "model": sample.model(2, inflow=3).rhs(1, 2),
                "jacobian": sample.jacobian(2),
                "thresholds": [sample.predicted_threshold(), sample.observed_threshold()],
            }
    return {}


def command_line():
    """Return the parser that the `crmlib` command builds."""

    class Built(BaseException): ...

    def stop(parser, *_):
        raise Built(parser)

    with mock.patch.object(argparse.ArgumentParser, "parse_args", stop):
        try:
            cli.main([])
        except Built as built:
            return built.args[0]
