"""Tell a channel that is not EEG at all.

Such a night is left out of the group's tests, so the limits are far from any EEG, and nearly every
part of the recording must break one.
"""

import numpy as np

from tfpeaks.data.signal import Signal
from tfpeaks.quality.band_table import WINDOW_S, BandTable, decibels, densities, windows_at
from tfpeaks.utils.arrays import Floats
from tfpeaks.utils.averages import ratio

_PARTS = 20  # spread over the recording
_PART_WINDOWS = 30  # a minute, whose fall is known to half a decibel
_ODD_SHARE = 0.9  # of the parts: hours of tense wake beside a little sleep are still EEG

LEAST_FALL_DB = 2  # from 2-12 Hz to 16-25 Hz; sleep falls by 6 to 30, and white noise by nothing
MOST_PEAK_DB = 40  # of any frequency over the median of 2-12 Hz; deep N3 reaches about 25
MOST_KURTOSIS = 6  # above 2 Hz; EEG is near the 3 of Gaussian noise, and an ECG is over 10

_REASONS = (
    "its power does not fall from 2-12 Hz to higher frequencies, as in noise or muscle activity",
    "nearly all its power is in one rhythm, as in a test tone or a slow sensor such as breathing",
    "it consists of sharp pulses, as an ECG does",
)


def not_eeg_warning(signal: Signal, table: BandTable) -> str | None:
    """Why the signal is not EEG, or None if it may be."""
    fall_db, peak_db, kurtosis = traits(signal, table).T
    odd = np.array([fall_db < LEAST_FALL_DB, peak_db > MOST_PEAK_DB, kurtosis > MOST_KURTOSIS])
    if not odd.size or odd.any(axis=0).mean() < _ODD_SHARE:
        return None
    # What is left of a slow tone above 2 Hz can look like pulses, so a rhythm goes first.
    reason = _REASONS[max((1, 2, 0), key=lambda kind: odd[kind].sum())]
    return (
        f"The signal does not look like EEG: {reason}. Its results have no meaning as EEG. Check "
        '"channel" and "sampling_rate" in the sample sheet, and look at the raw signal.'
    )


def traits(signal: Signal, table: BandTable) -> Floats:
    """The fall, the peak and the kurtosis that the limits refer to: a row per part of the night."""
    rows = np.flatnonzero(table.clean)
    count = min(_PARTS, len(rows) // _PART_WINDOWS)
    found = np.empty((count, 3))
    step = round(table.step_s * signal.sampling_rate)
    for part, first in enumerate(np.linspace(0, len(rows) - _PART_WINDOWS, count).astype(int)):
        windows = windows_at(signal, step * rows[first : first + _PART_WINDOWS])
        db = decibels(np.median(densities(windows, signal.sampling_rate), axis=0))
        found[part] = *_shape(db, table.top_hz), _kurtosis(windows)
    return found


def _shape(db: Floats, top_hz: float) -> tuple[float, float]:
    def between(low_hz: float, high_hz: float) -> Floats:
        return db[round(low_hz * WINDOW_S) : round(min(high_hz, top_hz) * WINDOW_S)]

    fast = between(min(16, top_hz - 4), 25)
    fall = max(np.median(between(2, 4)), np.median(between(4, 12))) - np.median(fast)
    return float(fall), float(between(0.25, 30).max() - np.median(between(2, 12)))


def _kurtosis(windows: Floats) -> float:
    """The median over the windows, without the slow waves or the wandering of a baseline."""
    ramps = np.linspace(windows[:, 0], windows[:, -1], windows.shape[1], axis=1)
    spectra = np.fft.rfft(windows - ramps)
    spectra[:, : 2 * WINDOW_S] = 0
    squares = np.fft.irfft(spectra, windows.shape[1]) ** 2
    return float(np.median(ratio((squares**2).mean(axis=1), squares.mean(axis=1) ** 2)))
