"""The answers to a Predict. They are HTML with no script, so they need no kernel and no server."""

import hashlib
from collections.abc import Mapping
from html import escape

_RIGHT = "Right."
# Each pick shows its own mark in the fold, which may be in another output of the notebook.
_SHOW_PICK = "body:has(#{0}:checked) .{0} {{ display: inline; }}"
# JupyterLab would take the arrows to move between cells, and Enter to edit one.
_OWN_KEYS = 'data-lm-suppress-shortcuts="true"'
_STYLE = """
.crm-guess { border: 0; margin: 0 0 0.5rem; padding: 0; min-width: 0; }
.crm-guess legend { float: none; margin: 0; padding: 0; font-size: 1em; font-weight: 600; }
.crm-guess label { display: flex; gap: 0.6em; align-items: center; min-height: 2em; }
.crm-guess input { flex: none; width: 1.1em; height: 1.1em; margin: 0; }
.crm-reasons summary { display: list-item; font-weight: 600; cursor: pointer; }
.crm-reasons mark { display: none; padding: 0 0.3em; background: #F0E442; color: #000; }
"""


class Guesses:
    """A few answers to pick from, and what the reader is told of each afterwards."""

    def __init__(self, reasons: Mapping[str, str]) -> None:
        if not isinstance(reasons, Mapping) or not all(
            isinstance(text, str) for pair in reasons.items() for text in pair
        ):
            raise ValueError("guesses must map each answer to its reason, both as text")
        if len(reasons) < 2 or sum(why.startswith(_RIGHT) for why in reasons.values()) != 1:
            raise ValueError(
                f"guesses must be two or more, and the reason of just one must start {_RIGHT!r}"
            )
        self._name = "crm-" + hashlib.sha256(repr(dict(reasons)).encode()).hexdigest()[:10]
        self._answers = [
            (f"{self._name}-{k}", escape(answer.removesuffix(".")), escape(why))
            for k, (answer, why) in enumerate(reasons.items())
        ]

    def question(self) -> str:
        """Return the radio buttons."""
        marks = " ".join(_SHOW_PICK.format(key) for key, _, _ in self._answers)
        buttons = "".join(
            f'<label><input type="radio" name="{self._name}" id="{key}" {_OWN_KEYS}>'
            f"{answer}</label>"
            for key, answer, _ in self._answers
        )
        return (
            '<fieldset class="crm-guess">'
            f"<legend>Pick one, and then explore.</legend>{buttons}"
            f"<style>{_STYLE}{marks}</style></fieldset>"
        )

    def reveal(self) -> str:
        """Return the fold that gives the reasons."""
        items = "".join(
            f'<li><mark class="{key}">Your pick:</mark> <b>{answer}.</b> '
            f"{'' if why.startswith(_RIGHT) else 'No. '}{why}</li>"
            for key, answer, why in self._answers
        )
        return (
            '<div class="crm-reasons"><details>'
            f"<summary {_OWN_KEYS}>Check your prediction, for the book's own numbers</summary>"
            f"<ul>{items}</ul></details></div>"
        )
