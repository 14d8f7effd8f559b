"""Which SO-phase values rest on too few peaks to be shown, fitted or tested.

A row of the SO-phase histogram sums to 1 however few peaks it has, so its noise grows as they get
fewer: with n peaks, a bin that is w cycles wide has a relative standard error of
sqrt((1 - w) / (w n)). SO-power bins need no such rule. They are rates, whose noise falls with the
count, and leaving out the low ones would raise every mean.
"""

from typing import Any

import numpy as np

from tfpeaks.settings.schema import HistogramSettings
from tfpeaks.utils.arrays import Bools, Floats


def is_thin(peak_counts: Any, settings: HistogramSettings) -> Bools:
    """Whether each count of peaks is too low to say which phase they prefer."""
    return np.asarray(peak_counts) < settings.min_peaks


def masked_rows(so_phase: Floats, thin_rows: Bools | None) -> Floats:
    """One or several SO-phase histograms, with NaN in their thin rows. None marks no row."""
    return so_phase if thin_rows is None else np.where(thin_rows[..., None], np.nan, so_phase)
