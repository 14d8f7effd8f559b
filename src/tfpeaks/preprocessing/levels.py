"""The coarse spectrogram in which faults of a recording are looked for."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft

from tfpeaks.utils.arrays import Bools, Floats
from tfpeaks.utils.parallel import spans

LOG_BIAS_DB = 2.5  # the mean of a periodogram in dB is this far under its mean power
_BLOCK_SAMPLES = 1 << 19  # keeps the copies to a few megabytes
_NO_POWER = 1e-30  # stands for zero under the logarithm


class Levels(NamedTuple):
    """Power density in dB, shaped window x frequency.

    ``times_s`` are the windows' centres, from the first sample. A window is ``present`` if less
    than half of it is missing.
    """

    db: Floats
    times_s: Floats
    frequencies_hz: Floats
    present: Bools


def measure_levels(
    samples: Floats, missing: Bools, rate: float, window_s: float, top_hz: float, padding: int = 1
) -> Levels:
    """Periodograms of half-overlapping Hann windows, each padded to ``padding`` times its size."""
    step = max(1, round(window_s * rate / 2))
    size = 2 * step
    frequencies = fft.rfftfreq(padding * size, 1 / rate)
    frequencies = frequencies[frequencies <= top_hz]
    count = max(0, len(samples) // step - 1)
    db = np.empty((count, len(frequencies)), dtype=np.float32)
    taper = np.hanning(size + 1)[:-1].astype(np.float32)
    taper *= np.sqrt(2 / (rate * np.square(taper).sum()))
    for first, stop in spans(count, max(1, _BLOCK_SAMPLES // (padding * size))):
        windows = sliding_window_view(samples[first * step : (stop + 1) * step], size)[::step]
        windows = (windows - windows.mean(axis=1, keepdims=True)).astype(np.float32)
        windows *= taper
        spectra = fft.rfft(windows, padding * size)[:, : len(frequencies)]
        db[first:stop] = 10 * np.log10(spectra.real**2 + spectra.imag**2 + _NO_POWER)
    absent = missing[: len(missing) // step * step].reshape(-1, step).sum(axis=1)
    present = absent[1:] + absent[:-1] < step
    return Levels(db, np.arange(1, count + 1) * step / rate, frequencies, present)
