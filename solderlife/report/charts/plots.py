"""The charts of the report."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter
from scipy.special import ndtri

from ...reliability.answers.diagnostics import SurrogateSummary, TrainingRound
from ...reliability.answers.life_curves import LifeDistribution
from ...reliability.estimators.sensitivity import Sensitivity
from ...reliability.fatigue.life_fits import families
from ...study.results.record import StudyRecord
from ...study.results.solution import Solution
from ...verification.comparison import Comparison
from ..numbers import number

# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#7f7f7f"]
_MOST_IN_LEGEND = 12


def label(text: str) -> str:
    """matplotlib would read dollar signs as mathematics, and hide a name that starts with an underscore."""
    return (" " * text.startswith("_") + text[:40]).replace("$", r"\$")


def new_figure(count: int = 1, width: float = 5.6, height: float = 3.6) -> tuple[Figure, list[Axes]]:
    columns = min(count, 3)
    figure = Figure((width, height * math.ceil(count / columns)), layout="constrained")
    axes = [figure.add_subplot(math.ceil(count / columns), columns, k + 1) for k in range(count)]
    for plot in axes:
        plot.set_prop_cycle(color=COLOURS)
        plot.spines[["top", "right"]].set_visible(False)
        plot.grid(alpha=0.25)
        plot.set_axisbelow(True)
    return figure, axes


def label_lives(plot: Axes) -> None:
    """Over a decade or so, matplotlib's own labels of a logarithmic axis run into each other."""
    low, high = plot.get_xlim()
    if high < 300 * low:
        in_each_decade = (1, 2, 5) if high < 40 * low else (1, 3)
        plot.xaxis.set_major_locator(LogLocator(subs=in_each_decade) if high > 6 * low else MaxNLocator(3))
        plot.xaxis.set_major_formatter(lambda value, _: number(value))
    plot.xaxis.set_minor_formatter(NullFormatter())


def add_legend(plot: Axes) -> None:
    if 1 < len(plot.get_legend_handles_labels()[0]) <= _MOST_IN_LEGEND:
        plot.legend(frameon=False, fontsize=8)


def load_profile(solution: Solution, joint: str) -> Figure | None:
    """The whole history beside its last cycle, which storage would dwarf."""
    case, units = solution.case, solution.case.units
    history = case.history(solution.response, joint).temperature
    if history is None or units is None:
        return None
    times, temperatures = np.array(solution.response.times) * units.seconds, units.to_celsius(np.array(history))
    times, temperatures = (
        np.append(0, times),
        np.append(case.timeline.initial_temperature if case.timeline else np.nan, temperatures),
    )
    first, last = case.cyclings[-1].windows[-1]
    figure, axes = new_figure(2, 11.2, 3)
    for plot, shown, title in zip(
        axes, (slice(None), slice(first - 1, last + 1)), ("solved history", "last cycle"), strict=True
    ):
        elapsed = times[shown] - times[shown][0]
        unit, size = next((pair for pair in (("h", 3600), ("min", 60)) if elapsed[-1] > 3 * pair[1]), ("s", 1))
        plot.plot(elapsed / size, temperatures[shown], marker="." * (title == "last cycle"))
        plot.set(xlabel=f"time ({unit})", ylabel="joint temperature (°C)", title=title)
    return figure


def shear_loops(loops: dict[str, np.ndarray], stress_unit: str) -> Figure | None:
    if not loops:
        return None
    figure, (plot,) = new_figure()
    for joint, loop in loops.items():
        strain, stress = loop.T
        plot.plot(100 * (strain - (strain.max() + strain.min()) / 2), stress, marker=".", label=label(joint))
    plot.set(xlabel="shear strain about its middle (%)", ylabel=f"shear stress ({stress_unit})")
    add_legend(plot)
    return figure


def failure_curves(record: StudyRecord) -> Figure:
    figure, (plot,) = new_figure()
    for name, curve in record.life_curves.items():
        style: dict[str, Any] = {"color": "black", "linestyle": "--"} if name == "system" else {}
        (line,) = plot.loglog(
            curve.cycles, np.where(curve.probability, curve.probability, np.nan), label=label(name), **style
        )
        plot.fill_between(curve.cycles, curve.lower, curve.upper, color=line.get_color(), alpha=0.15, linewidth=0)
    plot.axvline(record.target_cycles, color="#555555", linewidth=1, linestyle=":")
    least = 1e-3 if record.verdict.is_upper_bound else min(1e-3, record.verdict.probability / 3)
    plot.set(xlabel=f"{record.nominal.counts} (dotted: the target)", ylabel="probability of failure", ylim=(least, 1.1))
    label_lives(plot)
    add_legend(plot)
    return figure


