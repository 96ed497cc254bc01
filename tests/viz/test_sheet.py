import itertools

import matplotlib as mpl
import numpy as np
import pytest
from matplotlib.patches import Rectangle

from crmlib.viz import vessels
from crmlib.viz.sheet import Sheet, typeset_numbers
from crmlib.viz.style import STYLE


@pytest.fixture(autouse=True)
def book_style():
    with mpl.rc_context(STYLE):
        yield


def letters(sheet):
    return sheet.axes[0].figure.texts


@pytest.mark.parametrize(("panels", "columns"), [(2, None), (3, None), (4, None), (8, 4)])
def test_each_letter_is_at_its_panels_corner_and_clear_of_it(panels, columns):
    sheet = Sheet(panels, columns)
    sheet.axes[0].set(title="No frame, so no margin of its own")
    sheet.axes[0].set_axis_off()
    sheet.axes[1].set(ylabel="a long label")
    sheet.fit()
    sheet.render()
    assert "".join(text.get_text() for text in letters(sheet)) == "abcdefgh"[:panels]
    corners = np.array([(ax.bbox.x0, ax.bbox.y1) for ax in sheet.axes])
    for index, (text, ax) in enumerate(zip(letters(sheet), sheet.axes, strict=True)):
        box = text.get_window_extent()
        assert np.linalg.norm(corners - box.p0, axis=1).argmin() == index
        assert box.x1 < ax.bbox.x0
        assert not box.overlaps(ax.yaxis.label.get_window_extent())


def test_the_letters_outlast_a_wipe_and_a_lone_panel_has_none():
    sheet = Sheet(2)
    blank = np.asarray(sheet.render().narrow)
    sheet.wipe()
    assert (np.asarray(sheet.render().narrow) == blank).all()
    assert len(letters(sheet)) == 2
    assert letters(Sheet(1)) == letters(Sheet(2, lettered=False)) == []


@pytest.mark.parametrize("panels", [1, 2])
@pytest.mark.parametrize("draw", [vessels.draw_chemostat_vessel, vessels.draw_transfer])
def test_a_vessels_labels_keep_apart_and_its_cells_keep_to_the_liquid(draw, panels):
    sheet = Sheet(panels)
    draw(ax := sheet.axes[0])
    sheet.fit()
    sheet.render()
    boxes = [text.get_window_extent() for text in ax.texts if text.get_text()]
    assert not any(a.overlaps(b) for a, b in itertools.combinations(boxes, 2))
    cells = np.vstack([line.get_xydata() for line in ax.lines if line.get_marker() == "o"])
    liquids = [patch.get_bbox() for patch in ax.patches if isinstance(patch, Rectangle)]
    assert len(cells) > 20
    assert all(any(liquid.contains(*cell) for liquid in liquids) for cell in cells)


@pytest.mark.parametrize("number", ["-3.1e-06", "−3.1e−06"])
def test_a_verdicts_number_is_typeset_whichever_minus_it_came_with(number):
    assert typeset_numbers(f"the part is {number}.") == "the part is −3.1×10⁻⁶."
