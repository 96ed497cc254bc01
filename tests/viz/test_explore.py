"""The open explorer, moved by its widgets, against closed forms and the library's own solvers."""

import re

import numpy as np
import pytest

from crmlib import Colimited, CustomGrowth, Liebig, Monod, Substitutable, Tilman
from crmlib.viz import explore

PAIR = Substitutable(consumption=[[2, 1], [1, 2]], inflow=[4, 5], mortality=3)
CHEMOSTAT = Monod.from_growth(
    max_growth=[[0.33, 0.17]],
    half_saturation=[[0.035, 0.015]],
    efficiency=0.4,
    inflow={"glucose": 2.5},
    outflow=0.1,
    mortality={"E. coli": 0.1, "C. heintzii": 0.1},
)
SWAP = np.array([[0.0, 1], [1, 0]])
OPEN = {"inflow": [1, 2], "outflow": 0.1, "mortality": 0.3}
MODELS = {
    "Substitutable": PAIR,
    "Monod": CHEMOSTAT,
    "leaky": Monod(
        consumption=np.eye(2), half_saturation=np.inf, leakage=0.3, leaked_products=SWAP, **OPEN
    ),
    "Liebig": Liebig(
        consumption=np.ones((2, 2)),
        efficiency=0.2 + 0.7 * SWAP,
        leakage=0.1,
        excess_products=SWAP,
        **OPEN,
    ),
    "Tilman": Tilman(max_growth=1, half_saturation=1 + SWAP, efficiency=2 - SWAP, **OPEN),
    "Colimited": Colimited(requirements=0.2 + 0.6 * SWAP, rate=1, **OPEN),
    "CustomGrowth": CustomGrowth(growth=lambda R: R / (1 + R), shape=(2, 2), **OPEN),
}


def opened(*arguments, **options):
    explorer = explore(*arguments, **options)
    screen, panel, box = explorer._widgets()
    return explorer, panel, screen.image, box.children[-1].children[0]


def rate(verdict):
    return float(re.search(r"real part is (\S+)\.", verdict)[1])


def test_the_pump_moves_three_rates_and_picks_the_winner_where_the_curves_cross():
    explorer, panel, _, _ = opened(CHEMOSTAT)
    level = (0.17 * 0.035 - 0.33 * 0.015) / (0.33 - 0.17)
    crossing, fastest = 0.33 * level / (0.035 + level), 0.33 * 25 / 25.035
    for dilution, words in [
        (0.97 * crossing, "Stable with only C. heintzii"),
        (1.03 * crossing, "Stable with only E. coli"),
        (0.99 * fastest, "Stable with only E. coli"),
        (1.01 * fastest, "Washout"),
    ]:
        panel.factors["dilution"].value = dilution
        assert explorer.verdict.startswith(words)
        model = explorer.model
        rates = [*model.inflow / 25, *model.outflow, *model.mortality]
        assert rates == pytest.approx([dilution] * 4, rel=1e-3)


def test_a_lone_consumers_eigenvalue_is_that_of_its_spring():
    explorer, panel, _, _ = opened(Substitutable(consumption=1, inflow=1, mortality=2))
    panel.factors["supply"].value = 3
    # Damping is inflow / R*, with R* = 2, and the spring is underdamped.
    assert rate(explorer.verdict) == -0.75


def test_who_is_present_and_who_leads_decide_a_priority_effect():
    rivals = Substitutable.at_equilibrium(
        resources=1, consumers=1, consumption=PAIR.consumption, efficiency=0.2 + 0.8 * SWAP
    )
    explorer, panel, _, _ = opened(rivals)
    for leader in (0, 1):
        panel.leader.value = leader
        assert explorer.verdict.startswith("Unstable with consumer 1 and consumer 2")
        assert f"ends with only consumer {leader + 1}" in explorer.verdict
    assert rate(explorer.verdict) == pytest.approx((-3 + np.sqrt(9 + 4 * 0.6)) / 2, abs=0.005)
    panel.present[0].value = False
    assert explorer.verdict.startswith("Stable with consumer 2")
    assert "invade" not in explorer.verdict
    assert "consumer 1 could invade" in explore(PAIR, consumers=[0, 1]).verdict


def test_swings_are_not_called_stable_and_a_run_that_is_cut_short_still_has_a_verdict():
    ring = Substitutable.at_equilibrium(
        resources=1, consumers=0.05, consumption=np.eye(3), production=0.95 * np.eye(3)[[2, 0, 1]]
    )
    explorer = explore(ring, duration=1e5)
    assert explorer.verdict.startswith("Unstable with all 3")
    assert rate(explorer.verdict) == pytest.approx(ring.equilibrium().eigenvalues[0].real, 0.02)
    assert "not followed" in explorer._canvas._sheet.axes[0].get_xlabel()


