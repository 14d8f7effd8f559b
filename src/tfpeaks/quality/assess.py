"""The figures and warnings by which to judge whether a recording can be trusted."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from tfpeaks.data.signal import Artifacts, Signal
from tfpeaks.eeg import amplitude_warnings
from tfpeaks.histograms.counted import counted_mask
from tfpeaks.hypnogram import Hypnogram
from tfpeaks.settings.schema import PeakSettings, Settings
from tfpeaks.stages import SCORED, SLEEP, Stage
from tfpeaks.utils.arrays import Columns

FAST_SPINDLE_HZ = (12, 16)
_RAYLEIGH_Z_AT_1_PERCENT = 4.6


def assess_quality(
    signal: Signal,
    artifacts: Artifacts,
    night: Hypnogram,
    peaks: Columns,
    earlier_warnings: Iterable[str],
    settings: Settings,
) -> dict[str, Any]:
    """A recording's row of ``quality.csv``; None where a figure is undefined."""
    per_minute = 60 * signal.sampling_rate
    minutes = np.bincount(night.stage_at(artifacts.times), minlength=len(Stage)) / per_minute
    counted_min = counted_mask(artifacts, night, settings.histograms).sum() / per_minute
    amplitude = float(signal.samples.std(where=~artifacts.mask))
    phase, on_trough = _spindle_phase(peaks)

    warnings = [*signal.warnings, *artifacts.warnings, *night.warnings, *earlier_warnings]
    if night.is_scored:
        warnings += _stage_warnings(minutes, settings)
    warnings += amplitude_warnings(signal.samples, ~artifacts.mask)
    if on_trough:
        warnings.append(
            "Fast spindles sit on the slow oscillation's trough, so the polarity may be inverted. "
            'If it is, set "invert" in the sample sheet.'
        )
    warnings += preset_warnings(settings.peaks)
    return {
        "hours_analysed": float(minutes.sum() / 60),
        **{
            f"{stage.name}_min": float(minutes[stage]) if night.is_scored else None
            for stage in SCORED
        },
        "unscored_min": float(minutes[Stage.UNKNOWN] + minutes[Stage.ARTIFACT]),
        "counted_min": float(counted_min),
        "artifact_share": float(artifacts.mask.mean()),
        "amplitude_sd_uv": amplitude,
        "peaks": len(peaks["PeakTime"]),
        "peaks_per_min": float(peaks["InHistograms"].sum() / counted_min) if counted_min else None,
        "spindle_phase_rad": phase,
        "polarity_suspect": on_trough,
        "warnings": list(dict.fromkeys(warnings)),
    }


def preset_warnings(settings: PeakSettings) -> list[str]:
    """What users of this preset must know."""
    if settings.preset == "draft":
        return ["The draft preset is too coarse in time: it is unfit for SO-phase."]
    return []


def _stage_warnings(minutes: np.ndarray, settings: Settings) -> list[str]:
    if not minutes[list(SLEEP)].any():
        return ["No sleep is scored in the analysed time."]
    warnings = []
    if not minutes[Stage.REM]:
        warnings.append("No REM is scored in the analysed time.")
    if not minutes[Stage.N3]:
        warnings.append(
            "No N3 is scored in the analysed time. The percent axis of SO-power, and the regions "
            "of interest on it, presume that N3 is reached."
        )
    if (wake := minutes[Stage.W] / minutes.sum()) > settings.quality.wake_warning_share:
        warnings.append(
            f"{wake:.0%} of the analysed time is wake, which shapes the artifact thresholds and "
            'the baseline. "start_s" and "end_s" cut it off; "histograms.sleep_period_margin_min" '
            "only keeps it from being counted."
        )
    return warnings


def _spindle_phase(peaks: Columns) -> tuple[float | None, bool]:
    """Mean SO-phase of the taller half of the fast spindles, and whether that is the trough."""
    low_hz, high_hz = FAST_SPINDLE_HZ
    rows = (peaks["PeakFrequency"] >= low_hz) & (peaks["PeakFrequency"] < high_hz)
    rows &= np.isin(peaks["PeakStage"], (Stage.N2, Stage.N3, Stage.UNKNOWN))
    rows &= np.isfinite(peaks["SOphase"])
    if not rows.any():
        return None, False
    rows &= peaks["Height"] >= np.median(peaks["Height"][rows])
    mean = np.exp(1j * peaks["SOphase"][rows]).mean()
    coupled = rows.sum() * abs(mean) ** 2 > _RAYLEIGH_Z_AT_1_PERCENT
    return float(np.angle(mean)), bool(coupled and abs(np.angle(mean)) > 2 * np.pi / 3)
