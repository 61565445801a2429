import json
import shutil
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import pytest
from support import bar_study, bar_study_file

import solderlife
from solderlife.adapters.running.runner import Runner
from solderlife.adapters.store import revision
from solderlife.adapters.store.entries import read_entry, write_entry
from solderlife.adapters.store.revision import tokens_of
from solderlife.adapters.store.run_store import Store


def rewritten(cache, change):
    (path,) = cache.glob("runs/*/*.json")
    content = read_entry(path)
    change(content)
    write_entry(path, content)


def test_a_run_survives_a_field_that_was_added_or_renamed(tmp_path, cache):
    first = bar_study(tmp_path).solve()
    rewritten(cache, lambda content: content.update(wall_time=content.pop("seconds"), later_field=1))
    again = bar_study(tmp_path).solve()
    assert again.reused
    assert again.energies == first.energies


def test_a_run_that_lacks_its_results_is_counted_and_solved_again(tmp_path, cache):
    first = bar_study(tmp_path).solve()
    rewritten(cache, lambda content: content.pop("regions"))
    assert Store().standing() == {"reusable": 0, "outdated": 0, "unreadable": 1}
    again = bar_study(tmp_path).solve()
    assert not again.reused
    assert again.energies == first.energies
    assert Store().standing() == {"reusable": 1, "outdated": 0, "unreadable": 0}


def test_a_comment_keeps_the_stored_runs_and_a_changed_reader_does_not(tmp_path):
    study = bar_study_file(tmp_path)
    package = shutil.copytree(Path(solderlife.__file__).parent, tmp_path / "copy/solderlife")
    program = (
        "import json, solderlife; from solderlife.adapters.store.run_store import Store\n"
        f"solution = solderlife.load_study({str(study)!r}).solve()\n"
        "print(json.dumps([solution.reused, solution.energies['JOINT'], Store().standing()['outdated']]))"
    )

    def solve_with_the_copy():
        done = subprocess.run([sys.executable, "-c", program], cwd=package.parent, capture_output=True, check=True)
        return json.loads(done.stdout)

    energy = solderlife.load_study(study).solve().energies["JOINT"]
    reader, umat = package / "adapters/results/dat.py", "adapters/solver/link/stresses/umat.c"
    for path, comment in ((package / umat, "/* a remark */\n"), (reader, "# a remark\n")):
        path.write_text(comment + path.read_text())
    assert solve_with_the_copy() == [True, energy, 0]

    shutil.copy(Path(solderlife.__file__).parent / umat, package / umat)
    reader.write_text(reader.read_text() + "\nLATER = 1\n")
    assert solve_with_the_copy() == [False, energy, 1]


@pytest.mark.parametrize(
    ("name", "code", "same", "other"),
    [
        (
            "a.c",
            'int a = 1; puts("/* x */");',
            'int  a=1; // b\n/* c\n */puts("/* x */");',
            'int a = 1; puts("/* y */");',
        ),
        (
            "a.py",
            "def f(a):\n    return a + 1",
            'def f(a):\n  """Text."""\n  return (a+1)  # b',
            "def f(a): return a - 1",
        ),
    ],
)
def test_only_code_enters_the_digest(tmp_path, name, code, same, other):
    def tokens(text):
        (tmp_path / name).write_text(text)
        return tokens_of(tmp_path / name)

    assert tokens(code) == tokens(same) != tokens(other)


def test_the_recorded_revision_holds_only_while_no_code_has_changed(tmp_path, monkeypatch):
    executor, law = tmp_path / "adapters/running/execute.py", tmp_path / "adapters/solver/law.c"
    files = {executor: "from .reader import read\n", executor.with_name("reader.py"): "read = 1\n", law: "int a;"}
    for path, text in files.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
    monkeypatch.setattr(revision, "_PACKAGE", tmp_path)
    monkeypatch.setattr(revision, "_EXECUTOR", executor)
    monkeypatch.setattr(revision, "REVISION_FILE", tmp_path / "revision.json")
    monkeypatch.setattr(revision, "code_digest", revision.code_digest.__wrapped__)
    revision.REVISION_FILE.write_text(json.dumps(revision.record_of(7)))
    current = revision.revision.__wrapped__

    with monkeypatch.context() as patch:
        patch.delattr(revision, "code_digest")  # untouched code is not parsed
        assert current() == "7"
    for path, text in files.items():
        path.write_text(text + "\n\n")
        assert current() == "7"
        path.write_text(text + "b = 2")
        assert current().startswith("7+")
        path.write_text(text)
    law.with_name("new.c").write_text("int b;")
    assert current().startswith("7+")


@pytest.mark.parametrize("pool", [ThreadPoolExecutor, ProcessPoolExecutor])
def test_a_standard_pool_gets_as_many_runs_as_it_has_workers(pool):
    with pool(37) as executor, Runner(executor=executor) as runner:
        assert runner.jobs == 37
