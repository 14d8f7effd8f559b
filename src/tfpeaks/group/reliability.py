"""How alike a person's nights are: intraclass correlation, and telling people apart by a night."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from tfpeaks.group.averages import means_by, sums_by
from tfpeaks.utils.arrays import Floats, Ints
from tfpeaks.utils.averages import ratio


@dataclass(frozen=True, eq=False)
class Intraclass:
    """Per bin: the one-way F ratio, and the ``subjects`` and ``nights`` behind it."""

    f: Floats
    subjects: Ints
    nights: Ints
    nights_each: Floats

    @property
    def icc(self) -> Floats:
        """ICC(1,1) of Shrout and Fleiss (1979): the share of a night's variance that is trait."""
        return self._icc(self.f)

    def interval(self, alpha: float) -> Floats:
        """The lower and upper limits, 2 x bin."""
        tails = np.array([[1 - alpha / 2], [alpha / 2]])
        between, within = np.maximum([self.subjects - 1, self.nights - self.subjects], 1)
        return self._icc(self.f / special.fdtri(between, within, tails))

    def _icc(self, f: Floats) -> Floats:
        return 1 - ratio(self.nights_each, f + self.nights_each - 1)


@dataclass(frozen=True, eq=False)
class Matches:
    """For each of ``nights``, whose subject has another: the ``nearest`` other night of anyone's.

    Both are row numbers. ``chance`` is the share of the candidates that are the subject's own.
    """

    nights: Ints
    nearest: Ints
    correlation: Floats
    same_subject: np.ndarray
    chance: Floats


def intraclass(values: Floats, subject_of: Ints, min_subjects: int) -> Intraclass:
    """From night x bin, over the subjects who have the bin on two nights or more."""
    repeated = np.bincount(subject_of)[subject_of] > 1
    values = values[repeated]
    names, owners = np.unique(subject_of[repeated], return_inverse=True)
    each = sums_by(np.isfinite(values), owners, len(names))
    each *= each > 1
    subjects, nights = (each > 0).sum(axis=0), each.sum(axis=0)
    means = np.where(each > 0, means_by(values, owners, len(names)), np.nan)
    grand = ratio(np.nansum(each * means, axis=0), nights)
    between = ratio(np.nansum(each * (means - grand) ** 2, axis=0), subjects - 1)
    within = ratio(np.nansum((values - means[owners]) ** 2, axis=0), nights - subjects)
    sound = (subjects >= min_subjects) & (between + within > 1e-22 * grand**2)
    # With unequal numbers of nights, n0 of the unbalanced analysis of variance stands for k.
    nights_each = ratio(nights - ratio((each**2).sum(axis=0), nights), subjects - 1)
    f = ratio(between, np.maximum(within, 1e-15 * between))
    return Intraclass(np.where(sound, f, np.nan), subjects, nights.astype(int), nights_each)


def match_nights(values: Floats, subject_of: Ints) -> Matches:
    """Nearness is the correlation of two rows of night x bin, over the bins in both.

    The mean of all rows is taken off first: what everyone shares tells nobody apart, and would
    make the least noisy night everyone's nearest.
    """
    nights = np.flatnonzero(np.bincount(subject_of)[subject_of] > 1)
    correlation = _correlations(values, nights)
    correlation[np.arange(len(nights)), nights] = np.nan
    candidates = np.isfinite(correlation)
    own = candidates & (subject_of[nights, None] == subject_of)
    fair = own.any(axis=1) & (candidates & ~own).any(axis=1)
    # A tie, as between copies of one file, goes to the stranger.
    ranked = np.where(candidates, correlation - 1e-12 * own, -np.inf)[fair]
    nearest = ranked.argmax(axis=1)
    return Matches(
        nights=nights[fair],
        nearest=nearest,
        correlation=correlation[fair, nearest],
        same_subject=own[fair, nearest],
        chance=own[fair].sum(axis=1) / candidates[fair].sum(axis=1),
    )


def _correlations(values: Floats, rows: Ints) -> Floats:
    """``rows`` x all rows, summed over slices of the bins to bound the memory."""
    sums = np.zeros((6, len(rows), len(values)))
    for start in range(0, values.shape[1], 1024):
        part = values[:, start : start + 1024]
        has = np.isfinite(part).astype(float)
        x = np.where(has, part, 0)
        x = has * (x - x.sum(axis=0) / np.maximum(has.sum(axis=0), 1))
        factors = ((has, has), (x, has), (has, x), (x**2, has), (has, x**2), (x, x))
        for total, (left, right) in zip(sums, factors, strict=True):
            total += left[rows] @ right.T
    n, sx, sy, sxx, syy, sxy = sums
    spread_x, spread_y = n * sxx - sx**2, n * syy - sy**2
    varies = (n > 2) & (spread_x > 1e-12 * n * sxx) & (spread_y > 1e-12 * n * syy)
    return ratio(n * sxy - sx * sy, np.sqrt(np.where(varies, spread_x * spread_y, 0)))
