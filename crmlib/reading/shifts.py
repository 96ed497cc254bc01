"""Find a row whose cells have slid under the wrong headings."""

import re
from collections.abc import Sequence
from statistics import median_low

from crmlib.core.display import counted
from crmlib.reading.cells import Row, count_numbers, is_text
from crmlib.reading.columns import Columns
from crmlib.reading.headings import names_a_note

_words = re.compile(r'"[^"]*"|\S+').finditer


def find_shift(table: Columns, labels: Sequence[int] = ()) -> str | None:
    """Describe the first such row. ``labels`` are columns of words that must stay in place too.

    A cell too few or too many moves all later ones, so it shows at the last column of numbers.
    Remarks beyond that may come and go.
    """
    if table.grid.separator is None or not table.body:
        return None
    header = table.header or Row(0, [], 0)
    usual = max(header.span, median_low(row.span for row in table.body))
    uneven = [row for row in table.body if row.span != usual and count_numbers(row.cells)]
    width = max(len(header.cells), median_low(len(row.cells) for row in table.body))
    columns = reversed(range(width if uneven else 0))
    words = labels if table.grid.separator == " " else ()
    if (last := next((k for k in columns if k in words or _is_for_numbers(table, k)), -1)) < 0:
        return None
    full = [header, *[row for row in table.body if row.span == usual][:3]]
    for row in uneven:
        if row.span > usual and row.cell(last + 1) and not is_text(row.cell(last + 1)):
            fault = f"column {table.grid.column(usual)} lies beyond the others"
        elif row.span < usual and (row.span <= last or is_text(row.cell(last))):
            if row.line and _lacks_its_end(row, full, usual):
                continue
            fault = f"column {table.grid.column(row.span)} is empty, or an earlier cell is missing"
        else:
            continue
        return (
            f"row {row.number}, {fault}: the row has {counted(row.span, 'cell')}, not {usual}. "
            "Write a number in each gap, and put quotation marks around a cell or a heading that "
            "holds a separator"
        )
    return None


def _is_for_numbers(table: Columns, index: int) -> bool:
    filled = list(filter(None, table.cells(index)))
    # A heading of two words leaves the last one with nothing below it.
    counts = bool(filled) or (table.grid.separator == " " and table.grid.headed)
    worded = 2 * sum(map(is_text, filled)) > len(filled)
    return counts and not worded and not names_a_note(table.heading(index))


def _lacks_its_end(short: Row, full: list[Row], usual: int) -> bool:
    """Tell whether the spaces in a row show that the cells which it lacks are its last."""
    own, *others = ([w.span() for w in _words(row.line)][: row.span] for row in (short, *full))
    if not any("  " in row.line.rstrip() for row in (full if full[1:] else [short, *full])):
        # A program writes one space before each cell, even an empty one.
        typed = [short.line[start:end] for start, end in own]
        return short.line == " ".join(typed) + " " * (usual - short.span)
    return any(
        all(a[0] == b[0] or a[1] == b[1] for a, b in zip(own, other, strict=False))
        for other in others
        if len(other) > len(own)
    )
