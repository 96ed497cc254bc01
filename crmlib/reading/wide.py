"""Read a table that is laid out as the matrix is."""

from crmlib.core.checks import Array
from crmlib.reading.causes import find_cause
from crmlib.reading.cells import TOO_LARGE, Grid
from crmlib.reading.columns import with_labels_first
from crmlib.reading.layout import find_layout
from crmlib.reading.numbers import read_numbers
from crmlib.reading.strays import refuse_stray_labels


def read_wide(
    grid: Grid, row_labels: bool | None, column_labels: bool | None, decimal: str | None
) -> tuple[Array, list[str] | None, list[str] | None]:
    """Return the matrix and its labels."""
    settled = row_labels is not None and column_labels is not None
    column_labels = True if grid.headed else column_labels
    try:
        arranged = with_labels_first(grid, column_labels) if row_labels is None else grid
        layout = find_layout(arranged, row_labels, column_labels)
        values = read_numbers(layout, grid.separator, decimal)
    except ValueError as error:
        cause = None if TOO_LARGE in str(error) else find_cause(grid, row_labels, column_labels)
        raise ValueError(cause or error) from None
    if not settled:
        refuse_stray_labels(layout, arranged)
    return values, layout.rows, layout.columns
