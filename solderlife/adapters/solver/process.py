"""Starts a solver process that cannot outlive its caller."""

import os
import select
import shutil
import signal
import subprocess
import time
from collections.abc import Mapping
from concurrent.futures import CancelledError
from contextlib import suppress
from pathlib import Path
from typing import Protocol

# Some locales make ccx print decimal commas.
_SETTINGS = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "NUMBER_OF_CPUS": "1", "LC_ALL": "C"}
_SECONDS_BETWEEN_CHECKS = 0.1


class Cancel(Protocol):
    def is_set(self) -> bool: ...


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _ends_within(process: subprocess.Popen[bytes], seconds: float) -> bool:
    """Popen's own wait with a limit wakes over a hundred times a second, so it serves only where nothing else does."""
    try:
        handle = os.pidfd_open(process.pid)
    except (AttributeError, OSError):  # before Linux 5.3, or elsewhere
        with suppress(subprocess.TimeoutExpired):
            process.wait(seconds)
    else:
        try:
            ending = select.poll()
            ending.register(handle, select.POLLIN)
            ending.poll(1000 * seconds)
        finally:
            os.close(handle)
    return process.poll() is not None


def run_process(
    command: list[str],
    folder: Path,
    log: Path,
    timeout: float,
    cancel: Cancel | None = None,
    settings: Mapping[str, str] | None = None,
) -> int:
    """Runs on one thread unless SOLDERLIFE_THREADS says otherwise, and returns the exit status. Raises TimeoutExpired,
    or CancelledError once `cancel` is set.
    """
    environment = {key: value for key, value in os.environ.items() if not key.startswith("CCX_NPROC")} | _SETTINGS
    environment |= settings or {}
    # The kernel then ends ccx even if we are killed with no chance to.
    guard = [setpriv, "--pdeathsig", "KILL"] if (setpriv := shutil.which("setpriv")) else []
    deadline = time.monotonic() + timeout
    with log.open("wb") as output:
        process = subprocess.Popen(
            guard + command, cwd=folder, env=environment, stdin=subprocess.DEVNULL, stdout=output,
            stderr=subprocess.STDOUT, start_new_session=True,
        )  # fmt: skip
    try:
        while time.monotonic() < deadline:
            if cancel and cancel.is_set():
                raise CancelledError
            if _ends_within(process, _SECONDS_BETWEEN_CHECKS):
                return process.returncode
        raise subprocess.TimeoutExpired(command, timeout)
    finally:
        if hasattr(os, "killpg"):
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(process.pid, signal.SIGKILL)
        process.kill()
        process.wait()
