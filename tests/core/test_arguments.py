"""All the arguments of a call are resolved together, so the order of labels cannot matter."""

import warnings
from importlib import import_module
from inspect import isclass, isfunction, signature

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import crmlib
from crmlib import Colimited, CustomGrowth, Liebig, Model, Monod, Substitutable, Tilman, syntrophy
from crmlib.competition import inflow_volume, mortality_volume
from crmlib.culture import invasion_growth, transfer
from crmlib.inflow import field_of_values
from crmlib.liebig import Family
from crmlib.reciprocity import Specialists, with_exchange

FOODS, STRAINS = ["glc", "ace", "lac"], ["A", "B", "C"]
CLOSED = {"inflow": 0, "mortality": 0}
ONCE = {"dilution": 10, "period": 2, "transfers": 1}
_RNG = np.random.default_rng(0)


def matrix(scale=1, rows=FOODS, columns=STRAINS, diagonal=0):
    return pd.DataFrame(scale * _RNG.uniform(0.5, 1, (3, 3)) + diagonal * np.eye(3), rows, columns)


def vector(names, scale=1):
    return pd.Series(scale * _RNG.uniform(0.5, 1, 3), names)


def shares():
    return (products := matrix(columns=FOODS)) / products.sum()


C, R, N = matrix(0.3, diagonal=2), vector(FOODS), vector(STRAINS)
FLOWS = {"inflow": vector(FOODS, 5), "mortality": vector(STRAINS), "outflow": vector(FOODS, 0.1)}
LEAKS = {"leakage": vector(FOODS, 0.1), "leaked_products": shares()}
SATURATION = {"half_saturation": matrix(5), "efficiency": matrix()}
PRODUCTS = {"leakage": 0.1, "excess_products": shares(), "leaked_products": shares()}
TRAITS = {
    Substitutable: {"consumption": C, "production": matrix(0.01), "efficiency": matrix()},
    Colimited: {"requirements": C, "rate": vector(STRAINS, 9), "production": matrix(0.001)},
    Liebig: {"consumption": C, "efficiency": matrix(), "limiting": pd.Series(FOODS, STRAINS)}
    | PRODUCTS,
    Monod: {"consumption": C} | SATURATION | LEAKS,
    Tilman: {"max_growth": vector(STRAINS, 3)} | SATURATION,
}
STATE = {"resources": R, "consumers": N}
MODEL = Substitutable(**TRAITS[Substitutable], **FLOWS)
MONOD = Monod(**TRAITS[Monod], **FLOWS)
ROUTINE = {"medium": R, "dilution": 2, "period": 3}
NETWORKS = {
    "consumes": pd.DataFrame([[1, 1, 0], [0, 1, 0], [0, 1, 1]], FOODS, STRAINS),
    "releases": pd.DataFrame([[0, 0, 1], [1, 0, 1], [0, 0, 0]], FOODS, STRAINS),
}
DRAWN = NETWORKS | {"gamma0": 0.6, "s0": 0.45, "alpha0": 0.06, "seed": 0}
FEW = DRAWN | {"draws": 8}


def growth(levels):
    return pd.Series(levels @ C.to_numpy(), STRAINS)


def pulsed(inflow, **state):
    return MODEL.simulate(**state, times=[0, 1], inflow=lambda _: inflow)


def of_pair(function):
    return lambda consumes, releases, **rest: function([(consumes, releases)], **rest)


def family_member(inflow, mortality, **traits):
    return Family(**traits).model(5, inflow=inflow, mortality=mortality)


