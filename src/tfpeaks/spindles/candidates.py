"""Peaks in time of the prominence curve, and the choice of events among them."""

import numpy as np

from tfpeaks.settings.schema import TfSigmaSettings
from tfpeaks.spindles.curve import ProminenceCurve
from tfpeaks.spindles.prominence import half_height_points, prominent_peaks, walled
from tfpeaks.utils.arrays import Bools, Columns, Floats, Ints, select

_SLACK_S = 1e-9


def smoothed(curve: ProminenceCurve, smooth_s: float) -> Floats:
    """The curve's moving mean, missing where its window holds a missing value or passes an end.

    An even window has one column more before its own than after.
    """
    count = _window(curve, smooth_s)
    margins = count // 2, (count - 1) // 2
    padded = np.pad(curve.prominence.astype(np.float64), margins, constant_values=np.nan)
    return np.convolve(padded, np.ones(count), "valid") / count


def smoothing_delay_s(curve: ProminenceCurve, smooth_s: float) -> float:
    """How much later a peak of the `smoothed` curve lies than the event that made it."""
    return 0 if _window(curve, smooth_s) % 2 else curve.step_s / 2


def _window(curve: ProminenceCurve, smooth_s: float) -> int:
    return max(round(smooth_s / curve.step_s), 1) if curve.step_s else 1


def find_candidates(curve: ProminenceCurve, settings: TfSigmaSettings) -> Columns:
    """A row for each peak of the smoothed curve that is wide enough and far enough from others."""
    series = walled(smoothed(curve, settings.smooth_s))
    peaks, prominences = prominent_peaks(series)
    left, right = (index - 1 for index in half_height_points(series, peaks, prominences))
    found: Columns = {"column": peaks - 1, "prominence": prominences, "left": left, "right": right}
    found = select(found, (right - left) * curve.step_s >= settings.min_width_s - _SLACK_S)
    times, heights = curve.time_s[found["column"]], series[found["column"] + 1]
    found = select(found, _apart(times, heights, settings.min_distance_s))
    return _described(curve, found, settings.report_width_scale)


def select_events(candidates: Columns, settings: TfSigmaSettings) -> Bools:
    """Which candidates are events: the more prominent of those that are not too narrow in Hz."""
    eligible = candidates["bandwidth_hz"] >= settings.min_bandwidth_hz
    prominences = candidates["prominence"]
    if not eligible.any():
        return eligible
    if settings.selection == "percentile":
        cut = np.percentile(prominences[eligible], settings.percentile, method="hazen")
        return eligible & (prominences >= cut)
    logarithms = np.log(prominences)
    return eligible & (logarithms >= two_means_cut(logarithms[eligible]))


def two_means_cut(values: Floats) -> float:
    """The least value of the upper group, in the split with the least within-group variance.

    It is infinite if the values do not differ, so that the upper group is empty.
    """
    ordered = np.sort(values)
    if ordered[0] == ordered[-1]:
        return np.inf
    below = np.arange(1, len(ordered))
    # With the mean removed, the between-group sum of squares is n S^2 / (k (n - k)) for the sum S
    # of the lowest k values.
    between = np.cumsum(ordered - ordered.mean())[:-1] ** 2 / (below * (len(ordered) - below))
    return float(ordered[np.argmax(between) + 1])


def _apart(times_s: Floats, heights: Floats, distance_s: float) -> Bools:
    """Keep the tallest peak, drop those too near it, and go on with the tallest that is left."""
    kept = np.ones(len(times_s), dtype=bool)
    first = np.searchsorted(times_s, times_s - distance_s + _SLACK_S)
    stop = np.searchsorted(times_s, times_s + distance_s - _SLACK_S)
    crowded = np.flatnonzero(stop - first > 1)
    for peak in crowded[np.argsort(-heights[crowded], kind="stable")]:
        if kept[peak]:
            kept[first[peak] : stop[peak]] = False
            kept[peak] = True
    return kept


def _described(curve: ProminenceCurve, found: Columns, width_scale: float) -> Columns:
    column = found["column"]
    time_s = curve.time_s[column]
    left_s, right_s = (time_s + (found[side] - column) * curve.step_s for side in ("left", "right"))
    width_s = right_s - left_s
    start_s, end_s = time_s - width_scale * width_s, time_s + width_scale * width_s
    first, stop = np.ceil(found["left"]).astype(int), np.floor(found["right"]).astype(int) + 1
    at_peak = ("frequency_hz", "bandwidth_hz", "frequency_low_hz", "frequency_high_hz")
    return {
        "time_s": time_s,
        "start_s": start_s,
        "end_s": end_s,
        "prominence": found["prominence"],
        "width_s": width_s,
        "left_s": left_s,
        "right_s": right_s,
        **{name: getattr(curve, name)[column].astype(np.float64) for name in at_peak},
        "sd_frequency_hz": _sample_sd(curve.frequency_hz, first, stop),
        "sd_bandwidth_hz": _sample_sd(curve.bandwidth_hz, first, stop),
        "interval_s": start_s - np.append(np.nan, end_s)[:-1],
    }


def _sample_sd(values: Floats, first: Ints, stop: Ints) -> Floats:
    """The SD of each ``values[first:stop]``, missing for a single value."""
    counts = stop - first
    owner = np.repeat(np.arange(len(counts)), counts)
    members = values[np.arange(len(owner)) + (stop - np.cumsum(counts))[owner]].astype(np.float64)
    means = np.bincount(owner, members, len(counts)) / counts
    squares = np.bincount(owner, (members - means[owner]) ** 2, len(counts))
    return np.sqrt(squares / np.where(counts > 1, counts - 1, np.nan))
