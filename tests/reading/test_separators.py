import pytest

NAMES = [
    "2,3-butanediol",
    "1,2,3-propanetriol",
    "inositol-1,4,5-trisphosphate",
    "1,2,3,4,6-pentagalloylglucose",
    "2,2'-bipyridine",
    "PI(3,4,5)P3",
    "(2R,3R)-butanediol",
    "N,N-dimethylglycine",
]


def joined(separator, *rows):
    return "".join(separator.join(row) + "\n" for row in rows)


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("separator", ";\t ")
@pytest.mark.parametrize("mark", ",.")
def test_a_comma_in_a_chemicals_name(read, name, separator, mark):
    one, two, three = (f"{value}".replace(".", mark) for value in (5.5, 1.5, 0.25))
    values, header = [[5.5], [1.5], [0.25]], ["compound", "mM"]
    for labels in (
        ["glucose", name, "acetate"],
        [name, "glucose", "acetate"],
        [name, "1,2-x", "y"],
    ):
        rows = [*zip(labels, (one, two, three), strict=True)]
        assert read(joined(separator, header, *rows)) == (values, labels, ["mM"])
        assert read(joined(separator, *rows)) == (values, labels, None)
    text = joined(separator, ["strain", name], ["Ec", one], ["Bs", two], ["Pp", three])
    if (separator, mark) != (" ", ","):
        assert read(text) == (values, ["Ec", "Bs", "Pp"], [name])


def test_a_name_does_not_pass_for_a_header_of_two_cells(read):
    with pytest.raises(ValueError, match="at its comma or at its space"):
        read("strain 2,3-butanediol\nEc 5,5\nBs 1,5\n")


@pytest.mark.parametrize("separator", ";\t ")
def test_every_name_has_commas(read, separator):
    text = joined(separator, ["strain", *NAMES], ["Ec", *["1,5"] * 8])
    assert read(text) == ([[1.5] * 8], ["Ec"], NAMES)
    text = joined(separator, ["rate", "strain", "resource"], *(["2", "Ec", x] for x in NAMES))
    assert read(text, long=("resource", "strain", "rate")) == ([[2]] * 8, NAMES, ["Ec"])


@pytest.mark.parametrize("name", ["1,3 propanediol", "PCB 1,2,3", "propanediol, 1,2-", "glc, 5"])
def test_names_with_commas_and_spaces(read, name):
    assert read(f"compound;mM\n{name};1,5\nace;2,5\n") == ([[1.5], [2.5]], [name, "ace"], ["mM"])


def test_commas_still_separate_beside_such_names(read):
    text = 'compound,mM\n"2,3-butanediol",1\n3-hydroxybutyrate,2\n'
    assert read(text) == ([[1], [2]], ["2,3-butanediol", "3-hydroxybutyrate"], ["mM"])
    text = "rate,strain,resource\n1,101,2-butanol\n2,205,2-butanol\n"
    assert read(text, long=("resource", "strain", "rate"))[0] == [[1, 2]]
