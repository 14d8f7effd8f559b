"""Find the heartbeat in a channel, if it is large enough to matter.

Most channels hold a trace of it, so it is judged by the power that it adds.
"""

from typing import NamedTuple

import numpy as np

from tfpeaks.data.signal import Signal
from tfpeaks.eeg import Eeg
from tfpeaks.preprocessing.beat_fit import BeatFit, fit_beats
from tfpeaks.preprocessing.beat_times import beats_of_ecg, choose_beats, merge_beats
from tfpeaks.preprocessing.beats import find_spikes
from tfpeaks.utils.arrays import Floats

_BEATS_PER_WAVE = 600  # the EEG averages to 4% of its size, and the wave can change with posture
_FEWEST_BEATS = 60  # fewer do not average the EEG out
_PAUSE_S = 60
_LEAST_DB = 1  # when an ECG channel says where the beats are
# Without one, a spike that was missed stays and a false one is cut out of the EEG. So the beats
# must be clear: sharper than the waves of the brain, or far larger than its background.
_LEAST_FAST_DB, _LEAST_BLIND_DB = 2, 5
_TRACE_DB = 0.2  # the minutes in which a known heartbeat adds less are left as they are
_SPOT_S, _SPOTS = 300, 8  # the parts of a night that are first compared with its ECG channel


class Heartbeat(NamedTuple):
    """The heartbeat at each sample of the signal, its peak size, its rate and its time in all."""

    samples: Floats
    amplitude_uv: float
    per_min: float
    duration_s: float
    from_ecg: bool


def find_heartbeat(signal: Signal, ecg: Eeg | None = None) -> Heartbeat | None:
    """The heartbeat, or None. ``ecg`` is the ECG channel of the whole file."""
    spikes = find_spikes(signal.samples, signal.missing, signal.sampling_rate, signal.usable_hz)
    own_s = np.empty(0) if spikes is None else choose_beats(spikes)
    if ecg is not None and (len(own_s) or _shows_in_spots(signal, ecg)):
        merged_s = merge_beats(own_s, beats_of_ecg(ecg, signal.start_s, signal.end_s))
        if merged_s is not None:
            return _heartbeat(signal, merged_s, from_ecg=True)
    return _heartbeat(signal, own_s, from_ecg=False)


def _shows_in_spots(signal: Signal, ecg: Eeg) -> bool:
    """A quick look, which spares a clean night the search through all of its ECG."""
    length_s = signal.end_s - signal.start_s
    count = min(_SPOTS, int(length_s / _SPOT_S) + 1)
    for first_s in np.linspace(0, max(0, length_s - _SPOT_S), count):
        start_s = signal.start_s + first_s
        beats_s = first_s + beats_of_ecg(ecg, start_s, min(start_s + _SPOT_S, signal.end_s))
        if any(fit.rise_db >= _LEAST_DB for fit in _fits(signal, beats_s)):
            return True
    return False


def _heartbeat(signal: Signal, beats_s: Floats, from_ecg: bool) -> Heartbeat | None:
    fits = [fit for fit in _fits(signal, beats_s) if fit.rise_db >= _TRACE_DB]
    if not any(_matters(fit, from_ecg) for fit in fits):
        return None
    samples = np.zeros(len(signal.samples))
    for fit in fits:
        samples[fit.span] += fit.samples
    peaks = np.concatenate([fit.peaks_uv[fit.peaks_uv > 0] for fit in fits])
    interval_s = float(np.median(np.diff(beats_s)))
    duration_s = min(len(peaks) * interval_s, signal.end_s - signal.start_s)
    return Heartbeat(samples, float(np.median(peaks)), 60 / interval_s, duration_s, from_ecg)


def _matters(fit: BeatFit, from_ecg: bool) -> bool:
    if from_ecg:
        return fit.rise_db >= _LEAST_DB
    return fit.fast_rise_db >= _LEAST_FAST_DB or fit.rise_db >= _LEAST_BLIND_DB


def _fits(signal: Signal, beats_s: Floats) -> list[BeatFit]:
    """A fit for every 10 minutes or so. None reaches over a long time without beats."""
    index = np.clip(beats_s * signal.sampling_rate, 0, len(signal.samples) - 1).astype(int)
    beats_s = beats_s[~signal.missing[index]]
    return [
        fit_beats(signal, part)
        for run in np.split(beats_s, np.flatnonzero(np.diff(beats_s) > _PAUSE_S) + 1)
        if len(run) >= _FEWEST_BEATS
        for part in np.array_split(run, max(1, round(len(run) / _BEATS_PER_WAVE)))
    ]
