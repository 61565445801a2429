"""Logs as loggers write them. All hold the history of cases/logs/clean.csv, unless a test says otherwise."""

import re
import zipfile
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import BAR_STUDY, bar_study_file, write

from solderlife import InputError
from solderlife._schema import Scope, parse
from solderlife.calculix_models.loading.any_profile import AnyProfile
from solderlife.report.logs import log_plot
from solderlife.report.terminal.checking import print_check
from solderlife.study.command_input import read_input
from solderlife.study.input.logs import read_log
from solderlife.study.results.log_record import LogRecord

CASES = Path(__file__).parents[1] / "cases/logs"
TIMES, VALUES = np.loadtxt(CASES / "clean.csv", delimiter=",", skiprows=1, encoding="utf-8").T
START = datetime(2025, 3, 17, 23)


def read(path, **keys):
    return read_log(parse(AnyProfile, {"profile": "mission", "file": str(path)} | keys, Scope()))


def assert_clean(log):
    assert log.times - log.times[0] == pytest.approx(TIMES, abs=0.01)
    assert log.values == pytest.approx(VALUES)


def logged(folder, heading, row, start=START):
    """`row` may use k, the moment t, the seconds s, and the value v in °C or f in °F."""
    rows = [
        row.format(k=k, t=start + timedelta(seconds=s), s=int(s), m=s / 60, d=s / 86400, v=v, f=1.8 * v + 32)
        for k, (s, v) in enumerate(zip(TIMES, VALUES, strict=True), 1)
    ]
    return write(folder, "log.csv", "\n".join([heading, *rows, ""]))


@pytest.mark.parametrize("path", sorted(set(CASES.glob("*")) - set(CASES.glob("[bd]a[dy]-*"))), ids=lambda p: p.name)
def test_a_loggers_file_is_read_without_keys_or_warnings(path):
    assert_clean(log := read(path))
    assert log.warnings == []


@pytest.mark.parametrize(
    ("heading", "row"),
    [
        ("Datum;Uhrzeit;Ist [°C];Soll [°C]", "{t:%d.%m.%y};{t:%H:%M};{v};25"),
        ("Date,Time,AM/PM,Temp (F)", "{t:%m/%d/%Y},{t:%I:%M:%S},{t:%p},{f}"),
        ("Year,Month,Day,Hour,Minute,RH (%),Air temp", "{t:%Y,%m,%d,%H,%M},40,{v}"),
        ("Date,Time,T", "{t:%Y%m%d},{t:%H%M},{v}"),
        ("Date,Time,T", "{t:%Y%m%d},{t:%H:%M},{v}"),
        ("time,T", "{t:%a %b %d %H:%M:%S %Y},{v}"),
        ("time,T", '"{t:%A, %B %d, %Y %I:%M %p}",{v}'),
        ("time,T", "{t:%Y%m%dT%H%M%SZ},{v}"),
        ("time,T", "{t:%Y-%m-%d_%H-%M-%S},{v}"),
        ("time,T", "{t:%d/%b/%Y:%H:%M:%S} +0100,{v}"),
        ("time,T", "{t:%y/%m/%d %H:%M},{v}"),
        ("time,T", "{t:%m/%d %H:%M},{v}"),
        ("time,T", "{t:%Y%m%d%H}:{t:%M},{v}"),
        ("time,T", "{m:g} min,{f} F"),
        ("date time T", "{t:%Y-%m-%d %H:%M:%S} {v}"),
        ("Sample,Elapsed (min),Timestamp,Tj_degC", "{k},{m},{t:%d/%m/%Y},{v}"),
        ("millis,Temp *C,Temp *F,Humidity", "{s}000,{v},{f},40"),
        ("index,time_min,temp_f", "{k},{m},{f}"),
        (",time,temperature", "{k},{s},{v}"),
        ("time (s),Temp (Type K),Dew point (°C)", "{s},{v},3"),
        ("Units: Fahrenheit\nHigh alarm,30 °C\n\ntime (s),reading", "{s},{f}"),
        ("time,T", "{s},{v},Details"),
        ("Logging interval: 10 min\nIndex,Temperature", "{k},{v}"),
        ("Sample rate: every 10 minute(s)\ntime,T_F_plate", "{m},{f}"),
        ("Time unit: minutes\ntime,Tset,T", "{m},110,{v}"),
        ("Date,Time,T", "45733,{d},{v}"),
        ('"time;T"', '"{s};{v}"'),
        ("time;T", "{s:,.1f};{v}"),
        ("Start of test,OK\nend_of_header\ntime,Temperature of plate", "{s},{v}"),
        ("<logger 7>\nNO,TIME,#1(oC)\n(Parameter changed)", "{k},{t:%d.%m.%Y %H:%M:%S},{v}\n<TIME: {t}>"),
        ("Y_Unit_Label\tV\tDeg F\nDelta_X\t600\t600\nX_Value\tu\tTemperature\tComment", "\t1.5\t{f}"),
        ("", "{k},{t:%Y-%m-%d %H:%M:%S},{v}"),
    ],
)
def test_other_layouts_need_no_keys(tmp_path, heading, row):
    assert_clean(read(logged(tmp_path, heading, row)))


