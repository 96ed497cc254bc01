"""Run one cell, and note what a reader would see."""

import ast
import dis
import hashlib
import io
import re
import traceback
import warnings
from contextlib import redirect_stdout
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from unittest.mock import patch

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.text import Text
from PIL import Image

import crmlib
from crmlib.viz import Explorer, figures
from crmlib.viz.exploring.open_explorer import OpenExplorer
from crmlib.viz.live import no_picture
from crmlib.viz.sheet import Picture, Sheet
from crmlib.viz.style import STYLE

_CELL = "<cell>"


@dataclass
class Seen:
    """A cell's words and pictures, and what is wrong with them."""

    words: list[str] = field(default_factory=list)
    pictures: list[Image.Image] = field(default_factory=list)
    #: For each panel of each picture, the share of its points that lie within its axes.
    in_view: dict[str, float] = field(default_factory=dict)
    faults: list[str] = field(default_factory=list)
    #: The error that ended the cell, if one did.
    stop: str = ""

    def digest(self) -> str:
        """Return a fingerprint of all that is shown."""
        shown = [" ".join(self.words).encode(), *(picture.tobytes() for picture in self.pictures)]
        return hashlib.sha256(b"".join(shown)).hexdigest()

    def look(self, sheet: Sheet, where: str) -> None:
        """Read the labels, and measure how much of each panel's curves can be seen."""
        for letter, ax in zip("abcdefghijkl", sheet.axes, strict=False):
            self.in_view[f"panel {letter} of {where}"] = _share_in_view(ax)
            legend = ax.get_legend()
            labels = [ax.title, *ax.texts, *(legend.findobj(Text) if legend else ())]
            self.words += filter(None, (label.get_text() for label in labels))

    def fail(self, error: Exception, where: str = "") -> str:
        """Word an error. It is a fault unless the book or the library refused, in its own words."""
        *_, (frame, _) = traceback.walk_tb(error.__traceback__)
        file = frame.f_code.co_filename
        is_ours = file == _CELL or Path(file).is_relative_to(Path(crmlib.__file__).parent)
        last = error.__traceback__
        while last and last.tb_next:
            last = last.tb_next
        is_raised = last and frame.f_code.co_code[last.tb_lasti] == dis.opmap["RAISE_VARARGS"]
        text = f"{where}raises {type(error).__name__}: {error}"
        if not (isinstance(error, ValueError) and is_ours and is_raised):
            self.faults.append(text)
        return text


def watch(tree: ast.Module, scope: dict[str, Any]) -> Seen:
    """Run a cell as Jupyter would, and move the controls of an explorer that it shows."""
    seen, printed, render = Seen(), io.StringIO(), Sheet.render

    def rendered(sheet: Sheet, verdict: str | None = None) -> Picture:
        picture = render(sheet, verdict)
        seen.pictures.append(picture.wide)
        seen.words.append(verdict or "")
        seen.look(sheet, f"picture {len(seen.pictures)}")
        return picture

    with (
        redirect_stdout(printed),
        warnings.catch_warnings(record=True) as caught,
        patch.object(Sheet, "render", rendered),
        patch.object(figures, "display", lambda bundle, raw: print(bundle["text/plain"])),
    ):
        warnings.simplefilter("always")
        try:
            if isinstance(shown := _run(tree, scope), Explorer):
                _move_controls(shown, seen)
            elif isinstance(shown, OpenExplorer):
                # It chooses its own axes, and shows an error where others would raise it.
                seen.in_view.clear()
                seen.faults += [shown.verdict] * shown.verdict.startswith(no_picture(Exception()))
            elif shown is not None:
                print(repr(shown))
        except Exception as error:
            seen.stop = seen.fail(error)
    seen.words.append(printed.getvalue())
    seen.faults += dict.fromkeys(f"warns: {warning.message}" for warning in caught)
    seen.faults += [
        f"shows {found[0]!r}" for text in seen.words if (found := re.search(r".*\bnan\b.*", text))
    ]
    return seen


def _run(tree: ast.Module, scope: dict[str, Any]) -> Any:
    match tree.body:
        case [*lines, ast.Expr(value=last)]:
            exec(compile(ast.Module(lines, []), _CELL, "exec"), scope)
            return eval(compile(ast.Expression(last), _CELL, "eval"), scope)
    exec(compile(tree, _CELL, "exec"), scope)
    return None


def _move_controls(explorer: Explorer, seen: Seen) -> None:
    """Try each control at both ends, and between two of its steps."""
    seen.words.append(explorer._caption)
    for place, control in enumerate(explorer._controls.values()):
        last, (low, high) = len(control.values) - 1, control._steps[:2]
        stops = {(low + high) // 2: "near its low end", 0: "at its low end", last: "at its top"}
        for index, stop in stops.items():
            position = [*explorer._start[:place], index, *explorer._start[place + 1 :]]
            setting = f"{explorer._setting(position)}: "
            try:
                with mpl.rc_context(STYLE):
                    seen.words.append(setting + explorer._redraw(position))
                seen.look(explorer._sheet, f"the explorer with control {place + 1} {stop}")
            except Exception as error:
                seen.words.append(seen.fail(error, setting))


def _share_in_view(ax: Axes) -> float:
    curves = [line.get_xydata() for line in ax.lines if line.get_transform() is ax.transData]
    points = np.vstack([np.empty((0, 2)), *curves])
    points = points[np.isfinite(points).all(axis=1)]
    inside = np.ones(len(points), dtype=bool)
    for values, axis in zip(points.T, (ax.xaxis, ax.yaxis), strict=True):
        low, high = sorted(axis.get_view_interval())
        # What dies out must leave a logarithmic axis by its low end.
        fades = axis is ax.yaxis and axis.get_scale() == "log"
        slack = 0.01 * (high - low)
        inside &= (values <= high + slack) & (fades | (values >= low - slack))
    return float(inside.mean()) if len(points) else 1.0
