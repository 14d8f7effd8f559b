"""Gaussian noise of known spectra, made by scipy and not by the surrogate's code."""

from collections.abc import Callable

import numpy as np
from scipy.signal import ShortTimeFFT

from tfpeaks.utils.arrays import Floats

RATE = 100
Density = Callable[[Floats, Floats], Floats]
"""Of frequency in Hz and the depth of sleep from 0 to 1, in uV^2/Hz."""


def power_law(slope: float) -> Density:
    """The same power at 13 Hz whatever the slope, and slow waves that grow with depth."""
    return lambda hz, depth: (
        0.5 * (np.maximum(hz, 1) / 13) ** -slope
        + 10 ** (2 + depth) * np.exp(-((hz - 0.8) ** 2) * 4)
    )


SPECTRA: dict[str, Density] = {
    "white": lambda hz, depth: 8 + 0 * hz * depth,
    "1/f": lambda hz, depth: 30 / np.maximum(hz, 0.3) + 0 * depth,
    "1/f²": lambda hz, depth: 200 / np.maximum(hz, 0.3) ** 2 + 0 * depth,
    "1/f³": lambda hz, depth: 2000 / np.maximum(hz, 0.3) ** 3 + 0 * depth,
    "drifting slope": lambda hz, depth: (
        0.5 * 4**depth * (np.maximum(hz, 0.5) / 12) ** -(1.2 + 1.8 * depth)
    ),
    "drifting knee": lambda hz, depth: 20 * 10**depth / (1 + (hz / 6) ** 4),
    "broad swell": lambda hz, depth: (
        (30 + 45 * np.exp(-(((hz - 14) / 4) ** 2) / 2)) / (1 + hz) + 0 * depth
    ),
}


def noise(density: Density, hours: float, seed: int, cycle_s: float = 5400) -> Floats:
    """White noise, filtered frame by frame. Sleep deepens and lightens once in each cycle."""
    white = np.random.default_rng(seed).normal(size=round(hours * 3600 * RATE))
    frames = ShortTimeFFT.from_window("hann", RATE, 1024, 768)
    depth = np.sin(np.pi * frames.t(len(white)) / cycle_s) ** 2
    gain = np.sqrt(density(frames.f[:, None], depth) * RATE / 2)
    return frames.istft(frames.stft(white) * gain, k1=len(white))


def bursts(
    length: int, times_s: Floats, hz: float, amplitude_uv: float, duration_s: float = 1.5
) -> Floats:
    """Sinusoids of random phase under Hann windows. The amplitude is from zero to crest."""
    samples, random = np.zeros(length), np.random.default_rng(len(times_s))
    for time_s in times_s:
        rows = np.arange(*np.ceil((time_s + np.array([-0.5, 0.5]) * duration_s) * RATE), dtype=int)
        offsets = rows / RATE - time_s
        wave = np.cos(2 * np.pi * (hz * offsets + random.random()))
        samples[rows] += amplitude_uv * wave * np.cos(np.pi * offsets / duration_s) ** 2
    return samples
