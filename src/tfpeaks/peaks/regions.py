"""Peaks together with the pixels that they cover."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from tfpeaks.utils.arrays import Bools, Columns, Floats, Ints, select


@dataclass(frozen=True, eq=False)
class Regions:
    """A ``table`` with a row per peak, and their pixels in the spectrogram with the given axes.

    Peak k covers ``runs[bounds[k]:bounds[k + 1]]``. A run is (index of a time, index of its first
    frequency, index after its last), and a peak's runs are in rising order. No pixel is in two.
    """

    table: Columns
    runs: Ints
    bounds: Ints
    times: Floats
    frequencies: Floats

    def __len__(self) -> int:
        return len(self.bounds) - 1

    def select(self, wanted: Bools) -> "Regions":
        """The peaks for which ``wanted`` is true."""
        sizes = np.diff(self.bounds)
        runs, bounds = self.runs[np.repeat(wanted, sizes)], _bounds(sizes[wanted])
        return replace(self, table=select(self.table, wanted), runs=runs, bounds=bounds)

    def runs_of(self, peak: int) -> Ints:
        """The runs of the peak in that row of the table."""
        return self.runs[self.bounds[peak] : self.bounds[peak + 1]]


def join(parts: Sequence[Regions]) -> Regions:
    """The peaks of one or more parts of the same spectrogram."""
    return replace(
        parts[0],
        table={
            name: np.concatenate([part.table[name] for part in parts]) for name in parts[0].table
        },
        runs=np.concatenate([part.runs for part in parts]),
        bounds=_bounds(np.concatenate([np.diff(part.bounds) for part in parts])),
    )


def pixels(runs: Ints) -> tuple[Ints, Ints]:
    """The index in time and in frequency of each pixel of the runs."""
    lengths = runs[:, 2] - runs[:, 1]
    shifts = np.repeat(runs[:, 1] - _bounds(lengths)[:-1], lengths)
    return np.repeat(runs[:, 0], lengths), np.arange(len(shifts)) + shifts


def _bounds(sizes: Ints) -> Ints:
    bounds = np.zeros(len(sizes) + 1, np.int64)
    np.cumsum(sizes, out=bounds[1:])
    return bounds
