"""Turn cells into numbers, with one decimal mark for the whole file."""

import re
from collections.abc import Iterator

import numpy as np

from crmlib.core.checks import Array, frozen
from crmlib.reading.cells import is_number, is_text, to_float
from crmlib.reading.layout import Layout

_could_be_thousands = re.compile(r"[-+−]?[1-9][0-9]{0,2}[.,][0-9]{3}").fullmatch
_has_leading_zero = re.compile(r"0[0-9]+").fullmatch


def read_numbers(layout: Layout, separator: str | None, decimal: str | None) -> Array:
    """Return the body as a matrix, or name the first cell that cannot be trusted."""
    for row, column, cell in _cells(layout):
        if not is_number(cell):
            raise ValueError(f"{layout.place(row, column)} {_fault(layout, row, column)}")
        if separator == "," and _has_leading_zero(cell):
            raise ValueError(
                f"{layout.place(row, column)} is {cell!r}, which looks like the end of a number "
                "that was split at its comma; save the file with semicolons or tabs, or, if it has "
                "one column, pass decimal=','"
            )
    _check_marks(layout, separator, decimal)
    values = frozen([[to_float(cell) for cell in row.cells] for row in layout.body])
    for row, column in np.argwhere(np.isinf(values)):
        raise ValueError(f"{layout.place(row, column)} is too large for a float")
    return values


def _cells(layout: Layout) -> Iterator[tuple[int, int, str]]:
    for row, line in enumerate(layout.body):
        for column, cell in enumerate(line.cells):
            yield row, column, cell


def _fault(layout: Layout, row: int, column: int) -> str:
    cells = layout.body[row].cells
    cell = cells[column]
    if cell.startswith("="):
        return "is a formula that was never calculated; open the file in a spreadsheet and save it"
    fault = f"is {cell[:40]!r}, not a number" if cell else "is empty; write 0 if that is meant"
    if is_number(re.sub(r"[.,'\s]", "", cell)):
        fault += "; remove any thousands separators"
    if layout.rows is not None and not any(cells):
        fault += ", and start a note with '# '"
    if row == 0 and layout.columns is None:
        fault += ". If this row is the header, pass column_labels=True"
        fault += "; if it is a title, start it with '# '"
    if column == 0 and layout.rows is None and len(cells) > 1 and is_text(cell):
        fault += ". If this column holds labels, pass row_labels=True"
    return fault


def _check_marks(layout: Layout, separator: str | None, decimal: str | None) -> None:
    marked = {mark: [item for item in _cells(layout) if mark in item[2]] for mark in ".,"}
    used = [mark for mark in ".," if marked[mark]]
    if not used:
        return
    # Where commas are decimal marks, semicolons separate cells; so that is the custom to expect.
    customary = "," if separator == ";" else "."
    chosen = decimal or max(used, key=lambda mark: (len(marked[mark]), mark == customary))
    for row, column, cell in marked["," if chosen == "." else "."]:
        raise ValueError(
            f"{layout.place(row, column)} is {cell!r}, but the decimal mark is {chosen!r}; use one "
            "mark throughout, and no thousands separators"
        )
    unsure = decimal is None and chosen != customary
    if unsure and all(_could_be_thousands(cell) for _, _, cell in marked[chosen]):
        row, column, cell = marked[chosen][0]
        raise ValueError(
            f"{layout.place(row, column)} is {cell!r}, where {chosen!r} could mark decimals or "
            f"thousands; pass decimal={chosen!r}, or remove the thousands separators"
        )
