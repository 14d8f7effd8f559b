"""A finer frequency for each peak, from one long Hann spectrum of the EEG around it."""

import math
from dataclasses import replace

import numpy as np

from tfpeaks.data.signal import Signal
from tfpeaks.peaks.regions import Regions
from tfpeaks.utils.arrays import Columns, Floats, Ints, any_between
from tfpeaks.utils.compiled import helper, kernel
from tfpeaks.utils.parallel import map_in_threads, spans
from tfpeaks.utils.progress import progress

POINTS_PER_BIN = 8  # of the unpadded spectrum, at least
LANES = 32  # points come in multiples of this, which vector units take without a remainder
BLOCK_PEAKS = 2000


def refine_peaks(peaks: Regions, signal: Signal, window_s: float, threads: int = 1) -> Regions:
    """The peaks with a refined PeakFrequency, without those whose spectrum has no peak."""
    frequencies = refined_frequencies(peaks.table, signal, window_s, threads)
    refined = replace(peaks, table=peaks.table | {"PeakFrequency": frequencies})
    return refined.select(~np.isnan(frequencies))


def refined_frequencies(
    peaks: Columns, signal: Signal, window_s: float, threads: int = 1
) -> Floats:
    """Where the spectrum is highest within each peak's box, in Hz; NaN if that is at either end.

    A peak whose window reaches beyond the recording, or into a gap, keeps its frequency.
    """
    rate = signal.sampling_rate
    length = round(window_s * rate)
    starts = np.rint((peaks["PeakTime"] - signal.start_s) * rate - length / 2).astype(np.int64)
    fits = (starts >= 0) & (starts + length <= len(signal.samples))
    rows = np.flatnonzero(fits & ~any_between(signal.missing, starts, starts + length))
    samples, taper = np.require(signal.samples, np.float64, ["C", "W"]), np.hanning(length)
    low = np.maximum(peaks["BoxFrequency"], 0) / rate
    high = np.minimum((peaks["BoxFrequency"] + peaks["Bandwidth"]) / rate, 0.5)

    def refine(span: tuple[int, int]) -> Floats:
        chosen = rows[slice(*span)]
        return _inner_maxima(samples, taper, starts[chosen], low[chosen], high[chosen]) * rate

    blocks = spans(len(rows), BLOCK_PEAKS)
    found = progress(map_in_threads(refine, blocks, threads), len(blocks), "Refinement")
    frequencies = peaks["PeakFrequency"].copy()
    frequencies[rows] = np.concatenate([np.empty(0), *found])
    return frequencies


@helper()
def _power_at(piece: Floats, twice_cosines: Floats, last: Floats, power: Floats) -> None:
    """Goertzel's recurrence, for all frequencies side by side. ``last`` is working space."""
    before = power
    last[:] = before[:] = 0
    for sample in piece:
        for point in range(len(power)):
            following = sample + twice_cosines[point] * last[point] - before[point]
            before[point], last[point] = last[point], following
    for point in range(len(power)):
        a, b = last[point], before[point]
        power[point] = a * a + b * b - twice_cosines[point] * a * b


@helper()
def _inner_maximum(power: Floats) -> float:
    """The fractional place of the maximum from the second to the last but one point, by a parabola;
    NaN unless it lies between them."""
    best = 1
    for point in range(1, len(power) - 1):
        best = point if power[point] > power[best] else best
    below, at, above = power[best - 1], power[best], power[best + 1]
    place = best + (above - below) / (2 * (2 * at - below - above))
    return place if at >= max(below, above) and 1 < place < len(power) - 2 else np.nan


@kernel("float64[::1], float64[::1], int64[::1], float64[::1], float64[::1]")
def _inner_maxima(
    samples: Floats, taper: Floats, starts: Ints, low: Floats, high: Floats
) -> Floats:
    """In cycles per sample, as are ``low`` and ``high``. The grid has a point on each of those."""
    maxima, piece = np.empty(len(starts)), np.empty(len(taper))
    for peak in range(len(starts)):
        window, total = samples[starts[peak] :], 0.0
        for index in range(len(piece)):
            total += window[index]
        for index in range(len(piece)):
            piece[index] = (window[index] - total / len(piece)) * taper[index]
        width = high[peak] - low[peak]
        points = LANES * (int(width * len(piece) * POINTS_PER_BIN + 3) // LANES + 1)
        step, work = width / (points - 3), np.empty((3, points))
        for point in range(points):
            work[0, point] = 2 * math.cos(2 * math.pi * (low[peak] + (point - 1) * step))
        _power_at(piece, work[0], work[1], work[2])
        maxima[peak] = low[peak] + (_inner_maximum(work[2]) - 1) * step
    return maxima
