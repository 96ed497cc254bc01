"""Each remedy that a message suggests works when followed. tests/reading does the file reader."""

import ast
import math
import re
import sys
import warnings
from datetime import date, datetime
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from communities import LIEBIG_PAIR, SEASONAL_PAIR
from matplotlib.figure import Figure

import crmlib
from crmlib import Colimited, CustomGrowth, Monod, Substitutable, Tilman, cli, syntrophy, viz
from crmlib.course import check
from crmlib.course.grading.table import new_table_path
from crmlib.culture import invasion_growth, transfer
from crmlib.inflow import critical_inflow, inflow_bound
from crmlib.reciprocity import Specialists

EATS = pd.DataFrame([[2, 1], [1, 3]], ["glc", "ace"], ["A", "B"])
FED = {"inflow": 1, "mortality": 1, "outflow": 0.1}
PAIR = Substitutable(consumption=EATS, **FED)
RING = Specialists(0.9 * np.roll(np.eye(3), 1, 0), consumers=0.2).model()
MEASURED = {"max_growth": 0.9, "half_saturation": 2, "efficiency": 1} | FED
DAILY = {"medium": 1, "dilution": 10, "period": 1}
POINT = {"gamma0": 1, "s0": 0.2, "alpha0": 0.01, "seed": 0}
TALL = np.array([[1, 0], [0, 1], [1, 1]])

#: For each case, a function of pytest's monkeypatch. It returns the call that is refused, and then
#: one for each remedy, which must pass without a warning and give nothing false.
CASES = {}


def case(function):
    CASES[function.__name__] = function
    return function


def changing(call, wrong, *remedies):
    return lambda _: [partial(call, **arguments) for arguments in (wrong, *remedies)]


def built(**changes):
    return Substitutable(**{"consumption": EATS} | FED | changes)


def leaky(products):
    return Monod(consumption=EATS, half_saturation=1, leakage=0.1, leaked_products=products, **FED)


def plate(consumers=1, transfers=1, **more):
    return transfer(PAIR, consumers=consumers, transfers=transfers, **DAILY, **more)


def drawn(**changes):
    return syntrophy.draw_community(np.eye(2), 1, **POINT | changes)


def custom(growth, gradient=None):
    return CustomGrowth(growth=growth, gradient=gradient, shape=(1, 1), **FED)


def held(**changes):
    state = {
        "resources": 1,
        "consumers": 1,
        "consumption": np.eye(2),
        "production": [[0, 0], [2, 0]],
    }
    return Substitutable.at_equilibrium(**state | changes)


