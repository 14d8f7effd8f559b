"""A p-value for each peak, from the peaks of noise that has the recording's background."""

from dataclasses import dataclass

import numpy as np
from threadpoolctl import threadpool_limits

from tfpeaks.data.signal import Artifacts, Signal, spectrogram_top_hz
from tfpeaks.peaks.background import Background, estimate_background, in_spectrogram
from tfpeaks.peaks.baseline import Baseline
from tfpeaks.peaks.extract import extract_peaks, kept_peaks
from tfpeaks.peaks.null import MIN_PEAKS, Sized, chance_of
from tfpeaks.peaks.refine import refine_peaks
from tfpeaks.peaks.second_pass import longer_windows, search_within, second_baseline
from tfpeaks.peaks.surrogate import is_inside_part, make_surrogate
from tfpeaks.settings.schema import Settings
from tfpeaks.spectra.spectrogram import compute_spectrogram
from tfpeaks.utils.arrays import Columns, Floats, select
from tfpeaks.utils.progress import warn

_UNTESTED = "The peaks have no p-values, so there are no salient histograms and no spindles: "


@dataclass(frozen=True, eq=False)
class Baselines:
    """The first pass's baseline, and the time that it was not taken from."""

    first: Baseline
    outside: Artifacts


def p_values(
    peaks: Columns,
    signal: Signal,
    artifacts: Artifacts,
    baselines: Baselines,
    settings: Settings,
    threads: int = 1,
) -> Floats:
    """The chance that a noise peak of about that frequency and background is at least as large.

    The noise goes through the night's own baseline and passes. The values are NaN, with a warning,
    if the night has no clean background or the noise has too few peaks.
    """
    # With more threads, sums would be taken in another order and the last digits would differ.
    with threadpool_limits(1):
        top_hz = spectrogram_top_hz(signal.usable_hz, settings.spectrogram)
        background = estimate_background(signal, artifacts, top_hz)
        if background is None:
            warn([f"{_UNTESTED}no stretch of the EEG is clean for long enough."])
            return np.full(len(peaks["PeakTime"]), np.nan)
        noise, noise_background = make_surrogate(signal, background, top_hz, settings.chance.seed)
        baseline, windows = baselines.first, settings.spectrogram
        spectrogram = compute_spectrogram(noise, windows)
        found = extract_peaks(spectrogram, baseline, settings, threads)
        if settings.peaks.second_pass:
            baseline = second_baseline(signal, baselines.outside, settings, threads)
            windows = longer_windows(settings)
            found = kept_peaks(search_within(noise, baseline, found, settings), threads)
        if settings.peaks.refine_frequency:
            found = refine_peaks(found, noise, settings.peaks.refine_window_s, threads)
        by_chance = select(found.table, is_inside_part(found.table["PeakTime"]))
        if (count := len(by_chance["PeakTime"])) < MIN_PEAKS:
            warn([f'{_UNTESTED}noise gave only {count} peaks. Widen the limits under "peaks".'])
            return np.full(len(peaks["PeakTime"]), np.nan)
        rate = signal.sampling_rate
        return chance_of(
            _sized(peaks, in_spectrogram(background, rate, windows), baseline),
            _sized(by_chance, in_spectrogram(noise_background, rate, windows), baseline),
            windows.time_half_bandwidth / windows.window_s,
        )


def _sized(peaks: Columns, background: Background, baseline: Baseline) -> Sized:
    """The size is the volume above the background, in units of the noise in so large an area."""
    frequencies = peaks["PeakFrequency"]
    level = background.at(peaks["PeakTime"], frequencies)
    level -= np.log(np.interp(frequencies, baseline.frequencies, baseline.power))
    excess = peaks["Volume"] / np.exp(level) - peaks["Area"]
    return Sized(excess / np.sqrt(peaks["Area"]), frequencies, level)
