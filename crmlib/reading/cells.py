"""A file as rows of text cells, whatever its format."""

import re
from collections.abc import Callable, Iterable, Sequence
from itertools import compress
from typing import NamedTuple

MOST_BYTES = 32_000_000
MOST_CELLS_ACROSS = 2_000
MOST_LONG_ROWS = 250_000
TOO_LARGE = (
    f"it is too large: the limit is {MOST_CELLS_ACROSS:,} rows or columns, and "
    f"{MOST_BYTES // 10**6} MB (unpacked, for a workbook). A table with a row for each pair "
    f"may have {MOST_LONG_ROWS:,} rows, if you pass its three headings as long="
)
# Room for labels, a title and notes beyond the limit on the matrix itself.
SLACK = 100
_MOST_PASSED_OVER = 50_000

_NUMBER = r"[-+−]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:[eE][-+−]?[0-9]+)?"
is_number = re.compile(rf"(?>{_NUMBER})").fullmatch
_SHEET_ERROR = r"#(?:N/A|[A-Z/0]+[!?]|#+)"
#: What stands in for a number that is not there, or is one with something attached.
is_placeholder = re.compile(
    rf"(?i)n/?a|nan|null|none|n\.?d\.?|[-+]?inf(?:inity)?|true|false|[-–—?.]+|=.*|{_SHEET_ERROR}"
    r"|[<>~]?[-+]?[0-9][0-9.,' ]*[%*]?"
).fullmatch
_is_sheet_error = re.compile(_SHEET_ERROR).fullmatch
_is_comment = re.compile(r"#+\s").match
_number_then_comment = re.compile(rf"((?>{_NUMBER}))\s*#").match


def is_text(cell: str) -> bool:
    """Tell whether a cell holds words, and neither a number nor a stand-in for one."""
    return bool(cell) and not is_number(cell) and not is_placeholder(cell)


def count_numbers(cells: list[str]) -> int:
    """Count the cells that are numbers."""
    return sum(map(bool, map(is_number, cells)))


def to_float(cell: str) -> float:
    """Convert a cell that is a number, whichever its decimal mark."""
    return float(cell.replace(",", ".").replace("−", "-"))


def listed(items: Sequence[object]) -> str:
    """Write '1, 2 and 3' for a message, cutting a long list short."""
    shown = [repr(item)[:60] for item in items[:30]]
    if len(items) > len(shown):
        shown.append(f"{len(items) - len(shown)} more")
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


class Row(NamedTuple):
    """The cells of one row, without the empty ones at its end."""

    #: Its place in the file, from 1.
    number: int
    cells: list[str]
    #: How many cells it had, counting the empty ones.
    span: int
    #: As it was typed, if spaces separate the cells.
    line: str = ""

    def cell(self, index: int) -> str:
        """Return a cell, which is empty beyond the end of the row."""
        return self.cells[index] if index < len(self.cells) else ""

    def after(self, count: int) -> "Row":
        """Return the row without its first cells."""
        return self._replace(cells=self.cells[count:], span=self.span - count)


class Grid(NamedTuple):
    """The rows that hold anything."""

    rows: list[Row]
    #: Rows that start with # but have no space after it.
    doubtful: list[Row]
    #: None for a workbook.
    separator: str | None
    #: The place in the file of each column. Those beyond the end follow the furthest.
    places: tuple[int, ...] = (1,)
    #: Whether the text has quotation marks, as R's output does.
    quoted: bool = False
    #: The names of the columns that were dropped.
    ignored: tuple[str, ...] = ()
    #: Whether it is known to have a header.
    headed: bool = False

    def column(self, index: int) -> int:
        """Return the place of a column in the file, from 1."""
        beyond = index + 1 - len(self.places)
        return max(self.places) + beyond if beyond > 0 else self.places[index]

    def place(self, row: Row, index: int) -> str:
        """Name a cell in a message."""
        return f"row {row.number}, column {self.column(index)}"

    def advise_ignoring(self, names: list[str]) -> str:
        """Spell out the whole argument, so that it can be pasted over the last one."""
        return f"pass ignore={[*self.ignored, *names]!r}"

    def refuse_commented(self, is_data: Callable[[Row], object]) -> None:
        """Raise if a doubtful row would fit the table."""
        for row in filter(is_data, self.doubtful):
            raise ValueError(
                f"row {row.number}, column 1 starts with # but looks like data; remove the #, or "
                "delete the row"
            )


def check_size(*sides: int) -> None:
    """Refuse a matrix that is too large."""
    if max(sides) > MOST_CELLS_ACROSS:
        raise ValueError(TOO_LARGE)


def trimmed(cells: list[str]) -> list[str]:
    """Return cells without the empty ones at their end."""
    return cells[: next(compress(range(len(cells), 0, -1), reversed(cells)), 0)]


def gather(raw_rows: Iterable[Row], separator: str | None, most_rows: int) -> Grid:
    """Tidy raw rows: trim cells, and drop comments, empty rows and an empty left margin."""
    rows: list[Row] = []
    doubtful: list[Row] = []
    size = 0
    for count, (number, raw, span, line) in enumerate(raw_rows):
        cells = list(map(str.strip, raw))
        if "#" in "".join(cells):
            cells = _without_comment(cells, separator)
        row = Row(number, trimmed(cells), span if len(cells) == len(raw) else len(cells), line)
        lead = next(filter(None, cells), "")
        # Behind an empty corner, cells such as #1 and #2 are labels.
        marked = lead.startswith("#") and (cells[0] or cells.count("") == len(cells) - 1)
        if marked and (not _is_sheet_error(lead) or not lead.strip("#")):
            if not _is_comment(lead):
                doubtful.append(row)
        elif lead:
            rows.append(row)
        size += len(cells)
        too_long = len(rows) > most_rows + SLACK or count - len(rows) > _MOST_PASSED_OVER
        if too_long or len(row.cells) > MOST_CELLS_ACROSS + SLACK or size > MOST_BYTES // 2:
            raise ValueError(f"at row {number}, column {len(row.cells) or 1} {TOO_LARGE}")
    # A title in the corner does not make the margin part of the table.
    wide = [row for row in rows if len(row.cells) - row.cells.count("") > 1] or rows
    margin = min((next(compress(range(row.span), row.cells)) for row in wide), default=0)

    if margin:
        doubtful = [row.after(margin) for row in doubtful]
        rows = [row if any(row.cells[:margin]) else row.after(margin) for row in rows]
        # Behind a margin, a comment starts in the table's first column.
        rows = [row for row in rows if not (_is_comment(row.cell(0)) and count_numbers(row.cells))]
    return Grid(rows, doubtful, separator, (margin + 1,))


def _without_comment(cells: list[str], separator: str | None) -> list[str]:
    """Cut a comment that follows a number; a # inside a label stays."""
    for k, cell in enumerate(cells):
        if "#" not in cell:
            continue
        if match := _number_then_comment(cell):
            return [*cells[:k], match[1]]
        before = next(filter(None, reversed(cells[:k])), "")
        after_number = cell[0] == "#" and is_number(before) and not _is_sheet_error(cell)
        if after_number or (k and cell == "#"):
            return cells[:k] if separator == " " else [*cells[:k], ""]
    return cells
