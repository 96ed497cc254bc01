"""Read the cells of an xlsx workbook."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from typing import Any

from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.stylesheet import apply_stylesheet
from openpyxl.worksheet._reader import ROW_TAG, WorkSheetParser
from openpyxl.xml.functions import iterparse

from crmlib.reading.cells import MOST_BYTES, SLACK, TOO_LARGE, Grid, Row, count_numbers, gather

_DAMAGED = (zipfile.BadZipFile, zlib.error, LookupError, OSError, SyntaxError, TypeError, EOFError)
_LAST_COLUMN = 16_384
_EMPTY = rb'<c r="[^>]*+(?:(?<=/)>|></c>)'
#: Rows and cells that hold only a format, unless the next one counts on them for its place.
_FORMATTING = re.compile(
    rb'<row r="[^>]*+(?:(?<=/)>|>(?:%s)*</row>)(?=<row r=)|%s(?:%s){0,1000}(?=<c r=)'
    % (_EMPTY, _EMPTY, _EMPTY)
)
# A shared string may be blank, so it proves nothing.
_has_content = re.compile(rb'<v>(?<!t="s"><v>)[^<\s]|<t>[^<\s]').search


def split_workbook(content: bytes, sheet: str | None, most_rows: int) -> Grid:
    """Return the cells of the one sheet in use, or of the named one."""
    try:
        # These are the steps of load_workbook, whose sheets would fill in every empty cell.
        book: Any = ExcelReader(io.BytesIO(content), read_only=True, keep_links=False)
        if sum(entry.file_size for entry in book.archive.infolist()) > MOST_BYTES:
            raise ValueError(TOO_LARGE)
        book.read_manifest()
        book.read_workbook()
        links = book.parser.find_sheets()
        parts = {page.name: link.target for page, link in links if link.target in book.valid_files}
        if sheet is not None and sheet not in [*parts]:
            raise ValueError(f"it has no sheet {sheet!r}, only {[*parts]}")
        pages = {name: book.archive.read(parts[name]) for name in parts if sheet in (None, name)}
        for name, xml in pages.items():
            sizes = [row.count(b"</c>") for row in filter(_has_content, xml.split(b"</row>"))]
            if len(sizes) > most_rows + SLACK or max(sizes, default=0) > _LAST_COLUMN:
                raise ValueError(f"in sheet {name!r} {TOO_LARGE}")
        book.read_strings()
        apply_stylesheet(book.archive, book.wb)
        grids = {name: gather(_rows(xml, book), None, most_rows) for name, xml in pages.items()}
    except _DAMAGED as error:
        raise ValueError(
            f"it is not a sound xlsx workbook ({error}); save it again as xlsx or CSV"
        ) from None
    used = [name for name, grid in grids.items() if grid.rows]
    if len(used) > 1:
        best = max(used, key=lambda name: sum(count_numbers(row.cells) for row in grids[name].rows))
        raise ValueError(f"it has several sheets in use, {used}; pass sheet={best!r} or another")
    return grids[used[0]] if used else Grid([], [], None)


def _rows(xml: bytes, book: Any) -> Iterator[Row]:
    source = io.BytesIO(_FORMATTING.sub(b"", xml))
    dates = book.wb.epoch, book.wb._date_formats, book.wb._timedelta_formats
    parser: Any = WorkSheetParser(source, book.shared_strings, True, *dates)
    for row in (element for _, element in iterparse(source) if element.tag == ROW_TAG):
        number, cells = parser.parse_row(row)
        shown = {c["column"]: _as_shown(c["value"], e) for c, e in zip(cells, row, strict=True)}
        last = min(max(filter(shown.get, shown), default=0), _LAST_COLUMN)
        yield Row(number, [shown.get(k + 1, "") for k in range(last)], max(shown, default=0))
        row.clear()


def _as_shown(value: object, element: Any) -> str:
    if value is None:
        # A formula that was never calculated shows as itself, so that it is refused by name.
        formula = element.findtext("{*}f")
        blank = element.get("t") == "str" and element.find("{*}v") is not None
        return "" if formula is None or blank else f"={formula}"
    # Some programs store 101 as 101.0, which no spreadsheet shows.
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return f"{value:.0f}"
    return str(value).strip()
