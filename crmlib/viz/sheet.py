"""A grid of equal panels, drawn once and laid out twice: side by side, and for phones."""

import io
import re
import string
from dataclasses import dataclass
from functools import cache

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont
from matplotlib.ticker import ScalarFormatter
from PIL import Image, ImageDraw, ImageFont

from crmlib.core.checks import as_count
from crmlib.core.memory import require_room
from crmlib.viz.style import INK, STABLE, UNSTABLE

DPI = 160
#: Image pixels per CSS pixel.
DENSITY = 1.6
# Width and height of a panel's cell in pixels, by the number of columns.
_CELLS = {1: (720, 528), 2: (592, 496), 3: (400, 400), 4: (300, 336)}
_PADDING = 11
# The side of the square, in a cell's top left corner, that is kept free for its letter.
_LETTER_ROOM = 38
_VERDICT_SIZE, _VERDICT_LINE = 21, 28


@dataclass(frozen=True)
class Picture:
    """The same panels for a wide screen and for a narrow one."""

    wide: Image.Image
    narrow: Image.Image


class Sheet:
    """A figure whose panels each stay inside their own cell, so that cells can be rearranged.

    Several panels are ``lettered``, as "left" and "right" are untrue once they are stacked.
    """

    def __init__(self, panels: int, columns: int | None = None, *, lettered: bool = True) -> None:
        panels = as_count("panels", panels)
        self._columns = as_count("columns", columns or (3 if panels % 3 == 0 else min(panels, 2)))
        if self._columns not in _CELLS:
            raise ValueError(f"columns must be at most {max(_CELLS)}, not {columns}")
        self._rows = -(-panels // self._columns)
        self._cell = width, height = _CELLS[self._columns]
        self._size = width * self._columns, height * self._rows
        require_room(f"{panels:,} panels", self._size[0] * self._size[1])
        self._figure = Figure(figsize=(self._size[0] / DPI, self._size[1] / DPI), dpi=DPI)
        self._canvas = FigureCanvasAgg(self._figure)
        self.axes: list[Axes] = [self._figure.add_axes((0, 0, 1, 1)) for _ in range(panels)]
        # Left, bottom, right and top of each panel, in pixels.
        self._margins = np.tile([80.0, 70.0, 16.0, 40.0], (panels, 1))
        self._least_margins = np.full(4, _PADDING)
        if lettered and panels > 1:
            self._least_margins[[0, 3]] = _LETTER_ROOM
            self._letter()
        self._place()

    def fit(self) -> None:
        """Choose margins that keep every label in its cell and the panels of a row level."""
        renderer = self._canvas.get_renderer()
        for _ in range(2):
            for ax, margin in zip(self.axes, self._margins, strict=True):
                outer = ax.get_tightbbox(renderer, for_layout_only=True)
                if outer is not None:
                    margin[:] = (
                        np.subtract(outer.extents, ax.bbox.extents) * [-1, -1, 1, 1] + _PADDING
                    )
            self._margins = np.clip(
                self._margins, self._least_margins, 0.4 * np.tile(self._cell, 2)
            )
            framed = np.array([ax.axison for ax in self.axes])
            for row in range(self._rows):
                level = framed & (np.arange(len(self.axes)) // self._columns == row)
                self._margins[level, 1::2] = self._margins[level, 1::2].max(axis=0, initial=0)
            self._place()
        # Parsing ticks as maths can be half of a redraw, and only a factor such as ×10⁻⁵ needs it.
        for axis in (axis for ax in self.axes for axis in (ax.xaxis, ax.yaxis)):
            formatter = axis.get_major_formatter()
            if isinstance(formatter, ScalarFormatter) and not formatter.get_offset():
                formatter.set_useMathText(False)

    def set_margins(self, *, left: int, bottom: int, right: int, top: int) -> None:
        """Give every panel these margins, in pixels."""
        self._margins[:] = left, bottom, right, top
        self._place()

    def wipe(self) -> None:
        """Remove what was drawn but keep the ticks, which are most of the cost of a new figure."""
        for ax in self.axes:
            drawn = [*ax.lines, *ax.collections, *ax.patches, *ax.texts, *ax.images, *ax.artists]
            for artist in [*drawn, *ax.child_axes, ax.get_legend()]:
                if artist is not None:
                    artist.remove()
            ax.containers.clear()
            ax.set_prop_cycle(None)
            ax.set_autoscale_on(False)

    def render(self, verdict: str | None = None) -> Picture:
        """Draw the panels, under a line that states the ``verdict`` if there is one."""
        self._canvas.draw()
        wide = Image.fromarray(np.asarray(self._canvas.buffer_rgba())).convert("RGB")
        width, height = self._cell
        if self._columns == 4:
            boxes = [(x, 0, x + 2 * width, wide.height) for x in (0, 2 * width)]
        else:
            corners = [divmod(index, self._columns) for index in range(len(self.axes))]
            boxes = [(c * width, r * height, (c + 1) * width, (r + 1) * height) for r, c in corners]
        narrow = stack([wide.crop(box) for box in boxes])
        if verdict is None:
            return Picture(wide, narrow)
        return Picture(
            stack([_banner(verdict, wide.width), wide]),
            stack([_banner(verdict, narrow.width), narrow]),
        )

    def _letter(self) -> None:
        (width, height), (full_width, full_height) = self._cell, self._size
        for index, letter in enumerate(string.ascii_lowercase[: len(self.axes)]):
            row, column = divmod(index, self._columns)
            x, y = column * width + _PADDING, row * height + _LETTER_ROOM - _PADDING
            self._figure.text(x / full_width, 1 - y / full_height, letter, size=11, weight="bold")

    def _place(self) -> None:
        (width, height), (full_width, full_height) = self._cell, self._size
        for index, (left, bottom, right, top) in enumerate(self._margins):
            row, column = divmod(index, self._columns)
            self.axes[index].set_position(
                (
                    (column * width + left) / full_width,
                    ((self._rows - 1 - row) * height + bottom) / full_height,
                    (width - left - right) / full_width,
                    (height - bottom - top) / full_height,
                )
            )


def encode(image: Image.Image, kind: str = "webp") -> bytes:
    """Compress without loss, favouring speed."""
    buffer = io.BytesIO()
    image.save(buffer, kind, lossless=True, method=1, quality=0, compress_level=1)
    return buffer.getvalue()


def stack(images: list[Image.Image]) -> Image.Image:
    """Join images of one width from top to bottom."""
    return Image.fromarray(np.vstack([np.asarray(image) for image in images]))


@cache
def _verdict_font() -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(
        findfont(FontProperties(family="DejaVu Sans", weight="bold")), _VERDICT_SIZE
    )


def typeset_numbers(text: str) -> str:
    """Write -4e-05 as −4×10⁻⁵."""
    raised = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
    text = text.replace("e−", "e-")
    text = re.sub(r"(?<=\d)e([-+]\d+)", lambda m: "×10" + str(int(m[1])).translate(raised), text)
    return re.sub(r"(?<!\w)-(?=\d)", "−", " ".join(text.split()))


def _banner(text: str, width: int) -> Image.Image:
    """Set a verdict in a strip of constant height, so that the panels do not jump."""
    font, lines = _verdict_font(), [""]
    for word in typeset_numbers(text).split(" "):
        if lines[-1] and font.getlength(f"{lines[-1]} {word}") > width - 4 * _PADDING:
            lines.append("")
        lines[-1] = f"{lines[-1]} {word}".strip()
    room = max(len(lines), 2 if width > 1000 else 3)
    banner = Image.new("RGB", (width, room * _VERDICT_LINE + _PADDING), "white")
    colour = (
        STABLE if text.startswith("Stable") else UNSTABLE if text.startswith("Unstable") else INK
    )
    for number, line in enumerate(lines):
        top = _PADDING + (number + (room - len(lines)) / 2) * _VERDICT_LINE
        ImageDraw.Draw(banner).text((width / 2, top), line, colour, font, anchor="ma")
    return banner
