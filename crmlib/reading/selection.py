"""Check ``long`` and ``ignore``, and find the columns that they name."""

from collections.abc import Iterable, Set

from crmlib.reading.cells import Grid
from crmlib.reading.columns import Columns, find_columns, names_by_number
from crmlib.reading.shifts import find_shift


def select(
    grid: Grid, long: object, ignore: object, column_labels: bool | None
) -> tuple[Columns, list[int], list[int]]:
    """Return the table, the columns that ``long`` names, and all that are not ignored."""
    if not grid.rows:
        raise ValueError("it is empty")
    chosen, unwanted = _as_names(long), _as_names([ignore] if isinstance(ignore, str) else ignore)
    names = [*(chosen or []), *(unwanted or [])]
    # A row in which a heading was named is the header, even if the rest of it is numbers.
    grid = grid._replace(ignored=tuple(unwanted or []), headed=not all(map(names_by_number, names)))
    table = find_columns(grid, column_labels, names)
    if unwanted is None:
        raise table.refusal(f"ignore must be a heading or a list of headings, not {ignore!r}")
    if chosen is None or (long is not None and (len(chosen) != 3 or isinstance(long, Set))):
        raise table.refusal(
            "long must be three headings, those of the row labels, the column labels and the "
            f"values, not {long!r}"
        )
    if column_labels is False and grid.headed:
        raise ValueError(
            f"{'long' if chosen else 'ignore'} names headings, but column_labels=False says that "
            "there are none; leave it out, or name columns by number, as in 'column 1'"
        )
    ignored = {index for name in unwanted for index in table.find("ignore", name)}
    indices: list[int] = []
    for name in chosen:
        index, *twins = table.find("long", name)
        if twins:
            raise table.refusal(f"long names {name!r}, which heads several columns")
        if index in indices:
            raise table.refusal(f"long names {table.place(index)} twice")
        if index in ignored:
            raise table.refusal(f"long and ignore both name {table.place(index)}")
        indices.append(index)
    kept = [index for index in range(table.width) if index not in ignored]
    if ignored and not kept:
        raise table.refusal("ignore names every column")
    # Once columns are dropped, a row that was short or long looks like any other.
    if names and (shift := find_shift(table, indices)):
        raise ValueError(shift)
    return table, indices, kept


def _as_names(names: object) -> list[str] | None:
    """Return a list of strings, or None if that is not what was given."""
    if names is None:
        return []
    if isinstance(names, str) or not isinstance(names, Iterable):
        return None
    items = list(names)
    return list(map(str, items)) if all(isinstance(item, str) for item in items) else None
