"""Whether a mode is made of more than the peaks that noise gives too.

The background alone bends a histogram into bumps. In those, as few peaks are salient as anywhere
else, while the mode of a rhythm is rich in salient peaks.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import bdtrc, ndtr

from tfpeaks.histograms.maps import Histograms
from tfpeaks.modes.shapes import CENTRE, FREQUENCY, WIDTH_HZ
from tfpeaks.utils.arrays import Columns, Floats

MODE_ALPHA = 0.001  # strict, since a night has several modes, and each was placed on a summit
_VARIATION = 2  # without any rhythm, the share of salient peaks varies this much between bands
_QUIET_PERCENTILE = 10  # low, since rhythms can take up most of the bands
_MOST_QUIET = 5  # times alpha; if even the quietest band has more, then all of them hold rhythms
_MOST_USUAL = 0.5  # so that a mode can pass with a large alpha too
_MIN_BAND_PEAKS = 50


@dataclass(frozen=True, eq=False)
class Salience:
    """A night's counted salient peaks, and the share of them that counts as nothing special."""

    alpha: float
    usual_share: float
    frequencies: Floats
    phases: Floats
    histograms: Histograms

    def is_above_chance(self, mode: Floats, members: Columns, of_phase: bool) -> bool:
        """``members`` are the peaks of the mode, and ``of_phase`` says which histogram it is in."""
        salient = np.count_nonzero(members["PValue"] <= self.alpha)
        count = len(members["PValue"])
        is_rich = salient > 0 and bdtrc(salient - 1, count, self.usual_share) <= MODE_ALPHA
        return bool(is_rich and (not of_phase or self._prefers_phase(mode)))

    def _prefers_phase(self, mode: Floats) -> bool:
        """Whether the salient peaks of its frequencies lie nearer to its phase than time does."""
        phases = self.phases[np.abs(self.frequencies - mode[FREQUENCY]) <= 2 * mode[WIDTH_HZ]]
        nearness = np.cos(self.histograms.so_phase_bins[:-1] - mode[CENTRE])
        of_time = np.average(nearness, weights=self.histograms.so_phase_minutes[:-1])
        excess = np.sum(np.cos(phases - mode[CENTRE]) - of_time)
        # The cosine of an evenly spread angle has a variance of 1/2.
        return bool(len(phases) and ndtr(-excess / np.sqrt(len(phases) / 2)) <= MODE_ALPHA)


def salience_of(peaks: Columns, histograms: Histograms) -> Salience | None:
    """None without p-values.

    Real EEG waxes and wanes more than noise, so some of its peaks are salient at every frequency.
    So their share in the quietest bands of 1 Hz takes the place of alpha, where it is higher.
    """
    alpha = histograms.salient_alpha
    if alpha is None or "PValue" not in peaks or np.isnan(peaks["PValue"]).all():
        return None
    counted = peaks["InHistograms"] == 1
    salient = counted & (peaks["PValue"] <= alpha)
    bands = peaks["PeakFrequency"][counted].astype(np.int64)
    totals, found = np.bincount(bands), np.bincount(bands, salient[counted])
    shares = (found / np.maximum(totals, 1))[totals >= _MIN_BAND_PEAKS]
    quiet = np.percentile(shares, _QUIET_PERCENTILE) if shares.size else alpha
    usual = min(_VARIATION * np.clip(quiet, alpha, _MOST_QUIET * alpha), _MOST_USUAL)
    salient &= np.isfinite(peaks["SOphase"])
    places = peaks["PeakFrequency"][salient], peaks["SOphase"][salient]
    return Salience(alpha, float(usual), *places, histograms)
