"""Read a table that has one row for each pair of labels."""

from itertools import product
from unicodedata import normalize

from crmlib.core.checks import Array, frozen
from crmlib.core.display import counted
from crmlib.reading.cells import check_size, is_number, listed
from crmlib.reading.columns import Columns, folded
from crmlib.reading.layout import Layout, as_labels
from crmlib.reading.numbers import read_numbers


def read_long(
    table: Columns, chosen: list[int], kept: list[int], decimal: str | None, absent: float | None
) -> tuple[Array, list[str], list[str]]:
    """Return the matrix and its labels, which keep the order of their first appearance."""
    *sides, value = chosen
    if not any(is_number(cell) or cell.startswith("=") for cell in table.cells(value)):
        raise table.refusal(f"long ends with the values, but {table.place(value)} holds no numbers")
    _check_rows(table, value, kept)
    # There are two ways to encode an é.
    down, across = ([normalize("NFC", cell) for cell in table.cells(k)] for k in sides)
    rows, columns = _labels(table, sides[0], down), _labels(table, sides[1], across)
    pairs: dict[tuple[str, str], list[int]] = {}
    for line, pair in zip(table.body, zip(down, across, strict=True), strict=True):
        pairs.setdefault(pair, []).append(line.number)
    for row, column in (pair for pair in pairs if len(pairs[pair]) > 1):
        raise ValueError(
            f"rows {listed(pairs[row, column])} repeat the pair {row!r} and {column!r}; keep one "
            "row for each pair, and average any replicates yourself"
        )
    if lacking := len(rows) * len(columns) - len(pairs):
        _check_spelling(rows)
        _check_spelling(columns)
    if lacking and absent is None:
        row, column = next(pair for pair in product(rows, columns) if pair not in pairs)
        raise ValueError(
            f"no row pairs {row!r} (first in row {rows[row]}) with {column!r} (first in row "
            f"{columns[column]}), and it lacks {counted(lacking, 'pair')} in all; check the "
            "spelling, or add a row for each. If the pairs left out are 0, pass absent=0"
        )
    body = [row._replace(cells=[row.cell(value)]) for row in table.body]
    layout = Layout(body, [table.grid.column(value)], None, [table.name(value)])
    found = dict(zip(pairs, read_numbers(layout, table.grid.separator, decimal).flat, strict=True))
    values = [[found.get((row, column), absent or 0) for column in columns] for row in rows]
    return frozen(values), [*rows], [*columns]


def _check_rows(table: Columns, value: int, kept: list[int]) -> None:
    """Refuse rows and cells that would be dropped unnoticed."""
    table.grid.refuse_commented(lambda row: is_number(row.cell(value)))
    width = len(table.header.cells) if table.header else min(len(r.cells) for r in table.body)
    for row in table.body:
        if beyond := [k for k in range(width, len(row.cells)) if row.cells[k] and k in kept]:
            raise ValueError(
                f"row {row.number}, {table.place(beyond[0])} lies beyond the others. If a label "
                "or a number was split at a separator, put it in quotation marks; otherwise "
                + table.grid.advise_ignoring([*map(table.name, beyond)])
            )


def _labels(table: Columns, index: int, cells: list[str]) -> dict[str, int]:
    """Return each label with the row in which it first stands."""
    first: dict[str, int] = {}
    for row, label in zip(table.body, cells, strict=True):
        first.setdefault(label, row.number)
    check_size(len(first))
    as_labels((label, f"row {number}, {table.place(index)}") for label, number in first.items())
    return first


def _check_spelling(first: dict[str, int]) -> None:
    """Refuse Glucose beside glucose, which would share one resource's pairs between two."""
    seen: dict[str, str] = {}
    for label in first:
        if (twin := seen.setdefault(folded(normalize("NFKC", label)).strip(".,;"), label)) != label:
            raise ValueError(
                f"row {first[label]} has {label!r} where row {first[twin]} has {twin!r}; spell "
                "them alike, or give them names that plainly differ"
            )
