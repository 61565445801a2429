"""Runs the examples in the manual. Python ones get a one-element study as their study.toml."""

import json
import math
import re
import shlex
import tomllib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import typer
from support import bar_energy, bar_study_file, cli

from solderlife import examples, load_study
from solderlife.calculix_models.built_in.base_plate import BasePlate
from solderlife.calculix_models.built_in.bump_chip import BumpChip
from solderlife.calculix_models.built_in.igbt_module import IgbtModule
from solderlife.calculix_models.built_in.pbga import Pbga
from solderlife.calculix_models.built_in.sic_module import SicModule
from solderlife.calculix_models.materials.library import LIBRARY
from solderlife.cli import app

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page, language):
    return re.findall(rf"(?:<!-- on (\S+) -->\n)?```{language}\n(.*?)```", page.read_text(), re.DOTALL)


def stem(page):
    return page.stem


def numbers_in(text):
    return [float(number) for number in re.findall(r"(?<![\w.])-?\d+\.?\d*(?:e[-+]?\d+)?", text)]


def bar_probability(target):
    """Of the one-element study, by quadrature over its closed form."""
    nodes, weights = np.polynomial.hermite_e.hermegauss(40)
    spread = math.sqrt(math.log(1.01))
    energies = bar_energy(20 * np.exp(spread * nodes[:, None] - spread**2 / 2), 120 + 10 * nodes)
    hazards = (target * math.gamma(4 / 3) * energies**2 / 200) ** 3
    return float(weights @ -np.expm1(-hazards) @ weights / weights.sum() ** 2)


def check_openturns(names, printed):
    yield_stress, hot = np.array(names["points"]).T
    assert np.ravel(names["function"](names["points"])) == pytest.approx(bar_energy(yield_stress, hot), rel=1e-3)
    assert names["result"].probability == pytest.approx(bar_probability(12000), rel=0.03)
    assert Path("results/report.html").is_file()
    sample = np.array(names["distribution"].getSample(200_000))
    assert names["found"].converged
    assert names["found"].probability == pytest.approx(np.mean(bar_energy(*sample.T) > names["limit"]), rel=0.1)


def check_cluster(names, printed):
    assert numbers_in(printed)[0] == pytest.approx(bar_probability(12000), rel=0.03)


def check_own_laws(names, printed):
    """The cracks start at 500 and 222 cycles, and grow by 2e-4 and 9e-4 a cycle."""
    k1, k2, k3, k4 = numbers_in(printed)
    assert [k1 * 0.2**k2, k1 * 0.4**k2] == pytest.approx([500, 2000 / 9])
    assert [k3 * 0.2**k4, k3 * 0.4**k4] == pytest.approx([2e-4, 9e-4])


def check_python(names, printed):
    """The first row of Table 1 of Zéanh et al. 2011 has a mean life of 986."""
    assert any(number == pytest.approx(986, abs=1) for number in numbers_in(printed))


def check_calibrate(names, printed):
    assert numbers_in(printed)[:3] == pytest.approx([-1.4173, 3.0173, -76.8541], abs=1e-4)


PYTHON_CHECKS = {
    "calibrate": check_calibrate,
    "openturns": check_openturns,
    "cluster": check_cluster,
    "own-laws": check_own_laws,
    "python": check_python,
}
# Each has a test of its own, which follows it.
HOW_TO_EXTEND = ("add-a-creep-law", "add-a-fatigue-law", "add-a-dialect")


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "python") and p.stem not in HOW_TO_EXTEND], ids=stem)
def test_python_examples_give_the_right_answers(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(bar_study_file(tmp_path).parent)
    names = {}
    exec("".join(code for _, code in blocks(page, "python")), names)
    PYTHON_CHECKS[page.stem](names, capsys.readouterr().out)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "toml")], ids=stem)
def test_study_fragments_are_valid(page, tmp_path):
    for k, (example, text) in enumerate(blocks(page, "toml")):
        changes = tomllib.loads(text)
        assert changes
        if example:
            load_study(examples.write_example(example, tmp_path / str(k))).with_changes(
                changes
            )._definition.check_whole()


def follow(page, after_each=lambda: None):
    """Runs a page's commands, and returns what each printed."""
    printed = []
    for line in "".join(code for _, code in blocks(ROOT / "docs" / page, "sh")).splitlines():
        done = cli(*shlex.split(line)[1:])
        assert done.returncode == 0, done.stderr
        printed.append(done.stdout)
        after_each()
    return printed


