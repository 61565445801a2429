"""A command imports no slow library that it does not use. benchmarks/start_up.py has the times."""

import subprocess
import sys
from collections import defaultdict
from dataclasses import replace
from functools import cache

import matplotlib
import pytest
from support import bar_study, bar_study_file

from solderlife import Solution, examples, save
from solderlife.report import page
from solderlife.report.charts import keeping

FOR_STUDIES = {"matplotlib", "pandas", "meshio", "openpyxl", "distributed", "sklearn", "h5py", "scipy.stats"}
FOR_ANALYSES = {"scipy.optimize", "scipy.interpolate", "scipy.integrate", "scipy.spatial", "scipy.cluster"}
FOR_SOLVING = {"openturns", "scipy.special", "scipy.linalg", "scipy.sparse", "filelock", "rich"}
FOR_MODELS = {"numpy", "scipy", "openturns", "jinja2"}  # typer itself may look for pydantic
SCRIPT = """
import atexit, sys
atexit.register(lambda: print(*sys.modules))
from solderlife.cli import main
main()
"""


def imported_by(*arguments):
    done = subprocess.run([sys.executable, "-c", SCRIPT, *map(str, arguments)], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    modules = set(done.stdout.splitlines()[-1].split())
    assert "solderlife.cli" in modules
    return modules


@pytest.mark.parametrize("arguments", [["--help"], ["run", "--help"], ["example"]])
def test_help_imports_no_numerical_library(arguments):
    assert imported_by(*arguments) & (FOR_STUDIES | FOR_ANALYSES | FOR_MODELS) == set()


@pytest.mark.parametrize(
    ("example", "needed"),
    [("base-plate-flight", set()), ("igbt-module", set()), ("chip-resistor", {"scipy.sparse"})],
)
def test_check_imports_nothing_for_analyses_or_reports(tmp_path, example, needed):
    study = examples.write_example(example, tmp_path / "study")
    assert imported_by("check", study) & (FOR_STUDIES | FOR_ANALYSES | FOR_SOLVING) == needed


def test_check_of_a_deck_imports_nothing_for_reports(tmp_path):
    assert imported_by("check", bar_study_file(tmp_path)) & (FOR_STUDIES | {"openturns"}) == set()


def test_pictures_are_drawn_again_only_when_something_has_changed(tmp_path, monkeypatch):
    drawings = []

    def draw(result, fields):
        drawings.append(result.record.target_cycles)
        return {"curves": f"drawing {len(drawings)}"}

    def pictures_of(result):
        page.render_page(result, fields)
        return shown.pop()

    shown, keep = [], page.kept_pictures
    monkeypatch.setattr(page, "_drawings", draw)
    monkeypatch.setattr(page, "kept_pictures", lambda *given: shown.append(keep(*given)) or defaultdict(str))
    study = bar_study(tmp_path, {"reliability.methods": ["ak-mcs"], "reliability.tolerance": 0.2})
    first, repeated = study.run(jobs=1), study.run(jobs=1)
    fields = cache(first.nominal.fields)
    assert pictures_of(first) == pictures_of(repeated) == {"curves": "drawing 1"}
    other = replace(first, record=first.record.model_copy(update={"target_cycles": 5.0}))
    assert pictures_of(other) == {"curves": "drawing 2"}
    with matplotlib.rc_context({"font.size": 20}):
        assert pictures_of(first) == {"curves": "drawing 3"}
    monkeypatch.setattr(keeping, "_code_digest", lambda: "other code")
    assert pictures_of(first) == {"curves": "drawing 4"}


def test_a_repeated_study_writes_the_same_files_without_reading_the_fields(tmp_path, monkeypatch):
    def saved(name):
        save(study.run(jobs=1), tmp_path / name)
        return {path.name: path.read_bytes() for path in (tmp_path / name).glob("[!.]*")}

    study = bar_study(tmp_path, {"reliability.methods": ["ak-mcs"], "reliability.tolerance": 0.2})
    study.run(jobs=1)
    drawn = saved("drawn")
    monkeypatch.setattr(Solution, "fields", lambda self: pytest.fail("the fields were read again"))
    assert saved("kept") == drawn
    assert sorted(drawn) == ["nominal.vtu", "report.html", "result.json", "runs.csv"]
