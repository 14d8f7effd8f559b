"""Surrogate EEG: Gaussian noise that follows a recording's background, and has no rhythm."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.ndimage import uniform_filter1d

from tfpeaks.data.signal import Artifacts, Signal
from tfpeaks.peaks.background import SLOW_HZ, STEP_S, Background, estimate_background
from tfpeaks.utils.arrays import Bools, Floats

PART_S = 360
SHORTEST_S, LONGEST_S = 2400, 7200  # and between these, twice the recording's clean time
_FRAME_S = 10  # long, so that the frames blur the spectrum less than its estimate does
_FRAMES_AT_ONCE = 64
_SLOW_WINDOWS = 5


def make_surrogate(
    signal: Signal, background: Background, top_hz: float, seed: Sequence[int]
) -> tuple[Signal, Background]:
    """Noise that copies parts spread evenly over the night, and its own estimated background.

    Each part runs at the night's own pace, so the night's length does not change the noise.
    """
    parts = _parts(background)
    # The estimate lies a little under the truth. A trial shows by how much, and the surrogate is
    # raised by that, so that its estimate and the night's are alike.
    trial = _estimated(_noise(signal, parts, seed), top_hz)
    bias = parts.log_density.mean(axis=0) - trial.log_density.mean(axis=0)
    surrogate = _noise(signal, replace(parts, log_density=parts.log_density + bias), seed)
    return surrogate, _estimated(surrogate, top_hz)


def is_inside_part(times_s: Floats) -> Bools:
    """False near the joins of the parts, where the background jumps as the night's does not."""
    return np.abs(times_s % PART_S - PART_S / 2) < PART_S / 2 - _FRAME_S


def _parts(background: Background) -> Background:
    windows, per_part = len(background.times), PART_S // STEP_S
    count = round(np.clip(2 * windows * STEP_S, SHORTEST_S, LONGEST_S) / PART_S)
    firsts = np.linspace(0, max(windows - per_part, 0), count).round().astype(np.int64)
    rows = (firsts[:, None] + np.arange(per_part)).ravel() % windows
    times = (np.arange(len(rows)) + 0.5) * STEP_S
    # At the slow end a window's estimate rests on few bins. Its noise is not the night's, and on a
    # steep spectrum it would leak into every frequency of the surrogate.
    logs, slow = background.log_density.copy(), background.frequencies < SLOW_HZ
    logs[:, slow] = uniform_filter1d(logs[:, slow], _SLOW_WINDOWS, axis=0)
    return Background(times, background.frequencies, logs[rows])


def _noise(like: Signal, background: Background, seed: Sequence[int]) -> Signal:
    """Frames of noise overlap by half under sine windows, whose squares add up to 1."""
    rate, random = like.sampling_rate, np.random.default_rng(seed)
    length, half = round(len(background.times) * STEP_S * rate), round(_FRAME_S * rate / 2)
    centres = np.arange(length // half + 2) * half / rate
    frequencies = np.fft.rfftfreq(2 * half, 1 / rate)
    frequencies = frequencies[frequencies <= background.frequencies[-1]]
    window = np.sin(np.pi * (np.arange(2 * half) + 0.5) / (2 * half))
    halves = np.zeros((len(centres) + 1, half))
    for first in range(0, len(centres), _FRAMES_AT_ONCE):
        density = np.exp(background.at(centres[first : first + _FRAMES_AT_ONCE, None], frequencies))
        noise = random.standard_normal((len(density), 2 * len(frequencies))).view(np.complex128)
        frames = np.fft.irfft(noise * np.sqrt(density * rate * half / 2), 2 * half) * window
        halves[first : first + len(frames)] += frames[:, :half]
        halves[first + 1 : first + 1 + len(frames)] += frames[:, half:]
    samples = halves[1:].ravel()[:length]
    return replace(like, samples=samples, missing=np.zeros(length, bool), start_s=0.0)


def _estimated(noise: Signal, top_hz: float) -> Background:
    background = estimate_background(
        noise, Artifacts(noise.missing, noise.sampling_rate, 0), top_hz
    )
    assert background  # noise is long, and clean throughout
    return background