def beta_curve(record: StudyRecord) -> Figure:
    figure, (plot,) = new_figure()
    curve = record.life_curves[record.verdict.weakest_joint]
    shown = (np.array(curve.probability) > 5e-4) & (np.array(curve.probability) < 0.97)
    plot.semilogx(np.array(curve.cycles)[shown], -ndtri(np.array(curve.probability)[shown]), label="sampling")
    plot.semilogx(record.beta_curve.cycles, record.beta_curve.beta, "o", label="FORM")
    plot.set(xlabel=f"target life ({record.nominal.counts})", ylabel="reliability index β")
    label_lives(plot)
    add_legend(plot)
    return figure


def life_distribution(distribution: LifeDistribution) -> Figure:
    figure, (plot,) = new_figure()
    plot.stairs(distribution.density, distribution.edges, fill=True, color="#d0d5da", label="sampled")
    lives = np.linspace(distribution.edges[0], distribution.edges[-1], 300)
    for fit in distribution.fits:
        density = families()[fit.distribution].pdf(lives, fit.shape, fit.location, fit.scale)
        plot.plot(lives, density, label=f"{fit.distribution}, {fit.method}")
    plot.set(xlabel="life", ylabel="density", ylim=(0, 1.5 * max(distribution.density)))
    add_legend(plot)
    return figure


def elasticities(table: dict[str, Sensitivity]) -> Figure:
    rows = sorted(table.items(), key=lambda item: abs(item[1].probability_elasticity or 0))[-16:]
    figure, (plot,) = new_figure(height=max(2.4, 0.9 + 0.26 * len(rows)))
    values = [row.probability_elasticity or 0 for _, row in rows]
    plot.barh([label(name) for name, _ in rows], values, color=[COLOURS[value > 0] for value in values])
    plot.set(xlabel="% change in Pf when the parameter grows by 1%")
    return figure


def surrogate_slices(surrogate: SurrogateSummary, metric: str) -> Figure | None:
    if not surrogate.slices:
        return None
    figure, axes = new_figure(len(surrogate.slices), 11.2, 2.7)
    for plot, (name, cut) in zip(axes, surrogate.slices.items(), strict=True):
        plot.plot(cut.input, cut.value)
        plot.fill_between(cut.input, cut.lower, cut.upper, alpha=0.2, linewidth=0)
        plot.set(xlabel=label(name), ylabel=metric.replace("_", " "))
        plot.sharey(axes[0])
    return figure


def left_out_fit(surrogate: SurrogateSummary) -> Figure:
    figure, (plot,) = new_figure()
    fits = [fit for fit in surrogate.fits if fit.metric == surrogate.fits[0].metric]
    for fit in fits:
        solved, left_out = np.array(fit.solved), np.array(fit.left_out, float)
        plot.plot(solved, 100 * (left_out / solved - 1), "o", markersize=4, label=label(f"{fit.joint}, {fit.cycling}"))
    plot.axhline(0, color="black", linewidth=0.8)
    plot.set(xlabel=f"{fits[0].metric.replace('_', ' ')} of the FE run", ylabel="error with that run left out (%)")
    add_legend(plot)
    return figure


def convergence(history: list[TrainingRound]) -> Figure:
    figure, (plot,) = new_figure()
    runs, middle, lower, upper = np.array([(row.runs, row.probability, row.lower, row.upper) for row in history]).T
    plot.errorbar(runs, middle, [(middle - lower).clip(0), (upper - middle).clip(0)], marker="o", capsize=4)
    plot.set(xlabel="FE runs", ylabel="system Pf, with the surrogate's bounds", xlim=(runs[0] - 1, runs[-1] + 1))
    plot.xaxis.set_major_locator(MaxNLocator(integer=True))
    return figure


def parity(comparison: Comparison) -> Figure:
    groups = list(comparison.pairs.groupby("quantity", sort=False))
    figure, axes = new_figure(len(groups), 4.2 * min(len(groups), 3), 4)
    for plot, (quantity, pairs) in zip(axes, groups, strict=True):
        ends = np.array([min(0, pairs["reference"].min()), max(0, pairs["reference"].max())])
        plot.fill_between(
            ends, ends * (1 - comparison.tolerance), ends * (1 + comparison.tolerance), color="#d0d5da", linewidth=0
        )
        plot.plot(ends, ends, color="black", linewidth=0.8)
        plot.plot(pairs["reference"], pairs["ours"], "o", markersize=4, alpha=0.7)
        plot.set(xlabel="reference", ylabel="solderlife", title=str(quantity).replace("_", " "))
    return figure
