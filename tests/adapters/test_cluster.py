import itertools
import logging
import socket
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import psutil
import pytest
from distributed import Client, LocalCluster
from support import BAR_STUDY, bar_energy, bar_study, bar_study_file, use_fake_ccx, wait_until, write

from solderlife import InputError, SolverError, load_study, save
from solderlife.adapters import cluster as watching
from solderlife.adapters.running import remote
from solderlife.adapters.store.run_store import Store
from solderlife.study.runs import session


class Machines:
    """A scheduler on loopback, and workers that each have their own cache."""

    def __init__(self, folder, cache):
        self.folder, self.cache, self.processes = folder, cache, []
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            port = probe.getsockname()[1]
        self.address = f"tcp://127.0.0.1:{port}"
        self.scheduler = self._start("dask_scheduler", "--port", str(port))

    def _start(self, module, *arguments):
        options = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        command = [sys.executable, "-m", f"distributed.cli.{module}", *arguments, *options]
        self.processes.append(psutil.Popen(command, stderr=subprocess.DEVNULL))
        return self.processes[-1]

    def add_worker(self):
        own = self.folder / f"worker{len(self.processes)}"
        own.mkdir()
        (own / "solver").symlink_to(self.cache / "solver")
        with pytest.MonkeyPatch.context() as patch:
            patch.setenv("SOLDERLIFE_CACHE", str(own))
            return self._start("dask_worker", self.address, "--nthreads", "1", "--no-nanny")

    def await_workers(self, count):
        with Client(self.address, timeout=60, set_as_default=False) as client:
            client.wait_for_workers(count, timeout=90)


@pytest.fixture
def machines(tmp_path, cache):
    started = Machines(tmp_path, cache)
    yield started
    for process in started.processes:
        if process.poll() is None:
            process.kill()


