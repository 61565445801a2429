"""The exports here are samples that we wrote in each program's layout. None is a commercial result."""

from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import write

from solderlife import InputError, SolverError
from solderlife.adapters.exports import read_export
from solderlife.adapters.results import dat
from solderlife.adapters.results.fixed_rows import read_fixed_rows

SAMPLES = {
    "abaqus.dat": """GLOBAL TO LOCAL NODE AND ELEMENT MAPS

    Global     Local   Instance
   element   element   name
 ---------------------------------
         8         7   SOLDER-1

                              S T E P       2     V I S C O   A N A L Y S I S
 STEP TIME COMPLETED        1.00    ,  TOTAL TIME COMPLETED         2.00
   THE FOLLOWING TABLE IS PRINTED AT THE INTEGRATION POINTS FOR ELEMENT TYPE C3D8 AND ELEMENT SET
    ELEMENT  PT FOOT-       CENER       S11
                NOTE
           8   1           9.0000E-01  9.000
 STEP TIME COMPLETED        5.00    ,  TOTAL TIME COMPLETED         6.00
   THE FOLLOWING TABLE IS PRINTED AT THE INTEGRATION POINTS FOR ELEMENT TYPE C3D8 AND ELEMENT SET
   ASSEMBLY_JOINT

    ELEMENT  PT FOOT-       CENER       S11
                NOTE

           8   1           2.5000E-01  -12.50
           8   2  OR       2.5000E-01  -12.50

 MAXIMUM               0.2500      -12.50
 ELEMENT                    8           8
""",
    "abaqus.rpt": """Field Output Report, written Mon Jan 05 10:00:00 2026
   Step: Hold
   Frame: Increment     12: Step Time =    5.000
Field Output reported at integration points for part: SOLDER-1

   Element Label             Int           CENER           S.S11
                              Pt          @Loc 1          @Loc 1
-----------------------------------------------------------------
               7               1        250.E-03        -12.5000
               7               2        250.E-03        -12.5000

  Minimum                               250.E-03        -12.5000
      At Element                               7               7
""",
    "pretab.lis": """ PRINT ELEMENT TABLE ITEMS PER ELEMENT
  ***** POST1 ELEMENT TABLE LISTING *****
    STAT     CURRENT     CURRENT
    ELEM     PLWK        SX
       7  0.25000E+000-0.12500E+002

 MINIMUM VALUES
 ELEM          7           7
 VALUE   0.25000     -12.500
""",
    "presol.lis": """ PRINT S    ELEMENT SOLUTION PER ELEMENT
  LOAD STEP=     2  SUBSTEP=    12
   TIME=    6.0000      LOAD CASE=   0
  ELEMENT=       7        SOLID185
    NODE    PLWK        SX
       2  0.25000     -12.500
      31  0.25000     -12.500
""",
    "table.csv": "Results of job 12\n\nPart Instance Name;Element Label;CENER;S-S11\nSOLDER-1;7;0,25;-1,25D1\n",
}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("name", SAMPLES)
def test_each_format_gives_the_same_rows(tmp_path, name, encoding):
    (tmp_path / name).write_text(SAMPLES[name], encoding=encoding, newline="\r\n")
    (listing,) = read_export(tmp_path / name)
    assert listing.by == "element"
    assert {(instance, number, *values) for instance, number, values in listing.rows} == {
        ("" if ".lis" in name else "SOLDER-1", 7, 0.25, -12.5)
    }


@given(st.sampled_from(list(SAMPLES)), st.floats(0, 1), st.integers(0, 30), st.text(' \n,;.-E19x"', max_size=6))
def test_a_damaged_export_is_read_or_refused_but_never_crashes(tmp_path, name, place, length, insert):
    at = int(place * len(SAMPLES[name]))
    with suppress(InputError):
        for listing in read_export(write(tmp_path, name, SAMPLES[name][:at] + insert + SAMPLES[name][at + length :])):
            assert all(len(values) == len(listing.labels) for _, _, values in listing.rows)


def dat_text(values):
    rows = "".join(f"{k + 1:10d}   1 {value:13.6E}\n" for k, value in enumerate(values))
    return "".join(
        f"\n stresses (elem, integ.pnt.,sxx) for set {name} and time  0.1000000E+01\n\n{rows}" for name in "AB"
    )


@given(st.lists(st.floats(-1e30, 1e30), min_size=1, max_size=40), st.integers(90, 400))
def test_a_dat_file_reads_the_same_in_pieces_of_any_size(tmp_path, monkeypatch, values, size):
    monkeypatch.setattr(dat, "_CHUNK", size)
    pieces = dat.read_dat(write(tmp_path, "a.dat", dat_text(values)), lambda table: table.set_name == "B")
    assert np.vstack([rows for _, rows in pieces])[:, 2] == pytest.approx(values, rel=1e-6)


def fixed_rows(values, point):
    lines = (f"{7**k:10d}{point}{''.join(f' {value:13.6E}' for value in row)}\n" for k, row in enumerate(values))
    return f"\n\n{''.join(lines)}\n".encode()


def word_by_word(text):
    return np.array([[float(word) for word in line.split()] for line in text.split(b"\n") if line])


@pytest.mark.parametrize("point", ["", "   1", "  27"])
@pytest.mark.parametrize("columns", [1, 6])
def test_rows_read_by_their_columns_have_the_bits_of_their_words(point, columns):
    random = np.random.default_rng(columns)
    for _ in range(40):
        values = random.choice([-1, 1], (10, columns)) * 10 ** random.uniform(-99, 99, (10, columns))
        values[:5] = np.sign(values[:5]) * np.abs(values[:5]) ** 0.25
        values[5, 0], values[6, 0] = 0.0, -0.0
        text = fixed_rows(values, point)
        assert read_fixed_rows(text).tobytes() == word_by_word(text).tobytes()


def test_rows_with_any_one_character_changed_are_read_as_their_words_or_left_to_the_slow_way():
    text = fixed_rows([[1.5, -2.5e-7], [-3.25e11, 4]], "  12")
    taken = 0
    for at in range(len(text)):
        for character in b" \n!*+,-./07:DEN":
            damaged = text[:at] + bytes([character]) + text[at + 1 :]
            if (rows := read_fixed_rows(damaged)) is not None:
                assert np.array_equal(rows, word_by_word(damaged)), damaged
                taken += 1
    assert taken > 100


@pytest.mark.parametrize("wanted", [True, False])
@pytest.mark.parametrize("word", ["NaN", "-Infinity", "-nan", "inf"])
@pytest.mark.parametrize("row", [1, 200, 400])
def test_a_value_that_is_not_finite_is_refused_anywhere_in_a_long_table(tmp_path, word, row, wanted):
    text = dat_text(np.arange(1.0, 401)).replace(f"{row:13.6E}", word.rjust(13))
    with pytest.raises(SolverError, match="NaN or infinite"):
        list(dat.read_dat(write(tmp_path, "a.dat", text), lambda _: wanted))


@given(st.floats(0, 1), st.integers(0, 30), st.text(" \n,.-E19N*", max_size=6))
def test_a_damaged_dat_file_is_read_or_refused_but_never_crashes(tmp_path, place, length, insert):
    text = dat_text([1.5, -2.5, 3e-7])
    at = int(place * len(text))
    with suppress(SolverError):
        assert all(
            np.isfinite(rows).all()
            for _, rows in dat.read_dat(
                write(tmp_path, "a.dat", text[:at] + insert + text[at + length :]), lambda _: True
            )
        )
