"""Refuse strain numbers that stand among the rates, and not where labels are expected."""

from collections.abc import Iterator

from crmlib.reading.cells import Grid
from crmlib.reading.headings import names_a_code, names_a_setting, names_labels, names_strains
from crmlib.reading.layout import Layout
from crmlib.reading.numbering import Line, could_be_codes, is_whole, stands_apart


def refuse_stray_labels(layout: Layout, grid: Grid) -> None:
    """Raise if a row or a column of the matrix seems to name things and not to measure them."""
    rows = [row.cells for row in layout.body]
    labelled, headed = layout.rows is not None, layout.columns is not None
    if_rates = f"if they are rates, pass row_labels={labelled}, column_labels={headed}"
    if grid.column(0) > layout.file_columns[0]:
        if_rates += ", after moving the labels to the first column"
    columns = [list(column) for column in zip(*rows, strict=True)]
    for k in _strays(columns, layout.columns, labelled, with_last=True):
        name = layout.columns[k] if layout.columns else f"column {layout.file_columns[k]}"
        raise ValueError(
            f"{layout.place(0, k)} starts a column of numbers that do not look like rates. To "
            f"leave it out, {grid.advise_ignoring([name])}; {if_rates}"
        )
    for k in _strays(rows, layout.rows, headed, with_last=False):
        raise ValueError(
            f"{layout.place(k, 0)} starts a row of numbers that do not look like rates. To leave "
            f"it out, delete row {layout.body[k].number}; {if_rates}"
        )


def _strays(
    lines: list[list[str]], headings: list[str] | None, after_labels: bool, *, with_last: bool
) -> Iterator[int]:
    """Yield the lines that look like labels. One at the very edge has been judged already."""
    if len(lines) == 1:
        return
    names = headings or [""] * len(lines)
    for k in range(0 if after_labels else 1, len(lines)):
        line = Line(
            names[k], lines[k], [*names[:k], *names[k + 1 :]], [*lines[:k], *lines[k + 1 :]]
        )
        outer = k == 0 or (with_last and k == len(lines) - 1)
        # A table that has its labels is less likely to hold a second set.
        if _is_stray(line, first=k == 0, outer=outer, glaringly=after_labels or not outer):
            yield k


def _is_stray(line: Line, *, first: bool, outer: bool, glaringly: bool) -> bool:
    heading = line.heading
    if names_strains(heading):
        return could_be_codes(line.cells)
    if not all(map(is_whole, line.cells)) or line.is_measured:
        return False
    if names_a_code(heading) or names_a_setting(heading) or (first and names_labels(heading)):
        return True
    suspect = outer or line.is_odd_one_out
    return suspect and stands_apart(line, glaringly=glaringly or not heading)
