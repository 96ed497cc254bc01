"""A pytest plugin that runs a seeded sample of each wide sweep, or all of it with --full-sweeps.

A test is a sweep in one of three ways, and `-m sweep` selects them all:

- `@pytest.mark.sweep(2, each="kind")` keeps two of its parametrized cases for each `kind`.
  Cases marked `sampled` are chosen first.
- It asks for the fixture `full_sweeps`, and does less if that is false.
- It is a Hypothesis test, which gets its number of examples from the profile.
"""

from collections import defaultdict
from hashlib import sha256

import pytest
from hypothesis import is_hypothesis_test, settings

EXAMPLES = {"sample": 9, "full": 25}


def pytest_addoption(parser):
    parser.addoption("--full-sweeps", action="store_true", help="run every case of each sweep")


def pytest_configure(config):
    config.addinivalue_line(
        "markers", "sweep(keep, each=None): without --full-sweeps, run only this many of the cases"
    )
    config.addinivalue_line("markers", "sampled: a case that its sweep keeps before any other")
    for name, count in EXAMPLES.items():
        settings.register_profile(
            name, settings(), max_examples=count, deadline=None, derandomize=True, database=None
        )
    settings.load_profile("full" if config.option.full_sweeps else "sample")


@pytest.fixture(scope="session")
def full_sweeps(pytestconfig):
    return pytestconfig.option.full_sweeps


@pytest.hookimpl(wrapper=True)
def pytest_collection_modifyitems(config, items):
    # Marked for them, so that no test can do less here and be forgotten by the audit.
    for item in items:
        if isinstance(item, pytest.Function) and (
            "full_sweeps" in item.fixturenames or is_hypothesis_test(item.obj)
        ):
            item.add_marker("sweep")
    # The sample is of what -k and -m leave, so a case that is asked for by name runs.
    yield
    if not config.option.full_sweeps:
        spared = left_out(items)
        config.hook.pytest_deselected(items=list(spared))
        items[:] = [item for item in items if item not in spared]


def left_out(items):
    groups = defaultdict(list)
    for item in items:
        for mark in item.iter_markers("sweep"):
            if mark.args or mark.kwargs:
                groups[group_of(item, *mark.args, **mark.kwargs)].append(item)
    return {item for (*_, keep), cases in groups.items() for item in sorted(cases, key=lot)[keep:]}


def group_of(item, keep, each=None):
    if keep < 1:
        raise pytest.UsageError(f"{item.nodeid}: a sweep must keep at least one case")
    return item.parent, item.originalname, each and item.callspec.params[each], keep


def lot(item):
    """Depend on the name alone, so that every worker and every run draws the same sample."""
    return item.get_closest_marker("sampled") is None, sha256(item.name.encode()).digest()
