"""The result of ``diagnose``, and its wording as text and as HTML."""

from dataclasses import dataclass, field
from html import escape
from textwrap import fill
from typing import NamedTuple

from crmlib.core.equilibrium import Equilibrium


class Finding(NamedTuple):
    """Whether a theorem proves the community stable, and why or why not."""

    applies: bool
    reason: str


class Outcome(NamedTuple):
    """Who is lost in an experiment, or why it has no end state."""

    lost: list[str]
    unsettled: str = ""


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Diagnosis:
    """A report on one community. Print it, or show it in a notebook.

    Fields
    ------
    resources, consumers : list of str
        The names that go with ``equilibrium``. Consumers that cannot stay are left out.
    feasible : bool
        Whether all the residents can coexist.
    lost : list of str
        The residents that cannot stay.
    remark : str
        Why there is no equilibrium, if there is none.
    equilibrium : Equilibrium or None
        That of those who stay. None if nobody does, or the community never settles.
    theorems : dict
        For each theorem, whether it ``applies``, and the ``reason``.
    critical_inflow : float or None
        As from :func:`crmlib.inflow.critical_inflow`.
    below_critical : str
        What goes wrong at a lower inflow.
    removals, additions : dict
        For each consumer taken away or introduced, who is ``lost``, or why the community is
        ``unsettled``.
    """

    resources: list[str]
    consumers: list[str] = field(default_factory=list)
    feasible: bool = False
    lost: list[str] = field(default_factory=list)
    remark: str = ""
    equilibrium: Equilibrium | None = None
    theorems: dict[str, Finding] = field(default_factory=dict)
    critical_inflow: float | None = None
    below_critical: str = ""
    removals: dict[str, Outcome] = field(default_factory=dict)
    additions: dict[str, Outcome] = field(default_factory=dict)

    def _sections(self) -> dict[str, list[str]]:
        existence = ["Yes: all the residents can coexist." if self.feasible else "No."]
        existence += [f"Reason: {self.remark}."] * bool(self.remark)
        existence += [f"Lost: {', '.join(self.lost)}."] * bool(self.lost)
        if (rest := self.equilibrium) is None:
            return {"Is it feasible?": existence}
        for noun, names, amounts in (
            ("Abundances", self.consumers, rest.consumers),
            ("Resource levels", self.resources, rest.resources),
        ):
            pairs = zip(names, amounts, strict=True)
            existence.append(f"{noun}: {', '.join(f'{name} {x:.3g}' for name, x in pairs)}.")
        sections = {
            "Is it feasible?": existence,
            "Is it stable?" if self.feasible else "Are those who remain stable?": [
                _stability(rest)
            ],
            "Which theorem proves it stable?": [
                f"{name}: {'YES' if applies else 'no'} ({reason})."
                for name, (applies, reason) in self.theorems.items()
            ],
            "How far can inflow fall?": [self._inflow()],
            "What if one is removed?": [
                f"Without {name}: {_fate(outcome, name)}" for name, outcome in self.removals.items()
            ],
            "What if one is added?": [
                f"With {name}: {_fate(outcome, name)}" for name, outcome in self.additions.items()
            ],
        }
        return {question: lines for question, lines in sections.items() if lines}

    def _inflow(self) -> str:
        factor = self.critical_inflow
        if factor is None:
            return f"There is no threshold: {self.below_critical}."
        if factor == 0:
            return "As far as you like: coexistence is stable at every inflow."
        if factor == float("inf"):
            return "There is no safe level: coexistence fails however high the inflow is raised."
        if factor > 1:
            return f"It would have to rise {factor:.3g}-fold; below that, {self.below_critical}."
        return f"To {100 * factor:.3g}% of its present level; below that, {self.below_critical}."

    def __repr__(self) -> str:
        return "\n".join(
            "\n".join(
                [
                    question,
                    *(
                        fill(line, 78, initial_indent="  ", subsequent_indent="    ")
                        for line in lines
                    ),
                ]
            )
            for question, lines in self._sections().items()
        )

    def _repr_html_(self) -> str:
        # Each dollar sign sits in an element of its own, so that MathJax cannot pair them up.
        def text(line: str) -> str:
            return escape(line).replace("$", "<span>$</span>").replace("\\", "<span>\\</span>")

        entries = "".join(
            f"<dt><strong>{question}</strong></dt>"
            + "".join(
                f'<dd style="margin: 0 0 0.3em 1.5em; float: none; width: auto">{text(line)}</dd>'
                for line in lines
            )
            for question, lines in self._sections().items()
        )
        return f'<dl class="diagnosis tex2jax_ignore mathjax_ignore">{entries}</dl>'


def _stability(rest: Equilibrium) -> str:
    leading = rest.eigenvalues[0]
    if rest.verdict == "marginal":
        return "Marginal: some small pushes neither grow nor fade."
    swing = ", oscillating as it goes" if leading.imag else ""
    if rest.verdict == "stable":
        return f"Yes. The slowest push fades e-fold in {-1 / leading.real:.3g} time units{swing}."
    return f"No. A push grows e-fold in {1 / leading.real:.3g} time units{swing}."


def _fate(outcome: Outcome, name: str) -> str:
    if outcome.unsettled:
        return f"{outcome.unsettled}."
    if outcome.lost == [name]:
        return "it fails to establish."
    return (
        f"the community loses {', '.join(outcome.lost)}."
        if outcome.lost
        else "nobody else is lost."
    )
