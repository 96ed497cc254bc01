"""Sliders that stop between their steps, and the answers to a Predict."""

import html
import json
import re

import numpy as np
import pytest

from crmlib.viz import Explorer, Slider


def explorer(slider, **options):
    return Explorer(lambda ax, x: f"{x!r}", {"x": slider}, caption="", alt="", panels=1, **options)


@pytest.mark.parametrize(
    "steps",
    [[0, 0.3, 1], [1e-7, 1e-5, 3e-3], [1.00005, 1.0002, 2, 100], [1, 0.5, -0.25], [10, 50, 5000]],
)
def test_a_live_slider_has_nine_distinct_stops_within_each_step(steps):
    slider = Slider("x", steps, between=True)
    assert list(slider.values[::10]) == steps
    assert len(set(np.sign(np.diff(slider.values)))) == 1
    read = [float(text.replace(",", "").replace("−", "-")) for text in slider._widget().options]
    assert read == pytest.approx(slider.values, rel=1e-3)


def test_steps_and_start_may_be_numpy_numbers():
    slider = Slider("x", np.array([-1.0, 2.0]), start=np.float64(0.5), between=True)
    assert [slider.texts[k] for k in (0, slider.start, -1)] == ["−1", "0.5", "2"]


def test_counts_stay_whole_and_a_slider_that_does_not_ask_keeps_to_its_list():
    assert Slider("n", [3, 5, 10], between=True).values == (3, 4, 5, 6, 7, 8, 9, 10)
    assert {type(n) for n in Slider("n", [3, 500], between=True).values} == {int}
    assert Slider("n", [3, 5, 10]).values == (3, 5, 10)


@pytest.mark.parametrize(
    ("start", "frames"),
    [(0.7, [0.1, 0.3, 0.7, 1]), (0.1 + 0.2, [0.1, 0.3, 1]), (2, [0.1, 0.3, 1, 2])],
)
def test_the_site_has_a_frame_for_each_step_and_for_the_start(monkeypatch, start, frames):
    monkeypatch.setenv("CRMLIB_SITE", "1")
    shown = explorer(Slider("x", [0.1, 0.3, 1], start=start, between=True))
    page = shown._repr_mimebundle_()["text/html"]
    drawn = json.loads(html.unescape(re.search('data-frames="(.*?)"', page)[1]))
    assert [float(verdict) for _, _, verdict in drawn] == frames
    assert frames[int(re.search(r'value="(\d+)"', page)[1])] == pytest.approx(start)


@pytest.mark.parametrize("values", [["a", "b"], [1, 3, 2], [1], [1, 1], [1, np.inf]])
def test_values_with_nothing_between_them_are_refused(values):
    with pytest.raises(ValueError, match="'Rate'"):
        Slider("Rate", values, between=True)


def test_guesses_come_before_the_picture_and_their_reasons_folded_after_it(monkeypatch):
    monkeypatch.setenv("CRMLIB_SITE", "1")
    guesses = {"a < b": "It tempts.", "Never": "Right. It <is>."}
    page = explorer(Slider("x", [1, 2]), guesses=guesses)._repr_mimebundle_()["text/html"]
    order = ['"radio"', "a &lt; b", "<img", "<details>", "No. It tempts.", "Right. It &lt;is"]
    assert sorted(order, key=page.index) == order
    assert "<script" not in page


@pytest.mark.parametrize(
    "guesses", [["a", "b"], {"a": "Right."}, {"a": "No", "b": "No"}, {"a": "Right.", "b": "Right."}]
)
def test_guesses_without_one_right_answer_are_refused(guesses):
    with pytest.raises(ValueError, match="guesses must"):
        explorer(Slider("x", [1, 2]), guesses=guesses)
