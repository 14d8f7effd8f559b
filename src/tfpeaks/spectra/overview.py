"""A smooth, coarse spectrogram of a whole night, for figures."""

import numpy as np

from tfpeaks.data.signal import Signal
from tfpeaks.spectra.long_windows import summarise_windows
from tfpeaks.utils.arrays import Floats, any_between

_COLUMNS = 1400  # about a figure's width in pixels
_WINDOW_S, _TIME_HALF_BANDWIDTH, _TAPERS = 20, 8, 15


def overview_spectrogram(signal: Signal, top_hz: float) -> tuple[Floats, Floats, Floats]:
    """Times, frequencies, and power in dB (time x frequency; NaN where samples are missing)."""
    duration_s = signal.end_s - signal.start_s
    window_s = min(_WINDOW_S, duration_s / 2)
    kept: list[Floats] = []

    def in_db(frequencies: Floats, density: Floats) -> Floats:
        shown = np.flatnonzero(frequencies <= top_hz)[::2]
        kept[:] = [frequencies[shown]]
        return 10 * np.log10(np.maximum(density[:, shown], 1e-30))

    step_s = max(duration_s / _COLUMNS, window_s / 8)
    times, db = summarise_windows(signal, window_s, step_s, _TIME_HALF_BANDWIDTH, _TAPERS, in_db)
    first, stop = (
        np.rint((times - signal.start_s + side * window_s / 2) * signal.sampling_rate).astype(int)
        for side in (-1, 1)
    )
    db[any_between(signal.missing, first, stop)] = np.nan
    return times, kept[0], db
