"""Spectra of many stretches of one signal, by any estimator."""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from tfpeaks.errors import InputError
from tfpeaks.spectra.estimator import Estimator
from tfpeaks.spectra.spectrum import Spectrogram
from tfpeaks.utils.arrays import Floats, Ints
from tfpeaks.utils.averages import ratio

_BLOCK_VALUES = 1 << 18
_SLACK = 1e-6  # of a sample: rounding must not move a boundary


def first_sample_at(times_s: Floats, rate: float) -> Ints:
    """The index of the first sample at or after each time."""
    return np.ceil(np.asarray(times_s) * rate - _SLACK).astype(np.int64)


def window_spectra(
    samples: Floats,
    rate: float,
    starts_s: Floats,
    length_s: float,
    estimator: Estimator,
    *,
    offset_s: float = 0,
    max_hz: float = math.inf,
) -> Spectrogram:
    """The spectrum of ``length_s`` from each start, for samples that begin at ``offset_s``.

    A piece with a missing sample, or one that passes an end of the signal, is left out of its
    window's mean. A window with no piece left is missing. Bins are kept as far as ``max_hz`` needs.
    """
    length = math.floor(length_s * rate + _SLACK)
    piece, step = _piece_and_step(length, rate, estimator)
    size = max(piece, math.ceil(rate / (estimator.resolution_hz or math.inf) - _SLACK))
    frequencies = np.arange(size // 2 + 1) * rate / size
    frequencies = frequencies[frequencies < max_hz + rate / size]

    offsets = np.arange(0, length - piece + 1, step)
    firsts = (first_sample_at(starts_s - offset_s, rate)[:, None] + offsets).ravel()
    inside = np.flatnonzero((firsts >= 0) & (firsts + piece <= len(samples)))
    tapers = _tapers(piece, rate, estimator)
    totals, counts = np.zeros((len(starts_s), len(frequencies))), np.zeros(len(starts_s))
    block = max(_BLOCK_VALUES // size, 1)
    for start in range(0, len(inside), block):
        chosen = inside[start : start + block]
        pieces = sliding_window_view(samples, piece)[firsts[chosen]].astype(np.float64)
        whole = np.isfinite(pieces).all(axis=1)
        spectra = _spectra(pieces[whole], tapers, size, estimator)[:, : len(frequencies)]
        windows, where, number = np.unique(
            chosen[whole] // len(offsets), return_index=True, return_counts=True
        )
        totals[windows] += np.add.reduceat(spectra, where)
        counts[windows] += number
    totals *= ratio(1 / estimator.divide_by, counts)[:, None]
    return Spectrogram(
        frequencies, totals, estimator, rate, length_s, rate / size, starts_s + length_s / 2
    )


def _piece_and_step(length: int, rate: float, estimator: Estimator) -> tuple[int, int]:
    piece = math.floor(estimator.piece_s * rate + _SLACK) if estimator.averages_pieces else length
    if piece > length:
        raise InputError(
            f"{length / rate:g} s of EEG cannot be cut into pieces of {estimator.piece_s:g} s. "
            'Shorten "piece_s", or use the direct or the multitaper method.'
        )
    needed = 2 * estimator.time_half_bandwidth if estimator.method == "multitaper" else 1
    if piece <= needed:
        raise InputError(
            f"{piece} samples at {rate:g} Hz are too few for this spectrum, which needs more than "
            f"{needed:g}. Use longer pieces or windows."
        )
    overlap = estimator.overlap if estimator.method == "welch" else 0
    return piece, max(piece - math.floor(overlap * piece + _SLACK), 1)


def _tapers(length: int, rate: float, estimator: Estimator) -> Floats:
    """Taper x sample, scaled so that the transform comes out in the result's unit."""
    if estimator.method == "multitaper":
        from tfpeaks.spectra.tapers import dpss  # only this method pays for the import

        tapers = dpss(length, estimator.time_half_bandwidth, estimator.tapers)
    else:
        level = {"hann": 0.5, "hamming": 0.54, "boxcar": 1.0}[estimator.window]
        tapers = level - (1 - level) * np.cos(2 * np.pi * np.arange(length)[None] / length)
    if estimator.method == "amplitude":
        return tapers / tapers.sum()
    return tapers / np.sqrt(rate * (tapers**2).sum())


def _spectra(pieces: Floats, tapers: Floats, size: int, estimator: Estimator) -> Floats:
    if estimator.remove_mean:
        pieces = pieces - pieces.mean(axis=1, keepdims=True)
    spectra = np.zeros((len(pieces), size // 2 + 1))
    for taper in tapers:
        transform = np.fft.rfft(pieces * taper, size)
        spectra += transform.real**2 + transform.imag**2
    if estimator.method == "amplitude":
        spectra = np.sqrt(spectra)
    spectra[:, 1 : (size + 1) // 2] *= 2
    return spectra
