"""The mean histograms of a cohort, in which every subject weighs the same."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import groupby

import numpy as np

from tfpeaks.errors import InputError
from tfpeaks.histograms.maps import Histograms
from tfpeaks.utils.arrays import Floats

_AXES = ("frequency_bins", "so_power_bins", "so_phase_bins", "normalization")


def by_subject(who: Sequence[Mapping[str, str]], left_out: Collection[int] = ()) -> list[list[int]]:
    """The rows of each ``subject``, sorted by ``name`` so that sums never depend on the sheet."""
    order = sorted(
        set(range(len(who))) - set(left_out),
        key=lambda row: (who[row]["subject"], who[row]["name"]),
    )
    return [list(rows) for _, rows in groupby(order, key=lambda row: who[row]["subject"])]


def cohort_mean(subjects: Iterable[Iterable[Histograms]], min_share: float) -> Histograms:
    """The mean over subjects of the mean over each one's nights, read one night at a time.

    A night's thin rows are left out, and a bin is missing unless ``min_share`` of the subjects have
    it. The minutes are those in which a single night would have the counting noise of this mean.
    """
    return _mean((_mean(nights, 0) for nights in subjects), min_share)


def _mean(parts: Iterable[Histograms], min_share: float) -> Histograms:
    remaining = (part.without_thin_rows() for part in parts)
    first = next(remaining)
    sums = {name: _terms(first, name) for name in ("so_power", "so_phase")}
    count = 1
    for part in remaining:
        if not all(np.array_equal(part[axis], first[axis]) for axis in _AXES):
            raise InputError(
                "Modes cannot be matched between histograms with different bins. "
                'Give "histograms.so_power.range" as [low, high].'
            )
        count += 1
        for name in sums:
            sums[name] += _terms(part, name)
    means = {}
    for name, (total, present, per_minute) in sums.items():
        enough = (present > 0) & (present >= min_share * count)
        means[name] = total / np.where(enough, present, np.nan)
        # The mean of n rates r, counted in m_i minutes, has the variance r sum(1 / m_i) / n^2.
        inverse = per_minute.max(axis=0)
        means[f"{name}_minutes"] = present.max(axis=0) ** 2 / np.where(inverse > 0, inverse, np.inf)
    return Histograms(**means, full_rows=first.full_rows, **{axis: first[axis] for axis in _AXES})


def _terms(histograms: Histograms, name: str) -> Floats:
    """For each bin its value, 1, and 1 over its minutes; all are 0 where it is missing."""
    values, minutes = histograms[name], histograms[f"{name}_minutes"]
    terms = np.broadcast_arrays(values, 1.0, 1 / np.where(minutes > 0, minutes, np.inf))
    return np.where(np.isfinite(values), terms, 0)
