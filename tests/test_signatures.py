"""What help() and Shift-Tab show of a public call is short enough to read."""

from inspect import getmembers, isclass, isfunction, ismethod, signature
from pkgutil import resolve_name

from released.releases import RELEASES

import crmlib


def test_no_signature_spells_out_what_an_array_may_be():
    lines = [
        line for one in RELEASES for line in (one / "names.txt").read_text("utf-8").splitlines()
    ]
    paths = {line[5:].partition("(")[0] for line in lines if line.startswith("call ")}
    calls = [resolve_name(path) for path in paths] + [getattr(crmlib, x) for x in crmlib.__all__]
    calls += [
        member
        for kind in filter(isclass, calls)
        for name, member in getmembers(kind, lambda m: isfunction(m) or ismethod(m))
        if not name.startswith("_")
    ]
    shown = {
        call.__qualname__: str(signature(call))
        for call in calls
        if call is not crmlib.UnsettledError
    }
    assert "Monod.from_growth" in shown
    assert [name for name, text in shown.items() if "_SupportsArray" in text] == []
    assert len(shown["Tilman"]) < 200
