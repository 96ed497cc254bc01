"""Find why a whole table was refused, when the first bad cell is only a symptom."""

from itertools import combinations

from crmlib.reading.cells import Grid, Row, count_numbers, is_number, is_text, listed
from crmlib.reading.columns import Columns, find_columns, first_with_numbers
from crmlib.reading.headings import (
    names_a_code,
    names_a_note,
    names_a_setting,
    names_data,
    names_labels,
    names_strains,
)
from crmlib.reading.numbering import could_be_codes, is_whole
from crmlib.reading.shifts import find_shift

_MOST_KEYS = 12


def find_cause(grid: Grid, row_labels: bool | None, column_labels: bool | None) -> str | None:
    """Return the cause and its remedy, if the table has a shape that is known to be refused."""
    table = find_columns(grid, column_labels)
    if not any(count_numbers(row.cells) for row in table.body):
        return None
    first, header = table.body[0], table.header
    if grid.separator == " " and len(grid.rows) > 1 and _is_split_title(*grid.rows[:2]):
        return f"row {grid.rows[0].number} seems to be a title; start it with '# '"
    if grid.separator == " " and header and all(row.span != header.span for row in table.body):
        # Strain numbers show that it is the header; any other row of words may be a title.
        if header.span > first.span > 2 and all(map(is_whole, header.cells[1 - first.span :])):
            return (
                f"row {header.number} has more words than there are columns; put quotation marks "
                "around a label that holds a space"
            )
        return None
    cause = _stacked_headers(grid) or find_shift(table)
    return cause or _long_table(table) or _extra_columns(table, row_labels)


def _is_split_title(top: Row, below: Row) -> bool:
    """Spot a title such as 'Uptake rates 2024', whose number makes it pass for data."""
    apart = below.number > top.number + 1 or all(map(is_text, below.cells))
    return apart and 0 < count_numbers(top.cells) <= sum(map(is_text, top.cells[1:]))


def _holds_numbers(cells: list[str]) -> bool:
    return count_numbers(cells) >= max(1, sum(map(is_text, cells)))


def _all_differ(cells: list[str]) -> bool:
    return all(cells) and len(set(cells)) == len(cells)


def _stacked_headers(grid: Grid) -> str | None:
    start = first_with_numbers(grid)
    start = next((k for k in range(start, len(grid.rows)) if not _heads(grid.rows[k])), 0)
    if not start or grid.separator == " ":
        return None
    first = grid.rows[start]
    left = next((k for k, cell in enumerate(first.cells) if is_number(cell)), 0)
    levels = [row for row in grid.rows[:start] if len(row.cells) > max(left, 1)]
    if len(levels) < 2:
        return None
    # pandas gives the names of the index a row of their own.
    index_names = [row for row in grid.rows[:start] if row.number > levels[-1].number]
    upper, lower = levels[-2:]
    full = len(upper.cells) >= len(first.cells) or index_names or count_numbers(lower.cells)
    if not full or lower.number != upper.number + 1:
        return None
    depth = "two" if len(levels) == 2 else len(levels)
    rows = f"{_rows([row.number for row in levels])} are a header of {depth} levels"
    complete = [row for row in levels if len(row.cells) >= len(first.cells)]
    usable = [row for row in complete if _all_differ(row.cells[left:])]
    if usable and usable[-1] is not lower and is_text(lower.cells[0]) and not _heads(lower):
        return None  # It may as well be a row of data in words.
    spare = [row.number for row in [*levels, *index_names] if row not in usable[-1:]]
    if usable:
        return f"{rows}; keep row {usable[-1].number}, and delete {_rows(spare)}"
    return f"{rows}; replace {_rows(spare)} with one row that gives each column its own label"


def _heads(row: Row) -> bool:
    """Tell whether a row among the first could be a level of the header."""
    if not count_numbers(row.cells):
        return not row.cells[0] or names_labels(row.cells[0]) or len(row.cells) <= 2
    corner = row.cells[0]
    whole = all(is_whole(cell) for cell in row.cells if is_number(cell))
    return whole and (not corner or names_labels(corner) or bool(names_a_note(corner)))


def _rows(numbers: list[int]) -> str:
    return f"row{'s' * (len(numbers) > 1)} {listed(numbers)}"