@pytest.mark.parametrize(
    ("heading", "row", "keys"),
    [
        ("No.,Temp (°C)", "{k},{v}", {"time_step": 600}),
        ("time,T", "{t:%Y-%m-%d %H}:00,{v}", {"time_step": 600}),
        ("time,T", "{d:.9f},{v}", {"time_unit": "d"}),
        ("time (ticks),T", "{m},{v}", {"time_unit": "min"}),
        ("time,T1 (°C),T2 (°C)", "{s},3,{v}", {"value_column": "T2"}),
        ("time,Sensor B,Sensor C", "{s},{v},3", {"value_column": "Sensor B"}),
        ("time,power", "{s},{v}", {"value_column": "power"}),
        ("Y_Unit_Label\tVolts\nX_Value\tai0", "{s}\t{v}", {"temperature_unit": "C"}),
        ("time,Probe F", "{s},{v}", {"temperature_unit": "C"}),
        ("time,TC_K", "{s},{v}", {"temperature_unit": "C"}),
        ("time,T (0.1 °C)", "{s},{v:.0f}0", {"value_scale": 0.1}),
        ("time,sensor,T", "{s},b,3\n{s},a,{v}", {"only_rows": {"sensor": "A"}}),
        ("time,T", "{s},{v}\n{s}.5,", {"bad_rows": "skip"}),
    ],
)
def test_a_doubt_is_refused_with_the_key_that_settles_it(tmp_path, heading, row, keys):
    with pytest.raises(InputError, match=rf"(?s)log\.csv.*{next(iter(keys))}"):
        read(path := logged(tmp_path, heading, row))
    assert_clean(read(path, **keys))


@pytest.mark.parametrize("row", ["{m},{v}", "{s}000,{v}"])
def test_seconds_that_are_assumed_and_unlikely_get_a_warning(tmp_path, row):
    assert "give time_unit" in read(logged(tmp_path, "time,T", row)).warnings[0]


def test_dots_do_not_put_the_day_first_against_the_log(tmp_path):
    path = logged(tmp_path, "time,T", "{t:%m.%d.%y %H:%M},{v}", datetime(2021, 4, 8, 23))
    with pytest.raises(InputError, match="date_order"):
        read(path)
    assert_clean(read(logged(tmp_path, "time,Temp", "{t:%d.%m.%y %H:%M},{v}", datetime(2021, 4, 8, 23))))


