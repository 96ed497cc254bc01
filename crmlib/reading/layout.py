"""Tell the title, the labels and the numbers apart, or refuse to guess."""

import re
from collections import Counter
from itertools import pairwise
from typing import NamedTuple

from crmlib.reading.cells import MOST_CELLS_ACROSS, TOO_LARGE, Grid, Row, is_number, is_placeholder

_names_an_index = re.compile(
    r"(?i)(resource|substrate|metabolite|compound|nutrient|row|name|label)s?|consumer|species|strain"
    r"|(.*[ _.])?(id|no\.?|nr\.?)|.*#|index"
).fullmatch
_names_a_summary = re.compile(r"(?i)(grand )?totals?|sum(me)?|all|mean|average").fullmatch
_ADVICE = "could be a label or the first number; pass {}_labels=True or False"


class Layout(NamedTuple):
    """Where the numbers are. Each row of ``body`` holds exactly the cells of the matrix."""

    body: list[Row]
    #: The column of the file, from 1, in which the numbers start.
    first_column: int
    rows: list[str] | None
    columns: list[str] | None

    def place(self, row: int, column: int) -> str:
        """Name a cell of the matrix as the user sees it in the file."""
        return (
            f"row {self.body[row].number}{_quote(self.rows, row)}, "
            f"column {self.first_column + column}{_quote(self.columns, column)}"
        )


def _quote(labels: list[str] | None, index: int) -> str:
    return f" ({labels[index][:40]!r})" if labels and index < len(labels) else ""


def _count(cells: list[str]) -> int:
    return sum(bool(is_number(cell)) for cell in cells)


def _is_text(cell: str) -> bool:
    return bool(cell) and not is_number(cell) and not is_placeholder(cell)


def _counts_up(cells: list[str]) -> bool:
    return any(cells == [str(k + start) for k in range(len(cells))] for start in (0, 1))


def find_layout(grid: Grid, row_labels: bool | None, column_labels: bool | None) -> Layout:
    """Split a grid into labels and body; the two flags override what would be inferred."""
    widths = Counter(len(row.cells) for row in grid.rows[-50:] if _count(row.cells))
    if not widths:
        where = (
            f"row {grid.rows[-1].number}, column 1 is {grid.rows[-1].cells[0][:40]!r}"
            if grid.rows
            else "it is empty"
        )
        raise ValueError(f"it holds no numbers: {where}")
    width = max(widths, key=lambda cells: (widths[cells], cells))
    start = next(k for k, row in enumerate(grid.rows) if _is_data(row.cells, width))
    header, body = _text_header(grid, grid.rows[:start], width), grid.rows[start:]
    header = header or _commented_header(grid, body, width)
    if header and grid.separator == " " and not grid.quoted and len(header.cells) == width - 1:
        # Words that are one too few for the columns are a title, unless rows seem to have labels.
        first = [row.cells[0] for row in body]
        if row_labels is False or (row_labels is None and _count(first) and not _counts_up(first)):
            header = None
    may_hide_header = header is None and column_labels is not False and len(body) > 1
    if may_hide_header and (column_labels or _is_numeric_header(body, width, grid.margin)):
        header, body = body[0], body[1:]
    if header is None and column_labels:
        raise ValueError("column_labels is True, but there is no row of labels above the numbers")
    if header is not None and column_labels is False:
        body, header = [header, *body], None
    if row_labels is None:
        row_labels = _has_row_labels(header, body, width, grid)
    for row in grid.doubtful:
        if (
            len(row.cells) == width + grid.margin > 1 + grid.margin
            and _count(row.cells) >= width - 1
        ):
            raise ValueError(
                f"row {row.number}, column {grid.margin + 1} starts with # but looks like data; "
                "put a space after the # to make it a comment, or remove the #"
            )
    return _assemble(header, body, width, bool(row_labels), grid.margin)


def _is_data(cells: list[str], width: int) -> bool:
    """Tell whether a row belongs to the body, even if some of its cells are bad."""
    numbers, words = _count(cells), sum(map(_is_text, cells[1:]))
    if len(cells) != width:
        return numbers > words and 2 * numbers >= min(width, len(cells) + 1)
    # Na is sodium in a header, so a row of placeholders must hold nothing else.
    return numbers > 0 or (width > 1 and words == 0)


def _text_header(grid: Grid, above: list[Row], width: int) -> Row | None:
    """Return the header among the rows above the numbers; the others must be titles."""

    def fits(row: Row) -> bool:
        return len(row.cells) in (width - 1, width) and (len(row.cells) > 1 or width == 1)

    if not above:
        return None
    last = above[-1]
    # Spaces split a title into words, so there a longer row may still be a title.
    split_by_design = grid.separator != " " and (last.cells[0] == "" or len(last.cells) > width)
    one_label = len(last.cells) == 1 == width - 1 and last.span < grid.rows[len(above)].span
    header = (
        last
        if fits(last)
        or split_by_design
        or (one_label and len(above) == 1 and (grid.separator == " " or grid.quoted))
        else None
    )
    if header is None and _count(last.cells) and grid.separator != " ":
        raise ValueError(f"row {last.number}, column {len(last.cells) + 1 + grid.margin} is empty")
    for earlier, later in pairwise(above):
        rival = fits(earlier) and (header is None or len(later.cells) == width)
        exact = len(earlier.cells) == width or grid.separator == " " or header is None
        if rival and exact and width > 1 and (later.number == earlier.number + 1 or header is None):
            column = min(2, len(later.cells) + 1) + grid.margin
            found = f"is {later.cells[1]!r}, not a number" if len(later.cells) > 1 else "is empty"
            raise ValueError(
                f"row {later.number}, column {column} {found}, and row {earlier.number} already "
                "looks like the header; start a title or a note with '# '"
            )
    return header


