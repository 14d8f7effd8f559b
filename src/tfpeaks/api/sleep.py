"""The library calls for sleep statistics, NREM periods and their delta power."""

import math
from dataclasses import dataclass, field
from numbers import Real
from typing import TYPE_CHECKING, Unpack

import pandas as pd

from tfpeaks.api.night import Prepared, SheetOptions, prepared
from tfpeaks.data.alignment import close_last_stage
from tfpeaks.data.epochs import cut_hypnogram, require_hypnogram
from tfpeaks.eeg import Eeg
from tfpeaks.errors import InputError
from tfpeaks.hypnogram import Hypnogram
from tfpeaks.settings.load import DEFAULTS, SettingsLike, resolve
from tfpeaks.settings.schema import Settings
from tfpeaks.sleep.missed_breaks import missed_break_warnings
from tfpeaks.sleep.period_table import describe_periods, peak_rates, period_warnings
from tfpeaks.sleep.periods import find_periods, stages_by_epoch
from tfpeaks.sleep.statistics import lights_warnings, statistics_table
from tfpeaks.spectra.estimator import require_positive
from tfpeaks.utils.arguments import as_seconds, reads_arguments
from tfpeaks.utils.arrays import Columns, Ints
from tfpeaks.utils.progress import warn

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@reads_arguments
def sleep_statistics(
    night: Hypnogram, start_s: float | None = None, end_s: float | None = None
) -> pd.DataFrame:
    """The ``value``, ``unit`` and ``definition`` of each statistic, by name.

    ``start_s`` and ``end_s`` are lights off and lights on: all time between them is time in bed,
    scored or not. Without them, it starts and ends with the scored stages. A last stage that has
    no end lasts to ``end_s``.
    """
    start, end = _limits(start_s, end_s)
    night = _closed(night, end)
    warn(lights_warnings(night, start, end))
    return pd.DataFrame(statistics_table(night, start, end)).set_index("statistic")


@reads_arguments
def nrem_periods(
    night: Hypnogram,
    min_minutes: float = DEFAULTS.nrem_periods.min_minutes,
    break_minutes: float = DEFAULTS.nrem_periods.break_minutes,
    *,
    first_ends_at_rem: bool = DEFAULTS.nrem_periods.first_ends_at_rem,
    epoch_s: float = DEFAULTS.epochs.epoch_s,
    bridge_minutes: float = DEFAULTS.nrem_periods.bridge_minutes,
    unscored_breaks: bool = DEFAULTS.nrem_periods.unscored_breaks,
    end_s: float | None = None,
) -> list[Ints]:
    """The N2 and N3 epochs of each NREM period, numbered from 1.

    A period has at least ``min_minutes`` of them between two breaks. A break is a run of
    ``break_minutes`` of REM, or of wake, or with ``unscored_breaks`` of unscored time; it may have
    interruptions of up to ``bridge_minutes``. With ``first_ends_at_rem``, the first period also
    ends at the first REM epoch after it has its minutes. The night ends at ``end_s``, and so does
    a last stage that has no end. A warning is logged if a period may join two sleep cycles.
    """
    require_positive("min_minutes", min_minutes)
    require_positive("break_minutes", break_minutes)
    require_positive("epoch_s", epoch_s)
    if not (isinstance(bridge_minutes, Real) and 0 <= bridge_minutes < math.inf):
        raise InputError(f'"bridge_minutes" is {bridge_minutes!r}. Give 0 or a number above it.')
    rule = DEFAULTS.nrem_periods.replace(
        min_minutes=min_minutes,
        break_minutes=break_minutes,
        first_ends_at_rem=first_ends_at_rem,
        bridge_minutes=bridge_minutes,
        unscored_breaks=unscored_breaks,
    )
    end = _limits(None, end_s)[1]
    night = cut_hypnogram(_closed(night, end), 0, math.inf if end is None else end)
    stages = stages_by_epoch(night, epoch_s)
    warn(missed_break_warnings(stages, rule, epoch_s))
    return find_periods(stages, rule, epoch_s)


def _limits(start_s: float | None, end_s: float | None) -> tuple[float | None, float | None]:
    """An infinite limit is no limit."""
    start, end = -math.inf if start_s is None else start_s, math.inf if end_s is None else end_s
    if not start < end:
        raise InputError(f'"start_s" ({start_s}) must come before "end_s" ({end_s}).')
    return start if math.isfinite(start) else None, end if math.isfinite(end) else None


def _closed(night: Hypnogram, end_s: float | None) -> Hypnogram:
    """The stages with an end to the last one, and with their warnings logged."""
    require_hypnogram(night)
    closed = close_last_stage(night, end_s)
    warn(closed.warnings)
    return closed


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
    ``settings`` and the keywords such as ``start_s`` and ``artifacts`` are those of
    `analyze`.
    """
    require_hypnogram(night)
    needed = ("PeakTime", "PeakFrequency")
    if peaks is not None and not set(needed) <= set(getattr(peaks, "columns", ())):
        raise InputError('"peaks" must be the table of find_peaks(), or analyze(...).peaks.')
    resolved = resolve(settings)
    parts = prepared(eeg, night, resolved, **options)
    periods, epochs = describe_periods(*parts, resolved)
    warn(period_warnings(parts[0], parts[2], resolved))
    if peaks is not None:
        columns = {
            "PeakTime": as_seconds('"PeakTime"', peaks["PeakTime"]),
            "PeakFrequency": peaks["PeakFrequency"].to_numpy(),
        }
        periods |= peak_rates(epochs, columns, *parts[:2], resolved)
    return DeltaPower(
        pd.DataFrame(periods), pd.DataFrame(epochs), (periods, epochs), parts, resolved
    )
