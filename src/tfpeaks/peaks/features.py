"""The normalised image, and what is measured on each of its trimmed regions."""

import numpy as np

from tfpeaks.utils.arrays import Bools, Columns, Floats, Ints
from tfpeaks.utils.compiled import kernel

MEASURES = 10
PIXELS, SUM, ROW_SUM, COLUMN_SUM, LOWEST, HIGHEST, TOP, BOTTOM, LEFT, RIGHT = range(MEASURES)
CEILING = np.float32(1e30)


@kernel("float32[:, ::1], float32[::1]")
def normalise(power: Floats, baseline: Floats) -> tuple[Floats, Bools]:
    """Power over baseline, kept finite whatever the input; and which columns are all zero."""
    image, is_gap = np.empty(power.shape, np.float32), np.empty(len(power), np.bool_)
    for row in range(len(power)):
        line, target, has_power = power[row], image[row], False
        for column in range(len(line)):
            ratio = abs(line[column] / baseline[column])
            target[column] = ratio if ratio < CEILING else CEILING
            has_power |= line[column] != 0
        is_gap[row] = not has_power
    return image, is_gap


@kernel("int32[:, ::1], int32[::1], int64, int64")
def without_overlap(runs: Ints, bounds: Ints, rows: int, columns: int) -> tuple[Ints, Ints]:
    """Runs and bounds as `trim` gives them, with each shared pixel left to the last region."""
    owner, room = np.empty((rows, columns), np.int32), 1
    for region in range(len(bounds) - 1):
        for run in range(bounds[region], bounds[region + 1]):
            owner[runs[run, 0]][runs[run, 1] : runs[run, 2]] = region
            room += 2  # a run that is painted over another adds at most one piece to it
    pieces, piece_bounds, size = np.empty((room, 3), np.int32), np.zeros(len(bounds), np.int32), 0
    for region in range(len(bounds) - 1):
        for run in range(bounds[region], bounds[region + 1]):
            line, column, stop = owner[runs[run, 0]], runs[run, 1], runs[run, 2]
            while column < stop:
                start = column
                while column < stop and line[np.uint64(column)] == region:
                    column += 1
                pieces[size, 0], pieces[size, 1], pieces[size, 2] = runs[run, 0], start, column
                size += column > start
                column += 1
        piece_bounds[region + 1] = size
    return pieces[:size], piece_bounds


@kernel("float32[:, ::1], int32[:, ::1], int32[::1]")
def measure(image: Floats, runs: Ints, bounds: Ints) -> Floats:
    """MEASURES x region, in pixels. BOTTOM and RIGHT are stops. A region without pixels is NaN."""
    measures = np.empty((MEASURES, len(bounds) - 1))
    for region in range(len(bounds) - 1):
        first, stop, found = bounds[region], bounds[region + 1], measures[:, region]
        found[:] = np.nan
        if first == stop:
            continue
        pixels = total = row_sum = column_sum = highest = right = 0.0
        lowest = left = np.inf
        for run in range(first, stop):
            row, start, end = runs[run, 0], runs[run, 1], runs[run, 2]
            values, run_total = image[row][start:end], 0.0
            for index in range(len(values)):
                value = np.float64(values[index])
                run_total += value
                column_sum += value * (start + index)
                lowest, highest = min(lowest, value), max(highest, value)
            pixels, total, row_sum = (
                pixels + len(values),
                total + run_total,
                row_sum + row * run_total,
            )
            left, right = min(left, start), max(right, end)
        found[PIXELS], found[SUM], found[ROW_SUM], found[COLUMN_SUM] = (
            pixels,
            total,
            row_sum,
            column_sum,
        )
        found[LOWEST], found[HIGHEST], found[LEFT], found[RIGHT] = lowest, highest, left, right
        found[TOP], found[BOTTOM] = runs[first, 0], runs[stop - 1, 0] + 1
    return measures


def features(measures: Floats, first_s: Floats, step_s: float, step_hz: float) -> Columns:
    """The peak table's columns. ``first_s`` is the time of the first row of each region's image."""
    total = np.where(measures[SUM] > 0, measures[SUM], np.nan)
    return {
        "PeakTime": first_s + measures[ROW_SUM] / total * step_s,
        "PeakFrequency": measures[COLUMN_SUM] / total * step_hz,
        "Height": measures[HIGHEST] - measures[LOWEST],
        "Duration": (measures[BOTTOM] - measures[TOP]) * step_s,
        "Bandwidth": (measures[RIGHT] - measures[LEFT]) * step_hz,
        "Area": measures[PIXELS] * step_s * step_hz,
        "Volume": measures[SUM] * step_s * step_hz,
        "BoxTime": first_s + (measures[TOP] - 0.5) * step_s,
        "BoxFrequency": (measures[LEFT] - 0.5) * step_hz,
        "MaxPower": measures[HIGHEST],
    }
