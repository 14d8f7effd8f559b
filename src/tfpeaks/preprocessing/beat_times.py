"""Choose the beats among a channel's spikes, and improve them with an ECG channel."""

import math

import numpy as np

from tfpeaks.eeg import Eeg
from tfpeaks.preprocessing.beats import APART_S, CLEAR_SD, Spikes, find_spikes
from tfpeaks.preprocessing.prepare import MAX_MICROVOLTS, bridge
from tfpeaks.utils.arrays import Floats

_REACH = 2.5  # in usual intervals: after a longer pause the rhythm starts anew
_INTERVAL_SD = 0.12  # of the log of an interval, between a steady heart and fibrillation
_ODD_INTERVAL = 5  # the most that an odd interval costs, so that a clear early beat is kept
_LEAST_GAIN = -2  # a spike that is less likely than this to be a beat is not worth trying
_SAME_BEAT_S = 0.02  # the ECG's beats lie this close to the EEG's, but for a constant delay
_LEAST_AGREEMENT = 0.5  # of the EEG's beats; an unrelated ECG agrees with about 0.05


def choose_beats(spikes: Spikes) -> Floats:
    """The times of the likeliest chain of spikes, given their heights and their intervals."""
    block = spikes.block_at(spikes.times_s)
    usual = 0.85 * spikes.heights_sd[block]  # the height of a block is that of its higher beats
    # The log likelihood ratio of a beat of the usual height against noise. Heights vary in
    # proportion, so high beats do not make it arbitrarily sure.
    sure = np.minimum(usual, 6)
    gains = sure**2 * (np.minimum(spikes.sizes_sd / np.maximum(usual, 1), 2) - 0.5)
    # Muscle noise makes a beat low for its block. If it is still clear, its time decides.
    gains = np.where(spikes.sizes_sd >= CLEAR_SD, np.maximum(gains, 0), gains)
    kept = spikes.present[block] & (gains > _LEAST_GAIN)
    times, periods = spikes.times_s[kept].tolist(), spikes.intervals_s[block[kept]].tolist()
    totals: list[float] = []
    earlier: list[int] = []
    first, leader, lead = 0, -1, 0.0
    for time, period, gain in zip(times, periods, gains[kept].tolist(), strict=True):
        while times[first] < time - _REACH * period:
            if totals[first] > lead:
                leader, lead = first, totals[first]
            first += 1
        source, best = leader, lead - _ODD_INTERVAL
        for other in range(first, len(totals)):
            if time - times[other] < APART_S:
                break
            surprise = (math.log((time - times[other]) / period) / _INTERVAL_SD) ** 2 / 2
            if (total := totals[other] - min(surprise, _ODD_INTERVAL)) > best:
                source, best = other, total
        totals.append(best + gain)
        earlier.append(source)
    chain, beat = [], int(np.argmax(totals)) if totals else -1
    while beat >= 0:
        chain.append(times[beat])
        beat = earlier[beat]
    return np.array(chain[::-1])


def beats_of_ecg(ecg: Eeg, start_s: float, end_s: float) -> Floats:
    """The beats of an ECG channel in a time range, in seconds from its start."""
    rate = ecg.sampling_rate
    first = math.ceil(start_s * rate)
    samples = ecg.samples[first : math.ceil(end_s * rate)].astype(np.float64)
    missing = ~(np.abs(samples) < MAX_MICROVOLTS)
    if missing.all():
        return np.empty(0)
    bridge(samples, missing)
    spikes = find_spikes(samples, missing, rate, rate / 2, is_ecg=True)
    return np.empty(0) if spikes is None else choose_beats(spikes) + first / rate - start_s


def merge_beats(own_s: Floats, ecg_s: Floats) -> Floats | None:
    """The ECG's beats, and the EEG's own where it has none. None if the two do not agree."""
    if len(ecg_s) < 2:
        return None
    if not len(own_s):
        return ecg_s
    delay_s = float(np.median(_after_nearest(own_s, ecg_s)))
    apart = np.abs(_after_nearest(own_s, ecg_s + delay_s))
    covered = apart < 1
    if not covered.any() or (apart[covered] < _SAME_BEAT_S).mean() < _LEAST_AGREEMENT:
        return None
    return np.sort(np.r_[ecg_s + delay_s, own_s[~covered]])


def _after_nearest(times_s: Floats, others_s: Floats) -> Floats:
    return times_s - others_s[np.searchsorted((others_s[1:] + others_s[:-1]) / 2, times_s)]
