"""The controls of an explorer, each as a widget and as native HTML."""

import json
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from html import escape
from itertools import pairwise
from numbers import Integral, Real
from typing import Any

import ipywidgets
import numpy as np

_PARTS_OF_A_STEP = 10


class Control(ABC):
    """A label and the values to choose from."""

    def __init__(self, label: str, values: Iterable[Any], *, start: Any = None) -> None:
        self.label, self.values = label, tuple(values)
        self.texts = self._written()
        if len(self.values) < 2 or len(set(self.texts)) < len(self.values):
            raise ValueError(f"values of {label!r} must be two or more that read differently")
        if start is not None and start not in self.values:
            raise ValueError(f"start of {label!r} must be one of its values, not {start!r}")
        self.start = 0 if start is None else self.values.index(start)
        #: The indices of the values for which the site holds a frame.
        self._steps = list(range(len(self.values)))

    @abstractmethod
    def _widget(self) -> Any: ...

    @abstractmethod
    def _html(self) -> str: ...

    def _written(self) -> list[str]:
        return [
            f"{float(value):.4g}".replace("-", "−", float(value) < 0)
            if isinstance(value, Real)
            else str(value)
            for value in self.values
        ]

    def _widget_options(self) -> dict[str, Any]:
        return {
            "options": self.texts,
            "index": self.start,
            "description": self.label,
            "style": {"description_width": "initial"},
            "layout": {"width": "min(100%, 560px)"},
        }


class Slider(Control):
    """A slider over a list of values, starting at the first or at ``start``.

    With ``between``, the values must be numbers in order, and ``start`` may be any number. In
    Jupyter the slider then stops at nine more between each two, which are whole if all are ints.
    """

    def __init__(
        self, label: str, values: Iterable[Any], *, start: Any = None, between: bool = False
    ) -> None:
        self._between = between
        if not between:
            super().__init__(label, values, start=start)
            return
        steps = _in_order(label, list(values), start)
        first = steps[0] if start is None else min(steps, key=lambda step: abs(step - start))
        super().__init__(label, _filled_in(steps), start=first)
        self._steps = [self.values.index(step) for step in steps]

    def _written(self) -> list[str]:
        if not self._between:
            return super()._written()
        return [
            _told_apart(value, self.values[max(k - 1, 0) : k + 2])
            for k, value in enumerate(self.values)
        ]

    def _widget(self) -> Any:
        return ipywidgets.SelectionSlider(**self._widget_options())

    def _html(self) -> str:
        text, texts = escape(self.texts[self.start]), [self.texts[k] for k in self._steps]
        return (
            f'<label><span>{escape(self.label)}</span><input type="range" autocomplete="off" '
            f'min="0" max="{len(texts) - 1}" value="{self._steps.index(self.start)}" '
            f'aria-valuetext="{text}" data-texts="{escape(json.dumps(texts))}">'
            f'<span class="value" aria-hidden="true">{text}</span></label>'
        )


class Choice(Control):
    """A drop-down list of cases, starting at the first or at ``start``."""

    def _widget(self) -> Any:
        return ipywidgets.Dropdown(**self._widget_options())

    def _html(self) -> str:
        options = "".join(
            f'<option value="{index}"{" selected" * (index == self.start)}>{escape(text)}</option>'
            for index, text in enumerate(self.texts)
        )
        return (
            f"<label><span>{escape(self.label)}</span>"
            f'<select autocomplete="off">{options}</select></label>'
        )


def _in_order(label: str, values: list[Any], start: Any) -> list[Any]:
    """Return the steps with the start among them, and none repeated, even but for rounding."""
    given = values if start is None else [*values, start]
    if not all(isinstance(value, Real) and np.isfinite(float(value)) for value in given):
        raise ValueError(f"values and start of {label!r} must be finite numbers, for between=True")
    falls = len(values) > 1 and bool(values[0] > values[-1])
    if len(values) < 2 or values != sorted(values, reverse=falls):
        raise ValueError(f"values of {label!r} must be two or more in order, for between=True")
    steps = sorted(given, reverse=falls)
    return steps[:1] + [b for a, b in pairwise(steps) if not np.isclose(a, b, 1e-9, 0)]


def _filled_in(steps: Sequence[Any]) -> Iterator[Any]:
    """Divide each step, by ratios if it is a wide one, at round numbers."""
    whole = all(isinstance(step, Integral) for step in steps)
    for a, b in pairwise(steps):
        wide = a * b > 0 and max(a / b, b / a) > 2
        parts = (np.geomspace if wide else np.linspace)(a, b, _PARTS_OF_A_STEP + 1)
        digits = -np.floor(np.log10(np.abs(np.diff(parts))) + 1e-9).astype(int)
        rounded = (round(float(x), int(d)) + 0 for x, d in zip(parts[1:-1], digits, strict=False))
        inner = dict.fromkeys(round(x) if whole else x for x in rounded)
        yield a
        yield from (x for x in inner if min(a, b) < x < max(a, b))
    yield steps[-1]


def _told_apart(value: float, neighbours: Sequence[float]) -> str:
    """Write a number with four digits, or as many more as its neighbours call for."""
    for digits in range(4, 18):
        if [f"{other:.{digits}g}" for other in neighbours].count(f"{value:.{digits}g}") == 1:
            break
    short = float(f"{value:.{digits}g}")
    text = f"{short:,.15g}" if abs(short) >= 1e-6 else f"{short:.{digits}g}"
    if 1e-6 <= abs(short) < 1e-4:
        text = np.format_float_positional(short)
    return text.replace("-", "−", float(value) < 0)