@pytest.mark.parametrize(
    ("name", "place", "keys"),
    [
        ("day-month-midnight.csv", "", {"date_order": "dmy"}),
        ("bad-clock-back.csv", ":8", {"time_zone": "Europe/Berlin"}),
        ("bad-clock-back.csv", ":8", {"backward_times": "continue"}),
        ("bad-clock-forward.csv", ":8", {"time_zone": "Europe/Berlin"}),
        ("bad-gap.csv", ":7", {"gaps": "close"}),
    ],
)
def test_a_fault_of_the_clock_is_refused_with_its_line_and_the_key_that_mends_it(name, place, keys):
    ((key, value),) = keys.items()
    with pytest.raises(InputError, match=f'{name}{place}: .*{key} = "{value}"'):
        read(CASES / name)
    assert_clean(read(CASES / name, **keys))


@pytest.mark.parametrize(
    "name", ["error-in-time", "nan", "open-thermocouple", "repeated-time", "sentinel", "sentinel-minus-127"]
)
def test_a_bad_row_is_named_and_left_out(name):
    line = 12 if name == "error-in-time" else 8
    log = read(CASES / f"bad-{name}.csv")
    assert (log.times.tolist(), log.values.tolist()) == tuple(np.delete(a, line - 2).tolist() for a in (TIMES, VALUES))
    assert [warning.partition(": ")[0] for warning in log.warnings] == [f"{log.path}:{line}"]


def smooth(folder, changes=None, dropped=(), low=20):
    values = dict(enumerate(np.round(low + 20 * (1 + np.sin(np.arange(300) / 10)), 1))) | (changes or {})
    rows = "".join(f"{60 * k},{value}\n" for k, value in values.items() if k not in dropped)
    return write(folder, "log.csv", f"time (s),T (°C)\n{rows}")


def test_a_short_gap_is_bridged_and_a_glitch_is_named(tmp_path):
    log = read(smooth(tmp_path, {50: 85, 100: 0, 200: 140}, dropped=range(150, 160)))
    assert (log.times[-1], len(log.times), log.values.max()) == (299 * 60, 288, 140)
    assert [re.search(r"csv:(\d+)", warning)[1] for warning in log.warnings] == ["52", "152", "192"]
    assert read(log.path, valid_range=[1, 80]).values.max() == read(log.path, missing_values=[140]).values.max() == 60


def test_real_values_that_look_like_codes_and_corners_that_look_like_gaps_stay(tmp_path):
    assert read(smooth(tmp_path, {0: -127}, low=-147)).warnings == []
    corners = write(tmp_path, "a.csv", "time (s),T (°C)\n0,25\n60,85\n3660,85\n3720,0\n9000,0\n9060,85\n9120,25\n")
    assert (len(read(corners).times), read(corners).warnings) == (7, [])
    pulses = "".join(f"{k},{85 if k % 4 == 0 else 25}\n" for k in range(100))
    assert read(write(tmp_path, "b.csv", f"time (s),T (°C)\n{pulses}")).values.max() == 85


def test_a_power_is_read_in_watts_without_its_codes(tmp_path):
    rows = "".join(f"{k},{-9999 if k == 5 else -0.001 if k == 6 else k % 2},25\n" for k in range(20))
    log = read(write(tmp_path, "a.csv", f"t (s),Loss [kW],T (°C)\n{rows}"), quantity="power", coolant_temperature=40)
    assert (log.values.min(), log.values.max(), len(log.values), len(log.warnings)) == (0, 1000, 19, 2)


def workbook(folder, heading, cell, number_format, step=600):
    book = openpyxl.Workbook()
    book.active.append(["Bench", 3])
    sheet = book.create_sheet("data")
    sheet.append([heading, "T (°C)"])
    for k in range(100):
        sheet.append([cell(k * step), 20 + k % 7])
        sheet.cell(k + 2, 1).number_format = number_format
    book.save(folder / "log.xlsx")
    return folder / "log.xlsx"


