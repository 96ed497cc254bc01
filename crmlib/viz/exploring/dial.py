"""A slider with a box for its number, since a browser rounds what is typed into a slider."""

from collections.abc import Callable

import ipywidgets as widgets
import numpy as np

LABEL = {"description_width": "120px"}
_STEPS, _DECADES = 400, 2


class Dial:
    """One number. It calls ``moved`` when that changes, whether slid, typed or set."""

    def __init__(self, label: str, usual: float, moved: Callable[[], None]) -> None:
        self.slider = widgets.IntSlider(
            max=_STEPS, description=label, readout=False, style=LABEL, layout={"flex": "1"}
        )
        self.number = widgets.FloatText(usual, layout={"width": "110px"})
        self.row = widgets.HBox([self.slider, self.number], layout={"width": "min(98%, 640px)"})
        self._moved = moved
        self.span_ratios(usual)
        self.slider.observe(self._slid, "value")
        self.number.observe(self._typed, "value")

    @property
    def value(self) -> float:
        """The number in the box, which may lie beyond the slider's ends."""
        return float(self.number.value)

    @value.setter
    def value(self, number: float) -> None:
        self.number.value = number

    def span_ratios(self, usual: float) -> None:
        """Make the slider logarithmic, about a usual value."""
        self._span(usual * np.logspace(-_DECADES, _DECADES, _STEPS + 1))

    def span_from_zero(self, top: float) -> None:
        """Make the slider linear."""
        self._span(np.linspace(0, top, _STEPS + 1))

    def _span(self, stops: np.ndarray) -> None:
        self._stops = np.array([float(f"{stop:.3g}") for stop in stops])
        self.slider.value = self._nearest()

    def _nearest(self) -> int:
        return int(np.abs(self._stops - self.value).argmin())

    def _slid(self, _: object) -> None:
        if self._stops[self.slider.value] != self._stops[self._nearest()]:
            self.value = self._stops[self.slider.value]

    def _typed(self, _: object) -> None:
        if self._stops[self.slider.value] != self._stops[self._nearest()]:
            self.slider.value = self._nearest()
        self._moved()