#: Each call, its arguments, and those that set an order on which its result rightly depends.
CALLS = {
    **{kind.__name__: (kind, traits | FLOWS, []) for kind, traits in TRAITS.items()},
    **{
        f"{kind.__name__}.at_equilibrium": (
            kind.at_equilibrium,
            traits | STATE | {"outflow": 9 * R},
            [],
        )
        for kind, traits in TRAITS.items()
    },
    **{
        f"{kind.__name__}.replace": (kind(**traits, **FLOWS).replace, traits | FLOWS, [])
        for kind, traits in TRAITS.items()
    },
    "CustomGrowth": (
        lambda **flows: CustomGrowth(growth=growth, shape=(3, 3), inflow=R, mortality=N).replace(
            **flows
        ),
        FLOWS | {"production": matrix(0.01)},
        [],
    ),
    "from_growth": (Monod.from_growth, {"max_growth": C} | SATURATION | LEAKS | FLOWS, []),
    "max_growth": (MONOD.replace, {"max_growth": C} | SATURATION | LEAKS, []),
    "impact": (MODEL.impact, {"resources": R}, []),
    "net_growth": (MODEL.net_growth, {"resources": R}, []),
    "rhs": (MODEL.rhs, STATE, []),
    "jacobian": (MODEL.jacobian, STATE, []),
    "steady_state": (MODEL.replace(production=0, outflow=0, **CLOSED).steady_state, STATE, []),
    "simulate": (pulsed, STATE | {"inflow": vector(FOODS)}, []),
    "transfer": (
        transfer,
        {"model": MONOD, "consumers": N, "cell": 0.01 * vector(STRAINS), "transfers": 2, "seed": 0}
        | ROUTINE,
        [],
    ),
    "plate": (
        transfer,
        {"model": MONOD, "consumers": matrix(rows=[*"xyz"]), "transfers": 1} | ROUTINE,
        [],
    ),
    "invasion_growth": (
        invasion_growth,
        {"model": MONOD, "consumers": N * [1, 0, 0]} | ROUTINE,
        [],
    ),
    "mortality_volume": (mortality_volume, {"consumption": C, "efficiency": matrix()}, []),
    "inflow_volume": (inflow_volume, {"consumption": C, "resources": R}, []),
    "with_exchange": (
        with_exchange,
        {"equilibrium": MODEL.equilibrium(), "strengths": matrix(0.01, STRAINS)},
        [],
    ),
    "field_of_values": (field_of_values, {"matrix": matrix(rows=STRAINS), "sides": 6}, []),
    "Specialists": (
        lambda production: Specialists(production).model(),
        {"production": matrix(0.1, STRAINS)},
        [],
    ),
    "Family": (
        family_member,
        {"consumption": C, "efficiency": matrix(), "inflow": R, "mortality": N} | PRODUCTS,
        ["consumption"],
    ),
    "release_energy": (syntrophy.release_energy, NETWORKS, []),
    "largest_syntrophy": (syntrophy.largest_syntrophy, NETWORKS | {"gamma0": 1}, []),
    "largest_abundance": (syntrophy.largest_abundance, NETWORKS | {"gamma0": 1, "alpha0": 0.1}, []),
    # A seed's random numbers are dealt out in the order of the first network.
    "draw_community": (syntrophy.draw_community, DRAWN, ["consumes"]),
    **{
        name: (getattr(syntrophy, name), FEW, ["consumes"])
        for name in (
            "feasibility",
            "stability",
            "runaways",
            "fully_stable",
            "critical_perturbation",
        )
    },
    "critical_syntrophy": (
        syntrophy.critical_syntrophy,
        {k: v for k, v in FEW.items() if k != "alpha0"},
        ["consumes"],
    ),
    "feasible_region": (of_pair(syntrophy.feasible_region), FEW, ["consumes"]),
    "feasible_volume": (
        of_pair(syntrophy.feasible_volume),
        NETWORKS | {"alpha0": 0.06, "draws": 8, "seed": 0},
        ["consumes"],
    ),
}


def shuffled(data, rng):
    """Return the same labelled numbers in another order, and in any container that users have."""
    for axis in range(data.ndim):
        data = data.take(rng.permutation(data.shape[axis]), axis=axis)
    if (form := rng.integers(3)) == 0:
        return data
    if data.ndim == 1:
        return data.to_dict()
    if form == 1:
        return {name: shuffled(column, rng) for name, column in data.items()}
    return [row.take(rng.permutation(len(row))) for _, row in data.iterrows()]


def by_label(result):
    """Return a result's numbers in the alphabetical order of its labels."""
    if isinstance(result, Model):
        foods, eaters = result.resource_names, result.consumer_names
        state = [{name: ord(min(name)) / 90 for name in names} for names in (foods, eaters)]
        order = np.r_[np.argsort(foods), 3 + np.argsort(eaters)]
        return np.c_[result.rhs(*state)[order], result.jacobian(*state)[np.ix_(order, order)]]
    if hasattr(result, "to_frame"):
        return result.to_frame().select_dtypes(float).sort_index().sort_index(axis=1)
    return np.ma.filled(getattr(result, "leading", result), -1) + 0.0


@pytest.mark.parametrize("name", CALLS)
def test_shuffling_labelled_arguments_never_changes_a_result(name):
    call, arguments, fixed = CALLS[name]
    expected, rng = by_label(call(**arguments)), np.random.default_rng(1)
    free = [k for k, v in arguments.items() if isinstance(v, pd.Series | pd.DataFrame)]
    free = [key for key in free if key not in fixed]
    for chosen in [*([key] for key in free), free, free, free]:
        found = call(**arguments | {key: shuffled(arguments[key], rng) for key in chosen})
        assert_allclose(by_label(found), expected, rtol=1e-9, atol=1e-12, err_msg=str(chosen))


