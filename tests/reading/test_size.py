"""Work follows what a file holds, and not how far it extends. It is counted, and never timed."""

import datetime
import io
import re
import zipfile

import pytest
from openpyxl.worksheet._reader import WorkSheetParser

from crmlib.reading import cells, text, wide

HEADER, BODY = "resource,A,B\n", "glc,0.5,0.9\nace,0.2,0.4\n"
TABLE = ([[0.5, 0.9], [0.2, 0.4]], ["glc", "ace"], ["A", "B"])
CELLS = [["resource", "A", "B"], ["glc", 0.5, 0.9], ["ace", 0.2, 0.4]]


@pytest.fixture
def handled(monkeypatch):
    """The number of cells in each row that is handled one by one."""
    sizes, trimmed = [], cells.trimmed
    monkeypatch.setattr(cells, "trimmed", lambda row: sizes.append(len(row)) or trimmed(row))
    return sizes


@pytest.fixture
def parsed(monkeypatch):
    """The cells of a workbook that are parsed."""
    seen, parse = [], WorkSheetParser.parse_cell
    monkeypatch.setattr(WorkSheetParser, "parse_cell", lambda *a: seen.append(1) or parse(*a))
    return seen


@pytest.fixture
def sheet(workbook):
    """Save the table, with rows of raw XML below it, and a second sheet if one is given."""

    def save(rows, *others):
        plain, edited = io.BytesIO(workbook(CELLS, *others)), io.BytesIO()
        with zipfile.ZipFile(plain) as old, zipfile.ZipFile(edited, "w") as new:
            for name in old.namelist():
                extra = "".join(rows).encode() if name.endswith("sheet2.xml") else b""
                new.writestr(name, old.read(name).replace(b"</sheetData>", extra + b"</sheetData>"))
        return edited.getvalue()

    return save


@pytest.mark.parametrize("filler", ["\n", "\r\n", "  \n", ",,,\n", '"","",""\n', "# note\n"])
@pytest.mark.parametrize("place", range(3))
def test_lines_that_hold_nothing(read, handled, filler, place):
    parts = [HEADER, BODY]
    parts.insert(place, filler * 250_000)
    assert read("".join(parts).replace(",", ";")) == TABLE
    assert handled == [3, 3, 3]


def test_rows_keep_their_numbers(read):
    content = 'resource,"E.\n\ncoli"\n' + "\n,\n# so\n" * 5_000 + "glc,0.5\nace,NA\n"
    with pytest.raises(ValueError, match=r"row 15005 \('ace'\), column 2 \('E.\\n\\ncoli'\)"):
        read(content)


def test_trailing_separators(read, handled):
    assert read((HEADER + BODY).replace("\n", "," * 1_200_000 + "\n")) == TABLE
    assert handled == [3, 3, 3]


@pytest.mark.parametrize("piece", ["1,", "1 ", '"1";', "1", "x"])
def test_one_enormous_line(read, handled, piece):
    with pytest.raises(ValueError, match=r"row 1, .*too large"):
        read(piece * 1_100_000)
    assert handled == []


def test_a_cell_far_to_the_right_is_not_dropped(read, sheet):
    with pytest.raises(ValueError, match="row 4, column 30002 it is too large"):
        read(HEADER + BODY + "lac,1" + "," * 30_000 + "7\n")
    with pytest.raises(ValueError, match="row 4, column 16384 it is too large"):
        read(sheet(['<row r="4"><c r="XFD4"><v>7</v></c></row>']))


@pytest.mark.parametrize(("line", "most"), [("1,2\n", 1), ("1,2 # so\n", 2_200), ("#1\n", 51_000)])
def test_too_many_rows_are_not_all_read(read, handled, line, most):
    with pytest.raises(ValueError, match="too large"):
        read(line * 200_000)
    assert len(handled) < most


def test_no_other_cause_is_sought_in_a_table_just_too_large(read, monkeypatch):
    monkeypatch.delattr(wide, "find_cause")
    with pytest.raises(ValueError, match="too large"):
        read("1,2\n" * 2_001)


def test_the_separator_is_found_below_many_empty_rows():
    assert text.find_separator("\n" * 300_000 + "1\t2\n") == "\t"


@pytest.mark.parametrize(
    "row",
    [
        '<row r="{0}"><c r="XFD{0}" s="0"/></row>',
        '<row r="{0}"><c r="A{0}" s="0" t="n"></c><c r="XFD{0}" s="0" t="n" /></row>',
        '<row r="{0}" ht="30" customHeight="1"/>',
    ],
)
def test_formatted_empty_cells(read, sheet, handled, parsed, row):
    assert read(sheet(map(row.format, [*range(4, 1004), 1_048_576]))) == TABLE
    assert sum(handled) == 9
    assert len(handled) == 4
    assert len(parsed) <= 10


def test_formulas_that_show_nothing(read, sheet, handled):
    row = '<row r="{0}"><c r="XFD{0}" t="str"><f>""</f><v></v></c></row>'
    assert read(sheet(map(row.format, range(4, 104)))) == TABLE
    assert sum(handled) == 9


def test_a_row_far_below(read, sheet, handled):
    row = '<row r="{0}"><c r="A{0}" t="str"><v>lac</v></c><c r="B{0}"><v>1</v></c></row>'
    with pytest.raises(ValueError, match=r"row 1048576 \('lac'\), column 3 \('B'\) is empty"):
        read(sheet([row.format(1_048_576)]))
    assert len(handled) == 4


def test_cells_that_count_on_empty_ones_for_their_place(read, sheet):
    rows = ['<row r="4"/>', '<row><c r="A5" t="str"><v>lac</v></c><c r="B5"/><c><v>1</v></c></row>']
    with pytest.raises(ValueError, match=r"row 5 \('lac'\), column 2 \('A'\) is empty"):
        read(sheet(rows))


def test_a_sheet_too_long_is_not_parsed(read, sheet, parsed):
    content = sheet(
        map('<row r="{0}"><c r="A{0}"><v>1</v></c></row>'.format, range(4, 2200)), CELLS
    )
    with pytest.raises(ValueError, match="sheet 'page 0' it is too large"):
        read(content)
    assert parsed == []
    assert read(content, sheet="page 1") == TABLE


@pytest.mark.parametrize("value", [datetime.date(2024, 1, 5), datetime.timedelta(hours=3)])
def test_a_date_in_a_workbook_is_no_number(read, workbook, value):
    with pytest.raises(ValueError, match=re.escape(f"row 4 ('lac'), column 3 ('B') is '{value}")):
        read(workbook([*CELLS, ["lac", 1, value]]))
