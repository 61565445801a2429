import os
import subprocess
from pathlib import Path

import pytest

from solderlife.adapters.solver.process import run_process


@pytest.mark.parametrize("has_handles", [True, False])
def test_a_process_is_waited_for_or_timed_out_with_or_without_a_handle_on_it(tmp_path, monkeypatch, has_handles):
    if not has_handles:
        monkeypatch.delattr(os, "pidfd_open", raising=False)
    open_files = len(list(Path("/dev/fd").iterdir()))
    assert run_process(["sh", "-c", "sleep 0.15; echo done; exit 3"], tmp_path, tmp_path / "log", 60) == 3
    assert (tmp_path / "log").read_text() == "done\n"
    with pytest.raises(subprocess.TimeoutExpired):
        run_process(["sleep", "60"], tmp_path, tmp_path / "log", 0.05)
    assert len(list(Path("/dev/fd").iterdir())) <= open_files
