"""Find stretches far weaker than the rest of the EEG: a lead that is off, an idle amplifier.

Depth alone does not tell them from EEG: REM sleep after the gain was halved is as far under the
night's median as the noise of an amplifier. But noise is steady and has a plain spectrum.
"""

from typing import NamedTuple

import numpy as np
from scipy.ndimage import median_filter

from tfpeaks.data.signal import Signal
from tfpeaks.preprocessing.levels import Levels, measure_levels
from tfpeaks.utils.arrays import Bools, Floats, Ints, mask_of_runs, runs

_WINDOW_S = 2  # the windows are then 1 s apart, so that a count of them is a time in seconds
_BANDS_HZ = ((2, 8), (8, 16))  # wake is weak in the first and REM in the second, a lead off in both
_SHAPE_HZ = (2, 22)  # clear of amplifiers' filters, and with the beta of REM and wake in it
_SHAPE_STEP_HZ = 2  # narrow enough to show a rhythm, wide enough to measure within a minute
_SMOOTH_S = 21  # a running median of this length passes over an electrode pop
_SHORTEST_S = 40  # so that a minute is found; the EEG is often weak for 20 s after an arousal
_BLOCK_S = 60  # the time in which a spectrum can be seen to be plain
_LEAST_EEG_BLOCKS = 3  # fewer could be chance, or movements in a recording of noise
_WEAK_DB = 9  # the quietest minute of real recordings is up to this far under their median
_FAINT_DB = 15  # and this far at half the gain
_SILENT_DB = 18  # no stage of sleep is this far under it, even at half the gain
_PLAIN_DB = 0.7  # 99% of the minutes of noise are nearer than this to a power law
_LIVELY_DB = 0.9  # none of them is this far from it, and most minutes of EEG are
_STEADY_DB = 1.55  # the SD of the windows' levels is 1.1 for noise, and 1.8 or more for EEG
_SAME_LEVEL_DB = 4  # about 4 SD of one window of steady noise


class QuietStretches(NamedTuple):
    """Each stretch's first sample, the sample after its last, and its dB under the EEG."""

    starts: Ints
    stops: Ints
    depths_db: Floats

    def mask(self, length: int) -> Bools:
        """True on each of ``length`` samples that is in a stretch."""
        return mask_of_runs(self.starts, self.stops, length)


def find_quiet_stretches(signal: Signal) -> QuietStretches:
    """The stretches of about a minute or more that are too weak to be EEG."""
    rate = signal.sampling_rate
    top_hz = min(_SHAPE_HZ[1], signal.usable_hz)
    levels = measure_levels(signal.samples, signal.missing, rate, _WINDOW_S, top_hz)
    times = levels.times_s[levels.present]
    if len(times) < 2 * _SHORTEST_S or top_hz < _BANDS_HZ[-1][1]:
        return QuietStretches(np.empty(0, int), np.empty(0, int), np.empty(0))
    lows = np.arange(_SHAPE_HZ[0], top_hz - _SHAPE_STEP_HZ / 2, _SHAPE_STEP_HZ)
    shape = _band_levels(levels, np.c_[lows, lows + _SHAPE_STEP_HZ])
    bands = _band_levels(levels, np.array(_BANDS_HZ))
    depths = _usual_level(bands, shape) - bands
    quiet = _quiet_windows(depths, shape)
    firsts, stops = runs(quiet)
    # The window beyond each edge is partly quiet: the stretch reaches to its far end.
    starts_s = np.where(firsts > 0, times[firsts] - _WINDOW_S, 0)
    ends_s = np.where(stops < len(times), times[stops - 1] + _WINDOW_S, np.inf)
    edges = np.clip(np.rint(np.array([starts_s, ends_s]) * rate), 0, len(signal.samples))
    sizes = [np.median(depths[a:b], axis=0).min() for a, b in zip(firsts, stops, strict=True)]
    return QuietStretches(edges[0].astype(int), edges[1].astype(int), np.array(sizes, dtype=float))