def _long_table(table: Columns) -> str | None:
    if table.width > 10 * _MOST_KEYS:
        return None
    columns, headings = [table.cells(k) for k in range(table.width)], table.headings
    headed = [k for k, heading in enumerate(headings) if heading or not table.header]
    others = [k for k in headed if not (names_a_setting(headings[k]) or names_a_note(headings[k]))]
    keys = [k for k in others if all(is_text(cell) or is_whole(cell) for cell in columns[k])]
    numeric = [k for k in others if _holds_numbers(columns[k]) and not names_labels(headings[k])]
    unique = [k for k in keys if _all_differ(columns[k])]
    options = []
    for pair in combinations(keys[:_MOST_KEYS], 2):
        values = [k for k in numeric if k not in pair]
        sizes = [len(set(columns[k])) for k in pair]
        found = len(set(zip(*(columns[k] for k in pair), strict=True)))
        named = sum(names_labels(table.heading(k)) for k in pair)
        crossed = found > max(sizes) and 2 * found >= sizes[0] * sizes[1]
        if any(k in numeric for k in pair):
            # Whole-number rates repeat too, so only a complete crossing tells.
            crossed = crossed and len(values) == 1 and found == sizes[0] * sizes[1]
        # An ID that differs in every row labels the rows by itself, as do two matching columns.
        has_id = any(names_a_code(table.heading(k)) for k in pair if k in unique)
        worded = named == 2 and len(values) == 1 and found > min(sizes) and not has_id
        # So does a third column, if the pairs repeat.
        outdone = named < 2 and found < len(table.body) and any(k not in numeric for k in unique)
        if values and (crossed or worded) and not outdone:
            options.append((named, found, pair, values, sizes[0] * sizes[1]))
    if not options:
        return None
    _, found, (down, across), values, possible = max(options, key=lambda option: option[:2])
    if len(values) > 1 and 0 in unique and all(map(is_text, columns[0])):
        return None
    both = f"{table.place(down)} and {table.place(across)}"
    if names_strains(table.heading(down)) or table.heading(down).lower() == "consumer":
        down, across = across, down
    value = next((k for k in values if names_data(table.heading(k), [])), values[0])
    advice = f"pass long={tuple(table.name(k) for k in (down, across, value))!r}"
    advice += ", absent=0 if the pairs that it leaves out are 0" * (found < possible)
    advice += ", once you have averaged the rows that repeat a pair" * (found < len(table.body))
    if len(values) == 1:
        return f"it has a row for each pair of labels in {both}; {advice}"
    return (
        f"each row has two labels, in {both}, as in a long table or an index of two levels. To "
        f"read one column of values, {advice}; to read them all, join the labels in one column"
    )


def _extra_columns(table: Columns, row_labels: bool | None) -> str | None:
    faults = {k: fault for k in range(table.width) if (fault := _fault(table, k, row_labels))}
    if len(faults) == table.width:
        return None
    labels = None if row_labels is False else _label_column(table, faults)
    extra = [k for k in faults if k != labels]
    if not extra:
        return None
    shown = [f"{table.place(k)} {faults[k]}" for k in extra[:3]]
    shown += [f"and so on for {len(extra) - 3} more"] if len(extra) > 3 else []
    advice = table.grid.advise_ignoring([table.name(k) for k in extra])
    message = f"{'; '.join(shown)}. To leave {'it' if len(extra) == 1 else 'them'} out, {advice}"
    if labels is not None and labels > 0 and 0 in extra:
        message += f", and {table.place(labels)} will label the rows"
    if labels is not None and names_strains(table.heading(labels)):
        message += ". The strains are in rows, so a model needs the table's .T"
    return message


def _fault(table: Columns, index: int, row_labels: bool | None) -> str | None:
    """Say why a column cannot be part of the matrix."""
    cells, heading = table.cells(index), table.heading(index)
    filled = [(row.number, cell) for row, cell in zip(table.body, cells, strict=True) if cell]
    if not filled:
        return "is empty"
    if not _holds_numbers(cells):
        number, cell = next((item for item in filled if is_text(item[1])), filled[0])
        # A stray word, a formula or a missing value has a better remedy of its own.
        stray = table.header is None and index > 0 and len(filled) < 2
        if stray or cell.startswith("=") or (not is_text(cell) and not heading):
            return None
        bare = " (if these are rates, write them as bare numbers)" if cell[0].isdigit() else ""
        return f"holds text, such as {cell[:40]!r} in row {number}{bare}"
    if index == 0 and row_labels is not None:
        return "holds labels" if row_labels else None
    # Many headings short, it is more likely a title with commas in it.
    headed = sum(map(bool, table.headings)) >= table.width - 2 - (not table.heading(0))
    if table.header is not None and headed and not heading and 2 * len(filled) > len(cells):
        if index == 0:
            return "numbers the rows"
        if len(set(cells)) == 1 < len(cells):
            return f"is {cells[0]} throughout, like a plate reader's wavelength"
        return (
            f"holds numbers, but row {table.header.number}, column {table.grid.column(index)} is "
            f"empty; if they are rates, write their heading there"
        )
    worded = names_strains(heading) or (names_a_code(heading) and not names_data(heading, []))
    return "holds numbers that look like labels" if worded and could_be_codes(cells) else None


def _label_column(table: Columns, faults: dict[int, str]) -> int | None:
    """Choose the column that would label the rows once the others were dropped."""
    leading = next(k for k in range(table.width) if k not in faults)
    strains = [k for k in faults if names_strains(table.heading(k))]
    eligible = range(leading) if leading else strains

    def merit(index: int) -> tuple[bool, ...]:
        heading, cells = table.heading(index), table.cells(index)
        worded = any(map(is_text, cells))
        return not names_a_note(heading), _all_differ(cells), worded, names_labels(heading)

    best = max(eligible, key=merit, default=None)
    return None if best is None or merit(best)[:2] == (False, False) else best
