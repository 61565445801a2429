"""Sweeps and optima of the held bar, whose probability has a closed form."""

import json
import math

import jsonschema
import pandas as pd
import pytest
from scipy.optimize import brentq
from support import BAR_STUDY, bar_energy, bar_study, bar_study_file, use_fake_ccx, write

from solderlife import InputError, load_study, save
from solderlife.report.design.words import optimum_summary
from solderlife.study.command_input import read_varied
from solderlife.study.design.objective import Objective
from solderlife.study.design.optimise import OptimisePlan
from solderlife.study.design.records import OptimumRecord, SweepRecord
from solderlife.study.design.sweep import SweepPlan

HOT = "loading.1.max_temperature"
# Only the Weibull scatter is left, so that an analysis is one FE run.
WITHOUT_VARIABLES = (
    BAR_STUDY.replace('"sy"', "20").replace('"T"', "120").replace("\nsy =", "\n#").replace("\nT =", "\n#")
).replace(', "form"', "")
OPTIMISE = (
    f'[optimise]\nminimise = "-max_temperature"\nmax_probability = 0.02\n[optimise.variables]\n{HOT} = [70, 150]\n'
)


def scale(hot, count=1):
    return 200 * bar_energy(20, hot) ** -2 / math.gamma(4 / 3) / count ** (1 / 3)


def probability(hot, count=1):
    return -math.expm1(-((12000 / scale(hot, count)) ** 3))


def test_a_sweep_gives_each_point_its_own_study_and_outlives_a_failure(tmp_path, monkeypatch, ccx):
    body = 'grep -q 133 "$2.inp" && { echo "=1+1 <b>"; exit 3; }\nexec $CCX "$@"'
    use_fake_ccx(tmp_path, monkeypatch, ccx, body)
    study, stages = load_study(bar_study_file(tmp_path, WITHOUT_VARIABLES)), set()
    vary = {HOT: [100, 133], "joints.JOINT.count": [1, 4]}
    sweep = study.sweep(vary, jobs=1, progress=lambda state: stages.add(state.stage))
    save(sweep, tmp_path / "out")

    table = pd.read_csv(tmp_path / "out/sweep.csv")
    assert list(table["status"]) == ["ok", "ok", "failed", "failed"]
    assert table["probability"][2:].isna().all()
    for row, count in zip(table.itertuples(), (1, 4), strict=False):
        assert row.probability == pytest.approx(probability(100, count), rel=0.005)
        assert row.probability_low <= row.probability <= row.probability_high
        assert pytest.approx(scale(100, count) * (-math.log(0.9)) ** (1 / 3), rel=0.005) == row.B10
    assert dict(sweep.record.fe_runs) == {"solved": 1, "reused": 0, "failed": 1}
    assert "point 2 of 4" in stages
    jsonschema.validate(json.loads((tmp_path / "out/sweep.json").read_text()), SweepRecord.json_schema("sweep"))
    assert "<b>" not in (tmp_path / "out/sweep.html").read_text()

    single = study.with_changes({HOT: 100, "joints.JOINT.count": 4}).run(jobs=1)
    assert (single.probability, single.record.fe_runs.solved) == (sweep.table["probability"][1], 0)


def test_the_optimum_is_confirmed_saved_and_never_paid_for_twice(tmp_path):
    study = load_study(bar_study_file(tmp_path, WITHOUT_VARIABLES + OPTIMISE))

    def stop(state):
        if state.solved >= 3:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        study.optimise(jobs=1, progress=stop)
    optimum = study.optimise(jobs=1)
    assert optimum.record.fe_runs.reused >= 3
    assert optimum.feasible
    assert optimum.converged
    assert optimum.design[HOT] == pytest.approx(brentq(lambda hot: probability(hot) - 0.02, 70, 150), abs=1.5)
    assert optimum.probability == pytest.approx(probability(optimum.design[HOT]), rel=0.005)
    assert optimum.probability <= 0.02
    assert HOT in optimum.runs

    save(optimum, tmp_path / "out")
    assert f"{HOT} = {optimum.design[HOT]:g}." in (tmp_path / "out/optimum-report.html").read_text()
    data = json.loads((tmp_path / "out/optimum.json").read_text())
    jsonschema.validate(data, OptimumRecord.json_schema("optimum"))
    assert (
        json.loads((tmp_path / "out/optimum-result.json").read_text())["verdict"]["probability"] == data["probability"]
    )

    hopeless = study.with_changes({"optimise.max_probability": 1e-6}).optimise(jobs=1)
    assert (hopeless.feasible, hopeless.design, hopeless.record.at_bounds) == (False, {HOT: 70}, {HOT: "lower"})
    assert optimum_summary(hopeless).lines[0].startswith("No design within the bounds is feasible")


