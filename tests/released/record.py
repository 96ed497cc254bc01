"""Write the record of a release, from a checkout of it. A record is never written again.

git worktree add ../release COMMIT
PYTHONPATH=../release:tests .venv/bin/python -P -m released.record COMMIT
"""

import inspect
import pickle
import re
import sys
from functools import partial
from importlib import import_module
from pathlib import Path
from shutil import make_archive
from tempfile import TemporaryDirectory

from released import samples
from released.signatures import plain_signature

import crmlib
from crmlib import cli
from crmlib.course.exercises import EXERCISES
from crmlib.course.grading.table import Row


def _is_ours(value):
    return str(getattr(value, "__module__", "")).startswith("crmlib")


def _attributes(sample):
    names = [name for name in dir(sample) if not name.startswith("_")]
    foreign = {name for base in type(sample).mro() if not _is_ours(base) for name in dir(base)}
    return [name for name in names if name not in foreign and not _is_method(type(sample), name)]


def _is_method(kind, name):
    return callable(getattr(kind, name, None))


def _public(root):
    """Yield the path and value of each name that the library page promises."""
    page = (root / "book" / "api.rst").read_text()
    for module in map(import_module, re.findall(r"automodule:: (\S+)", page)):
        yield from ((f"{module.__name__}:{name}", getattr(module, name)) for name in module.__all__)
    for submodule in re.findall(r"``(\w+)``", page.partition("The submodules")[2]):
        module = import_module(f"crmlib.viz.{submodule}")
        for name in re.findall(
            r"^(?:def )?([a-zA-Z]\w*)(?:\(|:| =)", inspect.getsource(module), re.M
        ):
            yield f"{module.__name__}:{name}", getattr(module, name)


def _entries(root):
    instances = samples.instances()
    for path, value in _public(root):
        if not callable(value) or value is crmlib.UnsettledError:
            yield f"name {path}"
            continue
        yield f"call {path}{plain_signature(value)}"
        if inspect.isclass(value):
            for name, member in inspect.getmembers(value, callable):
                if _is_ours(member) and not name.startswith("_"):
                    yield f"call {path}.{name}{plain_signature(member)}"
            if value.__name__ in instances:
                yield f"attributes {path} {' '.join(_attributes(instances[value.__name__]))}"
    for file in sorted(root.glob("crmlib/**/*.py")):
        module = ".".join(file.relative_to(root).with_suffix("").parts)
        yield f"name {module.removesuffix('.__init__')}"
    yield from (f"command {line}" for line in _commands(samples.command_line(), "crmlib"))
    yield f"columns {' '.join(Row._fields)}"
    yield from (f"exercise {name}" for name in EXERCISES)
    for file in sorted([*root.glob("chapters/*.ipynb"), *root.glob("chapters/data/*")]):
        yield f"file {file.relative_to(root).as_posix()}"


def _commands(parser, start):
    if needed := [action.metavar for action in parser._get_positional_actions() if action.metavar]:
        yield (start := " ".join([start, *needed]))
    for action in parser._actions:
        value = " 1" if action.nargs is None else ""
        yield from (f"{start} {flag}{value}" for flag in action.option_strings)
        for name, command in (action.choices or {}).items():
            yield from _commands(command, f"{start} {name}")


def _values(value):
    """Return the attributes of a model or result, and theirs in turn, as plain data."""
    if not _is_ours(type(value)):
        return value
    # The sign of an eigenvector is arbitrary, T never ends, and `uses` covers the rest.
    skipped = {"eigenvectors", "T", "system", "theorems", "removals", "additions"}
    parts = {name: getattr(value, name) for name in _attributes(value) if name not in skipped}
    return {name: _values(part) for name, part in parts.items() if not isinstance(part, partial)}


if __name__ == "__main__":
    (folder := Path(__file__).with_name(sys.argv[1])).mkdir()
    lines = _entries(Path(crmlib.__file__).parents[1])
    (folder / "names.txt").write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
    # Each is pickled before it is asked anything, and apart, so that one failure hides no other.
    pickles = {name: pickle.dumps(sample, 4) for name, sample in samples.picklable().items()}
    stored = {
        name: (data, _values(pickle.loads(data)), samples.uses(pickle.loads(data)))
        for name, data in pickles.items()
    }
    (folder / "objects.pickle").write_bytes(pickle.dumps(stored, 4))
    # An instructor's copy has every cell of a student's, and the solutions too.
    with TemporaryDirectory() as course:
        cli.main(["course", course, "--solutions"])
        make_archive(folder / "handouts", "zip", course)
