"""Tell the title, the labels and the numbers apart, or refuse to guess."""

from collections import Counter
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

from crmlib.reading.cells import Grid, Row, check_size, count_numbers, is_number, is_text
from crmlib.reading.columns import lacks_last_heading
from crmlib.reading.headings import names_a_summary
from crmlib.reading.numbering import Line, could_be_labels, counts_up, judge

_ADVICE = "could be a label or the first number; pass {}_labels=True or False"


class Layout(NamedTuple):
    """Where the numbers are. Each row of ``body`` holds exactly the cells of the matrix."""

    body: list[Row]
    #: The column of the file, from 1, for each of the matrix.
    file_columns: list[int]
    rows: list[str] | None
    columns: list[str] | None

    def place(self, row: int, column: int) -> str:
        """Name a cell of the matrix as the user sees it in the file."""
        left = f" ({self.rows[row][:40]!r})" if self.rows else ""
        top = f" ({self.columns[column][:40]!r})" if self.columns else ""
        return f"row {self.body[row].number}{left}, column {self.file_columns[column]}{top}"


def find_layout(grid: Grid, row_labels: bool | None, column_labels: bool | None) -> Layout:
    """Split a grid into labels and body; the two flags override what would be inferred."""
    widths = Counter(len(row.cells) for row in grid.rows[-50:] if count_numbers(row.cells))
    if not grid.rows:
        raise ValueError("it holds no numbers: it is empty")
    if not widths:
        last = grid.rows[-1]
        raise ValueError(f"it holds no numbers: {grid.place(last, 0)} is {last.cells[0][:40]!r}")
    width = max(widths, key=lambda cells: (widths[cells], cells))
    start = next(k for k, row in enumerate(grid.rows) if _is_data(row.cells, width))
    # Under a full header, a label with too few numbers is a row with a gap, and no second header.
    top = max((k + 1 for k in range(start) if len(grid.rows[k].cells) == width), default=start)
    if all(0 < count_numbers(row.cells[1:]) == len(row.cells) - 1 for row in grid.rows[top:start]):
        start = top
    header, body = _text_header(grid, grid.rows[:start], width), grid.rows[start:]
    header = header or _commented_header(grid, body, width)
    if header and grid.separator == " " and not grid.quoted and len(header.cells) == width - 1:
        # Words that are one too few for the columns are a title, unless rows seem to have labels.
        first = [row.cells[0] for row in body]
        if row_labels is False or (
            row_labels is None and count_numbers(first) and not counts_up(first)
        ):
            header = None
    may_hide_header = header is None and column_labels is not False and len(body) > 1
    if may_hide_header and (column_labels or _is_numeric_header(body, width, grid)):
        header, body = body[0], body[1:]
    if header is None and column_labels:
        raise ValueError("column_labels is True, but there is no row of labels above the numbers")
    if header is not None and column_labels is False:
        body, header = [header, *body], None
    if row_labels is None:
        row_labels = _has_row_labels(header, body, width, grid)
    grid.refuse_commented(lambda row: 1 < width == len(row.cells) <= count_numbers(row.cells) + 1)
    return _assemble(header, body, width, bool(row_labels), grid)


def _is_data(cells: list[str], width: int) -> bool:
    """Tell whether a row belongs to the body, even if some of its cells are bad."""
    numbers, words = count_numbers(cells), sum(map(is_text, cells[1:]))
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
    if header is None and count_numbers(last.cells) and grid.separator != " ":
        raise ValueError(f"{grid.place(last, len(last.cells))} is empty")
    for earlier, later in pairwise(above):
        rival = fits(earlier) and (header is None or len(later.cells) == width)
        exact = len(earlier.cells) == width or grid.separator == " " or header is None
        if rival and exact and width > 1 and (later.number == earlier.number + 1 or header is None):
            found = f"is {later.cells[1]!r}, not a number" if len(later.cells) > 1 else "is empty"
            raise ValueError(
                f"{grid.place(later, 1)} {found}, and row {earlier.number} already "
                "looks like the header; start a title or a note with '# '"
            )
    return header


def _commented_header(grid: Grid, body: list[Row], width: int) -> Row | None:
    """Return a header such as '#OTU ID' that stands right above the numbers."""
    for row in grid.doubtful:
        shaped = row.number == body[0].number - 1 and len(row.cells) == width > 1
        labelled = row.cell(0) == "#" or is_text(body[0].cells[0])
        if shaped and labelled and grid.separator != " " and not count_numbers(row.cells):
            return row
    return None


