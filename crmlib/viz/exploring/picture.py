"""Draw an outcome: consumers and resources through time, eigenvalues, and a key."""

import re
from collections.abc import Sequence
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, MaxNLocator
from PIL import Image

from crmlib.core.checks import Array, ComplexArray
from crmlib.models.model import Model
from crmlib.viz.exploring.outcome import Outcome, names_of
from crmlib.viz.plots import DASHES, plot_spectrum
from crmlib.viz.sheet import DPI, Picture, Sheet, stack, typeset_numbers
from crmlib.viz.style import CONSUMERS, NEUTRAL, RESOURCES, STYLE

_MOST_DECADES, _MOST_IN_KEY = 6, 12
# In pixels.
_KEY_ROW, _KEY_LINE, _KEY_LETTER = 28, 75, 11


class Canvas:
    """The three panels for one model, to be drawn again at each move."""

    def __init__(self, model: Model) -> None:
        m, n = model.shape
        self._eaters, self._foods = _looks(CONSUMERS, n), _looks(RESOURCES, m)
        self._key = [
            *_named(names_of(model.consumer_names, "consumer", n), self._eaters),
            *_named(names_of(model.resource_names, "resource", m), self._foods),
        ]
        self._keys: dict[int, Image.Image] = {}
        with mpl.rc_context(STYLE):
            self._sheet = Sheet(3)
        titles = "Consumers", "Resources", ""
        for ax, title in zip(self._sheet.axes, titles, strict=True):
            ax.set_title(title, loc="left", size=10, y=1)
            for axis in (ax.xaxis, ax.yaxis):
                axis.set_major_formatter(FuncFormatter(lambda x, _: _short(x)))
        # Fixed, since the labels change from one picture to the next.
        self._sheet.set_margins(left=92, bottom=78, right=24, top=44)

    def draw(self, outcome: Outcome | str, duration: float) -> Picture:
        """Draw an outcome, or only the words that say why there is none."""
        with mpl.rc_context(STYLE):
            self._sheet.wipe()
            for ax in self._sheet.axes:
                ax.set_visible(isinstance(outcome, Outcome))
            if isinstance(outcome, Outcome):
                self._plot(outcome, duration)
            picture = self._sheet.render(outcome if isinstance(outcome, str) else outcome.verdict)
            return Picture(self._with_key(picture.wide), self._with_key(picture.narrow))

    def _plot(self, outcome: Outcome, duration: float) -> None:
        cells, food, plane = self._sheet.axes
        course, rest = outcome.course, outcome.judged
        for ax, amounts, looks in (
            (cells, course.consumers, self._eaters),
            (food, course.resources, self._foods),
        ):
            _plot_logarithms(ax, course.times, amounts, looks)
            ax.set(xlim=(0, duration), xlabel="time", xticks=[0, duration / 2, duration])
            if course.times[-1] < duration:
                ax.axvspan(course.times[-1], duration, color=NEUTRAL, alpha=0.15, linewidth=0)
        if course.times[-1] < duration:
            cells.set_xlabel("time (grey: not followed)")
        if rest is None:
            plane.set(title="No rest was found", xticks=[], yticks=[], xlabel="", ylabel="")
        else:
            _plot_eigenvalues(plane, rest.eigenvalues)

    def _with_key(self, image: Image.Image) -> Image.Image:
        if self._key and image.width not in self._keys:
            self._keys[image.width] = _draw_key(self._key, image.width)
        return stack([image, self._keys[image.width]]) if self._key else image


def _looks(palette: Sequence[str], count: int) -> list[dict[str, Any]]:
    few = count <= _MOST_IN_KEY
    return [
        {"color": palette[k % len(palette)], "lw": 1.6 if few else 0.8}
        | {"linestyle": DASHES[k % 7] if few else "-"}
        for k in range(count)
    ]


