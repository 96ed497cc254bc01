"""What every live explorer shares: a picture under its controls, and a saved copy of it."""

from collections.abc import Sequence
from html import escape
from typing import Any

import ipywidgets
from IPython.display import display
from PIL import Image

from crmlib.viz.saved import SavedPicture
from crmlib.viz.sheet import DENSITY, encode


class Screen:
    """The widgets that show a picture and its caption."""

    def __init__(self, first: Image.Image, caption: str) -> None:
        self._saved, self._is_shown = SavedPicture(caption, first.width), False
        layout = {"width": f"{first.width / DENSITY:.0f}px", "max_width": "100%"}
        self.image = ipywidgets.Image(value=encode(first, "png"), format="png", layout=layout)
        self.caption = ipywidgets.HTML(
            f'<div style="line-height: 1.4">{escape(caption)}</div>{self._saved.hider}',
            layout=layout,
        )

    def show(self, box: Any, labels: Sequence[str], verdict: str, setting: str) -> None:
        """Display the ``box`` that holds these widgets and their controls, and the saved copy."""
        display(widget_bundle(box, labels), raw=True)
        self._saved.show(bytes(self.image.value), verdict, setting)
        self._is_shown = True

    def change(self, picture: Image.Image, verdict: str, setting: str) -> None:
        """Replace the picture."""
        self.image.value = png = encode(picture, "png")
        if self._is_shown:
            self._saved.show(png, verdict, setting, update=True)


def widget_bundle(box: Any, labels: Sequence[str]) -> dict[str, Any]:
    """Return what displays a widget, for which ipywidgets 7 has no method."""
    box.add_class("crm-explorer")
    view = {"version_major": 2, "version_minor": 0, "model_id": box.model_id}
    return {
        "application/vnd.jupyter.widget-view+json": view,
        "text/plain": f"Controls: {'; '.join(labels)}",
    }


def no_picture(error: Exception) -> str:
    """Say why, in place of a verdict. Jupyter would log the error, and keep a stale picture."""
    return f"No picture here: {error}"
