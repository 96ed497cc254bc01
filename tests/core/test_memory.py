"""Each size here needs terabytes, so a call that did any of the work could not finish."""

import os

import numpy as np
import pytest

from crmlib import (
    CustomGrowth,
    Monod,
    Substitutable,
    competition,
    culture,
    diagnose,
    inflow,
    liebig,
    syntrophy,
    viz,
)
from crmlib.core import cpu_count, memory

MILLION, HUGE = 10**6, 10**13
ONE = Substitutable(consumption=1, inflow=1, mortality=1)
DAILY = {"medium": 1, "dilution": 10, "period": 1}
POINT = {"gamma0": 1, "s0": 0.5, "alpha0": 0}
RATES = {"inflow": 1, "outflow": 1, "mortality": 1}
LONG = np.broadcast_to(1.0, MILLION)


def crowd(**changes):
    return Substitutable(consumption=LONG[None], **RATES | changes)


def larder():
    return Substitutable(consumption=LONG[:, None], **RATES)


@pytest.mark.parametrize(
    ("named", "call"),
    [
        ("transfers", lambda: culture.transfer(ONE, consumers=1, transfers=HUGE, **DAILY)),
        (
            "transfers of 1000000 wells",
            lambda: culture.transfer(ONE, consumers=LONG[:, None], transfers=MILLION, **DAILY),
        ),
        ("resources", lambda: culture.random_pool(resources=MILLION, consumers=1)),
        ("consumers", lambda: culture.random_pool(resources=2, consumers=HUGE)),
        ("size", lambda: competition.preferences("ring generalists", MILLION)),
        ("size", lambda: inflow.random_community("specialist", MILLION)),
        ("sides", lambda: inflow.field_of_values(1, HUGE)),
        ("size", lambda: liebig.random_family("banded", MILLION)),
        ("size", lambda: liebig.product_matrix("random", MILLION)),
        ("diagonals", lambda: liebig.coexistence_probability("banded", LONG, LONG)),
        (
            "resources",
            lambda: syntrophy.random_network(MILLION, MILLION, connectance=0.1, nestedness=0.2),
        ),
        ("resources", lambda: syntrophy.mean_field_spectrum(HUGE, 2, **POINT)),
        ("steps", lambda: syntrophy.anneal_releases(np.eye(2), steps=10**15)),
        ("consumes", lambda: syntrophy.anneal_releases(LONG[None])),
        ("s0", lambda: syntrophy.feasibility(1, 0, gamma0=LONG, s0=LONG[:, None], alpha0=0)),
        ("s0", lambda: syntrophy.feasible_volume([(1, 0)], alpha0=0, grid=LONG)),
        ("draws", lambda: syntrophy.runaways(1, 0, draws=HUGE, **POINT)),
        ("draws", lambda: syntrophy.critical_perturbation(1, 0, draws=HUGE, **POINT)),
        ("consumes", lambda: syntrophy.stability(LONG[:, None], 0, draws=1, **POINT)),
        ("shape", lambda: CustomGrowth(growth=np.sqrt, shape=(MILLION, MILLION), **RATES)),
        ("consumption", lambda: Substitutable(consumption=1, inflow=LONG, mortality=LONG)),
        (
            "consumption",
            lambda: Substitutable(consumption=np.broadcast_to(1, (MILLION, MILLION)), **RATES),
        ),
        ("consumption", lambda: Monod(consumption=LONG[:, None], half_saturation=1, **RATES)),
        ("panels", lambda: viz.figure(10**9, caption="a", alt="b").__enter__()),
        ("times", lambda: ONE.simulate(1, 1, range(HUGE))),
        ("times", lambda: crowd().simulate(1, 1, LONG)),
        ("consumers", lambda: crowd().simulate(1, 1, [0, 1])),
        ("consumers", lambda: crowd().steady_state()),
        ("consumers", lambda: crowd().steady_state(1, 1)),
        ("consumers", lambda: crowd().jacobian(1, 1)),
        ("consumers", lambda: crowd().stable_states()),
        ("consumers", lambda: diagnose(crowd())),
        ("resources", lambda: larder().equilibrium()),
        ("resources", lambda: inflow.critical_inflow(larder())),
        (
            "resources",
            lambda: culture.transfer(larder(), consumers=np.ones((4, 1)), transfers=1, **DAILY),
        ),
    ],
)
def test_a_size_that_cannot_be_held_is_refused_by_name(named, call):
    with pytest.raises(ValueError, match=f"{named}.* would need .* GB, more than the"):
        call()


def test_a_count_past_all_reason_is_refused_even_where_nothing_is_held():
    with pytest.raises(ValueError, match=r"draws must be at most 1e\+15"):
        syntrophy.feasibility(1, 0, draws=10**400, **POINT)


@pytest.fixture
def uncached(monkeypatch):
    monkeypatch.setattr(memory, "_usable_memory", memory._usable_memory.__wrapped__)


@pytest.mark.skipif(not hasattr(os, "sysconf"), reason="containers' limits are read on Linux")
@pytest.mark.usefixtures("uncached")
@pytest.mark.parametrize(
    ("group", "mount", "file"),
    [
        ("0:", "cgroup2 none rw", "memory.max"),
        ("4:memory", "cgroup none rw,memory", "memory.limit_in_bytes"),
    ],
)
def test_a_containers_limit_counts(tmp_path, monkeypatch, group, mount, file):
    monkeypatch.setattr(cpu_count, "_PROCESS", tmp_path)
    (tmp_path / "cgroup").write_text(f"{group}:/\n")
    (tmp_path / "mountinfo").write_text(f"1 1 0:1 / {tmp_path} rw - {mount}\n")
    (tmp_path / file).write_text("80000000\n")
    memory.require_room("this", 10**7)
    with pytest.raises(ValueError, match=r"this would need 0\.16 GB, more than the 0\.08 GB"):
        memory.require_room("this", 2 * 10**7)


@pytest.mark.usefixtures("uncached")
def test_a_system_that_does_not_tell_its_memory_is_asked_for_it(monkeypatch):
    monkeypatch.delattr(os, "sysconf", raising=False)
    memory.require_room("this", 1000)
    with pytest.raises(ValueError, match="more than the memory of this machine"):
        memory.require_room("this", 10**30)