def test_the_tutorial_finds_what_it_says(tmp_path, monkeypatch):
    def make_it_quick():
        study, test = Path("resistor/study.toml"), 'standard = "JESD22-A104 G"'
        quick = f"{test}  # quick\nramp_increments = 2\ndwell_increments = 1\ncycles = 2\n"
        text = study.read_text().replace(f"{test}\n", quick)
        study.write_text(text.replace("seed = 1\n", "seed = 1  # quick\ntolerance = 0.1\nerror_budget = []\n"))

    monkeypatch.chdir(tmp_path)
    _, checked, solved, run, _ = follow("tutorial.md", make_it_quick)
    assert "can run" in checked and "a quarter of the module" in checked
    assert Path("resistor/drawing/model.html").is_file() and "was fitted from" in solved
    shown = tomllib.loads(blocks(ROOT / "docs/tutorial.md", "toml")[0][1])["model"]["parts"]
    written = tomllib.loads(Path("resistor/study.toml").read_text())["model"]["parts"][2:4]
    assert all(part.items() <= whole.items() for part, whole in zip(shown, written, strict=True))
    first, second = pd.read_csv("resistor/nominal/cycles.csv")["energy_density"]
    assert second < first
    plain, thicker = (json.loads(Path("resistor", name, "result.json").read_text()) for name in ("results", "thicker"))
    low, high = plain["error_budget"]["interval"]
    assert low < plain["verdict"]["probability"] < high
    assert "The largest error comes from" in run
    assert thicker["verdict"]["probability"] < low


def test_the_legacy_deck_is_checked_and_solved(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    _, checked, _ = follow("how-to/legacy-deck.md")
    assert "can run" in checked
    energies = pd.read_csv("legacy/solved/steps.csv")["energy_density"]
    assert energies.is_monotonic_increasing
    assert energies.iloc[-1] > 0


def test_the_ansys_script_is_checked_and_solved(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    _, checked, _ = follow("how-to/ansys-deck.md")
    assert "dialect: Ansys" in checked
    steps = pd.read_csv("package/solved/steps.csv")
    assert (set(steps["joint"]), list(steps["time"])[:3]) == ({"top_layer"}, [900, 1500, 2400])
    assert steps["energy_density"].is_monotonic_increasing


def test_the_readme_shows_the_demo():
    ((_, text),) = blocks(ROOT / "README.md", "toml")
    demo = tomllib.loads((ROOT / "solderlife/examples/base-plate-flight/study.toml").read_text())
    shown = tomllib.loads(text)
    assert all(shown[table] == demo[table] for table in ("model", "loading", "variables", "fatigue"))
    assert shown["reliability"].items() <= demo["reliability"].items()


def commands_in(page):
    fenced = [code for language in ("sh", "text") for _, code in blocks(page, language)]
    indented = re.findall(r"^ {4}(.*)", page.read_text(), re.MULTILINE)
    command = r"^(?:\w+=\S+ |docker run .*? )?solderlife ([^#\n]+)"
    return re.findall(command, "\n".join(fenced + indented), re.MULTILINE)


def test_every_command_that_is_shown_has_its_arguments_and_no_others():
    shown = [line for page in PAGES for line in commands_in(page)]
    assert len(shown) > 30
    for line in shown:
        command, words = typer.main.get_command(app), shlex.split(line)
        while hasattr(command, "commands"):
            command = command.commands[words.pop(0)]
        command.make_context(line, words)


@pytest.mark.parametrize("model", [BasePlate, BumpChip, IgbtModule, Pbga, SicModule])
def test_every_key_of_a_built_in_model_is_listed_with_its_default(model):
    page = (ROOT / "docs/reference/built-in-models.md").read_text()
    rows = [[cell.strip() for cell in line.split("|")[1:-1]] for line in page.splitlines() if line.startswith("|")]
    defaults = {key: field.default for key, field in model.model_fields.items()}
    name = f"`{defaults.pop('name')}`"
    column = next(row for row in rows if row[0] == "layer").index(name)
    listed = {"mesh": "1", "initial_temperature": "20"}
    for row in [row for row in rows if len(row) == 6 and ", " in row[column]]:
        layer = row[0].split("`")[1]
        listed[layer], listed[f"{layer}_thickness"] = row[column].split(", ")
    others = {row[0]: row[1] for row in rows if len(row) == 2}
    text = others[name].replace("the bumps' keys", others["the bumps"])
    listed |= dict(re.findall(r"`(\w+)` ([\w.]+)", text))
    assert listed == {key: value if isinstance(value, str) else f"{value:g}" for key, value in defaults.items()}


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def test_links_lead_somewhere_and_every_material_is_listed():
    for page in PAGES:
        for link, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]+))?\)", page.read_text()):
            target = page.parent / link if link else page
            assert target.exists(), (page, link)
            assert not anchor or anchor in anchors(target), (page, link, anchor)
    assert all(f"`{name}`" in (ROOT / "docs/reference/materials.md").read_text() for name in LIBRARY)