def test_a_slider_spans_four_decades_and_a_typed_number_is_kept_exactly():
    explorer, panel, _, _ = opened(PAIR, ("inflow", 1))
    slider = panel.entry.slider
    for place, inflow in [(slider.min, 0.05), (slider.max, 500), (slider.max // 4, 0.5)]:
        slider.value = place
        assert explorer.model.inflow[1] == inflow
    panel.entry.value = 5.00123
    panel.argument.value = "mortality"
    assert explorer.model.inflow.tolist() == [4, 5.00123]
    assert explorer.model.mortality.tolist() == [3, 3]
    panel.duration.value = 0
    assert explorer.verdict.startswith("No picture here: the length of the run")


def test_the_few_that_are_lost_are_named():
    five = Substitutable(consumption=np.eye(5), inflow=1, outflow=1, mortality=[0.5] * 4 + [2])
    assert explore(five).verdict.startswith("Stable with all but consumer 5:")


def test_a_short_run_says_that_its_verdict_lies_beyond_it():
    assert "not got there" in explore(PAIR, duration=0.1).verdict
    assert "not got there" not in explore(PAIR).verdict


def test_the_supply_of_a_closed_flask_is_its_medium():
    flask = CHEMOSTAT.replace(inflow=0, outflow=0, mortality=0)
    explorer, panel, _, _ = opened(flask, resources=25, consumers={"E. coli": 0.001})
    panel.factors["supply"].value = 2
    assert explorer.verdict == f"Closed flask: growth ends with E. coli at {0.4 * 50:g}."


@pytest.mark.sweep(2)
@pytest.mark.parametrize("seed", range(12))
def test_the_survivors_and_the_rate_are_those_of_the_full_solver(seed):
    rng = np.random.default_rng(seed)
    model = Monod(
        consumption=rng.uniform(0, 1, (3, 3)) + np.eye(3),
        half_saturation=rng.uniform(0.5, 5, (3, 3)),
        inflow=rng.uniform(0.1, 2, 3),
        outflow=0.1,
        mortality=dict(zip("ABC", rng.uniform(0.2, 1, 3), strict=True)),
    )
    explorer = explore(model)
    end = model.steady_state(*explorer._setting.start)
    named = re.findall(r"\b[ABC]\b", explorer.verdict.replace("all 3", "A B C"))
    assert named == [name for name, alive in zip("ABC", end.survivors, strict=True) if alive]
    assert rate(explorer.verdict) == pytest.approx(end.eigenvalues[0].real, rel=0.05)


@pytest.mark.parametrize("kind", MODELS)
def test_every_argument_can_be_moved_the_code_rebuilds_it_and_reset_undoes_it(kind):
    explorer, panel, image, code = opened(model := MODELS[kind])
    first = bytes(image.value), code.value
    for argument in panel.argument.options:
        panel.argument.value = argument
        if not panel.entry.slider.disabled:
            panel.entry.value = wanted = round(0.8 * panel.entry.value or 0.1, 4)
            assert np.ravel(getattr(explorer.model, argument))[0] == pytest.approx(wanted, 1e-3)
    panel.factors["supply"].value, panel.present[1].value = 1.7, False
    assert "No picture" not in explorer.verdict
    scope = {"model": model}
    exec(code.value, scope)
    pasted, state = scope["explored"], np.full(model.shape[0], 0.7)
    assert pasted.rhs(state, [1, 2]) == pytest.approx(explorer.model.rhs(state, [1, 2]), 1e-12)
    assert (pasted.rhs(state, [1, 2]) != model.rhs(state, [1, 2])).any()
    assert pasted.consumer_names == model.consumer_names
    drawn = 10 ** explorer._canvas._sheet.axes[0].lines[0].get_ydata()
    assert scope["explored_course"].consumers[-1] == pytest.approx([drawn[-1], 0], 1e-3, 1e-4)
    panel.reset.click()
    assert (bytes(image.value), code.value) == first
    assert panel.present[1].value


def test_a_half_saturation_leaves_a_measured_top_growth_rate_alone():
    explorer, panel, _, _ = opened(CHEMOSTAT, ("half_saturation", "glucose", "C. heintzii"))
    assert panel.entry.value == 0.015
    panel.entry.value = 0.001
    assert explorer.model.half_saturation.tolist() == [[0.035, 0.001]]
    assert explorer.model.max_growth == pytest.approx(CHEMOSTAT.max_growth)
    assert explorer.verdict.startswith("Stable with only C. heintzii")


def test_what_cannot_be_solved_says_why_in_the_picture_and_the_next_move_recovers():
    explorer, panel, image, code = opened(MODELS["Liebig"], "leakage")
    first = bytes(image.value)
    panel.entry.value = 1
    assert explorer.verdict.startswith("No picture here: leakage must be below 1")
    assert bytes(image.value) != first
    assert code.value.startswith("# There is no such model")
    panel.entry.value = 0.1
    assert bytes(image.value) == first
    panel.present[0].value = panel.present[1].value = False
    assert "nobody is present" in explorer.verdict

    uneaten = explore(PAIR.replace(consumption=np.eye(2)), consumers=[1, 0])
    assert re.match("This run does not settle: .*resource 2", uneaten.verdict)
    assert "without bound" in explore(PAIR.replace(production=9, efficiency=9)).verdict


def test_a_warning_of_the_model_is_part_of_the_verdict():
    assert "Beware: limiting" in explore(MODELS["Liebig"].replace(limiting=[1, 0])).verdict


def test_no_verdict_depends_on_the_units():
    slow = CHEMOSTAT.replace(
        max_growth=CHEMOSTAT.max_growth / 1e4, inflow=2.5e-4, outflow=1e-5, mortality=1e-5
    )
    assert rate(explore(slow).verdict) == pytest.approx(rate(explore(CHEMOSTAT).verdict) / 1e4)
    assert "not got there" not in explore(slow).verdict


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"model": np.eye(2)}, "model must be one of"),
        ({"entry": "supply"}, "entry.*'consumption'"),
        ({"entry": ("consumption", 0)}, r"entry must be \('consumption', resource, consumer\)"),
        ({"entry": ("mortality", 2)}, "entry must list consumers"),
        ({"entry": 3}, "entry must be such as"),
        ({"consumers": 0}, "consumers must start"),
        ({"resources": [1, 2, 3]}, "resources"),
        ({"duration": 0}, "duration must be above 0"),
        ({"duration": np.nan}, "duration"),
    ],
)
def test_bad_input_is_named(arguments, words):
    with pytest.raises(ValueError, match=words):
        explore(**{"model": PAIR} | arguments)
