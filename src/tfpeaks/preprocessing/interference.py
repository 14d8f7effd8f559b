"""Find narrow lines that persist, such as a harmonic of the mains folded down by the sampling.

A line is narrower than a rhythm of the brain, and its amplitude does not wax and wane.
"""

from typing import NamedTuple

import numpy as np
from scipy.ndimage import maximum_filter1d, median_filter

from tfpeaks.data.signal import Signal
from tfpeaks.preprocessing.levels import Levels, measure_levels
from tfpeaks.preprocessing.line_fit import Band, envelope_of, fit_line, waxing
from tfpeaks.preprocessing.line_tracks import (
    BIN_HZ,
    OFF,
    STEP_S,
    WINDOW_S,
    best_evidence,
    best_track,
    evidence_of,
    ridge_contrast,
)
from tfpeaks.utils.arrays import Bools, Floats, Ints, runs

# Below this are breathing and the pulse. No default band reaches above it, so the mains is left
# alone, also where sampling at 100 Hz has folded 60 Hz to 40 Hz.
SEARCH_HZ = (1.5, 39.5)
_RHYTHMS_HZ = 17  # the brain's narrow rhythms are all slower: above, narrowness is proof enough
_LEAST_EVIDENCE_DB = 120  # two minutes of a clear line, and about twice what real EEG gathers
_SHORTEST_S = 120  # the time that such evidence takes
_WANDER_HZ = 1.25  # to each side; a line that goes further is followed in several parts
_SAME_LINE_HZ = 0.3  # parts this close in frequency are reported as one line
_MOST_WAXING = 0.05  # an amplitude that varies by 22%; that of alpha varies by about 50%
_CLEAR_DB = 1  # mean evidence under which a line is too faint to be told from a rhythm
_KNOWN_DB = 1.5  # still leaves the best path through noise short of counting
_REACH_WINDOWS = 5  # a line is also subtracted for 10 s beyond where it was seen
_RETURN_HZ = 0.1  # a line that comes back has its frequency to within this
_RETURN_DB = 3  # and its amplitude to within this
_PAUSE_SHARE = 0.25  # of its full amplitude; a track runs on through the pauses of a line
_BACKGROUND_HZ = (1, 3)  # a running median of this width keeps a rhythm; above them, wider
_LEFT_DB = 1  # a bump of this height in the night's spectrum is a quarter more power
_LEFT_ERROR_DB = 17  # three SDs of one window's level, which add to it by chance
_MOST_TRIES = 24  # bounds the time spent on a signal that is full of lines
_TONE_SHARE = 0.5  # a line with more of the power than this may be a test tone, and not a fault
_EEG_FALL_DB = 3  # from 1-6 to 12-17 Hz; EEG falls by 10 dB, or 5 under a strong heartbeat
_LEAST_EEG_SHARE = 1e-4  # of the power; under this there is only a tone's rounding
_LEAST_EEG_UV = 3  # median distance from the median; that of sleep EEG is about 10


class Line(NamedTuple):
    """A line's median frequency and amplitude (half of peak to peak), and its time in all."""

    frequency_hz: float
    amplitude_uv: float
    duration_s: float


class Interference(NamedTuple):
    """The lines by rising frequency, and their sum at each sample of the signal."""

    lines: tuple[Line, ...]
    samples: Floats


def find_interference(signal: Signal) -> Interference | None:
    """The lines in a signal, or None if it has none."""
    rate, rest = signal.sampling_rate, signal.samples
    top_hz = min(SEARCH_HZ[1], signal.usable_hz - 4 * BIN_HZ)
    if len(rest) < _SHORTEST_S * rate or top_hz < 2 * SEARCH_HZ[0]:
        return None
    lines: list[Line] = []
    followed: list[float] = []
    refused: list[float] = []
    contrast = None
    for _ in range(_MOST_TRIES):
        if contrast is None:
            contrast = ridge_contrast(rest, signal.missing, rate, (SEARCH_HZ[0], top_hz))
            evidence, hz = best_evidence(contrast.db), contrast.frequencies_hz
        for refused_hz in refused:
            evidence[np.abs(hz - refused_hz) <= _SAME_LINE_HZ] = 0
        if evidence.max() < _LEAST_EVIDENCE_DB:
            break
        peak_hz = float(hz[evidence.argmax()])
        found = _follow(rest, signal, contrast, peak_hz)
        if found is None or peak_hz in followed:  # a second try takes what the first left
            refused.append(peak_hz)
        if found is not None:
            followed.append(peak_hz)
            lines.append(found[0])
            rest, contrast = rest - found[1], None
            if _is_test_tone(signal, rest):
                return None
    return Interference(_merged(lines), signal.samples - rest) if lines else None


def still_showing(interference: Interference, signal: Signal) -> tuple[float, ...]:
    """The frequencies of the lines near which the mean spectrum keeps a bump without them.

    ``signal`` is the one in which they were found.
    """
    lines, rest = interference.lines, signal.samples - interference.samples
    top_hz = min(lines[-1].frequency_hz + _BACKGROUND_HZ[1], signal.usable_hz)
    levels = measure_levels(rest, signal.missing, signal.sampling_rate, WINDOW_S, top_hz)
    spectrum, hz = levels.db[levels.present].mean(axis=0), levels.frequencies_hz
    limit_db = _LEFT_DB + _LEFT_ERROR_DB / np.sqrt(levels.present.sum())
    left = []
    for line in lines:
        width_hz = _BACKGROUND_HZ[line.frequency_hz >= _RHYTHMS_HZ]
        bump = spectrum - median_filter(spectrum, round(width_hz / hz[1]) | 1, mode="nearest")
        if bump[np.abs(hz - line.frequency_hz) <= 2 * _SAME_LINE_HZ].max() > limit_db:
            left.append(line.frequency_hz)
    return tuple(left)


