"""The copy of an explorer's picture that a saved notebook keeps.

A notebook stores no widget, only its name, and on reopening JupyterLab reports that the widget is
missing. So each explorer has a second, ordinary output. While the widget lives, it hides this copy.
Once it is gone, the copy shows, and hides the report.
"""

import base64
from html import escape
from typing import Any
from uuid import uuid4

from IPython.display import display

from crmlib.viz.sheet import DENSITY

_NOTICE = "This is a saved picture. To use its controls, run the cells above, and then this cell."
_HIDE_DEAD_WIDGET = (
    "<style>.jp-OutputArea-child:has(+ .jp-OutputArea-child .crm-saved):not(:has(.crm-live))"
    " { display: none; }</style>"
)
# ipywidgets gives this class to a widget that is still on the screen when its kernel has gone.
_MARK_DEAD_WIDGET = (
    ".crm-explorer.jupyter-widgets-disconnected > * { opacity: 0.3; pointer-events: none; } "
    ".crm-explorer.crm-explorer.jupyter-widgets-disconnected::before { "
    "content: 'This explorer is dead, as its kernel has stopped. Run all the cells again.'; "
    "position: static; display: block; width: auto; height: auto; padding: 0.5em; "
    "font: bold 1em sans-serif; color: #000; background: #F0E442; }"
)


class SavedPicture:
    """An output that follows a live picture."""

    def __init__(self, caption: str, width: int) -> None:
        self._caption, self._width = caption, round(width / DENSITY)
        self._name = f"crm-{uuid4().hex}"
        #: For the live widget to hold.
        self.hider = (
            f"<style>.{self._name} {{ display: none; }} {_MARK_DEAD_WIDGET} "
            ".crm-code textarea { font-family: monospace; white-space: pre; }</style>"
            '<i class="crm-live"></i>'
        )

    def show(self, png: bytes, verdict: str, setting: str, *, update: bool = False) -> None:
        """Display the picture, or replace the one displayed."""
        data = base64.b64encode(png).decode()
        html = (
            f'{_HIDE_DEAD_WIDGET}<div class="crm-saved {self._name}">'
            f"<p><em>{_NOTICE}</em><br>{escape(setting)}</p>"
            f'<img src="data:image/png;base64,{data}" width="{self._width}" '
            f'alt="{escape(verdict)}" style="max-width: 100%">'
            f"<p>{escape(self._caption)}</p></div>"
        )
        # Exporters that cannot show HTML fall back on the other two.
        bundle: dict[str, Any] = {
            "text/html": html,
            "image/png": data,
            "text/plain": f"{verdict} {_NOTICE}",
        }
        display(bundle, raw=True, display_id=self._name, update=update)