SWAPPED, SHARES = {"ace": 1, "glc": 2}, np.array([[0.2, 0.8], [0.3, 0.7]])
CASES |= {
    "numbers in two orders": changing(
        built,
        {"consumption": EATS.set_axis([1, 0], axis=1), "mortality": pd.Series([3, 4])},
        {"consumption": EATS.set_axis([*"10"], axis=1), "mortality": pd.Series([3, 4], [*"01"])},
    ),
    "bare between two orders": changing(
        built,
        {"inflow": SWAPPED, "outflow": [1, 2]},
        {"inflow": SWAPPED, "outflow": {"glc": 1, "ace": 2}},
        {"inflow": {"glc": 2, "ace": 1}, "outflow": [1, 2]},
    ),
    "names on the wrong axis": changing(built, {"production": EATS.T}, {"production": EATS.T.T}),
    "shape the wrong way": changing(
        partial(built, consumption=TALL), {"production": TALL.T}, {"production": TALL}
    ),
    "a name of two": changing(PAIR.select(["A", "A"]).select, {"consumers": "A"}, {"consumers": 1}),
    "a label too few": changing(built, {"inflow": {"glc": 1}}, {"inflow": SWAPPED}),
    "other labels": changing(built, {"inflow": {"acetate": 1, "glc": 2}}, {"inflow": SWAPPED}),
    "a column lacks a label": changing(
        built,
        {"consumption": {"A": SWAPPED, "B": {"glc": 1}}},
        {"consumption": {"A": SWAPPED, "B": {"glc": 1, "ace": 0}}},
    ),
    "a column is short": changing(
        built, {"consumption": {"A": [1, 2], "B": [1]}}, {"consumption": {"A": [1, 2], "B": [1, 0]}}
    ),
    "one row is named": changing(
        lambda rows: PAIR.replace(consumption=rows),
        {"rows": [EATS.loc["ace"], [2, 1]]},
        {"rows": [EATS.loc["ace"], EATS.loc["glc"]]},
        {"rows": [[2, 1], [1, 3]]},
    ),
    "a dictionary of wells": changing(
        plate,
        {"consumers": {"x": {"A": 1}, "y": {"B": 1}}},
        {"consumers": {"A": {"x": 1}, "B": {"y": 1}}},
    ),
    "too large": changing(plate, {"transfers": 10**13}, {"transfers": 2}),
    "cell of 0": changing(plate, {"cell": 0}, {}),
    "plate on its side": changing(plate, {"consumers": TALL.T}, {"consumers": TALL}),
    "shares by row": changing(leaky, {"products": SHARES}, {"products": SHARES.T}),
    "amounts for shares": changing(
        leaky, {"products": 3 * SHARES}, {"products": SHARES / SHARES.sum(axis=0)}
    ),
    "no products": changing(leaky, {"products": [[0, 0], [1, 0]]}, {"products": [[0, 0], [1, 1]]}),
    "no complex step": changing(
        custom,
        {"growth": np.abs},
        {"growth": lambda R: 1 * R},
        {"growth": np.abs, "gradient": lambda R: [[1]]},
        {"growth": lambda R: math.sqrt(R[0]), "gradient": lambda R: [0.5 / np.sqrt(R)]},
    ),
    "negative mortality": changing(held, {}, {"resources": 3}, {"production": [[0, 0], [0.5, 0]]}),
    "negative inflow": changing(
        partial(held, efficiency=3),
        {},
        {"consumption": np.diag([1, 3])},
        {"outflow": 2},
        {"production": [[0, 0], [0.5, 0]]},
    ),
    "derived inflow": changing(partial(held, production=0), {"inflow": 1}, {}),
    "derived consumption": changing(partial(Monod.from_growth, **MEASURED), {"consumption": 1}, {}),
    "both rates": changing(
        SEASONAL_PAIR.replace,
        {"max_growth": 1, "consumption": 1},
        {"max_growth": 1},
        {"consumption": 1},
    ),
    "yield of 0": changing(
        partial(Tilman, max_growth=1, efficiency=[[1], [0]], **FED),
        {"half_saturation": 1},
        {"half_saturation": [[1], [0]]},
    ),
    "rates for a network": changing(
        syntrophy.connectance, {"network": EATS}, {"network": EATS.mask(EATS > 0, 1)}
    ),
    "too much release": changing(
        drawn, {"alpha0": 0.3}, {"alpha0": 0.05}, {"alpha0": 0.3, "gamma0": 4}
    ),
    "too much eating": changing(drawn, {"s0": 3}, {"s0": 0.5}, {"s0": 3, "gamma0": 0.2}),
    "map without axes": changing(
        partial(syntrophy.stability, 1, 0, draws=1, **POINT),
        {"gamma0": [1, 2], "alpha0": [0, 1, 2]},
        dict(zip(["gamma0", "alpha0"], np.meshgrid([1, 2], [0, 1, 2]), strict=True)),
    ),
    "wide network": changing(
        partial(syntrophy.critical_perturbation, releases=0, draws=2, **POINT),
        {"consumes": TALL.T},
        {"consumes": TALL},
    ),
    "sparse network": changing(
        partial(syntrophy.random_network, 30, 30, nestedness=0),
        {"connectance": 0.01},
        {"connectance": 1 / 30},
    ),
    "result for function": changing(
        partial(check, exercise=next(iter(crmlib.course.EXERCISES))),
        {"attempt": 1.0},
        {"attempt": max},
    ),
}