@pytest.mark.parametrize("number_format", ["[h]:mm:ss", "h:mm:ss", "mm:ss.0", "[mm]:ss", "d h:mm"])
@pytest.mark.parametrize("step", [1800, 86400])
def test_excels_durations_are_durations_whatever_their_format(tmp_path, number_format, step):
    path = workbook(tmp_path, "time (h)", lambda seconds: seconds / 86400, number_format, step)
    assert read(path).times == pytest.approx(step * np.arange(100))


def test_a_sheet_whose_stored_size_is_stale_is_read_whole(tmp_path):
    path = workbook(tmp_path, "when", lambda seconds: START + timedelta(seconds=seconds), "m/d/yy h:mm")
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(tmp_path / "stale.xlsx", "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b"A1:B101", b"A1:B11"))
    assert read(tmp_path / "stale.xlsx").times == pytest.approx(600 * np.arange(100))


@given(
    st.datetimes(datetime(1995, 1, 1), datetime(2040, 1, 1)),
    st.sampled_from(["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%d-%b-%y", "%b %d %Y", "%m/%d/%y", ""]),
    st.sampled_from([" %H:%M:%S", " %H:%M", " %I:%M:%S %p", ";%H:%M:%S.%f", " %H:%M:%S%z"]),
    st.booleans(),
)
def test_any_spelling_of_any_moment_is_read_rightly_or_asks_for_the_order(tmp_path, start, day, clock, newest_first):
    zone = ZoneInfo("America/New_York") if "z" in clock else UTC
    moments = [(start.replace(tzinfo=UTC) + timedelta(hours=5 * k)).astimezone(zone) for k in range(13)]
    rows = [f"{moment:{day}{clock}};{value}" for moment, value in zip(moments, VALUES, strict=True)]
    path = write(tmp_path, f"{hash((start, day, clock, newest_first))}.csv", "\n".join(rows[:: 1 - 2 * newest_first]))
    try:
        log = read(path)
    except InputError as error:
        assert "date_order" in str(error)
        log = read(path, date_order="dmy" if day[1] == "d" else "mdy")
    assert (log.times.tolist(), log.values.tolist()) == ((30 * TIMES).tolist(), VALUES.tolist())


@given(
    st.sampled_from(sorted(CASES.iterdir())),
    st.floats(0, 1),
    st.integers(0, 200),
    st.sampled_from([b"", b"-", b"9" * 30, b"\n", b",", b":", b'"', b"\xff"]),
)
def test_a_damaged_log_is_read_or_refused_but_never_crashes(tmp_path, path, place, length, insert):
    data = path.read_bytes()
    at = int(place * len(data))
    damaged = tmp_path / f"{path.stem}-{at}-{length}-{insert.hex()}.csv"
    damaged.write_bytes(data[:at] + insert + data[at + length :])
    with suppress(InputError):
        log = read(damaged)
        assert (np.diff(log.times) > 0).all()
        assert np.isfinite(log.values).all()


def test_check_says_what_was_read_and_the_plot_loses_no_peak(tmp_path, capsys):
    loading = f'profile = "table"\nfile = "{CASES / "bad-sentinel.csv"}"\n'
    study = re.sub(r'(?s)profile = "atc".*?cycles = 2\n', lambda _: loading, BAR_STUDY)
    print_check(read_input(bar_study_file(tmp_path, study), [], "auto", []))
    said = capsys.readouterr().out
    assert "12 rows (1 more left out) over 2 h, from 20 to 100 °C\n  time: 'time (s)' in s\n" in said
    assert re.search(r"warning: \S*bad-sentinel.csv:8: '-9999'", said)

    values = np.random.default_rng(0).normal(40, 1, 20_000).round(3)
    log = read(write(tmp_path, "a.csv", "t (s),T (°C)\n" + "".join(f"{k},{v}\n" for k, v in enumerate(values))))
    shown = log_plot(LogRecord.of(log)).axes[0].lines[0].get_ydata()
    assert (len(shown) < 1100, shown.min(), shown.max()) == (True, values.min(), values.max())
