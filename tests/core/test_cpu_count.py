import os
import threading

import pytest

from crmlib.core import cpu_count, sweeps

V1, V2 = "cgroup cgroup rw,cpu,cpuacct", "cgroup2 cgroup2 rw,nsdelegate"


@pytest.fixture
def host(tmp_path, monkeypatch):
    """Mock a Linux host of 64 cores, given our groups, their mount, and the files in it."""
    monkeypatch.setattr(cpu_count, "_PROCESS", tmp_path)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)

    def lay_out(groups, system, files, branch="/"):
        (tmp_path / "cgroup").write_text(groups)
        (tmp_path / "mountinfo").write_bytes(
            b"21 1 8:1 / /media/caf\xe9 rw - ext4 /dev/sda1 rw\n"
            + f"33 21 0:30 {branch} {tmp_path / 'groups'} rw shared:9 - {system}\n".encode()
        )
        for name, text in files.items():
            (tmp_path / "groups" / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / "groups" / name).write_text(f"{text}\n")

    return lay_out


def v1(quota, folder="."):
    return {f"{folder}/cpu.cfs_quota_us": quota, f"{folder}/cpu.cfs_period_us": 50000}


@pytest.mark.parametrize(
    ("limit", "expected"),
    [("200000 100000", 2), ("25000 10000", 3), ("1000 100000", 1), ("900000 10000", 64)],
)
def test_a_quota_is_rounded_up_and_cannot_exceed_affinity(host, limit, expected):
    host("0::/", V2, {"cpu.max": limit})
    assert cpu_count.usable_cores() == expected


@pytest.mark.parametrize(
    ("groups", "system", "files", "branch", "expected"),
    [
        ("0::/", V2, {"cpu.max": "max 100000"}, "/", 64),
        ("0::/", V2, {"cpu.max": ""}, "/", 64),
        ("0::/hub/ann", V2, {"hub/cpu.max": "8 1", "hub/ann/cpu.max": "3 1"}, "/", 3),
        ("0::/hub/ann", V2, {"hub/cpu.max": "4 1", "hub/ann/cpu.max": "max 1"}, "/", 4),
        ("0::/hub/ann", V2, {"hub/bob/cpu.max": "1 1"}, "/", 64),
        ("0::/pod:7", V2, {"pod:7/cpu.max": "5 1"}, "/", 5),
        ("2:cpu,cpuacct:/", V1, v1(-1), "/", 64),
        ("2:cpu,cpuacct:/job/step\n1:cpuset:/", V1, v1(100000, "job") | v1(-1, "job/step"), "/", 2),
        ("2:cpu,cpuacct:/docker/a1", V1, v1(150000), "/docker/a1", 3),
        ("2:cpu,cpuacct:/docker/a1/job", V1, v1(150000) | v1(50000, "job"), "/docker/a1", 1),
        ("2:cpu,cpuacct:/", V1, v1(150000), "/docker/a1", 3),
    ],
)
def test_the_tightest_group_around_the_process_binds(host, groups, system, files, branch, expected):
    host(groups, system, files, branch)
    assert cpu_count.usable_cores() == expected


@pytest.mark.parametrize(("reported", "expected"), [(6, 6), (None, 1)])
def test_other_systems_use_every_core(host, monkeypatch, reported, expected):
    monkeypatch.delattr(os, "sched_getaffinity")
    monkeypatch.setattr(os, "cpu_count", lambda: reported)
    assert cpu_count.usable_cores() == expected


@pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="this system has no affinity")
def test_a_sweep_pinned_to_one_core_starts_one_thread(monkeypatch):
    sizes, pool = [], sweeps.ThreadPoolExecutor
    monkeypatch.setattr(sweeps, "ThreadPoolExecutor", lambda size: sizes.append(size) or pool(size))
    monkeypatch.setattr(os, "cpu_count", lambda: 64)

    def pinned():
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
        list(sweeps.sweep(abs, [1, 2], threads=True))

    # Affinity belongs to a thread, so the other tests keep theirs.
    thread = threading.Thread(target=pinned)
    thread.start()
    thread.join()
    assert sizes == [1]
