"""A calibration in sentences and tables, for the console and the page alike."""

from ...study.calibration.record import CalibrationRecord
from ..numbers import number
from ..text_table import TextTable


def metric_name(record: CalibrationRecord) -> str:
    return {"energy": "energy (MPa)", "strain": "inelastic strain"}.get(record.metric, record.metric.replace("_", " "))


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def summary_lines(record: CalibrationRecord) -> list[str]:
    specimens, failures = (sum(getattr(each, key) for each in record.conditions) for key in ("specimens", "failures"))
    law = record.law
    unit = f", with the energy in {law['energy_unit']}" if "energy_unit" in law else ""
    lines = [
        f"The law {law['law']} is fitted to {_counted(specimens, 'specimen')} in "
        f"{_counted(len(record.conditions), 'condition')}, of which {failures:,} failed.",
        f"It gives the {law['life_is']} life of one connection{unit}.",
    ]
    if record.kept:
        lines.append(f"Kept as the study has {'them' if record.kept[1:] else 'it'}: {', '.join(record.kept)}.")
    if service := record.service:
        tested = [each.metric for each in record.conditions if each.failures]
        side = "below" if service.metric < min(tested) else "above"
        reach = f"extrapolates a factor of {number(service.beyond_tests)} {side} the tests"
        reach = reach if service.beyond_tests > 1.005 else "lies within the tests, and does not extrapolate"
        lines.append(
            f"The study {reach}: the {metric_name(record)} of {service.joint} is {number(service.metric)}, "
            f"and the {law['life_is']} life of one connection {number(service.life)}."
        )
    return lines


def constants_table(record: CalibrationRecord) -> TextTable:
    rows = []
    for name in sorted([*record.intervals, *record.kept], key=lambda name: (name == "weibull_shape", name)):
        interval = " to ".join(map(number, record.intervals[name])) if name in record.intervals else "kept"
        rows.append([name, number(record.law.get(name, 0.0), 4), interval, number(record.start.get(name), 4)])
    return TextTable(["constant", "fitted", "95% interval", "before"], rows)


def conditions_table(record: CalibrationRecord) -> TextTable:
    headings = ["condition", "failed", "joint", metric_name(record), "63% life by the law", "own 63% life", "own shape"]
    rows = [
        [
            each.name,
            f"{each.failures} of {each.specimens}",
            each.joint,
            *map(number, (each.metric, each.fitted_life, each.own_life, each.own_shape)),
        ]
        for each in record.conditions
    ]
    return TextTable(headings, rows)


def loadings_table(record: CalibrationRecord) -> TextTable:
    rows = []
    for each in record.conditions:
        others = (f"{key} = {value}" for key, value in each.settings.items() if key not in each.loading)
        rows.append([each.name, "; ".join([each.loading, *(text for text in others if "_range" not in text)])])
    return TextTable(["condition", "solved as (mm, s, °C, °C/min)"], rows)