def _follow(
    samples: Floats, signal: Signal, contrast: Levels, peak_hz: float
) -> tuple[Line, Floats] | None:
    """The line near ``peak_hz`` and its samples, or None if the ridge there is a rhythm."""
    near = np.abs(contrast.frequencies_hz - peak_hz) <= _WANDER_HZ
    ridge = contrast._replace(db=contrast.db[:, near], frequencies_hz=contrast.frequencies_hz[near])
    band = Band(samples, signal.sampling_rate, peak_hz)
    window = np.searchsorted(ridge.times_s[1:] - STEP_S / 2, band.times_s)
    proven = _proven_windows(ridge, band, window)
    if not proven.any():
        return None
    # A line that is known to be there can be followed where it is fainter.
    track = best_track(ridge.db + _KNOWN_DB)
    on = track != OFF
    track_hz = ridge.frequencies_hz[track]
    for first, stop in zip(*runs(on), strict=True):
        is_fast = np.median(track_hz[first:stop]) >= _RHYTHMS_HZ
        on[first:stop] = is_fast or proven[first:stop].any()
    if not on.any():
        return None
    usable = ~signal.missing[(band.times_s * signal.sampling_rate).astype(int)]
    line = fit_line(band.values, _phase(np.where(on, track, OFF), ridge, band), usable, band.rate)
    sizes = np.abs(line[on[window]])
    sizes = sizes[sizes >= _PAUSE_SHARE * np.percentile(sizes, 90)]
    line *= np.interp(band.times_s, ridge.times_s, maximum_filter1d(on * 1.0, _REACH_WINDOWS))
    hz = round(float(np.median(track_hz[on])), 2)
    return Line(hz, float(np.median(sizes)), len(sizes) / band.rate), band.samples_of(line)


def _proven_windows(ridge: Levels, band: Band, window: Ints) -> Bools:
    """Where the ridge is beyond doubt a line. ``window`` is that of each value of the band."""
    track = best_track(ridge.db)
    proven = track != OFF
    if not proven.any():
        return proven
    tone = band.values * np.exp(-1j * _phase(track, ridge, band))
    evidence = evidence_of(ridge.db[np.arange(len(track)), track])
    envelope, seen = envelope_of(tone, band.rate), []
    for first, stop in zip(*runs(proven), strict=True):
        own, part = slice(first, stop), slice(*np.searchsorted(window, [first, stop]))
        hz = np.median(ridge.frequencies_hz[track[own]])
        proven[own] = evidence[own].sum() >= _LEAST_EVIDENCE_DB and (
            hz >= _RHYTHMS_HZ
            or (evidence[own].mean() >= _CLEAR_DB and waxing(tone[part], band.rate) <= _MOST_WAXING)
        )
        seen.append((own, hz, 20 * np.log10(np.median(envelope[part]))))
    # A machine that switches on and off proves itself once, and is known again after that.
    known = np.array([(hz, db) for own, hz, db in seen if proven[own].all()]).reshape(-1, 2)
    for own, hz, db in seen:
        proven[own] = (np.abs(known - (hz, db)) <= (_RETURN_HZ, _RETURN_DB)).all(axis=1).any()
    return proven


def _phase(track: Ints, ridge: Levels, band: Band) -> Floats:
    on = track != OFF
    hz = np.interp(band.times_s, ridge.times_s[on], ridge.frequencies_hz[track[on]])
    return band.phase_along(hz)


def _is_test_tone(signal: Signal, rest: Floats) -> bool:
    """Whether the lines are the signal itself, with no EEG under them."""
    present = ~signal.missing
    share = np.median(np.abs(rest[present] - np.median(rest[present]))) ** 2
    whole = np.median(np.abs(signal.samples[present] - np.median(signal.samples[present]))) ** 2
    if share > (1 - _TONE_SHARE) * whole:
        return False
    if share < _LEAST_EEG_UV**2:
        return True
    levels = measure_levels(rest, signal.missing, signal.sampling_rate, 2, _RHYTHMS_HZ)
    spectrum, hz = np.median(levels.db[levels.present], axis=0), levels.frequencies_hz
    fall_db = np.median(spectrum[(hz >= 1) & (hz <= 6)]) - np.median(spectrum[hz >= 12])
    return bool(share < _LEAST_EEG_SHARE * whole or fall_db < _EEG_FALL_DB)


def _merged(lines: list[Line]) -> tuple[Line, ...]:
    """Without the parts and remains of a line that was already found."""
    kept: list[Line] = []
    for line in sorted(lines, key=lambda one: -one.amplitude_uv * one.duration_s):
        if all(abs(line.frequency_hz - other.frequency_hz) > _SAME_LINE_HZ for other in kept):
            kept.append(line)
    return tuple(sorted(kept))
