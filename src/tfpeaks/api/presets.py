"""Analyse a night with the fast and the precision preset."""

from tfpeaks.analysis import analyze
from tfpeaks.eeg import Eeg
from tfpeaks.histograms.presets import COMPARED, Comparison, has_partner
from tfpeaks.hypnogram import Hypnogram
from tfpeaks.settings.schema import Settings


def compare_presets(
    eeg: Eeg, night: Hypnogram | None, settings: Settings, threads: int
) -> Comparison:
    """Analyse the night twice. Settings that would override a preset are set aside."""
    own = settings.peaks.replace(merge_threshold=None, stride=None, segment_s=None)
    fast, precision = (
        analyze(eeg, night, settings.replace(peaks=own.replace(preset=preset)), threads)
        for preset in COMPARED
    )
    return Comparison(
        {
            "fast": fast.peaks.assign(Matched=has_partner(fast.peaks, precision.peaks)),
            "precision": precision.peaks.assign(Matched=has_partner(precision.peaks, fast.peaks)),
        },
        {
            "fast": fast.histograms.without_thin_rows(),
            "precision": precision.histograms.without_thin_rows(),
        },
    )
