"""Give each peak its stage, SO-power and SO-phase, and say whether it is counted."""

import numpy as np

from tfpeaks.data.signal import Artifacts
from tfpeaks.histograms.counted import is_counted
from tfpeaks.hypnogram import Hypnogram
from tfpeaks.settings.schema import HistogramSettings
from tfpeaks.slow_oscillations.phase import SoPhase
from tfpeaks.slow_oscillations.power import SoPower
from tfpeaks.stages import Stage
from tfpeaks.utils.arrays import Columns, Ints


def peak_stages(peaks: Columns, artifacts: Artifacts, night: Hypnogram) -> Ints:
    """The stage at each peak's time, or the code for artifact."""
    times = peaks["PeakTime"]
    return np.where(artifacts.at(times), int(Stage.ARTIFACT), night.stage_at(times))


def annotate_peaks(
    peaks: Columns,
    so_power: SoPower,
    so_phase: SoPhase,
    artifacts: Artifacts,
    night: Hypnogram,
    settings: HistogramSettings,
) -> Columns:
    """The table with PeakStage, SOpower, SOphase and InHistograms added."""
    times, frequencies = peaks["PeakTime"], peaks["PeakFrequency"]
    low_hz, high_hz = settings.frequency.range
    in_range = (frequencies >= low_hz) & (frequencies < high_hz)
    return peaks | {
        "PeakStage": peak_stages(peaks, artifacts, night),
        "SOpower": so_power.at(times, artifacts),
        "SOphase": so_phase.at(times),
        "InHistograms": (in_range & is_counted(times, artifacts, night, settings)).astype(np.int64),
    }
