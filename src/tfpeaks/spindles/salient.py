"""The recommended spindle detector: the salient sigma peaks of NREM sleep."""

import numpy as np

from tfpeaks.data.signal import Artifacts, Signal
from tfpeaks.hypnogram import Hypnogram
from tfpeaks.settings.schema import SpindleSettings
from tfpeaks.slow_oscillations.phase import SoPhase
from tfpeaks.spindles.events import is_searched, searched_stages, stacked, stage_summary
from tfpeaks.spindles.waveform import SEARCH_HZ, measure_waveforms
from tfpeaks.stages import NREM
from tfpeaks.utils.arrays import Bools, Columns, select

KINDS = ("slow", "fast", "all")
_MEANS = ("duration_s", "amplitude_uv", "frequency_hz", "so_phase")


def detect_spindles(
    peaks: Columns,
    signal: Signal,
    night: Hypnogram,
    so_phase: SoPhase,
    alpha: float,
    settings: SpindleSettings,
) -> Columns:
    """A row for each spindle, in order of time, from peaks that have their stage and p-value."""
    low_hz, high_hz = settings.band_hz
    frequencies = peaks["PeakFrequency"]
    near = (frequencies >= low_hz - SEARCH_HZ) & (frequencies <= high_hz + SEARCH_HZ)
    near &= is_searched(peaks["PeakStage"], night) & (peaks["PValue"] <= alpha)
    peaks = select(peaks, near)
    shape = measure_waveforms(signal, peaks["PeakTime"], peaks["PeakFrequency"], settings)
    share, frequencies = shape.pop("relative_power"), shape["frequency_hz"]
    found = {
        "time_s": peaks["PeakTime"],
        **shape,
        "p_value": peaks["PValue"],
        "stage": peaks["PeakStage"],
        "so_phase": so_phase.at_windows(peaks["PeakTime"]),
        "kind": np.where(frequencies >= settings.fast_from_hz, "fast", "slow"),
        "relative_power": share,
    }
    is_spindle = (frequencies >= low_hz) & (frequencies <= high_hz)
    is_spindle &= found["duration_s"] >= settings.min_duration_s - 1e-9
    found = select(found, is_spindle & (share >= settings.min_relative_power))
    found = select(found, np.argsort(found["time_s"], kind="stable"))
    return select(found, _without_repeats(found))


def spindle_summary(
    spindles: Columns,
    peaks: Columns,
    artifacts: Artifacts,
    night: Hypnogram,
    top_hz: float,
    settings: SpindleSettings,
) -> Columns:
    """A row for each kind and stage.

    There is no rate if the peaks have no p-values, or end at a ``top_hz`` within the band.
    """
    searched = searched_stages(artifacts, night)
    if np.isnan(peaks["PValue"]).all() or top_hz < settings.band_hz[1]:
        searched = searched[:0]
    tables = []
    for kind in KINDS:
        own = of_kind(spindles, kind)
        table = stage_summary(own, searched, 1 / artifacts.sampling_rate, NREM, _MEANS)
        tables.append({"kind": np.full(len(table["stage"]), kind)} | table)
    return stacked(tables)


def of_kind(spindles: Columns, kind: str) -> Columns:
    """The spindles of one of `KINDS`."""
    return spindles if kind == "all" else select(spindles, spindles["kind"] == kind)


def _without_repeats(found: Columns) -> Bools:
    """The watershed may cut a spindle in two. A peak within a more salient one is part of it."""
    kept = np.ones(len(found["time_s"]), dtype=bool)
    first = np.searchsorted(found["time_s"], found["start_s"])
    stop = np.searchsorted(found["time_s"], found["end_s"], side="right")
    settled = np.zeros_like(kept)
    for row in np.argsort(found["p_value"], kind="stable"):
        within = slice(first[row], stop[row])
        if kept[row] and not settled[within].any():
            kept[within], settled[row] = False, True
    return settled
