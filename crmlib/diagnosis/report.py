"""The result of ``diagnose``, and its wording as text and as HTML."""

import re
from dataclasses import dataclass, field
from html import escape
from textwrap import fill
from typing import NamedTuple

from crmlib.core.checks import joined
from crmlib.solvers.equilibrium import Equilibrium

_STAYS_RARE = "it stays rare, and neither invades nor dies out."


class Finding(NamedTuple):
    """Whether a theorem proves the community stable, and why or why not."""

    applies: bool
    reason: str


class Outcome(NamedTuple):
    """Who is lost in an experiment, or why it has no end state."""

    lost: list[str]
    unsettled: str = ""


class Window(NamedTuple):
    """The factors on inflow between which coexistence is stable, and what fails past each."""

    low: float
    high: float
    below: str = ""
    above: str = ""


class Cycle(NamedTuple):
    """A lasting oscillation: its period, and the least and the most of each member, by name."""

    period: float
    resources: dict[str, tuple[float, float]]
    consumers: dict[str, tuple[float, float]]


class Amounts(NamedTuple):
    """A state, by name."""

    resources: dict[str, float]
    consumers: dict[str, float]


def finding(error: ValueError) -> str:
    """Return what an error found, without its advice on what to call."""
    return re.split(r"[;.] (?:steady_state|simulate)\(\)", str(error))[0]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Diagnosis:
    """A report on one community. Print it, or show it in a notebook.

    Fields
    ------
    resources, consumers : list of str
        The names that go with ``equilibrium``. Consumers that cannot stay are left out.
    feasible : bool
        Whether all the residents can coexist at an equilibrium.
    lost : list of str
        The residents that cannot stay.
    remark : str
        Why no equilibrium holds them all, if that is known.
    equilibrium : Equilibrium or None
        That of those who stay. None if nobody does, or the community never settles.
    tied : bool
        Whether its amounts depend on the start, as for identical strains or in a closed flask.
    start : tuple or None
        If it is tied, or has no inflow: the ``resources`` and ``consumers``, each a dictionary, of
        the start that was made up for it.
    alternatives : list of dict
        The other stable states that a search found for the residents, each as the abundances of
        its survivors.
    instead : tuple or None
        If it is unstable: who is ``lost`` after a push of 1%, and why it is ``unsettled``, if so.
    cycle : tuple or None
        If the community oscillates for ever: the ``period``, and for ``resources`` and
        ``consumers`` a dictionary of each one's least and greatest amount.
    theorems : dict
        For each theorem, whether it ``applies``, and the ``reason``.
    critical_inflow : float or None
        As from :func:`crmlib.inflow.critical_inflow`.
    below_critical : str
        What goes wrong at a lower inflow.
    inflow_window : tuple or None
        The factors on inflow, ``low`` and ``high``, between which coexistence is stable, and what
        fails ``below`` and ``above``. It is the window around 1, or else the nearest.
    window_for_all : tuple or None
        If some residents are lost, the nearest such window in which all would stay.
    neutral : tuple of str
        The newcomers that stay rare, neither invading nor dying out.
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
    tied: bool = False
    instead: Outcome | None = None
    cycle: Cycle | None = None
    inflow_window: Window | None = None
    window_for_all: Window | None = None
    neutral: tuple[str, ...] = ()
    start: Amounts | None = None
    # None in a report that was pickled before there was a search.
    alternatives: list[dict[str, float]] | None = None

    def _sections(self) -> dict[str, list[str]]:
        existence = [self._answer()]
        existence += [f"Reason: {self.remark}."] * bool(self.remark)
        lost = "Lost from a typical start" if self.alternatives else "Lost"
        existence += [f"{lost}: {', '.join(self.lost)}."] * bool(self.lost)
        existence += [_for_all(self.window_for_all)] if self.window_for_all else []
        added = [
            f"With {name}: {_STAYS_RARE if name in self.neutral else _fate(outcome, name)}"
            for name, outcome in self.additions.items()
        ]
        if (rest := self.equilibrium) is None:
            later = {
                "What does it do instead?": self._instead(),
                "Does the start decide?": self._history(),
                "What if one is added?": added,
            }
            return {"Is it feasible?": existence} | {
                q: lines for q, lines in later.items() if lines
            }
        for noun, names, amounts in (
            ("Abundances", self.consumers, rest.consumers),
            ("Resource levels", self.resources, rest.resources),
        ):
            existence.append(f"{noun}: {_listed(dict(zip(names, amounts, strict=True)))}.")
        fall, rise = self._inflow()
        sections = {
            "Is it feasible?": existence,
            "Is it stable?" if self.feasible else "Are those who remain stable?": [
                _stability(rest)
            ],
            "What does it do instead?": self._instead(),
            "Does the start decide?": self._history(),
            "Which theorem proves it stable?": self._proofs(),
            "How far can inflow fall?": fall,
            "How far can it rise?": rise,
            "What if one is removed?": [
                f"Without {name}: {_fate(outcome, name)}" for name, outcome in self.removals.items()
            ],
            "What if one is added?": added,
        }
        return {question: lines for question, lines in sections.items() if lines}

    def _answer(self) -> str:
        if self.feasible and self.instead is not None:
            return "Yes: there is an equilibrium with all the residents, though an unstable one."
        if self.feasible:
            return f"Yes: all the residents can {'stay' if self.tied else 'coexist'}."
        if self.cycle and not self.lost:
            return "Not at rest, but all the residents stay, in a cycle."
        return "No."

    def _history(self) -> list[str]:
        """Say whether another start would end elsewhere."""
        rest = self.equilibrium
        lines = [
            "Yes. The rates do not fix all of these amounts: some depend on the start."
        ] * self.tied
        if self.start is not None:
            opening = "This report" if self.tied else "There is no inflow, so this report"
            lines.append(
                f"{opening} made up its start: {_listed(self.start.resources)}; "
                f"{_listed(self.start.consumers)}. For your own, call "
                "model.steady_state(resources, consumers)."
            )
        elif self.alternatives == []:
            other = "other " * bool(self.lost or (rest and rest.verdict == "stable"))
            lines.append(f"A search found no {other}stable state, but it could miss one.")
        if not self.alternatives:
            return lines
        own = [self.consumers] * bool(
            self.cycle or (rest.verdict != "unstable" if rest else self.lost)
        )
        winners = {frozenset(names) for names in [*own, *self.alternatives]}
        if len(own) + len(self.alternatives) == 1:
            lines.append("A search found one stable state, and could miss another.")
        else:
            what = "who wins" if len(winners) > 1 else "where it ends, with the same survivors"
            lines.append(f"Yes: the start decides {what} (alternative stable states).")
        label = "Also stable" if own else "Stable"
        return lines + [f"{label}: {_survivors(state)}." for state in self.alternatives]

    def _proofs(self) -> list[str]:
        lines = [
            f"{name}: {'YES' if applies else 'no'} ({reason})."
            for name, (applies, reason) in self.theorems.items()
        ]
        if (self.lost or self.alternatives) and any(x.applies for x in self.theorems.values()):
            lines.append(
                f"A YES concerns small pushes to {joined(self.consumers)} in this state. It does "
                "not say that this is the only outcome."
            )
        return lines

    def _instead(self) -> list[str]:
        lost = ", ".join(self.instead.lost if self.instead else [])
        if self.cycle is None:
            if self.instead is None:
                return []
            end = (
                f"the community loses {lost}"
                if lost
                else "it finds another state, and loses nobody"
            )
            return [f"After a small push, {self.instead.unsettled or end}."]
        period, resources, consumers = self.cycle
        start = f"It loses {lost}, and the rest cycle" if lost else "It cycles"
        return [f"{start} with a period of {period:.3g} time units."] + [
            f"{noun}: {', '.join(f'{name} {a:.3g} to {b:.3g}' for name, (a, b) in spans.items())}."
            for noun, spans in (("Abundances", consumers), ("Resource levels", resources))
        ]

    def _inflow(self) -> tuple[list[str], list[str]]:
        """Say how far inflow can fall, and how far it can rise."""
        if (window := self.inflow_window) is None:
            if self.critical_inflow is None:
                return [f"No threshold was worked out: {self.below_critical}."], []
            if self.critical_inflow == float("inf") and "inflow_window" in vars(self):
                return ["There is no safe level: no inflow makes coexistence stable."], []
            # A report pickled by the first release has the threshold alone.
            if self.critical_inflow == float("inf"):
                return ["Coexistence fails at high inflow; no window below was sought."], []
            window = Window(self.critical_inflow, float("inf"), self.below_critical)
        low, high, below, above = window
        if low == 0:
            fall = (
                f"As far as you like: coexistence is stable at every {'lower ' * (high >= 1)}inflow"
            )
            fall += f" below {_share(high)}." if high < 1 else "."
        elif low > 1:
            fall = f"It would have to rise {_factor(low)}-fold; below that, {below}."
        else:
            fall = f"To {_share(low)}; below that, {below}."
        if high == float("inf"):
            rise = "As far as you like."
        elif high < 1:
            rise = f"It would have to fall to {_share(high)}; above that, {above}."
        else:
            rise = f"Up to {_factor(high)}-fold; above that, {above}."
        return [fall], [rise]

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

        # JupyterLab would otherwise float each question into the answer before it.
        entries = "".join(
            f'<dt style="float: none; width: auto"><strong>{question}</strong></dt>'
            + "".join(
                f'<dd style="margin: 0 0 0.3em 1.5em; float: none; width: auto">{text(line)}</dd>'
                for line in lines
            )
            for question, lines in self._sections().items()
        )
        return f'<dl class="diagnosis tex2jax_ignore mathjax_ignore">{entries}</dl>'


def _listed(amounts: dict[str, float]) -> str:
    return ", ".join(f"{name} {amount:.3g}" for name, amount in amounts.items())


def _survivors(state: dict[str, float]) -> str:
    if not state:
        return "washout, with nobody left"
    alone = " alone" * (len(state) == 1)
    return f"{joined([*state])}{alone}, at {joined([f'{x:.3g}' for x in state.values()])}"


def _stability(rest: Equilibrium) -> str:
    leading = rest.eigenvalues[0]
    if rest.verdict == "marginal":
        return "Marginal: some small pushes neither grow nor fade."
    swing = ", oscillating as it goes" if leading.imag else ""
    if rest.verdict == "stable":
        return f"Yes. The slowest push fades e-fold in {-1 / leading.real:.3g} time units{swing}."
    return f"No. A push grows e-fold in {1 / leading.real:.3g} time units{swing}."


def _for_all(window: Window) -> str:
    low, high = _factor(window.low), _factor(window.high)
    span = f"above {low}" if window.high == float("inf") else f"from {low} to {high}"
    if window.low < 1 < window.high:
        return f"From another start, all the residents can coexist {span} times this inflow."
    return f"All the residents could coexist stably {span} times this inflow."


def _factor(factor: float, unit: float = 1) -> str:
    """Write three digits, or as many more as it takes to differ from 1."""
    digits = next((k for k in range(3, 8) if float(f"{factor:.{k}g}") != 1), 3)
    return f"{unit * factor:.{digits}g}"


def _share(factor: float) -> str:
    return f"{_factor(factor, 100)}% of its present level"


def _fate(outcome: Outcome, name: str) -> str:
    if outcome.lost == [name]:
        loss = "it fails to establish"
    else:
        loss = f"the community loses {', '.join(outcome.lost)}" if outcome.lost else ""
    return f"{'; '.join(filter(None, [loss, outcome.unsettled])) or 'nobody else is lost'}."