def test_no_lower_limit_is_promised_to_cover_the_error_of_fitted_constants(tmp_path):
    """Its upper end hardly falls with the probability, as a safer design lies further from the tests."""
    law = 'law = "energy-power"\nk1 = 200\nk2 = -2\nenergy_unit = "MPa"\nweibull_shape = 3\n'
    sure = '[uncertainty]\nconstants = ["ln k1"]\ncovariance = [[0.04]]\n'
    write(tmp_path, "fatigue.toml", f"[fatigue]\n{law}{sure}")
    study = load_study(bar_study_file(tmp_path, WITHOUT_VARIABLES.replace(law, 'file = "fatigue.toml"\n')))
    for shortest, words in ((1000, "perhaps far lower"), (7000, "no design within the bounds seems that safe")):
        table = {"minimise": "-target_cycles", "max_probability": 0.02, "variables": {"target_cycles": [shortest, 2e4]}}
        assert words in optimum_summary(study.with_changes({"optimise": table}).optimise(jobs=1)).lines[3]


def test_the_target_and_the_constants_are_optimised_on_one_run(tmp_path):
    bounds = {"reliability.target_cycles": [1000, 50000], "fatigue.k1": [100, 200]}
    table = {"minimise": "-target_cycles", "max_probability": 0.1, "variables": bounds}
    study = load_study(bar_study_file(tmp_path, WITHOUT_VARIABLES)).with_changes({"optimise": table})
    optimum = study.optimise(jobs=1)
    assert list(optimum.design.values()) == pytest.approx([scale(120) * (-math.log(0.9)) ** (1 / 3), 200], rel=0.02)
    assert optimum.record.search_runs == 1


@pytest.mark.parametrize(
    ("vary", "message"),
    [
        ({"loading.1.max_temprature": [1, 2]}, "did you mean 'max_temperature'"),
        ({"variables.sy.std": [1, -1]}, "with variables.sy.std = -1"),
        ({HOT: [90], "loading.atc.max_temperature": [95]}, "set again"),
        ({HOT: [90, 90.0]}, "given twice"),
        ({"title.x": [1]}, "no bearing"),
        ({HOT: [math.nan]}, "finite number"),
        ({HOT: "90"}, "give a list"),
    ],
)
def test_a_bad_sweep_is_refused_before_any_run(tmp_path, vary, message):
    with pytest.raises(InputError, match=message):
        SweepPlan(bar_study(tmp_path)._definition, vary)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({"variables": {"loading.1.cycles": [2, 6]}, "minimise": "cycles"}, "compare its values with `sweep`"),
        ({"variables": {"variables.sy.std": [0, 2]}, "minimise": "std"}, "at a bound"),
        ({"variables": {HOT: [90, 80]}}, "lowest below the highest"),
        ({"variables": {HOT: ["Al", "Cu"]}}, "two numbers"),
        ({"minimise": "max_temprature"}, r"not in \[optimise.variables\]"),
        ({"minimise": "log(T - 100)"}, "no finite value"),
        ({"minimise": "T - T"}, "the same for every design"),
    ],
)
def test_a_bad_optimisation_is_refused_before_any_run(tmp_path, table, message):
    sound = {"minimise": "T", "max_probability": 0.1, "variables": {HOT: [80, 120]}}
    with pytest.raises(InputError, match=message):
        OptimisePlan(bar_study(tmp_path, {"optimise": sound | table})._definition)


def test_a_number_in_the_place_of_a_random_variable_is_warned_of(tmp_path):
    study = bar_study(tmp_path, extra=OPTIMISE)._definition
    for plan in (SweepPlan(study, {HOT: [90, 100]}), OptimisePlan(study)):
        assert "To keep the scatter, vary variables.T.mean" in plan.warnings[0]
    assert not any("scatter" in warning for warning in SweepPlan(study, {"T": [90, 100]}).warnings)


def test_values_are_split_outside_quotes_and_brackets():
    varied = read_varied(['a.b=Sn96.5Ag3.5, "x,y",[1, 2],{ c = 1, d = 2 },1e-3,true'])
    assert varied == {"a.b": ["Sn96.5Ag3.5", "x,y", [1, 2], {"c": 1, "d": 2}, 1e-3, True]}
    with pytest.raises(InputError, match="KEY=A,B,C"):
        read_varied(["a.b=1,,2"])


NAMES = {"model.parts.die-attach.thickness": [], "model.parts.plate.thickness": [], "variables.e.mean": ["e"]}


@pytest.mark.parametrize(
    "formula",
    [
        "model.parts.die-attach.thickness-model.parts.plate.thickness + 1e-1*variables.e.mean",
        "die-attach.thickness - Plate.thickness + 1.e-1 * e",
        "die_attach_thickness - max(0, `plate.thickness`) + mean / 10",
    ],
)
def test_the_objective_takes_any_natural_name(formula):
    assert Objective(formula, NAMES)((7, 2, 30)) == pytest.approx(8)


@pytest.mark.parametrize(
    ("formula", "message"),
    [("thickness", "could be"), ("e +", "not a formula"), ("open(e)", "not allowed"), ("3", "no design variable")],
)
def test_an_unclear_objective_is_refused(formula, message):
    with pytest.raises(InputError, match=message):
        Objective(formula, NAMES)