EXCLUDED = {
    "crowded": built(consumption=TALL.T),
    "alike": built(consumption=np.ones((2, 2))),
    "same needs": Colimited(requirements=np.ones((2, 2)), rate=[1, 2], **FED),
    "one limit": LIEBIG_PAIR.replace(consumption=[[1, 2], [9, 9]], efficiency=1),
    "past saturation": Monod(
        consumption=[[1, 0], [0.1, 1]], half_saturation=1, **FED | {"mortality": [1.05, 0.1]}
    ),
    "release cancels": built(consumption=np.ones((2, 2)), efficiency=[[1, 2], [3, 1]]),
    "too slow": Monod.from_growth(**MEASURED),
    "starves": Monod(
        consumption=[[1, 2], [1, 2]],
        half_saturation=[[1, 1], [1, 2]],
        **FED | {"mortality": [1, 0.1]},
    ),
}
CASES |= {
    name: lambda _, model=model: [model.equilibrium, model.steady_state]
    for name, model in EXCLUDED.items()
}

_DAYS = [datetime(2026, 1, 1), datetime(2026, 1, 2)]
DATES = {
    "datetimes": _DAYS,
    "dates": [date(2026, 1, 1), date(2026, 1, 2)],
    "durations": [day - _DAYS[0] for day in _DAYS],
    "array of dates": np.array(_DAYS, "datetime64[ns]"),
    "column of dates": pd.Series(_DAYS, [5, 6]).dt.tz_localize("UTC"),
}


def _with_dates(dates, _):
    def followed():
        formula = said(partial(PAIR.simulate, 1, 1, dates)).partition("as from ")[2]
        return PAIR.simulate(1, 1, eval(formula, {"np": np, "dates": dates})).times[1] == 24

    return partial(PAIR.simulate, 1, 1, dates), followed


CASES |= {name: partial(_with_dates, dates) for name, dates in DATES.items()}


@case
def crowded_by_transposing(_):
    return EXCLUDED["crowded"].equilibrium, built(consumption=TALL).equilibrium


@case
def nobody_is_left_and_food_piles_up(_):
    model = EXCLUDED["too slow"].replace(outflow=0)
    return model.equilibrium, lambda: "never settles: too little eats" in said(model.steady_state)


@case
def setting_an_attribute(_):
    assert "replace" not in said(lambda: setattr(PAIR, "shape", (1, 1)))
    return lambda: setattr(PAIR, "inflow", 2), lambda: PAIR.replace(inflow=2)


@case
def constant_inflow(_):
    return partial(PAIR.simulate, 1, 1, [0, 1], inflow=2), lambda: PAIR.replace(inflow=2)


@case
def moved_max_growth(_):
    model = Monod.from_growth(**MEASURED)
    change = partial(model.replace, half_saturation=20)
    return (
        change,
        lambda: math.isclose(change(max_growth=model.max_growth).net_growth(1e15)[0], 0.9 - 1),
        lambda: math.isclose(change(consumption=model.consumption).net_growth(1e15)[0], 9 - 1),
    )


@case
def oscillation(_):
    return RING.steady_state, lambda: RING.simulate(1, [0.1, 0.2, 0.3], [0, 50])


@case
def unrecognised_oscillation(_):
    start = np.ones(3), np.array([0.1, 0.2, 0.3])
    settle = partial(crmlib.solvers.settling.settle, RING.system, *start, max_steps=50)
    return settle, lambda: RING.simulate(*start, [0, 50])


@case
def too_many_swings(patch):
    patch.setattr("crmlib.solvers.simulation._MAX_STEPS", 500)
    return [partial(RING.simulate, 1, [0.1, 0.2, 0.3], [0, end]) for end in (1000, 10)]


@case
def residents_never_repeat(patch):
    patch.setattr("crmlib.culture.invasion._MOST_FLASKS", 2)
    return (
        partial(invasion_growth, SEASONAL_PAIR, consumers=1, **DAILY),
        partial(transfer, SEASONAL_PAIR, consumers=1, transfers=2, **DAILY),
    )


@case
def bound_with_outflow(_):
    return lambda: inflow_bound(PAIR.equilibrium()), lambda: critical_inflow(PAIR)


