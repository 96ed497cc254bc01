"""One draw function: live widgets in Jupyter, frames on the site, a still in print."""

import base64
import itertools
import json
from collections.abc import Callable, Mapping, Sequence
from html import escape
from typing import Any

import ipywidgets
import matplotlib as mpl

from crmlib.viz.controls import Control
from crmlib.viz.figures import building_site, data_url, picture_html
from crmlib.viz.sheet import DENSITY, Picture, Sheet, encode
from crmlib.viz.style import STYLE


class Explorer:
    """A picture that follows its controls. Make it the last line of a cell to show it.

    Parameters
    ----------
    draw : callable
        Called with one axes per panel, then one keyword per control. It draws the whole picture
        and returns its verdict in words. The axes keep the limits of the first picture.
    controls : dict of str to Slider or Choice
        Keyed by the name of ``draw``'s argument. The site holds a frame for every combination.
    caption, alt : str
        Plain text below the picture, and for readers who cannot see it.
    panels : int
    """

    def __init__(
        self,
        draw: Callable[..., str],
        controls: Mapping[str, Control],
        *,
        caption: str,
        alt: str,
        panels: int = 2,
    ) -> None:
        if not controls or not all(isinstance(c, Control) for c in controls.values()):
            raise ValueError("controls must map each argument of draw to a Slider or a Choice")
        self._draw, self._controls = draw, dict(controls)
        self._caption, self._alt = caption, alt
        self._start = tuple(control.start for control in controls.values())
        with mpl.rc_context(STYLE):
            self._sheet = Sheet(panels)
            verdict = self._call_draw(self._start)
            self._sheet.fit()
            self._first = verdict, self._sheet.render(verdict)
        self._limits = [(*ax.get_xlim(), *ax.get_ylim()) for ax in self._sheet.axes]
        # Frames are drawn here, as IPython would swallow an error raised while displaying.
        self._site_html = self._html() if building_site() else None

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        bundle: dict[str, Any] = {"text/plain": self._caption}
        if self._site_html is not None:
            return bundle | {"text/html": self._site_html}
        still = base64.b64encode(encode(self._first[1].wide, "png")).decode()
        return self._widget()._repr_mimebundle_(**options) | bundle | {"image/png": still}

    def _call_draw(self, position: Sequence[int]) -> str:
        chosen = zip(self._controls.items(), position, strict=True)
        verdict = self._draw(*self._sheet.axes, **{key: c.values[i] for (key, c), i in chosen})
        if not isinstance(verdict, str):
            raise ValueError(f"draw must return its verdict in words, not {verdict!r}")
        return verdict

    def _frame(self, position: Sequence[int]) -> tuple[str, Picture]:
        if tuple(position) == self._start:
            return self._first
        with mpl.rc_context(STYLE):
            self._sheet.wipe()
            verdict = self._call_draw(position)
            for ax, limits in zip(self._sheet.axes, self._limits, strict=True):
                ax.set(xlim=limits[:2], ylim=limits[2:])
            return verdict, self._sheet.render(verdict)

    def _widget(self) -> Any:
        widgets = [control._widget() for control in self._controls.values()]
        first = self._first[1].wide
        layout = {"width": f"{first.width / DENSITY:.0f}px", "max_width": "100%"}
        image = ipywidgets.Image(value=encode(first), format="webp", layout=layout)
        caption = ipywidgets.HTML(escape(self._caption), layout=layout)

        def redraw(_: object) -> None:
            try:
                _, picture = self._frame([widget.index for widget in widgets])
            except Exception as error:  # Jupyter would hide it in the log and keep a stale picture.
                self._sheet.wipe()
                picture = self._sheet.render(f"No picture here: {error}")
            image.value = encode(picture.wide)

        for widget in widgets:
            widget.observe(redraw, names="index")
        return ipywidgets.VBox([*widgets, image, caption])

    def _html(self) -> str:
        frames = []
        for position in itertools.product(*(range(len(c.values)) for c in self._controls.values())):
            verdict, picture = self._frame(position)
            frames.append([data_url(picture.wide), data_url(picture.narrow), verdict])
        verdict, picture = self._first
        controls = "".join(control._html() for control in self._controls.values())
        setting = "; ".join(f"{c.label}: {c.texts[c.start]}" for c in self._controls.values())
        return (
            f'<figure class="crm-figure explorer" data-frames="{escape(json.dumps(frames))}">'
            f'<div class="controls">{controls}</div>{picture_html(picture, self._alt)}'
            f'<p class="verdict visually-hidden" aria-live="polite">{escape(verdict)}</p>'
            f'<figcaption>{escape(self._caption)} <span class="still">'
            f"A still of an explorer ({escape(setting)}).</span></figcaption></figure>"
        )
