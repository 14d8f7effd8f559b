"""The ongoing EEG of a simulated night: Gaussian noise of several spectra, mixed by stage."""

from collections.abc import Callable

import numpy as np

from tfpeaks.simulation.cycles import EPOCH_S
from tfpeaks.stages import Stage
from tfpeaks.utils.arrays import Floats, Ints

_SO_BAND_HZ = (0.3, 1.5)


def background(stages: Ints, depths: Floats, rate: float, rng: np.random.Generator) -> Floats:
    """Microvolts for every epoch: 1/f noise, with slow waves when deep and beta when light."""
    length = round(len(stages) * EPOCH_S * rate)
    awake = stages == Stage.W
    # Each part: its amplitude spectrum, and its SD in microvolts in each epoch.
    parts: list[tuple[Callable[[Floats], Floats], Floats]] = [
        (_one_over_f, np.full(len(depths), 8.0)),
        (_bump(0.8, 0.4), 4 * 10 ** (1.05 * depths + rng.normal(0, 0.06, len(depths)))),
        (_bump(1.8, 0.33), 2 + 12 * depths**2),
        (_bump(7.5, 0.33), 3.5 + 0.8 * depths),
        (_bump(19, 0.18), np.where(awake, 2.0, 1.5 * (1 - depths) ** 2)),
        (_bump(10, 0.06), np.where(awake, 8.0, 0.0)),
        (np.sqrt, np.where(awake, 1.2, 1 - 0.2 * depths)),
    ]
    epoch = np.arange(length) / (rate * EPOCH_S) - 0.5
    samples = np.zeros(length, dtype=np.float32)
    for spectrum, sd_uv in parts:
        samples += _noise(spectrum, length, rate, rng) * np.interp(epoch, range(len(sd_uv)), sd_uv)
    return samples


def slow_phase(samples: Floats, rate: float) -> Floats:
    """The phase of the slow-oscillation band at each sample, 0 on the crest."""
    size = _fft_size(len(samples))
    spectrum = np.fft.rfft(samples, size)
    frequencies = np.fft.rfftfreq(size, 1 / rate)
    spectrum[(frequencies < _SO_BAND_HZ[0]) | (frequencies > _SO_BAND_HZ[1])] = 0
    # Without its negative frequencies the signal is analytic.
    return np.angle(np.fft.ifft(spectrum, size)[: len(samples)])


def _one_over_f(frequencies: Floats) -> Floats:
    """Flat between an amplifier's high-pass and a knee at 3 Hz, then power falls as 1/f^2.4."""
    return frequencies / np.hypot(frequencies, 0.2) / (1 + (frequencies / 3) ** 2) ** 0.6


def _bump(centre_hz: float, log_width: float) -> Callable[[Floats], Floats]:
    return lambda hz: np.exp(-0.25 * (np.log(np.maximum(hz, 0.01) / centre_hz) / log_width) ** 2)


def _noise(
    spectrum: Callable[[Floats], Floats], length: int, rate: float, rng: np.random.Generator
) -> Floats:
    """Gaussian noise of unit variance with the given amplitude spectrum."""
    size = _fft_size(length)
    amplitudes = spectrum(np.fft.rfftfreq(size, 1 / rate))
    coefficients = rng.standard_normal(2 * len(amplitudes), dtype=np.float32).view(np.complex64)
    coefficients *= amplitudes * size / (2 * np.sqrt(np.sum(amplitudes**2)))
    return np.fft.irfft(coefficients, size)[:length]


def _fft_size(length: int) -> int:
    """The next length that is a power of two times at most 16."""
    unit = 2 ** max(length.bit_length() - 4, 0)
    return -(-length // unit) * unit