def _commented_header(grid: Grid, body: list[Row], width: int) -> Row | None:
    """Return a header such as '#OTU ID' that stands right above the numbers."""
    for row in grid.doubtful:
        shaped = row.number == body[0].number - 1 and len(row.cells) == width > 1
        labelled = row.cells[0] == "#" or _is_text(body[0].cells[0])
        if shaped and labelled and grid.separator != " " and not _count(row.cells):
            return row
    return None


def _is_numeric_header(body: list[Row], width: int, margin: int) -> bool:
    """Tell whether a first row with numbers in it holds labels, as pandas writes them."""
    corner, *labels = body[0].cells
    below = [row.cells[0] for row in body[1:]]
    named, others = all(map(_is_text, below)), [row.cells for row in body[1:]]
    if not corner:
        plain = all(label.isdigit() or _is_text(label) for label in labels)
        numbered = all(map(str.isdigit, below)) and labels[:1] == ["0"] and _counts_up(labels)
        return plain and len(set(labels)) == width - 1 and (named or numbered)
    if named:
        short = len(body[0].cells) == width - 1 and is_number(corner)
        doubtful = short or _looks_like_index(corner, labels, others)
    else:
        doubtful = corner == "0" and _looks_like_index("", body[0].cells, others)
    if doubtful:
        raise ValueError(
            f"row {body[0].number}, column {margin + 1 + named} {_ADVICE.format('column')}"
        )
    return False


def _looks_like_index(corner: str, cells: list[str], others: list[list[str]]) -> bool:
    """Tell whether numbers are more likely to be a numbering, or codes, than measurements."""
    fractional = any(is_number(cell) and not cell.isdigit() for line in others for cell in line)
    codes = (
        bool(corner)
        and len(set(cells)) == len(cells) > 1
        and all(c.isdigit() and len(c) > 3 for c in cells)
    )
    numbering = len(cells) >= 3 and _counts_up(cells)
    return bool(_names_an_index(corner)) or (fractional and (codes or numbering))


def _has_row_labels(header: Row | None, body: list[Row], width: int, grid: Grid) -> bool:
    first, others = [row.cells[0] for row in body], [row.cells[1:] for row in body]
    if width == 1:
        return False
    if (any(map(_is_text, first)) and not _count(first)) or (header and not header.cells[0]):
        return True
    if header is None:
        doubtful = first[0] == "0" and _looks_like_index("", first, others)
    elif len(header.cells) == width - 1:
        # R numbers its rows, and quotes them or else calls its columns V1, V2 and so on.
        from_r = grid.separator != " " or grid.quoted or header.cells[0] in ("V1", "X1")
        if (_counts_up(first) and from_r) or any(map(_is_text, first)):
            return True
        doubtful = True
    else:
        doubtful = _looks_like_index(header.cells[0], first, others)
    if doubtful:
        raise ValueError(f"row {body[0].number}, column {grid.margin + 1} {_ADVICE.format('row')}")
    return False


def _assemble(
    header: Row | None, body: list[Row], width: int, labelled: bool, margin: int
) -> Layout:
    columns = rows = None
    if header is not None:
        # R leaves out the corner. A header that merely lacks its last label keeps its separator.
        no_corner = labelled and len(header.cells) == width - 1 and header.cells[0] != ""
        no_corner = no_corner and header.span < max(row.span for row in body)
        width = max(width, len(header.cells))
        columns = [*header.cells, *[""] * width][labelled - no_corner : width - no_corner]
        first = margin + 1 + labelled - no_corner
        _check_labels(
            columns, [f"row {header.number}, column {first + k}" for k in range(len(columns))]
        )
    if labelled:
        rows = [row.cells[0] for row in body]
        _check_labels(rows, [f"row {row.number}, column {margin + 1}" for row in body])
    if width == labelled:
        raise ValueError("it has labels but no column of numbers")
    if max(len(body), width - labelled) > MOST_CELLS_ACROSS:
        raise ValueError(TOO_LARGE)
    for row in body:
        if len(row.cells) > width:
            raise ValueError(
                f"row {row.number}, column {margin + width + 1} lies beyond the others: this row "
                f"has {len(row.cells)} cells where most have {width}. Is a separator inside a "
                "label or a number? A title may need '# ' before it"
            )
    padded = [
        row._replace(cells=[*row.cells, *[""] * (width - len(row.cells))][labelled:])
        for row in body
    ]
    return Layout(padded, margin + 1 + labelled, rows, columns)


def _check_labels(labels: list[str], places: list[str]) -> None:
    seen = set()
    for label, place in zip(labels, places, strict=True):
        if not label:
            raise ValueError(f"{place} is empty, where a label belongs")
        if label in seen:
            raise ValueError(f"{place} repeats the label {label[:40]!r}")
        if _names_a_summary(label) and label == labels[-1]:
            raise ValueError(
                f"{place} is {label!r}, and a total is no part of the matrix; remove it"
            )
        seen.add(label)
