"""Labelled data is lined up by name. The oracle is the same model from plain arrays."""

import pickle
import subprocess
import sys
from inspect import signature

import numpy as np
import pandas as pd
import pytest
from communities import KINDS, LIEBIG_PAIR, community
from matplotlib.figure import Figure
from numpy.testing import assert_allclose, assert_array_equal

from crmlib import Colimited, CustomGrowth, Substitutable, Table, diagnose, syntrophy, viz
from crmlib.competition import inflow_volume, invasion_growth_rates, mortality_volume
from crmlib.liebig import Family
from crmlib.reciprocity import Specialists, with_exchange
from crmlib.viz.geometry import plot_isoclines

EATS = pd.DataFrame([[2, 1], [1, 3]], ["glc", "ace"], ["A", "B"])
FOODS, STRAINS = ["glc", "ace", "lac", "pyr"], ["A", "B", "C"]


def pair(**changes):
    arguments = {"inflow": {"ace": 5, "glc": 4}, "mortality": {"B": 4, "A": 3}}
    return Substitutable(**{"consumption": EATS, **arguments, **changes})


@pytest.mark.parametrize(
    "consumption",
    [
        EATS,
        EATS.to_dict(),
        [EATS.loc["glc"], EATS.loc["ace"][::-1]],
        {"A": {"glc": 2, "ace": 1}, "B": pd.Series({"ace": 3, "glc": 1})},
        Table(EATS.to_numpy(), ["glc", "ace"], ["A", "B"]),
    ],
)
@pytest.mark.parametrize(
    "inflow",
    [
        pd.Series({"ace": 5, "glc": 4}),
        {" ACE": 5, "Glc ": 4},
        pd.DataFrame({"supply": {"ace": 5, "glc": 4}}),
        Table(np.array([[5.0, 4.0]]), None, ["ace", "glc"]),
        pd.Series([4, 5]),
        {1: 5, 0: 4},
        [4, 5],
    ],
)
def test_every_container_gives_the_equilibrium_worked_by_hand(consumption, inflow):
    model = pair(consumption=consumption, inflow=inflow)
    assert_allclose(model.equilibrium().consumers, [1.4, 1.2])
    assert (model.resource_names, model.consumer_names) == (["glc", "ace"], ["A", "B"])


def labelled(values, rng=None):
    """Label an argument of a 4 x 3 model, and shuffle it if there is a generator."""
    if not isinstance(values, np.ndarray):
        return values
    axes = [FOODS if size == 4 else STRAINS for size in values.shape]
    data = pd.Series(values, *axes) if values.ndim == 1 else pd.DataFrame(values, *axes)
    for axis in range(values.ndim if rng else 0):
        data = data.take(np.roll(range(values.shape[axis]), rng.integers(1, 3)), axis=axis)
    return data


@pytest.mark.parametrize("kind", KINDS)
def test_the_order_of_labels_changes_nothing_in_any_model(kind):
    plain, R, N = community(kind, 0, 3, gifts=0.3, outflow=np.linspace(0.1, 0.2, 4), spare=1)
    rng, names = np.random.default_rng(0), list(signature(type(plain)).parameters)
    # A growth function goes by position, so beside one the labels must keep to one order.
    first = {"custom": names, "tilman": names[:2]}.get(kind, names[:1])
    arguments = {
        name: labelled(getattr(plain, name), None if name in first else rng) for name in names
    }
    model = type(plain)(**arguments)
    state = labelled(1.1 * R, rng), labelled(N, rng)
    assert (model.resource_names, model.consumer_names) == (FOODS, STRAINS)
    for method in ("rhs", "jacobian"):
        assert_array_equal(getattr(model, method)(*state), getattr(plain, method)(1.1 * R, N))
    assert_allclose(
        model.simulate(*state, [0, 3]).consumers, plain.simulate(1.1 * R, N, [0, 3]).consumers, 1e-5
    )
    assert_allclose(
        model.steady_state(*state, without=["b"]).consumers,
        plain.steady_state(1.1 * R, N, without=[1]).consumers,
    )
    chosen = model.select(["C", 0])
    assert (chosen.resource_names, chosen.consumer_names) == (FOODS, ["C", "A"])
    assert_array_equal(chosen.net_growth(state[0]), plain.select([2, 0]).net_growth(1.1 * R))
    if kind != "custom":
        del arguments["inflow"], arguments["mortality"]
        held = type(plain).at_equilibrium(
            resources=labelled(R, rng), consumers=state[1], **arguments
        )
        assert_allclose(held.inflow, plain.inflow)
        assert_allclose(held.mortality, plain.mortality)


