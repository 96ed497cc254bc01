"""Models and results pickled by the released code load, and give the answers that they gave."""

import pickle

import numpy as np
import pytest
from released import samples
from released.releases import RELEASES

STORED = {
    f"{release.name} {name}": record
    for release in RELEASES
    for name, record in pickle.loads((release / "objects.pickle").read_bytes()).items()
}
each = pytest.mark.parametrize("name", STORED)


def load(name):
    return pickle.loads(STORED[name][0])


def assert_matches(value, expected, where):
    if isinstance(expected, dict):
        for key, part in expected.items():
            found = value[key] if isinstance(value, dict) else getattr(value, key)
            assert_matches(found, part, f"{where}.{key}")
    elif isinstance(expected, list | tuple):
        for found, part in zip(value, expected, strict=True):
            assert_matches(found, part, where)
    elif isinstance(expected, np.ndarray | float):
        assert np.array_equal(np.ma.getmaskarray(value), np.ma.getmaskarray(expected)), where
        np.testing.assert_allclose(value, expected, rtol=1e-5, atol=1e-9, err_msg=where)
    else:
        assert value == expected, where


@each
def test_attributes_keep_their_values(name):
    assert_matches(load(name), STORED[name][1], name)


@pytest.mark.parametrize("name", [name for name, (*_, uses) in STORED.items() if uses])
def test_methods_give_the_same_answers(name):
    assert_matches(samples.uses(load(name)), STORED[name][2], name)


@each
def test_they_can_be_shown_and_pickled_again(name):
    sample = load(name)
    assert repr(pickle.loads(pickle.dumps(sample))) == repr(sample)
    if hasattr(sample, "_repr_html_"):
        assert sample._repr_html_().startswith("<")


@pytest.mark.parametrize("name", [name for name in STORED if "Diagnosis" in name])
def test_a_report_still_names_its_consumers(name):
    report = load(name)
    for shown in (repr(report), report._repr_html_()):
        assert all(consumer in shown for consumer in report.consumers + report.lost)


@pytest.mark.parametrize("name", [name for name in STORED if name.endswith("at_equilibrium")])
def test_a_model_still_rests_where_it_was_put_and_is_immutable(name):
    model = load(name)
    assert_matches(model.equilibrium(), {k: np.array(v) for k, v in samples.STATE.items()}, name)
    with pytest.raises(ValueError, match="read-only"):
        model.inflow[0] = 2
