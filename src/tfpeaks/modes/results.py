"""What fitting the modes of a recording gives."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from tfpeaks.histograms.maps import Histograms
from tfpeaks.modes.describe import NUMBERS
from tfpeaks.utils.arrays import Columns, Floats

FITTED = "fitted"


@dataclass(frozen=True, eq=False)
class Spline:
    """``scipy.interpolate.NdBSpline((frequency_knots, bin_knots), coefficients, 3)`` evaluates it.

    ``fitted`` is its value in the histogram's bins, NaN in those that were not fitted.
    """

    frequency_knots: Floats
    bin_knots: Floats
    coefficients: Floats
    fitted: Floats
    r_squared: float


@dataclass(frozen=True, eq=False)
class HistogramFit:
    """The fit of one histogram. ``status`` is ``fitted``, or says why there is none.

    ``fitted`` is the background plus the modes, shaped like the histogram.
    """

    status: str
    modes: Columns = field(default_factory=lambda: dict.fromkeys(NUMBERS, np.empty(0)), repr=False)
    fitted: Floats | None = field(default=None, repr=False)
    r_squared: float = np.nan
    adjusted_r_squared: float = np.nan
    spline: Spline | None = field(default=None, repr=False)


@dataclass(frozen=True, eq=False)
class ModeFits:
    """The fits of both histograms."""

    histograms: Histograms = field(repr=False)
    so_power: HistogramFit
    so_phase: HistogramFit


def fits_by_name(modes: ModeFits) -> dict[str, HistogramFit]:
    """Each fit under the name of its histogram."""
    return {"so_power": modes.so_power, "so_phase": modes.so_phase}


def mode_columns(modes: ModeFits) -> Columns:
    """A row for each mode of either histogram."""
    fits = fits_by_name(modes)
    names = np.repeat(list(fits), [len(fit.modes["height"]) for fit in fits.values()])
    numbers = {n: np.concatenate([fit.modes[n] for fit in fits.values()]) for n in NUMBERS}
    return {"histogram": names} | numbers


def fit_rows(modes: ModeFits) -> list[dict[str, Any]]:
    """A row for each histogram: whether it could be fitted, and how well."""
    return [
        {
            "histogram": name,
            "status": fit.status,
            "modes": len(fit.modes["height"]) if fit.status == FITTED else None,
            "r_squared": fit.r_squared,
            "adjusted_r_squared": fit.adjusted_r_squared,
            "spline_r_squared": fit.spline.r_squared if fit.spline else None,
        }
        for name, fit in fits_by_name(modes).items()
    ]


def fit_warnings(modes: ModeFits) -> list[str]:
    """A sentence for each histogram that could not be fitted."""
    return [
        f"No modes were fitted to the {name.replace('so_', 'SO-')} histogram: {fit.status}."
        for name, fit in fits_by_name(modes).items()
        if fit.status != FITTED
    ]
