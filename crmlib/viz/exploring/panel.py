"""The widgets, which are all in ipywidgets 7."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import ipywidgets as widgets
import numpy as np

from crmlib.core.axes import Axis
from crmlib.viz.exploring.outcome import names_of
from crmlib.viz.exploring.setting import Entry, Setting

_DECADES = 2
_LABELS = {
    "supply": "Supply, times",
    "dilution": "Dilution rate",
    "mortality": "Mortality, times",
    "outflow": "Outflow, times",
}
_ROW = {"style": {"description_width": "120px"}, "layout": {"width": "min(98%, 620px)"}}
_WRAPS = {"flex_flow": "row wrap", "max_width": "750px", "max_height": "130px"}
_SNUG = {"style": {"description_width": "initial"}, "layout": {"width": "auto"}}


class Panel:
    """Controls that start at the ``first`` setting, and call ``moved`` with each new one."""

    def __init__(self, first: Setting, moved: Callable[[Setting], None]) -> None:
        self._first = self._setting = first
        self._moved, self._is_quiet = moved, False
        original = first.original
        names = _names(original.model._consumers)
        # A chemostat's slider shows the rate itself.
        self._units = dict.fromkeys(original.factors, 1.0)
        if "dilution" in self._units:
            self._units["dilution"] = float(original.model.outflow[0])
        self.factors = {name: _log_slider(_LABELS[name], x) for name, x in self._units.items()}
        self.argument = widgets.Dropdown(
            options=list(original.axes), description="Change one of", style=_ROW["style"]
        )
        self.places = [widgets.Dropdown(**_SNUG) for _ in range(2)]
        self.by_ratio = _log_slider("Its value", 1)
        self.by_step = widgets.FloatSlider(description="Its value", readout_format=".4g", **_ROW)
        self.present = [widgets.Checkbox(True, description=n, indent=False, **_SNUG) for n in names]
        leaders = [("nobody", -1), *((name, k) for k, name in enumerate(names))]
        self.leader = widgets.Dropdown(
            options=leaders, description="Head start for", style=_ROW["style"]
        )
        self.duration = _log_slider("Length of the run", first.duration)
        self.reset = widgets.Button(description="Reset")
        self._start_again()

        for widget in [*self.factors.values(), *self.present, self.leader, self.duration]:
            widget.observe(self._read, "value")
        for widget in (self.by_ratio, self.by_step):
            widget.observe(self._edit, "value")
        self.argument.observe(lambda _: None if self._is_quiet else self._select(), "value")
        for widget in self.places:
            widget.observe(lambda _: None if self._is_quiet else self._show_entry(), "value")
        self.reset.on_click(lambda _: self._reset())

    def rows(self) -> list[Any]:
        """Return the controls, laid out."""
        label = widgets.Label("At the start", layout={"width": "120px"})
        label.layout.display, label.layout.justify_content = "flex", "flex-end"
        return [
            *self.factors.values(),
            widgets.HBox([self.argument, *self.places], layout=_WRAPS),
            self.by_ratio,
            self.by_step,
            widgets.HBox([label, *self.present], layout=_WRAPS),
            widgets.HBox([self.leader, self.reset], layout=_WRAPS),
            self.duration,
        ]

    @contextmanager
    def _quietly(self) -> Iterator[None]:
        """Set controls without drawing a picture for each."""
        was, self._is_quiet = self._is_quiet, True
        try:
            yield
        finally:
            self._is_quiet = was

    def _start_again(self) -> None:
        self._setting = first = self._first
        with self._quietly():
            for name, slider in self.factors.items():
                slider.value = self._units[name]
            for k, box in enumerate(self.present):
                box.value = k not in first.absent
            self.leader.value, self.duration.value = -1, first.duration
            self.argument.value = first.original.entry.argument
            self._select(first.original.entry.place)

    def _reset(self) -> None:
        self._start_again()
        self._moved(self._setting)

    def _select(self, place: tuple[int, ...] = (0, 0)) -> None:
        """Offer the rows and columns of the argument that is chosen."""
        original, argument = self._first.original, self.argument.value
        axes = original.axes[argument]
        words = ("to", "from") if original.is_conversion(argument) else ("for", "and")
        with self._quietly():
            for k, menu in enumerate(self.places):
                menu.layout.display = None if k < len(axes) else "none"
                if k < len(axes):
                    menu.options = [(name, index) for index, name in enumerate(_names(axes[k]))]
                    menu.value, menu.description = place[k], words[k]
        self._show_entry()

    def _entry(self) -> Entry:
        count = len(self._first.original.axes[self.argument.value])
        return Entry(self.argument.value, tuple(menu.value for menu in self.places[:count]))

    def _show_entry(self) -> None:
        """Show a logarithmic slider for a rate, and a linear one for a share or for 0."""
        original, (argument, place) = self._first.original, self._entry()
        values = original.values(argument)
        was, now = float(values[place]), float(self._setting.edited(argument)[place])
        is_share = argument == "leakage" or original.is_conversion(argument)
        is_linear = is_share or not 0 < was < np.inf
        with self._quietly():
            self.by_ratio.layout.display = "none" if is_linear else None
            self.by_step.layout.display = None if is_linear else "none"
            if is_linear:
                top = 1 if is_share else 2 * values[np.isfinite(values)].max(initial=0) or 1
                self.by_step.max, self.by_step.step = top, top / 200
                self.by_step.value = min(now, top)
                self.by_step.disabled = is_fixed = now == np.inf
                self.by_step.readout = not is_fixed
                self.by_step.description = "It is infinite" if is_fixed else "Its value"
            else:
                # Each end must stay on its own side of the other as they move.
                self.by_ratio.min, self.by_ratio.max = -300, 300
                self.by_ratio.value = now
                self.by_ratio.min, self.by_ratio.max = _range_about(was)

    def _edit(self, change: Any) -> None:
        if not self._is_quiet:
            entry = self._entry()
            earlier = {key: x for key, x in self._setting.edits.items() if key != entry}
            self._setting = replace(self._setting, edits=earlier | {entry: _as_shown(change.new)})
            self._moved(self._setting)

    def _read(self, _: object) -> None:
        if not self._is_quiet:
            self._setting = replace(
                self._setting,
                duration=_as_shown(self.duration.value),
                factors={
                    name: _as_shown(slider.value) / self._units[name]
                    for name, slider in self.factors.items()
                    if slider.value != self._units[name]
                },
                absent=frozenset(k for k, box in enumerate(self.present) if not box.value),
                leader=None if self.leader.value < 0 else self.leader.value,
            )
            self._moved(self._setting)


def _names(axis: Axis) -> list[str]:
    return axis.distinct_names() if axis.names else names_of(None, axis.noun, axis.size)


def _range_about(value: float) -> tuple[float, float]:
    return float(np.log10(value) - _DECADES), float(np.log10(value) + _DECADES)


def _log_slider(label: str, value: float) -> Any:
    low, high = _range_about(value)
    return widgets.FloatLogSlider(
        value, min=low, max=high, step=0.01, description=label, readout_format=".4g", **_ROW
    )


def _as_shown(value: float) -> float:
    return float(f"{value:.4g}")
