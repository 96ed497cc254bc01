"""Every remedy that a refusal suggests works when it is followed."""

import ast
import re
from pathlib import Path
from typing import NamedTuple

import pytest

from crmlib import Substitutable, read_matrix, reading

WIDE = "resource,A,B\nglc,0.5,0.9\nace,0.2,0.4\n"
BODY = WIDE.partition("\n")[2]
BARE = "0.5,0.9\n0.2,0.4\n"
LONG = "resource,strain,rate\nglc,A,0.5\nglc,B,0.9\nace,A,0.2\nace,B,0.4\n"
SPARSE = LONG.replace("glc,B,0.9\n", "")
NAMES = {"long": ("resource", "strain", "rate")}
VALUES, ROWS, COLUMNS = [[0.5, 0.9], [0.2, 0.4]], ["glc", "ace"], ["A", "B"]
TABLE = (VALUES, ROWS, COLUMNS)
WITH_ZERO = ([[0.5, 0], [0.2, 0.4]], ROWS, COLUMNS)
CELLS = [["resource", "A", "B"], ["glc", 0.5, 0.9], ["ace", 0.2, 0.4]]
GREEK = WIDE.replace("glc", "α")
NUMBERED = "Stamm,101,205,317\n1,0.2,0.3,0.1\n2,0.4,0.5,0.6\n3,0.7,0.8,0.9\n"
INNER = [[0.2, 0.3, 0.1], [0.4, 0.5, 0.6], [0.7, 0.8, 0.9]]
MANY = "resource,strain,rate\n" + "".join(f"r{i},s{j},1\n" for i in range(50) for j in range(50))
ONES = ([[1] * 50] * 50, [f"r{i}" for i in range(50)], [f"s{j}" for j in range(50)])
STRAY = "resource,A,B\nglc,0.5,101\nace,0.2,205\n"
TWO_LEVELS = "resource,strain,rate,sd\nglc,A,0.5,0.1\nglc,B,0.9,0.1\nace,A,0.2,0.1\nace,B,0.4,0.1\n"


class Case(NamedTuple):
    #: The words of the message that are followed. Any options that they start are passed.
    advice: str
    #: Text, bytes, or a list of sheets.
    content: object
    expected: tuple = TABLE
    #: For advice to change the file, what to replace and with what; or else the new file.
    edit: object = None
    given: dict | None = None
    #: For advice that leaves the value to the user.
    chosen: dict | None = None


