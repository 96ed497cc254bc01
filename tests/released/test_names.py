"""Whatever a names.txt lists was released, and must keep working. Add to the library, not to it."""

import inspect
from pkgutil import resolve_name

import pytest
from released import samples
from released.releases import RELEASES
from released.signatures import breaks, parse, plain_signature

from crmlib import course
from crmlib.course.grading.table import Row

RECORD = dict.fromkeys(
    line
    for release in RELEASES
    for line in (release / "names.txt").read_text(encoding="utf-8").splitlines()
)


def each(kind):
    entries = [line.partition(" ")[2] for line in RECORD if line.startswith(f"{kind} ")]
    assert entries
    return pytest.mark.parametrize("entry", entries, ids=lambda entry: entry.partition("(")[0])


@pytest.fixture(scope="module")
def instances():
    return samples.instances()


@each("name")
def test_modules_and_constants_can_be_imported(entry):
    resolve_name(entry if ":" in entry else f"{entry}:")


@each("call")
def test_calls_mean_what_they_did(entry):
    path, bracket, parameters = entry.partition("(")
    assert breaks(parse(bracket + parameters), plain_signature(resolve_name(path))) == []


@each("attributes")
def test_attributes_can_be_read(entry, instances):
    path, *names = entry.split()
    sample = instances[path.partition(":")[2]]
    assert isinstance(sample, resolve_name(path))
    assert [name for name in names if inspect.ismethod(getattr(sample, name))] == []


@each("command")
def test_commands_are_accepted(entry):
    status = 0
    try:
        samples.command_line().parse_args(entry.split()[1:])
    except SystemExit as stop:
        status = stop.code
    assert status == 0


@each("columns")
def test_the_table_of_marks_keeps_its_columns(entry):
    assert [name for name in Row._fields if name in entry.split()] == entry.split()


@each("exercise")
def test_exercises_can_be_checked(entry):
    def starter(*_):
        raise NotImplementedError

    assert course.check(starter, entry).status == "not attempted yet"


@each("file")
def test_chapters_keep_their_file_names(entry, root):
    assert (root / entry).is_file()