def test_replace_keeps_the_names_and_their_order():
    model = pair().replace(consumption=2 * EATS.iloc[::-1, ::-1], outflow={"ace": 1, "glc": 0})
    assert_array_equal(model.consumption, 2 * EATS)
    assert_array_equal(model.outflow, [0, 1])
    assert model.replace(consumption=np.eye(2)).consumer_names == ["A", "B"]
    assert pickle.loads(pickle.dumps(model)).consumer_names == ["A", "B"]
    model.consumer_names.clear()
    assert model.consumer_names == ["A", "B"]
    wider = pair(mortality=1).replace(consumption=np.ones((2, 3)))
    assert (wider.resource_names, wider.consumer_names) == (["glc", "ace"], None)


def test_default_numbering_is_no_label_but_strain_numbers_are():
    model = Substitutable(
        consumption=pd.DataFrame(EATS.values), inflow=1, mortality=pd.Series([1, 2])
    )
    assert (model.resource_names, model.consumer_names) == (None, None)
    strains = pair(consumption=EATS.set_axis([101, 205], axis=1), mortality={"205": 4, 101.0: 3})
    assert_array_equal(strains.mortality, [3, 4])
    assert strains.select(["205"]).mortality == 4
    with pytest.raises(ValueError, match="or as text by their names, '101' and '205'"):
        strains.select([205])


def test_labels_that_differ_only_in_case_are_kept_apart():
    model = pair(consumption=EATS.set_axis(["Co", "CO"]), inflow={"CO": 5, "Co": 4})
    assert_array_equal(model.inflow, [4, 5])


def test_other_labels_are_paired_by_position_with_a_warning_at_the_callers_line():
    with pytest.warns(UserWarning, match="inflow .* lacks 'ace'.*'acetate'.*by position") as seen:
        model = pair(inflow={"glc": 4, "acetate": 5})
    assert [warning.filename for warning in seen] == [__file__]
    assert_array_equal(model.inflow, [4, 5])
    assert model.resource_names == ["glc", "ace"]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"inflow": {"acetate": 5, "glc": 4}}, "inflow .*'glc' is in another place"),
        ({"inflow": {"glc": 4}}, "inflow .* lacks 'ace'"),
        ({"inflow": {"glc": 4, "ace": 5, "lac": 1}}, "inflow .* unknown 'lac'"),
        ({"inflow": {}}, "inflow is empty"),
        ({"inflow": pd.Series([4, 5], ["glc", "glc"])}, "inflow .*'glc' is in another place"),
        ({"production": EATS.T / 10}, r"production has the consumers' names.*\.T"),
        ({"consumption": EATS.T}, r"inflow has the consumers' names.*\.T"),
        ({"mortality": {"B": -4, "A": 3}}, r"mortality\['B'\] is -4"),
        ({"consumption": EATS.where(EATS < 3)}, r"consumption\['ace', 'B'\] is NaN"),
        ({"consumption": {"A": {"glc": 2, "ace": 1}, "B": {"glc": 1}}}, r"consumption\['B'\] must"),
    ],
)
def test_labels_that_cannot_be_matched_are_refused(changes, message):
    with pytest.raises(ValueError, match=message):
        pair(**changes)


def test_unknown_and_repeated_names_cannot_be_chosen():
    with pytest.raises(ValueError, match="without has the name 'Z', which is not among"):
        pair().steady_state(without=["Z"])
    twins = pair().select(["A", "A"])
    with pytest.raises(ValueError, match="fits consumers 0 and 1; choose by index"):
        twins.select("A")
    assert diagnose(twins).consumers == ["A (0)", "A (1)"]
    with pytest.raises(ValueError, match="the model has no names"):
        Substitutable(consumption=1, inflow=1, mortality=1).select(["A"])


