"""The call itself, and what it returns."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import ipywidgets
import numpy as np
from IPython.display import display

from crmlib.core.checks import Array, as_number
from crmlib.core.labels import Data
from crmlib.models.model import Model, system_of
from crmlib.solvers.settling import default_start
from crmlib.viz.exploring.outcome import Outcome, outcome, usual_duration
from crmlib.viz.exploring.panel import Panel
from crmlib.viz.exploring.picture import Canvas
from crmlib.viz.exploring.setting import HEAD_START, Original, Setting
from crmlib.viz.figures import LIVE_LINK, building_site, figure_html
from crmlib.viz.live import Screen, no_picture

_CAPTION = (
    "(a, b) Consumers and resources through time, on logarithmic axes. (c) The eigenvalues, as "
    "real and imaginary parts, of the equilibrium that the verdict names first."
)
_HOW = (
    " Changes to single entries add up, and the factors above them apply afterwards. With a head "
    f"start for one, the others begin {HEAD_START} times rarer. Any number can also be typed."
)
_STILL = (
    " This is a still. To change the supply, the losses, any entry and who is present, "
    f"{LIVE_LINK.format('open the live notebook')}."
)


def explore(
    model: Model,
    entry: Sequence[str | int] | str | None = None,
    *,
    resources: Data | None = None,
    consumers: Data | None = None,
    duration: float | None = None,
) -> OpenExplorer:
    """Explore any model with sliders. Make it the last line of a cell to show it.

    The controls set the supply, the dilution rate or the losses, any one entry, and who is present
    at the start. The result's ``model``, ``verdict`` and ``code`` follow them.

    To stay quick it takes a limited number of steps, so a run with many swings is cut short, and
    the picture says so. The code that it offers has no such limit.

    Parameters
    ----------
    model : Model
    entry : tuple, optional
        The entry that is selected at first, by name or index, such as
        ``("consumption", "glucose", "E. coli")`` or ``("mortality", 0)``.
    resources, consumers : array_like, optional
        The start, which is by default a typical state. A consumer at 0 begins unticked. If nothing
        flows in, the slider for supply scales these resources.
    duration : float, optional
        The length of the run. By default, long enough to see it settle.

    Examples
    --------
    >>> from crmlib import Substitutable
    >>> pair = Substitutable(consumption=[[2, 1], [1, 2]], inflow=[4, 5], mortality=3)
    >>> explore(pair.replace(inflow=[1, 5])).verdict
    'Stable with only consumer 2: the largest real part is -0.75.'
    """
    typical_R, typical_N = _typical_start(model)
    (R, N), _ = model._state(
        typical_R if resources is None else resources, typical_N if consumers is None else consumers
    )
    if not N.any():
        raise ValueError("consumers must start with at least one above 0")
    # Ticking one that starts at 0 brings it in as rare as the rarest.
    original = Original(model, (R, np.where(N > 0, N, N[N > 0].min())), entry)
    if duration is None:
        duration = usual_duration(model, (R, N))
    elif not (duration := as_number("duration", duration)):
        raise ValueError("duration must be above 0")
    return OpenExplorer(Setting(original, duration, absent=frozenset(np.flatnonzero(N == 0))))


def _typical_start(model: Model) -> tuple[Array, Array]:
    """Return round amounts near the state that the model was built at, or else an inoculum."""
    R, N = default_start(system := system_of(model))
    if system.anchor is None:
        N = N / 10
    else:
        N = system.anchor[1] * np.random.default_rng(0).uniform(0.9, 1.1, len(N))
    return np.array([float(f"{x:.3g}") for x in R]), np.array([float(f"{x:.3g}") for x in N])


class OpenExplorer:
    """What :func:`explore` returns."""

    def __init__(self, first: Setting) -> None:
        self._first, self._canvas = first, Canvas(first.original.model)
        self._draw(first)

    @property
    def model(self) -> Model:
        """The model as the controls now have it."""
        return self._setting.model

    @property
    def code(self) -> str:
        """Code that builds that model and runs it."""
        return self._setting.code()

    def __repr__(self) -> str:
        return f"An explorer, which Jupyter shows with its controls. {self.verdict}"

    def _draw(self, setting: Setting) -> None:
        found: Outcome | str
        try:
            found = outcome(setting.model, setting.start, setting.duration)
        except Exception as error:
            # The site must not be built with a picture missing.
            if building_site():
                raise
            found = no_picture(error)
        self._setting, self._picture = setting, self._canvas.draw(found, setting.duration)
        self.verdict = found if isinstance(found, str) else found.verdict

    def _ipython_display_(self) -> None:
        if building_site():
            html = figure_html(self._picture, _CAPTION, self.verdict, after_caption=_STILL)
            display({"text/html": html, "text/plain": _CAPTION}, raw=True)
            return
        screen, _, box = self._widgets()
        screen.show(box, ["supply", "losses", "any entry", "the start"], self.verdict, "")

    def _widgets(self) -> tuple[Screen, Panel, Any]:
        if self._setting is not self._first:
            self._draw(self._first)
        screen = Screen(self._picture.wide, _CAPTION + _HOW)
        code = ipywidgets.Textarea(self.code, rows=14, layout={"width": "98%"})
        code.add_class("crm-code")
        fold = ipywidgets.Accordion([code], layout={"max_width": "750px"})
        fold.set_title(0, "The code for this model, to paste into a cell")
        fold.selected_index = None

        def moved(setting: Setting) -> None:
            self._draw(setting)
            screen.change(self._picture.wide, self.verdict, "")
            try:
                code.value = self.code
            except ValueError as error:
                code.value = f"# There is no such model: {error}"

        panel = Panel(self._first, moved)
        return screen, panel, ipywidgets.VBox([*panel.rows(), screen.image, screen.caption, fold])
