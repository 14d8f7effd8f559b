"""Find heartbeats in a channel: spikes of one shape that come in a rhythm.

The channel is whitened, so that all frequencies count by how little EEG they have. The shape of
the spikes is learned from the clearest minutes, and then looked for everywhere.
"""

from typing import NamedTuple

import numpy as np
from scipy import fft
from scipy.ndimage import correlate1d, maximum_filter1d, median_filter

from tfpeaks.preprocessing.levels import measure_levels
from tfpeaks.utils.arrays import Bools, Floats, Ints, runs

BLOCK_S = 30
"""The time over which a rhythm is judged: 20 beats at the least."""

_RATE_HZ = 160  # four samples to the fastest cycle, so that a parabola finds the top of a spike
_BAND_HZ = (5, 40)  # the QRS complex, without the slow waves and the mains
_SPECTRUM_S = 3600  # at most so much of the recording is used for its usual spectrum
_SHAPE_S = 0.1  # to each side of a spike
APART_S = 0.3  # no two beats are closer
_INTERVALS_S = (0.42, 1.7)  # 40 to 120 beats a minute, and a little more
_MOST_SPREAD = 0.45  # interquartile range over median: fibrillation has 0.3, random spikes 0.9
_FEWEST_BEATS = 18  # in a block, at the slowest rate
CLEAR_SD = 3.8  # the 18 highest peaks of a block of noise are about 2.7 SD high
_FAINT_SD = 3.2  # beside clear blocks this is enough, unless they are over twice as high
_CLEAR_BLOCKS, _AMONG_BLOCKS = 5, 8  # a heartbeat must show for 2.5 minutes out of 4
_LEARNING_BLOCKS = 12  # 6 minutes, or a few hundred beats
_SD_PER_MAD = 1.4826


