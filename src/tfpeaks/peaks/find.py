"""All stages from a signal to its peaks, in memory."""

from tfpeaks.data.signal import Artifacts, Signal
from tfpeaks.peaks.baseline import Baseline, estimate_baseline
from tfpeaks.peaks.extract import extract_peaks
from tfpeaks.peaks.refine import refine_peaks
from tfpeaks.peaks.regions import Regions
from tfpeaks.peaks.second_pass import second_pass
from tfpeaks.settings.schema import Settings
from tfpeaks.spectra.spectrogram import compute_spectrogram
from tfpeaks.utils.arrays import Columns


def peaks_of(signal: Signal, artifacts: Artifacts, settings: Settings, threads: int = 1) -> Columns:
    """The final table of kept peaks, equal to the workflow's bit for bit."""
    return regions_of(signal, artifacts, settings, threads)[0].table


def regions_of(
    signal: Signal, artifacts: Artifacts, settings: Settings, threads: int = 1
) -> tuple[Regions, Baseline]:
    """The same peaks with their pixels, and the first pass's baseline.

    The spectrogram is too large to hold, so it is computed twice: for baseline and for peaks.
    """
    spectrogram = compute_spectrogram(signal, settings.spectrogram)
    baseline = estimate_baseline(spectrogram, artifacts, settings.baseline, threads)
    peaks = extract_peaks(spectrogram, baseline, settings, threads)
    if settings.peaks.second_pass:
        peaks = second_pass(signal, artifacts, peaks, settings, threads)
    if settings.peaks.refine_frequency:
        peaks = refine_peaks(peaks, signal, settings.peaks.refine_window_s, threads)
    return peaks, baseline
