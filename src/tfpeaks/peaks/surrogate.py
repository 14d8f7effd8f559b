"""Surrogate EEG: Gaussian noise that follows a recording's background, and has no rhythm."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.ndimage import uniform_filter1d

from tfpeaks.data.signal import Artifacts, Signal
from tfpeaks.peaks.background import STEP_S, Background, estimate_background
from tfpeaks.utils.arrays import Bools, Floats, Ints

PART_S = 360
SHORTEST_S, LONGEST_S = 2400, 7200  # and between these, twice the recording's clean time
_FRAME_S = 10  # long, so that the frames blur the spectrum less than its estimate does
_FRAMES_AT_ONCE = 64
_QUICK_WINDOWS = 9


def make_surrogate(
    signal: Signal, background: Background, top_hz: float, seed: Sequence[int]
) -> tuple[Signal, Background]:
    """Noise that copies parts spread evenly over the night, and its own estimated background.

    Each part runs at the night's own pace, so the night's length does not change the noise.
    """
    rows = _rows_of_parts(len(background.times))
    times = (np.arange(len(rows)) + 0.5) * STEP_S
    logs, quick = background.log_density[rows], _quick_part(background.log_density)[rows]

    def made(log_density: Floats) -> tuple[Signal, Background]:
        noise = _noise(signal, Background(times, background.frequencies, log_density), seed)
        return noise, _estimated(noise, top_hz)

    # An estimate lies a little under the truth, and wavers around it. Copied as they are, those
    # errors would make the surrogate weaker and less steady than the night. A trial measures them.
    trial = made(logs - quick)[1]
    errors = trial.log_density - (logs - quick)[: len(trial.times)]
    inside = is_inside_part(trial.times)
    wavering = _quick_part(errors)[inside].var(axis=0)
    real_share = 1 - wavering / np.maximum(quick.var(axis=0), wavering)
    return made(logs - quick * (1 - np.sqrt(real_share)) - errors[inside].mean(axis=0))


def is_inside_part(times_s: Floats) -> Bools:
    """False near the joins of the parts, where the background jumps as the night's does not."""
    return np.abs(times_s % PART_S - PART_S / 2) < PART_S / 2 - _FRAME_S


def _rows_of_parts(windows: int) -> Ints:
    per_part = PART_S // STEP_S
    count = round(np.clip(2 * windows * STEP_S, SHORTEST_S, LONGEST_S) / PART_S)
    firsts = np.linspace(0, max(windows - per_part, 0), count).round().astype(np.int64)
    return (firsts[:, None] + np.arange(per_part)).ravel() % windows


def _quick_part(logs: Floats) -> Floats:
    return logs - uniform_filter1d(logs, _QUICK_WINDOWS, axis=0)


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
