"""See a grid as columns with headings, so that they can be named, dropped or moved."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple
from unicodedata import normalize

from crmlib.reading.cells import Grid, Row, count_numbers, is_number, is_text, listed, trimmed
from crmlib.reading.headings import names_a_note, names_data, names_labels, names_strains
from crmlib.reading.numbering import could_be_codes, could_be_labels, is_whole

_by_number = re.compile(r"column ([0-9]{1,6})").fullmatch
_is_wavelength = re.compile(r"[2-9][0-9][0-9]").fullmatch


class Columns(NamedTuple):
    """A grid cut at its header, before it is known which columns are labels or numbers."""

    grid: Grid
    #: With an empty corner put in, if R left it out.
    header: Row | None
    body: list[Row]

    @property
    def width(self) -> int:
        """The number of columns in which anything stands."""
        rows = [self.header, *self.body] if self.header else self.body
        return max((len(row.cells) for row in rows), default=0)

    @property
    def headings(self) -> list[str]:
        """One for each column, empty where there is none."""
        cells = self.header.cells if self.header else []
        return [*cells, *[""] * (self.width - len(cells))]

    def cells(self, index: int) -> list[str]:
        """Return a column, without its heading."""
        return [row.cell(index) for row in self.body]

    def heading(self, index: int) -> str:
        """Return a column's heading, or an empty string."""
        return self.header.cell(index) if self.header else ""

    def name(self, index: int) -> str:
        """Return what to call a column in ``long`` or ``ignore``."""
        heading = self.heading(index)
        unique = heading and self.header and self.header.cells.count(heading) == 1
        return heading if unique else f"column {self.grid.column(index)}"

    def place(self, index: int) -> str:
        """Name a column in a message."""
        heading = self.heading(index)
        note = repr(heading[:40]) if heading else "no heading"
        return f"column {self.grid.column(index)} ({note})"

    def find(self, argument: str, name: str) -> list[int]:
        """Return the columns that a name stands for; there is at least one."""
        headings = self.headings
        found = [k for k, heading in enumerate(headings) if heading == name.strip()] or [
            k for k, heading in enumerate(headings) if folded(heading) == folded(name)
        ]
        if not found and (match := _by_number(folded(name))):
            found = [k for k in range(len(headings)) if self.grid.column(k) == int(match[1])]
        if not found or not name.strip():
            raise self.refusal(f"{argument} names {name!r}, which is not a heading")
        return found

    def refusal(self, fault: str) -> ValueError:
        """Add to a fault in ``long`` or ``ignore`` what could have been named."""
        if self.header is None:
            return ValueError(
                f"{fault}. No headings were found; name a column by its number, as in 'column 1'"
            )
        names = [self.name(k) for k in range(self.width)]
        return ValueError(f"{fault}. The headings in row {self.header.number} are {listed(names)}")

    def keep(self, order: list[int]) -> Grid:
        """Return the grid with just these columns, in this order."""

        def cut(row: Row) -> Row:
            return Row(row.number, trimmed([row.cell(k) for k in order]), len(order))

        grid = self.grid
        rows = {row.number: row for row in [*grid.rows, *([self.header] if self.header else [])]}
        kept = (cut(rows[number]) for number in sorted(rows))
        return grid._replace(
            rows=[row for row in kept if row.cells],
            doubtful=[cut(row) for row in grid.doubtful if row.number not in rows],
            places=tuple(grid.column(k) for k in order),
        )


def names_by_number(name: str) -> bool:
    """Tell whether a name has the form 'column 14'."""
    return bool(_by_number(folded(name)))


def folded(name: str) -> str:
    """Return a name without its case and spare spaces."""
    return " ".join(normalize("NFC", name).split()).casefold()


def find_columns(grid: Grid, column_labels: bool | None, names: Sequence[str] = ()) -> Columns:
    """Take as the header the row that has these names, or else the one above the numbers."""
    header = None if column_labels is False else _find_header(grid, column_labels, names)
    if header is None:
        return Columns(grid, None, grid.rows[first_with_numbers(grid) :])
    body = [row for row in grid.rows if row.number > header.number]
    if _lacks_corner(header, body, grid):
        header = header._replace(cells=["", *header.cells], span=header.span + 1)
    return Columns(grid, header, body)


