"""Which time is counted: the included stages, free of artifacts."""

import numpy as np

from tfpeaks.data.signal import Artifacts
from tfpeaks.hypnogram import Hypnogram
from tfpeaks.settings.schema import HistogramSettings
from tfpeaks.stages import SLEEP, stages_named
from tfpeaks.utils.arrays import Bools, Floats


def is_counted(
    times_s: Floats, artifacts: Artifacts, night: Hypnogram, settings: HistogramSettings
) -> Bools:
    """Whether each time counts. Without a hypnogram, all clean time does."""
    counted = ~artifacts.at(times_s)
    if not night.is_scored:
        return counted
    counted &= np.isin(night.stage_at(times_s), stages_named(settings.stages))
    if settings.sleep_period_margin_min is not None:
        asleep, margin_s = np.isin(night.stages, SLEEP), 60 * settings.sleep_period_margin_min
        counted &= times_s >= night.onsets[asleep].min(initial=np.inf) - margin_s
        counted &= times_s < night.ends[asleep].max(initial=-np.inf) + margin_s
    return counted


def counted_mask(artifacts: Artifacts, night: Hypnogram, settings: HistogramSettings) -> Bools:
    """Whether each sample of the signal counts."""
    return is_counted(artifacts.times, artifacts, night, settings)