def in_this_process(workers=1):
    options = {"host": "127.0.0.1", "protocol": "tcp://", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0"}
    return LocalCluster(n_workers=workers, threads_per_worker=2, processes=False, **options)


def in_another_store(monkeypatch, cache):
    other = cache.with_name("other")
    other.mkdir()
    (other / "solver").symlink_to(cache / "solver")
    monkeypatch.setenv("SOLDERLIFE_CACHE", str(other))


def test_a_study_outlives_a_worker_and_resumes_after_its_scheduler(tmp_path, monkeypatch, ccx, machines, caplog):
    monkeypatch.setattr(logging.getLogger("distributed"), "propagate", True)
    local = bar_study(tmp_path).run(jobs=2)
    # The first ccx to start kills its own worker.
    use_fake_ccx(tmp_path, monkeypatch, ccx, f'mkdir {tmp_path}/once 2>/dev/null && kill -KILL $PPID; exec $CCX "$@"')
    workers = [machines.add_worker(), machines.add_worker()]
    machines.await_workers(2)

    def kill_the_scheduler(state):
        if state.solved >= 4 and machines.scheduler.poll() is None:
            assert sum(worker.poll() is not None for worker in workers) == 1
            machines.scheduler.kill()

    with pytest.raises(SolverError, match=f"scheduler at {machines.address} is gone.*runs are kept"):
        bar_study(tmp_path).run(scheduler=machines.address, progress=kill_the_scheduler)
    assert "CancelledError" not in caplog.text
    with in_this_process() as another:
        result = bar_study(tmp_path).run(scheduler=another.scheduler_address)
    runs = result.data["fe_runs"]
    assert runs["failed"] == 0 and runs["reused"] >= 4 and runs["solved"] > 0
    assert result.data["joints"] == local.data["joints"]
    save(result, tmp_path / "out")


def test_a_study_says_what_it_waits_for_and_ends_when_the_scheduler_hangs(tmp_path, monkeypatch, machines):
    monkeypatch.setattr(watching, "SECONDS_FOR_AN_ANSWER", 0.3)
    monkeypatch.setattr(watching, "MOST_UNANSWERED", 4)
    Client(machines.address, timeout=60, set_as_default=False).close()
    said = []

    def freeze_the_scheduler(state):
        said.append(state.waiting_for)
        if "has none" in state.waiting_for:
            machines.scheduler.suspend()

    with pytest.raises(SolverError, match="is gone: it has not answered for"):
        bar_study(tmp_path).run(scheduler=machines.address, progress=freeze_the_scheduler)
    assert f"a worker; the scheduler at {machines.address} has none" in said
    assert said[-1] == f"the scheduler at {machines.address}, which does not answer"


def test_a_script_is_told_when_the_last_worker_has_left(tmp_path, monkeypatch, ccx, caplog):
    hold = f'touch {tmp_path}/started; until [ -e {tmp_path}/go ]; do sleep 0.05; done; exec $CCX "$@"'
    use_fake_ccx(tmp_path, monkeypatch, ccx, hold)
    with in_this_process() as cluster, ThreadPoolExecutor(1) as script:
        energy = script.submit(bar_study(tmp_path).function(scheduler=cluster.scheduler_address), [20, 120])
        try:
            wait_until((tmp_path / "started").exists)
            cluster.scale(0)
            wait_until(lambda: "solderlife is waiting for a worker" in caplog.text)
        finally:
            (tmp_path / "go").touch()
            cluster.scale(1)
        assert energy.result()[0] == pytest.approx(bar_energy(20, 120), rel=1e-3)


def test_a_ccx_that_a_batch_system_ended_is_no_failed_run(tmp_path, monkeypatch, ccx):
    monkeypatch.setattr(remote, "SECONDS_TO_DIE", 0)
    use_fake_ccx(tmp_path, monkeypatch, ccx, f'mkdir {tmp_path}/once 2>/dev/null && kill -TERM $$; exec $CCX "$@"')
    with ThreadPoolExecutor(1) as executor:
        (energy,) = bar_study(tmp_path).function(executor=executor)([20, 120])
    assert energy == pytest.approx(bar_energy(20, 120), rel=1e-3)


def test_a_worker_with_another_solver_is_refused(tmp_path, monkeypatch, ccx, machines):
    machines.add_worker()
    use_fake_ccx(tmp_path, monkeypatch, ccx, 'exec $CCX "$@"')
    with pytest.raises(InputError, match="a worker has"):
        bar_study(tmp_path).run(scheduler=machines.address)


def calibrated(folder, **where):
    rows = [
        f"{life};1;{hot}" for hot, lives in ((100, (900, 1300)), (125, (500, 800)), (150, (300, 450))) for life in lives
    ]
    tests = write(folder, "tests.csv", "\n".join(["cycles;failed;T", *rows]))
    return bar_study(folder).calibrate(tests, jobs=1, **where).data["law"]


def one_variable(folder, extra=""):
    text = BAR_STUDY.replace('yield_stress = "sy"', "yield_stress = 20").replace("\nsy = ", "\n# sy = ")
    return load_study(bar_study_file(folder, text.replace(', "form"', "") + "tolerance = 0.2\n" + extra))


def swept(folder, **where):
    points = one_variable(folder).sweep({"loading.1.min_temperature": [-40]}, jobs=2, **where).data["points"]
    return [(point["status"], point["probability"]) for point in points]


def optimised(folder, **where):
    table = """[optimise]
minimise = "min_temperature"
max_probability = 0.1
variables = { "loading.1.min_temperature" = [-55, -20] }
"""
    found = one_variable(folder, table).optimise(jobs=2, **where)
    return found.design, found.data["probability"]


@pytest.mark.parametrize("task", [calibrated, swept, optimised])
def test_other_commands_end_with_the_scheduler_and_resume(task, tmp_path, monkeypatch, cache):
    """They take a failed analysis for one bad design and go on, which they must not do here."""
    expected = task(tmp_path)
    in_another_store(monkeypatch, cache)
    with in_this_process() as cluster, pytest.raises(SolverError, match="scheduler"):
        task(tmp_path, scheduler=cluster.scheduler_address, progress=lambda state: state.solved and cluster.close())
    assert task(tmp_path) == expected


class Faulty(ThreadPoolExecutor):
    """Calls `fault` with the number of each run, before it."""

    def __init__(self, fault):
        super().__init__(2)
        self.fault, self.count = fault, itertools.count(1)

    def submit(self, run, *arguments):
        number = next(self.count)
        return super().submit(lambda: self.fault(number) or run(*arguments))


def test_a_broken_worker_is_no_failed_run_and_a_resumed_study_meets_its_runs_again(tmp_path, monkeypatch):
    """The third run is left behind, which changes the points that follow."""
    monkeypatch.setattr(session, "LEAST_PATIENCE_SECONDS", 0)
    asked, breaks_at = [], 11

    def fault(number):
        asked.append(number)
        if number == 3:
            wait_until(lambda: len(asked) >= breaks_at)
        if number >= breaks_at:
            raise ModuleNotFoundError("No module named 'solderlife'")

    with Faulty(fault) as executor, pytest.raises(SolverError, match=r"could not take a run.*No module named"):
        bar_study(tmp_path).run(executor=executor)
    stored = Store().usage()["runs"]["count"]
    runs = bar_study(tmp_path).run().data["fe_runs"]
    assert (runs["reused"], runs["failed"]) == (stored, 0)


def test_any_executor_serves(tmp_path):
    with ProcessPoolExecutor(2, get_context("spawn")) as executor:
        result = bar_study(tmp_path).run(executor=executor)
    assert result.converged
    assert result.data["fe_runs"]["solved"] > 5
