"""The widgets, which are all in ipywidgets 7."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import ipywidgets as widgets
import numpy as np

from crmlib.core.axes import Axis
from crmlib.viz.exploring.dial import LABEL, Dial
from crmlib.viz.exploring.outcome import names_of
from crmlib.viz.exploring.setting import Entry, Setting

_LABELS = {
    "supply": "Supply, times",
    "dilution": "Dilution rate",
    "mortality": "Mortality, times",
    "outflow": "Outflow, times",
}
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
        self.factors = {name: Dial(_LABELS[name], x, self._read) for name, x in self._units.items()}
        self.argument = widgets.Dropdown(
            options=list(original.axes), description="Change one of", style=LABEL
        )
        self.places = [widgets.Dropdown(**_SNUG) for _ in range(2)]
        self.entry = Dial("Its value", 1, self._edit)
        self.present = [widgets.Checkbox(True, description=n, indent=False, **_SNUG) for n in names]
        leaders = [("nobody", -1), *((name, k) for k, name in enumerate(names))]
        self.leader = widgets.Dropdown(options=leaders, description="Head start for", style=LABEL)
        self.duration = Dial("Length of the run", first.duration, self._read)
        self.reset = widgets.Button(description="Reset")
        self._start_again()

        for widget in [*self.present, self.leader]:
            widget.observe(lambda _: self._read(), "value")
        self.argument.observe(lambda _: None if self._is_quiet else self._select(), "value")
        for widget in self.places:
            widget.observe(lambda _: None if self._is_quiet else self._show_entry(), "value")
        self.reset.on_click(lambda _: self._reset())

    def rows(self) -> list[Any]:
        """Return the controls, laid out."""
        label = widgets.Label("At the start", layout={"width": "120px"})
        label.layout.display, label.layout.justify_content = "flex", "flex-end"
        return [
            *(dial.row for dial in self.factors.values()),
            widgets.HBox([self.argument, *self.places], layout=_WRAPS),
            self.entry.row,
            widgets.HBox([label, *self.present], layout=_WRAPS),
            widgets.HBox([self.leader, self.reset], layout=_WRAPS),
            self.duration.row,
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
            for name, dial in self.factors.items():
                dial.value = self._units[name]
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
        with self._quietly():
            self.entry.value = 0 if now == np.inf else now
            self.entry.slider.disabled = self.entry.number.disabled = now == np.inf
            self.entry.slider.description = "It is infinite" if now == np.inf else "Its value"
            if is_share:
                self.entry.span_from_zero(1)
            elif 0 < was < np.inf:
                self.entry.span_ratios(was)
            else:
                self.entry.span_from_zero(2 * values[np.isfinite(values)].max(initial=0) or 1)

    def _edit(self) -> None:
        if not self._is_quiet:
            entry = self._entry()
            earlier = {key: x for key, x in self._setting.edits.items() if key != entry}
            self._setting = replace(self._setting, edits=earlier | {entry: self.entry.value})
            self._moved(self._setting)

    def _read(self) -> None:
        if not self._is_quiet:
            self._setting = replace(
                self._setting,
                duration=self.duration.value,
                factors={name: x.value / self._units[name] for name, x in self.factors.items()},
                absent=frozenset(k for k, box in enumerate(self.present) if not box.value),
                leader=None if self.leader.value < 0 else self.leader.value,
            )
            self._moved(self._setting)


def _names(axis: Axis) -> list[str]:
    return axis.distinct_names() if axis.names else names_of(None, axis.noun, axis.size)
