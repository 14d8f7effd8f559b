"""Find the heartbeat in a channel, as the mean wave around its beats."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import fft
from scipy.ndimage import median_filter

from tfpeaks.data.signal import Signal
from tfpeaks.eeg import Eeg
from tfpeaks.errors import InputError
from tfpeaks.preprocessing.beat_times import beats_of_ecg, choose_beats, merge_beats
from tfpeaks.preprocessing.beats import find_spikes
from tfpeaks.utils.arrays import Floats

EcgLoader = Callable[[], Eeg | None]
"""Reads the whole file's ECG channel, or gives None if there is none."""

_BEFORE_S, _AFTER_S = 0.25, 0.45  # from before the P wave to after the T wave
_FADE_S = 0.06  # at both ends of the wave, so that subtracting it leaves no steps
_QRS_S = 0.08  # to each side: the part of the wave that its size is measured on
_BEATS_PER_WAVE = 600  # the EEG averages to 4% of its size, and the wave can change with posture
_BEATS_PER_SIZE = 21  # the size of one beat is too noisy to be used alone
_LEAST_SIZE = 0.3  # of the mean wave; where the beats are smaller, there are none
_FEWEST_BEATS = 60  # fewer do not average the EEG out


class Heartbeat(NamedTuple):
    """The heartbeat at each sample of the signal, its peak size, its rate and its time in all."""

    samples: Floats
    amplitude_uv: float
    per_min: float
    duration_s: float
    from_ecg: bool


def find_heartbeat(signal: Signal, ecg: EcgLoader | None = None) -> Heartbeat | None:
    """The heartbeat, or None. The EEG alone decides that; ``ecg`` only gives better times."""
    spikes = find_spikes(signal.samples, signal.missing, signal.sampling_rate, signal.usable_hz)
    if spikes is None:
        return None
    beats_s = choose_beats(spikes)
    if len(beats_s) < _FEWEST_BEATS:
        return None
    merged = merge_beats(beats_s, _ecg_beats(signal, ecg))
    if merged is not None:
        beats_s = merged[spikes.present[spikes.block_at(merged)]]
    rate, last = signal.sampling_rate, len(signal.samples) - 1
    beats_s = beats_s[~signal.missing[np.clip(beats_s * rate, 0, last).astype(int)]]
    if len(beats_s) < _FEWEST_BEATS:
        return None
    samples, interval_s = np.zeros(len(signal.samples)), float(np.median(np.diff(beats_s)))
    parts = np.array_split(beats_s, max(1, round(len(beats_s) / _BEATS_PER_WAVE)))
    peaks = np.concatenate([_add_beats(samples, signal, part) for part in parts])
    peaks = peaks[peaks > 0]
    if len(peaks) < _FEWEST_BEATS:
        return None
    duration_s = min(len(peaks) * interval_s, len(samples) / rate)
    amplitude = float(np.median(peaks))
    return Heartbeat(samples, amplitude, 60 / interval_s, duration_s, merged is not None)


def _ecg_beats(signal: Signal, load: EcgLoader | None) -> Floats:
    try:
        ecg = load() if load else None
    except InputError:  # a damaged ECG channel is no reason to refuse the EEG
        ecg = None
    return np.empty(0) if ecg is None else beats_of_ecg(ecg, signal.start_s, signal.end_s)


def _add_beats(total: Floats, signal: Signal, beats_s: Floats) -> Floats:
    """Add the mean wave of these beats to ``total`` at each of them, and give their peak sizes."""
    rate = signal.sampling_rate
    # At a fast rate the wave is cut short, so that it does not take in the next beat's.
    share = min(1.0, float(np.median(np.diff(beats_s))) / (_BEFORE_S + _AFTER_S))
    offsets = np.arange(-round(share * _BEFORE_S * rate), round(share * _AFTER_S * rate) + 1)
    nearest = np.rint(beats_s * rate).astype(int)
    index = nearest[:, None] + offsets
    pieces = signal.samples[np.clip(index, 0, len(total) - 1)]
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
    waves = sizes[:, None] * fft.irfft(fft.rfft(wave) / turns, len(offsets))
    inside = (index >= 0) & (index < len(total))
    np.add.at(total, index[inside], waves[inside])
    return sizes * np.abs(wave[qrs]).max()