CASES = [
    # The file
    Case("pass its three headings as long=", MANY, ONES, chosen=NAMES),
    Case(
        "retype the row",
        GREEK.encode().replace(b"ace", b"ac\xe9"),
        (VALUES, ["α", "acé"], COLUMNS),
        (b"\xe9", "é".encode()),
    ),
    Case(
        "pass that as encoding=",
        WIDE.replace("glc", "木糖").encode("gbk"),
        (VALUES, ["木糖", "ace"], COLUMNS),
        chosen={"encoding": "gbk"},
    ),
    Case(
        "pass its encoding as encoding=", WIDE.encode("utf-32-le"), chosen={"encoding": "utf-32-le"}
    ),
    Case("save it as CSV or xlsx", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\x00\x01", edit=[CELLS]),
    Case("save it again as xlsx or CSV", b"PK\x03\x04 cut short", edit=[CELLS]),
    Case("pass sheet=", [[["Read me"]], CELLS]),
    Case(
        "open the file in a spreadsheet and save it",
        [[*CELLS[:2], ["ace", 0.2, "=2*B3"]]],
        edit=[CELLS],
    ),
    Case(
        "save the file with tabs or semicolons",
        "a 1,5\nb 2,5\n",
        ([[1.5], [2.5]], ["a", "b"], None),
        (" ", ";"),
    ),
    # Numbers
    Case(
        "save the file with semicolons or tabs",
        "0,05,1,5\n",
        ([[0.05, 1.5]], None, None),
        "0,05;1,5\n",
    ),
    Case("pass decimal=','", "0,05\n1,25\n", ([[0.05], [1.25]], None, None)),
    Case("pass decimal=", "1,250\t2\n", ([[1.25, 2]], None, None)),
    Case("pass decimal=", "1.250;2\n", ([[1.25, 2]], None, None)),
    Case("remove the thousands separators", "1,250\t2\n", ([[1250, 2]], None, None), (",", "")),
    Case(
        "remove any thousands separators",
        "1\t2\n1,250.5\t2\n",
        ([[1, 2], [1250.5, 2]], None, None),
        (",", ""),
    ),
    Case("use one mark throughout", WIDE.replace("0.9", '"0,9"'), edit=('"0,9"', "0.9")),
    Case("write 0 if that is meant", WIDE.replace("0.9", ""), WITH_ZERO, ("0.5,", "0.5,0")),
    Case(
        "write them as bare numbers",
        WIDE.replace("0.9", "0.9/h").replace("0.4", "0.4/h"),
        edit=("/h", ""),
    ),
    # Titles, notes and totals
    Case("start a note with '# '", WIDE + "Measured twice\n", edit=("Measured", "# Measured")),
    Case("start a note with '# '", LONG + "Measured twice\n", edit=("Meas", "# Meas"), given=NAMES),
    Case(
        "start a title or a note with '# '",
        WIDE.replace("glc", "per hour\nglc"),
        edit=("per", "# per"),
    ),
    Case("start it with '# '", "Plate,3,cold\n" + BODY, (VALUES, ROWS, None), ("Pl", "# Pl")),
    Case(
        "start it with '# '",
        re.sub(r"(?m)^(?=.)", ",", "Plate,3,cold\n" + BODY),
        (VALUES, ROWS, None),
        ("Pl", "# Pl"),
    ),
    Case(
        "start a title with '# '",
        [[[3, 4, 5, 6], *CELLS[1:]]],
        (VALUES, ROWS, None),
        [[["# 3", 4, 5, 6], *CELLS[1:]]],
    ),
    *(
        Case(
            "seems to be a title; start it with '# '",
            title + WIDE.replace(",", " "),
            edit=(title, "# " + title),
        )
        for title in ("Uptake rates 2024\n", "Table 1 rates\n\n")
    ),
    Case("remove it", WIDE + "Total,0.7,1.3\n", edit=("Total,0.7,1.3\n", "")),
    Case("remove the #", WIDE.replace("ace", "#ace"), edit=("#", "")),
    Case("delete the row", WIDE + "#lac,1,2\n", edit=("#lac,1,2\n", "")),
    # Cells out of place
    Case(
        "Write a number in each gap",
        "resource A B sd\nglc 0.5 0.1\nace 0.2 0.4 0.1\n",
        WITH_ZERO,
        ("0.5", "0.5 0"),
        {"ignore": "sd"},
    ),
    Case(
        "put quotation marks around a cell or a heading that holds a separator",
        WIDE.replace("ace", "2,3-diol"),
        (VALUES, ["glc", "2,3-diol"], COLUMNS),
        ("2,3-diol", '"2,3-diol"'),
    ),
    Case(
        "put quotation marks around a cell or a heading that holds a separator",
        "carbon source A B sd\nglc 0.5 0.9 0.1\nace 0.2 0.4 0.1\n",
        TABLE,
        ("carbon source", '"carbon source"'),
        {"ignore": "sd"},
    ),
    Case(
        "put quotation marks around a label that holds a space",
        "carbon source 101 205 317\nglc 0.2 0.3 0.1\nace 0.4 0.5 0.6\n",
        (INNER[:2], ROWS, ["101", "205", "317"]),
        ("carbon source", '"carbon source"'),
    ),
    Case(
        "put quotation marks around a cell that holds a separator",
        "0.5,0.9,a\n0.2,0.4,b,c\n1,1,d\n",
        ([*VALUES, [1, 1]], None, None),
        ("b,c", '"b,c"'),
        {"ignore": "column 3"},
    ),
    Case("Delete it", [[*CELLS[:2], [*CELLS[2], 7], ["lac", 1, 1]]], edit=[CELLS]),
    Case(
        "put it in quotation marks",
        "rate,strain,resource\n0.5,A,2,3-diol\n",
        ([[0.5]], ["2,3-diol"], ["A"]),
        ("2,3-diol", '"2,3-diol"'),
        NAMES,
    ),
    Case("pass ignore=", LONG.replace("0.9", "0.9,slow,cloudy"), given=NAMES),
    # Labels
    Case("pass column_labels=True", "Zucker,7,B\n" + BODY, (VALUES, ROWS, ["7", "B"])),
    Case("pass column_labels=True", ",3.1,3.2\n" + BODY, (VALUES, ROWS, ["3.1", "3.2"])),
    Case("give it a label", ",0.5,0.9\nace,0.2,0.4\n", (VALUES, ROWS, None), (",0.5", "glc,0.5")),
    Case(
        "pass row_labels=True",
        WIDE.replace("resource", "Zucker").replace("glc", "7"),
        (VALUES, ["7", "ace"], COLUMNS),
    ),
    Case(
        "pass row_labels=True or False",
        "id,A,B\n7,0.5,0.9\n9,0.2,0.4\n",
        (VALUES, ["7", "9"], COLUMNS),
    ),
    Case(
        "pass row_labels=True or False",
        "id,A\n7,0.5\n9,0.2\n",
        ([[7, 0.5], [9, 0.2]], None, ["id", "A"]),
        chosen={"row_labels": False},
    ),
    Case("pass column_labels=True or False", "resource,7,9\n" + BODY, (VALUES, ROWS, ["7", "9"])),
    Case(
        "pass column_labels=True or False",
        "Ec,101,205\nBs,0.2,0.4\n",
        ([[101, 205], [0.2, 0.4]], ["Ec", "Bs"], None),
        chosen={"column_labels": False},
    ),
    Case(
        "pass column_labels=True, row_labels=True",
        NUMBERED,
        (INNER, ["1", "2", "3"], ["101", "205", "317"]),
    ),
    Case(
        "set the one that is not to False",
        NUMBERED,
        ([[k + 1, *row] for k, row in enumerate(INNER)], None, ["Stamm", "101", "205", "317"]),
        chosen={"column_labels": True, "row_labels": False},
    ),
    Case("write one", WIDE.replace("ace", ""), edit=("\n,", "\nace,")),
    Case("write one", "resource,A,B\n,0.5,0.9\n,0.2,0.4\n", edit=WIDE),
    Case("give each its own", WIDE.replace("ace", "glc"), edit=("glc,0.2", "ace,0.2")),
    Case("average replicates", WIDE.replace("glc,0.5", "glc,0.4,0.9\nglc,0.6"), edit=WIDE),
    Case("write their heading there", WIDE.replace(",B", ","), edit=("A,", "A,B")),
    Case("keep row 2, and delete row 1", ",neg,neg\n" + WIDE, edit=(",neg,neg\n", "")),
    Case(
        "replace rows 1 and 2 with one row",
        ",A,A,B\n,x,y,x\nglc,1,2,3\n",
        ([[1, 2, 3]], ["glc"], ["Ax", "Ay", "Bx"]),
        (",A,A,B\n,x,y,x", ",Ax,Ay,Bx"),
    ),
    # Numbers that are not rates
    Case("pass ignore=", STRAY.replace(",B", ",Stamm"), ([[0.5], [0.2]], ROWS, ["A"])),
    Case(
        "pass row_labels=True, column_labels=True",
        STRAY.replace(",B", ",Bs"),
        ([[0.5, 101], [0.2, 205]], ROWS, ["A", "Bs"]),
    ),
    Case(
        "pass row_labels=True, column_labels=True, after moving the labels to the first column",
        "Ec,Bs,species\n111,0.2,1\n222,0.4,2\n",
        ([[111, 0.2], [222, 0.4]], ["1", "2"], ["Ec", "Bs"]),
        "species,Ec,Bs\n1,111,0.2\n2,222,0.4\n",
    ),
    Case("delete row 2", WIDE.replace("glc", "strain,101,205\nglc"), edit=WIDE),
    Case(
        "name a column by its number",
        BODY.replace("\n", ",x\n"),
        (VALUES, ROWS, None),
        given={"ignore": "note"},
        chosen={"ignore": "column 4"},
    ),
    Case(
        "name columns by number",
        BODY.replace("\n", ",x\n"),
        (VALUES, ROWS, None),
        given={"ignore": "x", "column_labels": False},
        chosen={"ignore": "column 4"},
    ),
    Case(
        "leave it out",
        WIDE.replace("\n", ",x\n"),
        given={"ignore": "x", "column_labels": False},
        chosen={"column_labels": None},
    ),
    # Two columns of labels that are no pairs
    *(
        Case(
            "pass ignore=",
            f"{header},amount\n{one},5\n{two},2.5\n",
            ([[5], [2.5]], labels, ["amount"]),
        )
        for header, one, two, labels in [
            ("id,name", "1,glc", "2,ace", ROWS),
            ("id,name", "0,glc", "1,ace", ROWS),
            ("name,id", "glc,17234", "ace,30089", ROWS),
            ("name,id", "glc,C31", "ace,C33", ROWS),
            ("id,name", "C31,glc", "C33,ace", ["C31", "C33"]),
            ("id,compound", "C31,glc", "C33,glc", ["C31", "C33"]),
        ]
    ),
    Case(
        "pass ignore=",
        "strain,gram,room,glc\nEc,neg,a,1\nBs,pos,a,2\nPp,neg,b,3\nSa,neg,b,4\n",
        ([[1], [2], [3], [4]], ["Ec", "Bs", "Pp", "Sa"], ["glc"]),
    ),
    # Long tables
    Case("pass long=", LONG),
    Case("pass long=", TWO_LEVELS),
    Case(
        "pass long=", "resource,strain,rate\nglc,A,0.5\nace,A,0.2\n", ([[0.5], [0.2]], ROWS, ["A"])
    ),
    Case("absent=0 if the pairs that it leaves out are 0", SPARSE, WITH_ZERO, chosen=NAMES),
    Case(
        "once you have averaged the rows that repeat a pair",
        LONG + "glc,A,0.5\n",
        edit=LONG,
        chosen=NAMES,
    ),
    Case(
        "join the labels in one column",
        TWO_LEVELS,
        (
            [[x, 0.1] for x in (0.5, 0.9, 0.2, 0.4)],
            ["glc A", "glc B", "ace A", "ace B"],
            ["rate", "sd"],
        ),
        re.sub(r",(?=[AB]|strain)", " ", TWO_LEVELS),
    ),
    Case("pass absent=0", SPARSE, WITH_ZERO, given=NAMES),
    Case("add a row for each", SPARSE, WITH_ZERO, SPARSE + "glc,B,0\n", NAMES),
    Case("check the spelling", LONG.replace("glc,B", "glk,B"), edit=("glk", "glc"), given=NAMES),
    Case("spell them alike", LONG.replace("glc,B", "Glc,B"), edit=("Glc", "glc"), given=NAMES),
    Case(
        "give them names that plainly differ",
        "resource,strain,rate\nCO,A,1\nCo,B,2\n",
        ([[1, 0], [0, 2]], ["CO", "cobalt"], COLUMNS),
        ("Co", "cobalt"),
        NAMES | {"absent": 0},
    ),
    Case(
        "keep one row for each pair, and average any replicates yourself",
        LONG.replace("A,0.5", "A,0.4\nglc,A,0.6"),
        edit=LONG,
        given=NAMES,
    ),
    Case("needs long=", SPARSE, WITH_ZERO, given={"absent": 0}, chosen=NAMES),
]


def options_in(text):
    """Return the options that a piece of a message starts with."""
    option = r"\w+=(?:True|False|0|'.*?'|\[.*?\]|\(.*?\))"
    found = re.match(rf"(?:pass )?({option}(?:, {option})*)", text)
    call = ast.parse(f"f({found[1] if found else ''})", mode="eval").body
    return {word.arg: ast.literal_eval(word.value) for word in call.keywords}


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.advice[:30])
def test_advice_works_when_followed(read, workbook, case):
    def attempt(content, options):
        return read(workbook(*content) if isinstance(content, list) else content, **options)

    given = case.given or {}
    with pytest.raises(ValueError, match=re.escape(case.advice)) as refusal:
        attempt(case.content, given)
    message = str(refusal.value)
    options = given | options_in(message[message.index(case.advice) :]) | (case.chosen or {})
    edited = case.content.replace(*case.edit) if isinstance(case.edit, tuple) else case.edit
    assert attempt(edited or case.content, options) == case.expected


