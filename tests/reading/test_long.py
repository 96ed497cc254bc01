from itertools import permutations

import numpy as np
import pandas as pd
import pytest

NAMES = ("resource", "strain", "rate")
LONG = "strain,resource,rate\n205,glc,0.2\n205,ace,0.4\n101,ace,0\n101,glc,0.3\n"
TABLE = ([[0.2, 0.3], [0.4, 0]], ["glc", "ace"], ["205", "101"])


@pytest.mark.parametrize("order", list(permutations(range(3))))
def test_columns_in_any_order(read, follow, saved, order):
    text = "\n".join(",".join(line.split(",")[k] for k in order) for line in LONG.splitlines())
    assert read(saved(text), long=NAMES) == TABLE
    assert follow(saved(text), "a row for each pair") == TABLE


def test_extra_columns_and_other_options(read, follow, saved):
    text = (
        "plate,Strain,sd,Resource,Rate,remarks\n"
        "1,205,0.1,glc,0.2,grew after 2 days at 30 C\n1,205,NA,ace,0.4,\n"
        "2,101,0.1,ace,0,stopped at 4 or 5 h\n2,101,0.2,glc,0.3,from 2 of 3 wells\n"
    )
    assert read(saved(text), long=[" RESOURCE", "strain ", "rate"]) == TABLE
    assert read(saved(text), long=NAMES, ignore="remarks") == TABLE
    assert read(saved(text), long=NAMES, row_labels=True, column_labels=True) == TABLE
    assert follow(saved(text), "long=") == TABLE


def test_labels_that_are_all_numbers(follow):
    text = LONG.replace("glc", "2").replace("ace", "1")
    assert follow(text, "long=") == (TABLE[0], ["2", "1"], TABLE[2])


def test_unforeseen_headings(follow):
    text = LONG.replace("strain,resource,rate", "Stamm,Zucker,Wert")
    assert follow(text, "long=") == ([[0.2, 0.4], [0.3, 0]], ["205", "101"], ["glc", "ace"])


def test_an_accent_in_both_its_encodings(read):
    text = LONG.replace("205,ace", "205,ac\u00e9").replace("101,ace", "101,ace\u0301")
    assert read(text, long=NAMES) == (TABLE[0], ["glc", "acé"], TABLE[2])


def test_no_headings(follow):
    text = LONG.partition("\n")[2]
    assert follow(text, "long=") == ([[0.2, 0.4], [0.3, 0]], ["205", "101"], ["glc", "ace"])


def test_what_other_programs_write(read, workbook):
    frame = pd.DataFrame(TABLE[0], index=pd.Index(TABLE[1], name="resource"), columns=TABLE[2])
    melted = frame.reset_index().melt("resource", var_name="strain", value_name="rate")
    assert read(melted.to_csv(), long=NAMES) == TABLE
    from_r = melted.to_csv(sep=" ", index_label=False, quoting=2)
    assert read(from_r, long=NAMES) == TABLE
    book = workbook([["notes"]], [[*melted], *melted.to_numpy().tolist()])
    assert read(book, long=NAMES, sheet="page 1") == TABLE
    assert read(LONG.partition("\n")[2], long=("column 2", "column 1", "column 3")) == TABLE
    assert read("#" + LONG, long=("resource", "#strain", "rate")) == TABLE