def test_an_inflow_that_changes_is_aligned_and_warned_about_once():
    model, times = pair(), np.linspace(0, 5, 6)
    expected = model.simulate(1, 1, times, inflow=lambda t: [4 + t, 5]).consumers
    found = model.simulate(1, 1, times, inflow=lambda t: {"ace": 5, "glc": 4 + t}).consumers
    assert_array_equal(found, expected)
    with pytest.warns(UserWarning, match="by position") as seen:
        model.simulate(1, 1, times, inflow=lambda t: {"x": 4 + t, "y": 5})
    assert len(seen) == 1


def test_limiting_resources_can_be_named():
    model = LIEBIG_PAIR.replace(
        consumption=pd.DataFrame(LIEBIG_PAIR.consumption, ["N", "P"], ["A", "B"]),
        limiting={"B": "p", "A": "N"},
    )
    assert model.limiting.tolist() == [0, 1]
    assert "limiting resources  N, P" in repr(model.equilibrium())
    with pytest.warns(UserWarning, match="A is limited by N, not P"):
        model.replace(limiting=["P", "N"]).equilibrium()
    ax = Figure().subplots()
    plot_isoclines(ax, model)
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("N", "P")


def test_errors_speak_of_members_by_name():
    lignin = Substitutable(consumption={"A": {"sugar": 1, "lignin": 0}}, inflow=1, mortality=1)
    for call in (lignin.equilibrium, lignin.steady_state):
        with pytest.raises(ValueError, match="nobody eats lignin"):
            call()
    with pytest.raises(ValueError, match="too little eats lignin"):
        lignin.steady_state(1, 1)
    with pytest.raises(ValueError, match="negative mortality for B"):
        Substitutable.at_equilibrium(
            resources=1, consumers=1, consumption=EATS, production=[[0, 9], [0, 0]]
        )
    with pytest.raises(ValueError, match="rate is 0 for B"):
        Colimited(requirements=EATS, rate=[1, 0], inflow=1, mortality=1).equilibrium()


def test_results_print_their_names_and_make_frames():
    rest, course = pair().equilibrium(), pair().simulate([1, 2], [3, 4], [0, 1])
    assert "A 1.4, B 1.2" in repr(rest)
    assert "glc" in repr(course)
    assert "A, B" in repr(pair())
    frame = rest.to_frame()
    assert frame["amount"].to_dict() == pytest.approx({"glc": 1, "ace": 1, "A": 1.4, "B": 1.2})
    assert frame["kind"].tolist() == ["resource"] * 2 + ["consumer"] * 2
    frame = course.to_frame()
    assert frame.loc[0].to_dict() == {"glc": 1, "ace": 2, "A": 3, "B": 4}
    assert (frame.index.name, frame.loc[1, "B"]) == ("time", course.consumers[1, 1])
    frame.iloc[0, 0] = 7
    assert course.resources[0, 0] == 1


def test_frames_have_a_distinct_name_for_every_member():
    plain = Substitutable(consumption=1, inflow=1, mortality=1)
    assert list(plain.simulate(1, 1, [0]).to_frame()) == ["resource 0", "consumer 0"]
    alike = plain.replace(consumption={"x": {"x": 1}})
    assert list(alike.equilibrium().to_frame().index) == ["x (resource)", "x (consumer)"]


def test_only_to_frame_needs_pandas():
    code = (
        "import sys; sys.modules['pandas'] = None; import crmlib\n"
        "crmlib.Substitutable(consumption=1, inflow={'a': 1}, mortality=1).equilibrium().to_frame()"
    )
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=False)
    assert "ImportError: to_frame() needs pandas" in run.stderr


def test_plots_take_their_labels_from_the_data():
    left, middle, right = Figure().subplots(1, 3)
    course = pair().simulate(1, 1, [0, 1])
    viz.plot_consumers(left, course)
    viz.plot_resources(middle, course)
    viz.plot_matrix(right, EATS)
    legends = [[text.get_text() for text in ax.get_legend().get_texts()] for ax in (left, middle)]
    assert legends == [["A", "B"], ["glc", "ace"]]
    assert [text.get_text() for text in right.get_yticklabels()] == ["glc", "ace"]


