"""The library call for the modes of a recording's histograms."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from tfpeaks.errors import InputError
from tfpeaks.histograms.maps import Histograms
from tfpeaks.modes.describe import PEAK_COLUMNS
from tfpeaks.modes.fit import fit_histograms
from tfpeaks.modes.results import ModeFits, mode_columns
from tfpeaks.settings.load import SettingsLike, resolve
from tfpeaks.utils.arrays import Columns, unmasked

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False)
class Modes(ModeFits):
    """What `fit_modes` found: the fits of both histograms."""

    @property
    def table(self) -> pd.DataFrame:
        """A row for each mode, as in ``modes.csv``."""
        return pd.DataFrame(mode_columns(self))

    def plot(self, title: str = "") -> "Figure":
        """Data, fit, residual and spline of both histograms."""
        from tfpeaks.figures.modes import plot_modes

        return plot_modes(self, title)


def fit_modes(histograms: Histograms, peaks: Any = None, settings: SettingsLike = None) -> Modes:
    """Fit a few bumps, and a spline, to each histogram that `analyze` made.

    With the peak table, each mode also gets the count and mean features of its peaks, and
    ``above_chance``: 1 if noise with the night's background would not give it. Pass the
    ``settings`` that made the histograms, since their bin widths say how much of a bump is noise.
    A fit that cannot be made says so in its ``status``.
    """
    if not isinstance(histograms, Histograms):
        raise InputError("fit_modes needs the .histograms of what tfpeaks.analyze returns.")
    resolved = resolve(settings)
    columns = None if peaks is None else _peak_columns(peaks)
    return Modes(**vars(fit_histograms(histograms, columns, resolved)))


def _peak_columns(peaks: Any) -> Columns:
    if absent := [name for name in PEAK_COLUMNS if name not in peaks]:
        raise InputError(
            f"The peak table lacks {', '.join(absent)}. "
            "Pass the .peaks of tfpeaks.analyze, or a recording's peaks.csv read with pandas."
        )
    names = [name for name in (*PEAK_COLUMNS, "PValue") if name in peaks]
    return {name: unmasked(peaks[name]).astype(np.float64) for name in names}
