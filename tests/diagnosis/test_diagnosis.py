import numpy as np
import pytest
from communities import KINDS, coexists, community
from scipy.integrate import solve_ivp
from scipy.signal import find_peaks

from crmlib import Monod, Substitutable, Tilman, diagnose
from crmlib.inflow import critical_inflow
from crmlib.reciprocity import Specialists

CHAIN = Substitutable(
    consumption=[[1, 0, 2], [0, 1, 0]],
    production=[[0, 0, 0], [0.5, 0, 0]],
    inflow=[4, 0],
    outflow=0.1,
    mortality=[0.5, 1, 1],
)


def test_a_food_chain_by_hand():
    report = diagnose(
        CHAIN,
        resources=["sugar", "acid"],
        consumers=["giver", "taker", "thief"],
        newcomers=["thief"],
    )
    assert (report.feasible, report.consumers) == (True, ["giver", "taker"])
    np.testing.assert_allclose(report.equilibrium.consumers, [3.9, 1.85])
    # The taker needs 0.5 N = 0.1, so the giver needs an inflow of 0.3.
    np.testing.assert_allclose(report.critical_inflow, 0.3 / 4)
    assert {name: outcome.lost for name, outcome in report.removals.items()} == {
        "giver": ["taker"],
        "taker": [],
    }
    assert report.additions["thief"].lost == ["giver", "taker"]
    assert all(words in repr(report) for words in ("taker washes out", "7.5%", "sugar 1"))


def test_an_infeasible_community_is_reported_on_its_survivors():
    report = diagnose(
        Substitutable(consumption=[[1, 2]], inflow=1, mortality=1), consumers=["slow", "fast"]
    )
    assert (report.feasible, report.lost, report.consumers) == (False, ["slow"], ["fast"])
    assert "more consumers than resources" in report.remark
    assert report.theorems["Competition alone"].applies


def test_washout_and_accumulation_are_explained_by_name():
    assert diagnose(
        Substitutable(consumption=1, inflow=0.1, outflow=1, mortality=1), consumers=["yeast"]
    ).lost == ["yeast"]
    report = diagnose(
        Substitutable(consumption=[[1], [0]], inflow=1, mortality=1), resources=["sugar", "lignin"]
    )
    assert report.equilibrium is None
    assert "nobody eats lignin" in repr(report)


def test_an_unstable_community_is_certified_by_nothing():
    report = diagnose(Specialists(0.8 * np.roll(np.eye(3), 1, 0), consumers=0.2).model())
    assert not any(finding.applies for finding in report.theorems.values())
    assert "rise 1.71-fold; below that, it oscillates" in repr(report)


@pytest.mark.parametrize("spare", [0, 1])
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.sweep(1, each="kind")
def test_every_model_gets_a_whole_report(kind, spare):
    report = diagnose(community(kind, 0, 3, gifts=0.3, outflow=0.1, spare=spare)[0])
    assert report.feasible
    assert len(report.removals) == 3
    assert "nan" not in repr(report)


def test_names_stay_text_in_html():
    html = diagnose(CHAIN.select([0, 1]), consumers=["<b>x</b>", "$y$"])._repr_html_()
    assert "<b>" not in html
    assert "&lt;b&gt;x" in html
    assert "$y$" not in html


@pytest.mark.parametrize(
    "change",
    [
        {"consumers": ["a", "a", "b"]},
        {"resources": ["a"]},
        {"newcomers": ["nobody"]},
        {"consumers": 5},
        {"resources": {"a": "b", "c": "d"}},
    ],
)
def test_bad_names_are_refused(change):
    with pytest.raises(ValueError, match=f"{next(iter(change))} must be"):
        diagnose(CHAIN, **change)


def test_a_community_that_needs_a_middling_inflow_gets_both_ends_of_its_window():
    # At R = 1, N solves C N = F inflow - outflow: 3 N = (8 F - 3.9, 1.8 - F).
    report = diagnose(
        Substitutable(consumption=[[2, 1], [1, 2]], inflow=[5, 2], outflow=[2, 0.1], mortality=3),
        consumers=["A", "B"],
    )
    assert report.inflow_window == (
        pytest.approx(0.4875),
        pytest.approx(1.8),
        "A washes out",
        "B is crowded out",
    )
    assert "% of its present level; below that, A washes out." in repr(report)
    assert "Up to 1.8-fold; above that, B is crowded out." in repr(report)
    assert "no safe level" not in repr(report)


