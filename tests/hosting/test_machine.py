"""The default memory budget under the limits of a container, systemd or Slurm."""

import psutil
import pytest

from fdr_explorer.ui.server import machine
from tests.hosting.control_groups import V1, V2, lay_out

MB = 2**20
V1_LIMIT, V1_NONE = "memory.limit_in_bytes", 9223372036854771712


@pytest.mark.parametrize(
    "layout",
    [
        ("0::/system.slice/fdr.service", V2, {"system.slice/fdr.service/memory.max": MB, "other/memory.max": 1}),
        ("0::/system.slice/fdr.service", V2, {"system.slice/fdr.service/memory.high": MB}),
        ("0::/job_7/step_0/task", V2, {"job_7/memory.max": MB, "job_7/step_0/task/memory.max": "max"}),
        ("0::/", V2, {"memory.max": MB}),
        ("5:cpu:/\n4:memory:/job_7/step\n0::/", V1, {f"job_7/{V1_LIMIT}": MB, f"job_7/step/{V1_LIMIT}": V1_NONE}),
        ("4:memory:/docker/abc/app", V1, {V1_LIMIT: 2 * MB, f"app/{V1_LIMIT}": MB}, "/docker/abc"),
    ],
    ids=["systemd", "systemd's soft limit", "Slurm", "container", "Slurm, v1", "container, v1"],
)
def test_the_lowest_limit_on_the_process_or_above_it_counts(layout, tmp_path, monkeypatch):
    lay_out(tmp_path, *layout)
    monkeypatch.setattr(machine, "_PROCESS", tmp_path)
    assert machine.usable_bytes() == MB


def test_without_control_groups_the_whole_machine_counts(tmp_path, monkeypatch):
    monkeypatch.setattr(machine, "_PROCESS", tmp_path)
    assert machine.usable_bytes() == psutil.virtual_memory().total