class Spikes(NamedTuple):
    """The times and heights, in SD of the background, of all that could be a beat.

    ``heights_sd`` and ``intervals_s`` describe the beats of each block, and ``present`` says
    whether it has a heartbeat.
    """

    times_s: Floats
    sizes_sd: Floats
    heights_sd: Floats
    intervals_s: Floats
    present: Bools

    def block_at(self, times_s: Floats) -> Ints:
        """The block of each time. The last one reaches to the end."""
        return np.clip(times_s // BLOCK_S, 0, len(self.present) - 1).astype(int)


def find_spikes(
    samples: Floats, missing: Bools, rate: float, usable_hz: float, is_ecg: bool = False
) -> Spikes | None:
    """The spikes of a channel with a heartbeat, or None. Those of an ECG need not be regular."""
    blocks = int(len(samples) / rate / BLOCK_S)
    if blocks < _CLEAR_BLOCKS or usable_hz < 3 * _BAND_HZ[0]:
        return None
    white, fine_rate = _whitened(samples, missing, rate, min(usable_hz, _BAND_HZ[1]))
    _standardise(white, fine_rate)
    for first, stop in zip(*runs(missing), strict=True):
        white[round(first * fine_rate / rate) : round(stop * fine_rate / rate)] = 0
    most_spread = np.inf if is_ecg else _MOST_SPREAD
    shape = _learn_shape(white, fine_rate, blocks, most_spread)
    if shape is None:
        return None
    match = correlate1d(white, shape, mode="constant")
    _standardise(match, fine_rate)
    heights, intervals, regular = _rhythm(match, fine_rate, blocks, most_spread)
    present = _lasting(regular & (heights >= CLEAR_SD), heights)
    if not present.any():
        return None
    tops = 1 + np.flatnonzero(
        (match[1:-1] > np.maximum(match[:-2], 1.5)) & (match[1:-1] >= match[2:])
    )
    before, top, after = match[tops - 1], match[tops], match[tops + 1]
    times = (tops + (after - before) / (2 * (2 * top - before - after))) / fine_rate
    known = np.flatnonzero(regular & present)
    intervals = np.interp(np.arange(blocks), known, median_filter(intervals[known], 3))
    return Spikes(times, top, heights, intervals, present)


def _whitened(samples: Floats, missing: Bools, rate: float, top_hz: float) -> tuple[Floats, float]:
    """The band of the QRS complex with a flat spectrum, and the rate that it is sampled at."""
    size = round(BLOCK_S * rate)
    stride = int(len(samples) / rate / _SPECTRUM_S) + 1
    count = len(samples) // size
    some = samples[: count * size].reshape(count, size)[::stride].ravel()
    absent = missing[: count * size].reshape(count, size)[::stride].ravel()
    levels = measure_levels(some, absent, rate, 2, top_hz)
    usual_db = np.median(levels.db[levels.present | ~levels.present.any()], axis=0)
    hz = levels.frequencies_hz
    edges = np.clip(np.minimum(hz - _BAND_HZ[0] + 2, hz[-1] - hz) / 4, 0, 1)
    gains = np.sin(np.pi / 2 * edges) ** 2 * 10 ** ((usual_db.min() - usual_db) / 20)

    length = fft.next_fast_len(len(samples) + round(rate), real=True)
    centred = np.zeros(length, dtype=np.float32)
    np.subtract(samples, samples.mean(), out=centred[: len(samples)], casting="same_kind")
    centred /= np.abs(centred).max() or 1
    spectrum = fft.rfft(centred)[: int(top_hz * length / rate)]
    spectrum *= np.interp(np.arange(len(spectrum)) * rate / length, hz, gains)
    fine = fft.next_fast_len(round(length * _RATE_HZ / rate), real=True)
    return fft.irfft(spectrum, fine)[: len(samples) * fine // length], rate * fine / length


def _standardise(values: Floats, rate: float) -> None:
    """Divide, in place, by a robust SD of the seconds around: movements then count for little."""
    size = round(rate)
    count = len(values) // size
    seconds = values[: count * size].reshape(count, size)
    own = _SD_PER_MAD * np.partition(np.abs(seconds[:, ::2]), size // 4, axis=1)[:, size // 4]
    # One second gives a noisy SD, so it is used only where it is far above that of its neighbours.
    spread = np.maximum(median_filter(own, 9, mode="mirror"), own / 1.5)
    seconds /= np.where(spread > 0, spread, np.inf)[:, None]
    values[count * size :] /= spread[-1] or np.inf


def _peaks(values: Floats, rate: float) -> Ints:
    highest = maximum_filter1d(values, 2 * round(APART_S * rate) + 1)
    return np.flatnonzero((values == highest) & (values > 0))


def _rhythm(
    values: Floats, rate: float, blocks: int, most_spread: float
) -> tuple[Floats, Floats, Bools]:
    """For each block: its peaks' height, their usual interval, and whether a heart could do it."""
    peaks = _peaks(values, rate)
    edges = np.searchsorted(peaks, np.arange(blocks + 1) * BLOCK_S * rate)
    heights, intervals, spreads = np.zeros(blocks), np.zeros(blocks), np.ones(blocks)
    for block in np.flatnonzero(np.diff(edges) >= _FEWEST_BEATS):
        own = peaks[edges[block] : edges[block + 1]]
        sizes = values[own]
        heights[block] = np.sort(sizes)[-_FEWEST_BEATS // 2]
        steps = np.sort(np.diff(own[sizes >= 0.6 * heights[block]])) / rate
        if len(steps) >= _FEWEST_BEATS - 1:
            low, intervals[block], high = (steps[len(steps) * k // 4] for k in (1, 2, 3))
            spreads[block] = (high - low) / intervals[block]
    likely = (intervals >= _INTERVALS_S[0]) & (intervals <= _INTERVALS_S[1])
    return heights, intervals, likely & (spreads <= most_spread)


def _learn_shape(white: Floats, rate: float, blocks: int, most_spread: float) -> Floats | None:
    """The mean spike of the blocks that are most like a heartbeat, or None if they have none."""
    heights, _, regular = _rhythm(np.abs(white), rate, blocks, most_spread)
    best = np.argsort(np.minimum(heights, 2 * CLEAR_SD) * (1 + regular))[-_LEARNING_BLOCKS:]
    size, reach = int(BLOCK_S * rate), round(_SHAPE_S * rate)
    part = np.concatenate([white[block * size :][:size] for block in best])
    offsets = np.arange(-reach, reach + 1)

    def highest(values: Floats) -> Ints:
        peaks = _peaks(values[reach:-reach], rate) + reach
        return peaks[np.argsort(values[peaks])[-_FEWEST_BEATS * len(best) :]]

    options = [highest(part), highest(-part)]
    if not all(len(peaks) for peaks in options):
        return None
    peaks = max(options, key=lambda peaks: float(np.median(np.abs(part[peaks]))))
    for _ in range(3):
        shape = np.median(part[peaks[:, None] + offsets], axis=0)
        peaks = highest(correlate1d(part, shape))
        if not len(peaks):
            return None
    match = correlate1d(part, shape)
    _standardise(match, rate)
    heights, _, regular = _rhythm(match, rate, len(best), most_spread)
    return shape if np.count_nonzero(regular & (heights >= CLEAR_SD)) >= _CLEAR_BLOCKS / 2 else None


def _lasting(clear: Bools, heights: Floats) -> Bools:
    """The runs of at least faint blocks that have several clear ones close together."""
    close = np.convolve(clear, np.ones(_AMONG_BLOCKS))[_AMONG_BLOCKS // 2 :][: len(clear)]
    if not (clear & (close >= _CLEAR_BLOCKS)).any():
        return np.zeros(len(clear), dtype=bool)
    faint = clear | (heights >= max(_FAINT_SD, float(np.median(heights[clear])) / 2))
    present = maximum_filter1d(faint, 3)  # a movement can hide the beats of a block or two
    for first, stop in zip(*runs(present), strict=True):
        present[first:stop] = np.count_nonzero(clear[first:stop]) >= 2
    return present
