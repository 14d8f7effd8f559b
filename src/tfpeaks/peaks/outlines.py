"""The outlines of peaks, in seconds and hertz."""

import numpy as np
from skimage.measure import find_contours

from tfpeaks.peaks.regions import Regions
from tfpeaks.utils.arrays import Floats


def outline(regions: Regions, peak: int) -> Floats:
    """A closed line of (s, Hz) points, half a pixel outside the peak in that row of the table.

    If a neighbour has cut the peak into pieces, this is the line around the largest.
    """
    runs = regions.runs_of(peak)
    if not len(runs):
        return np.empty((0, 2))
    corner = runs[:, :2].min(axis=0) - 1
    mask = np.zeros((runs[-1, 0] - corner[0] + 2, runs[:, 2].max() - corner[1] + 1))
    for row, start, stop in (runs - corner[[0, 1, 1]]).tolist():
        mask[row, start:stop] = 1
    lines = find_contours(mask, 0.5, fully_connected="high")
    line = lines[0] if len(lines) == 1 else max(lines, key=_area)
    times, frequencies = regions.times, regions.frequencies
    steps = [(times[-1] - times[0]) / (len(times) - 1), frequencies[1]]
    return (line + corner) * steps + [times[0], 0]


def outlines(regions: Regions, start_s: float, end_s: float) -> dict[int, Floats]:
    """The `outline` of each peak that reaches into the time span, by its row in the table."""
    begins = regions.table["BoxTime"]
    within = (begins < end_s) & (begins + regions.table["Duration"] > start_s)
    return {peak: outline(regions, peak) for peak in np.flatnonzero(within).tolist()}


def _area(line: Floats) -> float:
    return abs(float(line[:-1, 0] @ line[1:, 1] - line[1:, 0] @ line[:-1, 1])) / 2