def _named(names: list[str], looks: list[dict[str, Any]]) -> list[tuple[str, dict[str, Any]]]:
    return list(zip(names, looks, strict=True)) if len(names) <= _MOST_IN_KEY else []


def _draw_key(key: list[tuple[str, dict[str, Any]]], width: int) -> Image.Image:
    names = [name if len(name) <= 28 else f"{name[:13]}…{name[-14:]}" for name, _ in key]
    columns = min(max(width // (_KEY_LINE + _KEY_LETTER * max(map(len, names))), 1), len(key))
    height = _KEY_ROW * -(-len(key) // columns) + 12
    canvas = FigureCanvasAgg(figure := Figure(figsize=(width / DPI, height / DPI), dpi=DPI))
    lines = [Line2D([], [], **look) for _, look in key]
    legend = figure.legend(lines, [""] * len(key), ncols=columns, loc="center", columnspacing=0.9)
    for text, name in zip(legend.get_texts(), names, strict=True):
        text.set(text=name, parse_math=False)
    canvas.draw()
    return (
        Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB").crop((0, 0, width, height))
    )


def _plot_logarithms(ax: Axes, times: Array, amounts: Array, looks: list[dict[str, Any]]) -> None:
    """Label powers of ten on a linear axis, which is far quicker to draw than a logarithmic one."""
    powers = np.log10(np.maximum(amounts, 1e-300))
    shown = amounts.any(axis=0)
    top = int(np.floor(powers.max() + 0.05)) + 1 if shown.any() else 1
    lowest = powers[amounts > 0].min(initial=top - 1)
    bottom = max(int(np.floor(lowest - 0.05)), top - _MOST_DECADES)
    for k in np.flatnonzero(shown):
        ax.plot(times, np.maximum(powers[:, k], bottom - 1), **looks[k])
    ticks = range(top, bottom - 1, -1 - (top - bottom > 3))
    ax.set_yticks(ticks, [_short(10.0**power) for power in ticks])
    ax.set_ylim(bottom, top)


def _plot_eigenvalues(ax: Axes, values: ComplexArray) -> None:
    """Spread the real parts by powers of ten if the slow ones would all seem to be 0."""
    x, sizes = values.real, np.abs(values.real)
    slow = max(sizes[0], 1e-9 * sizes.max()) if sizes[0] > 1e-13 * sizes.max() else np.inf
    unit = 10 ** np.floor(np.log10(slow)) if sizes.max() > 50 * slow else 0
    if unit:
        x = np.arcsinh(x / unit)
    wide = 1.15 * (np.abs(x).max() or np.abs(values).max() or 1)
    tall = 1.3 * (np.abs(values.imag).max() or wide)
    limits = {"xlim": (-wide, max(1.3 * x.max(), 0.15 * wide)), "ylim": (-tall, tall)}
    label = "real part, stretched near 0" if unit else "real part"
    plot_spectrum(ax, x + 1j * values.imag, title="Eigenvalues", xlabel=label, ylabel="", **limits)
    if unit:
        powers = np.floor(np.log10(sizes.max() / unit))
        ticks = -unit * 10 ** np.array([powers, powers // 2] if powers > 2 else [powers])
        ax.set_xticks([*np.arcsinh(ticks / unit), 0], [*map(_short, ticks), "0"])
    else:
        ticks = MaxNLocator(2, steps=[1, 2, 5, 10]).tick_values(*limits["xlim"])
        ticks = [tick for tick in ticks if -wide <= tick <= limits["xlim"][1]]
        ax.set_xticks(ticks, [*map(_short, ticks)])
    rounded = float(f"{0.7 * tall:.1g}")
    ax.set_yticks([-rounded, 0, rounded] if values.imag.any() else [0])


def _short(number: float) -> str:
    if number == 0 or 1e-3 <= abs(number) < 1e5:
        return typeset_numbers(f"{number + 0:.6g}")
    return re.sub(r"(?<![\d.])1×", "", typeset_numbers(f"{number:.1e}".replace(".0e", "e")))