def _is_numeric_header(body: list[Row], width: int, grid: Grid) -> bool:
    """Tell whether a first row with numbers in it holds labels."""
    corner, *labels = body[0].cells
    below, inner = [row.cells[0] for row in body[1:]], [row.cells[1:] for row in body[1:]]
    named = all(map(is_text, below))
    # NumPy cannot leave a corner empty, so people fill it with 0.
    zero_corner = corner == "0" and not counts_up(body[0].cells)
    if not corner:
        if len(labels) == width - 1 and _frame_the_numbers(labels, below, inner):
            return True
        if named:
            raise ValueError(
                f"{grid.place(body[0], 0)} is empty. If this row is the "
                "header, pass column_labels=True; otherwise give it a label"
            )
        return False
    if not is_number(corner):
        verdict = judge(Line(corner, labels, below, inner)) if labels else False
    elif named:
        verdict = None if len(body[0].cells) == width - 1 else False
    elif zero_corner:
        verdict = False if counts_up(labels) else judge(Line("", labels, [], inner))
    else:
        verdict = judge(Line("", body[0].cells, [], [row.cells for row in body[1:]]))
    if verdict is not None:
        return verdict
    place = grid.place(body[0], 0 if is_number(corner) else 1)
    if (is_text(corner) or zero_corner) and count_numbers(below):
        raise ValueError(
            f"{place} could be a label, and so could the numbers in column {grid.column(0)}; "
            "if both are, pass column_labels=True, row_labels=True, and otherwise set the one "
            "that is not to False"
        )
    raise ValueError(f"{place} {_ADVICE.format('column')}")


def _frame_the_numbers(top: list[str], left: list[str], inner: list[list[str]]) -> bool:
    """Tell whether an empty corner lies between two sets of labels, and is no missing number."""
    if not could_be_labels(top):
        return False
    numbered = all(map(str.isdigit, left)) and top[:1] == ["0"] and counts_up(top)
    if numbered or any(map(is_text, left)):
        return True
    rates = [cell for line in inner for cell in line if cell != "0"]
    unlike = 2 * sum(map(str.isdigit, rates)) < len(rates) and "0" not in [*top, *left[1:]]
    return unlike and could_be_labels(left) and min(len(top), len(left)) > 1


def _has_row_labels(header: Row | None, body: list[Row], width: int, grid: Grid) -> bool:
    first, others = [row.cells[0] for row in body], [row.cells[1:] for row in body]
    if width == 1:
        return False
    worded = any(map(is_text, first)) and not count_numbers(first)
    if worded or (header and not (header.cells[0] and any(first))):
        return True
    if header is None:
        verdict = judge(Line("", first, [], others))
    elif len(header.cells) == width - 1:
        # R numbers its rows, and quotes them or else calls its columns V1, V2 and so on.
        from_r = grid.separator != " " or grid.quoted or header.cells[0] in ("V1", "X1")
        plain = (counts_up(first) and from_r) or any(map(is_text, first))
        verdict = True if plain else None
    else:
        verdict = judge(Line(header.cells[0], first, header.cells[1:], others))
    if verdict is None:
        raise ValueError(f"{grid.place(body[0], 0)} {_ADVICE.format('row')}")
    return verdict


def _assemble(
    header: Row | None, body: list[Row], width: int, labelled: bool, grid: Grid
) -> Layout:
    columns = rows = None
    if header is not None:
        # R leaves out the corner. A header that merely lacks its last label keeps its separator.
        no_corner = labelled and len(header.cells) == width - 1 and header.cells[0] != ""
        no_corner = no_corner and header.span < max(row.span for row in body)
        no_corner = no_corner and not lacks_last_heading(header, body, grid)
        width = max(width, len(header.cells))
        span = range(labelled - no_corner, width - no_corner)
        columns = as_labels((header.cell(k), grid.place(header, k)) for k in span)
    if labelled:
        rows = as_labels((row.cells[0], grid.place(row, 0)) for row in body)
    if width == labelled:
        raise ValueError("it has labels but no column of numbers")
    check_size(len(body), width - labelled)
    for row in body:
        if len(row.cells) > width:
            raise ValueError(
                f"{grid.place(row, width)} lies beyond the others: this row "
                f"has {len(row.cells)} cells where most have {width}. Delete it, put quotation "
                "marks around a cell that holds a separator, or start a title with '# '"
            )
    padded = [row._replace(cells=(row.cells + [""] * width)[labelled:width]) for row in body]
    return Layout(padded, [grid.column(k) for k in range(labelled, width)], rows, columns)


def as_labels(placed: Iterable[tuple[str, str]]) -> list[str]:
    """Return labels, given with their places, unless one is missing, repeated or a total."""
    seen: dict[str, str] = {}
    for label, place in placed:
        if not label:
            raise ValueError(
                f"{place} is empty, where a label belongs; write one, or start a note with '# '"
            )
        if label in seen:
            raise ValueError(
                f"{place} repeats the label {label[:40]!r}; give each its own, or average "
                "replicates"
            )
        seen[label] = place
    if seen and names_a_summary(label):
        raise ValueError(f"{place} is {label!r}, and a total is no part of the matrix; remove it")
    return [*seen]
