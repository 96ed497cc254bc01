"""Read a matrix from a file as people really save it."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np

from crmlib.core.checks import Array, as_option
from crmlib.core.display import counted, describe
from crmlib.reading.cells import MOST_BYTES, MOST_CELLS_ACROSS, MOST_LONG_ROWS, TOO_LARGE
from crmlib.reading.long import read_long
from crmlib.reading.selection import select
from crmlib.reading.text import split_text
from crmlib.reading.wide import read_wide


@dataclass(frozen=True, eq=False, repr=False)
class Table:
    """A matrix with its labels. It can be passed wherever an array is expected.

    Fields
    ------
    values : ndarray
    rows, columns : list of str, or None
        The labels, if the file has them.
    """

    values: Array
    rows: list[str] | None
    columns: list[str] | None

    @property
    def T(self) -> "Table":
        """The table with its rows and columns swapped, for a file that has strains in rows."""
        rows, columns = (None if names is None else [*names] for names in (self.rows, self.columns))
        return Table(self.values.T, columns, rows)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.array(self.values, dtype=dtype, copy=copy)

    def __repr__(self) -> str:
        height, width = self.values.shape
        return describe(f"Table: {counted(height, 'row')}, {counted(width, 'column')}", vars(self))


def read_matrix(
    path: str | os.PathLike[str],
    *,
    row_labels: bool | None = None,
    column_labels: bool | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    long: Sequence[str] | None = None,
    ignore: str | Sequence[str] | None = None,
    absent: float | None = None,
) -> Table:
    """Read a matrix from CSV, TSV, space-separated text or xlsx, with or without labels.

    Comments after ``#``, a title, empty rows and trailing separators are passed over. An empty
    or non-numeric cell, or a layout that could be read in two ways, raises a ``ValueError`` with
    its row and column in the file, counted from 1. The limit is 2,000 rows or columns and 32 MB.

    Strain numbers are read as labels where the file makes that plain, as under the heading
    ``isolate``. Where they could also be rates, the error names the option that settles it.

    Parameters
    ----------
    path : str or Path
    row_labels, column_labels : bool, optional
        Whether the first column, and the first row, hold labels. Needed only when labels look
        like numbers. If both are given, no other row or column is suspected of holding labels.
    decimal : str, optional
        ``"."`` or ``","``. Needed only for numbers such as 1,250.
    encoding : str, optional
        By default UTF-8, UTF-16 or UTF-32 as the file shows, and otherwise Windows-1252.
    sheet : str, optional
        Needed only if a workbook has several sheets in use.
    long : three str, optional
        For a file with one row for each pair: the headings of the row labels, the column labels
        and the values, as in ``("resource", "strain", "rate")``. Other columns are passed over.
        Each pair must stand once, unless ``absent`` is given, in at most 250,000 rows.
    ignore : str or list of str, optional
        The headings of columns to leave out. Here and in ``long``, case and outer spaces do not
        matter, and ``"column 14"`` names the file's fourteenth column, with or without a heading.
    absent : float, optional
        With ``long``, the value of each pair that has no row, usually 0. It fills no empty cell.

    Returns
    -------
    Table
        Models need resources in rows; if the file has strains there, use the table's ``T``.
    """
    if not isinstance(path, str | os.PathLike):
        raise ValueError(f"path must be the name of a file, not a {type(path).__name__}")
    if decimal is not None:
        as_option("decimal", decimal, ".,")
    if absent is not None:
        if isinstance(absent, bool) or not isinstance(absent, Real) or not abs(absent) < np.inf:
            raise ValueError(f"absent must be a finite number, such as 0, not {absent!r}")
        if long is None:
            raise ValueError("absent is for the pairs that a long table lacks, so it needs long=")
    file = Path(path).expanduser()
    try:
        if file.exists() and not file.is_file():
            raise ValueError("it is not a file")
        if file.stat().st_size > MOST_BYTES:
            raise ValueError(TOO_LARGE)
        content = file.read_bytes()
        most_rows = MOST_CELLS_ACROSS if long is None else MOST_LONG_ROWS
        # Go by the content, as file names often mislead.
        if content.startswith(b"PK\x03\x04"):
            # Importing it takes a tenth of a second, which most users of the library never need.
            from crmlib.reading.workbook import split_workbook

            grid = split_workbook(content, sheet, most_rows)
        elif sheet is None:
            grid = split_text(content, encoding, decimal, most_rows)
        else:
            raise ValueError("sheet was given, but this is not an xlsx workbook")
        if long is not None or ignore is not None:
            table, chosen, kept = select(grid, long, ignore, column_labels)
            if chosen:
                return Table(*read_long(table, chosen, kept, decimal, absent))
            grid = table.keep(kept) if table.grid.ignored else grid
        return Table(*read_wide(grid, row_labels, column_labels, decimal))
    except ValueError as error:
        raise ValueError(f"{file.name}: {error}") from None
