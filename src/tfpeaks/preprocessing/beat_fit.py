"""The wave that each heartbeat leaves in a channel, and how much power it adds."""

from typing import NamedTuple

import numpy as np
from scipy import fft
from scipy.ndimage import median_filter

from tfpeaks.data.signal import Signal
from tfpeaks.preprocessing.levels import measure_levels
from tfpeaks.utils.arrays import Bools, Floats

FAST_HZ = 16  # above the spindles
_BEFORE_S, _AFTER_S = 0.25, 0.45  # from before the P wave to after the T wave
_FADE_S = 0.06  # at both ends of the wave, so that subtracting it leaves no steps
_QRS_S = 0.08  # to each side: the part of the wave that its size is measured on
_BEATS_PER_SIZE = 21  # the size of one beat is too noisy to be used alone
_LEAST_SIZE = 0.3  # of the mean wave; where the beats are smaller, there are none
_BEYOND_CHANCE = 1.3  # beats that differ by less than this times the EEG are taken as alike
_MOST_OWN = 5  # in median differences; more is a movement
_JUDGED_HZ = (4, 30)  # where peaks are counted
_BAND_HZ = 4
_WINDOW_S = 2


class BeatFit(NamedTuple):
    """The beats' ``samples`` within a ``span`` of the signal, and each one's peak size, or 0.

    ``rise_db`` is the most that they add to a band of 4 Hz, and ``fast_rise_db`` is the same for
    the bands above `FAST_HZ`.
    """

    span: slice
    samples: Floats
    peaks_uv: Floats
    rise_db: float
    fast_rise_db: float


def fit_beats(signal: Signal, beats_s: Floats) -> BeatFit:
    """The mean wave of some minutes of beats, given in seconds from the first sample."""
    rate = signal.sampling_rate
    # At a fast rate the wave is cut short, so that it does not take in the next beat's.
    share = min(1.0, float(np.median(np.diff(beats_s))) / (_BEFORE_S + _AFTER_S))
    offsets = np.arange(-round(share * _BEFORE_S * rate), round(share * _AFTER_S * rate) + 1)
    nearest = np.rint(beats_s * rate).astype(int)
    index = nearest[:, None] + offsets
    pieces = signal.samples[np.clip(index, 0, len(signal.samples) - 1)]
    ramp = np.linspace(0, 1, len(offsets))
    pieces -= pieces[:, :1] * (1 - ramp) + pieces[:, -1:] * ramp
    # Beats fall between samples: a turn of the phase moves each piece by that fraction.
    turns = np.exp(2j * np.pi * np.outer(beats_s * rate - nearest, fft.rfftfreq(len(offsets))))
    pieces = fft.irfft(fft.rfft(pieces) * turns, len(offsets))

    power = np.square(pieces).mean(axis=1)
    weights = 1 / np.maximum(power, np.median(power) + np.finfo(float).tiny)
    wave = np.average(pieces, axis=0, weights=weights / weights.max())
    to_end_s = np.minimum(offsets - offsets[0], offsets[-1] - offsets) / rate
    wave -= np.median(wave)
    wave *= np.sin(np.pi / 2 * np.minimum(1, to_end_s / _FADE_S)) ** 2

    qrs = np.abs(offsets) <= _QRS_S * rate
    slopes = np.diff(wave[qrs])  # differences take out the slow waves of the EEG
    sizes = np.diff(pieces[:, qrs]) @ slopes / (slopes @ slopes or np.inf)
    sizes = median_filter(sizes, _BEATS_PER_SIZE, mode="mirror")
    sizes[sizes < _LEAST_SIZE] = 0
    waves = sizes[:, None] * wave
    core = wave * np.clip(2 - np.abs(offsets) / (_QRS_S * rate), 0, 1)
    slope = fft.irfft(fft.rfft(core) * 1j * fft.rfftfreq(len(core)), len(core))
    for change in (core, slope):  # breathing changes each beat's size, and its time is not exact
        waves += np.outer((sizes > 0) * _own_parts(pieces - waves, change, qrs), change)
    waves = fft.irfft(fft.rfft(waves) / turns, len(offsets))
    span = slice(max(0, index[0, 0]), min(len(signal.samples), index[-1, -1] + 1))
    inside = (index >= span.start) & (index < span.stop)
    samples = np.zeros(span.stop - span.start)
    np.add.at(samples, index[inside] - span.start, waves[inside])
    return BeatFit(span, samples, sizes * np.abs(wave[qrs]).max(), *_rises(signal, span, samples))


def _own_parts(rests: Floats, change: Floats, qrs: Bools) -> Floats:
    """How much of ``change`` each beat has, as far as that is more than the EEG would give."""
    slopes = np.diff(change[qrs])
    parts, chance = (
        np.diff(values) @ slopes / (slopes @ slopes or np.inf)
        for values in (rests[:, qrs], rests[:, -len(slopes) - 1 :])
    )
    size, noise = np.median(np.abs(parts)), np.median(np.abs(chance))
    if size <= _BEYOND_CHANCE * noise:
        return np.zeros(len(parts))
    return np.clip(parts, -_MOST_OWN * size, _MOST_OWN * size) * (1 - (noise / size) ** 2)


def _rises(signal: Signal, span: slice, added: Floats) -> tuple[float, float]:
    """The most dB that ``added`` brings to a band of the signal, and to a fast band."""
    top_hz = min(_JUDGED_HZ[1], signal.usable_hz)
    before, after = (
        measure_levels(values, signal.missing[span], signal.sampling_rate, _WINDOW_S, top_hz)
        for values in (signal.samples[span], signal.samples[span] - added)
    )
    rises = (before.db - after.db)[before.present].sum(axis=0) / max(1, before.present.sum())
    bins = round(_BAND_HZ * _WINDOW_S)
    bands = np.convolve(rises, np.ones(bins) / bins, "valid")
    lows_hz = before.frequencies_hz[: len(bands)]
    anywhere, fast = (bands[lows_hz >= hz - 0.1].max(initial=0) for hz in (_JUDGED_HZ[0], FAST_HZ))
    return float(anywhere), float(fast)
