"""How large the peaks of noise are, given their frequency and the level of their background.

A surrogate has too few peaks to count a rare size for each frequency and level apart. So the mean
size, and the spread above it, are fitted as smooth functions of those two. Scaled by them, the
sizes of all peaks share one distribution, from which the chance is read.
"""

from typing import NamedTuple

import numpy as np

from tfpeaks.utils.arrays import Bools, Floats

MIN_PEAKS = 500  # in the surrogate
_TAIL_SHARE, _TAIL_PEAKS = 0.005, 25  # beyond the larger of these, the tail is an exponential
_SMALLEST_P = 1e-30
# In half-bandwidths of the tapers. Near 0 Hz, the spectrogram's edge changes the sizes quickly.
_LOW_KNOTS, _EDGE = (0, 0.6, 1, 1.5, 2.25, 3.5), 1.75
_KNOT_SPACING_HZ = 6
# A knot is tied to its neighbour with the weight of this many peaks. Away from the edge, the spread
# hardly changes with frequency once the level is known, so there it is tied more firmly.
_LOOSE, _FIRM, _EDGE_KNOTS = 5, 500, 4
_SCORING_STEPS = 8


class Sized(NamedTuple):
    """Of each peak: its size, its frequency, and the log of its background over the baseline."""

    size: Floats
    frequency_hz: Floats
    level: Floats


def is_off_edge(peaks: Sized, resolution_hz: float) -> Bools:
    """Whether each peak is clear of the spectrogram's edge at 0 Hz."""
    return peaks.frequency_hz >= _EDGE * resolution_hz


def chance_of(peaks: Sized, noise: Sized, resolution_hz: float) -> Floats:
    """For each of ``peaks``, the chance that a like peak of the ``noise`` is at least as large.

    The peaks at the edge have a longer tail, and on a steep spectrum they are most of all. So the
    others are judged without them, if there are enough.
    """
    chances, clear = _fitted_chance(peaks, noise, resolution_hz), is_off_edge(noise, resolution_hz)
    if clear.sum() < MIN_PEAKS:
        return chances
    apart = _fitted_chance(peaks, Sized(*(column[clear] for column in noise)), resolution_hz)
    return np.where(is_off_edge(peaks, resolution_hz), apart, chances)


def _fitted_chance(peaks: Sized, noise: Sized, resolution_hz: float) -> Floats:
    knots = _knots(noise.frequency_hz, resolution_hz)
    terms, noise_terms = _terms(peaks, noise, knots), _terms(noise, noise, knots)
    loose, firm = (_penalty(len(knots), terms.shape[1], weight) for weight in (_LOOSE, _FIRM))
    mean = _least_squares(noise_terms, noise.size, loose)
    excess = noise.size - noise_terms @ mean
    spread = _log_mean(noise_terms[excess > 0], excess[excess > 0], firm)
    return _upper_tail(
        (peaks.size - terms @ mean) / np.exp(terms @ spread), excess / np.exp(noise_terms @ spread)
    )


def _knots(frequencies: Floats, resolution_hz: float) -> Floats:
    top = frequencies.max()
    low = resolution_hz * np.array(_LOW_KNOTS)
    low = low[low < top]
    steps = max(1, round((top - low[-1]) / _KNOT_SPACING_HZ))
    return np.r_[low, np.linspace(low[-1], top, steps + 1)[1:]]


def _terms(peaks: Sized, noise: Sized, knots: Floats) -> Floats:
    """Peak x term: a broken line in frequency, and a curve in level that tilts with it."""
    hats = [np.interp(peaks.frequency_hz, knots, one) for one in np.eye(len(knots))]
    level = np.clip(peaks.level, *np.percentile(noise.level, [0.5, 99.5])) - noise.level.mean()
    tilts = [level * sum(hats[:3]), level * peaks.frequency_hz / knots[-1]]
    return np.column_stack([*hats, level, level**2, level**3, *tilts])


def _penalty(knots: int, terms: int, weight: int) -> Floats:
    rows, weights = np.eye(terms), np.full(terms - 1, _LOOSE)
    weights[_EDGE_KNOTS : knots - 1] = weight
    rows = np.vstack([np.diff(rows[:knots], axis=0), rows[knots:]])
    return (rows.T * weights) @ rows


def _least_squares(terms: Floats, values: Floats, penalty: Floats) -> Floats:
    return np.linalg.solve(terms.T @ terms + penalty, terms.T @ values)


def _log_mean(terms: Floats, values: Floats, penalty: Floats) -> Floats:
    """The weights of the terms in the log of the mean of positive values: a gamma regression."""
    logs = np.full(len(values), np.log(values.mean()))
    for _ in range(_SCORING_STEPS):
        weights = _least_squares(terms, logs + values / np.exp(logs) - 1, penalty)
        logs = terms @ weights
    return weights


def _upper_tail(values: Floats, noise: Floats) -> Floats:
    ordered = np.sort(noise)
    counted = (len(ordered) - np.searchsorted(ordered, values) + 1) / (len(ordered) + 1)
    last = max(_TAIL_PEAKS, round(_TAIL_SHARE * len(ordered)))
    start = ordered[-last]
    decay = np.maximum(values - start, 0) / np.mean(ordered[-last + 1 :] - start)
    beyond = (last + 1) / (len(ordered) + 1) * np.exp(-np.minimum(decay, 100))
    return np.where(values > start, np.maximum(beyond, _SMALLEST_P), counted)
