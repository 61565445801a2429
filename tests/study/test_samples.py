"""What a study reuses from one sample to the next leaves each deck and warning as it would be without."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from solderlife import examples, load_study
from solderlife.study.analyses.cautions import with_one_ratchet
from solderlife.study.life.settling import RATCHETS
from solderlife.templates.formatting import node_lines


@pytest.mark.parametrize("example", ["base-plate-flight", "chip-resistor"])
def test_a_samples_deck_does_not_depend_on_what_was_kept(tmp_path, example):
    study = load_study(examples.write_example(example, tmp_path / "study"))
    simulation = study._definition.simulation
    decks = [simulation.case({name: 1.1 * simulation.medians[name]}).job.deck for name in study.inputs]
    assert len({*decks, simulation.case({}).job.deck}) == len(decks) + 1

    for name, deck in zip(study.inputs, decks, strict=True):
        fresh = load_study(tmp_path / "study")._definition.simulation
        fresh._inputs_of_assembly = set(study.inputs)
        assert fresh.case({name: 1.1 * simulation.medians[name]}).job.deck == deck


@given(arrays(float, (5, 3), elements=st.sampled_from([0.0, -0.0]) | st.floats(-1e9, 1e9)))
def test_each_coordinate_is_written_as_it_would_be_alone(places):
    expected = [f"{number}, {x:.12g}, {y:.12g}, {z:.12g}" for number, (x, y, z) in enumerate(places, 1)]
    assert node_lines(np.arange(1, 6), places).split("\n") == expected


def test_a_ratchet_is_told_once():
    warnings = [
        f"{RATCHETS} Some point gains 1e-3.",
        "Something else.",
        f"In 3 of 9 FE runs, such as this one: {RATCHETS} Some point gains 2e-3.",
        f"Qualification: {RATCHETS} Some point gains 3e-3.",
    ]
    assert with_one_ratchet(warnings[:2]) == warnings[:2]
    assert with_one_ratchet(warnings) == [
        f"{warnings[0]} It is also seen in: 3 of 9 FE runs; Qualification.",
        "Something else.",
    ]