def first_with_numbers(grid: Grid) -> int:
    """Return the index of the first row that has numbers and is too wide for a title."""
    widths = [len(row.cells) for row in grid.rows[-50:] if count_numbers(row.cells)]
    usual = max(Counter(widths), key=widths.count, default=0)
    for k, row in enumerate(grid.rows):
        # Spaces split a title into words, of which one may be a number.
        wide = len(row.cells) == usual if grid.separator == " " else 2 * len(row.cells) > usual
        if wide and count_numbers(row.cells):
            return k
    return len(grid.rows)


def _find_header(grid: Grid, column_labels: bool | None, names: Sequence[str]) -> Row | None:
    start = first_with_numbers(grid)
    above = [row for row in grid.rows[:start] if len(row.cells) > 1]
    first = grid.rows[start] if start < len(grid.rows) else None
    if first is None:
        return above[0] if above else None
    if grid.separator != " ":
        commented = (row for row in grid.doubtful if row.number == first.number - 1)
        above = above or [row for row in commented if len(row.cells) >= len(first.cells)]
    numeric = [first] if column_labels or could_be_codes(first.cells) else []
    wanted = {folded(name) for name in names if name.strip() and not names_by_number(name)}
    for row in [*reversed(above), *numeric] if wanted else []:
        if wanted <= set(map(folded, row.cells)):
            return row
    if above and 2 * len(above[-1].cells) > len(first.cells):
        return _highest_header(above, first, grid)
    corner = first.cells[0]
    if column_labels or not corner or names_labels(corner) or any(map(names_a_note, first.cells)):
        return first if numeric else None
    return None


def _highest_header(above: list[Row], first: Row, grid: Grid) -> Row:
    """Pass over rows of data that hold no number, such as one that is all NA."""
    worded = [row for row in above if any(map(is_text, row.cells[1:]))] or above
    header = worded.pop()
    while worded and grid.separator != " " and len(worded[-1].cells) >= len(first.cells):
        header = worded.pop()
    return header


def _lacks_corner(header: Row, body: list[Row], grid: Grid) -> bool:
    """Recognise R's header, which has no cell above the labels of the rows."""
    fuller = sum(row.span > header.span for row in body)
    return (
        bool(header.cells[0])
        and 2 * fuller > len(body)
        and max(len(row.cells) for row in body) == len(header.cells) + 1
        and could_be_labels([row.cells[0] for row in body])
        and not lacks_last_heading(header, body, grid)
    )


def lacks_last_heading(header: Row, body: list[Row], grid: Grid) -> bool:
    """Tell whether a header that is one cell short lacks its last cell, and not its corner."""
    if grid.separator == " " or names_a_note(header.cells[-1]):
        return False
    last = [row.cell(len(header.cells)) for row in body]
    if not count_numbers(last):
        return not (grid.quoted and all(last))
    constant = len(set(last)) == 1 < len(last) and _is_wavelength(last[0])
    if constant and not all(is_whole(cell) for row in body for cell in row.cells[1:-1]):
        return True
    # A word such as 'strain' stands over the labels, unless a second column of them follows.
    beside_numbers = all(is_text(row.cells[0]) and is_number(row.cell(1)) for row in body)
    over_labels = names_labels(header.cells[0]) and not names_data(header.cells[0], [])
    return beside_numbers and over_labels and not grid.quoted


def with_labels_first(grid: Grid, column_labels: bool | None) -> Grid:
    """Move a column headed 'strain', or the like, to the front of a table that has no labels."""
    table = find_columns(grid, column_labels)
    named = [k for k, heading in enumerate(table.headings) if names_strains(heading)]
    corner = table.heading(0)
    if len(named) != 1 or not corner or names_labels(corner):
        return grid
    if any(map(is_text, table.cells(0))) or not could_be_labels(table.cells(named[0])):
        return grid
    return table.keep([*named, *(k for k in range(table.width) if k not in named)])
