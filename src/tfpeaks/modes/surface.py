"""A histogram made ready for fitting: its usable bins, and the counting noise in them."""

from dataclasses import dataclass

import numpy as np

from tfpeaks.histograms.bins import clipped_bins, so_power_bins
from tfpeaks.histograms.maps import Histograms
from tfpeaks.settings.schema import HistogramSettings
from tfpeaks.utils.arrays import Bools, Columns, Floats


@dataclass(frozen=True, eq=False)
class Surface:
    """The rows and columns of a histogram that hold data, with NaN in bins that are still missing.

    ``rows`` and ``columns`` mark them in the whole histogram. ``noise`` is each bin's standard
    error from counting, and the two correlations are those of the noise between rows and between
    columns, which overlap.
    """

    values: Floats
    frequencies: Floats
    bins: Floats
    rows: Bools
    columns: Bools
    noise: Floats
    row_correlation: Floats
    column_correlation: Floats

    @property
    def known(self) -> Bools:
        """Which bins are fitted."""
        return np.isfinite(self.values)

    def spread(self, known_values: Floats, fill: float = np.nan) -> Floats:
        """One value per fitted bin, laid out like ``values``."""
        grid = np.full(self.values.shape, fill, dtype=np.float64)
        grid[self.known] = known_values
        return grid

    def whole(self, known_values: Floats) -> Floats:
        """One value per fitted bin, laid out like the whole histogram."""
        grid = np.full((len(self.rows), len(self.columns)), np.nan)
        grid[np.ix_(self.rows, self.columns)] = self.spread(known_values)
        return grid

    def standard_error(self, weights: Floats) -> float:
        """The standard error of a weighted sum of the fitted bins."""
        scaled = self.spread(weights, 0) * self.noise
        variance = np.sum((self.row_correlation @ scaled) * (scaled @ self.column_correlation))
        return float(np.sqrt(max(variance, 0)))

    def r_squared(self, fitted: Floats) -> float:
        """The share of the fitted bins' variance that is explained; NaN if they do not vary."""
        values = self.values[self.known]
        if np.ptp(values) <= 1e-12 * np.abs(values).max():
            return np.nan
        return float(1 - np.mean((values - fitted) ** 2) / values.var())


def power_surface(histograms: Histograms, settings: HistogramSettings) -> Surface:
    """The SO-power histogram without its clipped rows."""
    centres = histograms.so_power_bins
    bins = so_power_bins(settings.so_power, histograms.normalization, centres)
    values = histograms.so_power
    # A Poisson count over a known time has the variance rate / minutes.
    variance = _ratio(values, histograms.so_power_minutes)
    shared = _overlap(centres[:, None] - centres, float(np.max(bins.highs - bins.lows)))
    return _usable(values, variance, centres, shared, histograms, settings)


def phase_surface(
    histograms: Histograms, peaks: Columns | None, settings: HistogramSettings
) -> Surface:
    """The SO-phase histogram without its clipped and thin rows, and with one bin at pi."""
    centres, values = histograms.so_phase_bins, histograms.without_thin_rows().so_phase.copy()
    values[:, -1] = np.nan
    known = np.isfinite(values)
    mean_share = _ratio(np.nansum(values, axis=1), known.sum(axis=1))
    share_of_one_peak = _ratio(mean_share, _peaks_per_phase_bin(histograms, peaks, settings))
    apart = (centres[:, None] - centres) % (2 * np.pi)
    width = 2 * np.pi * settings.so_phase.width_cycles
    shared = _overlap(apart, width) + _overlap(2 * np.pi - apart, width)
    variance = values * share_of_one_peak[:, None]
    return _usable(values, variance, centres, shared, histograms, settings)


def _peaks_per_phase_bin(
    histograms: Histograms, peaks: Columns | None, settings: HistogramSettings
) -> Floats:
    """For each row, the count that scaling it to 1 has hidden."""
    minutes = np.isfinite(histograms.so_power) * histograms.so_power_minutes
    if peaks is not None and not minutes.any():
        axis = settings.frequency
        rows = clipped_bins(axis.range, axis.width, axis.step)
        counts = rows.count(peaks["PeakFrequency"][peaks["InHistograms"] == 1])
        return counts * settings.so_phase.width_cycles
    rates = _ratio(np.nansum(histograms.so_power * minutes, axis=1), minutes.sum(axis=1))
    return rates * histograms.so_phase_minutes.mean()


def _usable(
    values: Floats,
    variance: Floats,
    bins: Floats,
    column_correlation: Floats,
    histograms: Histograms,
    settings: HistogramSettings,
) -> Surface:
    known = np.isfinite(values) & np.isfinite(variance) & histograms.full_rows[:, None]
    rows, columns = known.sum(axis=1) > 0, known.sum(axis=0) > 0
    frequencies = histograms.frequency_bins[rows]
    return Surface(
        values=np.where(known, values, np.nan)[np.ix_(rows, columns)].astype(np.float64),
        frequencies=frequencies,
        bins=bins[columns],
        rows=rows,
        columns=columns,
        noise=np.sqrt(np.where(known, np.maximum(variance, 0), 0))[np.ix_(rows, columns)],
        row_correlation=_overlap(frequencies[:, None] - frequencies, settings.frequency.width),
        column_correlation=column_correlation[np.ix_(columns, columns)],
    )


def _overlap(apart: Floats, width: float) -> Floats:
    """The share of their peaks that two bins have in common."""
    return np.maximum(1 - np.abs(apart) / width, 0)


def _ratio(above: Floats, below: Floats) -> Floats:
    return above / np.where(below > 0, below, np.nan)
