"""The prominence curve of TF-sigma: the most prominent sigma peak of each spectrum."""

from dataclasses import dataclass, replace

import numpy as np

from tfpeaks.spectra.blocks import BlockSpectrogram
from tfpeaks.spindles.prominence import half_height_points, prominent_peaks, walled
from tfpeaks.utils.arrays import Bools, Floats
from tfpeaks.utils.parallel import map_in_threads, spans
from tfpeaks.utils.progress import progress

_BLOCK_COLUMNS = 4096


@dataclass(frozen=True, eq=False)
class ProminenceCurve:
    """One value per spectrogram column, NaN where it has no peak in the band.

    ``prominence`` is in the spectrogram's unit. The peak lies at ``frequency_hz``, and is down by
    half its prominence at ``frequency_low_hz`` and ``frequency_high_hz``, ``bandwidth_hz`` apart.
    """

    time_s: Floats
    prominence: Floats
    frequency_hz: Floats
    bandwidth_hz: Floats
    frequency_low_hz: Floats
    frequency_high_hz: Floats

    @property
    def step_s(self) -> float:
        """The spacing of the columns."""
        return float(self.time_s[-1] - self.time_s[0]) / max(len(self.time_s) - 1, 1)

    def only(self, valid: Bools) -> "ProminenceCurve":
        """The curve with its prominence missing outside the valid columns."""
        return replace(self, prominence=np.where(valid, self.prominence, np.nan))


def trace_prominence(
    spectrogram: BlockSpectrogram, search_hz: tuple[float, float], band_hz: tuple[float, float]
) -> ProminenceCurve:
    """Find each column's most prominent peak in ``band_hz``, measured within ``search_hz``."""
    frequencies, count = spectrogram.frequencies, len(spectrogram.times)
    rows = slice(
        np.searchsorted(frequencies, search_hz[0]),
        np.searchsorted(frequencies, search_hz[1], side="right"),
    )
    features = np.full((5, count), np.nan, dtype=np.float32)
    pieces = spans(count if len(frequencies[rows]) >= 3 else 0, _BLOCK_COLUMNS)
    blocks = map_in_threads(lambda span: spectrogram.columns(*span)[:, rows], pieces, 1)
    for power, span in zip(progress(blocks, len(pieces), "Prominence curve"), pieces, strict=True):
        _fill(features[:, slice(*span)], power, frequencies[rows], band_hz)
    return ProminenceCurve(spectrogram.times, *features)


def _fill(
    features: Floats, power: Floats, frequencies: Floats, band_hz: tuple[float, float]
) -> None:
    series, stride = walled(power), len(frequencies) + 2
    peaks, prominences = prominent_peaks(series)
    in_band = np.pad((frequencies >= band_hz[0]) & (frequencies <= band_hz[1]), 1)[peaks % stride]
    peaks, prominences = peaks[in_band], prominences[in_band]

    columns = peaks // stride
    greatest = np.zeros(len(power))
    np.maximum.at(greatest, columns, prominences)
    best = np.flatnonzero(prominences == greatest[columns])
    best = best[np.diff(columns[best], prepend=-1) > 0]  # of equals, the lowest in frequency
    peaks, prominences, columns = peaks[best], prominences[best], columns[best]

    centre, low, high = (
        np.interp(index - columns * stride - 1, np.arange(len(frequencies)), frequencies)
        for index in (peaks, *half_height_points(series, peaks, prominences))
    )
    features[:, columns] = prominences, centre, high - low, low, high
