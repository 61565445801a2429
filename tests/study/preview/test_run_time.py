import pytest
from support import pulled_cube, write

from solderlife import solve_deck
from solderlife.study.command_input import read_input
from solderlife.study.preview.planned_run import planned_run
from solderlife.study.preview.run_time import workload_of

ELASTIC_PLASTIC = "*ELASTIC\n1000, 0.3\n*PLASTIC\n500, 0\n"


def work_of(path, *options):
    return workload_of(planned_run(read_input(path, options, "auto", [])).case)


@pytest.mark.parametrize(
    ("procedure", "is_least"), [("*STATIC, DIRECT\n0.15, 1", False), ("*STATIC\n0.01, 1, 1e-5, 0.2", True)]
)
def test_the_increments_of_a_deck_are_those_that_ccx_takes(tmp_path, procedure, is_least):
    deck = pulled_cube(ELASTIC_PLASTIC, [(1, 0.001)], increments=1, procedure="*STATIC")
    before, after = deck.split("*STATIC\n")
    path = write(tmp_path, "cube.inp", before + procedure + "\n" + after.split("\n", 1)[1])
    work = work_of(path)
    assert (work.increments, work.is_least) == (solve_deck(path).response.increments, is_least)


def test_the_work_grows_with_the_cycles_and_the_mesh(tmp_path):
    study = write(tmp_path, "study.toml", '[model]\nname = "base-plate"\n[[loading]]\nprofile = "atc"\ncycles = 2\n')
    coarse, longer, fine = (work_of(study, *sets) for sets in ([], ["loading.1.cycles=5"], ["model.mesh=2"]))
    assert 2 < longer.increments / coarse.increments < 5 / 2  # the lead-in is not repeated
    assert longer.seconds / coarse.seconds == pytest.approx(longer.increments / coarse.increments)
    assert fine.amounts["inelastic elements"] == 8 * coarse.amounts["inelastic elements"] > 0
    # A separator is a surface, so its square grows with the fourth power, less what its edges take.
    assert 9 < fine.amounts["factor"] / coarse.amounts["factor"] < 16


@pytest.mark.parametrize(("model", "is_plane"), [("pbga", True), ("base-plate", False)])
def test_plane_elements_have_a_price_of_their_own(tmp_path, model, is_plane):
    study = write(tmp_path, "study.toml", f'[model]\nname = "{model}"\n[[loading]]\nprofile = "atc"\ncycles = 1\n')
    amounts = work_of(study).amounts
    assert (amounts["plane elements"] > 0, amounts["elements"] > 0) == (is_plane, not is_plane)