def _band_levels(levels: Levels, bands_hz: Floats) -> Floats:
    """Present window x band. As a mean of dB, a level is hardly raised by a narrow line."""
    edges = np.searchsorted(levels.frequencies_hz, bands_hz - 1e-6)
    return np.stack([levels.db[levels.present, a:b].mean(axis=1) for a, b in edges], axis=1)


def _roughness_db(spectra: Floats) -> Floats:
    """How far each row is from a power law, without its worst band, which may hold a line."""
    log_hz = np.log(_SHAPE_HZ[0] + _SHAPE_STEP_HZ * (np.arange(spectra.shape[1]) + 0.4))

    def misfit(kept: Bools) -> Floats:
        x, y = (
            (values - values.mean(axis=1, keepdims=True, where=kept)) * kept
            for values in (np.broadcast_to(log_hz, spectra.shape), spectra)
        )
        return y - x * ((x * y).sum(axis=1) / (x * x).sum(axis=1))[:, None]

    worst = misfit(np.ones(spectra.shape, dtype=bool)).argmax(axis=1)
    kept = np.arange(len(log_hz)) != worst[:, None]
    return np.sqrt(np.square(misfit(kept)).mean(axis=1, where=kept))


def _usual_level(bands: Floats, shape: Floats) -> Floats:
    """The median of the minutes that look like EEG, however much of the recording is noise."""
    count = len(bands) // _BLOCK_S
    levels, shapes = (
        one[: count * _BLOCK_S].reshape(count, _BLOCK_S, -1) for one in (bands, shape)
    )
    lively = _roughness_db(np.median(shapes, axis=1)) > _LIVELY_DB
    for like_eeg in (lively, _spread_db(shapes) > _STEADY_DB):
        if like_eeg.sum() >= _LEAST_EEG_BLOCKS:
            return np.median(levels[like_eeg], axis=(0, 1))
    return np.median(levels, axis=(0, 1))


def _spread_db(shape: Floats) -> Floats:
    """A robust SD of the windows' levels. The last two axes are the window and the band."""
    low, high = np.percentile(shape.mean(axis=-1), [16, 84], axis=-1)
    return (high - low) / 2


def _quiet_windows(depths: Floats, shape: Floats) -> Bools:
    """Judge each stretch of one level, deepest first, so that REM beside it is judged apart."""
    smooth = np.stack([median_filter(d, _SMOOTH_S, mode="mirror") for d in depths.T], axis=1)
    least, mean = smooth.min(axis=1), smooth.mean(axis=1)
    quiet, waiting = least >= _SILENT_DB, least >= _WEAK_DB
    free = np.ones(len(mean), dtype=bool)
    while waiting.any():
        seed = int(np.where(waiting, mean, -np.inf).argmax())
        first, stop = _run_around(free & (mean >= mean[seed] - _SAME_LEVEL_DB), seed)
        waiting[first:stop] = False
        level = np.median(depths[first:stop], axis=0)
        if _is_no_eeg(level.min(), shape[first:stop]):
            deepest = first + int(mean[first:stop].argmax())
            floor_db = min(level.mean(), mean[deepest]) - _SAME_LEVEL_DB
            part = slice(*_run_around(mean >= floor_db, deepest))
            quiet[part], waiting[part], free[part] = True, False, False
    for first, stop in zip(*runs(quiet), strict=True):
        quiet[first:stop] = stop - first >= _SHORTEST_S
    return quiet


def _is_no_eeg(depth_db: float, shape: Floats) -> bool:
    """The less deep a stretch is, the more it must look like the noise of an amplifier."""
    if depth_db >= _SILENT_DB:
        return True
    if depth_db < _WEAK_DB or len(shape) < _SHORTEST_S:
        return False
    is_plain = _roughness_db(np.median(shape, axis=0, keepdims=True))[0] <= _PLAIN_DB
    return bool(is_plain and (depth_db >= _FAINT_DB or _spread_db(shape) <= _STEADY_DB))


def _run_around(mask: Bools, index: int) -> tuple[int, int]:
    starts, stops = runs(mask)
    run = np.searchsorted(stops, index, side="right")
    return int(starts[run]), int(stops[run])
