import numpy as np
import pytest
from communities import KINDS, community

from crmlib import Substitutable, diagnose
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
    "change", [{"consumers": ["a", "a", "b"]}, {"resources": ["a"]}, {"newcomers": ["nobody"]}]
)
def test_bad_names_are_refused(change):
    with pytest.raises(ValueError, match=f"{next(iter(change))} must be"):
        diagnose(CHAIN, **change)
