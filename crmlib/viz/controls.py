"""The controls of an explorer, each as a widget and as native HTML."""

import json
from abc import ABC, abstractmethod
from collections.abc import Iterable
from html import escape
from numbers import Real
from typing import Any

import ipywidgets


class Control(ABC):
    """A label and the values to choose from."""

    def __init__(self, label: str, values: Iterable[Any], *, start: Any = None) -> None:
        self.label, self.values = label, tuple(values)
        self.texts = [
            f"{float(value):.4g}".replace("-", "−", float(value) < 0)
            if isinstance(value, Real)
            else str(value)
            for value in self.values
        ]
        if len(self.values) < 2 or len(set(self.texts)) < len(self.values):
            raise ValueError(f"values of {label!r} must be two or more that read differently")
        if start is not None and start not in self.values:
            raise ValueError(f"start of {label!r} must be one of its values, not {start!r}")
        self.start = 0 if start is None else self.values.index(start)

    @abstractmethod
    def _widget(self) -> Any: ...

    @abstractmethod
    def _html(self) -> str: ...

    def _widget_options(self) -> dict[str, Any]:
        return {
            "options": self.texts,
            "index": self.start,
            "description": self.label,
            "style": {"description_width": "initial"},
            "layout": {"width": "min(100%, 560px)"},
        }


class Slider(Control):
    """A slider over a list of values, starting at the first or at ``start``."""

    def _widget(self) -> Any:
        return ipywidgets.SelectionSlider(**self._widget_options())

    def _html(self) -> str:
        text = escape(self.texts[self.start])
        return (
            f'<label><span>{escape(self.label)}</span><input type="range" autocomplete="off" '
            f'min="0" max="{len(self.values) - 1}" value="{self.start}" aria-valuetext="{text}" '
            f'data-texts="{escape(json.dumps(self.texts))}">'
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