def test_every_public_call_with_two_arguments_over_members_is_shuffled_above():
    over_members = {*Monod._layouts, *Tilman._layouts, *Liebig._layouts, *Colimited._layouts}
    over_members |= {"medium", "cell", "consumes", "releases", "resources", "consumers"}
    # These take numbers or names of members, or are results.
    others = {"random_pool", "random_network", "mean_field_spectrum", "diagnose", "Model", "Pool"}
    others |= {"Equilibrium", "LiebigEquilibrium", "Trajectory", "Transfers", "Diagnosis"}
    parts = ["competition", "reciprocity", "inflow", "liebig", "syntrophy", "culture"]
    modules = [crmlib, *(import_module(f"crmlib.{part}") for part in parts)]
    public = {name: getattr(module, name) for module in modules for name in module.__all__}
    public |= {name: value for name, value in vars(Model).items() if name[0] != "_"}
    found = {
        name
        for name, value in public.items()
        if isfunction(value) or (isclass(value) and not issubclass(value, Exception))
        if len(over_members & signature(value).parameters.keys()) > 1
    }
    assert found - others - CALLS.keys() == set()
    assert {"Monod", "transfer", "simulate", "stability"} <= found


@pytest.mark.parametrize("kind", TRAITS)
def test_the_first_in_the_signature_sets_the_order(kind):
    given = TRAITS[kind] | FLOWS
    names = [name for name in signature(kind).parameters if hasattr(given.get(name), "axes")]
    # Names of resources among its entries would mean nothing to a model that had lost them.
    names, given = [name for name in names if name != "limiting"], dict(given)
    given.pop("limiting", None)
    for first in names:
        earlier = {name: given[name].to_numpy() for name in names[: names.index(first)]}
        turned = given[first].iloc[(slice(None, None, -1),) * given[first].ndim]
        with warnings.catch_warnings(record=True):
            warnings.simplefilter("always")
            model = kind(**given | earlier | {first: turned})
        for labels in turned.axes:
            assert [*labels] in (model.resource_names, model.consumer_names), first


def test_a_bare_argument_between_two_orders_follows_the_first_with_a_warning():
    def build(half_saturation):
        efficiency = {"B": {"glc": 1}, "A": {"glc": 1}}
        top = {"A": 1, "B": 2}
        return Tilman(
            max_growth=top, half_saturation=half_saturation, efficiency=efficiency, **CLOSED
        )

    doubt = r"max_growth and efficiency list the consumers in .*\(half_saturation\).*'A' and 'B'"
    with pytest.warns(UserWarning, match=doubt) as seen:
        model = build([[1, 9]])
    assert [warning.filename for warning in seen] == [__file__]
    assert (model.consumer_names, model.half_saturation.tolist()) == (["A", "B"], [[1, 9]])
    # Alike for both, it does not depend on the order; nor does what a copy inherits.
    assert build([[9, 9]]).consumer_names == ["A", "B"]
    assert model.replace(mortality={"B": 2, "A": 1}).mortality.tolist() == [1, 2]


@pytest.mark.parametrize(
    "call",
    [
        lambda: MODEL.replace(consumption=C[::-1], inflow=[1, 2, 3]),
        lambda: Substitutable.at_equilibrium(
            consumption=C, resources=R[::-1], consumers=1, outflow=[1, 2, 3]
        ),
        lambda: Monod.from_growth(
            max_growth=C, half_saturation=C.values, efficiency=1, inflow=R[::-1], mortality=1
        ),
        lambda: transfer(MONOD, medium=1, consumers=N[::-1], cell=[1, 2, 3], **ONCE),
        lambda: transfer(MONOD, medium=1, consumers=[N[::-1], [1, 2, 3]], **ONCE),
        lambda: Substitutable(consumption=[N, N[::-1], [1, 2, 3]], **CLOSED),
        lambda: CustomGrowth(growth=np.sqrt, shape=(3, 3), inflow=R, outflow=R[::-1], mortality=1),
    ],
)
def test_the_same_doubt_is_voiced_in_every_kind_of_call(call):
    with pytest.warns(UserWarning, match="in different orders. What has no labels"):
        call()


@pytest.mark.parametrize("row", [pd.Series({"B": 1, "A": 0}), {"B": 1, "A": 0}, {"B": 1}])
@pytest.mark.parametrize("empty", [np.zeros(2), [0, 0], {}, {"A": 0}])
@pytest.mark.parametrize("place", [0, 1])
def test_labels_count_wherever_they_stand_in_a_list(row, empty, place):
    model = Substitutable(consumption={"A": [1], "B": [1]}, **CLOSED)
    plate = [empty, row] if place else [row, empty]
    ends = transfer(model, medium=1, consumers=plate, **ONCE).consumers[0]
    assert (ends > 0).tolist() == [[False, place == 0], [False, place == 1]]


@pytest.mark.parametrize(
    "rows",
    [[pd.Series({"A": 1, "B": 2}), pd.Series({"B": 3, "C": 4})], {"A": {"x": 1}, "B": {"y": 1}}],
)
def test_the_parts_of_a_matrix_must_have_the_same_labels(rows):
    with pytest.raises(ValueError, match="must have the same entries as consumption"):
        Substitutable(consumption=rows, **CLOSED)


