"""Turns a .dat file into each element's dissipation, step by step, and into the joints' averages."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ...errors import SolverError
from ..job import CcxJob, CcxResponse, RegionHistory
from .averaging import ElementMeans, PointWeights, as_matrices, mises, whole_volumes
from .dat import DatTable, read_dat
from .output_requests import AVERAGED, MARKERS, NATIVE, OURS, Probe

# Columns of an SDV table, after the element and the point: see laws.h.
_STEP_ENERGY, _STEP_STRAIN, _CREEP, _PLASTIC, _TEMPERATURE, _TENSOR = 4, 5, 6, 7, 9, slice(10, 16)
_MOST_MOMENTS = 40
_FROM_MANDEL = np.array([1, 1, 1, 0.5**0.5, 0.5**0.5, 0.5**0.5])


@dataclass
class StepState:
    """One value for each element of the set AVERAGED."""

    volume: np.ndarray
    energy: np.ndarray
    """Of this step alone, like `strain`."""
    strain: np.ndarray
    creep_strain: np.ndarray
    """Since the start. This and those below are NaN for ccx's own materials."""
    plastic_strain: np.ndarray
    temperature: np.ndarray
    tensor: np.ndarray


class _NativeWork:
    """Sums Mises stress times inelastic strain, by the trapezoidal rule, for ccx's own plasticity and creep."""

    def __init__(self, probe: Probe) -> None:
        self.probe = probe
        self.points = np.empty(0)
        """Each as 1000 × its element + its number, in rising order, like the values below."""
        self.stress, self.strain, self.creeps = np.empty(0), np.empty(0), np.empty(0, bool)

    def _rows_of(self, strains: np.ndarray, stress: np.ndarray) -> np.ndarray:
        """Points come and go with *MODEL CHANGE."""
        points = 1000 * strains[:, 0] + strains[:, 1]
        if (is_new := ~np.isin(points, self.points)).any():
            elements, first_stress = strains[is_new, 0], stress[is_new]
            for value, yielding in self.probe.first_yield.items():
                first_stress[np.isin(elements, yielding)] = value
            order = np.argsort(np.append(self.points, points[is_new]))
            self.points = np.append(self.points, points[is_new])[order]
            self.stress = np.append(self.stress, first_stress)[order]
            self.strain = np.append(self.strain, np.zeros(len(elements)))[order]
            self.creeps = np.append(self.creeps, np.isin(elements, self.probe.creeps))[order]
        return np.searchsorted(self.points, points)

    def advance(self, stresses: np.ndarray, strains: np.ndarray, starts_step: bool) -> np.ndarray:
        """The energy and strain of this increment, at each point."""
        if len(stresses) != len(strains) or stresses.shape[1] < 8:
            raise SolverError("the tables of stress and strain are cut short")
        stress = mises(stresses[:, 2:8])
        at = self._rows_of(strains, stress)
        flow, before, creeps = (strains[:, 2] - self.strain[at]).clip(0), self.stress[at], self.creeps[at]
        # Plastic flow resumes at the stress where it stopped. A load may jump as a step starts.
        start = np.where(creeps, stress if starts_step else before, np.minimum(before, stress))
        self.stress[at], self.strain[at] = np.where(creeps | (flow > 0), stress, before), strains[:, 2]
        return np.column_stack([flow * (start + stress) / 2, flow])


def step_states(dat: Path, probe: Probe, steps: range) -> Iterator[StepState]:
    """The state at the end of each of these steps, which are those that the file holds."""
    elements = probe.sets[AVERAGED]
    weights = {name: PointWeights(probe.mesh, probe.sets[name]) for name in (OURS, NATIVE)}
    ours_at, native_at = (np.searchsorted(elements, probe.sets[name]) for name in (OURS, NATIVE))
    work, native_sum = _NativeWork(probe), np.zeros((len(native_at), 2))
    ours, volume = ElementMeans(weights[OURS], 11), np.zeros(len(elements))
    native: dict[bool, list[np.ndarray]] = {True: [], False: []}
    state, marker, done, time = None, "", 0, 0.0

    def wanted(table: DatTable) -> bool:
        return table.set_name in (OURS, NATIVE, AVERAGED, *MARKERS)

    for table, rows in read_dat(dat, wanted):
        if rows.shape[1] < {OURS: _TENSOR.stop, NATIVE: 3}.get(table.set_name, 2):
            raise SolverError(f"{dat.name} has a table that is cut short")
        if table.set_name == OURS:
            ours.add(
                rows,
                np.hstack([rows[:, [_STEP_ENERGY, _STEP_STRAIN, _CREEP, _PLASTIC, _TEMPERATURE]], rows[:, _TENSOR]]),
            )
        elif table.set_name == NATIVE:
            native[table.quantity == "stresses"].append(rows)
        elif table.set_name == AVERAGED:
            volume[np.searchsorted(elements, rows[:, 0]).clip(max=len(elements) - 1)] = rows[:, 1]
        else:
            if starts_step := table.set_name != marker:
                if state:
                    yield state
                marker, done, native_sum = table.set_name, done + 1, 0 * native_sum
            absent = probe.absent[min(steps.start - 2 + done, len(probe.absent) - 1)]
            is_present = ~np.isin(elements, absent)
            values = np.zeros((len(elements), 11))
            values[native_at, 2:] = np.nan
            values[ours_at] = ours.means(absent=absent)
            if is_present[native_at].any():
                if not (native[True] and native[False]):
                    raise SolverError(f"{dat.name} lacks a table of stress or strain")
                stresses, strains = np.vstack(native[True]), np.vstack(native[False])
                means = ElementMeans(weights[NATIVE], 2)
                means.add(strains, work.advance(stresses, strains, starts_step))
                values[native_at, :2] = native_sum = native_sum + means.means(absent=absent)
            if (is_lacking := is_present & ~(volume > 0)).any():
                raise SolverError(f"{dat.name} lacks the volume of element {elements[is_lacking][0]}")
            energy, strain, creep, plastic, temperature = values[:, :5].T
            volume = whole_volumes(probe.mesh, elements, volume) * is_present
            state = StepState(volume, energy, strain, creep, plastic, temperature, values[:, 5:] * _FROM_MANDEL)
            ours, volume, native = ElementMeans(weights[OURS], 11), 0 * volume, {True: [], False: []}
            time = table.time
    end = sum(probe.periods[: steps.stop - 1])
    if state is None or done != len(steps) or (time < end * (1 - 2e-6) and not probe.resets_time):
        raise SolverError(
            f"{dat.name} ends at time {time:g} of {end:g}, in step {steps.start - 1 + done} of {steps.stop - 1}"
        )
    yield state


