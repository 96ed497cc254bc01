"""One draw function: live widgets in Jupyter, frames on the site, a still in print."""

import itertools
import json
from collections.abc import Callable, Mapping, Sequence
from html import escape
from typing import Any

import ipywidgets
import matplotlib as mpl
from IPython.display import display

from crmlib.viz.controls import Control
from crmlib.viz.figures import building_site, data_url, picture_html
from crmlib.viz.guesses import Guesses
from crmlib.viz.live import Screen, no_picture, widget_bundle
from crmlib.viz.sheet import Picture, Sheet
from crmlib.viz.snapshot import snapshot
from crmlib.viz.style import STYLE


class Explorer:
    """A picture that follows its controls. Make it the last line of a cell to show it.

    Parameters
    ----------
    draw : callable
        Called with one axes per panel, then one keyword per control. It draws the whole picture
        and returns its verdict in words. The axes keep the limits of the first picture, and
        the global names that it reads keep the values that they have now.
    controls : dict of str to Slider or Choice
        Keyed by the name of ``draw``'s argument. The site holds a frame for every combination.
    caption, alt : str
        Plain text below the picture, and for readers who cannot see it.
    panels : int
    guesses : dict of str to str
        Answers to pick from before exploring, each with the reason that a fold gives afterwards.
        The reason of the right one starts with "Right."
    """

    def __init__(
        self,
        draw: Callable[..., str],
        controls: Mapping[str, Control],
        *,
        caption: str,
        alt: str,
        panels: int = 2,
        guesses: Mapping[str, str] | None = None,
    ) -> None:
        if not controls or not all(isinstance(c, Control) for c in controls.values()):
            raise ValueError("controls must map each argument of draw to a Slider or a Choice")
        self._draw, self._controls = snapshot(draw), dict(controls)
        self._caption, self._alt = caption, alt
        self._guesses = None if guesses is None else Guesses(guesses)
        self._start = tuple(control.start for control in controls.values())
        with mpl.rc_context(STYLE):
            self._sheet = Sheet(panels)
            verdict = self._call_draw(self._start)
            self._sheet.fit()
            self._first = verdict, self._sheet.render(verdict)
        self._limits = [(*ax.get_xlim(), *ax.get_ylim()) for ax in self._sheet.axes]
        # Frames are drawn here, as IPython would swallow an error raised while displaying.
        self._site_html = self._html() if building_site() else None

    def _ipython_display_(self) -> None:
        if self._site_html is not None:
            display(self._repr_mimebundle_(), raw=True)
            return
        if self._guesses:
            display({"text/html": self._guesses.question()}, raw=True)
        verdict, picture = self._first
        screen = Screen(picture.wide, self._caption)
        screen.show(self._widget(screen), self._labels(), verdict, self._setting(self._start))
        if self._guesses:
            display({"text/html": self._guesses.reveal()}, raw=True)

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        if self._site_html is not None:
            return {"text/plain": self._caption, "text/html": self._site_html}
        return widget_bundle(self._widget(), self._labels())

    def _labels(self) -> list[str]:
        return [control.label for control in self._controls.values()]

    def _setting(self, position: Sequence[int]) -> str:
        chosen = zip(self._controls.values(), position, strict=True)
        return "; ".join(f"{control.label}: {control.texts[index]}" for control, index in chosen)

    def _call_draw(self, position: Sequence[int]) -> str:
        chosen = zip(self._controls.items(), position, strict=True)
        verdict = self._draw(*self._sheet.axes, **{key: c.values[i] for (key, c), i in chosen})
        if not isinstance(verdict, str):
            raise ValueError(f"draw must return its verdict in words, not {verdict!r}")
        return verdict

    def _redraw(self, position: Sequence[int]) -> str:
        self._sheet.wipe()
        verdict = self._call_draw(position)
        for ax, limits in zip(self._sheet.axes, self._limits, strict=True):
            ax.set(xlim=limits[:2], ylim=limits[2:])
        return verdict

    def _frame(self, position: Sequence[int]) -> tuple[str, Picture]:
        if tuple(position) == self._start:
            return self._first
        with mpl.rc_context(STYLE):
            verdict = self._redraw(position)
            return verdict, self._sheet.render(verdict)

    def _widget(self, screen: Screen | None = None) -> Any:
        widgets = [control._widget() for control in self._controls.values()]
        screen = screen or Screen(self._first[1].wide, self._caption)

        def redraw(_: object) -> None:
            position = [widget.index for widget in widgets]
            try:
                verdict, picture = self._frame(position)
            except Exception as error:
                self._sheet.wipe()
                verdict = no_picture(error)
                picture = self._sheet.render(verdict)
            screen.change(picture.wide, verdict, self._setting(position))

        for widget in widgets:
            widget.observe(redraw, names="index")
        return ipywidgets.VBox([*widgets, screen.image, screen.caption])

    def _html(self) -> str:
        frames = []
        for position in itertools.product(*(control._steps for control in self._controls.values())):
            verdict, picture = self._frame(position)
            frames.append([data_url(picture.wide), data_url(picture.narrow), verdict])
        verdict, picture = self._first
        controls = "".join(control._html() for control in self._controls.values())
        setting = self._setting(self._start)
        figure = (
            f'<figure class="crm-figure explorer" data-frames="{escape(json.dumps(frames))}">'
            f'<div class="controls">{controls}</div>{picture_html(picture, self._alt)}'
            f'<p class="verdict visually-hidden" aria-live="polite">{escape(verdict)}</p>'
            f'<figcaption>{escape(self._caption)} <span class="still">'
            f"A still of an explorer ({escape(setting)}).</span></figcaption></figure>"
        )
        guesses = self._guesses
        return guesses.question() + figure + guesses.reveal() if guesses else figure