def test_more_rows_than_a_matrix_may_have(read):
    text = "resource,strain,rate\n" + "".join(
        f"r{i},{j},{i * j}\n" for i in range(50) for j in range(60)
    )
    assert read(text, long=NAMES)[0] == [[i * j for j in range(60)] for i in range(50)]
    with pytest.raises(ValueError, match=r"too large.*long="):
        read(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (LONG + "205,ace,0.4\n", "rows 3 and 6 repeat the pair 'ace' and '205'; keep one row"),
        (
            LONG.replace("101,ace,0\n", ""),
            r"no row pairs 'ace' \(first in row 3\) with '101' \(first in row 4\).*add a row",
        ),
        (LONG.replace("0.2", "NA"), r"row 2, column 3 \('rate'\) is 'NA'"),
        (LONG.replace("0.4", ""), r"row 3, column 3 \('rate'\) is empty"),
        (LONG.replace("205,ace", ",ace"), r"row 3, column 1 \('strain'\) is empty"),
        (LONG.replace("0.4", "0,4"), r"row 3, column 4 .* quotation marks"),
        (LONG.replace("101", "#101"), "row 4, column 1 starts with #"),
    ],
)
def test_nothing_is_averaged_filled_or_dropped(read, text, message):
    with pytest.raises(ValueError, match=message):
        read(text, long=NAMES)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"long": "rate"}, "long must be three headings"),
        ({"long": True}, "long must be three headings"),
        ({"long": ()}, "long must be three headings"),
        ({"long": NAMES[:2]}, "long must be three headings"),
        ({"long": set(NAMES)}, "long must be three headings"),
        ({"long": (0, 1, 2)}, "long must be three headings"),
        ({"long": ("resource", "strain", "speed")}, "long names 'speed'"),
        ({"long": ("strain", "Strain", "rate")}, "long names .* twice"),
        ({"long": ("rate", "strain", "resource")}, "long ends with the values"),
        ({"long": NAMES, "ignore": "rate"}, "long and ignore both"),
        ({"long": NAMES, "ignore": "remarks"}, "ignore names 'remarks'"),
        ({"ignore": 3}, "ignore must be"),
        ({"ignore": [None]}, "ignore must be"),
        ({"ignore": ""}, "ignore names ''"),
        ({"ignore": "column 4"}, "ignore names 'column 4'"),
        ({"ignore": NAMES}, "ignore names every column"),
    ],
)
def test_bad_arguments_are_named_beside_the_headings(read, options, message):
    with pytest.raises(ValueError, match=message + ".*'strain', 'resource' and 'rate'"):
        read(LONG, **options)


EDGES = "resource,strain,rate\nglc,Ec,0.2\nace,Bs,0.4\nace,Ec,0\nlac,Pp,0.7\n"


@pytest.mark.parametrize("absent", [0, 1.5, -1, np.float32(2), np.int64(3)])
def test_an_edge_list(read, saved, absent):
    values = [[0.2, absent, absent], [0, 0.4, absent], [absent, absent, 0.7]]
    expected = (values, ["glc", "ace", "lac"], ["Ec", "Bs", "Pp"])
    assert read(saved(EDGES), long=NAMES, absent=absent) == expected
    assert read(saved(LONG), long=NAMES, absent=absent) == TABLE


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (EDGES.replace("0.4", ""), "row 3, column 3 .* is empty"),
        (EDGES.replace("0.4", "NA"), "row 3, column 3 .* 'NA'"),
        (EDGES + "glc,Ec,0.3\n", "rows 2 and 6 repeat"),
        (EDGES + "Glc,Bs,0.3\n", "row 6 has 'Glc' where row 2 has 'glc'"),
        (EDGES + "glc.,Bs,0.3\n", "row 6 has 'glc.' where row 2"),
        (EDGES + "ｇｌｃ,Bs,0.3\n", "row 6 has 'ｇｌｃ' where row 2"),
        ("\n", "it is empty$"),
        (EDGES + "glc,BS,0.3\n", "row 6 has 'BS' where row 3 has 'Bs'"),
    ],
)
def test_absent_stands_only_for_pairs_without_a_row(read, text, message):
    with pytest.raises(ValueError, match=message):
        read(text, long=NAMES, absent=0)


def test_labels_may_differ_by_case_where_no_pair_is_absent(read):
    assert read("resource,strain,rate\nCO,Ec,1\nCo,Ec,2\n", long=NAMES)[1] == ["CO", "Co"]


@pytest.mark.parametrize("absent", ["0", True, False, np.False_, np.nan, np.inf, [0], 1j])
def test_absent_is_a_finite_number(read, absent):
    with pytest.raises(ValueError, match="absent must be a finite number"):
        read(EDGES, long=NAMES, absent=absent)


def test_an_edge_list_is_refused_without_both_options(read):
    with pytest.raises(ValueError, match=r"lacks 5 pairs.*absent=0"):
        read(EDGES, long=NAMES)
    with pytest.raises(ValueError, match="needs long="):
        read(EDGES, absent=0)
