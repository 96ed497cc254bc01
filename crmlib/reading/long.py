"""Read a table that has one row for each pair of labels."""

from itertools import product
from unicodedata import normalize

import numpy as np

from crmlib.core.checks import Array, frozen
from crmlib.core.display import counted
from crmlib.reading.cells import MOST_CELLS_ACROSS, TOO_LARGE, is_number, listed
from crmlib.reading.columns import Columns
from crmlib.reading.layout import Layout, as_labels
from crmlib.reading.numbers import read_numbers


def read_long(
    table: Columns, chosen: list[int], kept: list[int], decimal: str | None
) -> tuple[Array, list[str], list[str]]:
    """Return the matrix and its labels, which keep the order of their first appearance."""
    down, across, value = chosen
    if not any(is_number(cell) or cell.startswith("=") for cell in table.cells(value)):
        raise table.refusal(f"long ends with the values, but {table.place(value)} holds no numbers")
    _check_rows(table, value, kept)
    rows, columns = _labels(table, down), _labels(table, across)
    pairs = _pairs(table, down, across)
    if absent := len(rows) * len(columns) - len(pairs):
        row, column = next(pair for pair in product(rows, columns) if pair not in pairs)
        raise ValueError(
            f"no row pairs {row!r} (first in row {rows[row]}) with {column!r} (first in row "
            f"{columns[column]}), and it lacks {counted(absent, 'pair')} in all; check the "
            "spelling, or add a row for each, with 0 for an absent link"
        )
    layout = Layout(
        [row._replace(cells=[row.cell(value)]) for row in table.body],
        [table.grid.column(value)],
        None,
        [table.name(value)],
    )
    numbers = read_numbers(layout, table.grid.separator, decimal)[:, 0]
    order = [pairs[pair] for pair in product(rows, columns)]
    return frozen(np.reshape(numbers[order], (len(rows), len(columns)))), [*rows], [*columns]


def _check_rows(table: Columns, value: int, kept: list[int]) -> None:
    """Refuse rows that would be dropped or shifted unnoticed."""
    grid = table.grid
    grid.refuse_commented(lambda row: is_number(row.cell(value)))
    width = len(table.header.cells) if table.header else min(len(r.cells) for r in table.body)
    for row in table.body:
        for index in range(width, len(row.cells)):
            if row.cells[index] and index in kept:
                raise ValueError(
                    f"row {row.number}, {table.place(index)} lies beyond the others. If a label or "
                    "a number was split at a separator, put it in quotation marks; otherwise "
                    + grid.advise_ignoring([table.name(index)])
                )


def _composed(table: Columns, index: int) -> list[str]:
    """Return a column's labels, with the two ways to encode an é made one."""
    return [normalize("NFC", cell) for cell in table.cells(index)]


def _labels(table: Columns, index: int) -> dict[str, int]:
    """Return each label with the row in which it first stands."""
    first: dict[str, int] = {}
    for row, label in zip(table.body, _composed(table, index), strict=True):
        first.setdefault(label, row.number)
    if len(first) > MOST_CELLS_ACROSS:
        raise ValueError(TOO_LARGE)
    as_labels((label, f"row {number}, {table.place(index)}") for label, number in first.items())
    return first


def _pairs(table: Columns, down: int, across: int) -> dict[tuple[str, str], int]:
    """Return each pair with its index in the body."""
    keys = list(zip(_composed(table, down), _composed(table, across), strict=True))
    pairs: dict[tuple[str, str], int] = {}
    for index, pair in enumerate(keys):
        if pairs.setdefault(pair, index) != index:
            numbers = [row.number for row, key in zip(table.body, keys, strict=True) if key == pair]
            raise ValueError(
                f"rows {listed(numbers)} repeat the pair {pair[0]!r} and {pair[1]!r}; keep one row "
                "for each pair, and average any replicates yourself"
            )
    return pairs