def test_the_parts_functions_align_their_second_argument():
    flipped = (EATS / 10 + [0, 0.3]).iloc[::-1, ::-1]
    in_order = flipped.to_numpy()[::-1, ::-1]
    assert mortality_volume(EATS, flipped) == mortality_volume(EATS.values, in_order)
    assert inflow_volume(EATS, {"ace": 3, "glc": 1}) == inflow_volume(EATS.values, [1, 3])
    assert_array_equal(invasion_growth_rates(pair(), ["B"]), invasion_growth_rates(pair(), [1]))
    rest, gifts = pair().equilibrium(), {"B": {"B": 0, "A": 0.1}, "A": {"B": 0, "A": 0}}
    assert_array_equal(
        with_exchange(rest, gifts).production, with_exchange(rest, [[0, 0.1], [0, 0]]).production
    )
    products = {"ace": {"ace": 0.1, "glc": 0.9}, "glc": {"ace": 0.4, "glc": 0.6}}
    member = Family(EATS, leakage=0, excess_products=products).model(2, inflow=1)
    assert_array_equal(member.excess_products, [[0.6, 0.9], [0.4, 0.1]])
    assert Specialists(EATS / 10).model().consumer_names == ["A", "B"]
    releases = {"B": {"ace": 0, "glc": 1}, "A": {"ace": 0, "glc": 0}}
    drawn = syntrophy.draw_community(EATS > 1, releases, gamma0=1, s0=0.1, alpha0=0.01, seed=0)
    assert (drawn.production > 0).tolist() == [[False, True], [False, False]]
    assert drawn.resource_names == ["glc", "ace"]


def test_a_report_uses_the_models_names_in_whatever_order_they_are_repeated():
    for names in ({}, {"consumers": ["B", "A"]}):
        assert "A 1.4, B 1.2" in repr(diagnose(pair(), **names))
    assert list(diagnose(pair(), newcomers=["b "]).additions) == ["B"]


@pytest.mark.parametrize("second", [np.where([0, 1]), np.argwhere([0, 1]), np.array(1), {"B"}])
def test_indices_may_come_as_numpy_gives_them(second):
    assert pair().steady_state(without=second).survivors.tolist() == [True, False]


def test_a_dictionary_of_flags_is_no_selection():
    with pytest.raises(ValueError, match="without must list consumers"):
        pair().steady_state(without={"A": False, "B": True})


def test_a_conversion_matrix_that_brings_the_names_is_aligned_with_itself():
    products = pd.DataFrame([[0.6, 0.2], [0.4, 0.8]], ["glc", "ace"], ["ace", "glc"])
    model = Family(EATS.values, leakage=0, excess_products=products).model(2, inflow=1)
    assert model.resource_names == ["glc", "ace"]
    assert_array_equal(model.excess_products, [[0.2, 0.6], [0.8, 0.4]])


@pytest.mark.parametrize(("columns", "index"), [([1, 0], [0, 1]), ([0, 1], [1, 0])])
def test_numbering_from_zero_in_two_orders_is_not_passed_in_silence(columns, index):
    with pytest.warns(UserWarning, match="mortality and the model number their consumers"):
        model = pair(consumption=EATS.set_axis(columns, axis=1), mortality=pd.Series([3, 4], index))
    assert_array_equal(model.mortality, [3, 4])


@pytest.mark.parametrize("gradient", [None, lambda R: {"B": [0, 1], "A": [2, 0]}])
def test_a_growth_function_may_label_its_result(gradient):
    model = CustomGrowth(
        growth=lambda R: pd.Series({"B": R[1], "A": 2 * R[0]}),
        gradient=gradient,
        shape=(2, 2),
        inflow=1,
        mortality={"A": 1, "B": 3},
    )
    assert_allclose(model.equilibrium().resources, [0.5, 3])


def test_names_for_show_never_swap_members():
    ax, course = Figure().subplots(), pair().simulate(1, 1, [0, 1])
    viz.plot_consumers(ax, course, names=["b", "a"])
    assert [text.get_text() for text in ax.get_legend().get_texts()] == ["a", "b"]
    with pytest.raises(ValueError, match="consumers must be in the order of 'A' and 'B'"):
        diagnose(pair(), consumers=["B", "x"])
    with pytest.raises(ValueError, match="columns must be in the order"):
        viz.plot_matrix(ax, EATS, columns=["B", "x"])
