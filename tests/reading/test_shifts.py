"""Dropping columns must not hide that a row's cells stand under the wrong headings."""

import pytest

LONG = ("resource", "strain", "rate")
TABLE = ([[0.5, 0.9], [0.4, 0.3]], ["glucose", "acetate"], ["A", "B"])
ALIGNED = "resource  A     B     sd\nglucose   0.50  0.90  0.02\n"
PLAIN = "resource A B sd\nglucose 0.50 0.90 0.02\n"


@pytest.mark.parametrize("options", [{}, {"ignore": "sd"}, {"ignore": "column 4"}, {"ignore": "A"}])
@pytest.mark.parametrize(
    "text",
    [
        ALIGNED + "acetate         0.40  0.03\n",
        ALIGNED + "acetate   0.40        0.03\n",
        ALIGNED + "acetate         0.40  0.03  # one well\n",
        ALIGNED + "          0.50  0.40  0.03\n",
        PLAIN + "acetate      0.40 0.03\n",
        PLAIN + "acetate  0.40 0.03\n",
        PLAIN + "acetate 0.40 0.03\n",
        PLAIN.replace("0.02", "NA") + "acetate 0.40 0.03\n",
        PLAIN.replace(" ", ",") + "acetate,0.40,0.03\n",
        PLAIN.replace(" ", "\t") + "acetate\t0.40\t0.03\n",
    ],
)
def test_a_cell_too_few(read, text, options):
    with pytest.raises(ValueError, match=r"row 3, .* 3 cells, not 4"):
        read(text, **options)


@pytest.mark.parametrize(
    ("text", "options", "row"),
    [
        ("id A B sd note\nx 1 2 0.1 ok\ny 3 0.1 slow\n", {"ignore": ["sd", "note"]}, 3),
        ("A B sd\n230  0.03\n12.25 230 0.02\n", {"ignore": "sd"}, 2),
        ("id A B sd\nx 1 0.1\ny 3 4 0.1\n", {"ignore": "sd"}, 2),
        ("id A B sd\nx 1 0.1\ny 3 0.1\nz 3 4 0.1\n", {"ignore": "sd"}, 2),
        ("x 1 2 0.1\ny 3 0.1\nz 3 4 0.1\n", {"ignore": "column 4"}, 2),
        ('"A" "B" "sd"\n"x" 1 2 0.1\n"y" 3 0.1\n"z" 3 4 0.1\n', {"ignore": "sd"}, 3),
        ("carbon source A B sd\nglc 1 2 0.1\nace 3 4 0.1\n", {"ignore": "sd"}, 2),
        ("id A remarks\nEc 0.5 ok\nDSM 20 0.4\nBs 0.1\nDSM 21 0.3 ok\n", {"ignore": "remarks"}, 5),
        ("id,A,note\nEc,1,ok\nBs,0,5,ok\n", {"ignore": ["note", "column 4"]}, 3),
        ("resource strain rate sd\nglc A 0.5 0.1\nace A     0.1\n", {"long": LONG}, 3),
        ("resource,strain,rate,sd\nglc,A,0.5,0.1\nace,A,0.1\n", {"long": LONG}, 3),
        ("resource,strain,rate,note\nglc,A,1,ok\nace,A,0,5,\n", {"long": LONG}, 3),
        ("rate resource strain note\n1 glc A ok\n2     A ok\n", {"long": LONG}, 3),
        ("carbon source strain rate sd\nglc A 0.5 0.1\n", {"long": ("source", *LONG[1:])}, 2),
    ],
)
def test_other_shifts(read, text, options, row):
    with pytest.raises(ValueError, match=f"row {row}, .* cells, not"):
        read(text, **options)


@pytest.mark.parametrize(
    ("text", "ignore"),
    [
        (ALIGNED + "acetate   0.40  0.30\n", "sd"),
        ("resource    A     B    sd\n glucose  0.5  0.90  0.02\n acetate 0.40   0.3\n", "sd"),
        (ALIGNED.replace("resource", '"C kind"') + "acetate   0.40  0.30  # one well\n", "sd"),
        (PLAIN + "acetate 0.40 0.30 \n", "sd"),
        (PLAIN.replace(" ", ",") + "acetate,0.40,0.30,# one well\n", "sd"),
        ("compounds A B sd\nglucose  .5 .9\nacetate  .4 .3\n", "sd"),
        (PLAIN + "acetate 0.40 0.30 NA\n", "sd"),
        (PLAIN + "acetate 0.40 0.30 0.01 # 2 wells\n", "sd"),
        (PLAIN.replace(" ", ",") + "acetate,0.40,0.30,\n", "sd"),
        (PLAIN.replace(" ", ",") + "acetate,0.40,0.30,0.01,,\n", "sd"),
        ("resource A B flag\nglucose 0.5 0.9 slow\nacetate 0.4 0.3\n", "flag"),
        ("resource A B remarks\nglucose 0.5 0.9\nacetate 0.4 0.3\n", "remarks"),
        ("resource,A,B,sd\nglucose,0.5,0.9\nacetate,0.4,0.3\n", "sd"),
    ],
)
def test_a_gap_that_can_only_be_in_the_ignored_column(read, text, ignore):
    assert read(text, ignore=ignore) == TABLE


@pytest.mark.parametrize("separator", " ,\t")
def test_a_short_first_row_is_not_taken_for_the_header(read, separator):
    with pytest.raises(ValueError, match=r"row 2, .* 2 cells, not 3"):
        read("resource A B\nglc 0.9\nace 0.2 0.4\n".replace(" ", separator))