def _telling_moments(tensors: list[np.ndarray]) -> list[np.ndarray]:
    """Of a cycle with too many to compare in pairs: some at even spaces, and the extremes of its main modes."""
    if len(tensors) <= _MOST_MOMENTS:
        return tensors
    strains = np.nan_to_num(np.reshape(tensors, (len(tensors), -1)))
    modes = np.linalg.svd(strains - strains.mean(axis=0), full_matrices=False)[0][:, :3]
    spaced = np.linspace(0, len(tensors) - 1, _MOST_MOMENTS).astype(int)
    return [tensors[k] for k in {*spaced, *modes.argmin(axis=0), *modes.argmax(axis=0)}]


def _shear_range(tensors: list[np.ndarray]) -> np.ndarray:
    """Each element's largest engineering shear between two moments of a cycle, on whichever plane.

    It is NaN for a cycle of one step, whose extremes were not printed.
    """
    moments = as_matrices(np.nan_to_num(_telling_moments(tensors)))
    ranges = np.zeros(len(tensors[0]))
    for later in range(1, len(moments)):
        principal = np.linalg.eigvalsh(moments[:later] - moments[later])
        ranges = np.maximum(ranges, (principal[..., -1] - principal[..., 0]).max(axis=0))
    return np.where(np.isnan(tensors[0][:, 0]) | (len(tensors) < 2), np.nan, ranges)


def _mean(values: np.ndarray, weights: np.ndarray) -> float:
    return float((values * weights).sum() / weights.sum())


def read_response(dat: Path, probe: Probe, job: CcxJob, steps: range) -> CcxResponse:
    times = np.cumsum(probe.periods).tolist()[steps.start - 1 : steps.stop - 1]
    if not probe.sets[AVERAGED].size:
        list(read_dat(dat, lambda _: False))
        return CcxResponse(times, {})
    rows = {name: np.searchsorted(probe.sets[AVERAGED], probe.mesh.element_sets[name]) for name in job.regions}
    series: dict[str, dict[str, list[float]]] = {
        name: {"energy": [], "strain": [], "temperature": [], "shear_range": []} for name in rows
    }
    in_joints = np.concatenate([np.empty(0, int), *rows.values()])
    first_seen = np.zeros(len(probe.sets[AVERAGED]))  # each element's volume
    tensors: dict[str, list[np.ndarray]] = {name: [] for name in rows}
    largest = 0.0
    for number, state in enumerate(step_states(dat, probe, steps), steps.start):
        window = next((window for window in job.windows if window[0] <= number <= window[1]), None)
        first_seen = np.where(first_seen > 0, first_seen, state.volume)
        present = first_seen * (state.volume > 0)
        if not job.jumps or number <= job.jumps[0].window[1]:
            largest = float(np.nan_to_num(mises(state.tensor[in_joints]) / 1.5).max(initial=largest))
        for name, at in rows.items():
            # A joint is averaged over the elements that it has in this step. One that has none dissipates nothing.
            volume = present[at] if present[at].any() else np.ones(len(at))
            for key in ("energy", "strain", "temperature"):
                series[name][key].append(_mean(getattr(state, key)[at], volume))
            if window:
                tensors[name].append(state.tensor[at])
            if window and number == window[1]:
                series[name]["shear_range"].append(_mean(_shear_range(tensors[name]), volume))
                tensors[name] = []

    def known(values: list[float]) -> list[float] | None:
        return values if np.isfinite(values).all() else None

    regions = {
        name: RegionHistory(
            float(first_seen[rows[name]].sum()),
            s["energy"],
            s["strain"],
            known(s["temperature"]),
            known(s["shear_range"]),
        )
        for name, s in series.items()
    }
    return CcxResponse(times, regions, largest)
