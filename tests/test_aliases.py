"""An old module path is the moved module itself, however a program asks for it."""

import subprocess
import sys
from importlib import import_module

import pytest

import crmlib
from crmlib.aliases import MOVED


@pytest.mark.parametrize(("old", "new"), MOVED.items())
def test_an_old_path_is_the_same_module_and_has_no_file(old, new, root):
    assert import_module(old) is import_module(new)
    assert import_module(new).__spec__.name == new
    assert not (root / old.replace(".", "/")).with_suffix(".py").exists()


def test_a_name_that_never_was_is_still_missing():
    assert not hasattr(crmlib.core, "nothing")
    with pytest.raises(ModuleNotFoundError):
        import_module("crmlib.core.nothing")


@pytest.mark.slow
def test_each_form_of_import_works_in_a_new_process():
    code = """
from crmlib.core.monod import Monod
import crmlib.core.tilman
from crmlib.core import liebig
from crmlib import cones
assert (Monod, crmlib.core.tilman.Tilman) == (crmlib.Monod, crmlib.Tilman)
assert liebig.LiebigEquilibrium is crmlib.LiebigEquilibrium and cones.cone_fraction
assert crmlib.core.model.Model is crmlib.Model and crmlib.report.Diagnosis is crmlib.Diagnosis
"""
    subprocess.run([sys.executable, "-W", "error", "-c", code], check=True)
