"""The library calls for sleep statistics and for delta power per NREM period."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Unpack

import pandas as pd

from tfpeaks.api.night import Prepared, SheetOptions, prepared
from tfpeaks.data.epochs import cut_hypnogram, require_hypnogram
from tfpeaks.eeg import Eeg
from tfpeaks.errors import InputError
from tfpeaks.hypnogram import Hypnogram
from tfpeaks.settings.load import SettingsLike, resolve
from tfpeaks.settings.schema import Settings
from tfpeaks.sleep.period_table import describe_periods, peak_rates
from tfpeaks.sleep.statistics import statistics_table
from tfpeaks.utils.arguments import as_seconds, reads_arguments
from tfpeaks.utils.arrays import Columns

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@reads_arguments
def sleep_statistics(
    night: Hypnogram, start_s: float | None = None, end_s: float | None = None
) -> pd.DataFrame:
    """The ``value``, ``unit`` and ``definition`` of each statistic, by name.

    ``start_s`` and ``end_s`` are lights off and lights on, if the scoring reaches beyond them.
    """
    require_hypnogram(night)
    start, end = (
        -float("inf") if start_s is None else start_s,
        float("inf") if end_s is None else end_s,
    )
    if not start < end:
        raise InputError(f'"start_s" ({start_s}) must come before "end_s" ({end_s}).')
    return pd.DataFrame(statistics_table(cut_hypnogram(night, start, end))).set_index("statistic")


@dataclass(frozen=True, eq=False)
class DeltaPower:
    """What `delta_power` found: a row per NREM period, and a row per epoch."""

    periods: pd.DataFrame
    epochs: pd.DataFrame = field(repr=False)
    _tables: tuple[Columns, Columns] = field(repr=False)
    _parts: Prepared = field(repr=False)
    _settings: Settings = field(repr=False)

    def plot(self, title: str = "") -> "Figure":
        """Delta power across the night, with the periods shaded."""
        from tfpeaks.figures.periods import plot_periods

        return plot_periods(*self._tables, *self._parts[1:], self._settings, title)


def delta_power(
    eeg: Eeg,
    night: Hypnogram,
    settings: SettingsLike = None,
    *,
    peaks: pd.DataFrame | None = None,
    **options: Unpack[SheetOptions],
) -> DeltaPower:
    """The NREM periods of a night with their mean delta power, as in the workflow.

    With the ``peaks`` of `find_peaks` or `analyze`, each period also gets its peak rates.
    ``settings`` and the keywords ``start_s``, ``end_s``, ``invert`` and ``artifacts`` are those of
    `analyze`.
    """
    require_hypnogram(night)
    needed = ("PeakTime", "PeakFrequency")
    if peaks is not None and not set(needed) <= set(getattr(peaks, "columns", ())):
        raise InputError('"peaks" must be the table of find_peaks(), or analyze(...).peaks.')
    resolved = resolve(settings)
    parts = prepared(eeg, night, resolved, **options)
    periods, epochs = describe_periods(*parts, resolved)
    if peaks is not None:
        columns = {
            "PeakTime": as_seconds('"PeakTime"', peaks["PeakTime"]),
            "PeakFrequency": peaks["PeakFrequency"].to_numpy(),
        }
        periods |= peak_rates(epochs, columns, *parts[:2], resolved)
    return DeltaPower(
        pd.DataFrame(periods), pd.DataFrame(epochs), (periods, epochs), parts, resolved
    )