def test_a_window_names_who_is_lost_when_there_are_spare_resources():
    model = Substitutable(
        consumption=[[2, 1], [1, 2], [0.1, 0.1]],
        inflow=[5, 2, 1],
        outflow=[2, 0.1, 1],
        mortality=3,
    )
    low, high, below, above = diagnose(model, consumers=["A", "B"]).inflow_window
    assert (below, above) == ("A washes out", "B is crowded out")
    left = [
        model.replace(inflow=factor * model.inflow).steady_state().survivors.tolist()
        for factor in (0.999 * low, 1.001 * low, 0.999 * high, 1.001 * high)
    ]
    assert left == [[False, True], [True, True], [True, True], [True, False]]


@pytest.mark.parametrize(
    "model",
    [
        Substitutable(consumption=[[1, 1]], inflow=1, mortality=1, outflow=0.1),
        Substitutable(consumption=[[1, 2]], inflow=0, mortality=0),
    ],
)
def test_twins_and_closed_flasks_are_reported_as_depending_on_the_start(model):
    report = diagnose(model)
    assert (report.feasible, report.tied, report.remark) == (True, True, "")
    assert report.equilibrium.verdict == "marginal"
    assert "depend on the start" in repr(report)
    assert "cannot" not in repr(report)


@pytest.mark.slow
def test_a_cycle_has_the_period_and_ranges_of_a_long_independent_run():
    model = Specialists(0.8 * np.roll(np.eye(3), 1, 0), consumers=0.2).model()
    report = diagnose(model)
    run = solve_ivp(
        lambda _, y: model.rhs(y[:3], y[3:]),
        (0, 1500),
        [1, 1, 1, 0.3, 0.2, 0.1],
        "DOP853",
        np.linspace(1400, 1500, 20_001),
        rtol=1e-9,
        atol=1e-12,
    )
    peaks = run.t[find_peaks(run.y[3], height=0.99 * run.y[3].max())[0]]
    assert report.cycle.period == pytest.approx(np.diff(peaks).mean(), rel=1e-3)
    spans = [*report.cycle.resources.values(), *report.cycle.consumers.values()]
    np.testing.assert_allclose(spans, np.c_[run.y.min(axis=1), run.y.max(axis=1)], rtol=2e-3)
    assert f"cycles with a period of {report.cycle.period:.3g}" in repr(report)
    # With a twin there is no single equilibrium to start from.
    crowded = diagnose(model.select([0, 1, 2, 0]))
    assert (crowded.equilibrium, crowded.lost) == (None, [])
    assert crowded.cycle.period == pytest.approx(report.cycle.period, rel=1e-3)


def test_a_saddle_is_followed_to_its_winner():
    wasteful = Substitutable.at_equilibrium(
        resources=1, consumers=1, consumption=[[2, 1], [1, 2]], efficiency=[[0.1, 1], [1, 0.1]]
    )
    report = diagnose(wasteful)
    assert (report.equilibrium.verdict, len(report.instead.lost)) == ("unstable", 1)
    assert (report.cycle, report.inflow_window) == (None, None)


@pytest.mark.parametrize("seed", range(24))
@pytest.mark.sweep(6)
def test_a_report_agrees_with_itself_and_with_the_equilibrium(seed):
    rng = np.random.default_rng(seed)
    shape = 2 + (seed % 6 == 0), 2
    model = Substitutable.at_equilibrium(
        resources=rng.uniform(0.5, 2, shape[0]),
        consumers=10 ** rng.uniform(-1, 0, 2),
        consumption=rng.random(shape) + np.eye(*shape),
        efficiency=rng.uniform(0.1, 1, shape),
        outflow=2 * rng.random(shape[0]) ** 3,
    )
    report = diagnose(model)
    stable, window = model.equilibrium().verdict == "stable", report.inflow_window
    assert (report.feasible, report.lost, report.remark) == (True, [], "")
    assert (window is not None and window.low < 1 < window.high) == stable
    assert stable or not any(finding.applies for finding in report.theorems.values())
    assert report.critical_inflow == pytest.approx(critical_inflow(model))
    for end, inward in ((window.low, 1e-4), (window.high, -1e-4)) if window else ():
        if end < np.inf:
            assert coexists(model, end * (1 + inward))
            assert not coexists(model, end * (1 - inward))


def test_outside_its_window_a_community_is_told_where_the_window_is():
    report = diagnose(
        Substitutable(consumption=[[2, 1], [1, 2]], inflow=[15, 6], outflow=[2, 0.1], mortality=3)
    )
    assert report.lost == ["consumer 1"]
    assert report.window_for_all[:2] == pytest.approx((0.4875 / 3, 1.8 / 3))
    assert "to 0.6 times this inflow" in repr(report)
    assert report.equilibrium.consumer_names is None


