"""The plugin that samples sweeps, on a small suite of its own."""

import subprocess
import sys
from types import SimpleNamespace
from xml.etree import ElementTree

import pytest
from sampling import EXAMPLES, group_of

SUITE = """
import pytest
from hypothesis import given, strategies

@pytest.mark.parametrize("seed", range(3))
def test_plain(seed): ...

@pytest.mark.sweep(3)
@pytest.mark.parametrize("seed", [*range(19), pytest.param(19, marks=pytest.mark.sampled)])
def test_seeds(seed): ...

@pytest.mark.sweep(2, each="kind")
@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("kind", "abc")
def test_kinds(kind, seed): ...

def test_loop(full_sweeps):
    open("full", "w").write(str(full_sweeps))

@given(strategies.integers())
def test_drawn(number):
    open("drawn", "a").write(".")
"""


@pytest.fixture
def run(root, tmp_path, monkeypatch):
    """Return the names of the tests that ran."""
    (tmp_path / "test_suite.py").write_text(SUITE)
    monkeypatch.setenv("PYTHONPATH", str(root / "tests"))
    monkeypatch.setenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")
    monkeypatch.delenv("PYTEST_ADDOPTS", raising=False)

    def names(*options):
        command = [sys.executable, "-m", "pytest", "-p", "sampling", "--junitxml=ran.xml"]
        subprocess.run([*command, *options], cwd=tmp_path, check=True)
        cases = ElementTree.parse(tmp_path / "ran.xml").iter("testcase")
        return sorted(case.get("name") for case in cases)

    return names


def counts(names):
    starts = ["plain", "seeds", "kinds[a", "kinds[b", "kinds[c", "loop", "drawn"]
    return [sum(name.startswith(f"test_{start}") for name in names) for start in starts]


@pytest.mark.slow
def test_the_sample_has_every_kind_and_is_the_same_on_every_worker(run, tmp_path):
    alone = run()
    assert counts(alone) == [3, 3, 2, 2, 2, 1, 1]
    assert "test_seeds[19]" in alone
    assert (tmp_path / "full").read_text() == "False"
    assert len((tmp_path / "drawn").read_text()) == EXAMPLES["sample"]
    assert run("-p", "xdist.plugin", "-n", "2") == alone


@pytest.mark.slow
def test_the_audits_options_run_all_of_every_sweep_and_nothing_else(run, tmp_path):
    assert counts(run("--full-sweeps", "-m", "sweep")) == [0, 20, 10, 10, 10, 1, 1]
    assert (tmp_path / "full").read_text() == "True"
    assert len((tmp_path / "drawn").read_text()) == EXAMPLES["full"]


@pytest.mark.slow
def test_a_case_that_is_asked_for_runs(run):
    assert run("-k", "kinds and 7") == [f"test_kinds[{kind}-7]" for kind in "abc"]


def test_a_sweep_cannot_keep_nothing():
    with pytest.raises(pytest.UsageError, match="at least one"):
        group_of(SimpleNamespace(nodeid="test_it"), 0)
