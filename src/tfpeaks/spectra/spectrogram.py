"""The multitaper spectrogram in which peaks are sought."""

import math

import numpy as np

from tfpeaks.data.signal import Signal, spectrogram_top_hz
from tfpeaks.errors import InputError
from tfpeaks.settings.schema import SpectrogramSettings
from tfpeaks.spectra.blocks import BlockSpectrogram
from tfpeaks.spectra.tapers import dpss
from tfpeaks.utils.arrays import Floats, any_between


def compute_spectrogram(signal: Signal, settings: SpectrogramSettings) -> BlockSpectrogram:
    """One-sided power density in uV^2/Hz, computed whenever columns are asked for.

    Window and step are rounded to whole samples, and ``times`` are those of the windows really
    used, so they are evenly spaced at any sampling rate.
    """
    # Here, so that a stage which only may need a spectrogram does not wait for numba.
    from tfpeaks.spectra.multitaper import matrices, power_of_windows

    rate = signal.sampling_rate
    length, step = round(settings.window_s * rate), max(1, round(settings.step_s * rate))
    if len(signal.samples) < length + step:
        raise InputError(
            f"{signal.source} is too short for a spectrogram with {settings.window_s:g} s windows."
        )
    fft_length = 2 ** math.ceil(math.log2(max(rate / settings.resolution_hz, length)) - 1e-9)
    frequencies = np.fft.rfftfreq(fft_length) * rate
    frequencies = frequencies[frequencies <= spectrogram_top_hz(signal.usable_hz, settings)]
    tapers = dpss(length, settings.time_half_bandwidth, settings.tapers)
    products = matrices(tapers, rate, fft_length, len(frequencies))
    samples = np.require(signal.samples, np.float64, ["C", "W"])
    starts = np.arange(0, len(samples) - length + 1, step)
    missing = any_between(signal.missing, starts, starts + length)

    def columns(start: int, stop: int) -> Floats:
        wanted = range(len(missing))[start:stop]
        span = wanted.start, wanted.start + len(wanted)
        return power_of_windows(
            samples, missing, (length, step, len(frequencies)), *span, *products
        )

    return BlockSpectrogram(signal.start_s + (starts + length / 2) / rate, frequencies, columns)