def test_without_names_in_the_model_a_calls_arguments_are_aligned_with_each_other():
    model, start = Substitutable(consumption=[[1, 1]], **CLOSED), {"yeast": 1, "coli": 1}
    routine = {"medium": 0, "dilution": 1000, "period": 1, "transfers": 2, "seed": 0}
    run = transfer(model, consumers=start, cell={"coli": 1e-9, "yeast": 1}, **routine)
    # The one cell of yeast is lost, and a million of coli are carried over.
    assert_allclose(run.consumers[1], [0, 1e-3], rtol=0.01)
    assert model.steady_state(1, start, without="coli").survivors.tolist() == [True, False]
    idle = Substitutable(consumption=np.zeros((2, 1)), **CLOSED)
    course = idle.simulate({"x": 0, "y": 0}, 0, [0, 1], inflow=lambda _: {"y": 2, "x": 1})
    assert_allclose(course.resources[-1], [1, 2])
    course = idle.simulate(
        0, 0, [0, 1], inflow=lambda t: {"y": 2, "x": 1} if t else {"x": 1, "y": 2}
    )
    assert_allclose(course.resources[-1], [1, 2])


@pytest.mark.parametrize("form", [dict, pd.Series, lambda named: pd.DataFrame({"mM": named})])
def test_in_a_medium_or_a_start_a_name_left_out_means_none(form):
    some = {"medium": form({"lac": 5, "ACE": 1}), "consumers": {"B": 0.1}}
    every = {"medium": [0, 1, 5], "consumers": [0, 0.1, 0]}
    for call in (
        lambda medium, consumers: MONOD.simulate(medium, consumers, [0, 1]).resources,
        lambda medium, consumers: MONOD.steady_state(medium, consumers).consumers,
        lambda **start: transfer(MONOD, **start, **ONCE).resources,
        lambda **start: invasion_growth(MONOD, **start, dilution=2, period=3),
    ):
        assert_array_equal(call(**some), call(**every))


def test_a_plate_may_leave_a_strain_out():
    expected = transfer(MONOD, medium={}, consumers=[[0, 0, 1], [0, 0, 2]], **ONCE).consumers
    for plate in ({"C": [1, 2]}, pd.DataFrame({"C": [1, 2]})):
        assert_array_equal(transfer(MONOD, medium=0, consumers=plate, **ONCE).consumers, expected)


@pytest.mark.parametrize(
    ("medium", "message"),
    [
        ({"xylose": 1}, "resources has the name 'xylose', which is not among the resources"),
        ({"glc": 1, "ace": 1, "xylose": 1}, "'xylose', which is not among"),
        ({"glc": 1, "GLC ": 2}, "resources has the name 'glc' more than once"),
        ({"A": 1}, "'A', which is not among"),
    ],
)
def test_an_unknown_name_in_a_start_is_refused(medium, message):
    with pytest.raises(ValueError, match=message):
        MODEL.simulate(medium, 1, [0, 1])


def test_one_number_fills_whatever_shape_the_rest_have():
    assert Substitutable(consumption=1, inflow=[1, 2], mortality=[1, 2, 3]).shape == (2, 3)
    uniform = Substitutable(consumption=np.eye(2), inflow=1, mortality=1)
    assert uniform.replace(consumption=2).consumption.tolist() == [[2, 2], [2, 2]]


@pytest.mark.parametrize(("dtype", "gap"), [("Float64", pd.NA), (object, pd.NA), (object, "n.d.")])
def test_a_gap_in_a_frame_is_named(dtype, gap):
    frame = C.astype(dtype)
    frame.loc["ace", "C"] = gap
    for given in (frame, {name: dict(column) for name, column in frame.items()}):
        with pytest.raises(ValueError, match=r"consumption\['ace', 'C'\] is (<NA>|NaN|'n.d.')"):
            Substitutable(consumption=given, **CLOSED)


@pytest.mark.parametrize(
    "plate",
    [
        {"A": {"x": 1}, "B": {"y": 2, "x": 0}},
        [{"A": 1}, {"B": 2}],
        [pd.Series([1, 0, 0], name="A"), pd.Series([0, 2, 0], name="B")],
        pd.DataFrame([[1, 0, 0], [0, 2, 0]], ["A", "B"]),
        {"A": [1, 0], "B": [0, 2], "C": 0},
    ],
)
def test_the_ways_of_writing_one_plate(plate):
    expected = transfer(MONOD, medium=1, consumers=[[1, 0, 0], [0, 2, 0]], **ONCE).consumers
    assert_array_equal(transfer(MONOD, medium=1, consumers=plate, **ONCE).consumers, expected)
