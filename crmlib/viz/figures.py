"""A captioned figure, and the HTML that figures and explorers share."""

import base64
import os
from collections.abc import Iterator
from contextlib import contextmanager
from html import escape
from typing import Any

import matplotlib as mpl
from IPython.display import display
from PIL import Image

from crmlib.viz.sheet import DENSITY, Picture, Sheet, encode
from crmlib.viz.style import STYLE

#: The book's Sphinx extension sets this variable for the kernels that it starts.
SITE_VARIABLE = "CRMLIB_SITE"
#: The extension points this link at the chapter's notebook.
LIVE_LINK = '<a class="live-notebook" href="#">{}</a>'


def building_site() -> bool:
    """Tell whether output is for the website, where there will be no kernel."""
    return os.environ.get(SITE_VARIABLE) == "1"


def data_url(image: Image.Image) -> str:
    """Embed an image. The site build moves each such URL into a file of its own."""
    return "data:image/webp;base64," + base64.b64encode(encode(image)).decode()


def picture_html(picture: Picture, alt: str) -> str:
    """Return an image that, on the site, stacks its panels when the screen is narrow."""

    def size(image: Image.Image) -> str:
        return f'width="{round(image.width / DENSITY)}" height="{round(image.height / DENSITY)}"'

    source = ""
    if building_site():
        source = (
            f'<source media="screen and (max-width: 600px)" srcset="{data_url(picture.narrow)}" '
            f"{size(picture.narrow)}>"
        )
    return (
        f'<picture>{source}<img src="{data_url(picture.wide)}" {size(picture.wide)} '
        f'alt="{escape(alt)}" style="max-width: 100%; height: auto"></picture>'
    )


def figure_html(picture: Picture, caption: str, alt: str, *, after_caption: str = "") -> str:
    """Return a picture with its caption, which is text, and any HTML that follows that."""
    return (
        f'<figure class="crm-figure">{picture_html(picture, alt)}'
        f"<figcaption>{escape(caption)}{after_caption}</figcaption></figure>"
    )


@contextmanager
def figure(panels: int = 1, *, caption: str, alt: str, columns: int | None = None) -> Iterator[Any]:
    """Yield axes in the book's style, and show them with a caption when the block ends.

    One panel is yielded as it is, several as a list. ``caption`` and ``alt`` are plain text.
    """
    with mpl.rc_context(STYLE):
        sheet = Sheet(panels, columns)
        yield sheet.axes if panels > 1 else sheet.axes[0]
        sheet.fit()
        picture = sheet.render()
    bundle = {"text/html": figure_html(picture, caption, alt), "text/plain": caption}
    if not building_site():
        # Exporters that cannot show HTML fall back on this.
        bundle["image/png"] = base64.b64encode(encode(picture.wide, "png")).decode()
    display(bundle, raw=True)