def test_advice_to_turn_a_table(tmp_path):
    path = tmp_path / "rates.csv"
    path.write_text("strain,family,glc,ace\nA,x,0.5,0.2\nB,x,0.9,0.4\n")
    with pytest.raises(ValueError, match=r"needs the table's \.T") as refusal:
        read_matrix(path)
    table = read_matrix(path, **options_in(str(refusal.value).partition("pass ")[2])).T
    assert (table.values.tolist(), table.rows, table.columns) == TABLE
    assert list(Substitutable(consumption=table, inflow=1, mortality=1).consumer_names) == COLUMNS


VERBS = (
    "add|average|change|check|choose|convert|delete|drop|fill|give|join|keep|leave|move|name|open"
    "|pass|put|remove|rename|replace|retype|save|set|spell|split|start|try|type|use|write"
)
#: A clause that starts with one of those verbs.
ADVICE = re.compile(rf"(?i)(?:^|[;,.] |\b(?:or|and|otherwise|if you) )((?:{VERBS}) [^;,.)]*)")


def messages():
    """Yield the strings of the reader's source, cut where a value is filled in."""
    for path in Path(reading.__file__).parent.glob("*.py"):
        nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
        docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
        for node in set(nodes) - docstrings:
            if isinstance(node, ast.Constant) and isinstance(node.value, str):
                yield from node.value.split("{}")


def test_all_advice_has_a_case():
    clauses = {clause for text in messages() for clause in ADVICE.findall(text)}
    assert "write 0 if that is meant" in clauses
    followed = "\n".join(case.advice for case in CASES)
    assert sorted(clause for clause in clauses if clause not in followed) == []