@case
def runaways_of_a_tall_network(_):
    return [
        partial(call, TALL, 0, draws=2, **POINT)
        for call in (syntrophy.runaways, syntrophy.stability)
    ]


@case
def newton_cannot_follow(patch):
    patch.setattr("crmlib.syntrophy.structural._ITERATIONS", 1)
    return (
        partial(syntrophy.critical_perturbation, TALL, 0, draws=2, **POINT),
        lambda: syntrophy.kick_inflow(
            syntrophy.draw_community(TALL, 0, **POINT).equilibrium(), 0.1
        ),
    )


@case
def nothing_to_plot(_):
    report = crmlib.diagnose(built(consumption=[[1], [0]], outflow=0))
    return partial(
        viz.plot_diagnosis, *Figure().subplots(1, 2), report
    ), lambda: "piles up" in repr(report)


@case
def without_pandas(patch):
    patch.setitem(sys.modules, "pandas", None)

    def installed():
        patch.setitem(sys.modules, "pandas", pd)
        return PAIR.equilibrium().to_frame()

    return PAIR.equilibrium().to_frame, installed


@case
def table_exists(_):
    Path("marks.csv").touch()
    return [partial(new_table_path, Path(), Path(name)) for name in ("marks.csv", "new.csv")]


@case
def table_has_no_folder(_):
    return [partial(new_table_path, Path(), Path(name)) for name in ("none/marks.csv", "marks.csv")]


@case
def site_in_a_full_folder(patch):
    Path("notes.txt").touch()
    # The next obstacle shows that the folder has passed.
    patch.setattr(cli, "find_spec", lambda _: None)
    return partial(
        cli.main, ["book", "."]
    ), lambda: "extra" in said(partial(cli.main, ["book", "new"]))


def said(call):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        with pytest.raises(
            (ValueError, AttributeError, ImportError, UserWarning, SystemExit)
        ) as seen:
            call()
    return str(seen.value)


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


ADVICE = re.compile(
    r"(?:^|[;.:(,] ?)(?:add|ask|choose|divide|give|label|leave|lower|make|pass|print|put|raise|run"
    r"|transpose|try|use|write) |; name a|so (?:leave|pass)|\(\) shows|instead$|allows for"
    r"|transposed\?|without brackets|use model|at least 1/",
    re.IGNORECASE,
)


@pytest.mark.parametrize("name", CASES)
def test_the_remedy_works(name, monkeypatch):
    refused, *remedies = CASES[name](monkeypatch)
    assert ADVICE.search(said(refused))
    for follow in remedies:
        result = follow()
        assert result is not None
        assert not isinstance(result, bool | np.bool_) or result


def advice_in_the_source():
    package = Path(crmlib.__file__).parent
    # These hold the file reader, feedback on answers, and the wording of a report.
    apart = [
        package / name for name in ("reading", "course/exercises", "course/tasks", "diagnosis")
    ]
    for path in package.rglob("*.py"):
        if not any(map(path.is_relative_to, apart)):
            tree = ast.parse(path.read_text(encoding="utf-8"))
            calls = [node for node in ast.walk(tree) if isinstance(node, ast.Call)]
            prose = [node.value for node in ast.walk(tree) if isinstance(node, ast.Expr)]
            prose += [
                k.value for c in calls for k in c.keywords if k.arg in ("help", "description")
            ]
            for node in ast.walk(tree):
                if (
                    isinstance(node, ast.Constant)
                    and node not in prose
                    and ADVICE.search(str(node.value))
                ):
                    yield node.value


def test_every_remedy_in_the_source_is_followed_above():
    messages = []
    for build in CASES.values():
        with pytest.MonkeyPatch.context() as patch:
            messages.append(said(build(patch)[0]))
    advice = [*advice_in_the_source()]
    assert len(advice) > 40
    unfollowed = [text for text in advice if not any(text in message for message in messages)]
    # These are no refusals: the help of a command, and the notes on a dead or saved explorer.
    notes = [".crm-explorer", "This is a sav", "Write one CSV"]
    assert sorted(text[:13] for text in unfollowed) == notes