@pytest.mark.parametrize(
    "model",
    [
        Substitutable(consumption=[[1, 2]], inflow=1, mortality=1, outflow=1.5),
        Substitutable(consumption=np.eye(2), inflow=1, mortality=1),
    ],
)
def test_a_newcomer_is_tried_even_if_the_residents_have_no_equilibrium(model):
    report = diagnose(model, newcomers=["consumer 1"])
    assert (report.equilibrium, report.additions) == (None, {"consumer 1": ([], "")})
    assert "With consumer 1: nobody else is lost" in repr(report)


@pytest.mark.parametrize(
    "model",
    [
        Substitutable(consumption=[[2, 1], [1, 2]], inflow=0, mortality=0),
        Substitutable(consumption=[[1, 1]], inflow=1, mortality=1, outflow=0.1),
    ],
)
def test_a_newcomer_to_a_spent_flask_or_to_its_twin_stays_rare(model):
    report = diagnose(model, newcomers=["consumer 1"])
    assert "With consumer 1: it stays rare" in repr(report)
    assert "not independent" not in repr(report)


def words(report):
    return " ".join(repr(report).split())


def test_a_report_says_when_the_start_decides_who_wins():
    model = Tilman(
        max_growth=1,
        half_saturation={"A": [1, 3], "B": [3, 1], "C": [5, 5]},
        efficiency={"A": [1, 3], "B": [3, 1], "C": [1, 1]},
        inflow=5,
        outflow=0.2,
        mortality=0.2,
    )
    report = diagnose(model)
    (other,) = {"A", "B"} - {*report.consumers}
    assert report.alternatives == [{other: pytest.approx(24.75)}]
    assert "the start decides who wins" in words(report)
    assert f"Also stable: {other} alone" in words(report)
    saddle = diagnose(model.select(["A", "B"]))
    assert [[*state] for state in saddle.alternatives] == [["A"], ["B"]]
    assert "the start decides who wins" in words(saddle)
    assert diagnose(model, newcomers=["B"]).alternatives == []


def test_a_theorem_on_one_survivor_is_not_passed_off_as_the_only_outcome():
    model = Substitutable(
        consumption=[[2, 1, 0.1], [1, 2, 0.1]],
        efficiency=[[0.1, 1, 1], [1, 0.1, 1]],
        inflow=3,
        outflow=0.1,
        mortality=1.2,
    )
    report = diagnose(model)
    assert report.theorems["Competition alone"].applies
    assert len(report.alternatives) == 1
    assert "does not say that this is the only outcome" in words(report)


def test_washout_is_named_as_the_other_end_and_one_end_is_called_a_search():
    leaks = {"leakage": [1, 0], "leaked_products": [[0, 0], [1, 0]], "half_saturation": np.inf}
    crowd = Monod(consumption=[[1], [1]], inflow=[10, 0], outflow=1, mortality=1, **leaks)
    assert "Also stable: washout" in words(diagnose(crowd))
    plain = words(diagnose(CHAIN.select([0, 1])))
    assert "A search found no other stable state" in plain
    assert "only outcome" not in plain


@pytest.mark.parametrize("rates", [(0, 0, [1, 2]), (0, 0.1, [1, 2]), (1, 1, [1, 1])])
def test_a_made_up_start_is_stated_and_leads_to_the_end_reported(rates):
    inflow, mortality, uptake = rates
    consumption = {"A": {"glc": uptake[0]}, "B": {"glc": uptake[1]}}
    model = Substitutable(consumption=consumption, inflow=inflow, mortality=mortality)
    report = diagnose(model)
    assert "made up its start: glc" in words(report)
    end = report.equilibrium.consumers if report.equilibrium else [0, 0]
    np.testing.assert_allclose(model.steady_state(*report.start).consumers, end, rtol=1e-6)


def test_strain_numbers_given_as_names_are_names_among_the_newcomers_too():
    assert [*diagnose(CHAIN, consumers=[2, 3, 1], newcomers=[1]).additions] == ["1"]
    assert [*diagnose(CHAIN, newcomers=2).additions] == ["consumer 2"]


def test_washout_is_not_blamed_on_competition():
    report = diagnose(Substitutable(consumption=[[1, 2]], inflow=0.01, outflow=1, mortality=1))
    assert "washout" in words(report)
    assert "exclusion" not in words(report)
